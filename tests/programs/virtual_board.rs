//! `tetrascreen-sim board`, as any serial client finds it.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::process::Command;
use std::time::Duration;

use tetrascreen_tests::programs::{HARBOUR_SHARE, Run, command, conforms};

use crate::boards::{VirtualBoard, encode};

/// Identify, as `docs/link.md` spells it.
const IDENTIFY: [u8; 11] = [0x01, 0x01, 0x01, 0x01, 0x01, 0x05, 0x1d, 0xf7, 0x22, 0xc6, 0x00];

fn connect(board: &VirtualBoard) -> Box<dyn serialport::SerialPort> {
    serialport::new(&board.port, 115_200).timeout(Duration::from_secs(60)).open().unwrap()
}

#[test]
fn it_answers_any_client_and_ends_cleanly_on_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    let (link, vcd) = (folder.path().join("board"), folder.path().join("trace.vcd"));
    let mut board = VirtualBoard::start(&format!("--symlink {} --vcd {}", link.display(), vcd.display()));
    assert_eq!(link.read_link().unwrap().to_str(), Some(&*board.port));

    let (mut client, mut reply) = (connect(&board), [0; 7]);
    client.write_all(&IDENTIFY).unwrap();
    client.read_exact(&mut reply).unwrap();
    // In COBS: `was_reset`, sequence 0, generation 0, and then protocol version 2.
    assert_eq!((&reply[..5], reply[6]), (&[2, 2, 1, 1, 1][..], 2));

    let pid = board.process.0.id().to_string();
    assert!(Command::new("sh").args(["-c", "kill -INT $0", &pid]).status().unwrap().success());
    assert_eq!(board.process.0.wait().unwrap().code(), Some(0));
    assert!(link.symlink_metadata().is_err());
    assert!(fs::read_to_string(vcd).unwrap().contains("$enddefinitions"));
}

#[test]
fn it_outlasts_a_client_that_never_reads() {
    let board = VirtualBoard::start("");
    let mut client = connect(&board);
    // Each asks for 100 subscriber words, so the replies come to far more than a terminal holds.
    let read = encode(&[4, 0xff, 0xff, 0, 0, 0xa1, 0, 0, 100]);
    (0..300).for_each(|_| client.write_all(&read).unwrap());
    // This much can only be written if the board gets past the replies that it cannot deliver.
    client.write_all(&vec![0; 200_000]).unwrap();
    drop(client);
    assert_eq!(conforms("harbour", &board.engine()), HARBOUR_SHARE);
}

#[test]
fn its_link_replaces_nothing_of_the_users() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("notes"), folder.path().join("shortcut"));
    fs::write(&file, "kept").unwrap();
    symlink(&file, &link).unwrap();
    for path in [file, link] {
        let run = Run::of(command("tetrascreen-sim board --symlink").arg(&path));
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains("something else has that name"), "{}", run.stderr);
        assert_eq!(fs::read_to_string(path).unwrap(), "kept");
    }
}

#[test]
fn a_baud_rate_that_is_far_off_gets_no_answer() {
    let board = VirtualBoard::start("--uart --baud-mismatch 20");
    let run = Run::of(command("tetrascreen device show --timeout 0.2").arg(&board.port));
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("answer"), "{}", run.stderr);
}

#[test]
fn it_takes_over_the_link_that_a_killed_board_left() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("board");
    drop(VirtualBoard::at(&link));
    assert!(link.is_symlink());
    let board = VirtualBoard::at(&link);
    assert_eq!(link.read_link().unwrap().to_str(), Some(&*board.port));
}
