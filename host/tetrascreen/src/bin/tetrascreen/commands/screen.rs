//! `tetrascreen screen`

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use same_file::Handle;
use tetrascreen::capture::Format;
use tetrascreen::{Screener, check, network_file};

use crate::engine::{self, ScreenerOptions};
use crate::feed::{Entry, Feed, Skipped, Summary};
use crate::progress::Progress;
use crate::recorder::Recorder;
use crate::report::{Comparison, Json, Place, Report, Table};
use crate::{BAD_LINES, console};

/// Decide each call in a calls file, a base station's log or a packet capture, in order
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen screen --network examples/network.toml examples/calls.jsonl
  tetrascreen screen --network examples/network.toml examples/base-station.log
  tetrascreen screen --network examples/network.toml --capture calls.pcapng examples/calls.jsonl
  tetrascreen screen --network examples/network.toml --compare proposal.toml examples/calls.jsonl
  tetrascreen screen --network examples/network.toml --engine sim --json - < examples/calls.jsonl
  tetrascreen screen --network examples/network.toml --engine serial:auto examples/calls.jsonl

Exit status: 0 if every call got a verdict, 1 if some lines or packets were bad, 2 if the work could not be done.")]
pub struct Screen {
    #[command(flatten)]
    screener: ScreenerOptions,
    /// Print a JSON object for each call instead of a table
    #[arg(long)]
    json: bool,
    /// What the input is, if its content should not decide
    #[arg(long, ignore_case = true)]
    format: Option<FormatName>,
    /// Take the senders in a log or capture as authenticated, so that they can change definitions
    #[arg(long)]
    authenticated: bool,
    /// Write the requests and their replies to FILE, for Wireshark
    #[arg(long, value_name = "FILE")]
    capture: Option<PathBuf>,
    /// List only the calls that this other network file would decide differently, with both results
    #[arg(long, value_name = "OTHER", conflicts_with_all = ["capture", "engine", "ethernet", "timeout", "vcd"])]
    compare: Option<PathBuf>,
    /// The calls file, log or capture, or - for standard input
    calls: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// One JSON object a line
    Calls,
    /// A debug log of tetra-bluestation or flowstation
    Log,
    /// GSMTAP in pcap or pcapng
    #[value(alias = "pcapng")]
    Pcap,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Calls => Self::Calls,
            FormatName::Log => Self::Log,
            FormatName::Pcap => Self::Pcap,
        }
    }
}

impl Screen {
    pub fn run(self) -> Result<ExitCode> {
        let unreadable = || format!("cannot read {}", self.input_name());
        let file = (!self.reads_standard_input()).then(|| File::open(&self.calls));
        let file = file.transpose().with_context(unreadable)?;
        let (mut screener, mut report) = self.open()?;
        console::notices(&mut screener);
        let mut recorder = self.recorder(file.as_ref())?;

        // Only a plain file has a length to count towards.
        let length =
            file.as_ref().and_then(|file| file.metadata().ok()).filter(|metadata| metadata.is_file());
        let progress = length.map(|metadata| Progress::start("Screening", metadata.len()));
        let input: Box<dyn Read + Send> = match (file, &progress) {
            (Some(file), Some(progress)) => Box::new(progress.reading(file)),
            (Some(file), None) => Box::new(file),
            (None, _) => Box::new(io::stdin()),
        };
        let feed = Feed::new(input, self.format.map(Format::from), self.authenticated, &screener);

        let (mut is_empty, mut status) = (true, ExitCode::SUCCESS);
        while let Some(entries) = feed.next(&mut screener) {
            let is_timed = screener.network().is_timed() || self.compare.is_some();
            for entries in entries.chunk_by(|one, next| !is_timed || one.at == next.at) {
                let Entry { place, at, .. } = &entries[0];
                (engine::set_time(&mut screener, at.as_deref())
                    .and_then(|()| report.set_time(at.as_deref())))
                .with_context(|| format!("{}:{}: in `at`", self.input_name(), place.number()))?;
                self.screen(&mut screener, entries, report.as_mut(), recorder.as_mut())?;
            }
            is_empty = false;
            if entries.iter().any(|entry| entry.call.is_err()) {
                status = ExitCode::from(BAD_LINES);
            }
        }
        drop(progress);

        let (Summary { format, skipped }, read) = feed.finish();
        if read.is_ok() {
            if is_empty && skipped.is_empty() {
                console::warning(format_args!("{} is empty", self.input_name()));
            } else if is_empty {
                console::warning(format_args!("found no call in {}: {}", self.input_name(), sought(format)));
            }
            let mut output = Vec::new();
            report.finish(&mut output)?;
            console::print(&mut output)?;
        }
        note_skipped(&skipped);
        read.with_context(unreadable)?;
        note_waiting(&screener, self.screener.source.is_database() && self.compare.is_none());
        console::mention_warnings(&check::warnings(screener.named_network()));
        Ok(status)
    }

