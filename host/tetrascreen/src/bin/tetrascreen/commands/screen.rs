//! `tetrascreen screen`

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use tetrascreen::Screener;
use tetrascreen::calls_file::Line;

use crate::engine::ScreenerOptions;
use crate::feed::Feed;
use crate::report::{Json, Report, Table};
use crate::{BAD_LINES, console};

/// Decide each call in a file, in order
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen screen --network examples/network.toml examples/calls.jsonl
  tetrascreen screen --network examples/network.toml --engine sim --json - < examples/calls.jsonl
  tetrascreen screen --network examples/network.toml --engine serial:/dev/ttyUSB0 examples/calls.jsonl

Exit status: 0 if every line got a verdict, 1 if some lines were not calls, 2 if the work could not be done.")]
pub struct Screen {
    #[command(flatten)]
    screener: ScreenerOptions,
    /// Print a JSON object for each call instead of a table
    #[arg(long)]
    json: bool,
    /// The calls, one JSON object a line, or - for standard input
    calls: PathBuf,
}

impl Screen {
    pub fn run(self) -> Result<ExitCode> {
        let unreadable = || format!("cannot read {}", self.input_name());
        let input = self.open_input().with_context(unreadable)?;
        let mut screener = self.screener.open()?;
        console::notices(&mut screener);
        let calls = Feed::new(input, &screener);
        let mut report: Box<dyn Report> =
            if self.json { Box::new(Json) } else { Box::new(Table::new(screener.network().settings().home)) };

        let mut status = ExitCode::SUCCESS;
        for batch in 0u64.. {
            let mut lines = Vec::new();
            let read = calls.next(&mut screener, &mut lines);
            self.screen(&mut screener, &lines, report.as_mut())?;
            read.with_context(unreadable)?;
            if lines.iter().any(|line| line.call.is_err()) {
                status = ExitCode::from(BAD_LINES);
            }
            if lines.is_empty() {
                if batch == 0 {
                    console::warning(format_args!("{} is empty", self.input_name()));
                }
                break;
            }
        }
        let mut output = Vec::new();
        report.finish(&mut output)?;
        print(&mut output)?;
        Ok(status)
    }

    fn screen(&self, screener: &mut Screener, lines: &[Line], report: &mut dyn Report) -> Result<()> {
        let requests: Vec<_> = lines.iter().flat_map(|line| &line.call).map(|call| call.request()).collect();
        let mut decisions = screener.screen_all(&requests).into_iter();
        console::notices(screener);

        let mut output = Vec::new();
        for Line { number, call, .. } in lines {
            match call {
                Ok(call) => {
                    let decision = decisions.next().expect("each request gets a decision");
                    report.decision(&mut output, *number, &call.request(), &decision)?;
                }
                Err(cause) => {
                    report.bad_line(&mut output, *number, cause)?;
                    // On a terminal the message then stands between the right rows.
                    print(&mut output)?;
                    console::error(format_args!("{}:{number}: {cause}", self.input_name()));
                }
            }
        }
        print(&mut output)
    }

    fn reads_standard_input(&self) -> bool {
        self.calls.as_os_str() == "-"
    }

    fn open_input(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(if self.reads_standard_input() {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(&self.calls)?)
        })
    }

    fn input_name(&self) -> String {
        if self.reads_standard_input() { "standard input".into() } else { self.calls.display().to_string() }
    }
}

/// Sends `output` on its way at once, and empties it.
fn print(output: &mut Vec<u8>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(output).and_then(|()| stdout.flush()).context("cannot write the results")?;
    output.clear();
    Ok(())
}
