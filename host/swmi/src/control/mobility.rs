//! Keeps track of where subscribers and groups are.

use std::time::Instant;

use tetrascreen_pdu::{Mni, Ssi, Tsi};

use super::{ControlPlane, Event, Job};
use crate::{Change, Kind, Network, Profile, SiteId};

/// What the SwMI's mobility management has done. Of an identity that is not listed, only an arrival counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mobility {
    /// A subscriber or visitor has registered here, or updated its location. What waits for it is sent.
    Registered {
        /// Who.
        ssi: Ssi,
        /// Where.
        site: SiteId,
    },
    /// A subscriber is no longer registered anywhere.
    Deregistered(Ssi),
    /// A subscriber has migrated to another SwMI, or a group has been attached there. Its profile is sent.
    Migrated {
        /// Who.
        ssi: Ssi,
        /// The visited SwMI.
        to: Mni,
    },
    /// A subscriber or group is no longer in another SwMI.
    Withdrawn {
        /// Who.
        ssi: Ssi,
        /// That SwMI.
        from: Mni,
    },
    /// A subscriber or group of another network is here. It has no services until its home sends its profile.
    Arrived {
        /// Who.
        user: Tsi,
        /// The identity lent to it, by which requests and events name it.
        alias: Ssi,
        /// Where a subscriber is registered. `None` for a group.
        site: Option<SiteId>,
    },
    /// A visitor has left, and all that was known of it is forgotten.
    Departed(Tsi),
}

/// Why a visitor cannot be taken in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MobilityError {
    /// The identity that was to be lent is somebody else's.
    #[error("{0} cannot be lent to a visitor: it is in use")]
    AliasInUse(Ssi),
    /// The user belongs to this network.
    #[error("{0} cannot be a visitor: this is its home")]
    AtHome(Tsi),
}

impl ControlPlane {
    /// Takes note of where a user is. That is stored, and whatever is due to the user follows.
    pub fn handle_mobility(
        &mut self,
        now: Instant,
        network: &Network,
        mobility: Mobility,
    ) -> Result<(), MobilityError> {
        self.now = Some(now);
        if let Mobility::Arrived { user, alias, .. } = mobility {
            check_arrival(network, user, alias)?;
        }
        self.jobs.push_back(Job::Mobility(mobility));
        Ok(())
    }

    pub(super) fn relocate(&mut self, now: Instant, network: &Network, mobility: Mobility) -> Option<Event> {
        let mut changes = Vec::new();
        let listed = |ssi| network.profile(ssi).cloned();
        let (ssi, profile) = match mobility {
            Mobility::Registered { ssi, site } => (ssi, listed(ssi).and_then(|it| placed(it, Some(site)))),
            Mobility::Deregistered(ssi) => (ssi, listed(ssi).and_then(|it| placed(it, None))),
            Mobility::Migrated { ssi, to } => {
                let profile =
                    listed(ssi).filter(|it| it.admin.visitor.is_none() && to != network.settings().home)?;
                let mut profile = placed(profile.clone(), None).unwrap_or(profile);
                profile.admin.visited.insert(to);
                (ssi, Some(profile))
            }
            Mobility::Withdrawn { ssi, from } => {
                let mut profile = listed(ssi)?;
                (ssi, profile.admin.visited.remove(&from).then_some(profile))
            }
            Mobility::Arrived { user, alias, site } => {
                check_arrival(network, user, alias).ok()?;
                let earlier = network.local_identity(user);
                changes
                    .extend(earlier.filter(|&it| it != alias).map(|it| Change::RemoveIdentities(it.into())));
                let kind = if site.is_some() { Kind::Subscriber } else { Kind::Group };
                let known =
                    earlier.and_then(listed).filter(|it| it.kind == kind).unwrap_or(Profile::new(kind));
                let mut profile = Profile { site, ..known };
                profile.admin.visitor = Some(user);
                (alias, Some(profile))
            }
            Mobility::Departed(user) => {
                let alias = network.local_identity(user).filter(|_| user.mni != network.settings().home)?;
                self.courier.forget(alias);
                return Some(self.store(now, vec![Change::RemoveIdentities(alias.into())], None, None));
            }
        };
        let (old, profile) = (network.profile(ssi), profile?);
        // What was sent to the old place is not waited for. A move between two sites loses nothing.
        if old.is_none_or(|old| {
            old.site.is_some() != profile.site.is_some() || old.admin.visited != profile.admin.visited
        }) {
            self.courier.forget(ssi);
        }
        if old == Some(&profile) {
            self.courier.examine([ssi.into()]);
            return None;
        }
        changes.push(Change::Profile { identities: ssi.into(), profile });
        Some(self.store(now, changes, None, None))
    }
}

fn check_arrival(network: &Network, user: Tsi, alias: Ssi) -> Result<(), MobilityError> {
    match network.profile(alias) {
        _ if user.mni == network.settings().home => Err(MobilityError::AtHome(user)),
        Some(holder) if holder.admin.visitor != Some(user) => Err(MobilityError::AliasInUse(alias)),
        _ => Ok(()),
    }
}

/// A subscriber's profile once it is at `site` and in no other SwMI. `None` for a group.
fn placed(mut profile: Profile, site: Option<SiteId>) -> Option<Profile> {
    profile.site = site;
    profile.admin.visited.clear();
    (profile.kind == Kind::Subscriber).then_some(profile)
}
