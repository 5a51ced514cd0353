//! Screens outgoing calls in a TETRA (Terrestrial Trunked Radio) network, in software or on an FPGA, by the protocol
//! data units (PDUs) that radios send. `docs/glossary.md` has the other abbreviations.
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
//! [`driver`] (the FPGA). This crate is `tetrascreen-screener` with every feature, and a program that needs less can
//! depend on that one instead. `docs/limits.md` says what stays the same between releases.

pub use tetrascreen_screener::*;
