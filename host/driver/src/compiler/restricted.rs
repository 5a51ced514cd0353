//! What the gateware hands back because of restrictions.
//!
//! It has no clock, and the host may be lost before a window opens. So it hands back what a restriction covers from when
//! that is enabled until it ends, in its hours and out of them.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use tetrascreen_swmi::pdu::SsiRange;
use tetrascreen_swmi::{Identities, Kind, Network, Scope, SiteId};

#[derive(Debug, Default)]
pub struct Restricted {
    scopes: Arc<[Scope]>,
    /// The host decides the calls of these identities that barring applies to.
    pub callers: Identities,
    /// The host decides the calls from these sites.
    pub sites: BTreeSet<SiteId>,
}

impl Restricted {
    /// The tables can single out callers or sites, but not some callers at some sites. For a restriction that names
    /// both, they hand back whichever is the smaller share of the network.
    pub fn of(network: &Network) -> Self {
        let subscribers = LazyCell::new(|| {
            count(network.runs().filter(|(_, profile)| profile.kind == Kind::Subscriber).map(|(run, _)| run))
        });
        let has_fewer_callers = |callers: &Identities, sites: &[SiteId]| {
            let listed_sites = network.sites().count().max(sites.len()) as u64;
            count(callers.ranges().iter().copied()) * listed_sites < sites.len() as u64 * *subscribers
        };
        let scopes = network.restricted_scopes().clone();
        let (mut callers, mut sites) = (Vec::new(), BTreeSet::new());
        for scope in scopes.iter().filter(|scope| !scope.callers.ranges().is_empty()) {
            match &scope.sites {
                Some(covered) if !has_fewer_callers(&scope.callers, covered) => sites.extend(covered),
                _ => callers.extend(scope.callers.ranges()),
            }
        }
        Self { scopes, callers: callers.into_iter().collect(), sites }
    }

    /// Whether it still holds for `network`.
    pub fn is_of(&self, network: &Network) -> bool {
        let scopes = network.restricted_scopes();
        Arc::ptr_eq(&self.scopes, scopes) || self.scopes == *scopes
    }

    /// Ranges that hold all the callers that only one of the two hands back.
    pub fn callers_that_differ(&self, other: &Self) -> Vec<SsiRange> {
        let [own, others] =
            [self, other].map(|side| BTreeSet::from_iter(side.callers.ranges().iter().copied()));
        own.symmetric_difference(&others).copied().collect()
    }

    /// The site that a record names when its identities' sites are on the host. `old` is the one that it named before.
    ///
    /// The gateware takes a caller with no site, in its request or its record, to be at no restricted site. Such a
    /// record therefore names a site that is handed back. A request's own site still goes before it.
    pub fn stand_in(&self, old: Option<SiteId>) -> Option<SiteId> {
        old.filter(|old| self.sites.contains(old)).or(self.sites.first().copied())
    }
}

fn count(ranges: impl Iterator<Item = SsiRange>) -> u64 {
    ranges.map(|range| u64::from(range.count())).sum()
}
