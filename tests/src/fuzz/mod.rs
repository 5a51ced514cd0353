//! The bodies of the fuzz targets. Each `run` takes any bytes, and panics only if the product is at fault.
//!
//! `tests/fuzz` hands them to libFuzzer, and its `replay.rs` runs them as ordinary tests.

pub mod captures;
pub mod control;
pub mod files;
pub mod gateware;
pub mod link;
pub mod pdu;
mod samples;
mod tape;

/// One fuzz target.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// As `scripts/fuzz` takes it.
    pub name: &'static str,
    /// Tries one input.
    pub run: fn(&[u8]),
    /// Inputs to start from, made from the examples and the tests' data.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every target.
pub const TARGETS: [Target; 6] = [
    Target { name: "pdu", run: pdu::run, seeds: pdu::seeds },
    Target { name: "link", run: link::run, seeds: link::seeds },
    Target { name: "files", run: files::run, seeds: files::seeds },
    Target { name: "captures", run: captures::run, seeds: captures::seeds },
    Target { name: "control", run: control::run, seeds: control::seeds },
    Target { name: "gateware", run: gateware::run, seeds: gateware::seeds },
];
