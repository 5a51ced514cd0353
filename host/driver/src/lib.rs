//! Table compiler and device handle for tetrascreen's gateware.
//!
//! A [`Device`] keeps as much of a [`Network`](tetrascreen_swmi::Network) in the gateware's tables as fits, and
//! screens requests there. What the gateware cannot decide goes to the software engine, so a full table or a
//! lost [`Link`] changes the speed and never a verdict.
//!
//! ```no_run
//! use tetrascreen_driver::{Device, Error, Serial, SerialOptions};
//! use tetrascreen_swmi::{Change, Network, Request};
//!
//! fn run(mut network: Network, change: Change, requests: &[Request]) -> Result<(), Error> {
//!     let mut device = Device::open(Serial::open("auto", SerialOptions::default())?)?;
//!     device.load(&network)?;
//!
//!     network.apply(&change);
//!     device.update(&network, &change);
//!
//!     for screened in device.screen(&network, requests) {
//!         println!("{} by the {:?}", screened.verdict.outcome.name(), screened.decided_by);
//!     }
//!     while let Some(notice) = device.take_notice() {
//!         eprintln!("{notice}");
//!     }
//!     Ok(())
//! }
//! ```

mod compiler;
mod device;
mod error;
mod ethernet;
mod link;
mod notice;
mod protocol;
#[doc(hidden)]
pub mod translate;

#[doc(hidden)]
pub use compiler::Compiler;
pub use device::{Counters, Device, Fill, Identity, Lease, Repair, Screened};
#[doc(hidden)]
pub use device::{Footprint, Part, self_test};
pub use error::Error;
pub use ethernet::{Ethernet, EthernetFault, EthernetLink, PhyStatus};
pub use link::{Link, PortRole, Serial, SerialOptions, SerialPort, Simulator, serial_ports};
pub use notice::Notice;
pub use tetrascreen_swmi::Decider;
