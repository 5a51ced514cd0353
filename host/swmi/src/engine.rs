//! The software engine. Each rule has the name of the gateware's stage that does the same.

use std::sync::Arc;

use tetrascreen_pdu::cmce::{Address, CallPriority, CircuitMode, Routeing};
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::view::{Dialled, Setup, View};
use tetrascreen_pdu::{AreaNumber, Digits, Tsi};

use crate::{
    Area, AreaResult, Barring, FullNumber, InternationalPrefix, Network, Outcome, Profile, Reason, Request,
    Settings, Site, SiteId, Verdict,
};

/// Decides a request. It never allocates.
pub fn screen(network: &Network, request: &Request<'_>) -> Verdict {
    if request.pdu.len() > Request::MAX_BITS {
        return Verdict::new(Outcome::Malformed);
    }
    // This comes first so that parsing hides its cache misses.
    let caller = network.profile(request.sender);
    let view = View::parse(request.pdu);
    let (dialled, setup) = match &view {
        None => return Verdict::new(Outcome::Malformed),
        Some(View::Facility) => return Verdict::new(Outcome::Handled),
        Some(View::Message(dialled)) => (dialled, None),
        Some(View::Setup(setup)) => (&setup.dialled, Some(setup)),
        Some(_) => return Verdict::new(Outcome::Pass),
    };
    let mut verdict = Verdict::new(Outcome::Allow);
    let called = match short_number(network.settings(), caller, dialled, &mut verdict) {
        Ok(called) => called,
        Err(reason) => return Verdict::new(Outcome::Reject(reason)),
    };
    verdict.called = Some(called.identity);

    // Status and short data are never barred: emergency alarms travel that way.
    let Some(setup) = setup else { return verdict };
    verdict.other_facilities = setup.other_facilities;
    verdict.emergency = emergency(network.settings(), setup.priority, called);
    let service = if setup.circuit_mode == CircuitMode::SPEECH { Service::Speech } else { Service::Data };
    if !verdict.emergency
        && !verdict.overrides_barring
        && let Some(reason) = barring(network, caller, service, called)
    {
        return Verdict { outcome: Outcome::Reject(reason), ..verdict };
    }
    verdict.area = Some(area(&Call { network, request, setup, caller, called }));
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
    verdict.called?;
    match *View::parse(request.pdu)?.dialled()? {
        Dialled { address: Address::Short(number), .. } if verdict.external_from_entry => {
            network.profile(request.sender)?.short_numbers.as_ref()?.get(number)?.external
        }
        dialled => dialled.external,
    }
}

/// Where a call goes, once any short number is expanded.
#[derive(Clone, Copy)]
pub(crate) struct Destination {
    pub identity: Tsi,
    pub external: Option<Digits>,
}

impl Destination {
    /// Whether it is this SwMI's own, not foreign and not beyond a gateway.
    fn is_home(self, network: &Network) -> bool {
        self.identity.mni == network.settings().home && self.external.is_none()
    }

    fn profile(self, network: &Network) -> Option<&Profile> {
        self.is_home(network).then(|| network.profile(self.identity.ssi))?
    }

    fn registration(self, network: &Network) -> Option<SiteId> {
        self.is_home(network).then(|| network.registration(self.identity.ssi))?
    }
}

/// A U-SETUP whose destination is known.
pub(crate) struct Call<'a> {
    pub network: &'a Network,
    pub request: &'a Request<'a>,
    pub setup: &'a Setup,
    pub caller: Option<&'a Profile>,
    pub called: Destination,
}

