//! Screening over UDP on loopback, with the virtual board's two ports at work.

use std::fs;
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread;
use std::time::Duration;

use etherparse::PacketBuilder;
use serde_json::Value;
use serialport::{SerialPort, TTYPort};
use tetrascreen::driver::{Device, Serial, SerialOptions};
use tetrascreen_tests::programs::{HARBOUR_SHARE, Run, WORLDWIDE_SHARE, agrees, command, conforms, root};

use crate::boards::{PATIENT, Process, VirtualBoard};

/// The frames that the board has screened.
pub fn screened_frames(board: &VirtualBoard) -> u64 {
    let mut options = SerialOptions::default();
    options.time_out = Some(Duration::from_secs(60));
    let counters =
        Device::open(Serial::open(&board.port, options).unwrap()).unwrap().frame_counters().unwrap();
    counters.into_iter().find(|(name, _)| *name == "screened").unwrap().1
}

/// Runs the Python client on `worldwide`, which the board must hold, and checks all that a verdict alone can say.
pub fn python_client_conforms(address: &str) {
    let set = "tests/conformance/worldwide.jsonl";
    let mut client = std::process::Command::new("python3");
    client.arg("examples/client.py").args(address.split(':')).arg(set).current_dir(root());
    let (results, cases) = (Run::of(&mut client).results(), fs::read_to_string(root().join(set)).unwrap());
    assert_eq!(results.len(), cases.lines().count());
    let decided = || cases.lines().zip(&results).filter(|(_, result)| result["verdict"] != "ask_host");
    assert_eq!(decided().count() as f64 / results.len() as f64, WORLDWIDE_SHARE);
    for (case, result) in decided() {
        let mut expected = serde_json::from_str::<Value>(case).unwrap()["expect"].take();
        let keys = expected.as_object_mut().unwrap();
        keys.retain(|key, _| ["verdict", "reason", "called", "area"].contains(&&**key));
        keys.get_mut("called").and_then(Value::as_object_mut).map(|called| called.remove("external"));
        assert!(agrees(&expected, result), "{case}\ngave {result}");
    }
}

#[test]
fn harbour_agrees_over_udp_while_its_definitions_change_over_serial() {
    let board = VirtualBoard::start("--udp 0");
    assert_eq!(conforms("harbour", &format!("{} --ethernet {}", board.engine(), board.cable)), HARBOUR_SHARE);
    assert!(screened_frames(&board) > 0);
}

#[test]
fn a_loaded_board_answers_a_client_in_another_language_with_no_host_attached() {
    let board = VirtualBoard::start("--udp 0");
    let network = "--network tests/conformance/worldwide.toml";
    let load =
        format!("tetrascreen device load {} {PATIENT} {network} --ethernet {}", board.port, board.cable);
    assert_eq!(Run::of(&mut command(&load)).status, Some(0));
    python_client_conforms(&board.cable);
}

#[test]
fn a_board_without_a_port_says_so() {
    let board = VirtualBoard::start("");
    let options =
        format!("--network examples/network.toml --engine {} --ethernet 127.0.0.1:9", board.engine());
    let run = Run::of(&mut command(&format!("tetrascreen screen {options} examples/calls.jsonl")));
    assert!(run.status == Some(2) && run.stderr.contains("no Ethernet port"), "{run:?}");
}

/// Stands between the driver and a board's `--frames` port, and loses every `n`th datagram, whichever way it goes.
struct LossyWire {
    address: SocketAddr,
    /// 0 loses nothing.
    n: Arc<AtomicU32>,
}

impl LossyWire {
    const HEADER_BYTES: usize = 42;

    fn to(board: &VirtualBoard, n: u32) -> Self {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let wire = Self { address: socket.local_addr().unwrap(), n: Arc::new(n.into()) };
        let (board, port, n) =
            (board.cable.parse::<SocketAddr>().unwrap(), wire.address.port(), wire.n.clone());
        thread::spawn(move || {
            let (mut buffer, mut driver) = ([0; 2048], board);
            for count in 1_u32.. {
                let (length, from) = socket.recv_from(&mut buffer).unwrap();
                if count.is_multiple_of(n.load(Ordering::Relaxed)) {
                    continue;
                }
                if from == board {
                    socket.send_to(&buffer[Self::HEADER_BYTES..length], driver).unwrap();
                } else {
                    driver = from;
                    let headers = PacketBuilder::ethernet2([2; 6], [2, 0, 127, 0, 0, 1])
                        .ipv4([127, 0, 0, 1], [127, 0, 0, 1], 64)
                        .udp(from.port(), port);
                    let mut frame = Vec::new();
                    headers.write(&mut frame, &buffer[..length]).unwrap();
                    socket.send_to(&frame, board).unwrap();
                }
            }
        });
        wire
    }
}

