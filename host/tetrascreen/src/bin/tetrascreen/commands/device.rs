//! `tetrascreen device`

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use tetrascreen::Network;
use tetrascreen::driver::{self, Ethernet, Link, Serial, serial_ports};

use crate::engine::Source;
use crate::ethernet::EthernetOptions;
use crate::port::{Port, ReplyTimeout};
use crate::report::device::{Status, ports_as_json, ports_in_words};
use crate::{BAD_BOARD, console, self_test};

/// Find a board, look into it, load it, or test it
#[derive(Args)]
#[command(after_help = "\
Examples:
  tetrascreen device
  tetrascreen device show auto
  tetrascreen device self-test /dev/ttyUSB1
  tetrascreen device load auto --network examples/network.toml --ethernet 192.0.2.10:7400

Exit status: 0 if all went well, 1 if the self-test failed, 2 if the work could not be done.")]
pub struct Device {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(Subcommand)]
enum Action {
    /// List the serial ports and say which is a board's UART, without opening any. This is the default
    List {
        /// Print a JSON object for each port
        #[arg(long)]
        json: bool,
    },
    /// Show a board's identity, link, tables and counters, and leave its tables as they are
    Show {
        #[command(flatten)]
        board: Board,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Load a network into a board, and leave it to answer clients over Ethernet
    Load {
        #[command(flatten)]
        board: Board,
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        ethernet: EthernetOptions,
    },
    /// Test a board's line, memories, pipeline and Ethernet port. It overwrites the tables, and leaves them out of force
    SelfTest {
        #[command(flatten)]
        board: Board,
        #[command(flatten)]
        ethernet: EthernetOptions,
        /// Test only the Ethernet port
        #[arg(long, requires = "ethernet")]
        ethernet_only: bool,
    },
}

#[derive(Args)]
struct Board {
    /// The serial port, as in /dev/ttyUSB1 or /dev/ttyUSB0@3000000, or `auto` to find it
    port: Port,
    #[command(flatten)]
    reply: ReplyTimeout,
}

impl Board {
    fn open(&self) -> Result<driver::Device<Serial>> {
        let failed = || format!("cannot use the board on {}", self.port.path());
        let mut serial = self.port.open(self.reply)?;
        serial.take_notice().into_iter().for_each(console::warning);
        driver::Device::open(serial).with_context(failed)
    }

    fn load(&self, network: &Network, ethernet: Option<Ethernet>) -> Result<String> {
        let mut device = self.open()?;
        let address = ethernet.as_ref().map(Ethernet::address);
        ethernet.map(|settings| device.set_ethernet(settings)).transpose()?;
        device.load(network).with_context(|| format!("cannot load the board on {}", self.port.path()))?;
        let Some(address) = address else { return Ok("The board is loaded.\n".into()) };
        if let Some(fault) = device.phy_status()?.and_then(|phy| phy.fault()) {
            console::warning(fault);
            return Ok(format!("The board is loaded, and will answer at {address} once it has a link.\n"));
        }
        Ok(format!("The board is loaded, and answers at {address}.\n"))
    }
}

impl Device {
    pub fn run(self) -> Result<ExitCode> {
        let text = match self.action.unwrap_or(Action::List { json: false }) {
            Action::List { json: true } => ports_as_json(&serial_ports()?),
            Action::List { json: false } => ports_in_words(&serial_ports()?),
            Action::Show { board, json } => {
                let status = Status::read(&mut board.open()?);
                let status =
                    status.with_context(|| format!("cannot read the board on {}", board.port.path()))?;
                if json { status.as_json() } else { status.in_words() }
            }
            Action::Load { board, source, ethernet } => {
                board.load(source.read()?.network(), ethernet.settings()?)?
            }
            Action::SelfTest { board, ethernet, ethernet_only } => {
                let ethernet = ethernet.settings()?;
                // A test that was cut short has not passed, so a closed pipe is not let off here.
                let passed = self_test::run(|| board.open(), ethernet, ethernet_only).unwrap_or(false);
                return Ok(if passed { ExitCode::SUCCESS } else { ExitCode::from(BAD_BOARD) });
            }
        };
        io::stdout().write_all(text.as_bytes()).context("cannot write the results")?;
        Ok(ExitCode::SUCCESS)
    }
}
