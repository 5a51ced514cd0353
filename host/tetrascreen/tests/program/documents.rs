//! What the documents show is what the program does.

use crate::support::{Run, file, line, program, screen, u_setup};

fn blocks(document: &str, language: &str) -> Vec<String> {
    let text = file(document);
    let blocks = text.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n').map(String::from)).collect()
}

#[test]
fn each_command_prints_what_is_shown_below_it() {
    let sessions = blocks("docs/command-line.md", "console");
    assert_eq!(sessions.len(), 2);
    for session in sessions {
        let (command, shown) = session.strip_prefix("$ tetrascreen ").unwrap().split_once('\n').unwrap();
        let run = Run::of(&mut program(command));
        assert_eq!(run.status, 0);
        match shown.strip_suffix("...\n") {
            Some(start) => assert!(run.stdout.starts_with(start), "{}", run.stdout),
            None => assert_eq!(run.stdout, shown),
        }
    }
}

#[test]
fn the_sample_network_loads_and_its_mistake_reads_as_shown() {
    let network = &blocks("docs/network-file.md", "toml")[0];
    let results = screen(network, line(2000, &u_setup(2999, 1, 0))).results();
    assert_eq!(results[0]["area"], "inside");

    let run = screen(network.replace("barring = \"staff\"", "barring = \"staf\""), "");
    assert_eq!(run.stderr, blocks("docs/network-file.md", "text")[0]);
}

#[cfg(unix)]
#[test]
fn each_script_that_is_followed_by_its_output_prints_that() {
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_tetrascreen")).parent().unwrap();
    for page in ["docs/call.md", "docs/captures.md", "docs/command-line.md", "docs/decode.md"] {
        let text = file(page);
        let examples = text.split("```sh\n").skip(1).filter_map(|rest| {
            let (script, rest) = rest.split_once("```")?;
            Some((script, rest.strip_prefix("\n\n```text\n")?.split_once("```")?.0))
        });
        let examples = Vec::from_iter(examples);
        assert!(!examples.is_empty(), "{page}");
        for (script, shown) in examples {
            let mut shell = std::process::Command::new("sh");
            shell.args(["-ec", &format!("exec 2>&1; PATH=$0:$PATH; {script}")]).arg(programs);
            let run = Run::of(shell.current_dir(crate::support::root()).env_remove("CLICOLOR_FORCE"));
            assert_eq!((run.status, &*run.stdout), (0, shown), "{page}: {script}");
        }
    }
}
