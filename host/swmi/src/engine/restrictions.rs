//! Restrictions: barring on top of the caller's own. The gateware has no such stage, and hands these calls back.

use std::sync::Arc;

use tetrascreen_pdu::cmce::CircuitMode;
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::view::View;
use tetrascreen_pdu::{Digits, Ssi};

use super::barring::{barring, is_inside_group};
use super::destination::Destination;
use crate::network::{Block, Mask};
use crate::{Attempt, Barring, Network, Outcome, Profile, Reason, Request, SiteId, Verdict};

/// A call or message that is not exempt from barring.
#[derive(Clone, Copy)]
pub(super) struct Outgoing<'a> {
    pub network: &'a Network,
    pub sender: Ssi,
    /// The site that received it.
    pub site: Option<SiteId>,
    pub caller: Option<&'a Profile>,
    /// `None` for short data.
    pub service: Option<Service>,
    pub called: Destination,
}

impl<'a> Outgoing<'a> {
    /// Why a restriction in force refuses it, if one does.
    #[inline(never)]
    pub fn restricted(self) -> Option<Reason> {
        self.barred_by(&self.first_broken()?.1)
    }

    /// The restriction behind its refusal for `reason`, unless the caller's own barring or another rule gave that.
    fn blame(self, reason: Reason) -> Option<&'a Arc<str>> {
        let is_barred =
            matches!(reason, Reason::BarredOutsideGroup | Reason::BarredService | Reason::BarredAddress);
        let by_own_list = || self.barred_by(self.caller?.barring.as_deref()?);
        Some(&(is_barred && by_own_list().is_none()).then(|| self.first_broken())??.0)
    }

    fn barred_by(self, list: &Barring) -> Option<Reason> {
        match self.service {
            Some(service) => barring(self.network, list, self.caller, service, self.called),
            None => list.services.short_data.then_some(Reason::BarredService),
        }
    }

    /// In the order of their names.
    #[inline]
    fn first_broken(self) -> Option<&'a (Arc<str>, Arc<Barring>)> {
        self.network.restrictions_in_force().find_map(|(block, in_force)| {
            let covering = in_force & block.covering_caller(self.sender);
            let mut broken = if covering == 0 { 0 } else { self.broken(block, covering) };
            if broken & !block.anywhere != 0 {
                broken &= block.covering_site(self.site.or_else(|| self.network.registration(self.sender)));
            }
            block.first(broken)
        })
    }

    /// Those of `covering` whose list refuses it.
    #[inline]
    fn broken(self, block: &Block, covering: Mask) -> Mask {
        let Some(service) = self.service else { return covering & block.short_data };
        let mut barred = block.barring_service(service) | block.barring_identity(self.called.identity);
        if let Some(dialled) = self.called.external {
            barred |= block.barring_number(self.network.settings().numbering().number(dialled));
        }
        if covering & block.confined != 0 && !is_inside_group(self.network, self.caller, self.called) {
            barred |= block.confined;
        }
        covering & barred
    }
}

/// The name of the restriction that gave `verdict`, if one did. `external` goes with its destination.
#[inline(never)]
pub(crate) fn restriction_behind<'a>(
    network: &'a Network,
    request: &Request<'_>,
    view: &View,
    verdict: &Verdict,
    external: Option<Digits>,
) -> Option<&'a Arc<str>> {
    let Outcome::Reject(reason) = verdict.outcome else { return None };
    let service = match view {
        View::Setup(setup) if setup.circuit_mode == CircuitMode::SPEECH => Some(Service::Speech),
        View::Setup(_) => Some(Service::Data),
        _ => None,
    };
    let (Request { sender, site, .. }, called) =
        (*request, Destination { identity: verdict.called?, external });
    Outgoing { network, sender, site, caller: network.profile(sender), service, called }.blame(reason)
}

/// The name of the restriction that refused `attempt` for `reason`, if one did.
pub(crate) fn restriction_against<'a>(
    network: &'a Network,
    attempt: &Attempt,
    reason: Reason,
) -> Option<&'a Arc<str>> {
    let Attempt { caller: sender, site, service, called: identity, external, .. } = *attempt;
    let (caller, called) = (network.profile(sender), Destination { identity, external });
    Outgoing { network, sender, site, caller, service: Some(service), called }.blame(reason)
}
