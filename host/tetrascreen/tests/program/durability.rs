//! The program is killed, or runs out of room, while it writes.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{DFacility, Routeing, UFacility};
use tetrascreen::pdu::ss::boc::{Define, DefineAck, Definition, DefinitionResult, Restrictions, Subscribers};
use tetrascreen::{BitBuf, Mni, Ssi, Tsi, store};

use crate::support::{Database, HOME, Run, line};

const FLEETS: u32 = 7;

fn fleets() -> Database {
    padded_fleets(0)
}

/// With a name of so many bytes.
fn padded_fleets(bytes: usize) -> Database {
    let name = "x".repeat(bytes);
    Database::of(&format!(
        "subscribers = [{{ ssi = 1, name = '{name}', may_define = ['100-999'] }}, {{ ssi = '100-999' }}]\n{HOME}"
    ))
}

/// Those whom DEFINE `number` is for. They lie apart, so that each takes a row.
fn fleet(number: u32) -> impl Iterator<Item = Ssi> {
    (0..10).map(move |member| Ssi::new(100 + 20 * member + 2 * (number % FLEETS)).unwrap())
}

/// A line with a DEFINE that bars its own number, in place of whatever its fleet had.
fn define(number: u32) -> String {
    let mni = Mni::new(901, 9999).unwrap();
    let subscribers = Subscribers::List(fleet(number).map(|ssi| Tsi { mni, ssi }).collect());
    let strings = vec![number.to_string().parse().unwrap()];
    let definition = Definition::Replacement(Restrictions { strings, ..Restrictions::default() });
    let define = Define { subscribers, definition, deliver: false, acknowledge: false }.emit().unwrap();
    line(1, &UFacility::new(Routeing::SameSwmi, vec![define]).emit().unwrap().to_string())
}

fn result(answer: &Value) -> DefinitionResult {
    let bits: BitBuf = answer["replies"][0]["bits"].as_str().unwrap().parse().unwrap();
    DefineAck::parse(DFacility::parse(bits.as_bits()).unwrap().pdus[0].as_bits()).unwrap().result
}

/// A copy of the files, so that reading it leaves the recovery of the original to the program.
fn copy(database: &Database) -> Database {
    let copy = Database::blank();
    for file in fs::read_dir(&database.0).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), copy.0.path().join(file.file_name())).unwrap();
    }
    copy
}

/// How many DEFINEs the database holds, having checked that it has all of each up to there and nothing else.
fn stored(database: &Database) -> u32 {
    let copy = copy(database);
    let network = store::load(copy.path()).unwrap();
    let barred = |ssi| match &network.profile(ssi).unwrap().barring {
        Some(barring) => barring.external.bar()[0].to_string().parse().unwrap(),
        None => 0,
    };
    let count = (0..FLEETS).flat_map(fleet).map(barred).max().unwrap();
    for number in (1..=count).rev().take(FLEETS as usize) {
        assert_eq!(Vec::from_iter(fleet(number).map(barred)), [number; 10]);
    }
    let (imported, each) = (3, 10);
    let last = store::history(copy.path(), (imported + each * count - 1).into(), 2).unwrap();
    assert_eq!(last.len(), 1, "the history does not end at DEFINE {count}");
    count
}

#[test]
fn a_kill_never_loses_an_acknowledged_definition_or_keeps_half_of_one() {
    let (database, mut random) = (fleets(), ChaCha8Rng::seed_from_u64(4));
    let mut count = 0;
    // How long the program last took over its first DEFINE, start-up included, and over a later one.
    let mut took = [Duration::ZERO; 2];
    for kill in 0..200 {
        let mut command = database.program("screen --json -");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let mut acknowledged = count;
        let mut take = |answer: String| {
            assert_eq!(result(&serde_json::from_str(&answer).unwrap()), DefinitionResult::Accepted);
            acknowledged += 1;
        };

        let awaited = random.random_range(0..4);
        for index in 0..awaited {
            let began = Instant::now();
            stdin.write_all(define(count + index + 1).as_bytes()).unwrap();
            take(answers.next().unwrap());
            took[usize::from(index > 0)] = began.elapsed();
        }
        let sent = count + awaited + 1;
        stdin.write_all(define(sent).as_bytes()).unwrap();
        // At the end of its input the program moves the log into the database, which must be safe too.
        let _open = random.random_ratio(3, 4).then_some(stdin);
        thread::sleep(took[usize::from(awaited > 0)].mul_f64(random.random_range(0.0..1.5)));
        child.kill().unwrap();
        child.wait().unwrap();
        answers.for_each(take);

        count = stored(&database);
        assert!(
            (acknowledged..=sent).contains(&count),
            "kill {kill}: {count} stored, {acknowledged} acknowledged"
        );
    }
}

