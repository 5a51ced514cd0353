//! Messages on standard error, in colour if that is a terminal.

use std::fmt::Display;
use std::io::Write;

use anstyle::AnsiColor;

pub fn error(message: impl Display) {
    say("error", AnsiColor::Red, message);
}

pub fn warning(message: impl Display) {
    say("warning", AnsiColor::Yellow, message);
}

fn say(label: &str, colour: AnsiColor, message: impl Display) {
    let style = colour.on_default().bold();
    // If this fails there is nowhere left to say so.
    let _ = anstream::stderr().write_all(format!("{style}{label}:{style:#} {message}\n").as_bytes());
}
