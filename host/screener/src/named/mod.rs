//! The names that a network file gives. Screening needs none of it, so it is kept beside the network.

pub(crate) mod entries;
mod excerpt;
mod lookup;
pub(crate) mod ranges;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use compact_str::CompactString;
use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Change, Network, SiteId, Touched};

pub use self::lookup::NameError;

/// A network, with the names of its sites, subscribers, groups, lists and areas.
#[derive(Clone, Debug)]
pub struct NamedNetwork {
    pub(crate) network: Network,
    pub(crate) names: Names,
}

impl NamedNetwork {
    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The name of a site.
    pub fn site_name(&self, id: SiteId) -> Option<&str> {
        self.names.sites.get(&id).map(String::as_str)
    }

    /// The name of a subscriber or group.
    pub fn identity_name(&self, ssi: Ssi) -> Option<&str> {
        self.names.label(ssi).0?.name.as_deref()
    }

    /// Makes a change. What is removed loses its name, and anything else keeps it.
    pub(crate) fn apply(&mut self, change: &Change) {
        self.network.apply(change);
        if let Change::Restriction { restriction: Some(restriction), .. } = change {
            self.names.adopt(restriction);
        }
        if Self::drops_names(change) {
            self.names.replace(change.touches(), &Names::default());
        }
    }

    pub(crate) fn drops_names(change: &Change) -> bool {
        matches!(change, Change::RemoveSite(_) | Change::RemoveIdentities(_))
    }
}

/// A network in which nothing has a name, but its restrictions and what they use.
impl From<Network> for NamedNetwork {
    fn from(network: Network) -> Self {
        let mut names = Names::default();
        network.restrictions().for_each(|(_, restriction, _)| names.adopt(restriction));
        Self { network, names }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub sites: BTreeMap<SiteId, String>,
    /// The body of each `[TABLE.NAME]`, used or not, by table and name.
    pub definitions: BTreeMap<(String, String), String>,
    /// By their last identity. They do not overlap.
    labels: BTreeMap<Ssi, (Ssi, Label)>,
    choices: HashSet<Choices>,
}

/// The names in one entry of `[[subscribers]]` or `[[groups]]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label {
    /// Up to 24 bytes of it take no allocation, which counts when there are millions.
    pub name: Option<CompactString>,
    /// For a key such as `barring` or `areas.1`, which name it gave to a definition that has several.
    pub choices: Choices,
}

/// A whole fleet makes the same choices, so they are shared.
pub(crate) type Choices = Arc<BTreeMap<String, String>>;

impl Names {
    /// Takes labels that do not overlap. Built at once, their tree is half the size that it would grow to.
    pub fn with_labels(labels: Vec<(SsiRange, Label)>) -> Self {
        let labels = labels.into_iter().map(|(range, label)| (range.last(), (range.first(), label)));
        Self { labels: labels.collect(), ..Self::default() }
    }

    pub fn add_label(&mut self, identities: SsiRange, mut label: Label) {
        if label != Label::default() {
            match self.choices.get(&label.choices) {
                Some(shared) => label.choices = shared.clone(),
                None => _ = self.choices.insert(label.choices.clone()),
            }
            self.labels.insert(identities.last(), (identities.first(), label));
        }
    }

    pub fn replace_label(&mut self, identities: SsiRange, label: Label) {
        self.clear_labels(identities);
        self.add_label(identities, label);
    }

    /// Gives `part` the names that it has in `other`.
    pub fn replace(&mut self, part: Touched, other: &Self) {
        match part {
            Touched::Settings => {}
            Touched::Site(id) => {
                self.sites.remove(&id);
                self.sites.extend(other.sites.get(&id).map(|name| (id, name.clone())));
            }
            Touched::Identities(range) => {
                self.clear_labels(range);
                other.labels_within(range).for_each(|(range, label)| self.add_label(range, label.clone()));
            }
        }
    }

    fn clear_labels(&mut self, range: SsiRange) {
        let below = range.first().get().checked_sub(1).and_then(Ssi::new);
        let above = Ssi::new(range.last().get() + 1);
        while let Some((&last, &(first, _))) = self.labels.range(range.first()..).next()
            && first <= range.last()
            && let Some((_, label)) = self.labels.remove(&last)
        {
            let rests = [
                below.and_then(|end| SsiRange::new(first, end)),
                above.and_then(|start| SsiRange::new(start, last)),
            ];
            rests.into_iter().flatten().for_each(|rest| self.add_label(rest, label.clone()));
        }
    }

    /// The definitions that equal another, by table and name.
    pub fn synonyms(&self) -> HashSet<(String, String)> {
        let mut by_body = HashMap::<_, Vec<_>>::new();
        for (place @ (table, _), body) in &self.definitions {
            by_body.entry((table, body)).or_default().push(place);
        }
        by_body.into_values().filter(|places| places.len() > 1).flatten().cloned().collect()
    }

    /// The labels, cut to `range`.
    pub fn labels_within(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &Label)> {
        let labels = self.labels.range(range.first()..);
        labels.map_while(move |(&last, (first, label))| {
            Some((SsiRange::new(*first, last)?.intersection(range)?, label))
        })
    }

    /// The label of `ssi`, and the last identity up to which that answer holds.
    pub fn label(&self, ssi: Ssi) -> (Option<&Label>, Ssi) {
        match self.labels.range(ssi..).next() {
            Some((&last, (first, label))) if *first <= ssi => (Some(label), last),
            Some((_, (first, _))) => (None, Ssi::from_low_bits(first.get() - 1)),
            None => (None, Ssi::MAX),
        }
    }
}
