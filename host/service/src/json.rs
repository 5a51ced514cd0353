//! A decision as JSON, the same from the service as from `screen --json`.

use serde::Serialize;
use tetrascreen_screener::{AreaResult, Decision, Outcome, Tsi, Verdict};

/// The result of one call.
#[derive(PartialEq, Serialize)]
pub struct Decided {
    /// The outcome, by its name.
    pub verdict: &'static str,
    /// Why it is rejected.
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
    /// The engine, by its name.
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
            decided_by: decision.decided_by.name(),
        }
    }
}
