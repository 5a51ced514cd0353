//! What follows from the verdict on a U-SETUP.

use tetrascreen_pdu::BitBuf;
use tetrascreen_pdu::cmce::{CallId, DRelease, DisconnectCause, Notification, Type3};
use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure};
use tetrascreen_pdu::ss::boc::{CallBarred, RejectionCause};
use tetrascreen_pdu::view::{Setup, View};

use super::encode::emitted;
use super::event::Event;
use crate::engine::{Call, Destination};
use crate::{AreaResult, Network, Outcome, Reason, Request, Verdict, external_number};

/// What is added to the next downlink PDU of a call.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Attachment {
    pub notification: Option<Notification>,
    pub facilities: Vec<BitBuf>,
}

/// The D-RELEASE for a rejected call. A rejected message gets no answer.
pub(crate) fn release(request: &Request<'_>, reason: Reason) -> Option<Event> {
    let View::Setup(_) = View::parse(request.pdu)? else { return None };
    let barred = |cause| {
        (
            DisconnectCause::NOT_ALLOWED_TRAFFIC_CASE,
            Some(Notification::BARRED_BY_BOC),
            Some(CallBarred { cause }),
        )
    };
    let (cause, notification, facility) = match reason {
        Reason::SnaNotSubscribed => (DisconnectCause::SERVICE_NOT_AVAILABLE, None, None),
        Reason::SnaNotDefined => (DisconnectCause::UNKNOWN_TETRA_IDENTITY, None, None),
        Reason::Suspended | Reason::NotListed | Reason::NotAccepted => {
            (DisconnectCause::NOT_ALLOWED_TRAFFIC_CASE, None, None)
        }
        Reason::BarredOutsideGroup => barred(RejectionCause::OutsideGroup),
        Reason::BarredService => barred(RejectionCause::Service),
        Reason::BarredAddress => barred(RejectionCause::Address),
        Reason::OutsideArea => (DisconnectCause::SS_SPECIFIC, Some(Notification::REJECTED_BY_AS), None),
    };
    let mut release = DRelease::new(CallId::DUMMY, cause);
    release.notification = notification;
    release.elements.extend(facility.map(|pdu| Type3::Facility(emitted(&pdu))));
    Some(Event::Transmit { to: request.sender, pdu: emitted(&release) })
}

/// The D-RELEASE for a call, or a user in one, that its area ends (EN 300 392-12-8, 5.4.1.1.1).
pub(crate) fn outside_area(id: CallId) -> BitBuf {
    let mut release = DRelease::new(id, DisconnectCause::SS_SPECIFIC);
    release.notification = Some(Notification::REJECTED_BY_AS);
    emitted(&release)
}

/// What the caller is told of an area that could not be selected.
pub(crate) fn invocation_failure(verdict: &Verdict) -> Option<InvocationFailure> {
    match verdict.area? {
        AreaResult::NotSubscribed => Some(InvocationFailure { cause: FailureCause::NOT_SUBSCRIBED }),
        AreaResult::NotDefined => Some(InvocationFailure { cause: FailureCause::NOT_DEFINED }),
        _ => None,
    }
}

/// The verdict's outcome, unless inhibition lets a group's caller in from outside the area (EN 300 392-12-8, 3.1).
pub(crate) fn outcome(network: &Network, request: &Request<'_>, verdict: &Verdict) -> Outcome {
    let group_call = || matches!(View::parse(request.pdu), Some(View::Setup(setup)) if setup.group_call);
    match verdict.outcome {
        Outcome::Reject(Reason::OutsideArea) if network.settings().inhibition && group_call() => {
            Outcome::Allow
        }
        outcome => outcome,
    }
}

/// The call as the engine saw it.
pub(crate) fn screened<'a>(
    network: &'a Network,
    request: &'a Request<'a>,
    setup: &'a Setup,
    verdict: &Verdict,
) -> Option<Call<'a>> {
    let called =
        Destination { identity: verdict.called?, external: external_number(network, request, verdict) };
    Some(Call { network, request, setup, caller: network.profile(request.sender), called })
}

/// What the SwMI must know of the area of an allowed call.
pub(crate) fn area_event(network: &Network, request: &Request<'_>, verdict: &Verdict) -> Option<Event> {
    let result = verdict.area.filter(|result| match result {
        AreaResult::Inside | AreaResult::Deferred => true,
        // Inhibition excuses the caller alone. An emergency call from outside goes everywhere.
        AreaResult::Outside => !verdict.emergency,
        _ => false,
    })?;
    let View::Setup(setup) = &View::parse(request.pdu)? else { return None };
    let call = screened(network, request, setup, verdict)?;
    let area = call.selected_area().ok();
    if result == AreaResult::Deferred {
        return Some(Event::AreaDeferred { number: call.selection()?.0, area: area.cloned() });
    }
    let area = area.filter(|_| setup.group_call)?;
    let sites = network.sites().filter(|site| call.covers(area, site) == Some(true));
    Some(Event::AreaSites(sites.map(|site| site.id).collect()))
}
