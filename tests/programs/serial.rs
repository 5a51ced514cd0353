//! `--engine serial:PORT`, when the port or the board lets it down.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use tetrascreen_tests::programs::{Run, agrees, command, path_of, root};

use crate::boards::{Doctor, DoctoredBoard, PATIENT, Process, VirtualBoard};

/// What has not happened after this long never will.
const NEVER: Duration = Duration::from_secs(120);

/// The error from screening on `port`.
fn refusal(port: &Path, options: &str) -> String {
    let engine = format!("--engine serial:{} {options}", port.display());
    let line = format!("tetrascreen screen --network examples/network.toml {engine} examples/calls.jsonl");
    let run = Run::of(&mut command(&line));
    assert_eq!((run.status, &*run.stdout), (Some(2), ""), "{run:?}");
    run.stderr
}

/// `tetrascreen`, for a user whom permissions bind. Root hands a copy of it to `nobody`.
fn without_privilege(folder: &TempDir) -> Command {
    const NOBODY: u32 = 65534;
    if folder.path().metadata().unwrap().uid() != 0 {
        return command("tetrascreen");
    }
    // Another process makes the copy. A file that this one had open for writing while some other test started a
    // program could not be run.
    let copy = folder.path().join("tetrascreen");
    assert!(Command::new("install").arg(path_of("tetrascreen")).arg(&copy).status().unwrap().success());
    fs::set_permissions(folder, Permissions::from_mode(0o755)).unwrap();
    let mut command = Command::new(copy);
    command.uid(NOBODY).gid(NOBODY).current_dir(folder);
    command
}

#[test]
fn a_missing_port_says_how_to_find_one() {
    let folder = TempDir::new().unwrap();
    let error = refusal(&folder.path().join("ttyUSB0"), "");
    assert!(error.contains("ttyUSB0") && error.contains("`tetrascreen device`"), "{error}");
}

#[test]
fn a_forbidden_port_says_which_group_to_join() {
    let (board, folder) = (VirtualBoard::start(""), TempDir::new().unwrap());
    fs::set_permissions(&board.port, Permissions::from_mode(0o000)).unwrap();
    let run = Run::of(without_privilege(&folder).args(["device", "show", &board.port]));
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains(&board.port) && run.stderr.contains("dialout"), "{run:?}");
}

#[test]
fn a_silent_device_says_to_load_the_bitstream() {
    let board = DoctoredBoard::start(Doctor::Silence);
    let error = refusal(&board.port, "--timeout 0.05");
    assert!(error.contains("answer") && error.contains("bitstream"), "{error}");
}

#[test]
fn another_protocol_version_is_named_with_ours_and_the_cure() {
    let board = DoctoredBoard::start(Doctor::Reply(|_, reply| reply[5] = 9));
    let error = refusal(&board.port, PATIENT);
    assert!(["version 9", "version 2", "same release"].iter().all(|part| error.contains(part)), "{error}");
}

/// `tetrascreen screen` on a pipe, against `harbour`.
fn screening(port: &Path) -> Process {
    let network = "--network tests/conformance/harbour.toml";
    // A lost board is looked for once in each time-out, so this one is waited out.
    let line =
        format!("tetrascreen screen {network} --json --engine serial:{} --timeout 10 -", port.display());
    Process::start(command(&line).stderr(Stdio::piped()))
}

#[test]
fn a_port_is_refused_while_in_use_and_free_once_its_client_is_killed() {
    let (board, folder) = (VirtualBoard::start(""), TempDir::new().unwrap());
    fs::set_permissions(&board.port, Permissions::from_mode(0o666)).unwrap();
    let mut client = screening(board.port.as_ref());
    writeln!(client.0.stdin.as_ref().unwrap(), r#"{{"from": 1, "bits": "00111"}}"#).unwrap();
    BufReader::new(client.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(refusal(board.port.as_ref(), "").contains("is in use"));

    drop(client);
    let mut show = without_privilege(&folder);
    show.args(["device", "show", &board.port]).args(PATIENT.split(' '));
    eventually(|| Run::of(&mut show).status == Some(0));
}

fn eventually(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + NEVER;
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened");
        thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_board_that_is_killed_and_restarted_costs_no_result_and_takes_over_again() {
    let folder = TempDir::new().unwrap();
    let link = folder.path().join("board");
    let board = VirtualBoard::at(&link);
    let mut screen = screening(&link);
    let mut input = screen.0.stdin.take().unwrap();
    let mut results = BufReader::new(screen.0.stdout.take().unwrap()).lines();
    let (stderr, (message, messages)) = (BufReader::new(screen.0.stderr.take().unwrap()), mpsc::channel());
    thread::spawn(move || stderr.lines().try_for_each(|line| message.send(line.unwrap())));
    let mut decider_of = |case: &str| {
        writeln!(input, "{case}").unwrap();
        let result: Value = serde_json::from_str(&results.next().unwrap().unwrap()).unwrap();
        let expected = &serde_json::from_str::<Value>(case).unwrap()["expect"];
        assert!(agrees(expected, &result), "{case}\ngave {result}");
        result["decided_by"].as_str().unwrap().to_owned()
    };
    let set = fs::read_to_string(root().join("tests/conformance/harbour.jsonl")).unwrap();
    let mut cases = set.lines();

    assert!(cases.by_ref().take(30).all(|case| decider_of(case) == "fpga"));
    // A link that outlived the board could lead to the terminal of another test.
    fs::remove_file(&link).unwrap();
    drop(board);
    assert!(cases.by_ref().take(30).all(|case| decider_of(case) == "host"));
    let warning = messages.recv_timeout(NEVER).unwrap();
    assert!(warning.starts_with("warning: ") && warning.contains("software engine"), "{warning}");

    let _board = VirtualBoard::at(&link);
    let note = messages.recv_timeout(NEVER).unwrap();
    assert!(note.starts_with("note: "), "{note}");
    // One line is beyond the gateware.
    assert_eq!(cases.filter(|case| decider_of(case) != "fpga").count(), 1);
    drop(input);
    assert_eq!(screen.0.wait().unwrap().code(), Some(0));
    assert_eq!(messages.iter().find(|it| !it.starts_with("note: `tetrascreen check` has")), None);
}
