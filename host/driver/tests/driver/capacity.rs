//! What fits, what is left to the host, and what a change costs.

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tetrascreen_layout::tables::*;
use tetrascreen_swmi::{Change, ClosedUserGroup, EmergencyDestination, Unlisted};

use crate::networks::*;

/// Member `n` of a network with every table at its stated capacity. Each `edition` has different definitions.
fn member(n: u32, short_list_len: u32, edition: u32) -> Change {
    define(ssi(1_000_000 + n), |it| {
        it.closed_user_group = Some(ClosedUserGroup((n % 255) as u16));
        if n < 128 {
            let first = 1_000_000 * edition + 100 * n;
            it.accepts_from = Some(Arc::new((0..8).map(|k| ssi(first + 2 * k).into()).collect()));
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
        settings.emergency = (0..16).map(|n| EmergencyDestination::new(ssi(n), None)).collect();
        let sites = (0..4096).map(|n| site(n, 50.0));
        let members =
            (0..12_000).flat_map(|n| [member(n, short_list_len, 0), register(ssi(1_000_000 + n), n % 1000)]);
        let mut bench = Bench::new(sites.chain(members).chain([Change::Settings(settings)]));

        for edition in [0, 1] {
            for n in 0..2000 {
                bench.change(member(n, short_list_len, edition));
            }
            let word = bench.tables.settings();
            assert!(word.in_force && word.identities_complete && (0..16).all(|n| bench.on_host(n) == 0));
            assert!((1_000_000..1_012_000).all(|number| bench.on_host(number) == 0));
            assert!((0..4096).all(|id| !bench.site_on_host(id)));
        }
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
        let bench = Bench::new((0..2000 / len).map(list));
        assert!((0..2000 / len).all(|n| bench.on_host(n) == 0), "lists of {len}");
    }
}

fn scattered(count: usize) -> Vec<u32> {
    let places = rand::seq::index::sample(&mut ChaCha8Rng::seed_from_u64(1), 1 << 23, count);
    places.into_iter().map(|place| 2 * place as u32).collect()
}

#[test]
fn radios_come_and_go_in_any_order_with_a_bounded_number_of_writes() {
    let ascending = (0..12_990).map(|n| 2 * n).collect();
    for numbers in [scattered(12_990), ascending] {
        let mut bench = Bench::new([]);
        let mut most = numbers.iter().map(|&number| bench.change(served(ssi(number)))).max().unwrap();
        assert!(bench.tables.settings().identities_complete);
        assert!(numbers.iter().all(|&number| bench.on_host(number) + bench.on_host(number + 1) == 0));
        // In a full tree, radios leave from everywhere and crowd into one place.
        for (&number, newcomer) in numbers.iter().step_by(13).zip((9_000_001..).step_by(2)) {
            most = most.max(bench.change(Change::RemoveIdentities(ssi(number).into())));
            most = most.max(bench.change(served(ssi(newcomer))));
            assert_eq!(bench.on_host(number) + bench.on_host(newcomer), 0);
        }
        println!("at most {most} writes");
        assert!(most <= 340);
    }
}

#[test]
fn a_radio_with_its_own_entry_takes_one_write() {
    let mut bench = Bench::new(scattered(12_000).into_iter().chain([5, 7]).map(|number| served(ssi(number))));
    assert_eq!(bench.change(register(ssi(5), 2)), 1);
    let list = Some(Arc::new(barring(["00", "0900"], ["0049"])));
    // The first half of the list holds the three strings.
    assert_eq!(bench.change(Change::Barring { identities: ssi(5).into(), barring: list.clone() }), 2);
    assert_eq!(bench.change(Change::Barring { identities: ssi(7).into(), barring: list.clone() }), 1);
    assert_eq!(bench.change(Change::Barring { identities: ssi(7).into(), barring: list }), 0);
    assert_eq!(bench.change(define(ssi(7), |it| it.suspended = true)), 1);
}

#[test]
fn a_fleet_of_any_size_costs_the_same() {
    let costs = [10, 12_000, 0xff_ffff].map(|last| {
        let mut bench = Bench::new([served(range(0, last))]);
        let suspension = define(ssi(5), |it| it.suspended = true);
        let costs =
            [register(range(0, last), 3), suspension, served(ssi(5))].map(|change| bench.change(change));
        assert!(
            [0, 4, 5, 6, last]
                .iter()
                .all(|&number| bench.record(number).is_some() && bench.on_host(number) == 0)
        );
        costs
    });
    assert!(costs.iter().all(|&it| it == costs[0] && it[0] == 2), "{costs:?}");
}

#[test]
fn identities_without_services_take_entries_only_if_the_unlisted_are_rejected() {
    let mut bench = Bench::new([define(range(1, 9), |it| it.barring = Some(Arc::default()))]);
    assert!(bench.tables.settings().identities_complete);
    assert_eq!(bench.record(1), None);
    bench.change(register(ssi(2), 7));
    assert_eq!(bench.record(2).map(|word| (word.registered, word.site)), Some((true, 7)));

    let mut settings = settings();
    settings.unlisted = Unlisted::Reject;
    bench.change(Change::Settings(settings));
    assert_eq!(bench.record(1).map(|word| word.standing), Some(Standing::Listed));
}

#[test]
fn sites_go_to_the_host_when_they_crowd_the_tree_and_then_cost_no_write() {
    let fleet = |n: u32| served(range(1000 * n, 1000 * n + 99));
    let roaming = || (0..200).flat_map(|n| (0..100).map(move |k| register(ssi(1000 * n + k), k)));
    let loaded = Bench::new((0..200).map(fleet).chain(roaming()));
    let mut changed = Bench::new((0..200).map(fleet));
    roaming().for_each(|change| _ = changed.change(change));
    for mut bench in [loaded, changed] {
        assert!(bench.tables.settings().identities_complete);
        let joined: Vec<_> = (0..200).filter(|n| bench.on_host(1000 * n + 50) > 0).collect();
        // 12,500 entries hold the sites of 123 fleets.
        assert!((77..=80).contains(&joined.len()), "{}", joined.len());
        assert!(joined.iter().all(|n| bench.change(register(ssi(1000 * n + 7), 4000)) == 0));
    }
}

#[test]
fn identities_come_back() {
    let mut bench = Bench::new((0..20_000).map(|n| served(ssi(2 * n))));
    assert!(!bench.tables.settings().identities_complete);
    assert_eq!((0..40_000).filter_map(|number| bench.record(number)).count(), 12_999);

    bench.change(Change::RemoveIdentities(range(0, 19_999)));
    assert!(bench.tables.settings().identities_complete);
    assert!((0..40_000).all(|number| bench.on_host(number) == 0));
}

#[test]
fn those_who_may_refuse_a_call_are_the_last_to_be_left_out() {
    let guarded = |number| define(ssi(number), |it| it.accepts_from = Some(Arc::default()));
    let mut bench = Bench::new((0..14_000).map(|n| served(ssi(2 * n))).chain([guarded(50_000)]));
    bench.change(guarded(60_000));
    assert!(bench.tables.settings().accepts_complete && bench.on_host(50_000) + bench.on_host(60_000) == 0);

    let mut bench = Bench::new((0..14_000).map(|n| guarded(2 * n)));
    assert!(!bench.tables.settings().accepts_complete);
    bench.change(Change::RemoveIdentities(range(0, 3000)));
    assert!(bench.tables.settings().accepts_complete);
}

#[test]
fn sites_come_back() {
    let mut bench = Bench::new((0..8192).map(|n| site(n, 50.0)));
    assert!((0..8192).all(|id| bench.site_on_host(id) == (id >= 4096)));
    for n in 0..4096 {
        bench.change(Change::RemoveSite(site_id(n)));
    }
    assert!((0..8192).all(|id| !bench.site_on_host(id)));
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
    let mut bench = Bench::new((0..1200).map(member));
    assert_eq!([0, 300, 1199].map(|n| bench.on_host(n)), [0, 4, 4]);
    bench.change(Change::RemoveIdentities(range(0, 999)));
    assert!((1000..1200).all(|n| bench.on_host(n) == 0));
}

#[test]
fn what_is_too_long_stays_on_the_host() {
    let with_barring = |list| define(ssi(1), |it| it.barring = Some(Arc::new(list)));
    let plus = |len| format!("+{}", "1".repeat(len));
    let accepting = |count| {
        define(ssi(1), |it| it.accepts_from = Some(Arc::new((0..count).map(|n| ssi(2 * n).into()).collect())))
    };
    for (change, on_host) in [
        (with_barring(barring(0..20, 0..0)), false),
        (with_barring(barring(0..20, 0..1)), true),
        (with_barring(barring([plus(15)], [])), false),
        (with_barring(barring([plus(16)], [])), true),
        (accepting(8), false),
        (accepting(9), true),
        (define(ssi(1), |it| it.areas = areas([site_list(0, 32)])), false),
        (define(ssi(1), |it| it.areas = areas([site_list(0, 33), site_list(0, 1)])), true),
    ] {
        assert_eq!(Bench::new([change.clone()]).on_host(1) > 0, on_host, "{change:?}");
    }
}

#[test]
fn an_idle_run_makes_room_for_one_that_is_missed_twice() {
    let mut bench = Bench::new((0..7000).map(|n| served(range(10 * n, 10 * n + 5))));
    // 500,000 is not listed, which the gateware cannot tell while the tree is incomplete.
    for number in [3, 69_983, 69_993, 69_993, 500_000, 500_000] {
        bench.compiler.note(ssi(number));
    }
    bench.tables.apply(&bench.compiler.favour_the_active(&bench.network, 1));
    let held = [0, 10, 69_983, 69_990, 69_995, 500_000].map(|number| bench.on_host(number) == 0);
    assert_eq!(held, [true, false, false, true, true, true]);
}
