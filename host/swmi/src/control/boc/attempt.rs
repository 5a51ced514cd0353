//! Barring of what does not arrive here as a U-SETUP.

use tetrascreen_pdu::cmce::CallPriority;
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::{Digits, Ssi, Tsi};

use crate::engine::{Destination, barring, emergency};
use crate::{Network, Reason};

/// A request for an outgoing service that [`screen`](crate::screen) does not see: packet data
/// (prETS 300 392-12-18, 6.1), or a migrated user's call that reaches its home SwMI over the ISI (6.2.4).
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
}

impl Attempt {
    /// An attempt with priority 0 and no external number.
    pub fn new(caller: Ssi, service: Service, called: Tsi) -> Self {
        Self { caller, service, called, external: None, priority: CallPriority::default() }
    }

    /// Why it is barred, if it is. The rule is that of a U-SETUP, with the same exemption for emergencies.
    pub fn barred(&self, network: &Network) -> Option<Reason> {
        let called = Destination { identity: self.called, external: self.external };
        barring(network, network.profile(self.caller), self.service, called)
            .filter(|_| !emergency(network.settings(), self.priority, called))
    }
}
