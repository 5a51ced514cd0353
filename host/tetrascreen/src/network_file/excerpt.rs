//! Small copies of parts of a network, on which a change can be tried and measured.

use std::collections::BTreeSet;

use tetrascreen_swmi::{Change, Network, SiteId, Touched};

use super::NamedNetwork;
use super::entries::changed_entries;

impl NamedNetwork {
    /// The settings, and `parts` with their names. No definition has a name in it.
    pub(crate) fn excerpt(&self, parts: impl IntoIterator<Item = Touched>) -> Self {
        let mut excerpt = Self::from(Network::new(self.network.settings().clone()));
        for part in parts {
            excerpt.names.replace(part, &self.names);
            match part {
                Touched::Settings => {}
                Touched::Site(id) => {
                    self.network.site(id).into_iter().for_each(|site| excerpt.apply(&Change::Site(*site)));
                }
                Touched::Identities(range) => {
                    for (identities, profile) in self.network.runs_within(range) {
                        excerpt.apply(&Change::Profile { identities, profile: profile.clone() });
                    }
                }
            }
        }
        excerpt
    }

    /// The changes that give this network the sites and identities of `new`. None touches what another does, so no
    /// call meets a state that is neither the old nor the new.
    pub(crate) fn changes_to(&self, new: &Self) -> Vec<Change> {
        let sites = self.site_ids_with(new).into_iter().map(|id| match new.network.site(id) {
            Some(site) => Change::Site(*site),
            None => Change::RemoveSite(id),
        });
        let identities = changed_entries(Some(self), new).map(|(identities, _, entry)| match entry {
            Some(entry) => Change::Profile { identities, profile: entry.profile.clone() },
            None => Change::RemoveIdentities(identities),
        });
        sites.chain(identities).collect()
    }

    /// The sites that this network or `other` lists.
    pub(crate) fn site_ids_with(&self, other: &Self) -> BTreeSet<SiteId> {
        self.network.sites().chain(other.network.sites()).map(|site| site.id).collect()
    }
}
