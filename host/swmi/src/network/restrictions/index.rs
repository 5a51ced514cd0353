//! Finds the restrictions that a call breaks, in a time that hardly depends on how many there are.
//!
//! Each restriction has a bit. For each thing that matters about a call there is a look-up that gives the bits of those
//! that it fits, and the call breaks those whose bit is in every result.

use std::sync::Arc;

use hashbrown::HashMap;
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::{Mni, Ssi, SsiRange, Tsi};

use super::Restriction;
use crate::network::trie::Trie;
use crate::{Barring, FullNumber, Identities, Network, SiteId, Strings};

/// A set of the restrictions of one [`Block`].
pub(crate) type Mask = u128;

/// The callers and sites that a restriction covers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Scope {
    /// Who.
    pub callers: Identities,
    /// Where, if not anywhere.
    pub sites: Option<Vec<SiteId>>,
}

/// The restrictions that are [armed](super::RestrictionState::is_armed), in the order of their names.
#[derive(Debug)]
pub(super) struct Index {
    pub scopes: Arc<[Scope]>,
    pub blocks: Vec<Block>,
}

impl Index {
    pub fn new(network: &Network, armed: &[(&Arc<str>, &Arc<Restriction>)]) -> Self {
        let scope = |restriction: &Restriction| Scope {
            callers: restriction.covered_callers(),
            sites: restriction.zone.as_ref().map(|zone| zone.sites(network)),
        };
        let scopes: Arc<[_]> = armed.iter().map(|(_, restriction)| scope(restriction)).collect();
        let blocks = armed.chunks(Block::SIZE).zip(scopes.chunks(Block::SIZE));
        Self { blocks: blocks.map(|(armed, scopes)| Block::new(network, armed, scopes)).collect(), scopes }
    }
}

/// As many restrictions as a [`Mask`] has bits.
#[derive(Debug)]
pub(crate) struct Block {
    /// The name and the list of each.
    members: Vec<(Arc<str>, Arc<Barring>)>,
    callers: BySsi,
    /// By site id, up to the highest that is covered.
    sites: Vec<Mask>,
    home: Mni,
    /// What `identities` gives for the home network, where most calls go.
    home_identities: BySsi,
    identities: Steps<u128>,
    numbers: Steps<u128>,
    /// Those that bar each of [`SERVICES`].
    services: [Mask; SERVICES.len()],
    bars_every_identity: Mask,
    bars_some_number: Mask,
    pub anywhere: Mask,
    pub confined: Mask,
    pub short_data: Mask,
}

const SERVICES: [Service; 5] = [
    Service::Speech,
    Service::Data,
    Service::ConnectionlessPacketData,
    Service::ConnectionOrientedPacketData,
    Service::All,
];

impl Block {
    pub(super) const SIZE: usize = Mask::BITS as usize;

    fn new(network: &Network, armed: &[(&Arc<str>, &Arc<Restriction>)], scopes: &[Scope]) -> Self {
        // Many restrictions may share one long list, which is indexed once.
        let mut lists = HashMap::<_, (Arc<Barring>, Mask)>::new();
        let mut members = Vec::new();
        for (place, &(name, restriction)) in armed.iter().enumerate() {
            let indexed = || (restriction.barring.indexed(network.settings().numbering()), 0);
            let (list, users) = lists.entry(&restriction.barring).or_insert_with(indexed);
            *users |= 1 << place;
            members.push((name.clone(), list.clone()));
        }
        let having = |has: &dyn Fn(&Barring) -> bool| {
            lists.values().filter(|(list, _)| has(list)).fold(0, |all, (_, users)| all | users)
        };
        let strings = |of: fn(&Barring) -> &Strings| {
            Steps::new(
                lists.values().flat_map(|(list, users)| of(list).edges().iter().map(|&key| (key, *users))),
            )
        };
        let scopes = || scopes.iter().enumerate().map(|(place, scope)| (scope, (1 as Mask) << place));
        let callers = scopes().flat_map(|(scope, bit)| {
            scope
                .callers
                .ranges()
                .iter()
                .flat_map(move |range| [(range.first().get(), bit), (range.last().get() + 1, bit)])
        });
        let mut sites: Vec<Mask> = Vec::new();
        for (id, bit) in
            scopes().flat_map(|(scope, bit)| scope.sites.iter().flatten().map(move |id| (id, bit)))
        {
            let id = usize::from(id.get());
            sites.resize(sites.len().max(id + 1), 0);
            sites[id] |= bit;
        }
        let (home, identities) = (network.settings().home, strings(|list| &list.tetra));
        let bars_every_identity = having(&|list| list.tetra.bar_all());
        let home_identities = match FullNumber::of_network(home) {
            Some(_) => BySsi::new(identities.starts().map(|(key, mask)| (first_ssi_from(key, home), mask))),
            None => BySsi::new([(0, bars_every_identity)].into_iter()),
        };
        Self {
            members,
            callers: BySsi::new(Steps::new(callers).starts()),
            sites,
            home,
            home_identities,
            identities,
            numbers: strings(|list| &list.external),
            services: SERVICES.map(|service| having(&|list| list.services.contains(service))),
            bars_every_identity,
            bars_some_number: having(&|list| list.external.bars_anything()),
            anywhere: scopes().filter(|(scope, _)| scope.sites.is_none()).map(|(_, bit)| bit).sum(),
            confined: having(&|list| list.outside_closed_user_group),
            short_data: having(&|list| list.services.short_data),
        }
    }

