//! After every single write, each identity and site reads back as it was or as it will be.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_layout::tables::{CLOSED_USER_GROUP_ON_HOST, LATITUDE_OFFSET, SubscriberWord, TableId};
use tetrascreen_swmi::pdu::{Mni, ShortNumber};
use tetrascreen_swmi::*;

use crate::networks::*;
use crate::reader::Reader;
use crate::tables::{Tables, writes};

const IDENTITIES: u32 = 44;
const SITES: u16 = 12;
const HIGHEST_NUMBER: u8 = 6;

/// Everything that calls may have read since a frame began. They may act on any of it until the frame ends.
#[derive(Default)]
struct Calls {
    words: HashSet<SubscriberWord>,
    missed_identities: HashSet<u32>,
    missed_sites: HashSet<u16>,
    in_force: bool,
    subscribers_complete: bool,
    sites_complete: bool,
    reached: HashSet<(TableId, usize)>,
    /// What each index can stand for, given all who have had it.
    closed_user_groups: HashMap<u16, Vec<Option<ClosedUserGroup>>>,
}

impl Calls {
    /// Checks that whatever has been read agrees with one of `networks`.
    fn read(&mut self, tables: &Tables, networks: &[&Network]) {
        self.in_force |= tables.settings().in_force;
        self.subscribers_complete |= tables.settings().subscribers_complete;
        self.sites_complete |= tables.settings().sites_complete;
        if self.in_force {
            self.read_identities(tables, networks);
            self.read_sites(tables, networks);
        }
    }

    fn read_identities(&mut self, tables: &Tables, networks: &[&Network]) {
        for number in 0..IDENTITIES {
            match tables.subscriber(number) {
                Some(word) => self.words.insert(word),
                None => self.missed_identities.insert(number),
            };
        }
        let misses = self.missed_identities.iter().filter(|_| self.subscribers_complete);
        let no_services = misses.map(|&ssi| SubscriberWord { ssi, ..Default::default() });
        for word in self.words.iter().copied().chain(no_services) {
            let mut groups = Vec::new();
            for network in networks {
                let profile = network.profile(ssi(word.ssi));
                let mut reader = Reader::new(tables, network.settings(), HIGHEST_NUMBER);
                if reader.reads_as(word, network) {
                    self.reached.extend(reader.reached);
                    groups.push(profile.and_then(|it| it.closed_user_group));
                }
            }
            assert!(!groups.is_empty(), "{word:?} is neither old nor new");
            if word.closed_user_group != CLOSED_USER_GROUP_ON_HOST {
                let meanings =
                    self.closed_user_groups.entry(word.closed_user_group).or_insert(groups.clone());
                meanings.retain(|group| groups.contains(group));
                assert!(!meanings.is_empty(), "{word:?} shares an index with another group");
            }
        }
    }

    fn read_sites(&mut self, tables: &Tables, networks: &[&Network]) {
        for id in 0..SITES {
            let is_right = |latitude| {
                networks
                    .iter()
                    .any(|it| it.site(site_id(id.into())).map(|site| site.position.lat()) == latitude)
            };
            match tables.site(id) {
                Some(word) => assert!(is_right(Some(word.latitude as i32 - LATITUDE_OFFSET)), "{word:?}"),
                None => _ = self.missed_sites.insert(id),
            }
            assert!(!(self.sites_complete && self.missed_sites.contains(&id)) || is_right(None), "site {id}");
        }
    }
}

fn apply_under_traffic(tables: &mut Tables, updates: &[Vec<u8>], old: &Network, new: &Network) {
    for payload in updates {
        let mut calls = Calls::default();
        calls.read(tables, &[old, new]);
        for (access, word) in writes(payload) {
            assert!(!calls.reached.contains(&(access.table, access.address.into())), "{access:?} is in use");
            tables.write(access, word);
            calls.read(tables, &[old, new]);
        }
    }
    let mut calls = Calls::default();
    calls.read(tables, &[new]);
    assert!(calls.in_force);
    let groups = Vec::from_iter(calls.closed_user_groups.into_values());
    assert_eq!(HashSet::<_>::from_iter(&groups).len(), groups.len(), "a group has two indices");
}

fn random_barring(rng: &mut impl Rng) -> Option<Arc<Barring>> {
    let mut string = || *["0", "00", "+", "+49", "0049", "262", "*#", "1+"].choose(rng).unwrap();
    let mut list = barring([string(), string()], [string()]);
    list.services.speech = rng.random();
    list.services.data = rng.random();
    list.outside_closed_user_group = rng.random();
    if rng.random() {
        list.tetra = Strings::new((0..rng.random_range(0..22)).map(digits), []);
    }
    rng.random_bool(0.4).then(|| Arc::new(list))
}

