//! Each stage of the gateware on its own, under Verilator.
//!
//! Nothing here uses the software engine or the codecs. Expected values are literals or plain arithmetic.

#[macro_use]
mod cases;

mod area;
mod barring;
mod faults;
mod parser;
mod pdus;
mod rig;
mod ring;
mod short_number;
mod speller;
mod subscribers;
mod verdicts;
