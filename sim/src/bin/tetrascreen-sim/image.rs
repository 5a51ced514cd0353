//! `tetrascreen-sim image`.

use std::path::PathBuf;
use std::{fs, io};

use anyhow::{Context, Result};
use tetrascreen::driver::{Device, Link};
use tetrascreen_sim::Bench;

use crate::inputs::NetworkSource;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    network: NetworkSource,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

/// A core, and all that the driver has sent it.
#[derive(Default)]
struct Recorder {
    bench: Bench,
    sent: Vec<u8>,
}

impl Link for Recorder {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sent.extend(bytes);
        self.bench.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bench.receive(buffer)
    }
}

/// The image is a recording of a real load, so a core has accepted every frame of it.
pub fn run(arguments: &Arguments) -> Result<()> {
    let network = arguments.network.load()?;
    let mut device = Device::open(Recorder::default())?;
    device.load(&network)?;
    fs::write(&arguments.output, &device.link_mut().sent)
        .with_context(|| format!("cannot write {}", arguments.output.display()))
}
