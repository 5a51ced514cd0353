//! A named network, cut into the entries that a file would list.

use std::iter;

use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::Profile;

use super::NamedNetwork;
use super::names::Label;

/// Consecutive identities with one profile and one label.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub identities: SsiRange,
    pub profile: &'a Profile,
    pub label: Option<&'a Label>,
}

impl Entry<'_> {
    /// What is left of the entry above `ssi`.
    pub fn above(self, ssi: Ssi) -> Option<Self> {
        Some(Self { identities: SsiRange::new(Ssi::new(ssi.get() + 1)?, self.identities.last())?, ..self })
    }
}

impl NamedNetwork {
    /// In ascending order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.network.runs().flat_map(move |(identities, profile)| {
            let mut rest = Some(Entry { identities, profile, label: None });
            iter::from_fn(move || {
                let run = rest?;
                let (label, last) = self.names.label(run.identities.first());
                rest = run.above(last);
                let identities = SsiRange::new(run.identities.first(), last.min(run.identities.last()))?;
                Some(Entry { identities, profile, label })
            })
        })
    }
}
