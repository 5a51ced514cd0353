//! The program in a pipeline.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tetrascreen::calls_file::Reader;

use crate::support::{line, program, u_setup};

fn start(options: &str) -> Child {
    let mut command = program(&format!("screen --network examples/network.toml {options}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn converse(options: &str, encode: fn(&str) -> Vec<u8>) {
    let mut child = start(options);
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, results) = mpsc::channel();
    thread::spawn(move || {
        let lines = BufReader::new(stdout).lines().map(Result::unwrap);
        lines.filter(|line| line.contains("allow")).try_for_each(|line| sender.send(line))
    });
    // Each call is followed by a blank line and the start of the next, neither of which may hold it back.
    stdin.write_all(&encode("{")).unwrap();
    for called in 4001..4004 {
        let call = line(1, &u_setup(called, 0, 0));
        let onward = if called < 4003 { "\n{" } else { "" };
        stdin.write_all(&encode(&[&call[1..], onward].concat())).unwrap();
        // The time-out only turns a hang into a failure.
        assert!(results.recv_timeout(Duration::from_secs(60)).unwrap().contains(&called.to_string()));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_result_comes_before_the_next_line_is_sent() {
    converse("--json -", |text| text.into());
    converse("-", |text| text.replace('\n', "\r").into());
    converse("--json -", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = start("-");
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(line(1, "00000").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn a_file_is_not_read_far_ahead() {
    let file = line(1, &u_setup(2, 0, 0)).repeat(50_000);
    let mut source = io::Cursor::new(&file);
    assert_eq!(Reader::new(source.by_ref()).unwrap().take(1000).count(), 1000);
    assert!(source.position() < file.len() as u64 / 2);
    assert!(Reader::new(file.as_bytes()).unwrap().map(|line| line.unwrap().number).eq(1..=50_000));
}

/// `script` gives the program a terminal, and the work lasts as long as nobody reads the results.
#[cfg(target_os = "linux")]
#[test]
fn long_work_shows_its_progress_on_a_terminal() {
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::write(folder.path().join("calls"), line(1, &u_setup(2, 0, 0)).repeat(5_000)).unwrap();
    let pipeline = r#""$PROGRAM" screen --network examples/network.toml "$FOLDER/calls" |
        { read -r _ < /dev/tty; cat > /dev/null; }"#;
    let mut child = std::process::Command::new("script")
        .args(["-qec", pipeline, "/dev/null"])
        .envs([("PROGRAM", env!("CARGO_BIN_EXE_tetrascreen")), ("SHELL", "/bin/sh"), ("TERM", "xterm")])
        .env("FOLDER", folder.path())
        .current_dir(crate::support::root())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut terminal = BufReader::new(child.stdout.take().unwrap());
    let (sender, shown) = mpsc::channel();
    thread::spawn(move || {
        let mut bar = Vec::new();
        terminal.read_until(b'%', &mut bar).unwrap();
        sender.send(bar).unwrap();
        io::copy(&mut terminal, &mut io::sink())
    });
    let bar = shown.recv_timeout(Duration::from_secs(60));
    child.stdin.as_ref().unwrap().write_all(b"\n").unwrap();
    assert!(child.wait().unwrap().success());
    assert!(String::from_utf8_lossy(&bar.unwrap()).contains("Screening"));
}