fn random_entry(rng: &mut impl Rng) -> (ShortNumber, ShortNumberEntry) {
    let mut entry = ShortNumberEntry::new(ssi(rng.random_range(0..6)));
    match rng.random_range(0..12) {
        0 => entry.mni = Mni::new(901, 16383),
        1 => entry.external = Some(digits("+4930")),
        2 => entry.override_barring = true,
        3 => entry.override_cad = true,
        _ => {}
    }
    (ShortNumber(rng.random_range(0..=HIGHEST_NUMBER)), entry)
}

fn random_area(rng: &mut impl Rng) -> Area {
    let degrees = f64::from(rng.random_range(-2..2)) * 40.0;
    match rng.random_range(0..7) {
        0 => Area::All,
        1 => Area::Follow(*[Follow::Cell, Follow::LocationArea, Follow::Nearby].choose(rng).unwrap()),
        2 => Area::Rectangle(Rectangle::from_degrees(degrees, 170.0, 89.0, degrees).unwrap()),
        3 => {
            let centre = Position::from_degrees(degrees, -120.0).unwrap();
            Area::Circle(Circle { centre, radius: Radius::from_km(500.0).unwrap() })
        }
        _ => site_list(rng.random_range(0..2), *[0, 1, 5, 32, 33].choose(rng).unwrap()),
    }
}

fn random_change(rng: &mut impl Rng) -> Change {
    let first = rng.random_range(0..IDENTITIES);
    let identities = range(first, (first + [0, 0, 0, 1, 4, 20].choose(rng).unwrap()).min(IDENTITIES - 1));
    let site_number = rng.random_range(0..SITES.into());
    match rng.random_range(0..100) {
        0 => {
            let mut settings = Settings::new(Mni::new(262, rng.random_range(0..3)).unwrap());
            settings.international_prefix =
                InternationalPrefix::new(digits(rng.random_range(0..999))).unwrap();
            settings.nearby = Radius::from_km(rng.random_range(1.0..99.0)).unwrap();
            Change::Settings(settings)
        }
        1..15 => site(site_number, rng.random_range(-90.0..90.0)),
        15..22 => Change::RemoveSite(site_id(site_number)),
        22..40 => Change::RemoveIdentities(identities),
        40..50 => {
            Change::Registration { identities, site: rng.random_bool(0.5).then(|| site_id(site_number)) }
        }
        50..60 => Change::Barring { identities, barring: random_barring(rng) },
        _ => define(identities, |it| {
            it.closed_user_group = rng.random_bool(0.5).then(|| ClosedUserGroup(rng.random_range(0..20)));
            it.barring = random_barring(rng);
            if rng.random_bool(0.7) {
                it.short_numbers =
                    Some(Arc::new((0..rng.random_range(0..9)).map(|_| random_entry(rng)).collect()));
            }
            if rng.random_bool(0.6) {
                it.areas = areas((0..rng.random_range(0..=HIGHEST_NUMBER)).map(|_| random_area(rng)));
            }
        }),
    }
}

#[test]
fn every_write_leaves_old_definitions_or_new() {
    let mut completeness_seen = HashSet::new();
    for seed in 0..6 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let Bench { mut network, mut compiler, mut tables } = Bench::new(SMALL, []);
        for _ in 0..400 {
            let old = network.clone();
            let someone = ssi(rng.random_range(0..IDENTITIES));
            let updates = match rng.random_range(0..20) {
                0 => compiler.swap(&network, &[someone], &[]),
                1 => compiler.swap(&network, &[], &[someone]),
                2 => {
                    let [leaving, arriving] =
                        [(); 2].map(|()| [(); 5].map(|()| ssi(rng.random_range(0..IDENTITIES))));
                    compiler.swap(&network, &leaving, &arriving)
                }
                _ => {
                    let change = random_change(&mut rng);
                    network.apply(&change);
                    compiler.update(&network, &change)
                }
            };
            apply_under_traffic(&mut tables, &updates, &old, &network);
            completeness_seen
                .insert((tables.settings().subscribers_complete, tables.settings().sites_complete));
        }

        let mut reloaded = tables.clone();
        reloaded.apply(&compiler.image());
        assert!(reloaded == tables, "the mirror has drifted from the updates");

        // Nothing has leaked if definitions that take every index still fit.
        let mut bench = Bench { network, compiler, tables };
        bench.change(Change::RemoveIdentities(range(0, IDENTITIES)));
        for n in 0..4 {
            bench.change(define(ssi(n), |it| {
                it.barring = Some(Arc::new(barring([n], [])));
                it.short_numbers = short_numbers(100 + 4 * n..104 + 4 * n);
                it.areas = areas([site_list(100 + n, 1), site_list(100 + n, 2)]);
            }));
            assert_eq!(bench.on_host(n), 0, "seed {seed}");
        }
    }
    assert_eq!(completeness_seen.len(), 4, "each table should overflow, alone and with the other");
}
