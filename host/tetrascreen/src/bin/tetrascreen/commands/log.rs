//! `tetrascreen log`

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anstyle::Style;
use anyhow::Result;
use clap::{Args, ValueEnum};
use serde::Serialize;
use tetrascreen::calls_file::PlainCall;
use tetrascreen::{Ssi, network_file};
use tetrascreen_service::decisions::{self, Changed, Dialled, Filter, Reader, Record, Replay, Replayed};
use tetrascreen_service::time::{self, Timestamp};

use crate::console;
use crate::report::Columns;

/// The rows that are read at once.
const PAGE: usize = 1000;
const DEFAULT_LIMIT: usize = 100;

/// Search the decision log of `serve --decisions`, newest first
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen log decisions.db --from 2001 --verdict reject --since 2d
  tetrascreen log decisions.db --since 2026-03-01 --until 2026-03-31 --format csv > march.csv
  tetrascreen log decisions.db --since 7d --compare proposal.toml

It works while the service writes the log. A time is RFC 3339, a date or time in UTC, or an age such as 90m or 7d.")]
pub struct Log {
    /// The decision log
    #[arg(value_name = "FILE", required_unless_present = "decisions")]
    file: Option<PathBuf>,
    /// The same, as `serve` spells it
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    decisions: Option<PathBuf>,
    /// Only this caller
    #[arg(long, value_name = "SSI", value_parser = ssi)]
    from: Option<Ssi>,
    /// Only calls to this subscriber, group or gateway, also by a short number
    #[arg(long, value_name = "SSI", value_parser = ssi)]
    to: Option<Ssi>,
    /// Only calls to this telephone number, as it was dialled
    #[arg(long, value_name = "NUMBER", value_parser = external)]
    external: Option<String>,
    /// Only allow, reject or malformed
    #[arg(long, value_parser = decisions::parse_verdict)]
    verdict: Option<&'static str>,
    /// Only rejections for this reason, such as barred_address
    #[arg(long, value_parser = decisions::parse_reason)]
    reason: Option<&'static str>,
    /// Only from this time on
    #[arg(long, value_name = "TIME", value_parser = time::parse)]
    since: Option<Timestamp>,
    /// Only before this time, or up to the end of this date
    #[arg(long, value_name = "TIME", value_parser = time::parse_end)]
    until: Option<Timestamp>,
    /// The most decisions to read [default: 100 for a plain table, and otherwise all]
    #[arg(long, value_name = "COUNT")]
    limit: Option<usize>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// List only the calls that this network file would decide differently, with both results
    #[arg(long, value_name = "OTHER")]
    compare: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For people
    Table,
    /// An object on each line
    Json,
    /// For a spreadsheet
    Csv,
    /// A calls file, for `screen`
    Calls,
}

fn ssi(text: &str) -> Result<Ssi, String> {
    text.parse().ok().and_then(Ssi::new).ok_or_else(|| format!("an identity is 0 to {}", Ssi::MAX))
}

fn external(text: &str) -> Result<String> {
    Ok(PlainCall::parse_external(text)?.map(|digits| digits.to_string()).unwrap_or_default())
}

impl Log {
    pub fn run(self) -> Result<ExitCode> {
        let Self { from, to, external, verdict, reason, since, until, .. } = self;
        let mut filter = Filter { from, to, external, verdict, reason, since, until, ..Filter::default() };
        let log = Reader::open(&self.file.or(self.decisions).unwrap_or_default())?;
        let proposal = self.compare.map(network_file::load).transpose()?;
        let replay = proposal.as_ref().map(Replay::new);
        let format = if self.json { Format::Json } else { self.format };
        let is_plain_table = format == Format::Table && replay.is_none();
        let limit = self.limit.unwrap_or(if is_plain_table { DEFAULT_LIMIT } else { usize::MAX });

        let mut printer = Printer::new(format, replay.is_some())?;
        let (mut read, mut changed) = (0, 0);
        while let page @ [.., last] = &log.search(&filter, PAGE.min(limit - read) as u32)?[..] {
            (filter.before, read) = (Some(last.id), read + page.len());
            for record in page {
                match replay.as_ref().map(|replay| replay.compare(record.clone(), None)) {
                    None => printer.add(record, None)?,
                    Some(None) => {}
                    Some(Some(change)) => {
                        changed += 1;
                        printer.add(record, Some(&change))?;
                    }
                }
            }
            console::print(&mut printer.out)?;
        }
        console::print(&mut printer.out)?;

        if replay.is_some() {
            console::note(format_args!("{changed} of {read} logged decisions would change"));
        } else if read == 0 && limit > 0 {
            console::note("no logged decision fits");
        } else if self.limit.is_none() && read == limit && !log.search(&filter, 1)?.is_empty() {
            console::note(format_args!("these are the latest {limit}: --limit shows more"));
        }
        Ok(ExitCode::SUCCESS)
    }
}

