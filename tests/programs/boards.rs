//! What the tests put at the far end of a serial port.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use crc::{CRC_32_ISO_HDLC, Crc};
use serialport::{SerialPort, TTYPort};
use tetrascreen::driver::Link;
use tetrascreen_sim::Bench;
use tetrascreen_tests::programs::command;

/// No test waits this out, so it can be long enough for the busiest machine.
pub const PATIENT: &str = "--timeout 60";

/// A program that is killed if its test ends first.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A running `tetrascreen-sim board`.
pub struct VirtualBoard {
    pub process: Process,
    pub port: String,
    /// Where its Ethernet port is plugged in, if anywhere.
    pub cable: String,
}

impl VirtualBoard {
    pub fn start(options: &str) -> Self {
        let mut process = Process::start(&mut command(&format!("tetrascreen-sim board {options}")));
        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines().map(Result::unwrap);
        let port = lines.next().unwrap();
        let has_cable = ["--udp", "--frames", "--tap"].iter().any(|option| options.contains(option));
        Self { process, port, cable: if has_cable { lines.next().unwrap() } else { String::new() } }
    }

    pub fn at(link: &Path) -> Self {
        Self::start(&format!("--symlink {}", link.display()))
    }

    /// The options that screen on it.
    pub fn engine(&self) -> String {
        format!("serial:{} {PATIENT}", self.port)
    }
}

/// Spoils a board. Frames come without their encoding and CRC: a 5-byte header, then the payload.
pub enum Doctor {
    /// Changes a command on its way in.
    Command(fn(&mut [u8])),
    /// Changes the reply to a command, with a good CRC.
    Reply(fn(&[u8], &mut [u8])),
    /// Flips a bit on the wire in the 50th command.
    NoiseIn,
    /// The same for its reply.
    NoiseOut,
    /// Lets no command through.
    Silence,
}

/// The gateware behind a [`Doctor`], on a pseudo-terminal.
pub struct DoctoredBoard {
    pub port: PathBuf,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl DoctoredBoard {
    pub fn start(doctor: Doctor) -> Self {
        let (mut line, client_end) = TTYPort::pair().unwrap();
        let (port, stop) = (client_end.name().unwrap().into(), Arc::new(AtomicBool::new(false)));
        let stopped = stop.clone();
        let thread = thread::spawn(move || {
            let _open = client_end;
            let (mut bench, mut frame, mut count) = (Bench::new(), Vec::new(), 0);
            let mut buffer = [0; 4096];
            while !stopped.load(Ordering::Relaxed) {
                let Ok(length) = line.read(&mut buffer) else { continue };
                for &byte in &buffer[..length] {
                    if byte != 0 {
                        frame.push(byte);
                    } else if let Some(command) = decode(&std::mem::take(&mut frame)) {
                        count += 1;
                        let reply = doctor.answer(&mut bench, command, count == 50);
                        let mut rest = &reply[..];
                        while !rest.is_empty() && !stopped.load(Ordering::Relaxed) {
                            rest = &rest[line.write(rest).unwrap_or(0)..];
                        }
                    }
                }
            }
        });
        Self { port, stop, thread: Some(thread) }
    }
}

impl Drop for DoctoredBoard {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Doctor {
    fn answer(&self, bench: &mut Bench, mut command: Vec<u8>, noisy: bool) -> Vec<u8> {
        if let Self::Command(spoil) = self {
            spoil(&mut command);
        }
        let mut sent = encode(&command);
        match self {
            Self::Silence => sent.clear(),
            Self::NoiseIn if noisy => flip(&mut sent),
            _ => {}
        }
        bench.send(&sent).unwrap();
        let mut buffer = [0; 2048];
        let length = bench.receive(&mut buffer).unwrap();
        let mut wire = buffer[..length].to_vec();
        match self {
            Self::NoiseOut if noisy => flip(&mut wire),
            Self::Reply(spoil) => {
                let mut reply = decode(&wire[..length - 1]).unwrap();
                spoil(&command, &mut reply);
                wire = encode(&reply);
            }
            _ => {}
        }
        wire
    }
}

/// Flips one bit, without making a delimiter.
fn flip(wire: &mut [u8]) {
    wire[8] ^= if wire[8] == 1 { 2 } else { 1 };
}

pub fn encode(frame: &[u8]) -> Vec<u8> {
    let crc = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(frame).to_le_bytes();
    [cobs::encode_vec(&[frame, &crc].concat()), vec![0]].concat()
}

fn decode(wire: &[u8]) -> Option<Vec<u8>> {
    Some(cobs::decode_vec(wire).ok()?.split_last_chunk::<4>()?.0.to_vec())
}
