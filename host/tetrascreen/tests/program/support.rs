//! Runs the program, and writes PDUs by the table of EN 300 392-2, 14.7.2.10.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const HOME: &str = "[network]\nmcc = 901\nmnc = 9999\n";

pub struct Run {
    pub status: i32,
    pub stdout: String,
    /// Without the mention of `check`'s warnings, which most small networks get.
    pub stderr: String,
    /// The codes in that mention.
    pub warnings: Option<String>,
}

pub const MENTION: &str = "note: `tetrascreen check` has warnings for this network: ";

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: stderr.split_inclusive('\n').filter(|line| !line.starts_with(MENTION)).collect(),
            warnings: stderr.lines().find_map(|line| line.strip_prefix(MENTION)).map(String::from),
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

/// A folder that holds `network.db`.
pub struct Database(pub TempDir);

impl Database {
    /// With no database in it yet.
    pub fn blank() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn of(network: &str) -> Self {
        let database = Self::blank();
        let run = database.import("", network);
        assert_eq!((run.status, &*run.stderr), (0, ""));
        database
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("network.db")
    }

    pub fn write(&self, name: &str, contents: &str) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// The program in this folder, with `--db`.
    pub fn program(&self, arguments: &str) -> Command {
        let mut command = program(&format!("{arguments} --db network.db"));
        command.current_dir(&self.0);
        command
    }

    /// Each option ends with a space.
    pub fn import(&self, options: &str, network: &str) -> Run {
        self.write("network.toml", network);
        Run::of(&mut self.program(&format!("import {options}network.toml")))
    }

    pub fn export(&self) -> String {
        let run = Run::of(&mut self.program("export"));
        assert_eq!((run.status, &*run.stderr), (0, ""));
        run.stdout
    }

    /// Each record as its author and its difference.
    pub fn history(&self) -> Vec<String> {
        let records = tetrascreen::store::history(self.path(), 0, u32::MAX).unwrap();
        records.iter().map(|record| format!("{}: {}", record.author, record.difference)).collect()
    }
}
