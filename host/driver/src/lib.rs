//! Table compiler and device handle for tetrascreen's gateware.
//!
//! A [`Device`] keeps as much of a [`Network`](tetrascreen_swmi::Network) in the gateware's tables as fits, and
//! screens requests there. What the gateware cannot decide goes to the software engine, so a full table or a
//! lost [`Link`] changes the speed and never a verdict.
//!
//! ```no_run
//! use tetrascreen_driver::{Device, Error, Simulator};
//! use tetrascreen_swmi::{Change, Network, Request};
//!
//! fn run(mut network: Network, change: Change, requests: &[Request]) -> Result<(), Error> {
//!     let mut device = Device::open(Simulator::start()?)?;
//!     device.load(&network)?;
//!
//!     network.apply(&change);
//!     device.update(&network, &change);
//!
//!     for screened in device.screen(&network, requests) {
//!         println!("{} by the {:?}", screened.verdict.outcome.name(), screened.decided_by);
//!     }
//!     device.take_fault().map_or(Ok(()), Err)
//! }
//! ```

mod compiler;
mod device;
mod error;
mod link;
mod protocol;
#[doc(hidden)]
pub mod translate;

#[doc(hidden)]
pub use compiler::Compiler;
pub use device::{Counters, Decider, Device, Identity, Screened};
pub use error::Error;
pub use link::{Link, Simulator};
