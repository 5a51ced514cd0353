//! `tetrascreen device`.

use serde_json::{Value, json};
use tetrascreen_tests::programs::{HARBOUR_SHARE, Run, command, conforms};

use crate::boards::{Doctor, DoctoredBoard, PATIENT, VirtualBoard};

// The codes of `docs/link.md`.
const SCREEN: u8 = 1;
const UPDATE: u8 = 3;
const READ: u8 = 4;
const BARRING: u8 = 13;
const OUTCOME_COUNTERS: u8 = 18;

fn show(board: &VirtualBoard) -> Value {
    Run::of(&mut command(&format!("tetrascreen device show {} --json {PATIENT}", board.port)))
        .results()
        .remove(0)
}

/// The line that names the failure, and the advice.
fn failure(doctor: Doctor) -> (String, String) {
    let board = DoctoredBoard::start(doctor);
    let run = Run::of(command(&format!("tetrascreen device self-test {PATIENT}")).arg(&board.port));
    assert_eq!(run.status, Some(1), "{run:?}");
    let failed = run.stdout.lines().find(|line| line.contains("FAILED")).unwrap();
    (failed.split_whitespace().collect::<Vec<_>>().join(" "), run.stdout.lines().last().unwrap().into())
}

#[test]
fn list_prints_json_objects_that_name_ports() {
    let ports = Run::of(&mut command("tetrascreen device list --json")).results();
    assert!(ports.iter().all(|port| port["port"].is_string()), "{ports:?}");
}

#[test]
fn show_reports_what_another_run_left_and_changes_none_of_it() {
    let board = VirtualBoard::start("");
    let new = show(&board);
    assert_eq!((&new["protocol"], &new["in_force"]), (&json!(2), &json!(false)));
    assert_eq!(new["tables"]["subscribers"], json!({ "used": null, "capacity": 16384 }));

    let line = format!("tetrascreen screen --network examples/network.toml --engine {}", board.engine());
    assert_eq!(Run::of(command(&line).arg("examples/calls.jsonl")).status, Some(0));
    let (first, second) = (show(&board), show(&board));
    // The example's 1,022 subscribers and its group are eight entries, and a DEFINE adds one. Nine calls go ahead.
    assert_eq!(first["tables"]["subscribers"]["used"], 9);
    assert_eq!(first["tables"]["sites"]["used"], 4);
    assert_eq!(first["counters"]["allowed"], 9);
    assert_eq!((&second["in_force"], &second["tables"]), (&json!(true), &first["tables"]));

    let run = Run::of(&mut command(&format!("tetrascreen device show {} {PATIENT}", board.port)));
    let has_row =
        |row: &[&str]| run.stdout.lines().any(|line| line.split_whitespace().eq(row.iter().copied()));
    assert!(has_row(&["subscribers", "9", "16384", "0%"]) && has_row(&["allowed", "9"]), "{run:?}");
}

#[test]
fn the_virtual_board_passes_the_self_test_and_is_left_out_of_force() {
    let board = VirtualBoard::start("");
    let run = Run::of(&mut command(&format!("tetrascreen device self-test {} {PATIENT}", board.port)));
    assert_eq!(run.status, Some(0), "{run:?}");
    assert!(run.stdout.starts_with("The self-test overwrites the board's tables"));
    assert_eq!(run.stdout.matches("  ok  ").count(), 5, "{run:?}");
    assert_eq!(show(&board)["in_force"], false);
    assert_eq!(conforms("harbour", &board.engine()), HARBOUR_SHARE);
}

/// Changes each write to the barring table in an update, given its address and its bytes, access first.
fn in_barring_writes(command: &mut [u8], spoil: fn(u16, &mut [u8])) {
    if command[0] == UPDATE && command[5] & 0x1f == BARRING {
        for write in command[5..].chunks_mut(5 + 92) {
            spoil(u16::from_le_bytes([write[2], write[3]]), write);
        }
    }
}

#[test]
fn the_self_test_names_a_table_bit_that_is_stuck_either_way() {
    let high = |command: &mut [u8]| in_barring_writes(command, |at, write| write[10] |= u8::from(at == 123));
    let low = |command: &mut [u8]| in_barring_writes(command, |at, write| write[10] &= !u8::from(at == 123));
    for stuck in [high, low] {
        let (failed, advice) = failure(Doctor::Command(stuck));
        assert_eq!(
            failed,
            "tables FAILED the Barring table misread 1 of 512 words, first word 123 in bits [40]"
        );
        assert!(advice.contains("scripts/bitstream"));
    }
}

#[test]
fn the_self_test_finds_a_dead_address_line() {
    let (failed, _) = failure(Doctor::Command(|command| {
        if matches!(command[0], UPDATE | READ) && command[5] & 0x1f == BARRING {
            command[5..].chunks_mut(5 + 92).for_each(|access| access[2] &= !0x10);
        }
    }));
    assert!(failed.starts_with("tables FAILED the Barring table misread"), "{failed}");
}

#[test]
fn the_self_test_names_the_stage_of_a_wrong_verdict() {
    let (failed, _) = failure(Doctor::Reply(|command, reply| {
        let outside_area = |verdict: &&mut [u8]| command[0] == SCREEN && verdict[4] >> 4 == 6;
        reply[5..].chunks_mut(12).filter(outside_area).for_each(|verdict| verdict[4] &= 0xf);
    }));
    let expected = "calls FAILED circle: the gateware gave Allow and the software engine Reject(OutsideArea)";
    assert_eq!(failed, expected);
}

#[test]
fn the_self_test_names_a_counter_that_stands_still() {
    let (failed, _) = failure(Doctor::Reply(|command, reply| {
        if command[0] == READ && command[5] & 0x1f == OUTCOME_COUNTERS {
            reply[5 + 4 * 6..][..6].fill(0);
        }
    }));
    assert_eq!(failed, "counters FAILED `barred_service` rose by 0 over 1 such calls");
}

#[test]
fn the_self_test_blames_the_line_for_spoilt_bytes_in_either_direction() {
    for (doctor, damaged) in [(Doctor::NoiseIn, true), (Doctor::NoiseOut, false)] {
        let (failed, advice) = failure(doctor);
        assert!(failed.starts_with("line FAILED of 128 frames"), "{failed}");
        assert_eq!(!failed.contains("found 0 damaged"), damaged, "{failed}");
        assert!(advice.contains("USB cable"));
    }
}
