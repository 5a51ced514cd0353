//! Full tables, and networks that are far too large for them.

use std::fs;

use serde_json::{Value, json};
use tetrascreen::calls_file::Reader;
use tetrascreen::pdu::SsiRange;
use tetrascreen::swmi::screen;
use tetrascreen::{AreaResult, Decider, Decision, Network, Outcome, Screener, Ssi, network_file};
use tetrascreen_sim::Bench;
use tetrascreen_tests::calls::Population;
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::{Lengths, Reserved, Scale, network, pad};
use tetrascreen_tests::programs::{HARBOUR_SHARE, WORLDWIDE_SHARE, agrees, root};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::{seeds, traffic};

#[test]
fn the_gateware_decides_everything_with_every_table_full() {
    for mut random in seeds(2000..2002) {
        let scale = Scale { sites: 4096, ..Scale::CAPACITY };
        let mut rig = Rig::new(network(&mut random, scale, Lengths::FULL));
        assert_eq!(Scale::of(&rig.network), scale);
        let calls = traffic(&mut random, &rig, 20_000);
        rig.offer(&mut random, &calls);
        rig.check_direct(&calls);
        assert_eq!(rig.direct().stalls, 0);
    }
}

/// Checks the verdicts before and after some changes, and that each engine decides calls that reach the rules.
fn assert_both_engines_decide(random: &mut Random, network: Network, lengths: Lengths) {
    let mut rig = Rig::new(network);
    let population = Population::of(&rig.network);
    let mut results = rig.check_link(&population.traffic(random, &rig.network, 5000));
    for _ in 0..50 {
        rig.change(&changes::change(random, &rig.network, &population, lengths));
    }
    results.extend(rig.check_link(&population.traffic(random, &rig.network, 5000)));
    for engine in [Decider::Gateware, Decider::Host] {
        let count =
            results.iter().filter(|it| it.decided_by == engine && it.verdict.called.is_some()).count();
        println!("{engine:?} decided {count}");
        assert!(count >= 20);
    }
}

#[test]
fn the_host_decides_what_does_not_fit_at_ten_times_capacity() {
    let mut random = Random::new(2100);
    let network = network(&mut random, Scale::CAPACITY.times(10), Lengths::OVERSIZED);
    assert_eq!(Scale::of(&network), Scale::CAPACITY.times(10));
    assert_both_engines_decide(&mut random, network, Lengths::OVERSIZED);
}

/// When everything overflows, one table's "ask the host" can hide that another's is missing.
#[test]
fn the_host_decides_what_does_not_fit_one_table() {
    let roomy = Scale { identities: 3000, ..Scale::SMALL };
    let cases = [
        (Scale { identities: 30_000, ..roomy }, Lengths::MIXED),
        (Scale { barring_lists: 1280, ..roomy }, Lengths::MIXED),
        (Scale { short_numbers: 20_000, ..roomy }, Lengths::MIXED),
        (Scale { sites: 8192, ..roomy }, Lengths::MIXED),
        (Scale { areas: 1500, bindings: 1500, ..roomy }, Lengths::MIXED),
        (Scale { bindings: 10_000, ..roomy }, Lengths::MIXED),
        (Scale { closed_user_groups: 2550, barring_lists: 100, ..roomy }, Lengths::MIXED),
        (Scale { emergency: 40, ..roomy }, Lengths::MIXED),
        (roomy, Lengths { barring: &[10, 200], ..Lengths::MIXED }),
        (roomy, Lengths { site_list: 60, ..Lengths::MIXED }),
    ];
    for (mut random, (scale, lengths)) in seeds(2200..2300).zip(cases) {
        let network = network(&mut random, scale, lengths);
        assert_both_engines_decide(&mut random, network, lengths);
    }
}

