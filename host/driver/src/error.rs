//! What can go wrong with a device.

use std::io;
use std::path::PathBuf;

use tetrascreen_layout::link::PROTOCOL_VERSION;

/// Why a device cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The link is broken.
    #[error("the link to the device failed: {0}")]
    Link(io::Error),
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
    /// The simulator is neither beside the running program nor on `PATH`.
    #[error(
        "tetrascreen-sim is neither beside this program nor on PATH; install Verilator, then run \
         `cargo install --path sim` in tetrascreen's source tree"
    )]
    SimulatorNotFound,
    /// The simulator could not be run.
    #[error("cannot start {}: {cause}", program.display())]
    #[non_exhaustive]
    SimulatorStart {
        /// The program that was tried.
        program: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
}
