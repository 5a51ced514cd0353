//! `tetrascreen-sim board`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use tetrascreen::driver::Link;
use tetrascreen_sim::{Bench, Board};

use crate::Trace;
use crate::terminal::Terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tetrascreen-sim board --symlink board &
  tetrascreen device self-test board --timeout 10")]
pub struct Arguments {
    /// Keep a symbolic link to the port at PATH, so that its name stays the same from run to run
    #[arg(long, value_name = "PATH")]
    symlink: Option<PathBuf>,
    /// Go through an ECPIX-5's UART pins bit by bit, which is about a hundred times slower
    #[arg(long)]
    uart: bool,
    /// How much faster the host's baud rate is than the board's, from -50 to 50
    #[arg(long, value_name = "PERCENT", requires = "uart", allow_hyphen_values = true, value_parser = percent)]
    baud_mismatch: Option<f64>,
    #[command(flatten)]
    trace: Trace,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|percent: &f64| percent.abs() <= 50.0).ok_or("it takes a number from -50 to 50")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.uart {
        let baud_ratio = 1.0 + arguments.baud_mismatch.unwrap_or(0.0) / 100.0;
        let board = arguments.trace.start_with(|vcd| Board::ecpix5(baud_ratio, vcd))?;
        serve(arguments, board, Board::flush_trace)
    } else {
        serve(arguments, arguments.trace.start()?, Bench::flush_trace)
    }
}

/// Runs until a signal comes. The clock stops while the gateware waits for input.
fn serve<G: Link>(arguments: &Arguments, mut gateware: G, flush_trace: fn(&mut G)) -> Result<()> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let running = || !stop.load(Ordering::Relaxed);

    let mut terminal = Terminal::open().context("cannot open a pseudo-terminal")?;
    if let Some(path) = &arguments.symlink {
        terminal.link_from(path).with_context(|| format!("cannot make the link {}", path.display()))?;
    }
    writeln!(io::stdout(), "{}", terminal.path().display())?;

    let mut buffer = [0; 4096];
    while running() {
        let count @ 1.. = terminal.receive(&mut buffer)? else { continue };
        gateware.send(&buffer[..count])?;
        while running()
            && let count @ 1.. = gateware.receive(&mut buffer)?
        {
            terminal.send(&buffer[..count])?;
        }
        flush_trace(&mut gateware);
    }
    Ok(())
}
