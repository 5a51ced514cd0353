//! Keeps track of where subscribers and groups are.

use std::time::Instant;

use tetrascreen_pdu::{Mni, Ssi, Tsi};

use super::{ControlPlane, Job};
use crate::control::common::event::Event;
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
    /// Records where a user is. That is stored, and whatever is due to the user follows.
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

    pub(super) fn apply_mobility(
        &mut self,
        now: Instant,
        network: &Network,
        mobility: Mobility,
    ) -> Option<Event> {
        let mut changes = Vec::new();
        let listed = |ssi| network.profile(ssi).cloned();
        let (ssi, profile, site) = match mobility {
            Mobility::Registered { ssi, site } => (ssi, withdrawn(listed(ssi)?)?, Some(site)),
            Mobility::Deregistered(ssi) => (ssi, withdrawn(listed(ssi)?)?, None),
            Mobility::Migrated { ssi, to } => {
                let profile = listed(ssi)
                    .filter(|profile| profile.admin.visitor.is_none() && to != network.settings().home)?;
                let mut profile = withdrawn(profile.clone()).unwrap_or(profile);
                profile.admin.visited.insert(to);
                (ssi, profile, None)
            }
            Mobility::Withdrawn { ssi, from } => {
                let mut profile = listed(ssi).filter(|profile| profile.admin.visited.contains(&from))?;
                profile.admin.visited.remove(&from);
                (ssi, profile, network.registration(ssi))
            }
            Mobility::Arrived { user, alias, site } => {
                check_arrival(network, user, alias).ok()?;
                let earlier = network.local_identity(user);
                changes.extend(
                    earlier.filter(|&old| old != alias).map(|old| Change::RemoveIdentities(old.into())),
                );
                let kind = if site.is_some() { Kind::Subscriber } else { Kind::Group };
                let mut profile = earlier
                    .and_then(listed)
                    .filter(|profile| profile.kind == kind)
                    .unwrap_or(Profile::new(kind));
                profile.admin.visitor = Some(user);
                (alias, profile, site)
            }
            Mobility::Departed(user) => {
                let alias = network.local_identity(user).filter(|_| user.mni != network.settings().home)?;
                self.deliveries.forget(alias);
                return Some(self.store(now, vec![Change::RemoveIdentities(alias.into())], None, None));
            }
        };
        let (identities, old, old_site) = (ssi.into(), network.profile(ssi), network.registration(ssi));
        // What was sent to the old place is not waited for. A move between two sites loses nothing.
        if old_site.is_some() != site.is_some()
            || old.is_none_or(|old| old.admin.visited != profile.admin.visited)
        {
            self.deliveries.forget(ssi);
        }
        changes.extend((old != Some(&profile)).then_some(Change::Profile { identities, profile }));
        changes.extend((old_site != site).then_some(Change::Registration { identities, site }));
        if changes.is_empty() {
            self.deliveries.schedule([identities]);
            return None;
        }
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

/// A subscriber's profile once it is in no other SwMI. `None` for a group.
fn withdrawn(mut profile: Profile) -> Option<Profile> {
    profile.admin.visited.clear();
    (profile.kind == Kind::Subscriber).then_some(profile)
}
