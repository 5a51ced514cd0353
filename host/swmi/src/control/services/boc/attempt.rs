//! Barring of what does not arrive here as a U-SETUP.

use tetrascreen_pdu::cmce::CallPriority;
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::{Digits, Mni, Ssi, Tsi};

use crate::engine::{Overrides, refusal};
use crate::{IsiCall, Network, Profile, Reason, ShortNumberEntry, SiteId};

/// A request for an outgoing service that [`screen`](crate::screen) does not see: packet data
/// (prETS 300 392-12-18, 6.1), a migrated user's call that reaches its home SwMI over the ISI (6.2.4), or a call that
/// the user diverts (6.3.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attempt {
    /// Who asks, by the identity that it has in this SwMI.
    pub caller: Ssi,
    /// For what. [`Service::All`] counts as a barred service only if each of the four is.
    pub service: Service,
    /// To whom.
    pub called: Tsi,
    /// The number beyond a gateway.
    pub external: Option<Digits>,
    /// The call priority.
    pub priority: CallPriority,
    /// The site that the caller is at, for restrictions, if not where it is registered.
    pub site: Option<SiteId>,
}

impl Attempt {
    /// An attempt with priority 0 and no external number.
    pub fn new(caller: Ssi, service: Service, called: Tsi) -> Self {
        Self { caller, service, called, external: None, priority: CallPriority::default(), site: None }
    }

    /// Why access, barring or a restriction refuses it, if one does. The rules are those of a U-SETUP, emergencies included.
    pub fn barred(&self, network: &Network) -> Option<Reason> {
        let home = network.settings().home;
        let barring = network.profile(self.caller).is_some_and(|caller| self.is_overridden(caller, home));
        refusal(network, self, false, Overrides { barring, incoming: false })
    }

    /// A set-up that comes over the ISI does not say how it was dialled. So a migrated user may call whatever one of
    /// its short numbers overrides barring for, as the visited SwMI has let it.
    fn is_overridden(&self, caller: &Profile, home: Mni) -> bool {
        let overrides = |entry: &ShortNumberEntry| {
            let called = Tsi { mni: entry.mni.unwrap_or(home), ssi: entry.ssi };
            (entry.override_barring || entry.override_cad)
                && (called, entry.external) == (self.called, self.external)
        };
        !caller.admin.visited.is_empty()
            && matches!(self.service, Service::Speech | Service::Data)
            && caller.short_numbers.iter().flat_map(|list| list.iter()).any(|(_, entry)| overrides(entry))
    }
}

impl IsiCall {
    /// Why the called party's `accepts_from` refuses this call, which has come over the ISI from `caller`. That lists
    /// identities of this network, so it admits no other's. Do not ask if the set-up overrides incoming barring.
    pub fn refusal(&self, network: &Network, caller: Tsi) -> Option<Reason> {
        let is_emergency =
            self.emergency || network.settings().is_emergency_destination(self.called, None, self.group);
        let accepted = network.accepts_from(self.called).filter(|_| !is_emergency)?;
        let is_listed = caller.mni == network.settings().home && accepted.contains(caller.ssi);
        (!is_listed).then_some(Reason::NotAccepted)
    }
}
