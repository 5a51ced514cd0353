//! The software engine. Each rule has the name of the gateware's stage that does the same.

mod access;
mod area;
mod barring;
mod destination;
mod restrictions;

use tetrascreen_pdu::cmce::{Address, CircuitMode};
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::view::{Dialled, View};
use tetrascreen_pdu::{Digits, Ssi};

pub(crate) use self::access::standing;
use self::access::{Urgency, access};
pub(crate) use self::area::ResolvedSetup;
use self::area::area;
use self::barring::barring;
use self::destination::short_number;
pub(crate) use self::destination::{Destination, Overrides};
use self::restrictions::Outgoing;
pub(crate) use self::restrictions::{restriction_against, restriction_behind};
use crate::{AreaResult, Attempt, Barring, Network, Outcome, Profile, Reason, Request, SiteId, Verdict};

/// Decides a request, at the time that the network was [last given](Network::set_time). It never allocates.
pub fn screen(network: &Network, request: &Request<'_>) -> Verdict {
    if network.has_timed_rules() {
        screen_timed(network, request)
    } else {
        screen_with::<false>(network, request)
    }
}

#[inline(never)]
fn screen_timed(network: &Network, request: &Request<'_>) -> Verdict {
    screen_with::<true>(network, request)
}

#[inline(always)]
fn screen_with<const TIMED: bool>(network: &Network, request: &Request<'_>) -> Verdict {
    // This comes first so that parsing hides its cache misses.
    let caller = network.profile(request.sender);
    decide::<TIMED>(network, request, caller, &parse(request))
}

/// `None` if the PDU is malformed.
#[inline(always)]
pub(crate) fn parse(request: &Request<'_>) -> Option<View> {
    if request.pdu.len() > Request::MAX_BITS { None } else { View::parse(request.pdu) }
}

/// [`screen`], given the sender's profile and the parsed PDU.
///
/// `TIMED` may be off only if the network [has no timed rules](Network::has_timed_rules). Their code is then left out,
/// since even unused it would cost each call a tenth more instructions.
#[inline(always)]
pub(crate) fn decide<const TIMED: bool>(
    network: &Network,
    request: &Request<'_>,
    caller: Option<&Profile>,
    view: &Option<View>,
) -> Verdict {
    let (dialled, setup) = match view {
        None => return Verdict::new(Outcome::Malformed),
        Some(View::Facility) => return Verdict::new(Outcome::Handled),
        Some(View::Message(dialled)) => (dialled, None),
        Some(View::Setup(setup)) => (&setup.dialled, Some(setup)),
        Some(_) => return Verdict::new(Outcome::Pass),
    };
    let mut verdict = Verdict::new(Outcome::Allow);
    let (called, overrides) = match short_number(network.settings(), caller, dialled, &mut verdict) {
        Ok(expanded) => expanded,
        Err(reason) => return Verdict::new(Outcome::Reject(reason)),
    };
    verdict.called = Some(called.identity);
    let parties =
        Parties::<TIMED> { network, sender: request.sender, site: request.site, caller, called, overrides };

    let Some(setup) = setup else {
        let outcome = parties.message_refusal(dialled.status).map_or(Outcome::Allow, Outcome::Reject);
        return Verdict { outcome, ..verdict };
    };
    verdict.other_facilities = setup.other_facilities;
    let urgency = Urgency::of_call(network.settings(), setup.priority, called, setup.group_call);
    let service = if setup.circuit_mode == CircuitMode::SPEECH { Service::Speech } else { Service::Data };
    if let Some(reason) = parties.call_refusal(service, urgency) {
        return Verdict { outcome: Outcome::Reject(reason), ..verdict };
    }
    verdict.emergency = urgency != Urgency::Routine;
    verdict.area = Some(area(&ResolvedSetup { network, request, setup, caller, called }));
    if verdict.area == Some(AreaResult::Outside) && !verdict.emergency {
        verdict.outcome = Outcome::Reject(Reason::OutsideArea);
    }
    verdict
}

/// The external number that goes with [`Verdict::called`]: the one dialled, or that of the short number's entry.
///
/// The gateware's answer has no room for digits, so this takes them from the PDU or from `network`, which must be
/// the one that `verdict` came from. No rule is run again.
pub fn external_number(network: &Network, request: &Request<'_>, verdict: &Verdict) -> Option<Digits> {
    expanded_external(network, request, View::parse(request.pdu)?.dialled()?, verdict)
}

