//! `tetrascreen backup`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use tetrascreen::store;

use crate::console;
use crate::database::Database;

/// Copy a database, with its history, to a new file
#[derive(Args)]
#[command(after_help = "\
Example:
  tetrascreen backup --db network.db backup.db

It works while another program writes to the database, and after a crash. The copy is verified.")]
pub struct Backup {
    #[command(flatten)]
    database: Database,
    /// The file to make
    backup: PathBuf,
}

impl Backup {
    pub fn run(self) -> Result<ExitCode> {
        let report = store::backup(&self.database.path, &self.backup)?;
        report.findings.iter().for_each(console::warning);
        let (db, backup) = (self.database.path.display(), self.backup.display());
        writeln!(io::stdout(), "Copied {db} to {backup}, up to change {}.", report.revision)?;
        Ok(ExitCode::SUCCESS)
    }
}
