//! Requests and decisions in a few plain words.

use tetrascreen::pdu::cmce::{Address, CallPriority, CircuitMode, Uplink};
use tetrascreen::pdu::view::{Dialled, Setup, View};
use tetrascreen::pdu::{Fault, Pdu};
use tetrascreen::{AreaResult, Decision, Digits, Event, Mni, Outcome, Reason, Request, SiteId, Verdict};

/// What the sender asked for.
pub fn dialled(request: &Request<'_>) -> String {
    match View::parse(request.pdu) {
        Some(View::Setup(setup)) => call(&setup),
        Some(View::Message(dialled)) => format!("{}, message", address(&dialled)),
        Some(View::Facility) => "(U-FACILITY)".into(),
        Some(_) => "(another PDU)".into(),
        None => format!("({}-bit PDU)", request.pdu.len()),
    }
}

fn call(setup: &Setup) -> String {
    let area = setup.area.or(setup.invoke.and_then(|(_, area)| area));
    let parts = [
        Some(address(&setup.dialled)),
        setup.group_call.then(|| "group".into()),
        (setup.circuit_mode != CircuitMode::SPEECH).then(|| "data".into()),
        area.map(|area| format!("area {}", area.get())),
        (setup.priority == CallPriority::EMERGENCY).then(|| "priority 15".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn address(dialled: &Dialled) -> String {
    let party = match dialled.address {
        Address::Short(number) => format!("short {}", number.0),
        Address::Ssi(ssi) => ssi.to_string(),
        Address::Tsi(tsi) => tsi.to_string(),
    };
    with_external(party, dialled.external)
}

fn with_external(party: String, external: Option<Digits>) -> String {
    match external {
        Some(digits) => format!("{party}/{digits}"),
        None => party,
    }
}

/// Where a call that is allowed goes.
pub fn destination(home: Mni, decision: &Decision) -> String {
    let Verdict { outcome: Outcome::Allow, called: Some(called), .. } = decision.verdict else {
        return String::new();
    };
    let party = if called.mni == home { called.ssi.to_string() } else { called.to_string() };
    let party = with_external(party, decision.external);
    match decision.area_sites() {
        None => party,
        Some([site]) => format!("{party} at site {site}"),
        Some(sites @ ([_, _] | [_, _, _])) => {
            format!("{party} at sites {}", sites.iter().map(SiteId::to_string).collect::<Vec<_>>().join(", "))
        }
        Some(sites) => format!("{party} at {} sites", sites.len()),
    }
}

pub fn why(request: &Request<'_>, decision: &Decision) -> String {
    if let Some(name) = decision.restriction() {
        return format!("restriction {name}");
    }
    let words = match decision.outcome {
        Outcome::Allow => why_allowed(&decision.verdict),
        Outcome::Reject(Reason::SnaNotSubscribed) => "caller has no short numbers",
        Outcome::Reject(Reason::SnaNotDefined) => "short number is not defined",
        Outcome::Reject(Reason::BarredOutsideGroup) => "outside closed user group",
        Outcome::Reject(Reason::BarredService) => "service is barred",
        Outcome::Reject(Reason::BarredAddress) => "number is barred",
        Outcome::Reject(Reason::OutsideArea) => "outside the area",
        Outcome::Reject(Reason::Suspended) => "caller is suspended",
        Outcome::Reject(Reason::NotListed) => "caller is not listed",
        Outcome::Reject(Reason::NotAccepted) => "caller is not accepted",
        Outcome::Reject(other) => other.name(),
        Outcome::Handled => how_handled(decision),
        Outcome::Pass => "not a PDU that is screened",
        Outcome::Malformed => return why_malformed(request),
    };
    words.into()
}

fn why_allowed(verdict: &Verdict) -> &'static str {
    match verdict.area {
        _ if verdict.emergency => "emergency",
        // Only a message is allowed without reaching the area step.
        None => "message is not barred",
        Some(AreaResult::None) if verdict.overrides_barring => "overrides barring",
        Some(AreaResult::None) => "not barred",
        Some(AreaResult::Inside) => "inside the area",
        Some(AreaResult::Outside) => "outside the area",
        Some(AreaResult::Deferred) => "area is tested later",
        Some(AreaResult::NotSubscribed) => "area ignored: not subscribed",
        Some(AreaResult::NotDefined) => "area ignored: not defined",
        Some(other) => other.name(),
    }
}

fn how_handled(decision: &Decision) -> &'static str {
    if decision.changed_definitions() {
        "definitions changed"
    } else if decision.events.iter().any(|event| matches!(event, Event::UnknownService { .. })) {
        "unknown service, passed on"
    } else if decision.replies().next().is_some() {
        "answered; nothing changed"
    } else {
        "nothing to answer"
    }
}

fn why_malformed(request: &Request<'_>) -> String {
    match Uplink::parse(request.pdu) {
        Err(error) if request.pdu.len() <= Request::MAX_BITS => match error.fault {
            Fault::Truncated { .. } => format!("ends early, in {} at bit {}", error.field, error.offset),
            _ => format!("bad {} at bit {}", error.field, error.offset),
        },
        _ => format!("longer than {} bits", Request::MAX_BITS),
    }
}
