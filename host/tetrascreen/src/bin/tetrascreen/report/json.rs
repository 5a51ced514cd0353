//! One JSON object for each line.

use std::io::{self, Write};

use serde::Serialize;
use tetrascreen::{Decision, Request};
use tetrascreen_service::json::Decided;

use super::{Place, Report};

pub struct Json;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Number {
    Line(u64),
    Packet(u64),
}

/// Which call a result is for, where the order of the results does not show it.
#[derive(Serialize)]
pub(super) struct Origin {
    #[serde(flatten)]
    number: Number,
    from: u32,
}

#[derive(Serialize)]
struct Located {
    #[serde(flatten)]
    origin: Origin,
    #[serde(flatten)]
    result: Decided,
}

#[derive(Serialize)]
struct Refused<'a> {
    error: &'a str,
    #[serde(flatten)]
    number: Number,
}

impl From<Place> for Number {
    fn from(place: Place) -> Self {
        match place {
            Place::Line(number) | Place::LogLine(number) => Self::Line(number),
            Place::Packet(number) => Self::Packet(number),
        }
    }
}

impl Origin {
    pub(super) fn new(place: Place, request: &Request<'_>) -> Self {
        Self { number: place.into(), from: request.sender.get() }
    }
}

impl Report for Json {
    fn decision(
        &mut self,
        out: &mut Vec<u8>,
        place: Place,
        request: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()> {
        let result = Decided::from(decision);
        match place {
            Place::Line(_) => write_line(out, &result),
            _ => write_line(out, &Located { origin: Origin::new(place, request), result }),
        }
    }

    fn bad_entry(&mut self, out: &mut Vec<u8>, place: Place, cause: &str) -> io::Result<()> {
        write_refusal(out, place, cause)
    }
}

pub fn write_refusal(out: &mut Vec<u8>, place: Place, cause: &str) -> io::Result<()> {
    write_line(out, &Refused { error: cause, number: place.into() })
}

pub(super) fn write_line(out: &mut Vec<u8>, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
