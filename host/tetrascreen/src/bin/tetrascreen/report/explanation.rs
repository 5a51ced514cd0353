//! One call, step by step.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
use tetrascreen::explain::{Effect, Explanation, Quotation, Rule, Topic};
use tetrascreen::{Decider, Decision, Mni, Outcome, Request};
use tetrascreen_service::json::Decided;

use super::columns::Columns;
use super::json::write_line;
use super::table::verdict_style;
use super::wording;

const STEPS: [(&str, usize); 3] = [("STEP", 0), ("EFFECT", 19), ("WHY", 27)];
const RESULT: [(&str, usize); 3] = [("", 0), ("", 9), ("", 0)];

#[derive(Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    result: Decided,
    #[serde(flatten)]
    explanation: &'a Explanation,
}

pub fn write_json(out: &mut Vec<u8>, decision: &Decision, explanation: &Explanation) -> io::Result<()> {
    write_line(out, &Explained { result: decision.into(), explanation })
}

pub fn write_text(
    out: &mut Vec<u8>,
    home: Mni,
    request: &Request<'_>,
    decision: &Decision,
    explanation: &Explanation,
) -> io::Result<()> {
    let (plain, bold) = (Style::new(), Style::new().bold());
    writeln!(out, "{}\n", explanation.request)?;
    if !explanation.steps.is_empty() {
        let columns = Columns::new(STEPS);
        columns.headings(out)?;
        for step in &explanation.steps {
            let style = if step.effect == Effect::Skip { plain.dimmed() } else { plain };
            columns.row(out, [(title(step.topic), style), effect(step.effect), (&step.text, style)])?;
        }
        writeln!(out)?;
    }

    let columns = Columns::new(RESULT);
    let (outcome, why) = (decision.outcome, wording::why(request, decision));
    columns.row(
        out,
        [("Verdict", bold), (outcome.name(), verdict_style(outcome)), (&format!("({why})"), plain)],
    )?;
    let mut row = |label, text: &str| columns.row(out, [(label, bold), (text, plain), ("", plain)]);
    if outcome == Outcome::Allow {
        row("Goes to", &wording::destination(home, decision))?;
    }
    match &explanation.rule {
        Some(Rule { name, quotation: Some(Quotation { file, line, text, .. }), .. }) => {
            row("Rule", &format!("{name}, at {file}:{line}"))?;
            row("", text)?;
        }
        Some(Rule { name, .. }) => row("Rule", name)?,
        None if outcome == Outcome::Allow => row("Rule", "none stands in its way")?,
        None => {}
    }
    match (decision.decided_by, decision.clocks) {
        (Decider::Gateware, Some(clocks)) => row("By", &format!("fpga, in {clocks} clocks")),
        _ => Ok(()),
    }
}

fn title(topic: Topic) -> &'static str {
    match topic {
        Topic::Caller => "Caller",
        Topic::ShortNumber => "Short number",
        Topic::Emergency => "Emergency",
        Topic::Access => "Access",
        Topic::ClosedUserGroup => "Closed user group",
        Topic::Service => "Service",
        Topic::BarredNumbers => "Barred numbers",
        Topic::Restrictions => "Restrictions",
        Topic::Area => "Area",
        _ => "Other",
    }
}

fn effect(effect: Effect) -> (&'static str, Style) {
    match effect {
        Effect::Pass => ("pass", AnsiColor::Green.on_default()),
        Effect::Refuse => ("refuse", AnsiColor::Red.on_default()),
        Effect::Exempt => ("exempt", AnsiColor::Cyan.on_default()),
        Effect::Skip => ("skip", Style::new().dimmed()),
    }
}
