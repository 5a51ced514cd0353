//! The options that say which network to screen against, and on what.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use tetrascreen::{Screener, Simulator, network_file};

#[derive(Args)]
pub struct ScreenerOptions {
    /// The network file (TOML)
    #[arg(long, value_name = "FILE")]
    network: PathBuf,
    /// What decides the calls
    #[arg(long, default_value = "soft")]
    engine: Engine,
    /// Write the simulated gateware's waveforms to FILE
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    /// The software engine
    Soft,
    /// The gateware, simulated by tetrascreen-sim
    Sim,
}

impl ScreenerOptions {
    pub fn open(&self) -> Result<Screener> {
        ensure!(self.vcd.is_none() || self.engine == Engine::Sim, "--vcd needs --engine sim");
        let network = network_file::load(&self.network)?;
        match self.engine {
            Engine::Soft => Ok(Screener::new(network)),
            Engine::Sim => {
                let simulator = self.vcd.as_ref().map_or_else(Simulator::start, Simulator::start_tracing)?;
                Screener::on_device(network, simulator).context("cannot load the network into the simulator")
            }
        }
    }
}
