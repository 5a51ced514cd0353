//! `import`, `export` and `--db`.

use std::fs;

use rusqlite::Connection;
use tetrascreen::Screener;
use tetrascreen::network_file::Part;
use tetrascreen::store::Author;

use crate::support::{Database, HOME, Run, file, program};

/// It has every key, and is written as `export` writes.
const EVERY_KEY: &str = include_str!("format-1/network.toml");

fn assert_refused(run: &Run, cause: &str) {
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (2, "", &*format!("error: network.db: {cause}\n")));
}

#[test]
fn an_export_gives_back_every_key_and_name() {
    // An import starts the deliveries that areas ask for, and an export gives a digest of each that has ended.
    let export = Database::of(EVERY_KEY).export();
    let [exported, given] =
        [&*export, EVERY_KEY].map(|text| text.lines().filter(|it| !it.starts_with("deliveries = ")));
    assert_eq!(Vec::from_iter(exported), Vec::from_iter(given));
    let listed = EVERY_KEY.split_once("\ndeliveries = [").unwrap().1.split(" }").take(4);
    listed.for_each(|delivery| assert!(export.contains(delivery), "{delivery}"));
    assert_eq!(Database::of(&export).export(), export);
}

#[test]
fn a_database_of_format_1_opens_and_takes_changes() {
    let database = Database::blank();
    Connection::open(database.path()).unwrap().execute_batch(include_str!("format-1/dump.sql")).unwrap();
    let dry_run = database.import("--dry-run ", EVERY_KEY);
    assert_eq!(dry_run.stdout, "An import would make no changes to network.db. Nothing was written.\n");

    let site = Part::Site(tetrascreen::SiteId::MAX);
    Screener::open(database.path()).unwrap().remove(site, &Author::Operator("new".into())).unwrap();
    assert!(!database.export().contains("id = 8191"));
    let history = database.history();
    assert!(history[0].starts_with("operator old: add network: { mcc = 901,"));
    assert_eq!(
        history.last().unwrap(),
        "operator new: remove site 8191: { lat = -17.00001, lon = -179.99999 }"
    );
}

#[test]
fn a_database_screens_as_its_file_does_and_keeps_what_is_defined() {
    let database = Database::of(&file("examples/network.toml"));
    database.write("calls.jsonl", &file("examples/calls.jsonl"));
    let screen = || Run::of(&mut database.program("screen --json calls.jsonl")).results();
    let from_file =
        Run::of(&mut program("screen --json --network examples/network.toml examples/calls.jsonl"));
    assert_eq!(screen(), from_file.results());
    // Line 15 bars the number that line 14 calls.
    assert_eq!(
        (&from_file.results()[13]["verdict"], &screen()[13]["verdict"]),
        (&"allow".into(), &"reject".into())
    );
    let defined = Vec::from_iter(database.history().into_iter().filter(|it| it.starts_with("user")));
    assert_eq!(defined.len(), 1);
    assert!(defined[0].starts_with("user 901-4000-100: change subscribers 2001: "), "{defined:?}");
}

#[test]
fn a_dry_run_lists_the_changes_and_makes_none() {
    let old = format!("subscribers = [{{ ssi = \"10-19\", site = 1 }}]\ngroups = [{{ ssi = 50 }}]\n{HOME}");
    let new =
        format!("subscribers = [{{ ssi = \"10-14\", site = 1 }}, {{ ssi = \"15-20\", site = 2 }}]\n{HOME}");
    let nothing = Database::blank();
    assert!(nothing.import("--dry-run ", &old).stdout.contains("would make 3 changes"));
    assert!(!nothing.path().exists());

    let database = Database::of(&old);
    let before = database.export();
    let differences = [
        "change subscribers 15-19: { site = 1 } -> { site = 2 }",
        "add subscribers 20: { site = 2 }",
        "remove groups 50: {}",
    ];
    let summary = "An import would make 3 changes to network.db: 1 added, 1 changed, 1 removed. Nothing was written.\n\
                   It would remove 1 subscriber or group that the network file does not list. With --merge, nothing is removed.";
    assert_eq!(
        database.import("--dry-run ", &new).stdout,
        format!("{}\n{summary}\n", differences.join("\n"))
    );
    assert_eq!(database.export(), before);

    let made = database.import("--author ops ", &new).stdout;
    assert!(made.starts_with("Made 3 changes to network.db: 1 added, 1 changed, 1 removed.\n"), "{made}");
    assert_eq!(
        database.history()[3..],
        ["operator ops: add subscribers 20: {}", "operator ops: remove groups 50: {}"]
    );
    assert_eq!(database.export(), Database::of(&new).export());
}

#[test]
fn a_file_with_a_mistake_imports_nothing() {
    let database = Database::of(EVERY_KEY);
    let run = database.import("", &format!("{HOME}[[subscribers]]\nssi = 1\n[[subscribers]]\nssi = -2\n"));
    assert!(run.status == 2 && run.stderr.contains("network.toml:7:7"), "{}", run.stderr);
    assert_eq!(database.export(), Database::of(EVERY_KEY).export());
}

#[test]
fn a_second_writer_is_refused_and_readers_are_not() {
    const IN_USE: &str = "the database is in use by another writer";
    let database = Database::of(EVERY_KEY);
    let first = Screener::open(database.path()).unwrap();
    assert_refused(&Run::of(&mut database.program("screen -")), &format!("{IN_USE}: stop that one first"));
    let advice = "If that is `tetrascreen serve`, import through it instead, with --url in place of --db";
    assert_refused(&database.import("", HOME), &format!("{IN_USE}. {advice}"));
    assert_eq!(database.import("--dry-run ", HOME).status, 0);
    assert_eq!(database.export(), Database::of(EVERY_KEY).export());
    drop(first);
    assert_eq!(database.import("", HOME).status, 0);
}

#[test]
fn a_file_that_is_not_ours_to_read_is_named_and_left_alone() {
    const FOREIGN: &str = "this is not a tetrascreen database\n\
                           If it was one, its header is damaged: see `tetrascreen restore --help`.";
    let altered = |sql: &str| {
        let database = Database::of(HOME);
        Connection::open(database.path()).unwrap().execute_batch(sql).unwrap();
        database
    };
    let text = Database::blank();
    text.write("network.db", EVERY_KEY);
    for (database, cause) in [
        (
            altered("PRAGMA user_version = 3"),
            "this database has format 3, and this tetrascreen reads up to format 2: install a newer one",
        ),
        (altered("PRAGMA application_id = 7"), FOREIGN),
        (text, FOREIGN),
    ] {
        let before = fs::read(database.path()).unwrap();
        assert_refused(&Run::of(&mut database.program("screen -")), cause);
        assert_refused(&Run::of(&mut database.program("export")), cause);
        assert_refused(&database.import("", HOME), cause);
        assert!(fs::read(database.path()).unwrap() == before);
    }
}

#[test]
fn only_an_import_makes_a_database() {
    let database = Database::blank();
    for command in ["screen -", "export"] {
        let cause = "there is no network here yet: make one with `tetrascreen import`";
        assert_refused(&Run::of(&mut database.program(command)), cause);
    }
    assert_eq!(fs::read_dir(&database.0).unwrap().count(), 0);
    let both = Run::of(&mut database.program("screen --network network.toml -"));
    assert!(both.status == 2 && both.stderr.contains("cannot be used with"), "{}", both.stderr);
}
