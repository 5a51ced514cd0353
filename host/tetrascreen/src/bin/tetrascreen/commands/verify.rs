//! `tetrascreen verify`

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use tetrascreen::store::{self, Cause};

use crate::database::Database;
use crate::{DAMAGED, advice};

/// Check a database or a backup for damage, history included
#[derive(Args)]
#[command(after_help = "\
Example:
  tetrascreen verify --db network.db

It works while another program writes to the database. The exit status is 1 if anything is damaged or missing.")]
pub struct Verify {
    #[command(flatten)]
    database: Database,
}

impl Verify {
    pub fn run(self) -> Result<ExitCode> {
        let mut out = io::stdout();
        let findings = match store::verify(&self.database.path) {
            Ok(report) if report.findings.is_empty() => {
                let (db, revision) = (self.database.path.display(), report.revision);
                let caveat =
                    if report.has_checksums { "" } else { " It has format 1, which has no checksums." };
                writeln!(out, "No damage found in {db}, up to change {revision}.{caveat}")?;
                return Ok(ExitCode::SUCCESS);
            }
            Ok(report) => report.findings,
            Err(error) if matches!(error.cause, Cause::Damaged(_) | Cause::StrayLog | Cause::Foreign) => {
                vec![error]
            }
            Err(error) => return Err(error.into()),
        };
        // The status must tell of the damage even if nobody reads this.
        let _ = findings.iter().try_for_each(|finding| writeln!(out, "{}", advice::for_store(finding)));
        Ok(ExitCode::from(DAMAGED))
    }
}
