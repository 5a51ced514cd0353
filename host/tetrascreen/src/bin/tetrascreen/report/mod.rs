//! The forms in which results are printed.

pub mod device;
mod json;
mod table;
mod wording;

use std::io;

use tetrascreen::calls_file::BadLine;
use tetrascreen::{Decider, Decision, Request};

pub use self::json::Json;
pub use self::table::Table;

/// Writes each result as it comes, and keeps none.
pub trait Report {
    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        line: u64,
        request: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()>;

    fn bad_line(&mut self, out: &mut Vec<u8>, line: u64, cause: &BadLine) -> io::Result<()>;

    fn finish(&mut self, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }
}

fn decider_name(decider: Decider) -> &'static str {
    match decider {
        Decider::Gateware => "fpga",
        Decider::Host => "host",
    }
}
