//! The two engines give the same verdict, however a request reaches the pipeline.

use std::collections::BTreeMap;

use tetrascreen::swmi::{Change, Unlisted};
use tetrascreen::{Decider, Outcome, Verdict};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::changes;
use tetrascreen_tests::limits::is_within_limits;
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::{seeds, small_rig, traffic};

fn outcome_name(verdict: &Verdict) -> &'static str {
    if let Outcome::Reject(reason) = verdict.outcome { reason.name() } else { verdict.outcome.name() }
}

/// The names of all that `verdict` says.
fn features(verdict: &Verdict) -> impl Iterator<Item = &'static str> {
    let flags = [
        verdict.emergency.then_some("emergency"),
        verdict.overrides_barring.then_some("overrides_barring"),
        verdict.overrides_cad.then_some("overrides_cad"),
        verdict.external_from_entry.then_some("external_from_entry"),
        verdict.other_facilities.then_some("other_facilities"),
    ];
    flags.into_iter().flatten().chain(verdict.area.map(|area| area.name())).chain([outcome_name(verdict)])
}

fn tally(names: impl IntoIterator<Item = &'static str>) -> BTreeMap<&'static str, u64> {
    let mut counts = BTreeMap::new();
    names.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

#[test]
fn over_the_link_with_every_outcome_area_result_and_flag() {
    let mut seen = Vec::new();
    for mut random in seeds(0..30) {
        let mut rig = small_rig(&mut random);
        let calls = traffic(&mut random, &rig, 2000);
        seen.extend(rig.check_gateware(&calls).iter().flat_map(|it| features(&it.verdict)));
    }
    let seen = tally(seen);
    println!("{seen:?}");
    let (outcomes, area_results, flags) = (13, 6, 5);
    assert_eq!(seen.len(), outcomes + area_results + flags);
    assert!(seen.values().all(|&count| count >= 200));
}

#[test]
fn on_the_direct_port_with_gaps_and_back_pressure() {
    let patterns = [(1, 1), (3, 20), (40, 3), (6000, 3000)];
    for (mut random, (refuse, accept)) in seeds(100..112).zip(patterns.into_iter().cycle()) {
        let mut rig = small_rig(&mut random);
        let (gap, run) = random.pick(&[(1, 1), (2, 30), (150, 200)]);
        rig.direct().gaps = Some(random.bursts(gap, run));
        rig.direct().back_pressure = Some(random.bursts(refuse, accept));
        let calls = traffic(&mut random, &rig, 1500);
        rig.offer(&mut random, &calls);
        rig.check_direct(&calls);
    }
}

#[test]
fn a_full_output_queue_holds_requests_back_and_loses_nothing() {
    for mut random in seeds(200..203) {
        let mut rig = small_rig(&mut random);
        rig.direct().back_pressure = Some(random.bursts(40_000, 1500));
        let calls = traffic(&mut random, &rig, 3000);
        rig.offer(&mut random, &calls);
        rig.check_direct(&calls);
        assert!(rig.direct().stalls > 10_000, "the queue never filled");
    }
}

#[test]
fn on_both_ports_at_once() {
    for (mut random, refuse) in seeds(300..306).zip([2, 50, 20_000].into_iter().cycle()) {
        let mut rig = small_rig(&mut random);
        rig.direct().gaps = Some(random.bursts(3, 30));
        rig.direct().back_pressure = Some(random.bursts(refuse, 4000));
        let (direct, linked) = (traffic(&mut random, &rig, 3000), traffic(&mut random, &rig, 1000));
        rig.offer(&mut random, &direct);
        rig.check_gateware(&linked);
        assert!(rig.direct().answers.len() > 100, "the ports did not overlap");
        rig.check_direct(&direct);
    }
}

#[test]
fn on_a_pdu_cut_at_each_bit_or_with_each_bit_flipped() {
    let mut random = Random::new(400);
    let mut rig = small_rig(&mut random);
    let mut calls = Vec::new();
    for call in traffic(&mut random, &rig, 150).into_iter().filter(|call| call.pdu.len() < 300) {
        for place in 0..call.pdu.len() {
            let bits = || call.pdu.as_bits().iter();
            let flipped = bits().enumerate().map(|(index, bit)| bit ^ (index == place));
            calls.extend([bits().take(place).collect(), flipped.collect()].map(|pdu| Call { pdu, ..call }));
        }
    }
    let (within, beyond): (Vec<_>, _) =
        calls.into_iter().partition(|call| is_within_limits(rig.network.settings(), &call.pdu));
    rig.offer(&mut random, &within);
    rig.check_direct(&within);
    rig.check_link(&beyond);
}

#[test]
fn on_requests_and_definitions_beyond_the_gatewares_limits() {
    let mut handed_back = 0;
    for (mut random, lengths) in seeds(450..480).zip([Lengths::MIXED, Lengths::OVERSIZED].into_iter().cycle())
    {
        let emergency = random.pick(&[3, 3, 24]);
        let mut rig = Rig::new(network(&mut random, Scale { emergency, ..Scale::SMALL }, lengths));
        let calls: Vec<_> =
            Population::of(&rig.network).any_traffic(&mut random, &rig.network).take(1500).collect();
        let on_host =
            rig.check_link(&calls).iter().filter(|result| result.decided_by == Decider::Host).count();
        // No overflow sends every call to the host.
        assert!(on_host < calls.len() / 2, "{on_host}");
        handed_back += on_host;
    }
    assert!(handed_back > 3000, "{handed_back}");
}

#[test]
fn after_each_of_many_changes() {
    for mut random in seeds(500..503) {
        let mut rig = small_rig(&mut random);
        let population = Population::of(&rig.network);
        for _ in 0..200 {
            rig.change(&changes::change(&mut random, &rig.network, &population, Lengths::MIXED));
            rig.check_gateware(&population.traffic(&mut random, &rig.network, 20));
        }
    }
}

#[test]
fn the_counters_count_each_outcome() {
    let mut random = Random::new(600);
    // With this many lists, each kind of barring occurs in one network.
    let scale = Scale { identities: 300, barring_lists: 100, ..Scale::SMALL };
    let mut rig = Rig::new(network(&mut random, scale, Lengths::MIXED));
    let mut settings = rig.network.settings().clone();
    settings.unlisted = Unlisted::Reject;
    rig.change(&Change::Settings(settings));
    let calls = traffic(&mut random, &rig, 3000);
    let expected = tally(rig.check_gateware(&calls).iter().map(|it| outcome_name(&it.verdict)));
    let counters = rig.device.counters().unwrap();
    let counted = BTreeMap::from([
        ("allow", counters.allowed),
        ("sna_not_subscribed", counters.sna_not_subscribed),
        ("sna_not_defined", counters.sna_not_defined),
        ("suspended", counters.suspended),
        ("not_listed", counters.not_listed),
        ("not_accepted", counters.not_accepted),
        ("barred_outside_group", counters.barred_outside_group),
        ("barred_service", counters.barred_service),
        ("barred_address", counters.barred_address),
        ("outside_area", counters.outside_area),
        ("malformed", counters.malformed),
        ("handled", counters.handled),
        ("pass", counters.passed),
    ]);
    assert_eq!(counted, expected);
}
