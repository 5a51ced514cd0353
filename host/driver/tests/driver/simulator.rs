//! The link to a child process, with ordinary programs in the simulator's place.

use std::process::Command;

use tetrascreen_driver::{Device, Link, Simulator};

#[test]
fn more_than_the_pipes_hold_can_be_sent_before_any_is_received() {
    let mut link = Simulator::spawn(&mut Command::new("cat")).unwrap();
    let sent = Vec::from_iter((0..1_000_000).map(|n| (n % 251) as u8));
    link.send(&sent).unwrap();
    let (mut received, mut buffer) = (Vec::new(), [0; 1000]);
    while received.len() < sent.len() {
        let count = link.receive(&mut buffer).unwrap();
        assert_ne!(count, 0);
        received.extend_from_slice(&buffer[..count]);
    }
    assert!(received == sent);
}

#[test]
fn dropping_the_link_lets_the_program_finish_its_file() {
    let trace = tempfile::NamedTempFile::new().unwrap();
    let script = r#"cat > "$0"; sleep 0.1; echo end >> "$0""#;
    let mut link = Simulator::spawn(Command::new("sh").args(["-c", script]).arg(trace.path())).unwrap();
    link.send(b"start\n").unwrap();
    drop(link);
    assert_eq!(std::fs::read_to_string(trace).unwrap(), "start\nend\n");
}

#[test]
fn a_program_that_ends_early_is_reported_with_its_status() {
    let link = Simulator::spawn(Command::new("sh").args(["-c", "exit 3"])).unwrap();
    let message = Device::open(link).unwrap_err().to_string();
    assert_eq!(message, "the link to the device failed: the simulator has ended (exit status: 3)");
}

#[test]
fn a_program_that_cannot_start_is_named() {
    let message = Simulator::spawn(&mut Command::new("./no-such-simulator")).unwrap_err().to_string();
    assert!(message.starts_with("cannot start ./no-such-simulator: "), "{message}");
}
