//! `tetrascreen export`

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use tetrascreen::{network_file, store};

/// Print a database as a network file
#[derive(Args)]
#[command(after_help = "\
Example:
  tetrascreen export --db network.db > network.toml

It works while another program writes to the database.")]
pub struct Export {
    /// The database
    #[arg(long, value_name = "FILE")]
    db: PathBuf,
}

impl Export {
    pub fn run(self) -> Result<ExitCode> {
        let network = store::load_named(&self.db)?;
        network_file::write(&network, io::stdout().lock()).context("cannot write the network file")?;
        Ok(ExitCode::SUCCESS)
    }
}
