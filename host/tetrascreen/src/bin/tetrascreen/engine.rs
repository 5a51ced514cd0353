//! The options that say which network to screen against, and on what.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use clap::Args;
use tetrascreen::explain::NetworkText;
use tetrascreen::network_file::{self, NamedNetwork};
use tetrascreen::time::{self, BadTime, Timestamp};
use tetrascreen::{Screener, Simulator, store};

use crate::ethernet::EthernetOptions;
use crate::port::{Port, ReplyTimeout};

/// Where the network comes from.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Source {
    /// The network file (TOML). It is never written
    #[arg(long, value_name = "FILE")]
    network: Option<PathBuf>,
    /// The database that `tetrascreen import` made. Whatever this command changes is kept in it
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}

impl Source {
    /// A screener on the software engine. It is the database's one writer.
    pub fn open(&self) -> Result<Screener> {
        Ok(match &self.db {
            Some(db) => Screener::open(db)?,
            None => Screener::new(network_file::load(self.path()?)?),
        })
    }

    /// The network as it stands now. This works beside the database's writer.
    pub fn read(&self) -> Result<NamedNetwork> {
        Ok(match &self.db {
            Some(db) => store::load_named(db)?,
            None => network_file::load_named(self.path()?)?,
        })
    }

    /// [`Source::read`], with a file's text to quote rules from.
    pub fn read_with_text(&self) -> Result<(NamedNetwork, Option<NetworkText>)> {
        if self.is_database() {
            return Ok((self.read()?, None));
        }
        let (named, text) = NetworkText::load(self.path()?)?;
        Ok((named, Some(text)))
    }

    pub fn is_database(&self) -> bool {
        self.db.is_some()
    }

    pub fn path(&self) -> Result<&Path> {
        self.db.as_deref().or(self.network.as_deref()).context("give --network or --db")
    }
}

#[derive(Args)]
pub struct ScreenerOptions {
    #[command(flatten)]
    pub source: Source,
    /// What decides the calls: soft (software), sim (the simulated gateware) or serial:PORT[@BAUD] (a board;
    /// serial:auto finds its port)
    #[arg(long, default_value = "soft")]
    engine: Engine,
    #[command(flatten)]
    reply: ReplyTimeout,
    /// Write the simulated gateware's waveforms to FILE
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    pub ethernet: EthernetOptions,
    /// A board that is missing at the start is waited for, and is no error.
    #[arg(skip)]
    pub device_optional: bool,
}

#[derive(Clone, PartialEq)]
enum Engine {
    Soft,
    Sim,
    Serial(Port),
}

impl FromStr for Engine {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "soft" => Ok(Self::Soft),
            "sim" => Ok(Self::Sim),
            _ if text.starts_with("serial:") => text.parse().map(Self::Serial),
            _ => Err("the engines are soft, sim and serial:PORT, as in serial:auto or serial:/dev/ttyUSB1"),
        }
    }
}

impl ScreenerOptions {
    pub fn open(&self) -> Result<Screener> {
        self.open_with(Source::open)
    }

    /// The screener that `load` makes, on the engine. Loading can take long, so the options are checked first.
    pub fn open_with(&self, load: impl FnOnce(&Source) -> Result<Screener>) -> Result<Screener> {
        let is_serial = matches!(self.engine, Engine::Serial(_));
        ensure!(self.vcd.is_none() || self.engine == Engine::Sim, "--vcd needs --engine sim");
        ensure!(self.reply.timeout.is_none() || is_serial, "--timeout needs --engine serial:PORT");
        ensure!(!self.device_optional || is_serial, "--device-optional needs --engine serial:PORT");
        let ethernet = self.ethernet.settings()?;
        ensure!(
            ethernet.is_none() || is_serial,
            "--ethernet needs --engine serial:PORT, which loads the tables"
        );
        let mut screener = load(&self.source)?;
        match &self.engine {
            Engine::Soft => {}
            Engine::Sim => {
                let simulator = self.vcd.as_ref().map_or_else(Simulator::start, Simulator::start_tracing)?;
                screener.attach(simulator).context("cannot load the network into the simulator")?;
            }
            Engine::Serial(port) if self.device_optional => {
                // Whatever is wrong with the port, the screener meets it again and reports it.
                screener.attach_optional(port.open(self.reply).or_else(|_| port.defer(self.reply))?);
            }
            Engine::Serial(port) => (screener.attach(port.open(self.reply)?))
                .with_context(|| format!("cannot load the network into the board on {}", port.path()))?,
        }
        ethernet.map(|settings| screener.use_ethernet(settings)).transpose()?;
        Ok(screener)
    }
}

/// Has `screener` decide calls as it would at the time `at`, or else now. A network in which nothing depends on the time
/// does not read `at`, which a logger may have put beside its PDUs.
pub fn set_time(screener: &mut Screener, at: Option<&str>) -> Result<(), BadTime> {
    if screener.network().is_timed() {
        let at = at.map(|text| time::parse(text, screener.network().settings())).transpose()?;
        screener.set_clock(move || at.unwrap_or_else(Timestamp::now));
    }
    Ok(())
}
