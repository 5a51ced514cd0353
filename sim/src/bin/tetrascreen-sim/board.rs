//! `tetrascreen-sim board`.

use std::io::{self, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use nix::poll::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use tetrascreen::driver::Link;
use tetrascreen_sim::{Bench, Board, Partner, Phy};

use crate::Trace;
use crate::cable::{Cable, Plug};
use crate::terminal::Terminal;

/// How long an idle board waits for input, and so how soon it notices a signal that comes just before.
const IDLE_WAIT: Duration = Duration::from_millis(250);

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tetrascreen-sim board --symlink board &
  tetrascreen device self-test board --timeout 10")]
pub struct Arguments {
    /// Keep a symbolic link to the port at PATH, so that its name stays the same from run to run
    #[arg(long, value_name = "PATH")]
    symlink: Option<PathBuf>,
    /// Go through an ECPIX-5's UART pins bit by bit, which is about a hundred times slower. Ethernet implies it
    #[arg(long)]
    uart: bool,
    /// How much faster the host's baud rate is than the board's, from -50 to 50
    #[arg(long, value_name = "PERCENT", requires = "uart", allow_hyphen_values = true, value_parser = percent)]
    baud_mismatch: Option<f64>,
    #[command(flatten)]
    plug: Plug,
    /// The Ethernet link: 1000 or 100 Mbit/s, or down. Only the first works
    #[arg(long, value_name = "SPEED", requires = "Plug", value_parser = partner)]
    link: Option<Partner>,
    #[command(flatten)]
    trace: Trace,
}

fn partner(text: &str) -> Result<Partner, &'static str> {
    match text {
        "1000" => Ok(Partner::Gigabit),
        "100" => Ok(Partner::Fast),
        "down" => Ok(Partner::None),
        _ => Err("it takes 1000, 100 or down"),
    }
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|percent: &f64| percent.abs() <= 50.0).ok_or("it takes a number from -50 to 50")
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    let running = || !stop.load(Ordering::Relaxed);

    let cable = arguments.plug.open()?;
    let mut terminal = Terminal::open().context("cannot open a pseudo-terminal")?;
    if let Some(path) = &arguments.symlink {
        terminal.link_from(path).with_context(|| format!("cannot make the link {}", path.display()))?;
    }
    let announce = |terminal: &Terminal, cable: Option<&Cable>| {
        writeln!(io::stdout(), "{}", terminal.path().display())?;
        cable.map_or(Ok(()), |cable| writeln!(io::stdout(), "{}", cable.name()?))
    };

    if !arguments.uart && cable.is_none() {
        let bench = arguments.trace.start()?;
        announce(&terminal, None)?;
        return serve_bytes(bench, terminal, running);
    }
    let baud_ratio = 1.0 + arguments.baud_mismatch.unwrap_or(0.0) / 100.0;
    let mut board = arguments.trace.start_with(|vcd| Board::ecpix5(baud_ratio, vcd))?;
    if cable.is_some() {
        board.plug_in(Phy::new(0.0).facing(arguments.link.unwrap_or(Partner::Gigabit)));
    }
    announce(&terminal, cable.as_ref())?;
    serve_pins(board, terminal, cable, running)
}

/// The clock stops while the core waits for input.
fn serve_bytes(mut bench: Bench, mut terminal: Terminal, running: impl Fn() -> bool) -> Result<()> {
    let mut buffer = [0; 4096];
    while running() {
        let count @ 1.. = terminal.receive(&mut buffer, IDLE_WAIT)? else { continue };
        bench.send(&buffer[..count])?;
        while running()
            && let count @ 1.. = bench.receive(&mut buffer)?
        {
            terminal.send(&buffer[..count])?;
        }
        bench.flush_trace();
    }
    Ok(())
}

/// Likewise for a whole board, whose two ports work at the same time.
fn serve_pins(
    mut board: Board,
    mut terminal: Terminal,
    mut cable: Option<Cable>,
    running: impl Fn() -> bool,
) -> Result<()> {
    /// The clocks between two looks at the outside. Ethernet is kept this far ahead, so that it is never short.
    const STRIDE: usize = 2048;
    let mut buffer = [0; 4096];
    while running() {
        if board.is_at_rest() {
            board.flush_trace();
            if let Some(Cable::Gateway(gateway)) = &mut cable {
                gateway.give_up();
            }
            let sources = [Some(terminal.as_raw_fd()), cable.as_ref().map(Cable::as_raw_fd)];
            is_readable(sources.into_iter().flatten(), IDLE_WAIT);
        }
        if let count @ 1.. = terminal.receive(&mut buffer, Duration::ZERO)? {
            board.send(&buffer[..count])?;
        }
        if let Some(cable) = &mut cable {
            while board.phy().backlog() < STRIDE && is_readable([cable.as_raw_fd()], Duration::ZERO) {
                cable.receive()?.iter().for_each(|frame| board.phy().send(frame));
            }
        }

        if !board.is_at_rest() {
            (0..STRIDE).for_each(|_| board.tick());
        }
        terminal.send(&board.take_arrived())?;
        if let Some(cable) = &mut cable {
            while let Some(transmission) = board.phy().sent.pop_front() {
                let released = transmission.frame().map(|frame| cable.send(frame));
                released.iter().flatten().for_each(|frame| board.phy().send(frame));
            }
        }
    }
    Ok(())
}

/// Whether any of `sources` has something to read within `wait`. A signal cuts the wait short.
fn is_readable(sources: impl IntoIterator<Item = RawFd>, wait: Duration) -> bool {
    let mut sources =
        Vec::from_iter(sources.into_iter().map(|source| PollFd::new(source, PollFlags::POLLIN)));
    poll(&mut sources, wait.as_millis() as i32).is_ok_and(|ready| ready > 0)
}
