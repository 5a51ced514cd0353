//! Networks of a given size.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use tetrascreen::swmi::{Area, Change, ClosedUserGroup, Kind, Profile};
use tetrascreen::{Network, SiteId, Ssi};

use crate::definitions::{self, Cast};
use crate::random::Random;

/// How much a network holds. Equal definitions count once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// Subscribers and groups.
    pub identities: usize,
    /// Barring lists.
    pub barring_lists: usize,
    /// The entries of all short-number lists.
    pub short_numbers: usize,
    /// Sites.
    pub sites: usize,
    /// Areas.
    pub areas: usize,
    /// The numbers in all area sets.
    pub bindings: usize,
    /// Closed user groups.
    pub closed_user_groups: usize,
    /// Emergency destinations.
    pub emergency: usize,
}

impl Scale {
    /// Small enough for a few thousand calls to meet every definition.
    pub const SMALL: Self = Self {
        identities: 60,
        barring_lists: 12,
        short_numbers: 60,
        sites: 24,
        areas: 24,
        bindings: 60,
        closed_user_groups: 3,
        emergency: 3,
    };

    /// What an ECP5 85F holds, all at once.
    pub const CAPACITY: Self = Self {
        identities: 12_000,
        barring_lists: 128,
        short_numbers: 2000,
        sites: 1000,
        areas: 500,
        bindings: 1000,
        closed_user_groups: 255,
        emergency: 16,
    };

    /// `factor` times as much, as far as there are site ids.
    #[must_use]
    pub fn times(self, factor: usize) -> Self {
        Self {
            identities: factor * self.identities,
            barring_lists: factor * self.barring_lists,
            short_numbers: factor * self.short_numbers,
            sites: (factor * self.sites).min(usize::from(SiteId::MAX.get()) + 1),
            areas: factor * self.areas,
            bindings: factor * self.bindings,
            closed_user_groups: factor * self.closed_user_groups,
            emergency: factor * self.emergency,
        }
    }

    /// What `network` holds.
    pub fn of(network: &Network) -> Self {
        let profiles = || network.runs().map(|(_, profile)| profile);
        let short_numbers = distinct(profiles().filter_map(|it| it.short_numbers.as_ref()));
        let area_sets = distinct(profiles().filter_map(|it| it.areas.as_ref()));
        Self {
            identities: network.runs().map(|(run, _)| run.count() as usize).sum(),
            barring_lists: distinct(profiles().filter_map(|it| it.barring.as_ref())).len(),
            short_numbers: short_numbers.iter().map(|list| list.iter().len()).sum(),
            sites: network.sites().count(),
            areas: distinct(area_sets.iter().flat_map(|set| set.iter().map(|(_, area)| area))).len(),
            bindings: area_sets.iter().map(|set| set.iter().len()).sum(),
            closed_user_groups: distinct(profiles().filter_map(|it| it.closed_user_group)).len(),
            emergency: network.settings().emergency.len() + network.settings().emergency_numbers.len(),
        }
    }
}

fn distinct<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> HashSet<T> {
    items.collect()
}

/// How long single definitions are.
#[derive(Clone, Copy, Debug)]
pub struct Lengths {
    /// The barred strings of a list, and its exceptions too. Each list takes one of these lengths.
    pub barring: &'static [usize],
    /// The longest list of sites.
    pub site_list: usize,
    /// Whether strings, emergency numbers, `accepts_from` and the settings' lists may be too long for the gateware.
    pub oversized: bool,
}

impl Lengths {
    /// Any that the gateware holds.
    pub const MIXED: Self = Self { barring: &[0, 1, 2, 3, 5, 9, 10], site_list: 32, oversized: false };
    /// The longest that can be defined over the air.
    pub const FULL: Self = Self { barring: &[10], site_list: 31, oversized: false };
    /// Some that only the host holds.
    pub const OVERSIZED: Self = Self { barring: &[3, 10, 11, 200], site_list: 60, oversized: true };
}

/// Identities and sites that must stay unlisted.
#[derive(Clone, Debug, Default)]
pub struct Reserved {
    /// The identities.
    pub identities: HashSet<Ssi>,
    /// The sites.
    pub sites: HashSet<SiteId>,
}

/// A network with random settings and definitions.
pub fn network(random: &mut Random, scale: Scale, lengths: Lengths) -> Network {
    let mut network = Network::new(definitions::settings(random, lengths.oversized));
    pad(&mut network, random, scale, lengths, &Reserved::default());
    network
}

