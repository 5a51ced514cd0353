//! Between any two writes, the tables read back wholly as they were or wholly as they will be.

use std::collections::HashSet;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_layout::tables::TableId;
use tetrascreen_swmi::pdu::{Mni, ShortNumber, SsiRange};
use tetrascreen_swmi::*;

use crate::networks::*;
use crate::reader::Reader;
use crate::tables::{Tables, writes};

const SITES: u32 = 12;
const HIGHEST_NUMBER: u8 = 6;

/// Checks `identities` and the sites against `network`, and returns the words that calls to them read.
fn check(tables: &Tables, network: &Network, identities: &[u32]) -> HashSet<(TableId, usize)> {
    if !tables.settings().in_force {
        return HashSet::from([(TableId::Settings, 0)]);
    }
    let mut reader = Reader::new(tables, network);
    for &number in identities {
        assert!(reader.identity_is_right(number), "identity {number}");
    }
    assert!((0..SITES).all(|site| reader.site_is_right(site)));
    reader.reached
}

/// Applies `updates` a write at a time. Returns whether the tables stayed in force.
fn apply_under_traffic(bench: &mut Bench, updates: &[Vec<u8>], old: &Network, identities: &[u32]) -> bool {
    let (tables, mut in_force, mut stayed) = (&mut bench.tables, old, true);
    let mut reached = check(tables, in_force, identities);
    for payload in updates {
        let mut paused_for = 0;
        for (access, word) in writes(payload) {
            tables.write(access, word);
            let table = TableId::ALL[usize::from(access.table)];
            if access.commit || paused_for > 0 {
                paused_for += 1;
            } else if reached.contains(&(table, access.address.into())) {
                // A bucket's other slot may be written while calls read it.
                assert!(matches!(table, TableId::ShortNumbers | TableId::Bindings), "{access:?} is in use");
                reached = check(tables, in_force, identities);
            }
        }
        assert!(paused_for <= 24);
        if paused_for > 0 {
            in_force = &bench.network;
            reached = check(tables, in_force, identities);
            stayed &= tables.settings().in_force;
        }
    }
    assert!(tables.settings().in_force);
    check(tables, &bench.network, identities);
    stayed
}

/// Makes `changes` as one, and watches `identities` and those at the edges of each change.
fn change_under_traffic(bench: &mut Bench, changes: &[Change], mut identities: Vec<u32>) -> bool {
    let old = bench.network.clone();
    for change in changes {
        bench.network.apply(change);
        if let Touched::Identities(range) = change.touches() {
            let (first, last) = (range.first().get(), range.last().get());
            identities.extend([first.saturating_sub(1), first, last, (last + 1).min(0xff_ffff)]);
        }
    }
    let updates = bench.compiler.update(&bench.network, changes);
    apply_under_traffic(bench, &updates, &old, &identities)
}

fn assert_mirror_is_true(bench: &Bench) {
    let mut reloaded = bench.tables.clone();
    reloaded.apply(&bench.compiler.image());
    assert!(reloaded == bench.tables, "the mirror has drifted from the updates");
}

