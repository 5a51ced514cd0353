//! A word on every clock, and one latency for every request.

use std::collections::BTreeSet;

use tetrascreen::Request;
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::limits::is_within_limits;
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::{Reply, Rig};

use crate::{seeds, small_rig, traffic};

/// Offers `calls` back to back, and checks that none waits.
fn at_line_rate(random: &mut Random, rig: &mut Rig, calls: &[Call]) -> Vec<Reply> {
    rig.offer(random, calls);
    let replies = rig.check_direct(calls);
    assert_eq!(rig.direct().stalls, 0);
    replies
}

#[test]
fn any_mix_has_one_latency_and_no_stall() {
    let mut latencies = BTreeSet::new();
    for mut random in seeds(1000..1004) {
        let mut rig = small_rig(&mut random);
        let mixed = traffic(&mut random, &rig, 4000);
        let shortest = Vec::from_iter(mixed.iter().filter(|call| call.pdu.len() <= 64).cloned());
        let extremes = Vec::from_iter(mixed[..500].iter().map(|call| {
            let len = random.pick(&[0, 1, 4, 5, 63, 64, 65, Request::MAX_BITS]);
            let pdu = call.pdu.as_bits().iter().chain(random.bits(len).as_bits().iter()).take(len).collect();
            Call { pdu, ..*call }
        }));
        let mut calls = [mixed, shortest, extremes].concat();
        calls.retain(|call| is_within_limits(rig.network.settings(), &call.pdu));
        for reply in at_line_rate(&mut random, &mut rig, &calls) {
            latencies.extend([reply.answered - reply.asked, reply.verdict.clocks.into()]);
        }
    }
    println!("latency {latencies:?}");
    assert_eq!(latencies.len(), 1);
    assert!(latencies.iter().all(|&clocks| clocks <= 80));
}

#[test]
fn a_plain_setup_is_decided_every_2_clocks() {
    let mut random = Random::new(1100);
    let mut rig = small_rig(&mut random);
    let everyone = Population::of(&rig.network).identities;
    let call = |_| Call::plain(random.pick(&everyone), random.pick(&everyone), random.within(0..16));
    let calls = Vec::from_iter((0..10_000).map(call));
    for pair in at_line_rate(&mut random, &mut rig, &calls).windows(2) {
        assert_eq!(pair[1].answered - pair[0].answered, 2);
    }
}
