//! The Verilated gateware as a program.

mod bench;
mod serve;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Parser, Subcommand};
use tetrascreen_sim::Bench;

/// Runs tetrascreen's gateware under Verilator.
#[derive(Parser)]
#[command(name = "tetrascreen-sim", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Offers calls to the core back to back, and counts the clocks they take
    Bench(bench::Arguments),
    /// Carries the core's link on standard input and output, which is how `--engine sim` uses it
    Serve(Trace),
}

#[derive(Args)]
struct Trace {
    /// Write every signal on every clock to this VCD file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

impl Trace {
    fn start(&self) -> Result<Bench> {
        match &self.vcd {
            Some(path) => Bench::tracing(path).with_context(|| format!("cannot write {}", path.display())),
            None => Ok(Bench::new()),
        }
    }
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Serve(trace) => trace.start().and_then(serve::run),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.downcast_ref().is_some_and(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn is_closed_pipe(error: &std::io::Error) -> bool {
    error.kind() == std::io::ErrorKind::BrokenPipe
}
