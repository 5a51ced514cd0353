//! Definitions, screening rules and control plane for the supplementary services (SS) of a TETRA (Terrestrial Trunked
//! Radio) network's switching and management infrastructure (SwMI). `docs/glossary.md` has the other abbreviations.
//!
//! A [`Network`] holds the definitions. [`screen`] decides a [`Request`] against them, and a [`ControlPlane`] works
//! out what follows from the [`Verdict`]. Nothing here does I/O or reads a clock.
//!
//! ```
//! use std::sync::Arc;
//!
//! use tetrascreen_swmi::pdu::{BitBuf, Mni, Ssi};
//! use tetrascreen_swmi::{Barring, Change, Kind, Network, Outcome, Profile, Reason, Request, Settings, screen};
//!
//! let caller = Ssi::new(1001).unwrap();
//! let mut barring = Barring::default();
//! barring.services.speech = true;
//! let mut profile = Profile::new(Kind::Subscriber);
//! profile.barring = Some(Arc::new(barring));
//!
//! let mut network = Network::new(Settings::new(Mni::new(901, 9999).unwrap()));
//! network.apply(&Change::Profile { identities: caller.into(), profile });
//!
//! // A U-SETUP for a speech call to 2001.
//! let pdu: BitBuf = "00111 0000 0 0 00000000 0 0000 00 01 000000000000011111010001 0".parse().unwrap();
//! let verdict = screen(&network, &Request::new(caller, pdu.as_bits()));
//! assert_eq!(verdict.outcome, Outcome::Reject(Reason::BarredService));
//! ```

mod control;
mod decider;
mod engine;
mod geometry;
mod grounds;
mod network;
mod verdict;

pub use control::*;
pub use decider::Decider;
pub use engine::{external_number, screen};
pub use geometry::{Circle, GeometryError, Position, Radius, Rectangle};
#[doc(hidden)]
pub use grounds::{Grounds, SelectedArea};
pub use jiff;
pub use network::*;
pub use tetrascreen_pdu as pdu;
pub use verdict::{AreaResult, Outcome, Reason, Request, Verdict};