/// Adds sites, identities and their definitions until `network` is at `scale`. What it had is left as it was.
pub fn pad(network: &mut Network, random: &mut Random, scale: Scale, lengths: Lengths, reserved: &Reserved) {
    let had = Scale::of(network);
    let sites = add_sites(network, random, scale.sites - had.sites, reserved);
    let identities = unlisted(network, random, scale.identities - had.identities, reserved);

    let before = network.settings().clone();
    let cast = Cast { oversized: lengths.oversized, ..Cast::new(&before, &identities, &sites) };
    let settings = cast.with_emergency(random, scale.emergency - had.emergency);
    let cast = Cast { oversized: lengths.oversized, ..Cast::new(&settings, &identities, &sites) };

    let barring = Vec::from_iter((had.barring_lists..scale.barring_lists).map(|_| {
        let strings = random.pick(lengths.barring);
        Arc::new(cast.barring(random, strings))
    }));
    let short_numbers = parts(random, scale.short_numbers - had.short_numbers, 20);
    let short_numbers =
        Vec::from_iter(short_numbers.into_iter().map(|len| Arc::new(cast.short_numbers(random, len))));
    let areas = new_areas(network, scale.areas - had.areas, || cast.area(random, lengths.site_list));
    let mut areas = areas.into_iter().cycle();
    let area_sets = parts(random, scale.bindings - had.bindings, 8).into_iter();
    let area_sets = Vec::from_iter(
        area_sets.map(|len| Arc::new(definitions::area_set(random, areas.by_ref().take(len)))),
    );
    let taken = distinct(network.runs().filter_map(|(_, it)| it.closed_user_group));
    let groups =
        (0..=u16::MAX).map(|n| ClosedUserGroup(n.wrapping_mul(257))).filter(|it| !taken.contains(it));
    let groups = Vec::from_iter(groups.take(scale.closed_user_groups - had.closed_user_groups));

    for (index, &ssi) in identities.iter().enumerate() {
        let mut profile = Profile::new(if random.one_in(6) { Kind::Group } else { Kind::Subscriber });
        let site = (!random.one_in(8)).then(|| cast.site(random));
        profile.closed_user_group = share(random, &groups, index);
        profile.barring = share(random, &barring, index);
        profile.short_numbers = share(random, &short_numbers, index);
        profile.areas = share(random, &area_sets, index);
        profile.suspended = random.one_in(30);
        // About as many lists as there are of barring, however many identities.
        let accepts = random.within(0..identities.len()) < scale.barring_lists;
        profile.accepts_from = accepts.then(|| Arc::new(cast.accepts_from(random)));
        network.apply(&Change::Profile { identities: ssi.into(), profile });
        network.apply(&Change::Registration { identities: ssi.into(), site });
    }
    network.apply(&Change::Settings(settings));
}

fn add_sites(network: &mut Network, random: &mut Random, count: usize, reserved: &Reserved) -> Vec<SiteId> {
    let all = (0..=SiteId::MAX.get()).filter_map(SiteId::new);
    let mut free =
        Vec::from_iter(all.filter(|id| network.site(*id).is_none() && !reserved.sites.contains(id)));
    let added = (0..count.min(free.len())).map(|_| {
        let id = free.swap_remove(random.within(0..free.len()));
        network.apply(&Change::Site(definitions::site(random, id)));
        id
    });
    added.collect()
}

/// Identities in fleets of consecutive numbers.
fn unlisted(network: &Network, random: &mut Random, count: usize, reserved: &Reserved) -> Vec<Ssi> {
    let (mut found, mut ssi) = (BTreeSet::new(), random.ssi());
    while found.len() < count {
        ssi = if random.one_in(8) { random.ssi() } else { Ssi::from_low_bits(ssi.get() + 1) };
        if network.profile(ssi).is_none() && !reserved.identities.contains(&ssi) {
            found.insert(ssi);
        }
    }
    found.into_iter().collect()
}

/// Areas that differ from each other and from those of `network`.
fn new_areas(network: &Network, count: usize, mut generate: impl FnMut() -> Area) -> Vec<Arc<Area>> {
    let sets = network.runs().filter_map(|(_, it)| it.areas.as_ref());
    let mut known = distinct(sets.flat_map(|set| set.iter().map(|(_, area)| area.clone())));
    std::iter::repeat_with(|| Arc::new(generate()))
        .filter(|it| known.insert(it.clone()))
        .take(count)
        .collect()
}

/// Lengths that add up to `total`.
fn parts(random: &mut Random, mut total: usize, longest: usize) -> Vec<usize> {
    let mut parts = Vec::new();
    while total > 0 {
        let len = random.within(1..=longest).min(total);
        total -= len;
        parts.push(len);
    }
    parts
}

/// The first identities take one definition each, so that none is left over. Most of the rest share one.
fn share<T: Clone>(random: &mut Random, definitions: &[T], index: usize) -> Option<T> {
    let first_user = definitions.get(index).cloned();
    first_user.or_else(|| (!definitions.is_empty() && !random.one_in(4)).then(|| random.pick(definitions)))
}
