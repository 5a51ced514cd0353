//! `backup` and `restore`.

use std::fs;

use crate::fixtures::{NETWORK, set, text_of};
use crate::support::Database;

#[test]
fn a_backup_is_made_beside_a_writer_and_a_restore_waits_for_it_to_stop() {
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    (1..4).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
    assert_eq!(database.run("backup copy.db").stdout, "Copied network.db to copy.db, up to change 4.\n");
    let (export, history) = (database.export(), database.history());
    let again = database.run("backup copy.db");
    assert!(
        again.status == 2 && again.stderr.ends_with("copy.db: the file exists, and a backup replaces none\n")
    );

    set(&mut screener, 7001, "").unwrap();
    let refused = database.run("restore copy.db");
    assert!(refused.status == 2 && refused.stderr.contains("in use by another writer"), "{}", refused.stderr);
    set(&mut screener, 7002, "").unwrap();
    drop(screener);

    let restored = database.run("restore --author anna copy.db");
    assert!(
        restored.stdout.starts_with("Restored network.db from copy.db, up to change 4.\n"),
        "{}",
        restored.stderr
    );
    assert_eq!((database.export(), database.history()), (export, history));
    assert!(database.run("history --limit 1").stdout.ends_with("  operator anna  restored from a backup\n"));
    database.assert_sound();
}

#[test]
fn a_backup_that_is_copied_over_a_crashed_database_never_gets_its_log() {
    let format_1 = |database: &Database| {
        fs::write(database.file("copy.db"), include_bytes!("format-1/network.db")).unwrap()
    };
    let by_copying = |database: &Database| _ = fs::copy(database.path(), database.file("copy.db")).unwrap();
    let by_command = |database: &Database| assert_eq!(database.run("backup copy.db").status, 0);
    for (back_up, is_writer_running) in
        [(by_command as fn(&Database), true), (by_copying, false), (format_1, false)]
    {
        let database = Database::holding(NETWORK);
        if !is_writer_running {
            back_up(&database);
        }
        let mut screener = database.open();
        set(&mut screener, 1, "").unwrap();
        if is_writer_running {
            back_up(&database);
        }
        set(&mut screener, 7001, "name = 'The mistake'").unwrap();

        let crashed = database.crashed();
        fs::copy(crashed.file("copy.db"), crashed.path()).unwrap();
        for command in ["screen -", "export", "backup other.db"] {
            let run = crashed.run(command);
            assert!(
                run.status == 2 && run.stderr.contains("`tetrascreen restore --db network.db BACKUP`"),
                "{}",
                run.stderr
            );
        }
        assert!(fs::read(crashed.path()).unwrap() == fs::read(crashed.file("copy.db")).unwrap());
        assert_eq!(crashed.run("restore copy.db").status, 0);
        assert!(!crashed.export().contains("The mistake"));
        crashed.assert_sound();
    }
}

#[test]
fn a_restore_after_a_crash_keeps_what_it_replaces() {
    let database = Database::holding(NETWORK);
    let first = database.text();
    assert_eq!(database.run("backup copy.db").status, 0);
    let mut screener = database.open();
    (1..4).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
    let crashed = database.crashed();
    assert!(crashed.run("restore copy.db").stdout.ends_with("network.db.replaced-1.\n"));
    assert_eq!(crashed.export(), first);

    assert!(crashed.run("restore network.db.replaced-1").stdout.ends_with("network.db.replaced-2.\n"));
    assert_eq!(crashed.export(), text_of(screener.named_network()));
}

#[test]
fn damage_is_neither_backed_up_nor_restored() {
    let (damaged, sound) = (Database::holding(NETWORK), Database::holding(NETWORK));
    damaged.sql("DELETE FROM identities WHERE first = 7001");
    let run = damaged.run("backup copy.db");
    assert!(
        run.status == 2 && run.stderr.starts_with("error: network.db: the database is damaged"),
        "{}",
        run.stderr
    );
    assert_eq!(fs::read_dir(&damaged.0).unwrap().count(), 2);

    let before = fs::read(sound.path()).unwrap();
    fs::copy(damaged.path(), sound.file("copy.db")).unwrap();
    for name in ["copy.db", "absent.db"] {
        let run = sound.run(&format!("restore {name}"));
        assert!(
            run.status == 2 && run.stderr.starts_with(&format!("error: nothing was restored: {name}: ")),
            "{}",
            run.stderr
        );
    }
    assert!(fs::read(sound.path()).unwrap() == before);

    fs::write(damaged.file("copy.db"), before).unwrap();
    fs::write(damaged.path(), "not even a header").unwrap();
    assert_eq!(damaged.run("restore copy.db").status, 0);
    assert_eq!(damaged.export(), sound.export());
}
