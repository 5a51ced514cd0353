//! Small copies of parts of a network, on which a change can be tried and measured.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Network, Placement, SiteId, Touched};

use super::ranges::changed;
use super::{NamedNetwork, Names};
use crate::network_file::{restrictions, spelling};

impl NamedNetwork {
    /// The settings, and `parts` with their names. No definition has a name in it.
    pub(crate) fn excerpt(&self, parts: impl IntoIterator<Item = Touched>) -> Self {
        let mut excerpt = Self::from(Network::new(self.network.settings().clone()));
        for part in parts {
            excerpt.names.replace(part, &self.names);
            match part {
                Touched::Settings => {
                    let restrictions = self
                        .network
                        .restrictions()
                        .map(|(name, restriction, _)| (name.clone(), Some(restriction.clone())));
                    for (name, restriction) in restrictions {
                        excerpt.network.apply(&Change::Restriction { name, restriction });
                    }
                }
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

    /// A copy without the registrations and names of identities, for a change that leaves them alone.
    pub(crate) fn without_places(&self) -> Self {
        let (sites, definitions) = (self.names.sites.clone(), self.names.definitions.clone());
        let mut copy =
            Self { network: self.network.clone(), names: Names { sites, definitions, ..Names::default() } };
        copy.apply(&Change::Registration { identities: SsiRange::ALL, site: None });
        copy
    }

    /// The changes that give this network the settings, sites, restrictions and identities of `new`. None is undone by a later
    /// one. Registrations that both leave out are left alone.
    pub(crate) fn changes_to(&self, new: &Self) -> Vec<Change> {
        let settings = Some(new.network.settings()).filter(|&settings| settings != self.network.settings());
        let sites =
            self.site_ids_with(new).into_iter().filter(|&id| self.network.site(id) != new.network.site(id));
        let sites =
            sites.map(|id| new.network.site(id).map_or(Change::RemoveSite(id), |&site| Change::Site(site)));
        let restrictions = self.changed_restrictions(new).map(|name| Change::Restriction {
            name: name.clone(),
            restriction: new.network.restriction(name).cloned(),
        });
        let profiles =
            changed(self.network.runs(), new.network.runs()).map(|(identities, _, profile)| match profile {
                Some(profile) => Change::Profile { identities, profile: profile.clone() },
                None => Change::RemoveIdentities(identities),
            });
        let registrations = changed(self.registrations(), new.registrations())
            .map(|(identities, _, site)| Change::Registration { identities, site });
        settings
            .cloned()
            .map(Change::Settings)
            .into_iter()
            .chain(sites)
            .chain(restrictions)
            .chain(profiles)
            .chain(registrations)
            .collect()
    }

    /// The names of the restrictions that differ in `other`, or that only one of the two has.
    pub(crate) fn changed_restrictions<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Arc<str>> {
        let names: BTreeSet<_> = self
            .network
            .restrictions()
            .chain(other.network.restrictions())
            .map(|restriction| restriction.0)
            .collect();
        names.into_iter().filter(|name| self.network.restriction(name) != other.network.restriction(name))
    }

    /// The runs of subscribers that have one profile and are registered at one site.
    pub(crate) fn registrations(&self) -> impl Iterator<Item = (SsiRange, SiteId)> {
        self.network.placements().filter_map(|placement| Some((placement.identities, placement.site?)))
    }

    /// The sites that this network or `other` lists.
    pub(crate) fn site_ids_with(&self, other: &Self) -> BTreeSet<SiteId> {
        self.network.sites().chain(other.network.sites()).map(|site| site.id).collect()
    }
}

impl Names {
    /// The named definitions that some profile or restriction of `networks` has.
    pub fn used_by<const N: usize>(&self, networks: [&Network; N]) -> BTreeMap<(String, String), String> {
        let mut seen = HashSet::new();
        let profiles = networks.into_iter().flat_map(Network::runs).map(|(_, profile)| profile);
        let used: BTreeSet<_> = (profiles.flat_map(spelling::definitions))
            .filter(|(_, definition)| seen.insert(definition.address()))
            .map(|(_, definition)| (definition.table(), definition.keys().lines()))
            .collect();
        let used: HashSet<_> = used.iter().map(|(table, body)| (*table, body)).collect();
        let restrictions = networks.into_iter().flat_map(Network::restrictions);
        let by_name: HashSet<_> =
            restrictions.flat_map(|(_, restriction, _)| restrictions::references(restriction)).collect();
        let named = self.definitions.iter().filter(|((table, name), body)| {
            used.contains(&(table.as_str(), body)) || by_name.contains(&(table.as_str(), name.as_str()))
        });
        named.map(|(place, body)| (place.clone(), body.clone())).collect()
    }
}
