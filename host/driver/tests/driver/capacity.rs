//! What fits, what is left to the host, and what a change costs.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_layout::tables::Sizes;
use tetrascreen_swmi::pdu::SsiRange;
use tetrascreen_swmi::{Change, ClosedUserGroup, EmergencyDestination};

use crate::networks::*;

const FULL: Sizes = Sizes::ECP5_85F;

/// Member `n` of a network with every table at its stated capacity. Each `edition` has different definitions.
fn member(n: u32, short_list_len: u32, edition: u32) -> Change {
    define(ssi(1_000_000 + n), |it| {
        it.closed_user_group = Some(ClosedUserGroup((n % 255) as u16));
        if n < 128 {
            let first = 1_000_000 * edition + 100 * n;
            it.barring = Some(Arc::new(barring(first..first + 10, first + 10..first + 20)));
        }
        if n * short_list_len < 2000 {
            it.short_numbers =
                short_numbers((10_000 * edition + n * short_list_len..).take(short_list_len as usize));
        }
        if n < 500 {
            it.areas = areas([site_list(1000 * edition + n, 31), site_list(1000 * edition + n, 31)]);
        }
    })
}

#[test]
fn the_stated_capacity_fits_at_once_and_every_definition_can_be_replaced() {
    for short_list_len in [1, 10, 250] {
        let mut settings = settings();
        settings.emergency = (0..8).map(|n| EmergencyDestination::new(ssi(n), None)).collect();
        let sites = (0..1000).map(|n| site(n, 50.0));
        let members =
            (0..12_000).flat_map(|n| [member(n, short_list_len, 0), register(ssi(1_000_000 + n), n % 1000)]);
        let mut bench = Bench::new(FULL, sites.chain(members).chain([Change::Settings(settings)]));

        for edition in [0, 1] {
            for n in 0..2000 {
                bench.change(member(n, short_list_len, edition));
            }
            let word = bench.tables.settings();
            assert!(
                word.in_force && word.subscribers_complete && word.sites_complete && word.emergency_complete
            );
            assert!((1_000_000..1_012_000).all(|number| bench.on_host(number) == 0));
            assert!((0..1000).all(|id| bench.tables.site(id).is_some()));
        }
    }
}

/// Checks that 12,000 identities all find a slot, as they are numbered and at a random offset.
fn assert_all_fit(name: &str, number: impl Fn(u32) -> u32) {
    for base in [0, ChaCha8Rng::seed_from_u64(number(11_999).into()).random()] {
        let numbers = Vec::from_iter((0..12_000).map(|n| number(n).wrapping_add(base) % (1 << 24)));
        let bench = Bench::new(FULL, numbers.iter().map(|&number| served(ssi(number))));
        let missing = numbers.iter().filter(|&&number| bench.tables.subscriber(number).is_none());
        assert_eq!(missing.count(), 0, "{name}, from {base}");
    }
}

#[test]
fn random_consecutive_and_strided_identities_fit() {
    let random = rand::seq::index::sample(&mut ChaCha8Rng::seed_from_u64(1), 1 << 24, 12_000);
    assert_all_fit("random", |n| random.index(n as usize) as u32);
    for stride in [1, 2, 3, 4, 7, 8, 10, 16, 32, 64, 100, 128, 256, 512, 1000, 1024, 1025] {
        assert_all_fit(&format!("stride {stride}"), |n| n * stride);
    }
}

/// Fleets that start on powers of two are the hard case for a hash that is linear over GF(2).
#[test]
fn identities_in_fleets_fit() {
    for (fleet, spacing) in
        [(100, 1000), (100, 100_000), (1000, 1_000_000), (8, 4096), (16, 4096), (256, 65_536)]
    {
        assert_all_fit(&format!("{fleet} in each {spacing}"), |n| n / fleet * spacing + n % fleet);
    }
}

#[test]
fn a_thousand_sites_fit_however_they_are_numbered() {
    for stride in 1..=8 {
        let bench = Bench::new(FULL, (0..1000).map(|n| site(n * stride, 50.0)));
        assert!(bench.tables.settings().sites_complete, "stride {stride}");
    }
}

#[test]
fn members_of_lists_fit_whatever_their_length() {
    for len in [1, 2, 3, 4, 8, 15, 16, 32, 64, 100, 128, 255] {
        let list = |n: u32| {
            define(ssi(n), |it| {
                it.short_numbers = short_numbers(n * len..(n + 1) * len);
                if n < 1000 / len {
                    it.areas = areas((0..len).map(|k| site_list(if k == 0 { n % 500 } else { 0 }, 1)));
                }
            })
        };
        let bench = Bench::new(FULL, (0..2000 / len).map(list));
        assert!((0..2000 / len).all(|n| bench.on_host(n) == 0), "lists of {len}");
    }
}

