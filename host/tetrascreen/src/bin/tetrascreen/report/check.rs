//! What `tetrascreen check` prints.

use std::path::Path;

use anstyle::AnsiColor;
use serde_json::{Map, Value, json};
use tetrascreen::check::{Finding, Report};
use tetrascreen::driver::Fill;

pub fn in_words(report: &Report, path: &Path) -> String {
    let path = path.display();
    let finding = |label: &str, colour: AnsiColor, it: &Finding| {
        let (line, style) = (it.line.map(|line| format!(":{line}")), colour.on_default().bold());
        let Finding { code, subject, message, .. } = it;
        format!("{path}{}: {style}{label}:{style:#} {subject}: {message} [{code}]", line.unwrap_or_default())
    };
    let mut lines =
        Vec::from_iter(report.warnings.iter().map(|it| finding("warning", AnsiColor::Yellow, it)));
    lines.push(match report.warnings.len() {
        0 => format!("{path} is valid, with no warnings."),
        1 => format!("{path} is valid, with 1 warning."),
        count => format!("{path} is valid, with {count} warnings."),
    });

    lines.push(format!("\n{:22}  {:>6}  {:>6}  FILL", "TABLE OF AN ECP5 85F", "USED", "ROOM"));
    lines.extend(report.tables.iter().map(|&Fill { table, used, capacity, .. }| {
        format!("{table:22}  {used:6}  {capacity:6}  {:3}%", 100 * used / capacity.max(1))
    }));
    lines.push(match report.on_host[..] {
        [] => "\nAll of it fits the board.".into(),
        _ => "\nThe host would decide the calls that need these. That changes no result.".into(),
    });
    lines.extend(report.on_host.iter().map(|it| finding("on the host", AnsiColor::Green, it)));
    lines.join("\n") + "\n"
}

pub fn as_json(report: &Report) -> String {
    let findings = |all: &[Finding]| {
        let object = |it: &Finding| json!({ "code": it.code, "subject": it.subject, "message": it.message, "line": it.line });
        Value::from_iter(all.iter().map(object))
    };
    let table = |it: &Fill| (it.table.replace(' ', "_"), json!({ "used": it.used, "room": it.capacity }));
    let object = json!({
        "warnings": findings(&report.warnings),
        "tables": Map::from_iter(report.tables.iter().map(table)),
        "on_host": findings(&report.on_host),
    });
    format!("{object}\n")
}
