//! `tetrascreen export`

use std::io;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};
use tetrascreen::{map, network_file};

use crate::engine::Source;

/// Print a network as a network file, or its sites and areas as GeoJSON
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen export --db network.db > network.toml
  tetrascreen export --network examples/network.toml --format geojson > network.geojson

It works while another program writes to the database.")]
pub struct Export {
    #[command(flatten)]
    source: Source,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Toml)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A network file
    Toml,
    /// The sites and areas, by RFC 7946
    Geojson,
}

impl Export {
    pub fn run(self) -> Result<ExitCode> {
        let (network, out) = (self.source.read()?, io::stdout().lock());
        match self.format {
            Format::Toml => network_file::write(&network, out).context("cannot write the network file")?,
            Format::Geojson => map::write_geojson(&network, out).context("cannot write the GeoJSON")?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
