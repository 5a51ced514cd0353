//! The calls that two networks decide differently.

use std::io::{self, Write};

use anstyle::Style;
use serde::Serialize;
use tetrascreen::time::BadTime;
use tetrascreen::{Decision, Mni, Request, Screener};
use tetrascreen_service::json::Decided;

use super::columns::Columns;
use super::json::{Origin, write_line};
use super::table::{BadEntries, verdict_style};
use super::{Place, Report, wording, write_refusal};
use crate::engine;

const COLUMNS: [(&str, usize); 7] =
    [("LINE", 0), ("FROM", 6), ("DIALLED", 16), ("WHEN", 41), ("VERDICT", 49), ("WHY", 60), ("GOES TO", 90)];

pub struct Comparison {
    home: Mni,
    other: Screener,
    /// `None` for JSON.
    columns: Option<Columns<7>>,
    calls: u64,
    changed: u64,
    bad: BadEntries,
}

#[derive(Serialize)]
struct Changed {
    #[serde(flatten)]
    origin: Origin,
    before: Decided,
    after: Decided,
}

impl Comparison {
    /// `home` is that of the network whose decisions will be reported, and `other` decides the same calls again.
    pub fn new(home: Mni, other: Screener, json: bool) -> Self {
        let columns = (!json).then(|| Columns::new(COLUMNS));
        Self { home, other, columns, calls: 0, changed: 0, bad: BadEntries::default() }
    }
}

impl Report for Comparison {
    fn set_time(&mut self, at: Option<&str>) -> Result<(), BadTime> {
        engine::set_time(&mut self.other, at)
    }

    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        place: Place,
        request: &Request<'_>,
        before: &Decision,
    ) -> io::Result<()> {
        let after = &self.other.screen(request);
        let origin = Origin::new(place, request);
        let results = Changed { origin, before: before.into(), after: after.into() };
        self.calls += 1;
        if results.before == results.after {
            return Ok(());
        }
        self.changed += 1;
        let Some(columns) = &mut self.columns else { return write_line(out, &results) };
        if self.changed == 1 {
            columns.layout[0].0 = place.heading();
            columns.headings(out)?;
        }

        let words = |decision| [wording::why(request, decision), wording::destination(self.home, decision)];
        let (old, mut new) = (words(before), words(after));
        if old == new {
            new[0] = unworded_difference(before, after).into();
        }
        let call = [place.number().to_string(), request.sender.to_string(), wording::dialled(request)];
        let plain = Style::new();
        for ([number, from, dialled], when, outcome, [why, to]) in
            [(call, "before", before.outcome, old), (Default::default(), "after", after.outcome, new)]
        {
            let cells = [
                (&*number, plain.dimmed()),
                (&from, plain),
                (&dialled, plain),
                (when, plain),
                (outcome.name(), verdict_style(outcome)),
                (&why, plain),
                (&to, plain),
            ];
            columns.row(out, cells)?;
        }
        Ok(())
    }

    fn bad_entry(&mut self, out: &mut Vec<u8>, place: Place, cause: &str) -> io::Result<()> {
        self.bad.count(place);
        if self.columns.is_some() { Ok(()) } else { write_refusal(out, place, cause) }
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let Self { calls, changed, bad, .. } = self;
        match (&self.columns, *changed) {
            (None, _) => Ok(()),
            (_, 0) => writeln!(out, "{calls} compared: no result would change.{bad}"),
            _ => writeln!(out, "\n{calls} compared: {changed} would change.{bad}"),
        }
    }
}

/// What sets apart two results that read alike.
fn unworded_difference(before: &Decision, after: &Decision) -> &'static str {
    if before.area_sites() != after.area_sites() {
        "at other sites"
    } else if before.verdict.area != after.verdict.area {
        "with another area result"
    } else if before.replies().ne(after.replies()) {
        "with another reply"
    } else if (before.verdict.called, before.external) == (after.verdict.called, after.external) {
        "with other events"
    } else {
        "for another destination"
    }
}
