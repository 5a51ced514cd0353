//! How one network differs from another, in the words of the network file.

use std::collections::BTreeSet;
use std::fmt;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::Kind;

use crate::named::NamedNetwork;
use crate::named::entries::{Entry, changed_entries};
use crate::network_file::keys::{Keys, key, quoted};
use crate::network_file::spelling;

/// One thing that is added, removed or changed. It displays as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// What it is: `network`, `site 3`, `barring.staff`, `subscribers 1000-1099` or `groups 50`.
    pub subject: String,
    /// The keys that differ, with their old values, as an inline TOML table. `None` if the thing is new.
    pub before: Option<String>,
    /// The same with their new values. `None` if the thing is removed.
    pub after: Option<String>,
}

impl Difference {
    fn of(subject: impl fmt::Display, before: Option<Keys>, after: Option<Keys>) -> Option<Self> {
        let own = |one: &Option<Keys>, other: &Option<Keys>| {
            one.as_ref().map(|one| one.without(other.as_ref().unwrap_or(&Keys::default())).to_string())
        };
        (before != after).then(|| Self {
            subject: subject.to_string(),
            before: own(&before, &after),
            after: own(&after, &before),
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, before, after } = self;
        match (before, after) {
            (Some(before), Some(after)) => write!(f, "change {subject}: {before} -> {after}"),
            (Some(before), None) => write!(f, "remove {subject}: {before}"),
            (None, Some(after)) => write!(f, "add {subject}: {after}"),
            (None, None) => f.write_str(subject),
        }
    }
}

/// How many differences there are of each sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Those with no `before`.
    pub added: u64,
    /// Those with both sides.
    pub changed: u64,
    /// Those with no `after`.
    pub removed: u64,
}

impl Counts {
    /// Counts one more.
    pub fn add(&mut self, difference: &Difference) {
        match difference {
            Difference { before: None, .. } => self.added += 1,
            Difference { after: None, .. } => self.removed += 1,
            _ => self.changed += 1,
        }
    }

    /// All three.
    pub fn total(self) -> u64 {
        self.added + self.changed + self.removed
    }
}

/// All that differs, in the order of a network file. With no `old`, everything is new.
pub(super) fn between<'a>(
    old: Option<&'a NamedNetwork>,
    new: &'a NamedNetwork,
) -> impl Iterator<Item = Difference> + 'a {
    let both = || old.into_iter().chain([new]);

    let settings = |it: &NamedNetwork| spelling::settings(it.network.settings());
    let settings = Difference::of("network", old.map(settings), Some(settings(new)));

    let sites = new.site_ids_with(old.unwrap_or(new)).into_iter().filter_map(move |id| {
        let keys = |it: &NamedNetwork| Some(spelling::site(it.network.site(id)?, it.site_name(id)));
        Difference::of(format_args!("site {id}"), old.and_then(keys), keys(new))
    });

    let definitions: BTreeSet<_> = both().flat_map(|it| it.names.definitions.keys()).collect();
    let definitions = definitions.into_iter().filter_map(move |place @ (table, name)| {
        let keys = |it: &NamedNetwork| it.names.definitions.get(place).map(|body| Keys::from_lines(body));
        Difference::of(format_args!("{table}.{}", key(name)), old.and_then(keys), keys(new))
    });

    let identities = changed_entries(old, new).flat_map(|(range, before, after)| entry(range, before, after));
    settings.into_iter().chain(sites).chain(definitions).chain(identities)
}

/// An identity that changes its kind is removed from one listing and added to the other.
fn entry(range: SsiRange, before: Option<Entry>, after: Option<Entry>) -> impl Iterator<Item = Difference> {
    [Kind::Subscriber, Kind::Group].into_iter().filter_map(move |kind| {
        let [before, after] =
            [before, after].map(|it| it.filter(|it| it.profile.kind == kind).map(entry_keys));
        Difference::of(format_args!("{} {range}", spelling::listing(kind)), before, after)
    })
}

/// With each definition spelt out in place.
fn entry_keys(Entry { profile, site, label, .. }: Entry<'_>) -> Keys {
    let name = label.and_then(|label| label.name.as_ref());
    let own = Keys::default()
        .with_some("name", name.map(quoted))
        .with_some("site", site)
        .and(spelling::profile(profile));
    spelling::definitions(profile)
        .fold(own, |keys, (key, definition)| keys.with_dotted(&key, definition.keys()))
}
