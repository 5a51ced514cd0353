//! `tetrascreen screen --compare`

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Run, file, line, program};

struct Folder(TempDir);

impl Folder {
    /// Holds the example network as `old.toml`, and as `new.toml` with one replacement.
    fn new(old: &str, new: &str, calls: &str) -> Self {
        let (folder, network) = (TempDir::new().unwrap(), file("examples/network.toml"));
        assert!(network.contains(old));
        for (name, text) in
            [("old.toml", &*network), ("new.toml", &network.replace(old, new)), ("calls", calls)]
        {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(program(arguments).current_dir(&self.0))
    }
}

#[test]
fn the_list_is_where_two_separate_runs_differ() {
    let folder = Folder::new(r#"except = ["0044"]"#, r#"except = ["001"]"#, &file("examples/calls.jsonl"));
    let [old, new] = ["old", "new"]
        .map(|name| folder.run(&format!("screen --network {name}.toml --json calls")).results());
    let expected = [4, 6]
        .map(|line| json!({ "line": line, "from": 2001, "before": old[line - 1], "after": new[line - 1] }));
    assert_eq!(old.iter().zip(&new).filter(|(old, new)| old != new).count(), 2);
    assert_eq!(folder.run("screen --network old.toml --compare new.toml --json calls").results(), expected);
}

#[test]
fn a_difference_in_the_reply_alone_is_listed() {
    // A U-FACILITY in which 2001 asks for its own barring.
    let interrogate =
        format!("10000 00 0001 00000111111 010010 0011 0000 {:024b} {:010b} {:014b} 0 0", 2001, 901, 4000);
    let folder = Folder::new("\"0900\"", "\"0901\"", &line(2001, &interrogate));
    let table = folder.run("screen --network old.toml --compare new.toml calls").stdout;
    assert!(table.contains("after   handled    with another reply\n"), "{table}");
}

#[test]
fn a_bad_line_is_reported_when_nothing_would_change() {
    let run = Folder::new("Summit", "Top", &(line(1, "00000") + "{}"))
        .run("screen --network old.toml --compare new.toml calls");
    assert_eq!(
        (run.status, &*run.stdout),
        (1, "1 compared: no result would change. 1 line was not a call.\n")
    );
    assert!(run.stderr.starts_with("error: calls:2: "), "{}", run.stderr);
}

#[test]
fn a_comparison_leaves_a_database_as_it_was() {
    let folder = Folder::new("Summit", "Top", &file("examples/calls.jsonl"));
    assert_eq!(folder.run("import --db db old.toml").status, 0);
    let before = folder.run("export --db db").stdout;
    assert!(before.contains("0900"));
    assert_eq!(
        folder.run("screen --db db --compare new.toml calls").stdout,
        "17 compared: no result would change.\n"
    );
    assert_eq!(folder.run("export --db db").stdout, before);
}
