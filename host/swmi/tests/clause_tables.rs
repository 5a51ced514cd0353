//! The tables of clauses in `docs/standards` must name tests that exist.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The files under `folder` that have this extension.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    found
}

fn tests_in(source: &str) -> impl Iterator<Item = &str> {
    source.split("#[test]").skip(1).filter_map(|rest| Some(rest.split_once("fn ")?.1.split_once('(')?.0))
}

/// In the last column of a table headed "Clause", any code in snake case is the name of a test.
fn cited_in(page: &str) -> impl Iterator<Item = &str> {
    let is_snake_case =
        |code: &&str| code.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
    let tables = page.split("\n| Clause |").skip(1);
    let rows = tables.flat_map(|table| table.lines().skip(1).take_while(|line| line.starts_with('|')));
    let cells = rows.filter_map(|row| row.rsplit('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).filter(is_snake_case)
}

#[test]
fn every_test_that_a_clause_table_names_exists() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let sources = ["host", "tests"].into_iter().flat_map(|folder| files(&root.join(folder), "rs"));
    let sources: Vec<_> = sources.map(|path| fs::read_to_string(path).unwrap()).collect();
    let tests: BTreeSet<_> = sources.iter().flat_map(|source| tests_in(source)).collect();

    let mut missing = Vec::new();
    for path in files(&root.join("docs/standards"), "md").iter().filter(|path| !path.ends_with("README.md")) {
        let (name, page) = (path.file_name().unwrap().display(), fs::read_to_string(path).unwrap());
        assert!(cited_in(&page).next().is_some(), "{name} has no table of clauses that names a test");
        missing.extend(
            cited_in(&page).filter(|name| !tests.contains(name)).map(|test| format!("{name}: {test}")),
        );
    }
    assert!(missing.is_empty(), "no such tests: {missing:#?}");
}
