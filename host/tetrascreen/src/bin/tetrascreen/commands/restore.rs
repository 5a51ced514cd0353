//! `tetrascreen restore`

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;
use tetrascreen::store::{self, Cause};

use crate::console;
use crate::database::{Database, Operator};

/// Put a backup in the place of a database, which may be damaged or missing
#[derive(Args)]
#[command(after_help = "\
Example:
  tetrascreen restore --db network.db backup.db

Stop the database's writer first. The backup is verified, and what was there is kept under another name.")]
pub struct Restore {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    operator: Operator,
    /// The backup, which is left as it is
    backup: PathBuf,
}

impl Restore {
    pub fn run(self) -> Result<ExitCode> {
        let restored = match store::restore(&self.database.path, &self.backup, &self.operator.into()) {
            // The usual advice on these would be to restore the backup itself.
            Err(error)
                if error.path == self.backup
                    && !matches!(error.cause, Cause::Newer(_) | Cause::Unsupported(_)) =>
            {
                bail!("nothing was restored: {error}")
            }
            restored => restored?,
        };
        restored.backup.findings.iter().for_each(console::warning);
        let (db, backup, mut out) = (self.database.path.display(), self.backup.display(), io::stdout());
        writeln!(out, "Restored {db} from {backup}, up to change {}.", restored.backup.revision)?;
        if let Some(replaced) = restored.replaced {
            writeln!(out, "What was there is now {}.", replaced.display())?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
