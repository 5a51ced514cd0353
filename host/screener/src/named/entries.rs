//! A named network, cut into the entries that a file would list.

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Placement, Profile, SiteId};

use super::ranges::overlay;
use super::{Label, NamedNetwork};

/// Consecutive identities with one profile, one site and one label.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub identities: SsiRange,
    pub profile: &'a Profile,
    pub site: Option<SiteId>,
    pub label: Option<&'a Label>,
}

impl NamedNetwork {
    /// The identities of each entry that a file would list in `range`, in ascending order.
    #[doc(hidden)]
    pub fn entries_within(&self, range: SsiRange) -> impl Iterator<Item = SsiRange> {
        self.cut(range).map(|entry| entry.identities)
    }

    /// In ascending order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.cut(SsiRange::ALL)
    }

    /// [`NamedNetwork::entries`], cut to `range`.
    pub(crate) fn cut(&self, range: SsiRange) -> impl Iterator<Item = Entry<'_>> {
        let placements =
            self.network.placements_within(range).map(|placement| (placement.identities, placement));
        overlay(placements, self.names.labels_within(range)).filter_map(|(identities, placement, label)| {
            placement.map(|Placement { profile, site, .. }| Entry { identities, profile, site, label })
        })
    }
}

/// The ranges that differ, each with what it had and what it has.
pub(crate) fn changed_entries<'a>(
    old: Option<&'a NamedNetwork>,
    new: &'a NamedNetwork,
) -> impl Iterator<Item = (SsiRange, Option<Entry<'a>>, Option<Entry<'a>>)> {
    let ranged = |entry: Entry<'a>| (entry.identities, entry);
    let content = |entry: &Option<Entry<'a>>| entry.map(|entry| (entry.profile, entry.site, entry.label));
    overlay(old.into_iter().flat_map(NamedNetwork::entries).map(ranged), new.entries().map(ranged))
        .filter(move |(_, before, after)| content(before) != content(after))
}
