//! One JSON object for each line.

use std::io::{self, Write};

use serde::Serialize;
use tetrascreen::{AreaResult, Decision, Outcome, Request, Tsi, Verdict};

use super::{Place, Report, decider_name};

pub struct Json;

#[derive(PartialEq, Serialize)]
pub struct Decided {
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    called: Option<Called>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_sites: Option<Vec<u16>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    replies: Vec<Reply>,
    pub decided_by: &'static str,
}

#[derive(PartialEq, Serialize)]
struct Called {
    mcc: u16,
    mnc: u16,
    ssi: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    external: Option<String>,
}

#[derive(PartialEq, Serialize)]
struct Reply {
    to: u32,
    bits: String,
}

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

impl From<&Decision> for Decided {
    fn from(decision: &Decision) -> Self {
        let Decision { outcome, verdict: Verdict { called, area, .. }, .. } = *decision;
        Self {
            verdict: outcome.name(),
            reason: if let Outcome::Reject(reason) = outcome { Some(reason.name()) } else { None },
            called: called.map(|Tsi { mni, ssi }| Called {
                mcc: mni.mcc(),
                mnc: mni.mnc(),
                ssi: ssi.get(),
                external: decision.external.map(|digits| digits.to_string()),
            }),
            area: area.map(AreaResult::name),
            area_sites: decision.area_sites().map(|sites| sites.iter().map(|site| site.get()).collect()),
            replies: decision
                .replies()
                .map(|(to, pdu)| Reply { to: to.get(), bits: pdu.to_string() })
                .collect(),
            decided_by: decider_name(decision.decided_by),
        }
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