#[test]
fn the_gateware_decides_for_a_range_of_millions() {
    let mut random = Random::new(2300);
    let mut network = network(&mut random, Scale { identities: 3000, ..Scale::SMALL }, Lengths::MIXED);
    let mut millions = network.placements().find(|it| it.site.is_some()).unwrap();
    millions.identities =
        SsiRange::new(Ssi::from_low_bits(9_000_000), Ssi::from_low_bits(14_000_000)).unwrap();
    millions.changes().iter().for_each(|change| network.apply(change));
    let mut rig = Rig::new(network);
    let calls = traffic(&mut random, &rig, 5000);
    rig.check_gateware(&calls);
}

/// Checks a conformance set on its network padded to `scale`, and returns the share that the gateware decided.
fn padded_set_conforms(set: &str, scale: Scale, lengths: Lengths) -> f64 {
    let path = root().join("tests/conformance").join(set);
    let original = network_file::load(path.with_extension("toml")).unwrap();
    let cases = fs::read_to_string(path.with_extension("jsonl")).unwrap();
    let calls = Vec::from_iter(Reader::new(cases.as_bytes()).unwrap().map(|it| it.unwrap().call.unwrap()));
    let requests = Vec::from_iter(calls.iter().map(|call| call.request()));

    // Some cases rest on an identity or a site being unlisted.
    let mut reserved = Reserved::default();
    for request in &requests {
        let called = screen(&original, request).called.map(|tsi| tsi.ssi);
        reserved.identities.extend(called.into_iter().chain([request.sender]));
        reserved.sites.extend(request.site);
    }
    reserved.sites.extend(original.placements().filter_map(|it| it.site));
    let mut network = original.clone();
    pad(&mut network, &mut Random::new(2400), scale, lengths, &reserved);

    let mut screener = Screener::new(network);
    screener.attach(Bench::new()).unwrap();
    let decisions = screener.screen_all(&requests);
    assert!(screener.take_fault().is_none());
    assert_eq!(decisions.len(), cases.lines().count());
    for (case, decision) in cases.lines().zip(&decisions) {
        let (expected, result) = (serde_json::from_str::<Value>(case).unwrap(), result(decision, &original));
        assert!(agrees(&expected["expect"], &result), "{case}\ngave {result}");
    }
    let share = decisions.iter().filter(|it| it.decided_by == Decider::Gateware).count() as f64;
    share / decisions.len() as f64
}

/// In the form of the expected results, which know only the sites of `original`.
fn result(decision: &Decision, original: &Network) -> Value {
    let verdict = decision.verdict;
    json!({
        "verdict": verdict.outcome.name(),
        "reason": if let Outcome::Reject(reason) = verdict.outcome { Some(reason.name()) } else { None },
        "called": verdict.called.map(|tsi| json!({
            "mcc": tsi.mni.mcc(),
            "mnc": tsi.mni.mnc(),
            "ssi": tsi.ssi.get(),
            "external": decision.external.map(|digits| digits.to_string()),
        })),
        "area": verdict.area.map(AreaResult::name),
        "area_sites": decision.area_sites().map(|ids| {
            Vec::from_iter(ids.iter().filter(|id| original.site(**id).is_some()).map(|id| id.get()))
        }),
        "replies": Vec::from_iter(decision.replies().map(|(to, pdu)| {
            json!({ "to": to.get(), "bits": pdu.to_string() })
        })),
    })
}

#[test]
fn the_conformance_sets_hold_in_the_gateware_at_capacity() {
    for (set, share) in [("harbour", HARBOUR_SHARE), ("worldwide", WORLDWIDE_SHARE)] {
        assert_eq!(padded_set_conforms(set, Scale::CAPACITY, Lengths::FULL), share, "{set}");
    }
}

#[test]
fn the_conformance_sets_hold_at_ten_times_capacity() {
    for set in ["harbour", "worldwide"] {
        let share = padded_set_conforms(set, Scale::CAPACITY.times(10), Lengths::OVERSIZED);
        assert!(0.0 < share && share < 1.0, "{set}: {share}");
    }
}
