//! A damaged database is refused, or gives the network that was stored.

use std::collections::BTreeMap;
use std::{env, fs};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen::Screener;
use tetrascreen::store::{self, Cause};

use crate::fixtures::{NETWORK, set, text_of};
use crate::support::{Database, HOME, file};

const PAGE: usize = 4096;

/// A flipped bit, mostly in a byte that is in use, a truncation or a zeroed page.
fn damage(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    let at = random.random_range(0..bytes.len());
    match random.random_range(0..10) {
        0 => bytes.truncate(if random.random() { at } else { at / PAGE * PAGE }),
        1 => bytes.chunks_mut(PAGE).nth(at / PAGE).unwrap().fill(0),
        2 => bytes[at] ^= 1 << random.random_range(0..8),
        // A page's header and its cell pointers.
        3 => bytes[at / PAGE * PAGE + random.random_range(0..24)] ^= 1 << random.random_range(0..8),
        _ => {
            let mut places = (0..).map(|_| random.random_range(0..bytes.len()));
            let used = places.find(|&at| bytes[at] != 0).unwrap();
            bytes[used] ^= 1 << random.random_range(0..8);
        }
    }
}

/// `TRIALS=10000` makes a long run.
fn trials(default: u64) -> u64 {
    env::var("TRIALS").map_or(default, |trials| trials.parse().unwrap())
}

#[test]
fn no_damage_to_the_file_silently_changes_the_network() {
    // Enough rows to give each table of identities an interior page.
    let fleet =
        (0..500).map(|n| format!("[[subscribers]]\nssi = {}\nname = 'R{n}'\nsite = {n}\n", 100_000 + 2 * n));
    let pristine = Database::holding(&(file("examples/network.toml") + &fleet.collect::<String>()));
    let (bytes, stored) = (fs::read(pristine.path()).unwrap(), pristine.text());
    let mut outcomes = BTreeMap::<_, u32>::new();
    for seed in 0..trials(300) {
        let (database, mut damaged, mut random) =
            (Database::blank(), bytes.clone(), ChaCha8Rng::seed_from_u64(seed));
        damage(&mut damaged, &mut random);
        fs::write(database.path(), &damaged).unwrap();
        let verified = store::verify(database.path());
        let outcome = match Screener::open(database.path()) {
            Err(_) => {
                assert!(verified.is_err() && fs::read(database.path()).unwrap() == damaged, "seed {seed}");
                "refused"
            }
            Ok(mut screener) => {
                assert_eq!(text_of(screener.named_network()), stored, "seed {seed}");
                // Damage that a scan does not meet must not mislead a later write either.
                let _ =
                    set(&mut screener, 100_000 + 2 * random.random_range(0..500), "closed_user_group = 9");
                let in_force = text_of(screener.named_network());
                drop(screener);
                assert!(
                    store::load_named(database.path()).ok().is_none_or(|named| text_of(&named) == in_force),
                    "seed {seed}"
                );
                if verified.unwrap().findings.is_empty() {
                    "harmless"
                } else {
                    "harmless, and found by verify"
                }
            }
        };
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!("{outcomes:?}");
    assert_eq!(outcomes.len(), 3);
}

#[test]
fn no_damage_to_the_log_silently_loses_a_change() {
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    (1..5).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
    let (acknowledged, mut losses) = (text_of(screener.named_network()), 0);
    for seed in 0..trials(300) / 10 {
        let crashed = database.crashed();
        let mut log = fs::read(crashed.file("network.db-wal")).unwrap();
        damage(&mut log, &mut ChaCha8Rng::seed_from_u64(seed));
        fs::write(crashed.file("network.db-wal"), log).unwrap();
        let findings = store::verify(crashed.path()).unwrap().findings;
        let is_lost = matches!(findings.first().map(|finding| &finding.cause), Some(Cause::Lost(1..=3)));
        assert_eq!(crashed.text() != acknowledged, is_lost, "seed {seed}");
        losses += u32::from(is_lost);
    }
    assert!(losses > 20);
}

#[test]
fn the_next_start_says_that_a_missing_log_took_changes_with_it() {
    let database = Database::holding(NETWORK);
    let mut screener = database.open();
    (1..5).for_each(|ssi| set(&mut screener, ssi, "").unwrap());
    let crashed = database.crashed();
    fs::remove_file(crashed.file("network.db-wal")).unwrap();
    let said = "network.db: acknowledged changes are missing (the latest 3)";
    for command in ["screen -", "export"] {
        let run = crashed.run(command);
        assert!(run.status == 0 && run.stderr.starts_with(&format!("warning: {said}")), "{}", run.stderr);
    }
    let run = crashed.run("verify");
    assert!(run.status == 1 && run.stdout.starts_with(said), "{}", run.stdout);
}

#[test]
fn a_row_that_is_altered_lost_or_surplus_is_named_with_the_way_to_restore() {
    for (sql, table) in [
        ("UPDATE tables SET body = replace(body, '112', '113')", "tables"),
        ("DELETE FROM tables WHERE kind = 'site'", "tables"),
        ("UPDATE shared SET body = replace(body, '09', '08')", "shared"),
        ("INSERT INTO shared VALUES (1, 'groups', '', 1)", "shared"),
        ("DELETE FROM identities WHERE first = 7001", "identities"),
        ("INSERT INTO identities SELECT 9, 9, profile FROM identities WHERE first = 50", "identities"),
        ("UPDATE registrations SET site = 2", "registrations"),
        ("DELETE FROM labels", "labels"),
    ] {
        let database = Database::holding(NETWORK);
        database.sql(sql);
        let message = format!(
            "network.db: the database is damaged: in the table `{table}`, a row is altered, lost or surplus\n\
             Put a backup in its place with `tetrascreen restore --db network.db BACKUP`.\n"
        );
        let [screen, verify] = ["screen -", "verify"].map(|command| database.run(command));
        assert_eq!((screen.status, screen.stderr), (2, format!("error: {message}")));
        assert_eq!((verify.status, verify.stdout), (1, message));
    }
}

#[test]
fn damage_to_the_history_is_found_beside_a_writer_and_stops_no_screening() {
    for (sql, cause) in [
        (
            "UPDATE changes SET author = 'operator other' WHERE number = 1",
            "in change 1, the checksum does not match",
        ),
        (
            "UPDATE changes SET differences = x'00' WHERE number = 2",
            "in change 2, the checksum does not match",
        ),
        ("DELETE FROM changes WHERE number = 1", "change 1 is lost"),
        ("DELETE FROM changes WHERE number = 2", "change 2 is lost"),
    ] {
        let database = Database::holding(HOME);
        database.put(NETWORK);
        assert_eq!(database.run("verify").stdout, "No damage found in network.db, up to change 2.\n");
        database.sql(sql);
        let mut screener = database.open();
        set(&mut screener, 1, "").unwrap();
        let run = database.run("verify");
        assert!(
            run.status == 1
                && run.stdout.starts_with(&format!("network.db: the history is damaged: {cause}\n")),
            "{}",
            run.stdout
        );
    }
}
