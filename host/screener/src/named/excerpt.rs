//! Small copies of parts of a network, on which a change can be tried and measured.

use std::collections::BTreeSet;

use tetrascreen_swmi::{Change, Network, Placement, SiteId, Touched};

use super::NamedNetwork;
use super::entries::{Entry, changed_entries};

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
                    let changes = self.network.placements_within(range).flat_map(Placement::changes);
                    changes.for_each(|change| excerpt.apply(&change));
                }
            }
        }
        excerpt
    }

    /// The changes that give this network the sites and identities of `new`. None is undone by a later one.
    pub(crate) fn changes_to(&self, new: &Self) -> Vec<Change> {
        let sites = self.site_ids_with(new).into_iter().map(|id| match new.network.site(id) {
            Some(site) => Change::Site(*site),
            None => Change::RemoveSite(id),
        });
        let identities = changed_entries(Some(self), new).flat_map(|(identities, _, entry)| match entry {
            Some(Entry { profile, site, .. }) => vec![
                Change::Profile { identities, profile: profile.clone() },
                Change::Registration { identities, site },
            ],
            None => vec![Change::RemoveIdentities(identities)],
        });
        sites.chain(identities).collect()
    }

    /// The sites that this network or `other` lists.
    pub(crate) fn site_ids_with(&self, other: &Self) -> BTreeSet<SiteId> {
        self.network.sites().chain(other.network.sites()).map(|site| site.id).collect()
    }
}
