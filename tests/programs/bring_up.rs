//! What goes wrong in the first hour with a board, and what the user is told of it.

use std::fs;
use std::net::{Ipv4Addr, UdpSocket};

use serde_json::Value;
use tetrascreen_tests::programs::{Run, command};

use crate::boards::{PATIENT, VirtualBoard};

const NETWORK: &str = r#"
[network]
mcc = 138
mnc = 9325
emergency = [{ ssi = 16777184, external = "112" }]

[barring.closed]
outside_closed_user_group = true

[[subscribers]]
ssi = 7001
closed_user_group = 1
barring = "closed"
"#;
const CALL_FOR_HELP: &str = "{\"from\": 7001, \"to\": 16777184, \"external\": \"112\"}\n";

/// Runs `tetrascreen` beside `ours.toml`, `theirs.toml`, in which 112 is no emergency number, and `help.jsonl`.
fn run(arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let theirs = NETWORK.replace("112", "999");
    for (name, text) in [("ours.toml", NETWORK), ("theirs.toml", &theirs), ("help.jsonl", CALL_FOR_HELP)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    Run::of(command(&format!("tetrascreen {arguments}")).current_dir(&folder))
}

/// Screens the call for help, which must go ahead, and returns the warnings. A lost datagram waits out the time-out.
fn warnings(board: &VirtualBoard, ethernet: &str) -> String {
    let engine = format!("--engine serial:{} --timeout 5 --ethernet {ethernet}", board.port);
    let run = run(&format!("screen --json --network ours.toml {engine} help.jsonl"));
    let result: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"));
    assert_eq!(result["verdict"], "allow", "{run:?}");
    run.stderr
}

fn self_test(board: &VirtualBoard) -> Run {
    run(&format!("device self-test {} {PATIENT} --ethernet {} --ethernet-only", board.port, board.cable))
}

#[test]
fn the_self_test_screens_over_a_good_link() {
    let run = self_test(&VirtualBoard::start("--udp 0"));
    assert_eq!(run.status, Some(0), "{run:?}");
    assert!(run.stdout.contains("up at 1000 Mbit/s, full duplex (KSZ9031 00221622); over UDP"), "{run:?}");
}

#[test]
fn a_slow_link_and_a_missing_cable_are_named() {
    for (link, cause) in [("100", "link is 100 Mbit/s, full duplex"), ("down", "has no Ethernet link")] {
        let board = VirtualBoard::start(&format!("--udp 0 --link {link}"));
        let test = self_test(&board);
        assert!(test.status == Some(1) && test.stdout.contains(cause), "{test:?}");
        let load = run(&format!(
            "device load {} {PATIENT} --network ours.toml --ethernet {}",
            board.port, board.cable
        ));
        assert!(load.status == Some(0) && load.stderr.contains(cause), "{load:?}");
        let told = warnings(&board, &board.cable);
        assert!(told.contains(cause), "{told}");
    }
}

#[test]
fn another_boards_verdicts_are_not_taken() {
    let (ours, theirs) = (VirtualBoard::start("--udp 0"), VirtualBoard::start("--udp 0"));
    let load =
        format!("device load {} {PATIENT} --network theirs.toml --ethernet {}", theirs.port, theirs.cable);
    assert_eq!(run(&load).status, Some(0));
    let told = warnings(&ours, &theirs.cable);
    assert!(told.contains(&format!("the address {} is taken: another board", theirs.cable)), "{told}");
}

#[test]
fn an_address_that_a_host_has_and_an_allow_list_without_us_are_named() {
    let board = VirtualBoard::start("--udp 0");
    // A socket that is connected to itself keeps its port, and refuses everyone else.
    let host = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = host.local_addr().unwrap();
    host.connect(address).unwrap();
    let told = warnings(&board, &address.to_string());
    assert!(told.contains("is taken: another host"), "{told}");

    let told = warnings(&board, &format!("{} --allow 192.0.2.1", board.cable));
    assert!(told.contains("allow-list does not have this host's address"), "{told}");
}
