//! The link to the Verilated gateware, which runs as a child process.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::inbox::Inbox;
use crate::{Error, Link};

const PROGRAM: &str = "tetrascreen-sim";
/// A pipe loses nothing, so this only has to catch a simulator that hangs, even on a busy machine.
const TIME_OUT: Duration = Duration::from_secs(30);

/// A running `tetrascreen-sim serve`, whose standard input and output carry the link.
///
/// Dropping it closes that input and waits for the program to end, so that a trace is complete.
#[derive(Debug)]
pub struct Simulator {
    child: Child,
    // A thread serves each pipe, so neither can fill up while we wait on the other, and no wait is endless.
    input: Option<Sender<Vec<u8>>>,
    output: Inbox,
}

impl Simulator {
    /// Starts the `tetrascreen-sim` that is beside the running program, or else the one on `PATH`.
    pub fn start() -> Result<Self, Error> {
        Self::spawn(Command::new(find_program()?).arg("serve"))
    }

    /// Like [`Simulator::start`], and has it write a VCD trace to `vcd`.
    pub fn start_tracing(vcd: impl AsRef<Path>) -> Result<Self, Error> {
        Self::spawn(Command::new(find_program()?).args(["serve", "--vcd"]).arg(vcd.as_ref()))
    }

    /// Starts any command that carries the link on its standard input and output.
    pub fn spawn(command: &mut Command) -> Result<Self, Error> {
        let program = PathBuf::from(command.get_program());
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|cause| Error::SimulatorStart { program, cause })?;
        let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");

        let (input, to_write) = mpsc::channel::<Vec<u8>>();
        thread::spawn(move || to_write.iter().try_for_each(|bytes| stdin.write_all(&bytes)));
        Ok(Self { child, input: Some(input), output: Inbox::new(stdout) })
    }

    /// Asks the program to end, and kills it if it has not within the time-out.
    fn stop(&mut self) -> io::Result<ExitStatus> {
        self.input = None;
        let deadline = Instant::now() + TIME_OUT;
        while self.child.try_wait()?.is_none() {
            if Instant::now() > deadline {
                self.child.kill()?;
            }
            thread::sleep(Duration::from_millis(2));
        }
        self.child.wait()
    }

    fn ended<T>(&mut self) -> io::Result<T> {
        let status = self.stop()?;
        Err(io::Error::new(io::ErrorKind::BrokenPipe, format!("the simulator has ended ({status})")))
    }
}

impl Link for Simulator {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &self.input {
            Some(input) if input.send(bytes.to_vec()).is_ok() => Ok(()),
            _ => self.ended(),
        }
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.receive_within(buffer, TIME_OUT)
    }

    fn receive_within(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        self.output.take(buffer, wait).or_else(|_| self.ended())
    }

    fn time_out(&self) -> Duration {
        TIME_OUT
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // The program shares our standard error, and reports its own failures there.
        let _ = self.stop();
    }
}

fn find_program() -> Result<PathBuf, Error> {
    let beside = env::current_exe().ok().and_then(|program| program.parent().map(Path::to_owned));
    let path = env::var_os("PATH").unwrap_or_default();
    (beside.into_iter().chain(env::split_paths(&path)))
        .map(|folder| folder.join(PROGRAM).with_extension(env::consts::EXE_EXTENSION))
        .find(|program| program.is_file())
        .ok_or(Error::SimulatorNotFound)
}