/// `tetrascreen screen` on a pipe, part of the way through `harbour`.
struct Screening {
    process: Process,
    results: Box<dyn Iterator<Item = String>>,
    cases: std::vec::IntoIter<String>,
}

impl Screening {
    fn start(port: &str, address: impl std::fmt::Display) -> Self {
        // Lost datagrams wait out a third of this time-out.
        let engine = format!("--engine serial:{port} --timeout 9 --ethernet {address}");
        let line = format!("tetrascreen screen --network tests/conformance/harbour.toml --json {engine} -");
        let mut process = Process::start(command(&line).stderr(Stdio::piped()));
        let results = Box::new(BufReader::new(process.0.stdout.take().unwrap()).lines().map(Result::unwrap));
        let set = fs::read_to_string(root().join("tests/conformance/harbour.jsonl")).unwrap();
        Self { process, results, cases: Vec::from_iter(set.lines().map(String::from)).into_iter() }
    }

    /// Screens and checks the next `count` cases, and says how many the gateware decided.
    fn next(&mut self, count: usize) -> usize {
        let by_gateware = self.cases.by_ref().take(count).filter(|case| {
            writeln!(self.process.0.stdin.as_ref().unwrap(), "{case}").unwrap();
            let Some(result) = self.results.next() else {
                panic!("{}", std::io::read_to_string(self.process.0.stderr.take().unwrap()).unwrap())
            };
            let result: Value = serde_json::from_str(&result).unwrap();
            assert!(
                agrees(&serde_json::from_str::<Value>(case).unwrap()["expect"], &result),
                "{case}\n{result}"
            );
            result["decided_by"] == "fpga"
        });
        by_gateware.count()
    }

    fn finish(mut self) -> String {
        drop(self.process.0.stdin.take());
        assert_eq!(self.process.0.wait().unwrap().code(), Some(0));
        std::io::read_to_string(self.process.0.stderr.take().unwrap()).unwrap()
    }
}

#[test]
fn lost_datagrams_are_sent_again_and_a_dead_wire_falls_back_to_serial() {
    let board = VirtualBoard::start("--frames 0");
    let wire = LossyWire::to(&board, 9);
    let mut screening = Screening::start(&board.port, wire.address);
    assert_eq!(screening.next(20), 20);

    // The call that finds the wire dead is decided in software, and the rest go over the serial line.
    wire.n.store(1, Ordering::Relaxed);
    assert_eq!(screening.next(1), 0);
    assert_eq!(screening.next(20), 20);
    let messages = screening.finish();
    assert!(messages.starts_with("warning: the board does not answer over Ethernet"), "{messages}");
    assert!(screened_frames(&board) >= 20);
}

/// A lead from a virtual board's serial port to a pseudo-terminal of its own. Pulled out, it carries nothing.
struct Lead {
    port: String,
    pulled: Arc<AtomicBool>,
    _held_open: TTYPort,
}

impl Lead {
    fn to(board: &VirtualBoard) -> Self {
        let (near, client_end) = TTYPort::pair().unwrap();
        let far = serialport::new(&board.port, 0).timeout(near.timeout()).open_native().unwrap();
        let pulled = Arc::new(AtomicBool::new(false));
        for (from, to) in [(&near, &far), (&far, &near)] {
            let [mut from, mut to] = [from, to].map(|end| end.try_clone_native().unwrap());
            let pulled = pulled.clone();
            to.set_timeout(Duration::from_secs(60)).unwrap();
            thread::spawn(move || {
                let mut buffer = [0; 4096];
                loop {
                    match from.read(&mut buffer) {
                        Ok(length) if !pulled.load(Ordering::Relaxed) => {
                            drop(to.write_all(&buffer[..length]))
                        }
                        Err(error) if error.kind() != ErrorKind::TimedOut => break,
                        _ => {}
                    }
                }
            });
        }
        Self { port: client_end.name().unwrap(), pulled, _held_open: client_end }
    }
}

/// The board would still answer over Ethernet, from its old tables, so the driver must not ask it.
#[test]
fn with_the_serial_line_unplugged_a_changed_definition_is_in_force_for_the_next_call() {
    const CASES_BEFORE_THE_FIRST_CHANGE: usize = 100;
    let board = VirtualBoard::start("--udp 0");
    let lead = Lead::to(&board);
    let mut screening = Screening::start(&lead.port, &board.cable);
    // One line is beyond the gateware.
    assert_eq!(screening.next(CASES_BEFORE_THE_FIRST_CHANGE), CASES_BEFORE_THE_FIRST_CHANGE - 1);
    lead.pulled.store(true, Ordering::Relaxed);
    screening.next(1);
    assert_eq!(screening.next(usize::MAX), 0);
    screening.finish();
}
