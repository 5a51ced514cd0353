//! The PDUs of the circuit mode control entity that carry supplementary services (EN 300 392-2, 14.7).

mod downlink;
mod elements;
mod facility;
mod requests;
mod table;
mod type3;
mod uplink;

pub use downlink::{
    DCallProceeding, DCallRestore, DConnect, DDisconnect, DInfo, DRelease, DSetup, DTxGranted, Downlink,
};
pub use elements::*;
pub use facility::{DFacility, Routeing, UFacility, UplinkFacility};
pub(crate) use facility::{read_pdus, write_pdus};
pub use type3::{ElementId, Type3};
pub use uplink::{UCallRestore, UDisconnect, UInfo, URelease, USdsData, USetup, UStatus, UTxDemand, Uplink};

/// The longest PDU that the basic link carries, in bits.
pub const MAX_BASIC_LINK_BITS: usize = 2592;
