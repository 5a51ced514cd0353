//! A decision as JSON, the same from the service as from `screen --json`.

use serde::Serialize;
use serde_json::{Value, json};
use tetrascreen_screener::{AreaResult, BitBuf, Decision, Event, Outcome, Tsi, Verdict};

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
    /// Those that the other keys do not show.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    events: Vec<Value>,
}

impl Decided {
    /// Every key that a result may have.
    pub const KEYS: [&str; 8] =
        ["verdict", "reason", "called", "area", "area_sites", "replies", "decided_by", "events"];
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
        let is_shown =
            |it: &Event| matches!(it, Event::Store { .. } | Event::Transmit { .. } | Event::AreaSites(_));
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
            events: decision.events.iter().filter(|it| !is_shown(it)).map(event).collect(),
        }
    }
}

pub(crate) fn event(event: &Event) -> Value {
    let all = |pdus: &[BitBuf]| Vec::from_iter(pdus.iter().map(BitBuf::to_string));
    match event {
        Event::Transmit { to, pdu } => json!({ "type": "transmit", "to": to.get(), "bits": pdu.to_string() }),
        Event::Attach { to, notification, facilities } => {
            let mut event = json!({ "type": "attach", "to": to.get(), "facilities": all(facilities) });
            if let Some(notification) = notification {
                event["notification"] = notification.get().into();
            }
            event
        }
        Event::ClearCall { to, facilities } => {
            json!({ "type": "clear_call", "to": to.get(), "facilities": all(facilities) })
        }
        Event::ShortNumberControl { control, .. } => {
            let mut event = json!({
                "type": "short_number_control",
                "override_barring": control.override_boc,
                "override_cad": control.override_outgoing_cad,
                "override_incoming_barring": control.override_bic,
                "override_incoming_cad": control.override_incoming_cad,
                "override_clir": control.override_clir,
                "invoke_colp": control.invoke_colp,
            });
            if let Some(tpi) = control.invoke_tpi {
                event["invoke_tpi"] = json!({ "name": tpi.name, "priority": tpi.priority });
            }
            event
        }
        Event::AreaDeferred { number, .. } => json!({ "type": "area_deferred", "area": number.get() }),
        Event::Isi { to, .. } => json!({ "type": "isi_not_sent", "mcc": to.mcc(), "mnc": to.mnc() }),
        // The rest follow only from inputs that have no route.
        other => json!({ "type": "other", "description": format!("{other:?}") }),
    }
}
