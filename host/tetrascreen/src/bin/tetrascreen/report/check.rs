//! What `tetrascreen check` prints.

use std::path::Path;

use anstyle::AnsiColor;
use serde_json::{Map, Value, json};
use tetrascreen::check::{Finding, Report, RestrictionStatus};
use tetrascreen::driver::Fill;

pub fn in_words(report: &Report, path: &Path) -> String {
    let path = path.display();
    let finding = |label: &str, colour: AnsiColor, found: &Finding| {
        let (line, style) = (found.line.map(|line| format!(":{line}")), colour.on_default().bold());
        let Finding { code, subject, message, .. } = found;
        format!("{path}{}: {style}{label}:{style:#} {subject}: {message} [{code}]", line.unwrap_or_default())
    };
    let mut lines: Vec<_> =
        report.warnings.iter().map(|found| finding("warning", AnsiColor::Yellow, found)).collect();
    lines.push(match report.warnings.len() {
        0 => format!("{path} is valid, with no warnings."),
        1 => format!("{path} is valid, with 1 warning."),
        count => format!("{path} is valid, with {count} warnings."),
    });

    if !report.restrictions.is_empty() {
        lines.push(format!("\n{:22}  STATE", "RESTRICTION"));
        lines.extend(
            report.restrictions.iter().map(|status| format!("{:22}  {}", status.name, status.summary)),
        );
    }

    lines.push(format!("\n{:22}  {:>6}  {:>6}  FILL", "TABLE OF AN ECP5 85F", "USED", "ROOM"));
    lines.extend(report.tables.iter().map(|&Fill { table, used, capacity, .. }| {
        format!("{table:22}  {used:6}  {capacity:6}  {:3}%", 100 * used / capacity.max(1))
    }));
    lines.push(match report.on_host[..] {
        [] => "\nAll of it fits the board.".into(),
        _ => "\nThe host would decide the calls that need these. That changes no result.".into(),
    });
    lines.extend(report.on_host.iter().map(|found| finding("on the host", AnsiColor::Green, found)));
    if report.restrictions.iter().any(|status| status.state.is_armed()) {
        lines.push(
            "The host decides the calls that an enabled restriction covers, in its hours or out of them."
                .into(),
        );
    }
    lines.join("\n") + "\n"
}

pub fn as_json(report: &Report) -> String {
    let findings = |all: &[Finding]| {
        let object = |found: &Finding| json!({ "code": found.code, "subject": found.subject, "message": found.message, "line": found.line });
        Value::from_iter(all.iter().map(object))
    };
    let table =
        |fill: &Fill| (fill.table.replace(' ', "_"), json!({ "used": fill.used, "room": fill.capacity }));
    let restriction = |status: &RestrictionStatus| json!({ "name": status.name, "state": status.state.name(), "changes_at": status.changes_at.map(|at| at.to_string()) });
    let object = json!({
        "warnings": findings(&report.warnings),
        "tables": Map::from_iter(report.tables.iter().map(table)),
        "on_host": findings(&report.on_host),
        "restrictions": Value::from_iter(report.restrictions.iter().map(restriction)),
    });
    format!("{object}\n")
}
