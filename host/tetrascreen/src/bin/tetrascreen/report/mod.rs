//! The forms in which results are printed.

pub mod check;
pub mod columns;
mod comparison;
pub mod device;
pub mod explanation;
pub mod fields;
mod json;
mod table;
pub mod wording;

use std::{fmt, io};

use tetrascreen::time::BadTime;
use tetrascreen::{Decision, Request};

pub use self::columns::Columns;
pub use self::comparison::Comparison;
pub use self::json::{Json, write_refusal};
pub use self::table::Table;

/// Where in the input a call is.
#[derive(Clone, Copy)]
pub enum Place {
    /// A line of a file in which every line is meant as a call.
    Line(u64),
    LogLine(u64),
    Packet(u64),
}

impl Place {
    pub fn number(self) -> u64 {
        let (Self::Line(number) | Self::LogLine(number) | Self::Packet(number)) = self;
        number
    }

    fn unit(self) -> &'static str {
        if matches!(self, Self::Packet(_)) { "packet" } else { "line" }
    }

    fn heading(self) -> &'static str {
        if matches!(self, Self::Packet(_)) { "PKT" } else { "LINE" }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.unit(), self.number())
    }
}

/// Writes each result as it comes, and keeps none.
pub trait Report {
    /// The next calls are decided at this time, or else now.
    fn set_time(&mut self, _at: Option<&str>) -> Result<(), BadTime> {
        Ok(())
    }

    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        place: Place,
        request: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()>;

    fn bad_entry(&mut self, out: &mut Vec<u8>, place: Place, cause: &str) -> io::Result<()>;

    fn finish(&mut self, _out: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }
}
