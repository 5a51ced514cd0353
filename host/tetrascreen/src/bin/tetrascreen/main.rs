//! The `tetrascreen` program, which `docs/command-line.md` describes.

mod advice;
mod commands;
mod console;
mod database;
mod engine;
mod ethernet;
mod expectation;
mod feed;
mod logging;
mod port;
mod progress;
mod recorder;
mod remote;
mod report;
mod self_test;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;

/// The exit status when some lines of the input were bad, and the others got their results.
const BAD_LINES: u8 = 1;
/// The exit status when a board fails its self-test.
const BAD_BOARD: u8 = 1;
/// The exit status when a network has warnings, and those were to count.
const WARNED: u8 = 1;
/// The exit status when some calls did not get the results that were expected.
const DIFFERED: u8 = 1;
/// The exit status when `verify` finds damage, or that changes are missing.
const DAMAGED: u8 = 1;
/// The exit status when the work could not be done. It is clap's for a wrong command line too.
const FAILED: u8 = 2;

/// Screens outgoing calls in a TETRA network, in software or on an FPGA
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    logging: logging::Options,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    logging::start(&arguments.logging);
    let result = arguments.command.run();
    logging::flush();
    match result {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console::error(advice::describe(&error));
            ExitCode::from(FAILED)
        }
    }
}

/// Whether our reader has seen enough, as `head` soon has.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