struct Printer {
    format: Format,
    columns: Columns<6>,
    out: Vec<u8>,
}

/// A line of a calls file, which is then decided with the restrictions that were due at the time.
#[derive(Serialize)]
struct Timed<'a> {
    #[serde(flatten)]
    call: &'a Dialled,
    at: String,
}

impl Printer {
    fn new(format: Format, is_comparing: bool) -> Result<Self> {
        let last = if is_comparing { "WOULD BE" } else { "RULE" };
        let columns = Columns::new([
            ("TIME", 0),
            ("FROM", 26),
            ("SITE", 36),
            ("DIALLED", 42),
            ("VERDICT", 70),
            (last, 100),
        ]);
        let mut out = Vec::new();
        match format {
            Format::Table => columns.headings(&mut out)?,
            Format::Csv if is_comparing => out = Changed::csv_header(),
            Format::Csv => out = Record::csv_header(),
            Format::Json | Format::Calls => {}
        }
        Ok(Self { format, columns, out })
    }

    fn add(&mut self, record: &Record, change: Option<&Changed>) -> Result<()> {
        match (self.format, change) {
            (Format::Table, _) => self.row(record, change)?,
            (Format::Json, None) => self.json(record)?,
            (Format::Json, Some(change)) => self.json(change)?,
            (Format::Csv, None) => Record::append_csv(&mut self.out, std::slice::from_ref(record)),
            (Format::Csv, Some(change)) => change.append_csv(&mut self.out),
            (Format::Calls, _) if record.call.to_call().is_some() => {
                self.json(&Timed { call: &record.call, at: time::format(record.at) })?;
            }
            (Format::Calls, _) => {}
        }
        Ok(())
    }

    fn json(&mut self, object: &impl Serialize) -> Result<()> {
        serde_json::to_writer(&mut self.out, object)?;
        Ok(writeln!(self.out)?)
    }

    fn row(&mut self, record: &Record, change: Option<&Changed>) -> Result<()> {
        let last = match change {
            None => record.rule.clone().unwrap_or_default(),
            Some(Changed { before, after: after @ Replayed { called, .. }, .. }) => {
                let moved = called.as_ref().filter(|_| before.called != *called && after.reason.is_none());
                let to = moved.map(|to| format!(" to {}", beyond(to.ssi.to_string(), to.external.as_ref())));
                verdict(&after.verdict, after.reason.as_ref()) + &to.unwrap_or_default()
            }
        };
        let cells = [
            time::format(record.at),
            record.call.from.to_string(),
            record.call.site.map(|site| site.to_string()).unwrap_or_default(),
            dialled(&record.call),
            verdict(&record.verdict, record.reason.as_ref()),
            last,
        ];
        Ok(self.columns.row(&mut self.out, cells.each_ref().map(|cell| (cell.as_str(), Style::new())))?)
    }
}

fn verdict(verdict: &str, reason: Option<&String>) -> String {
    reason.map_or_else(|| verdict.into(), |reason| format!("{verdict} {reason}"))
}

fn beyond(gateway: String, external: Option<&String>) -> String {
    external.map_or(gateway.clone(), |number| format!("{number} via {gateway}"))
}

fn dialled(call: &Dialled) -> String {
    let to = match (&call.to, call.short) {
        (Some(to), _) => {
            format!("{}{}", if call.group { "group " } else { "" }, to.to_string().trim_matches('"'))
        }
        (None, Some(number)) => format!("short {number}"),
        (None, None) => return String::new(),
    };
    let details = [
        call.service.clone().filter(|service| service != "speech"),
        call.status.map(|status| format!("status {status}")),
        call.area.map(|area| format!("area {area}")),
        call.priority.filter(|&priority| priority > 0).map(|priority| format!("priority {priority}")),
    ];
    details
        .into_iter()
        .flatten()
        .fold(beyond(to, call.external.as_ref()), |text, detail| format!("{text}, {detail}"))
}
