//! The formats that tetrascreen's gateware and its driver share.
//!
//! Each field is declared once, inside one of the `declare_*` macros. This crate expands them into plain structs
//! for the host, and the gateware expands the same text into RustHDL records, so the two cannot drift apart.
//!
//! Every record is packed the same way: its first field takes the least significant bits, and the result travels
//! as a little-endian integer of whole bytes.
//!
//! These formats belong to one [protocol version](link::PROTOCOL_VERSION). Programs use the `tetrascreen` crate,
//! which hides them.

#![no_std]

#[macro_use]
mod record;

pub mod ethernet;
pub mod hash;
pub mod link;
pub mod screening;
pub mod tables;

pub use record::{Field, Record};
