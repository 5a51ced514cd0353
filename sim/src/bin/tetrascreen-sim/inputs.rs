//! The network and the calls that the commands read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tetrascreen::driver::translate;
use tetrascreen::{Network, calls_file, network_file, store};
use tetrascreen_layout::screening::MAX_PDU_BITS;

#[derive(clap::Args)]
pub struct NetworkSource {
    /// The network file
    #[arg(long, value_name = "FILE", required_unless_present = "db")]
    network: Option<PathBuf>,
    /// The database that `tetrascreen import` made. It is only read
    #[arg(long, value_name = "FILE", conflicts_with = "network")]
    db: Option<PathBuf>,
}

impl NetworkSource {
    pub fn load(&self) -> Result<Network> {
        Ok(match &self.network {
            Some(file) => network_file::load(file)?,
            None => store::load(self.db.as_ref().context("give --network or --db")?)?,
        })
    }
}

/// Reads a calls file, or standard input for `-`. Each call comes with the bytes of its request.
pub fn calls(path: &Path) -> Result<impl Iterator<Item = Result<(calls_file::Call, Vec<u8>)>>> {
    let name = path.display();
    let lines =
        open(path).and_then(calls_file::Reader::new).with_context(|| format!("cannot read {name}"))?;
    Ok(lines.map(move |line| -> Result<_> {
        let line = line.with_context(|| format!("cannot read {name}"))?;
        let place = || format!("{name}:{}", line.number);
        let call = line.call.clone().with_context(place)?;
        let bytes: Vec<u8> = translate::encode(&call.request(), 0)
            .with_context(|| format!("{}: a request holds at most {MAX_PDU_BITS} bits", place()))?
            .collect();
        Ok((call, bytes))
    }))
}

fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}
