//! What follows from the verdict on a call control PDU.

use std::sync::LazyLock;

use tetrascreen_pdu::cmce::{
    CallId, DRelease, DTxGranted, DisconnectCause, Notification, RequestPermission, TransmissionGrant, Type3,
    Uplink, UplinkFacility,
};
use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure, Invoke};
use tetrascreen_pdu::ss::boc::{CallBarred, RejectionCause};
use tetrascreen_pdu::view::Setup;
use tetrascreen_pdu::{BitBuf, Bits, Pdu};

use super::area_sites::{AreaSiteCache, sites_in};
use super::encode::emitted;
use super::event::Event;
use crate::engine::{Destination, ResolvedSetup, expanded_external};
use crate::{AreaResult, Network, Outcome, Reason, Request, Verdict};

/// What is added to the next downlink PDU of a call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attachment {
    pub notification: Option<Notification>,
    pub facilities: Vec<BitBuf>,
}

/// The D-RELEASE that rejects a U-SETUP. Each is encoded once.
pub(crate) fn rejection(reason: Reason) -> BitBuf {
    macro_rules! once {
        ($pdu:expr) => {{
            static PDU: LazyLock<BitBuf> = LazyLock::new(|| $pdu);
            PDU.clone()
        }};
    }
    fn plain(cause: DisconnectCause) -> BitBuf {
        emitted(&DRelease::new(CallId::DUMMY, cause))
    }
    match reason {
        Reason::SnaNotSubscribed => once!(plain(DisconnectCause::SERVICE_NOT_AVAILABLE)),
        Reason::SnaNotDefined => once!(plain(DisconnectCause::UNKNOWN_TETRA_IDENTITY)),
        Reason::Suspended | Reason::NotListed | Reason::NotAccepted => {
            once!(plain(DisconnectCause::NOT_ALLOWED_TRAFFIC_CASE))
        }
        Reason::BarredOutsideGroup => once!(barred(RejectionCause::OutsideGroup)),
        Reason::BarredService => once!(barred(RejectionCause::Service)),
        Reason::BarredAddress => once!(barred(RejectionCause::Address)),
        Reason::OutsideArea => once!(outside_area(CallId::DUMMY)),
    }
}

fn barred(cause: RejectionCause) -> BitBuf {
    let mut release = DRelease::new(CallId::DUMMY, DisconnectCause::NOT_ALLOWED_TRAFFIC_CASE);
    release.notification = Some(Notification::BARRED_BY_BOC);
    release.elements.push(Type3::Facility(emitted(&CallBarred { cause })));
    emitted(&release)
}

/// The D-RELEASE for a call, or a user in one, that its area ends (EN 300 392-12-8, 5.4.1.1.1).
pub(crate) fn outside_area(id: CallId) -> BitBuf {
    let mut release = DRelease::new(id, DisconnectCause::SS_SPECIFIC);
    release.notification = Some(Notification::REJECTED_BY_AS);
    emitted(&release)
}

/// The D-TX GRANTED that refuses the floor. The radio may ask again, since it must be able to in an emergency.
pub(crate) fn not_granted(id: CallId) -> BitBuf {
    emitted(&DTxGranted::new(id, TransmissionGrant::NotGranted, RequestPermission::Allowed, false, false))
}

/// What the caller is told of an area that could not be selected.
#[inline]
pub(crate) fn invocation_failure(verdict: &Verdict) -> Option<Attachment> {
    let cause = match verdict.area? {
        AreaResult::NotSubscribed => FailureCause::NOT_SUBSCRIBED,
        AreaResult::NotDefined => FailureCause::NOT_DEFINED,
        _ => return None,
    };
    let facilities = vec![emitted(&InvocationFailure { cause })];
    Some(Attachment { notification: Some(Notification::AS_NOT_INVOKED), facilities })
}

/// The verdict's outcome, unless inhibition lets a group's caller in from outside the area (EN 300 392-12-8, 3.1).
#[inline]
pub(crate) fn outcome(network: &Network, setup: &Setup, verdict: &Verdict) -> Outcome {
    match verdict.outcome {
        Outcome::Reject(Reason::OutsideArea) if network.settings().inhibition && setup.group_call => {
            Outcome::Allow
        }
        outcome => outcome,
    }
}

/// The call as the engine saw it.
#[inline(always)]
pub(crate) fn screened<'a>(
    network: &'a Network,
    request: &'a Request<'a>,
    setup: &'a Setup,
    verdict: &Verdict,
) -> Option<ResolvedSetup<'a>> {
    let external = expanded_external(network, request, &setup.dialled, verdict);
    let called = Destination { identity: verdict.called?, external };
    Some(ResolvedSetup { network, request, setup, caller: network.profile(request.sender), called })
}

/// What the SwMI must know of the area of an allowed call.
#[inline(always)]
pub(crate) fn area_event(
    call: &ResolvedSetup<'_>,
    verdict: &Verdict,
    cache: Option<&AreaSiteCache>,
) -> Option<Event> {
    let result = verdict.area.filter(|result| match result {
        AreaResult::Deferred => true,
        AreaResult::Inside => call.setup.group_call,
        // Inhibition excuses the caller alone. An emergency call from outside goes everywhere.
        AreaResult::Outside => !verdict.emergency,
        _ => false,
    })?;
    let area = call.selected_area().ok();
    if result == AreaResult::Deferred {
        return Some(Event::AreaDeferred { number: call.selection()?.0, area: area.cloned() });
    }
    Some(Event::AreaSites(match cache {
        Some(cache) => cache.sites_in(call.network, area?, call.callers_site()),
        None => sites_in(call.network, area?, call.callers_site()),
    }))
}

/// Whether `pdu` is an AS INVOKE, which screening acts on and so is not to be routed.
pub(crate) fn is_invoke(pdu: Bits<'_>) -> bool {
    Invoke::parse(pdu).is_ok()
}

/// The facility elements of a call control PDU.
pub(crate) fn facilities(pdu: Bits<'_>) -> Vec<UplinkFacility> {
    let elements = match Uplink::parse(pdu) {
        Ok(Uplink::Setup(pdu)) => pdu.elements,
        Ok(Uplink::Info(pdu)) => pdu.elements,
        Ok(Uplink::CallRestore(pdu)) => pdu.elements,
        Ok(Uplink::Disconnect(pdu)) => pdu.elements,
        Ok(Uplink::Release(pdu)) => pdu.elements,
        _ => Vec::new(),
    };
    let facility = |element| match element {
        Type3::Facility(facility) => Some(facility),
        _ => None,
    };
    elements.into_iter().filter_map(facility).collect()
}
