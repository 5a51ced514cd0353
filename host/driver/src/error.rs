//! What can go wrong with a device.

use std::io;
use std::net::SocketAddrV4;
use std::path::PathBuf;

use tetrascreen_layout::link::PROTOCOL_VERSION;

use crate::PortRole;

/// Why a device cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The link is broken.
    #[error("the link to the device failed: {0}")]
    Link(#[source] io::Error),
    /// One frame went unanswered each time it was sent.
    #[error("the device does not answer; check that it is connected and runs tetrascreen's gateware")]
    NoAnswer,
    /// The gateware and the driver come from different releases.
    #[error(
        "the device speaks protocol version {device} and this driver version {PROTOCOL_VERSION}; \
         build the gateware and the driver from the same release"
    )]
    #[non_exhaustive]
    Version {
        /// The device's protocol version.
        device: u8,
    },
    /// A frame arrived intact, and makes no sense.
    #[error("the device broke the link protocol: {0}")]
    Protocol(&'static str),
    /// The tables are no longer those that this driver wrote.
    #[error("the device was reset, or another program has written its tables")]
    TablesLost,
    /// A word was wrong again straight after its repair. The device stays out of use until the next load.
    #[error(
        "the device's {table} table does not keep what is written; load the bitstream again, or change the board"
    )]
    #[non_exhaustive]
    FaultyMemory {
        /// The table, named as in [`Fill`](crate::Fill).
        table: &'static str,
    },
    /// There is no device that holds the tables just now.
    #[error("no device is in use: it is away, or its tables are not loaded yet")]
    NotInUse,
    /// The Ethernet port cannot be set up as asked.
    #[error("cannot set the Ethernet port up: {0}")]
    Ethernet(&'static str),
    /// This host cannot send to the board's address.
    #[error("cannot reach {address}: {cause}; give this host an address on the board's network")]
    #[non_exhaustive]
    NoRoute {
        /// The board's address.
        address: SocketAddrV4,
        /// What the operating system said.
        #[source]
        cause: io::Error,
    },
    /// There is no such serial port.
    #[error("there is no port {path}; plug the board in, or name another port")]
    #[non_exhaustive]
    PortMissing {
        /// The port.
        path: String,
    },
    /// The user may not open the serial port.
    #[error("no permission to open {path}; join the group that owns it, usually dialout, and log in again")]
    #[non_exhaustive]
    PortForbidden {
        /// The port.
        path: String,
    },
    /// Another program has the serial port.
    #[error("{path} is in use; close the program that has it open")]
    #[non_exhaustive]
    PortBusy {
        /// The port.
        path: String,
    },
    /// The serial port cannot be set up.
    #[error("cannot use {path}: {cause}; check that it is the board's serial port, and the rate")]
    #[non_exhaustive]
    Port {
        /// The port.
        path: String,
        /// What the operating system said.
        #[source]
        cause: io::Error,
    },
    /// The serial port opens, and nothing answers on it.
    #[error(
        "the device on {path} does not answer at {} baud; load tetrascreen's bitstream, or try the board's other port",
        rates.iter().map(u32::to_string).collect::<Vec<_>>().join(" or ")
    )]
    #[non_exhaustive]
    Silent {
        /// The port.
        path: String,
        /// The rates that were tried.
        rates: Vec<u32>,
    },
    /// Nothing answers on a port that belongs to a board, and is not its UART.
    #[error(
        "nothing answers on {path}, which is the {role} port of an {board}; use {}",
        if uarts.is_empty() { "the board's UART".into() } else { uarts.join(" or ") }
    )]
    #[non_exhaustive]
    WrongPort {
        /// The port.
        path: String,
        /// The kind of board.
        board: &'static str,
        /// What the port is for.
        role: PortRole,
        /// The ports that are a board's UART.
        uarts: Vec<String>,
    },
    /// The port is `auto`, and no board is plugged in.
    #[error("no serial port is an ECPIX-5's or a ULX3S's; plug the board in, or name its port")]
    NoBoard,
    /// The port is `auto`, and there is more than one to choose from.
    #[error("{} could each be the board's UART; name one of them in place of `auto`", paths.join(" and "))]
    #[non_exhaustive]
    SeveralBoards {
        /// The ports.
        paths: Vec<String>,
    },
    /// The operating system does not say which serial ports it has.
    #[error("cannot list the serial ports: {0}")]
    PortList(#[source] io::Error),
    /// The simulator is neither beside the running program nor on `PATH`.
    #[error("tetrascreen-sim is neither beside this program nor on PATH")]
    SimulatorNotFound,
    /// The simulator could not be run.
    #[error("cannot start {}: {cause}", program.display())]
    #[non_exhaustive]
    SimulatorStart {
        /// The program that was tried.
        program: PathBuf,
        /// What the operating system said.
        #[source]
        cause: io::Error,
    },
}
