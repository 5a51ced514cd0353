//! Things happen to a writer's files.

use std::fs::{self, File};
use std::time::SystemTime;

use tetrascreen::Screener;
use tetrascreen::store::{self, Cause};

use crate::fixtures::{NETWORK, range, set, text_of};
use crate::support::{Database, HOME};

const FILES: [&str; 4] = ["network.db", "network.db-wal", "network.db-shm", "network.db-lock"];

/// With changes in its log.
fn busy() -> (Database, Screener) {
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    (1..4).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
    (database, screener)
}

fn assert_displaced(screener: &mut Screener, name: &str) {
    for result in [screener.check_store(), set(screener, 9, ""), screener.check_store()] {
        assert!(
            matches!(&result.as_ref().unwrap_err().cause, Cause::Displaced(path) if path.ends_with(name)),
            "{result:?}"
        );
    }
    assert!(screener.network().profile(range(9, 9).first()).is_none());
}

#[test]
fn a_deleted_file_stops_changes_and_lets_no_second_writer_in() {
    for name in FILES {
        let (database, mut screener) = busy();
        fs::remove_file(database.file(name)).unwrap();
        assert_displaced(&mut screener, name);
        let second = database.import("", HOME);
        assert!(
            second.status == 2 && second.stderr.contains("in use by another writer"),
            "{name}: {}",
            second.stderr
        );
        if name != "network.db" {
            assert_eq!(Screener::open(database.path()).err().unwrap().cause, Cause::InUse);
            assert_eq!(database.crashed().text(), text_of(screener.named_network()));
        }
    }
}

#[test]
fn a_renamed_database_gets_all_that_was_acknowledged_and_works_again_under_its_name() {
    let (database, mut screener) = busy();
    let moved = database.file("moved.db");
    fs::rename(database.path(), &moved).unwrap();
    assert_displaced(&mut screener, "network.db");
    assert_eq!(text_of(&store::load_named(&moved).unwrap()), text_of(screener.named_network()));
    assert_eq!(Screener::open(&moved).err().unwrap().cause, Cause::InUse);

    fs::rename(&moved, database.path()).unwrap();
    screener.check_store().unwrap();
    set(&mut screener, 9, "").unwrap();
    assert_eq!(database.crashed().text(), text_of(screener.named_network()));
}

#[test]
fn a_database_that_is_put_in_a_writers_place_is_not_written_to() {
    for is_copied in [false, true] {
        let ((database, mut screener), other) = (busy(), Database::holding(HOME));
        let bytes = fs::read(other.path()).unwrap();
        if is_copied {
            fs::write(database.path(), &bytes)
        } else {
            fs::rename(other.path(), database.path())
        }
        .unwrap();
        assert_displaced(&mut screener, "network.db");
        drop(screener);
        assert!(fs::read(database.path()).unwrap() == bytes);
        let findings =
            store::verify(database.path()).map_or_else(|error| vec![error], |report| report.findings);
        assert_eq!(findings[0].cause, if is_copied { Cause::StrayLog } else { Cause::Lost(3) });
    }
}

#[test]
fn touching_the_file_is_harmless() {
    let (database, mut screener) = busy();
    File::open(database.path()).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    set(&mut screener, 9, "").unwrap();
}

#[test]
fn a_reader_makes_no_file_and_reads_a_log_with_no_index() {
    let (database, screener) = busy();
    let crashed = database.crashed();
    fs::remove_file(crashed.file("network.db-shm")).unwrap();
    // A folder in its place cannot be opened or made, even by root.
    fs::create_dir(crashed.file("network.db-shm")).unwrap();
    assert_eq!(crashed.export(), text_of(screener.named_network()));

    drop(screener);
    assert_eq!(database.export(), crashed.export());
    assert_eq!(FILES.map(|name| database.file(name).exists()), [true, false, false, true]);
}

#[test]
fn definitions_and_profiles_go_with_their_last_user() {
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    let sql = rusqlite::Connection::open(database.path()).unwrap();
    let rows = || sql.query_row("SELECT count(*) FROM shared", [], |row| row.get::<_, u32>(0)).unwrap();
    let before = rows();
    for number in 0..3 {
        set(&mut screener, 200, &format!("barring = 'own'\n[barring.own]\nexternal.bar = ['{number}']"))
            .unwrap();
        assert_eq!(rows(), before + 2);
    }
    set(&mut screener, 200, "barring = 'staff'").unwrap();
    assert_eq!(rows(), before);
}