impl<'a> Call<'a> {
    pub fn callers_site(&self) -> Option<&'a Site> {
        self.network.site(self.callers_site_id()?)
    }

    fn callers_site_id(&self) -> Option<SiteId> {
        self.request.site.or_else(|| self.network.registration(self.request.sender))
    }

    /// The caller's site in a group call, and the called user's in an individual call.
    pub fn tested_site(&self) -> Option<SiteId> {
        if self.setup.group_call { self.callers_site_id() } else { self.called.registration(self.network) }
    }

    /// Whether `site` is in `area`, if that can be known.
    pub fn covers(&self, area: &Area, site: &Site) -> Option<bool> {
        self.network.covers(area, site, self.callers_site())
    }

    /// The area number that the call selects, and the SwMI whose definitions it means.
    pub fn selection(&self) -> Option<(AreaNumber, Routeing)> {
        match (self.setup.area, self.setup.invoke) {
            (Some(number), _) if self.setup.group_call => Some((number, Routeing::CalledHomeSwmi)),
            (Some(number), _) => Some((number, Routeing::SameSwmi)),
            (None, Some((routeing, number))) => Some((number?, routeing)),
            (None, None) => None,
        }
    }

    /// The definition of the selected area, or the result of having none (EN 300 392-12-8, 5.4.2.1).
    #[inline(always)]
    pub fn selected_area(&self) -> Result<&'a Arc<Area>, AreaResult> {
        let (number, routeing) = self.selection().ok_or(AreaResult::None)?;
        let owner = match routeing {
            Routeing::SameSwmi => self.caller,
            Routeing::Other(mni) if mni == self.network.settings().home => self.caller,
            Routeing::EndSwmi | Routeing::CalledHomeSwmi if self.called.is_home(self.network) => {
                self.called.profile(self.network)
            }
            _ => return Err(AreaResult::Deferred),
        };
        let areas = owner.and_then(|owner| owner.areas.as_deref()).filter(|areas| !areas.is_empty());
        areas.ok_or(AreaResult::NotSubscribed)?.get(number).ok_or(match number {
            AreaNumber::ALL_AREAS => AreaResult::None,
            _ => AreaResult::NotDefined,
        })
    }
}

/// SNA (prETS 300 392-12-7): expands a short number, and notes in `verdict` what its entry brings along.
#[inline]
fn short_number(
    settings: &Settings,
    caller: Option<&Profile>,
    dialled: &Dialled,
    verdict: &mut Verdict,
) -> Result<Destination, Reason> {
    let (identity, external) = match dialled.address {
        Address::Ssi(ssi) => (Tsi { mni: settings.home, ssi }, dialled.external),
        Address::Tsi(identity) => (identity, dialled.external),
        Address::Short(number) => {
            let list =
                caller.and_then(|caller| caller.short_numbers.as_ref()).ok_or(Reason::SnaNotSubscribed)?;
            let entry = list.get(number).ok_or(Reason::SnaNotDefined)?;
            // An override is for the number that was defined, not for any that the caller cares to add.
            let keeps_dialled = entry.external.is_none() && dialled.external.is_some();
            verdict.overrides_barring = (entry.override_barring || entry.override_cad) && !keeps_dialled;
            verdict.overrides_cad = entry.override_cad && !keeps_dialled;
            verdict.external_from_entry = entry.external.is_some();
            (
                Tsi { mni: entry.mni.unwrap_or(settings.home), ssi: entry.ssi },
                entry.external.or(dialled.external),
            )
        }
    };
    Ok(Destination { identity, external })
}

/// Whether this is a call for help, which nothing may stop.
#[inline]
pub(crate) fn emergency(settings: &Settings, priority: CallPriority, called: Destination) -> bool {
    (priority == CallPriority::EMERGENCY && settings.priority_15_is_emergency)
        || (called.identity.mni == settings.home
            && settings
                .emergency
                .iter()
                .any(|it| it.ssi == called.identity.ssi && it.external == called.external))
}

/// BOC (prETS 300 392-12-18, 6.3.3): the first restriction that the call breaks.
#[inline(always)]
pub(crate) fn barring(
    network: &Network,
    caller: Option<&Profile>,
    service: Service,
    called: Destination,
) -> Option<Reason> {
    let caller = caller?;
    let barring = caller.barring.as_deref()?;
    let prefix = network.settings().international_prefix;

    let inside_group = || {
        let group = caller.closed_user_group;
        group.is_some() && called.profile(network).is_some_and(|called| called.closed_user_group == group)
    };

    if barring.outside_closed_user_group && !inside_group() {
        Some(Reason::BarredOutsideGroup)
    } else if barring.services.contains(service) {
        Some(Reason::BarredService)
    } else {
        address_barred(barring, called, prefix).then_some(Reason::BarredAddress)
    }
}

#[inline(always)]
fn address_barred(barring: &Barring, called: Destination, prefix: InternationalPrefix) -> bool {
    if let Some(number) = FullNumber::of_identity(called.identity)
        && barring.tetra.block(number, prefix)
    {
        return true;
    }
    called.external.is_some_and(|digits| barring.external.block(FullNumber::new(digits, prefix), prefix))
}

/// AS: whether the selected area holds the site to be tested.
fn area(call: &Call<'_>) -> AreaResult {
    let area = match call.selected_area() {
        Ok(area) => area,
        Err(result) => return result,
    };
    match call.tested_site().and_then(|id| call.covers(area, call.network.site(id)?)) {
        Some(true) => AreaResult::Inside,
        Some(false) => AreaResult::Outside,
        None => AreaResult::Deferred,
    }
}
