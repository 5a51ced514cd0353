//! A table for people.

use std::fmt;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use tetrascreen::{Decider, Decision, Mni, Outcome, Request};

use super::columns::Columns;
use super::{Place, Report, wording};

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

pub struct Table {
    home: Mni,
    columns: Columns<8>,
    tally: Tally,
    bad: BadEntries,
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
}

/// How many lines or packets were not calls. It prints as a sentence to follow another, or as nothing.
#[derive(Default)]
pub(super) struct BadEntries {
    count: u64,
    unit: &'static str,
}

impl BadEntries {
    pub(super) fn count(&mut self, place: Place) {
        *self = Self { count: self.count + 1, unit: place.unit() };
    }
}

impl fmt::Display for BadEntries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self { count: 0, .. } => Ok(()),
            Self { count: 1, unit } => write!(f, " 1 {unit} was not a call."),
            Self { count, unit } => write!(f, " {count} {unit}s were not calls."),
        }
    }
}

pub(super) fn verdict_style(outcome: Outcome) -> Style {
    let colour = match outcome {
        Outcome::Allow => AnsiColor::Green,
        Outcome::Reject(_) => AnsiColor::Red,
        Outcome::Malformed => AnsiColor::Yellow,
        Outcome::Handled | Outcome::Pass => AnsiColor::Cyan,
    };
    colour.on_default()
}

impl Table {
    pub fn new(home: Mni) -> Self {
        Self { home, columns: Columns::new(COLUMNS), tally: Tally::default(), bad: BadEntries::default() }
    }
}

impl Report for Table {
    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        place: Place,
        request: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()> {
        if self.tally.calls == 0 {
            self.columns.layout[0].0 = place.heading();
            self.columns.headings(out)?;
        }
        let outcome = decision.outcome;
        let count = match outcome {
            Outcome::Allow => &mut self.tally.allowed,
            Outcome::Reject(_) => &mut self.tally.rejected,
            Outcome::Malformed => &mut self.tally.malformed,
            Outcome::Handled => &mut self.tally.handled,
            Outcome::Pass => &mut self.tally.passed,
        };
        *count += 1;
        self.tally.calls += 1;
        self.tally.by_gateware += u64::from(decision.decided_by == Decider::Gateware);

        let plain = Style::new();
        let clocks = decision.clocks.map_or("-".into(), |clocks| clocks.to_string());
        let cells = [
            (&*place.number().to_string(), plain.dimmed()),
            (&request.sender.to_string(), plain),
            (&wording::dialled(request), plain),
            (outcome.name(), verdict_style(outcome)),
            (&wording::why(request, decision), plain),
            (&wording::destination(self.home, decision), plain),
            (decision.decided_by.name(), plain),
            (&clocks, plain),
        ];
        self.columns.row(out, cells)
    }

    fn bad_entry(&mut self, _: &mut Vec<u8>, place: Place, _: &str) -> io::Result<()> {
        self.bad.count(place);
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let Tally { calls, allowed, rejected, malformed, handled, passed, by_gateware } = self.tally;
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
        writeln!(out, "{}", self.bad)
    }
}
