//! What the commands on a database share: their options, and advice on the store's errors.

use std::path::PathBuf;

use clap::Args;
use tetrascreen::store::{self, Author, Cause, UndoError};

#[derive(Args)]
pub struct Database {
    /// The database
    #[arg(long = "db", value_name = "FILE")]
    pub path: PathBuf,
}

#[derive(Args)]
pub struct Operator {
    /// Whom the history names as the author
    #[arg(long, value_name = "NAME", env = "USER", default_value = "unknown", hide_env_values = true)]
    author: String,
}

impl From<Operator> for Author {
    fn from(operator: Operator) -> Self {
        Self::Operator(operator.author)
    }
}

/// Any error with its causes. One of the store's says its own cause, and is followed by what to do.
pub fn describe(error: &anyhow::Error) -> String {
    let mut parts = Vec::new();
    for cause in error.chain() {
        if let (Some(error), _) | (_, Some(UndoError::Store(error))) =
            (cause.downcast_ref(), cause.downcast_ref())
        {
            parts.push(with_advice(error));
            break;
        }
        parts.push(cause.to_string());
    }
    parts.join(": ")
}

pub fn with_advice(error: &store::Error) -> String {
    let db = error.path.display();
    let advice = match error.cause {
        Cause::Missing => ": make one with `tetrascreen import`".into(),
        Cause::Newer(_) | Cause::Unsupported(_) => ": install a newer one".into(),
        Cause::InUse => ": stop that one first".into(),
        Cause::Foreign => "\nIf it was one, its header is damaged: see `tetrascreen restore --help`.".into(),
        Cause::Damaged(_) | Cause::StrayLog => {
            format!("\nPut a backup in its place with `tetrascreen restore --db {db} BACKUP`.")
        }
        Cause::DamagedHistory(_) => {
            "\nCalls are still screened. Restore a backup, or export the network and import it into a new database.".into()
        }
        Cause::Lost(_) => "\n`tetrascreen history` shows the changes that are still there.".into(),
        _ => String::new(),
    };
    format!("{error}{advice}")
}
