//! A named network, cut into the entries that a file would list.

use std::iter;

use tetrascreen_pdu::{Ssi, SsiRange};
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

impl Entry<'_> {
    /// What is left of the entry above `ssi`.
    pub fn above(self, ssi: Ssi) -> Option<Self> {
        Some(Self { identities: SsiRange::new(Ssi::new(ssi.get() + 1)?, self.identities.last())?, ..self })
    }
}

impl NamedNetwork {
    /// The identities of each entry that a file would list in `range`, in ascending order.
    #[doc(hidden)]
    pub fn entries_within(&self, range: SsiRange) -> impl Iterator<Item = SsiRange> {
        self.cut(self.network.placements_within(range)).map(|entry| entry.identities)
    }

    /// In ascending order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.cut(self.network.placements())
    }

    pub(crate) fn cut<'a>(
        &'a self,
        runs: impl Iterator<Item = Placement<'a>>,
    ) -> impl Iterator<Item = Entry<'a>> {
        runs.flat_map(move |Placement { identities, profile, site, .. }| {
            let mut rest = Some(Entry { identities, profile, site, label: None });
            iter::from_fn(move || {
                let run = rest?;
                let (label, last) = self.names.label(run.identities.first());
                rest = run.above(last);
                let identities = SsiRange::new(run.identities.first(), last.min(run.identities.last()))?;
                Some(Entry { identities, label, ..run })
            })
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
