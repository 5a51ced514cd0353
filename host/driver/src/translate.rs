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

/// What the gateware decided, unless it asks the host.
pub fn decision(answer: wire::Verdict) -> Option<Verdict> {
    let (outcome, names_destination) = match answer.outcome {
        wire::Outcome::Allow => (Outcome::Allow, true),
        wire::Outcome::SnaNotSubscribed => (Outcome::Reject(Reason::SnaNotSubscribed), false),
        wire::Outcome::SnaNotDefined => (Outcome::Reject(Reason::SnaNotDefined), false),
        wire::Outcome::BarredOutsideGroup => (Outcome::Reject(Reason::BarredOutsideGroup), true),
        wire::Outcome::BarredService => (Outcome::Reject(Reason::BarredService), true),
        wire::Outcome::BarredAddress => (Outcome::Reject(Reason::BarredAddress), true),
        wire::Outcome::OutsideArea => (Outcome::Reject(Reason::OutsideArea), true),
        wire::Outcome::Malformed => (Outcome::Malformed, false),
        wire::Outcome::Facility => (Outcome::Handled, false),
        wire::Outcome::Pass => (Outcome::Pass, false),
        wire::Outcome::AskHost => return None,
    };
    let called = Tsi { mni: Mni::new(answer.mcc, answer.mnc)?, ssi: Ssi::new(answer.ssi)? };
    let mut verdict = Verdict::new(outcome);
    verdict.called = names_destination.then_some(called);
    verdict.area = match answer.area {
        wire::AreaResult::NotReached => None,
        wire::AreaResult::Unrestricted => Some(AreaResult::None),
        wire::AreaResult::Deferred => Some(AreaResult::Deferred),
        wire::AreaResult::NotSubscribed => Some(AreaResult::NotSubscribed),
        wire::AreaResult::NotDefined => Some(AreaResult::NotDefined),
        wire::AreaResult::Inside => Some(AreaResult::Inside),
        wire::AreaResult::Outside => Some(AreaResult::Outside),
    };
    verdict.emergency = answer.emergency;
    verdict.overrides_barring = answer.override_barring;
    verdict.overrides_cad = answer.override_cad;
    verdict.external_from_entry = answer.entry_external;
    verdict.other_facilities = answer.other_facility;
    Some(verdict)
}
