//! Codecs for the protocol data units (PDUs) of call control and supplementary services in TETRA, ETSI's Terrestrial
//! Trunked Radio. `docs/glossary.md` has the other abbreviations.
//!
//! Every PDU is a plain value that implements [`Pdu`].
//!
//! ```
//! use tetrascreen_pdu::cmce::{CallId, DRelease, DisconnectCause, Downlink};
//! use tetrascreen_pdu::{BitBuf, Pdu};
//!
//! let release = DRelease::new(CallId::DUMMY, DisconnectCause::SERVICE_NOT_AVAILABLE);
//! let bits: BitBuf = "00110 00000000000000 01000 0".parse()?;
//! assert_eq!(release.emit()?, bits);
//! assert_eq!(Downlink::parse(bits.as_bits())?, Downlink::Release(release));
//!
//! let cut: BitBuf = "00110 00000000000000 010".parse()?;
//! let error = Downlink::parse(cut.as_bits()).unwrap_err();
//! assert_eq!(error.to_string(), "disconnect cause at bit 19: cut short, with 3 of 5 bits");
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```
//!
//! [`cmce`] has the PDUs that cross the air interface, and [`ss`] those that ride inside them. [`view`] reads
//! only what screening needs, without allocating.

#![no_std]

extern crate alloc;

mod bits;
pub mod cmce;
mod codec;
mod digits;
mod identity;
pub mod ss;
pub mod view;

pub use bits::{BitBuf, Bits, NotABit};
pub use codec::{Error, Fault, Field, Pdu};
pub use digits::{Digits, DigitsError};
pub use identity::{AreaNumber, Mni, ShortNumber, Ssi, SsiRange, Tsi};
