//! The RustHDL design of tetrascreen's call screening pipeline.
//!
//! Start at [`Core`], and then [`Pipeline`], which joins the stages. Each stage has a module.
//!
//! # Writing blocks
//!
//! RustHDL transcribes `update` into Verilog without regard to widths, so the two can disagree in silence. The
//! Verilog is what counts, and the tests run that under Verilator. To keep them alike:
//!
//! - Give every signal a default before any `if`. `dff_setup!` does so for registers.
//! - Never compare, slice or widen a sum, or widen a `!`: put it in a signal of the right width first.
//! - Put brackets round `&`, `|` and shifts, whose precedence differs.
//! - Copy an array's element into a local signal before reading its fields.
//! - Use no inclusive ranges, match guards or `replace_bit`. No name may be a Verilog keyword or end in `self`.
//!
//! # Timing
//!
//! Nothing in the pipeline stalls, so its blocks have no `ready`. Clock 0 is the one on which a block's inputs are
//! valid, and its outputs are valid on clock `LATENCY`, for that clock alone. Calls are at least two clocks apart.
//! A comment such as "Clock 3" on a register says when it holds the call's value. Whatever a later stage needs waits
//! in a [`Delay`](blocks::Delay), whose length is worked out from those latencies.
//!
//! Streams, which can stall, are made of [`Beat`](records::Beat)s or [`Word64`](records::Word64)s.

// A port's name and its block's comment are its documentation.
#![allow(missing_docs)]
// The macros of `#[hdl_gen]` leave these behind, and it cannot read the forms that clippy would have instead.
#![allow(clippy::from_over_into, clippy::vec_init_then_push, clippy::needless_range_loop)]
#![allow(
    clippy::collapsible_if,
    clippy::collapsible_match,
    clippy::if_same_then_else,
    clippy::nonminimal_bool,
    clippy::manual_range_contains
)]

#[macro_use]
pub mod records;

pub mod access;
pub mod area;
mod axi;
pub mod barring;
pub mod blocks;
pub mod board;
pub mod call;
mod core;
pub mod dial_plan;
pub mod ethernet;
pub mod identities;
pub mod link;
pub mod parse;
pub mod parties;
pub mod pattern;
mod pipeline;
mod prelude;
pub mod short_number;
pub mod stream;
pub mod tables;
pub mod verdict;
mod verilog;

pub use crate::core::{Config, Core, Status};
pub use axi::AxiCore;
pub use pipeline::Pipeline;
pub use prelude::{Block, Resize, bits_from_bytes};
pub use verilog::{Port, ports, stamped, verilog};
