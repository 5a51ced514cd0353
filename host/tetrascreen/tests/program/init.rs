//! `tetrascreen init`

use std::fs;

use tempfile::TempDir;

use crate::support::{Run, program};

#[test]
fn what_it_says_to_try_works_outside_the_checkout() {
    let folder = TempDir::new().unwrap();
    let run = Run::of(program("init").arg("a/rail way").current_dir(&folder));
    assert_eq!((run.status, &*run.stderr), (0, ""));
    assert!(run.stdout.contains("\n  cd 'a/rail way'\n"), "{}", run.stdout);

    let commands: Vec<_> =
        run.stdout.lines().filter_map(|line| line.strip_prefix("  tetrascreen ")).collect();
    assert_eq!(commands.len(), 2);
    for command in commands {
        let run = Run::of(program(command).current_dir(folder.path().join("a/rail way")));
        assert_eq!((run.status, &*run.stderr), (0, ""));
        assert!(run.stdout.contains("outside the area"), "{}", run.stdout);
    }
}

#[test]
fn it_writes_nothing_if_either_file_exists() {
    for name in ["network.toml", "calls.jsonl"] {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join(name), "mine").unwrap();
        let run = Run::of(program("init").current_dir(&folder));
        assert_eq!((run.status, &*run.stdout), (2, ""));
        assert!(
            run.stderr.ends_with(&format!("{name} exists, so nothing was written: name another folder\n"))
        );
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), "mine");
    }
}
