//! Between the SwMI's requests and verdicts and the gateware's.

use tetrascreen_layout::Record;
use tetrascreen_layout::screening::{self as wire, MAX_PDU_BITS, RequestHeader, request_bytes};
use tetrascreen_swmi::pdu::{Mni, Ssi, Tsi};
use tetrascreen_swmi::{AreaResult, Outcome, Reason, Request, SiteId, Verdict};

/// The bytes of `request`, unless its PDU is too long for the gateware.
pub fn encode(request: &Request, tag: u16) -> Option<impl Iterator<Item = u8>> {
    let header = RequestHeader {
        pdu_bits: request.pdu.len() as u16,
        has_site: request.site.is_some(),
        site: request.site.map_or(0, SiteId::get),
        caller: request.sender.get(),
        tag,
    };
    let padded = header.to_bytes().into_iter().chain(request.pdu.bytes()).chain(std::iter::repeat(0));
    (request.pdu.len() <= MAX_PDU_BITS).then(|| padded.take(request_bytes(request.pdu.len())))
}

const OUTCOMES: [(wire::Outcome, Outcome); 13] = [
    (wire::Outcome::Allow, Outcome::Allow),
    (wire::Outcome::SnaNotSubscribed, Outcome::Reject(Reason::SnaNotSubscribed)),
    (wire::Outcome::SnaNotDefined, Outcome::Reject(Reason::SnaNotDefined)),
    (wire::Outcome::BarredOutsideGroup, Outcome::Reject(Reason::BarredOutsideGroup)),
    (wire::Outcome::BarredService, Outcome::Reject(Reason::BarredService)),
    (wire::Outcome::BarredAddress, Outcome::Reject(Reason::BarredAddress)),
    (wire::Outcome::OutsideArea, Outcome::Reject(Reason::OutsideArea)),
    (wire::Outcome::Malformed, Outcome::Malformed),
    (wire::Outcome::Facility, Outcome::Handled),
    (wire::Outcome::Pass, Outcome::Pass),
    (wire::Outcome::Suspended, Outcome::Reject(Reason::Suspended)),
    (wire::Outcome::NotListed, Outcome::Reject(Reason::NotListed)),
    (wire::Outcome::NotAccepted, Outcome::Reject(Reason::NotAccepted)),
];

const AREA_RESULTS: [(wire::AreaResult, AreaResult); 6] = [
    (wire::AreaResult::Unrestricted, AreaResult::None),
    (wire::AreaResult::Deferred, AreaResult::Deferred),
    (wire::AreaResult::NotSubscribed, AreaResult::NotSubscribed),
    (wire::AreaResult::NotDefined, AreaResult::NotDefined),
    (wire::AreaResult::Inside, AreaResult::Inside),
    (wire::AreaResult::Outside, AreaResult::Outside),
];

/// What the gateware decided, unless it asks the host.
pub fn decision(answer: wire::Verdict) -> Option<Verdict> {
    let &(_, outcome) = OUTCOMES.iter().find(|(code, _)| *code == answer.outcome)?;
    let names_destination = match outcome {
        Outcome::Reject(Reason::SnaNotSubscribed | Reason::SnaNotDefined) => false,
        Outcome::Allow | Outcome::Reject(_) => true,
        Outcome::Malformed | Outcome::Handled | Outcome::Pass => false,
    };
    let called = Tsi { mni: Mni::new(answer.mcc, answer.mnc)?, ssi: Ssi::new(answer.ssi)? };
    let mut verdict = Verdict::new(outcome);
    verdict.called = names_destination.then_some(called);
    verdict.area = AREA_RESULTS.iter().find(|(code, _)| *code == answer.area).map(|&(_, area)| area);
    verdict.emergency = answer.emergency;
    verdict.overrides_barring = answer.override_barring;
    verdict.overrides_cad = answer.override_cad;
    verdict.external_from_entry = answer.entry_external;
    verdict.other_facilities = answer.other_facility;
    Some(verdict)
}

/// `verdict` as the gateware would give it, but for the generation and the clocks.
pub fn answer(verdict: Verdict, tag: u16) -> wire::Verdict {
    let outcome = OUTCOMES.iter().find(|(_, outcome)| *outcome == verdict.outcome);
    let area = AREA_RESULTS.iter().find(|(_, area)| Some(*area) == verdict.area);
    wire::Verdict {
        tag,
        outcome: outcome.map_or(wire::Outcome::AskHost, |&(code, _)| code),
        area: area.map_or(wire::AreaResult::NotReached, |&(code, _)| code),
        emergency: verdict.emergency,
        entry_external: verdict.external_from_entry,
        override_barring: verdict.overrides_barring,
        override_cad: verdict.overrides_cad,
        other_facility: verdict.other_facilities,
        ssi: verdict.called.map_or(0, |called| called.ssi.get()),
        mcc: verdict.called.map_or(0, |called| called.mni.mcc()),
        mnc: verdict.called.map_or(0, |called| called.mni.mnc()),
        ..Default::default()
    }
}