/// [`external_number`], given what was dialled.
#[inline(always)]
pub(crate) fn expanded_external(
    network: &Network,
    request: &Request<'_>,
    dialled: &Dialled,
    verdict: &Verdict,
) -> Option<Digits> {
    verdict.called?;
    match *dialled {
        Dialled { address: Address::Short(number), .. } if verdict.external_from_entry => {
            network.profile(request.sender)?.short_numbers.as_ref()?.get(number)?.external
        }
        dialled => dialled.external,
    }
}

/// Whether a request is an emergency call, or an emergency status or message.
pub(crate) fn is_emergency(network: &Network, request: &Request<'_>) -> bool {
    let (settings, caller) = (network.settings(), network.profile(request.sender));
    let urgency = parse(request).and_then(|view| {
        let dialled = view.dialled()?;
        let (called, _) = short_number(settings, caller, dialled, &mut Verdict::new(Outcome::Allow)).ok()?;
        Some(match view {
            View::Setup(setup) => Urgency::of_call(settings, setup.priority, called, setup.group_call),
            _ => Urgency::of_message(settings, dialled.status, called),
        })
    });
    urgency.is_some_and(|urgency| urgency != Urgency::Routine)
}

/// The rules that are lifted for `caller` by the way in which it dialled.
pub(crate) fn overrides(network: &Network, caller: Ssi, dialled: &Dialled) -> Overrides {
    let mut verdict = Verdict::new(Outcome::Allow);
    let expanded = short_number(network.settings(), network.profile(caller), dialled, &mut verdict);
    expanded.map(|(_, overrides)| overrides).unwrap_or_default()
}

/// Why access or barring refuses `attempt`, by the rules of a U-SETUP.
pub(crate) fn refusal(
    network: &Network,
    attempt: &Attempt,
    group_call: bool,
    overrides: Overrides,
) -> Option<Reason> {
    let called = Destination { identity: attempt.called, external: attempt.external };
    let urgency = Urgency::of_call(network.settings(), attempt.priority, called, group_call);
    Parties::<true> {
        network,
        sender: attempt.caller,
        site: attempt.site,
        caller: network.profile(attempt.caller),
        called,
        overrides,
    }
    .call_refusal(attempt.service, urgency)
}

/// Who calls whom.
struct Parties<'a, const TIMED: bool> {
    network: &'a Network,
    sender: Ssi,
    site: Option<SiteId>,
    caller: Option<&'a Profile>,
    called: Destination,
    overrides: Overrides,
}

impl<const TIMED: bool> Parties<'_, TIMED> {
    #[inline(always)]
    fn call_refusal(&self, service: Service, urgency: Urgency) -> Option<Reason> {
        if let Some(reason) = self.access(urgency) {
            return Some(reason);
        }
        if urgency != Urgency::Routine || self.overrides.barring {
            return None;
        }
        // A closure here is not inlined, and then keeps `self` out of the registers.
        if let Some(list) = self.own_barring()
            && let Some(reason) = barring(self.network, list, self.caller, service, self.called)
        {
            return Some(reason);
        }
        self.restricted(Some(service))
    }

    /// Emergency alarms travel as messages, so the only barring is that of short data as a whole.
    #[inline(always)]
    fn message_refusal(&self, status: Option<u16>) -> Option<Reason> {
        let urgency = Urgency::of_message(self.network.settings(), status, self.called);
        if let Some(reason) = self.access(urgency) {
            Some(reason)
        } else if status.is_some() || urgency != Urgency::Routine || self.overrides.barring {
            None
        } else if self.own_barring().is_some_and(|list| list.services.short_data) {
            Some(Reason::BarredService)
        } else {
            self.restricted(None)
        }
    }

    #[inline(always)]
    fn own_barring(&self) -> Option<&Barring> {
        self.caller?.barring.as_deref()
    }

    #[inline(always)]
    fn restricted(&self, service: Option<Service>) -> Option<Reason> {
        if !(TIMED && self.network.is_restricted()) {
            return None;
        }
        let Self { network, sender, site, caller, called, .. } = *self;
        Outgoing { network, sender, site, caller, service, called }.restricted()
    }

    #[inline(always)]
    fn access(&self, urgency: Urgency) -> Option<Reason> {
        access::<TIMED>(self.network, self.sender, self.caller, self.called, urgency, self.overrides.incoming)
    }
}