fn random_barring(rng: &mut impl Rng) -> Option<Arc<Barring>> {
    let mut string = || *["0", "00", "+", "+49", "0049", "262", "*#", "1+"].choose(rng).unwrap();
    let mut list = barring([string(), string()], [string()]);
    list.services.speech = rng.random();
    list.services.data = rng.random();
    list.services.short_data = rng.random();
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

/// A change among the first `count` identities.
fn random_change(rng: &mut impl Rng, count: u32) -> Change {
    let first = rng.random_range(0..count);
    let identities = range(first, (first + [0, 0, 0, 1, 4, 20, 100].choose(rng).unwrap()).min(count - 1));
    let site_number = rng.random_range(0..SITES);
    match rng.random_range(0..100) {
        0 => {
            let mut settings = Settings::new(Mni::new(262, rng.random_range(0..3)).unwrap());
            settings.international_prefix =
                InternationalPrefix::new(digits(rng.random_range(0..999))).unwrap();
            settings.nearby = Radius::from_km(rng.random_range(1.0..99.0)).unwrap();
            settings.unlisted = *[Unlisted::Allow, Unlisted::Reject].choose(rng).unwrap();
            Change::Settings(settings)
        }
        1..15 => site(site_number, rng.random_range(-90.0..90.0)),
        15..22 => Change::RemoveSite(site_id(site_number)),
        22..30 => Change::RemoveIdentities(identities),
        30..50 => {
            Change::Registration { identities, site: rng.random_bool(0.5).then(|| site_id(site_number)) }
        }
        50..60 => Change::Barring { identities, barring: random_barring(rng) },
        _ => define(identities, |it| {
            it.closed_user_group = rng.random_bool(0.5).then(|| ClosedUserGroup(rng.random_range(0..20)));
            it.barring = random_barring(rng);
            it.suspended = rng.random_bool(0.1);
            if rng.random_bool(0.2) {
                let ranges = (0..rng.random_range(0..11)).map(|n| range(3 * n, 3 * n + 1));
                it.accepts_from = Some(Arc::new(ranges.collect()));
            }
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
fn changes_that_belong_together_take_effect_at_one_instant() {
    const IDENTITIES: u32 = 150;
    for seed in 0..3 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut bench = Bench::new([]);
        for _ in 0..100 {
            let changes: Vec<_> =
                (0..rng.random_range(1..4)).map(|_| random_change(&mut rng, IDENTITIES)).collect();
            let stayed = change_under_traffic(&mut bench, &changes, (0..IDENTITIES).step_by(3).collect());
            assert_eq!(stayed, !changes.iter().any(|change| change.touches() == Touched::Settings));
        }
        assert_mirror_is_true(&bench);
    }
}

/// Every other identity, with definitions enough to overflow each table.
fn crowd(count: u32) -> impl Iterator<Item = Change> {
    (0..count).map(|n| {
        define(ssi(2 * n), |it| {
            it.closed_user_group = Some(ClosedUserGroup((n % 600) as u16));
            if n % 16 == 0 {
                it.barring = Some(Arc::new(barring([n], [])));
                it.accepts_from = Some(Arc::new([range(n, n)].into_iter().collect()));
                it.short_numbers = short_numbers(n..n + 5);
                it.areas = areas([site_list(n / 16, 1), site_list(n / 16, 2), Area::All]);
            }
        })
    })
}

#[test]
fn that_holds_while_every_table_overflows_and_identities_are_swapped() {
    const IDENTITIES: u32 = 28_000;
    let mut rng = ChaCha8Rng::seed_from_u64(10);
    let mut bench = Bench::new(crowd(IDENTITIES / 2));
    for round in 0..150 {
        let mut watched: Vec<_> = (0..40).map(|_| rng.random_range(0..IDENTITIES)).collect();
        if round % 10 == 0 {
            watched.extend((0..40).map(|n| 2 * n + 20 * round));
            watched.repeat(2).into_iter().for_each(|number| bench.compiler.note(ssi(number)));
            let (updates, network) =
                (bench.compiler.favour_the_active(&bench.network, 1), bench.network.clone());
            assert!(apply_under_traffic(&mut bench, &updates, &network, &watched));
        } else if let change = random_change(&mut rng, IDENTITIES)
            && change.touches() != Touched::Settings
        {
            assert!(change_under_traffic(&mut bench, &[change], watched));
        }
    }
    assert!(!bench.tables.settings().identities_complete && bench.tables.settings().accepts_complete);
    assert_mirror_is_true(&bench);

    // Nothing has leaked if definitions that take nearly every index still fit.
    bench.change(Change::RemoveIdentities(SsiRange::ALL));
    for n in 0..254 {
        bench.change(define(ssi(n), |it| {
            it.closed_user_group = Some(ClosedUserGroup(1000 + n as u16));
            it.barring = Some(Arc::new(barring([n], [])));
            it.accepts_from = Some(Arc::new([range(0, n)].into_iter().collect()));
            it.short_numbers = short_numbers(8 * n..8 * n + 8);
            it.areas = areas([site_list(n, 3), site_list(n, 4)]);
        }));
        assert_eq!(bench.on_host(n), 0);
    }
}

#[test]
fn a_change_too_large_for_the_spare_rows_takes_the_tables_out_of_force() {
    let mut bench = Bench::new((0..12_000).map(|n| served(ssi(2 * n))));
    let watched = || (0..24_000).step_by(97).collect();
    let bar =
        |last| [Change::Barring { identities: range(0, last), barring: Some(Arc::new(barring([last], []))) }];
    assert!(change_under_traffic(&mut bench, &bar(1500), watched()));
    assert!(!change_under_traffic(&mut bench, &bar(24_000), watched()));

    let sites = |count| (0..count).map(|n| site(n, count.into())).collect::<Vec<_>>();
    assert!(change_under_traffic(&mut bench, &sites(SITES), watched()));
    assert!(!change_under_traffic(&mut bench, &sites(50), watched()));
    assert_mirror_is_true(&bench);
}
