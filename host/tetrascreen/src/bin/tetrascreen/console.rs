//! Results on standard output, and messages on standard error, in colour if that is a terminal.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use anstyle::AnsiColor;
use anyhow::{Context, Result};
use tetrascreen::Screener;
use tetrascreen::check::Finding;
use tetrascreen::driver::Notice;

use crate::progress;

/// Sends `output` on its way at once, and empties it.
pub fn print(output: &mut Vec<u8>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let is_terminal = stdout.is_terminal();
    let mut write = || stdout.write_all(output).and_then(|()| stdout.flush());
    if is_terminal { progress::aside(write) } else { write() }.context("cannot write the results")?;
    output.clear();
    Ok(())
}

pub fn error(message: impl Display) {
    say("error", AnsiColor::Red, message);
}

pub fn warning(message: impl Display) {
    say("warning", AnsiColor::Yellow, message);
}

pub fn note(message: impl Display) {
    say("note", AnsiColor::Green, message);
}

/// Passes on the news of the screener's store and device.
pub fn notices(screener: &mut Screener) {
    if let Some(error) = screener.take_store_error() {
        warning(format_args!("a change was refused: {error}"));
    }
    while let Some(news) = screener.take_notice() {
        notice(&news);
    }
}

pub fn mention_warnings(warnings: &[Finding]) {
    let codes = Vec::from_iter(BTreeSet::from_iter(warnings.iter().map(|warning| warning.code)));
    if !codes.is_empty() {
        tracing::info!("`tetrascreen check` has warnings for this network: {}", codes.join(", "));
    }
}

fn notice(notice: &Notice) {
    if notice.is_warning() { warning(notice) } else { note(notice) }
}

fn say(label: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    let line = format!("{style}{label}:{style:#} {message}\n");
    // If this fails there is nowhere left to say so.
    let _ = progress::aside(|| anstream::stderr().write_all(line.as_bytes()));
}
