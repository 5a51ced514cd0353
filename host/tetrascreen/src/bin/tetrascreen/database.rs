//! The options that the commands on a database share.

use std::path::PathBuf;

use clap::Args;
use tetrascreen::store::Author;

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
