//! Entries that repeat an earlier one are read by a short cut, which must make no difference.

use tetrascreen::network_file::{self, Error};

use crate::support::HOME;

/// The export, or the place and cause of each mistake.
fn read(entries: &str) -> Result<String, Vec<String>> {
    let text = format!("{HOME}[barring.a]\n[barring.b]\n{entries}");
    match network_file::read_named(text.as_bytes(), "test") {
        Ok(network) => {
            let mut export = Vec::new();
            network_file::write(&network, &mut export).unwrap();
            Ok(String::from_utf8(export).unwrap())
        }
        Err(Error::Invalid { problems, .. }) => Err(problems
            .iter()
            .map(|problem| format!("{}:{}: {}", problem.place.line, problem.place.column, problem.cause))
            .collect()),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn a_repeated_entry_reads_as_a_unique_one_does() {
    let entries = [
        "ssi = @\nname = \"Zoë @\"\nsite = @\nbarring = \"b\"",
        "barring = \"b\"\nsite = 0\nssi = @",
        "ssi = @\nname = \"a\\u0041\"",
        "ssi = @\nname = \"a\" # \"b\"",
        "ssi = @\nname = 'all'\nNAME = \"x\"",
        "ssi = @\nname = 'literal'",
        "ssi = @\nname = \"\"\"\nsite = @\n\"\"\"",
        "ssi = @\nname = \"\u{7f}\"",
        "ssi = @\nsite = 1\nsite = 2",
        "ssi = @\nsite = 8192",
        "ssi = @\nsite = 01",
        "ssi = @\nbarring = \"c\"",
        "ssi = @\nmay_define = [\nsite = 1\n]",
        "ssi = @\n[subscribers.areas]\nsite = 1",
        "visitor = { mcc = 1, mnc = 1,\nssi = @\n}",
        "ssi = 1677721@",
        "ssi = 5",
        "site = @",
    ];
    for (listing, entry) in
        ["subscribers", "groups"].into_iter().flat_map(|listing| entries.map(|entry| (listing, entry)))
    {
        // A comment of its own keeps an entry from being a repeat.
        let [repeated, unique] = ["", "#@"].map(|comment| {
            let entry = format!("[[{listing}]]\n{entry}\n{comment}\n");
            read(&(3..8).map(|number| entry.replace('@', &number.to_string())).collect::<String>())
        });
        assert_eq!(repeated, unique, "{entry}");
    }
}