#[test]
fn changing_one_subscriber_writes_as_few_words_in_any_network() {
    for last in [10, 12_000, 16_000_000] {
        let mut bench = Bench::new(FULL, [served(range(0, last))]);
        assert_eq!(bench.change(register(ssi(5), 2)), 1);
        let list = Some(Arc::new(barring(["00", "0900"], ["0049"])));
        // Two rows hold the three strings.
        assert_eq!(bench.change(Change::Barring { identities: ssi(5).into(), barring: list.clone() }), 3);
        assert_eq!(bench.change(Change::Barring { identities: ssi(6).into(), barring: list.clone() }), 1);
        assert_eq!(bench.change(Change::Barring { identities: ssi(6).into(), barring: list }), 0);
    }
}

#[test]
fn identities_without_services_take_no_slots() {
    let mut bench = Bench::new(SMALL, [define(SsiRange::ALL, |it| it.barring = Some(Arc::default()))]);
    assert!(bench.tables.settings().subscribers_complete);
    assert_eq!(bench.tables.subscriber(0), None);
    bench.change(register(ssi(0), 7));
    assert_eq!(bench.tables.subscriber(0).map(|word| (word.registered, word.site)), Some((true, 7)));
}

#[test]
fn a_range_of_millions_fills_the_table_and_the_rest_comes_back() {
    let mut bench = Bench::new(FULL, [served(SsiRange::ALL)]);
    assert!(!bench.tables.settings().subscribers_complete);
    assert_eq!((0..20_000).filter_map(|number| bench.tables.subscriber(number)).count(), 15_360);

    bench.change(Change::RemoveIdentities(range(0, 16_770_000)));
    assert!(bench.tables.settings().subscribers_complete);
    assert!((16_770_001..1 << 24).all(|number| bench.on_host(number) == 0));
}

#[test]
fn sites_come_back() {
    let mut bench = Bench::new(FULL, (0..8192).map(|n| site(n, 50.0)));
    assert!(!bench.tables.settings().sites_complete);
    for n in 0..7000 {
        bench.change(Change::RemoveSite(site_id(n)));
    }
    assert!(bench.tables.settings().sites_complete);
    assert!((0..8192).all(|id| bench.tables.site(id).is_some() == (id >= 7000)));
}

#[test]
fn definitions_come_back() {
    let member = |n: u32| {
        define(ssi(n), |it| {
            it.closed_user_group = Some(ClosedUserGroup(n as u16));
            it.barring = Some(Arc::new(barring([n], [])));
            it.short_numbers = short_numbers(10 * n..10 * n + 10);
            it.areas = areas([site_list(n, 1), site_list(n, 2)]);
        })
    };
    let mut bench = Bench::new(FULL, (0..1200).map(member));
    assert_eq!([0, 300, 1199].map(|n| bench.on_host(n)), [0, 4, 4]);
    bench.change(Change::RemoveIdentities(range(0, 999)));
    assert!((1000..1200).all(|n| bench.on_host(n) == 0));
}

#[test]
fn what_is_too_long_stays_on_the_host() {
    let with_barring = |list| define(ssi(1), |it| it.barring = Some(Arc::new(list)));
    let plus = |len| format!("+{}", "1".repeat(len));
    for (change, on_host) in [
        (with_barring(barring(0..20, 0..0)), 0),
        (with_barring(barring(0..20, 0..1)), 1),
        (with_barring(barring([plus(22)], [])), 0),
        (with_barring(barring([plus(23)], [])), 1),
        (define(ssi(1), |it| it.areas = areas([site_list(0, 32)])), 0),
        (define(ssi(1), |it| it.areas = areas([site_list(0, 33), site_list(0, 1)])), 1),
    ] {
        assert_eq!(Bench::new(FULL, [change.clone()]).on_host(1), on_host, "{change:?}");
    }
}

#[test]
fn an_evicted_identity_makes_room_for_another() {
    let Bench { network, mut compiler, mut tables } = Bench::new(SMALL, [served(range(0, 99))]);
    assert!(compiler.swap(&network, &[], &[ssi(99)]).is_empty());
    // 500 is not listed, which the gateware cannot tell while the table is incomplete.
    for (leaver, newcomer) in [(3, 99), (4, 500)] {
        tables.apply(&compiler.swap(&network, &[ssi(leaver)], &[ssi(newcomer)]));
        assert_eq!(tables.subscriber(leaver), None);
        assert_eq!(tables.subscriber(newcomer).map(|word| word.closed_user_group != 0), Some(newcomer == 99));
    }
}
