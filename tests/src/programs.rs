//! Runs the project's programs, and checks their output against a conformance set.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use serde_json::Value;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in the workspace")
}

/// Where cargo has put the program called `name`.
pub fn path_of(name: &str) -> PathBuf {
    let test = env::current_exe().expect("the test knows its own path");
    let program = test.ancestors().nth(2).expect("tests are in target/PROFILE/deps").join(name);
    assert!(program.is_file(), "{name} has not been built: run scripts/test");
    program
}

/// A command line of one of the programs, to run in the root of the checkout. Spaces part its words.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(path_of(words.next().expect("the line names a program")));
    command.args(words).current_dir(root());
    command
}

/// What a program printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    /// The exit status, unless a signal ended it.
    pub status: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error, without the mention of `check`'s warnings.
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the program prints UTF-8");
        let stderr = text(stderr);
        let said =
            stderr.split_inclusive('\n').filter(|line| !line.starts_with("note: `tetrascreen check` has"));
        Self { status: status.code(), stdout: text(stdout), stderr: said.collect() }
    }
}

impl Run {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        command.output().expect("the program starts").into()
    }

    /// The JSON lines of a run that must have succeeded.
    pub fn results(&self) -> Vec<Value> {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }
}

/// The gateware's share of `harbour`. It hands back the requests that docs/link.md lists, and one line is such.
pub const HARBOUR_SHARE: f64 = 109.0 / 110.0;
/// The same for `worldwide`.
pub const WORLDWIDE_SHARE: f64 = 1975.0 / 2000.0;

/// Screens a conformance set on `engine`, checks every result, and returns the share that the gateware decided.
///
/// More options may follow the engine's name.
pub fn conforms(set: &str, engine: &str) -> f64 {
    let set = format!("tests/conformance/{set}");
    let line = format!("tetrascreen screen --network {set}.toml --engine {engine} --json {set}.jsonl");
    let results = Run::of(&mut command(&line)).results();
    let cases = fs::read_to_string(root().join(format!("{set}.jsonl"))).expect("the set exists");
    assert_eq!(results.len(), cases.lines().count());
    for (case, result) in cases.lines().zip(&results) {
        let expected = &serde_json::from_str::<Value>(case).expect("a line of JSON")["expect"];
        assert!(agrees(expected, result), "{case}\ngave {result}");
    }
    results.iter().filter(|result| result["decided_by"] == "fpga").count() as f64 / results.len() as f64
}

/// Only the expected keys count, and null is the same as absent.
pub fn agrees(expected: &Value, actual: &Value) -> bool {
    match expected {
        Value::Object(keys) => actual.is_object() && keys.iter().all(|(key, it)| agrees(it, &actual[key])),
        Value::Array(items) => {
            let actual = actual.as_array().map_or(&[][..], Vec::as_slice);
            items.len() == actual.len() && items.iter().zip(actual).all(|(item, it)| agrees(item, it))
        }
        _ => expected == actual,
    }
}
