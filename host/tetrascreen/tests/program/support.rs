//! Runs the program, and writes PDUs by the table of EN 300 392-2, 14.7.2.10.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const HOME: &str = "[network]\nmcc = 901\nmnc = 9999\n";

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn objects(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The results of a run that went well.
    pub fn results(&self) -> Vec<Value> {
        assert_eq!((self.status, &*self.stderr), (0, ""));
        self.objects()
    }
}

pub fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// A file of the checkout.
pub fn file(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The program, in the root of the checkout.
pub fn program(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tetrascreen"));
    command.args(arguments.split(' ')).current_dir(root()).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs the program in a folder that holds `network.toml` and `calls.jsonl`.
pub fn run_with(arguments: &str, network: impl AsRef<[u8]>, calls: impl AsRef<[u8]>) -> Run {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("network.toml"), network).unwrap();
    fs::write(folder.path().join("calls.jsonl"), calls).unwrap();
    Run::of(program(arguments).current_dir(&folder))
}

pub fn screen(network: impl AsRef<[u8]>, calls: impl AsRef<[u8]>) -> Run {
    run_with("screen --network network.toml --engine soft --json calls.jsonl", network, calls)
}

/// A line of a calls file.
pub fn line(from: u32, bits: &str) -> String {
    format!("{}\n", json!({ "from": from, "bits": bits }))
}

/// A U-SETUP for an individual speech call.
pub fn u_setup(to: u32, area: u8, priority: u8) -> String {
    format!("00111 {area:04b} 0 0 00000000 0 {priority:04b} 00 01 {to:024b} 0")
}
