//! What follows from the verdict on a U-SETUP.

use tetrascreen_pdu::cmce::{CallId, DRelease, DisconnectCause, Notification, Type3};
use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure};
use tetrascreen_pdu::ss::boc::{CallBarred, RejectionCause};
use tetrascreen_pdu::view::View;

use super::{Event, emitted};
use crate::engine::{Call, Destination};
use crate::{AreaResult, Network, Reason, Request, Verdict, external_number};

/// The D-RELEASE for a rejected call. A rejected message gets no answer.
pub(super) fn release(request: &Request<'_>, reason: Reason) -> Option<Event> {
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

/// What the caller is told of an area that could not be selected.
pub(super) fn invocation_failure(verdict: &Verdict) -> Option<InvocationFailure> {
    match verdict.area? {
        AreaResult::NotSubscribed => Some(InvocationFailure { cause: FailureCause::NOT_SUBSCRIBED }),
        AreaResult::NotDefined => Some(InvocationFailure { cause: FailureCause::NOT_DEFINED }),
        _ => None,
    }
}

/// What the SwMI must know of the area of an allowed call.
pub(super) fn area_event(network: &Network, request: &Request<'_>, verdict: &Verdict) -> Option<Event> {
    let result = verdict.area.filter(|result| matches!(result, AreaResult::Inside | AreaResult::Deferred))?;
    let View::Setup(setup) = &View::parse(request.pdu)? else { return None };
    let called =
        Destination { identity: verdict.called?, external: external_number(network, request, verdict) };
    let call = Call { network, request, setup, caller: network.profile(request.sender), called };
    let area = call.selected_area().ok();
    if result == AreaResult::Deferred {
        return Some(Event::AreaDeferred { number: call.selection()?.0, area: area.cloned() });
    }
    let area = area.filter(|_| setup.group_call)?;
    let sites = network.sites().filter(|site| call.covers(area, site) == Some(true));
    Some(Event::AreaSites(sites.map(|site| site.id).collect()))
}