/// Runs `command` where no file can grow beyond 256 blocks, which a shell counts as 512 or 1,024 bytes.
fn cramped(command: &Command) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ; ulimit -f 256; exec "$0" "$@""#]).arg(command.get_program());
    Run::of(shell.args(command.get_args()).current_dir(command.get_current_dir().unwrap()))
}

#[test]
fn with_little_room_the_log_is_emptied_and_no_definition_is_refused() {
    let database = fleets();
    database.write("calls.jsonl", &(1..=100).map(define).collect::<String>());
    let answers = cramped(&database.program("screen --json calls.jsonl")).results();
    assert!(answers.iter().all(|answer| result(answer) == DefinitionResult::Accepted));
    assert_eq!(stored(&database), 100);
}

#[test]
fn with_no_room_a_definition_is_refused_and_calls_go_on() {
    // The database is beyond the limit already, so it cannot grow.
    let database = padded_fleets(150_000);
    // The last DEFINE bars this call, to country 400.
    let call = format!("00111 0000 0 0 00000000 0 0000 00 10 {:024b} {:010b} {:014b} 0", 7, 400, 1);
    let calls = String::from_iter((1..=40).map(define)) + &line(fleet(40).next().unwrap().get(), &call);
    database.write("calls.jsonl", &calls);
    let run = cramped(&database.program("screen --json calls.jsonl"));
    assert!(
        run.status == 0 && run.stderr.starts_with("warning: a change was refused: network.db: "),
        "{}",
        run.stderr
    );

    let answers = run.objects();
    let results = Vec::from_iter(answers[..40].iter().map(result));
    let accepted = results.iter().take_while(|&&it| it == DefinitionResult::Accepted).count();
    assert!(
        (1..40).contains(&accepted) && results[accepted..].iter().all(|&it| it == DefinitionResult::Failed)
    );
    assert_eq!(answers[40]["verdict"], "allow");
    assert_eq!(stored(&database), accepted as u32);

    let with_room = Run::of(&mut database.program("screen --json calls.jsonl")).results();
    assert_eq!(with_room[40]["reason"], "barred_address");
}

/// A network whose every subscriber has a profile of its own, which depends on `site`.
fn large(site: u32) -> String {
    let entry = |ssi| {
        format!(
            "[[subscribers]]\nssi = {ssi}\nname = '{ssi:0200}'\nclosed_user_group = {ssi}\nsite = {site}\n"
        )
    };
    HOME.to_owned() + &String::from_iter((0..1000).map(entry))
}

#[test]
fn an_import_with_no_room_changes_nothing() {
    let database = fleets();
    let before = (database.export(), database.history());
    database.write("network.toml", &large(1));
    let run = cramped(&database.program("import network.toml"));
    assert!(run.status == 2 && run.stderr.starts_with("error: network.db: "), "{}", run.stderr);
    assert_eq!((database.export(), database.history()), before);
}

#[test]
fn a_killed_import_leaves_the_old_network_or_the_new() {
    let (database, mut random) = (Database::of(&large(0)), ChaCha8Rng::seed_from_u64(5));
    let began = Instant::now();
    assert_eq!(database.import("", &large(1)).status, 0);
    let (took, mut held) = (began.elapsed(), 1);
    for site in 2..10 {
        database.write("network.toml", &large(site));
        let mut child = database.program("import network.toml").stdout(Stdio::null()).spawn().unwrap();
        thread::sleep(took.mul_f64(random.random_range(0.3..1.1)));
        child.kill().unwrap();
        let finished = child.wait().unwrap().success();

        let network = store::load(database.path()).unwrap();
        let sites = Vec::from_iter(network.placements().map(|it| u32::from(it.site.unwrap().get())));
        assert!(sites == [site; 1000] || (sites == [held; 1000] && !finished));
        held = sites[0];
    }
}