    /// The name and the list of the first restriction in `mask`.
    #[inline]
    pub fn first(&self, mask: Mask) -> Option<&(Arc<str>, Arc<Barring>)> {
        self.members.get(mask.trailing_zeros() as usize)
    }

    #[inline]
    pub fn covering_caller(&self, caller: Ssi) -> Mask {
        self.callers.at(caller)
    }

    #[inline]
    pub fn covering_site(&self, site: Option<SiteId>) -> Mask {
        self.anywhere | site.and_then(|site| self.sites.get(usize::from(site.get()))).unwrap_or(&0)
    }

    #[inline]
    pub fn barring_service(&self, service: Service) -> Mask {
        SERVICES.iter().position(|&listed| listed == service).map_or(0, |place| self.services[place])
    }

    #[inline]
    pub fn barring_identity(&self, identity: Tsi) -> Mask {
        if identity.mni == self.home {
            return self.home_identities.at(identity.ssi);
        }
        FullNumber::of_identity(identity)
            .map_or(self.bars_every_identity, |number| self.identities.at(number.key()))
    }

    /// `None` stands for a number that the dial plan finds ambiguous.
    #[inline]
    pub fn barring_number(&self, number: Option<FullNumber>) -> Mask {
        number.map_or(self.bars_some_number, |number| self.numbers.at(number.key()))
    }
}

/// The lowest SSI of `home` whose digits have at least `key`, or one more than the highest.
fn first_ssi_from(key: u128, home: Mni) -> u32 {
    let is_below = |ssi| {
        let identity = Ssi::new(ssi).and_then(|ssi| FullNumber::of_identity(Tsi { mni: home, ssi }));
        identity.is_some_and(|digits| digits.key() < key)
    };
    (0..=24)
        .rev()
        .fold(0, |count, bit| if is_below(count + (1 << bit) - 1) { count + (1 << bit) } else { count })
}

/// A mask for every identity. A binary search of as many would take longer than all the rest of a call.
#[derive(Debug, Default)]
struct BySsi {
    places: Trie,
    masks: Vec<Mask>,
}

impl BySsi {
    /// Each mask holds from its SSI up to the next. They must not descend, and below the first the mask is empty.
    fn new(starts: impl Iterator<Item = (u32, Mask)>) -> Self {
        let (mut all, mut places, mut starts) = (Self::default(), HashMap::new(), starts.peekable());
        while let Some((first, mask)) = starts.next() {
            let last = starts.peek().map_or(Some(Ssi::MAX), |&(next, _)| Ssi::new(next.checked_sub(1)?));
            if let Some(range) =
                Ssi::new(first).zip(last).and_then(|(first, last)| SsiRange::new(first, last))
            {
                let place = *places.entry(mask).or_insert_with(|| {
                    all.masks.push(mask);
                    all.masks.len() as u32 - 1
                });
                all.places.set(range, Some(place), |_, _| {});
            }
        }
        all
    }

    #[inline]
    fn at(&self, ssi: Ssi) -> Mask {
        self.places.get(ssi).map_or(0, |place| self.masks[place as usize])
    }
}

/// A mask for every key, held as the keys at which it changes.
#[derive(Debug)]
struct Steps<K> {
    keys: Vec<K>,
    /// The mask below the first key, and then from each key on.
    masks: Vec<Mask>,
}

impl<K: Copy + Ord> Steps<K> {
    /// Each of `toggles` flips some bits, from its key on.
    fn new(toggles: impl Iterator<Item = (K, Mask)>) -> Self {
        let mut toggles: Vec<_> = toggles.collect();
        toggles.sort_unstable_by_key(|&(key, _)| key);
        let (mut steps, mut mask) = (Self { keys: Vec::new(), masks: vec![0] }, 0);
        for at_one_key in toggles.chunk_by(|one, other| one.0 == other.0) {
            let flipped = at_one_key.iter().fold(0, |all, (_, bits)| all ^ bits);
            if flipped != 0 {
                mask ^= flipped;
                steps.keys.push(at_one_key[0].0);
                steps.masks.push(mask);
            }
        }
        steps
    }

    /// Each key, with the mask from there on.
    fn starts(&self) -> impl Iterator<Item = (K, Mask)> {
        self.keys.iter().copied().zip(self.masks[1..].iter().copied())
    }

    #[inline]
    fn at(&self, key: K) -> Mask {
        self.masks[self.keys.partition_point(|&edge| edge <= key)]
    }
}
