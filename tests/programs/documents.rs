//! Runs the commands that the README and the manual show, and follows their links.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use tetrascreen_tests::programs::{Run, command, path_of, root};

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["docs", "docs/standards"].map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let files =
        folders.into_iter().flatten().map(|file| file.unwrap().path()).chain([root().join("README.md")]);
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The `sh` blocks of a page, each with its output if a `text` block follows at once.
fn examples(page: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    page.split("```sh\n").skip(1).map(|rest| {
        let (script, rest) = rest.split_once("```").unwrap();
        (script, rest.strip_prefix("\n\n```text\n").map(|rest| rest.split_once("```").unwrap().0))
    })
}

/// A test cannot run the lines that build or test the project. CI does, but for the long measurements.
fn is_for_developers(line: &str) -> bool {
    let program = line.split(' ').find(|word| !word.contains('=')).unwrap_or_default();
    program == "cargo" || program.starts_with("scripts/")
}

/// Such a line must at least name what exists.
fn assert_targets_exist(line: &str) {
    let words = Vec::from_iter(line.split(' '));
    let exists = |path: String| assert!(root().join(&path).exists(), "{line}: there is no {path}");
    words.iter().filter(|word| word.starts_with("scripts/")).for_each(|script| exists(script.to_string()));
    for pair in words.windows(2) {
        match *pair {
            ["--test", name] if line.contains("-p tetrascreen ") => {
                exists(format!("host/tetrascreen/tests/{name}/main.rs"))
            }
            ["--test", name] if line.contains("-swmi") => exists(format!("host/swmi/tests/{name}.rs")),
            ["--test", name] => exists(format!("tests/{name}/main.rs")),
            ["--bench", name] => exists(format!("host/tetrascreen/benches/{name}.rs")),
            ["--example", name] if line.contains("-tests") => exists(format!("tests/examples/{name}.rs")),
            ["--example", name] => exists(format!("host/tetrascreen/examples/{name}.rs")),
            ["--path", path] => exists(format!("{path}/Cargo.toml")),
            _ => {}
        }
    }
}

/// Runs `script` as a user would type it, who waits for a virtual board to start and stops it afterwards.
fn run(script: &str, folder: &Path) -> Run {
    let mut typed = String::from(
        "exec 2>&1; PATH=$0:$PATH; trap 'for job in $(jobs -p); do kill $job; done; wait' EXIT\n",
    );
    for line in script.lines() {
        if is_for_developers(line) {
            assert_targets_exist(line);
        } else if line.contains("--symlink board") {
            typed += &format!("{line}\nuntil [ -e board ]; do kill -0 $!; sleep 0.1; done\n");
        } else {
            typed += &format!("{line}\n");
        }
    }
    let mut shell = Command::new("bash");
    shell.args(["-e", "-c", &typed]).arg(path_of("tetrascreen").parent().unwrap());
    Run::of(shell.current_dir(folder).env_remove("CLICOLOR_FORCE"))
}

#[test]
fn every_command_runs_and_prints_what_is_shown_below_it() {
    for (path, page) in pages() {
        assert!(!["```console", "```bash", "```shell"].iter().any(|other| page.contains(other)), "{path:?}");
        let folder = TempDir::new().unwrap();
        symlink(root().join("examples"), folder.path().join("examples")).unwrap();
        for (script, shown) in examples(&page) {
            let Run { status, stdout, .. } = run(script, folder.path());
            assert_eq!(status, Some(0), "{path:?}:\n{script}\n{stdout}");
            match shown.map(|shown| shown.strip_suffix("...\n").ok_or(shown)) {
                Some(Ok(start)) => assert!(stdout.starts_with(start), "{path:?}:\n{script}\n{stdout}"),
                Some(Err(whole)) => assert_eq!(stdout, whole, "{path:?}:\n{script}"),
                None => {}
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{path:?}: {link}");
            if !wanted.is_empty() {
                let target = fs::read_to_string(target).unwrap();
                let mut headings = target.lines().filter_map(|line| line.strip_prefix('#'));
                assert!(headings.any(|it| anchor(it.trim_matches(['#', ' '])) == wanted), "{path:?}: {link}");
            }
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help_and_is_completed() {
    let help = Run::of(&mut command("tetrascreen --help")).stdout;
    let listed = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let names =
        Vec::from_iter(listed.filter_map(|line| line.split_whitespace().next()).filter(|&it| it != "help"));
    assert!(names.len() > 10, "{help}");
    for name in names {
        let help = Run::of(&mut command(&format!("tetrascreen {name} --help"))).stdout;
        assert!(help.contains("Example") && !help.contains('\x1b'), "{help}");
    }

    let complete = "source <(tetrascreen completions bash)
        COMP_WORDS=(tetrascreen screen --eng) COMP_CWORD=2
        _tetrascreen tetrascreen --eng screen
        echo ${COMPREPLY[@]}";
    assert_eq!(run(complete, root()).stdout, "--engine\n");
}
