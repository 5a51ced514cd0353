//! `tetrascreen import`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use tetrascreen::network_file::{self, NamedNetwork};
use tetrascreen::store::{self, Author};

/// Make a database hold a network file, and nothing else
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen import --db network.db --dry-run examples/network.toml
  tetrascreen import --db network.db examples/network.toml

Whatever was defined over the air and is not in the file is removed. To keep it, export, edit and import.")]
pub struct Import {
    /// The database, which is created if there is none
    #[arg(long, value_name = "FILE")]
    db: PathBuf,
    /// List what would change, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Whom the history names as the author
    #[arg(long, value_name = "NAME", env = "USER", default_value = "unknown", hide_env_values = true)]
    author: String,
    /// The network file (TOML), or - for standard input
    network: PathBuf,
}

impl Import {
    pub fn run(self) -> Result<ExitCode> {
        let new = match self.network.to_str() {
            Some("-") => network_file::read_named(io::stdin(), "standard input")?,
            _ => network_file::load_named(&self.network)?,
        };
        let db = self.db.display();
        let summary = if self.dry_run {
            format!("An import would make {} to {db}. Nothing was written.", changes(self.preview(&new)?))
        } else {
            format!(
                "Made {} to {db}.",
                changes(store::import(&self.db, &new, &Author::Operator(self.author))?)
            )
        };
        writeln!(io::stdout(), "{summary}")?;
        Ok(ExitCode::SUCCESS)
    }

    /// Prints the differences, and counts them.
    fn preview(&self, new: &NamedNetwork) -> Result<usize> {
        let mut out = BufWriter::new(io::stdout());
        let mut printed = Ok(0);
        store::preview(&self.db, new, |difference| {
            if let Ok(count) = printed {
                printed = writeln!(out, "{difference}").map(|()| count + 1);
            }
        })?;
        out.flush()?;
        Ok(printed?)
    }
}

fn changes(count: usize) -> String {
    match count {
        0 => "no changes".into(),
        1 => "1 change".into(),
        _ => format!("{count} changes"),
    }
}