    fn open(&self) -> Result<(Screener, Box<dyn Report>)> {
        let screener = match self.compare {
            // On a copy, so that a DEFINE among the calls leaves a database as it was.
            Some(_) => Screener::new(self.screener.source.read()?),
            None => self.screener.open()?,
        };
        let home = screener.network().settings().home;
        Ok(match &self.compare {
            Some(other) => (
                screener,
                Box::new(Comparison::new(home, Screener::new(network_file::load(other)?), self.json)),
            ),
            None if self.json => (screener, Box::new(Json)),
            None => (screener, Box::new(Table::new(home))),
        })
    }

    fn recorder(&self, input: Option<&File>) -> Result<Option<Recorder>> {
        let Some(path) = &self.capture else { return Ok(None) };
        let input = input.map_or_else(Handle::stdin, |file| Handle::from_file(file.try_clone()?));
        Recorder::create(path, input.ok().as_ref()).map(Some)
    }

    fn screen(
        &self,
        screener: &mut Screener,
        entries: &[Entry],
        report: &mut dyn Report,
        mut recorder: Option<&mut Recorder>,
    ) -> Result<()> {
        let requests: Vec<_> =
            entries.iter().flat_map(|entry| &entry.call).map(|call| call.request()).collect();
        let mut decisions = screener.screen_all(&requests).into_iter();
        console::notices(screener);

        let mut output = Vec::new();
        for &Entry { place, time, ref call, .. } in entries {
            match call {
                Ok(call) => {
                    let (request, decision) =
                        (call.request(), decisions.next().expect("each request gets one"));
                    report.decision(&mut output, place, &request, &decision)?;
                    if let Some(recorder) = &mut recorder {
                        recorder.record(place, time, &request, &decision)?;
                    }
                }
                Err(cause) => {
                    report.bad_entry(&mut output, place, cause)?;
                    // On a terminal the message then stands between the right rows.
                    console::print(&mut output)?;
                    let input = self.input_name();
                    match place {
                        Place::Packet(_) => console::error(format_args!("{input}, {place}: {cause}")),
                        _ => console::error(format_args!("{input}:{}: {cause}", place.number())),
                    }
                }
            }
        }
        recorder.map_or(Ok(()), Recorder::flush)?;
        console::print(&mut output)
    }

    fn reads_standard_input(&self) -> bool {
        self.calls.as_os_str() == "-"
    }

    fn input_name(&self) -> String {
        if self.reads_standard_input() { "standard input".into() } else { self.calls.display().to_string() }
    }
}

fn sought(format: Option<Format>) -> &'static str {
    match format {
        Some(Format::Pcap) => {
            "looked for uplink CMCE PDUs, in clear and from an SSI, in GSMTAP on UDP port 4729 and in Wireshark's \
             TETRA format on port 7074"
        }
        _ => {
            "looked for CMCE PDUs in lines with LcmcMleUnitdataInd or TlaTlDataIndBl, which a base station prints \
             only at the debug or trace level"
        }
    }
}

fn note_waiting(screener: &Screener, is_stored: bool) {
    let count = screener.queued_deliveries();
    if count > 0 {
        let rate = screener.network().settings().deliveries_per_second;
        let fate = if is_stored {
            "They stay in the database, for `serve` to send"
        } else {
            "`serve` would send them all"
        };
        console::warning(format_args!(
            "deliveries to {count} more identities are still waiting, as {rate} start in a second. {fate}"
        ));
    }
}

fn note_skipped(skipped: &Skipped) {
    if !skipped.is_empty() {
        let reasons = Vec::from_iter(skipped.iter().map(|(reason, count)| format!("{count} {reason}")));
        console::note(format_args!("skipped {}: {}", skipped.values().sum::<u64>(), reasons.join(", ")));
    }
}
