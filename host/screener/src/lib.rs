//! Screens outgoing calls in a TETRA (Terrestrial Trunked Radio) network, by the protocol data units (PDUs) that radios
//! send. This is the part of `tetrascreen` to embed in a base station. `docs/glossary.md` has the other abbreviations.
//!
//! Load a [`Network`] with [`network_file`], give it to a [`Screener`], and hand that each uplink PDU. That needs no
//! feature and no C compiler. A real-time thread screens through [`realtime`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `device` | Screening on an FPGA board or its simulator: `driver` and `Screener::attach` |
//! | `store` | The SQLite database: the functions of [`store`], and `Screener::open` |
//! | `csv` | Sites and subscribers from spreadsheets: `csv_file` |
//! | `polygons` | Polygon areas in a network, and from GeoJSON: `geojson_file` |
//! | `traffic` | Recorded calls, and PDUs in plain keys: `calls_file`, `capture` and `plain` |
//! | `inspect` | `check`, `explain`, `map` and `decode`. It needs `device` and `traffic` |

#![cfg_attr(
    not(all(feature = "csv", feature = "inspect", feature = "store")),
    allow(dead_code, reason = "the network file's modules have items for each of the features")
)]

mod formats;
#[cfg(feature = "inspect")]
mod inspect;
#[cfg(feature = "traffic")]
mod lines;
mod named;
mod polygon;
mod screener;
#[cfg_attr(not(feature = "store"), path = "store/absent.rs")]
pub mod store;
mod telephone;
mod text;

#[cfg(feature = "csv")]
pub use formats::csv as csv_file;
#[cfg(feature = "polygons")]
pub use formats::geojson as geojson_file;
#[cfg(feature = "traffic")]
pub use formats::{calls as calls_file, capture, plain};
pub use formats::{network as network_file, time};
#[cfg(feature = "inspect")]
pub use inspect::{check, decode, explain, map};
pub use screener::{ChangeError, Screener, realtime};
#[cfg(feature = "device")]
pub use tetrascreen_driver::{self as driver, Simulator};
pub use tetrascreen_pdu::{self as pdu, BitBuf, Bits, Digits, Mni, Ssi, SsiRange, Tsi};
pub use tetrascreen_swmi::{
    self as swmi, AreaResult, Decider, Decision, Event, Network, Outcome, Reason, Request, SiteId, Verdict,
};
