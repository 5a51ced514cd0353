//! The gateware's stages under Verilator, with tables that are written word by word.
//!
//! Nothing here uses the software engine, the table compiler or the codecs. Expected values are literals or plain
//! arithmetic.

mod access;
mod area;
mod barring;
mod dial_plan;
mod faults;
mod identities;
mod parser;
mod pdus;
mod phy_manager;
mod rig;
mod ring;
mod short_number;
