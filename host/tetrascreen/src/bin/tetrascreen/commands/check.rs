//! `tetrascreen check`

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::PossibleValuesParser;
use tetrascreen::check::{self, WARNING_CODES};

use crate::WARNED;
use crate::engine::Source;
use crate::report::check::{as_json, in_words};

/// Validate a network, warn of what is probably not meant, and say how much of a board it would fill
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen check --network examples/network.toml
  tetrascreen check --network examples/doubtful.toml --allow unused --json
  tetrascreen check --network examples/network.toml --deny-warnings

Exit status: 0 if the network is valid, 1 if it has warnings and --deny-warnings is given, 2 if it has mistakes or
cannot be read.")]
pub struct Check {
    #[command(flatten)]
    source: Source,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
    /// Leave out the warnings of this kind. Give it any number of times
    #[arg(long, value_name = "CODE", value_parser = PossibleValuesParser::new(WARNING_CODES))]
    allow: Vec<String>,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        let path = self.source.path()?;
        let mut report =
            if self.source.is_database() { check::network(&self.source.read()?) } else { check::file(path)? };
        report.warnings.retain(|warning| !self.allow.iter().any(|code| code == warning.code));
        let text = if self.json { as_json(&report) } else { in_words(&report, path) };
        let written = anstream::stdout().write_all(text.as_bytes());
        // A reader that leaves early must not turn a failed check into a passed one.
        if self.deny_warnings && !report.warnings.is_empty() {
            return Ok(ExitCode::from(WARNED));
        }
        written.context("cannot write the results")?;
        Ok(ExitCode::SUCCESS)
    }
}
