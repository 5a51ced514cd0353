//! A database that the first release's program wrote: two imports and a DEFINE. `export.toml` is that program's
//! export of it. Never edit either.

use std::cell::{Cell, RefCell};
use std::fs;
use std::rc::Rc;

use rusqlite::{Connection, ffi};
use tetrascreen::store;

use crate::disk::{self, Step};
use crate::fixtures::{crashed, parse, set, text_of};
use crate::support::Database;

const FORMAT_1: &[u8] = include_bytes!("format-1/network.db");

type Row = (i64, String, String, String, Option<String>, Option<String>);

fn released() -> Database {
    let database = Database::blank();
    fs::write(database.path(), FORMAT_1).unwrap();
    database
}

/// Straight from its table.
fn released_history() -> Vec<Row> {
    let database = released();
    let sql = Connection::open(database.path()).unwrap();
    let mut query = sql.prepare("SELECT * FROM history ORDER BY id").unwrap();
    query.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect()
}

/// Returns whether it has been migrated.
fn assert_whole(database: &Database) -> bool {
    assert_eq!(database.text(), text_of(&parse(include_str!("format-1/export.toml"))));
    let records = store::history(database.path(), 0, u32::MAX).unwrap().into_iter();
    let rows = records.map(|record| {
        let store::Difference { subject, before, after, .. } = record.difference;
        (record.id, record.at, record.author, subject, before, after)
    });
    assert_eq!(rows.collect::<Vec<_>>(), released_history());
    let report = store::verify(database.path()).unwrap();
    assert_eq!((report.revision, report.findings.len()), (3, 0));
    report.has_checksums
}

#[test]
fn readers_leave_it_as_it_is_and_the_first_writer_migrates_it_whole() {
    let database = released();
    assert!(!assert_whole(&database));
    assert!(database.run("history --subject 2001 --author 901-4000-100").stdout.starts_with("3  20"));
    assert!(fs::read(database.path()).unwrap() == FORMAT_1);
    assert_eq!(fs::read_dir(&database.0).unwrap().count(), 1);

    let mut screener = database.open();
    assert!(assert_whole(&database));
    set(&mut screener, 1, "").unwrap();
    let last = released_history().pop().unwrap().0;
    let added = store::history(database.path(), last, 9).unwrap();
    assert_eq!((added.len(), added[0].id, added[0].revision), (1, last + 1, 4));
    drop(screener);
    assert!(database.run("undo 3").stderr.contains("an earlier release made it"));
}

#[test]
fn a_kill_before_any_write_of_the_migration_loses_nothing() {
    disk::install();
    let (database, kills) = (released(), Rc::new(RefCell::new(Vec::new())));
    let (folder, taken) = (database.0.path().to_owned(), kills.clone());
    let hook = move |_| {
        taken.borrow_mut().push(crashed(&folder));
        None
    };
    disk::with(hook, || drop(database.open()));
    let mut migrated = [0; 2];
    for killed in kills.take() {
        migrated[usize::from(assert_whole(&killed))] += 1;
        drop(killed.open());
        assert!(assert_whole(&killed));
    }
    assert!(migrated.iter().all(|&count| count > 10), "{migrated:?}");
}

#[test]
fn with_a_disk_that_takes_no_writes_it_is_screened_from_and_migrated_later() {
    disk::install();
    let (database, is_writable) = (released(), Rc::new(Cell::new(false)));
    let state = is_writable.clone();
    disk::with(
        move |step| (step == Step::Write && !state.get()).then_some(ffi::SQLITE_FULL),
        || {
            let mut screener = database.open();
            assert!(set(&mut screener, 1, "").is_err());
            assert!(!assert_whole(&database));
            is_writable.set(true);
            screener.check_store().unwrap();
            assert!(assert_whole(&database));
        },
    );
}
