//! A table for people. Its columns are fixed, so that each row can be printed as soon as it is known.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use tetrascreen::calls_file::BadLine;
use tetrascreen::{Decider, Decision, Mni, Outcome, Request};

use super::{Report, decider_name, wording};

/// Each column's heading, and where it starts.
const COLUMNS: [(&str, usize); 8] = [
    ("LINE", 0),
    ("FROM", 6),
    ("DIALLED", 16),
    ("VERDICT", 41),
    ("WHY", 52),
    ("GOES TO", 82),
    ("BY", 107),
    ("CLOCKS", 113),
];
const GAP: usize = 2;

pub struct Table {
    home: Mni,
    coloured: bool,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    calls: u64,
    allowed: u64,
    rejected: u64,
    malformed: u64,
    handled: u64,
    passed: u64,
    by_gateware: u64,
    bad_lines: u64,
}

impl Table {
    pub fn new(home: Mni) -> Self {
        Self {
            home,
            coloured: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            tally: Tally::default(),
        }
    }

    /// A cell that is too wide is never cut. It pushes the next along, and the row falls back in line when it can.
    fn row(&self, out: &mut Vec<u8>, cells: [(&str, Style); COLUMNS.len()]) -> io::Result<()> {
        let mut end = 0;
        for ((text, style), (_, start)) in
            cells.into_iter().zip(COLUMNS).filter(|((text, _), _)| !text.is_empty())
        {
            let style = if self.coloured { style } else { Style::new() };
            let padding = if end == 0 { start } else { start.saturating_sub(end).max(GAP) };
            write!(out, "{:padding$}{style}{text}{style:#}", "")?;
            end += padding + text.len();
        }
        writeln!(out)
    }
}

impl Report for Table {
    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        line: u64,
        request: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()> {
        if self.tally.calls == 0 {
            self.row(out, COLUMNS.map(|(heading, _)| (heading, Style::new().bold())))?;
        }
        let outcome = decision.outcome;
        let (count, colour) = match outcome {
            Outcome::Allow => (&mut self.tally.allowed, AnsiColor::Green),
            Outcome::Reject(_) => (&mut self.tally.rejected, AnsiColor::Red),
            Outcome::Malformed => (&mut self.tally.malformed, AnsiColor::Yellow),
            Outcome::Handled => (&mut self.tally.handled, AnsiColor::Cyan),
            Outcome::Pass => (&mut self.tally.passed, AnsiColor::Cyan),
        };
        *count += 1;
        self.tally.calls += 1;
        self.tally.by_gateware += u64::from(decision.decided_by == Decider::Gateware);

        let plain = Style::new();
        let clocks = decision.clocks.map_or("-".into(), |clocks| clocks.to_string());
        let cells = [
            (&*line.to_string(), plain.dimmed()),
            (&request.sender.to_string(), plain),
            (&wording::dialled(request), plain),
            (outcome.name(), colour.on_default()),
            (&wording::why(request, decision), plain),
            (&wording::destination(self.home, decision), plain),
            (decider_name(decision.decided_by), plain),
            (&clocks, plain),
        ];
        self.row(out, cells)
    }

    fn bad_line(&mut self, _: &mut Vec<u8>, _: u64, _: &BadLine) -> io::Result<()> {
        self.tally.bad_lines += 1;
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let Tally { calls, allowed, rejected, malformed, handled, passed, by_gateware, bad_lines } =
            self.tally;
        if calls == 0 {
            write!(out, "No calls were screened.")?;
        } else {
            write!(out, "\n{calls} screened: {allowed} allowed, {rejected} rejected")?;
            for (count, what) in [(malformed, "malformed"), (handled, "handled"), (passed, "passed")] {
                if count > 0 {
                    write!(out, ", {count} {what}")?;
                }
            }
            match by_gateware {
                0 => write!(out, ". The host decided all.")?,
                _ => write!(out, ". The gateware decided {by_gateware}, the host {}.", calls - by_gateware)?,
            }
        }
        match bad_lines {
            0 => writeln!(out),
            1 => writeln!(out, " 1 line was not a call."),
            _ => writeln!(out, " {bad_lines} lines were not calls."),
        }
    }
}
