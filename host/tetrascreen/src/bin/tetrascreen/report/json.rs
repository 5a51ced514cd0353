//! One JSON object for each line.

use std::io::{self, Write};

use serde::Serialize;
use tetrascreen::calls_file::BadLine;
use tetrascreen::{AreaResult, Decision, Outcome, Request, Tsi, Verdict};

use super::{Report, decider_name};

pub struct Json;

#[derive(Serialize)]
struct Decided {
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    called: Option<Called>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_sites: Option<Vec<u16>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    replies: Vec<Reply>,
    decided_by: &'static str,
}

#[derive(Serialize)]
struct Called {
    mcc: u16,
    mnc: u16,
    ssi: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    external: Option<String>,
}

#[derive(Serialize)]
struct Reply {
    to: u32,
    bits: String,
}

#[derive(Serialize)]
struct Refused {
    error: String,
    line: u64,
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
        _: u64,
        _: &Request<'_>,
        decision: &Decision,
    ) -> io::Result<()> {
        write_line(out, &Decided::from(decision))
    }

    fn bad_line(&mut self, out: &mut Vec<u8>, line: u64, cause: &BadLine) -> io::Result<()> {
        write_line(out, &Refused { error: cause.to_string(), line })
    }
}

fn write_line(out: &mut Vec<u8>, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
