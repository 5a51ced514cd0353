//! Messages on standard error, in colour if that is a terminal.

use std::fmt::Display;
use std::io::Write;

use anstyle::AnsiColor;
use tetrascreen::Screener;

pub fn error(message: impl Display) {
    say("error", AnsiColor::Red, message);
}

pub fn warning(message: impl Display) {
    say("warning", AnsiColor::Yellow, message);
}

/// Passes on the news of the screener's store and device.
pub fn notices(screener: &mut Screener) {
    if let Some(error) = screener.take_store_error() {
        warning(format_args!("a change was refused: {error}"));
    }
    while let Some(notice) = screener.take_notice() {
        if notice.is_warning() { warning(notice) } else { say("note", AnsiColor::Green, notice) }
    }
}

fn say(label: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    // If this fails there is nowhere left to say so.
    let _ = anstream::stderr().write_all(format!("{style}{label}:{style:#} {message}\n").as_bytes());
}
