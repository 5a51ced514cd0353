//! Screens outgoing calls in a TETRA network, in software or on an FPGA.
//!
//! Load a [`Network`] with [`network_file`], give it to a [`Screener`], and hand that each uplink PDU. To keep
//! what changes, put the network in a [`store`] and use [`Screener::open`].
//!
//! ```
//! use tetrascreen::{BitBuf, Outcome, Reason, Request, Screener, Ssi, network_file};
//!
//! let file = r#"
//!     network = { mcc = 901, mnc = 9999 }
//!     barring.data_only = { services = ["speech"] }
//!     subscribers = [{ ssi = "1000-1099", barring = "data_only" }]
//! "#;
//! let mut screener = Screener::new(network_file::read(file.as_bytes(), "example")?);
//!
//! // A U-SETUP for a speech call to 2001.
//! let pdu: BitBuf = "00111 0000 0 0 00000000 0 0000 00 01 000000000000011111010001 0".parse()?;
//! let caller = Ssi::new(1001).unwrap();
//! let decision = screener.screen(&Request::new(caller, pdu.as_bits()));
//!
//! assert_eq!(decision.outcome, Outcome::Reject(Reason::BarredService));
//! for (to, release) in decision.replies() {
//!     println!("send {release} to {to}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crates beneath this one are [`pdu`] (codecs), [`swmi`] (definitions, rules and control plane) and
//! [`driver`] (the FPGA). `docs/limits.md` says what stays the same between releases.

pub mod calls_file;
pub mod capture;
pub mod check;
mod coverage;
pub mod csv_file;
pub mod decode;
pub mod explain;
mod lines;
pub mod map;
pub mod network_file;
mod screener;
pub mod store;
mod text;

pub use screener::{ChangeError, Decision, Screener};
pub use tetrascreen_driver::{self as driver, Decider, Simulator};
pub use tetrascreen_pdu::{self as pdu, BitBuf, Bits, Digits, Mni, Ssi, SsiRange, Tsi};
pub use tetrascreen_swmi::{
    self as swmi, AreaResult, Event, Network, Outcome, Reason, Request, SiteId, Verdict,
};
