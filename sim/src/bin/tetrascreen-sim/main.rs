//! The Verilated gateware as a program.

mod bench;
mod board;
mod cable;
mod image;
mod inputs;
mod rate;
mod serve;
mod terminal;

use std::io;
use std::path::{Path, PathBuf};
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
    /// Acts as a board on a pseudo-terminal, for any serial client, until Ctrl-C
    Board(board::Arguments),
    /// Writes the link bytes that load a network into a core, for a design with no host
    Image(image::Arguments),
    /// Compares the core's rate with the software engine's on one CPU core
    Rate(rate::Arguments),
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
        self.start_with(|vcd| vcd.map_or_else(|| Ok(Bench::new()), Bench::tracing))
    }

    /// Makes a model, which can fail only for its trace.
    fn start_with<M>(&self, make: impl FnOnce(Option<&Path>) -> io::Result<M>) -> Result<M> {
        let vcd = self.vcd.as_deref();
        make(vcd).with_context(|| format!("cannot write {}", vcd.unwrap_or(Path::new("")).display()))
    }
}

fn main() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Board(arguments) => board::run(&arguments),
        Command::Image(arguments) => image::run(&arguments),
        Command::Rate(arguments) => rate::run(&arguments),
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

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}
