//! Who sent an SS PDU, and what it may do (EN 300 392-9, 8.4.1 and 13.1).

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::{Ssi, SsiRange, Tsi};

use crate::engine::standing;
use crate::{Identities, Network, Profile, Request};

/// The radio that sent an SS PDU.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sender {
    /// Who it is at home.
    pub identity: Tsi,
    /// The identity under which this SwMI has its profile.
    pub local: Option<Ssi>,
    pub authenticated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Right {
    Define,
    Interrogate,
}

impl Sender {
    pub fn of(network: &Network, request: &Request<'_>) -> Self {
        let identity = network.full_identity(request.sender);
        Self::new(network, identity, Some(request.sender), request.authenticated)
    }

    /// A radio that is suspended, or refused as unlisted, counts as not authenticated. It then has no authority here,
    /// and none that another SwMI may have given it.
    pub fn new(network: &Network, identity: Tsi, local: Option<Ssi>, authenticated: bool) -> Self {
        let is_refused = local.is_some_and(|ssi| standing::<true>(network, network.profile(ssi)).is_some());
        Self { identity, local, authenticated: authenticated && !is_refused }
    }

    fn profile(self, network: &Network) -> Option<&Profile> {
        network.profile(self.local?)
    }

    /// The identities of this network over which the sender has `right`.
    pub fn authority(self, network: &Network, right: Right) -> Identities {
        let (mut define, mut interrogate) = (Vec::new(), Vec::new());
        let settings = network.settings();
        if !self.authenticated {
            return Identities::default();
        } else if self.identity.mni != settings.home {
            for authority in settings.foreign_authorities.iter().filter(|entry| entry.user == self.identity) {
                define.extend(authority.may_define.ranges());
                interrogate.extend(authority.may_interrogate.ranges());
            }
        } else if let Some(profile) = self.profile(network) {
            define.extend(profile.admin.may_define.iter().flat_map(|users| users.ranges()));
            interrogate.extend(profile.admin.may_interrogate.iter().flat_map(|users| users.ranges()));
            interrogate.push(SsiRange::from(self.identity.ssi));
        }
        define.into_iter().chain(interrogate.into_iter().filter(|_| right == Right::Interrogate)).collect()
    }

    /// `None` for a short number that is not defined, or stands for an external number. An unauthenticated
    /// sender's stand for nothing, since an answer would give them away.
    pub fn resolve(self, network: &Network, address: Address) -> Option<Tsi> {
        let home = network.settings().home;
        match address {
            Address::Tsi(tsi) => Some(tsi),
            Address::Ssi(ssi) => Some(Tsi { mni: home, ssi }),
            Address::Short(number) => {
                let entry = self.profile(network)?.short_numbers.as_ref()?.get(number)?;
                (self.authenticated && entry.external.is_none())
                    .then(|| Tsi { mni: entry.mni.unwrap_or(home), ssi: entry.ssi })
            }
        }
    }
}
