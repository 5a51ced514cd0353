//! A decision as JSON, the same from the service as from `screen --json`.

mod event;
pub(crate) mod isi;
mod meaning;

use serde::Serialize;
use tetrascreen_screener::{self as screener, AreaResult, Decision, Digits, Outcome, Tsi, Verdict};
use utoipa::ToSchema;

pub(crate) use self::event::Event;
use self::meaning::Meaning;

/// The result of one call.
#[derive(PartialEq, Serialize, ToSchema)]
#[schema(as = Result)]
pub struct Decided {
    /// `allow`, `reject`, `malformed`, `handled` or `pass`.
    pub verdict: &'static str,
    /// Why it is rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    /// The name of the restriction that rejects it.
    #[serde(skip_serializing_if = "Option::is_none")]
    restriction: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    called: Option<Called>,
    /// `none`, `inside`, `outside`, `deferred`, `not_subscribed` or `not_defined`.
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<&'static str>,
    /// Where to set a group call up.
    #[serde(skip_serializing_if = "Option::is_none")]
    area_sites: Option<Vec<u16>>,
    /// Downlink PDUs to send.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    replies: Vec<Downlink>,
    /// `fpga` or `host`.
    pub decided_by: &'static str,
    /// What else to do about this call.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    events: Vec<Event>,
}

impl Decided {
    /// Every key that a result may have.
    pub const KEYS: [&str; 9] = [
        "verdict",
        "reason",
        "restriction",
        "called",
        "area",
        "area_sites",
        "replies",
        "decided_by",
        "events",
    ];
}

/// Where a call goes.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Called {
    /// The country.
    pub mcc: u16,
    /// The network.
    pub mnc: u16,
    /// The subscriber, group or gateway.
    pub ssi: u32,
    /// The number beyond a gateway.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub external: Option<String>,
}

impl Called {
    /// `MCC-MNC-SSI`.
    pub(crate) fn identity(&self) -> String {
        format!("{}-{}-{}", self.mcc, self.mnc, self.ssi)
    }

    pub(crate) fn new(Tsi { mni, ssi }: Tsi, external: Option<Digits>) -> Self {
        Self {
            mcc: mni.mcc(),
            mnc: mni.mnc(),
            ssi: ssi.get(),
            external: external.map(|digits| digits.to_string()),
        }
    }
}

#[derive(PartialEq, Serialize, ToSchema)]
struct Downlink {
    to: u32,
    bits: String,
    meaning: Meaning,
}

impl From<&Decision> for Decided {
    fn from(decision: &Decision) -> Self {
        use screener::Event::{AreaSites, Restricted, Store, Transmit};

        let Decision { outcome, verdict: Verdict { called, area, .. }, .. } = *decision;
        let others = decision.events.iter().filter(|event| {
            !matches!(event, Store { .. } | Transmit { .. } | AreaSites(_) | Restricted { .. })
        });
        Self {
            verdict: outcome.name(),
            reason: if let Outcome::Reject(reason) = outcome { Some(reason.name()) } else { None },
            restriction: decision.restriction().map(Into::into),
            called: called.map(|identity| Called::new(identity, decision.external)),
            area: area.map(AreaResult::name),
            area_sites: decision.area_sites().map(|sites| sites.iter().map(|site| site.get()).collect()),
            replies: decision
                .replies()
                .map(|(to, pdu)| Downlink { to: to.get(), bits: pdu.to_string(), meaning: Meaning::of(pdu) })
                .collect(),
            decided_by: decision.decided_by.name(),
            events: others.map(Event::from).collect(),
        }
    }
}
