//! `tetrascreen map`

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use tetrascreen::map;

use crate::engine::Source;

/// Draw the sites, and the areas that cover them, as SVG
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen map --network examples/network.toml > map.svg
  tetrascreen map --network examples/network.toml --area mountain > mountain.svg

For a GIS, use `tetrascreen export --format geojson`.")]
pub struct Map {
    #[command(flatten)]
    source: Source,
    /// Show this area, close up. Give it up to 8 times. Without it: all sites, and the first 8 areas
    #[arg(long, value_name = "NAME")]
    area: Vec<String>,
}

impl Map {
    pub fn run(self) -> Result<ExitCode> {
        let svg = map::svg(&self.source.read()?, &self.area)?;
        io::stdout().write_all(svg.as_bytes()).context("cannot write the map")?;
        Ok(ExitCode::SUCCESS)
    }
}
