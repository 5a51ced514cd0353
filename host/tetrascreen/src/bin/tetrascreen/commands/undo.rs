//! `tetrascreen undo`

use std::io;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;
use tetrascreen::store::{self, UndoError};

use super::history;
use crate::database::{Database, Operator};

/// Revert a change of the history, unless what it did has changed since
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen undo --db network.db
  tetrascreen undo --db network.db 2

An undo is a change too, and can be undone by its number. Stop the database's writer first.")]
pub struct Undo {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    operator: Operator,
    /// The change's number [default: the latest that is not undone, so that each run goes one further back]
    number: Option<u64>,
}

impl Undo {
    pub fn run(self) -> Result<ExitCode> {
        match store::undo(&self.database.path, self.number, &self.operator.into()) {
            Ok(revision) => history::print(&mut io::stdout(), &revision)?,
            Err(ref error @ UndoError::ChangedSince { ref since, .. }) => {
                let lines: String = since.iter().map(|difference| format!("\n  {difference}")).collect();
                bail!(
                    "{error}{lines}\n`tetrascreen history --subject` finds the later changes. Undo those first."
                );
            }
            Err(error) => return Err(error.into()),
        }
        Ok(ExitCode::SUCCESS)
    }
}
