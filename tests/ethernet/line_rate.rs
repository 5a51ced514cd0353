//! Throughput and latency, in simulated time. Run with `--nocapture` to see the figures.

use std::collections::VecDeque;

use tetrascreen::swmi::{Change, screen};
use tetrascreen::{Decider, Ssi};
use tetrascreen_sim::Phy;
use tetrascreen_tests::calls::{Call, Population};

use crate::rig::{Rig, datagram, read_reply, udp_frame, verdicts};

const CLOCK_HZ: f64 = 125e6;

/// What came of a run of frames.
struct Flood {
    frames: u64,
    answered: u64,
    verdicts: u64,
    seconds: f64,
    /// For each reply, the clocks from its request's last byte to its own first.
    latencies: Vec<u64>,
}

/// Sends `frames` frames in bursts at a gap of `gap` bytes, and pauses after each burst so that the wire is at most
/// `load` full. `size` says how many requests the next frame has. Every reply is checked.
fn flood(
    rig: &mut Rig,
    frames: u64,
    gap: usize,
    load: f64,
    mut size: impl FnMut(&mut Rig) -> usize,
) -> Flood {
    let pool = rig.calls(1000, 16);
    let (mut waiting, mut sent, mut burst_bytes) = (VecDeque::new(), 0, 0);
    let mut burst_left = 1;
    let mut flood = Flood { frames, answered: 0, verdicts: 0, seconds: 0.0, latencies: Vec::new() };
    let (start, mut free_from) = (rig.board().now(), 0);
    while sent < frames || !rig.board().is_at_rest() {
        while sent < frames && rig.phy().backlog() < 2000 {
            let count = size(rig);
            let calls = &pool[rig.random.within(0..pool.len() - count)..][..count];
            let wire = Phy::wire(&udp_frame(&datagram(sent as u16, calls)), 60);
            rig.phy().send_wire(&wire, None);
            let delivery = rig.board().now() + rig.phy().backlog() as u64 - 1;
            rig.phy().pause(gap);
            waiting.push_back((sent as u16, calls, wire.len(), delivery));
            (sent, burst_left, burst_bytes) = (sent + 1, burst_left - 1, burst_bytes + wire.len() + gap);
            if burst_left == 0 {
                rig.phy().pause((burst_bytes as f64 * (1.0 / load - 1.0)) as usize);
                (burst_left, burst_bytes) = (rig.random.within(1..2000), 0);
            }
        }
        (0..1000).for_each(|_| rig.board().tick());
        while let Some(reply) = rig.phy().sent.pop_front() {
            assert!(reply.began >= free_from, "the gap before a reply is too short");
            free_from = reply.began + (reply.wire.len() + Phy::GAP) as u64;
            let (id, answers) = read_reply(&reply);
            let mut requests = std::iter::from_fn(|| waiting.pop_front());
            let (_, calls, bytes, delivery) =
                requests.find(|(sent, ..)| *sent == id).expect("replies come in order");
            assert_eq!(answers, verdicts(calls));
            assert!(reply.wire.len() <= bytes, "a reply is larger than its request");
            flood.latencies.push(reply.began - delivery);
            flood.answered += 1;
            flood.verdicts += answers.len() as u64;
            flood.seconds = (free_from - start) as f64 / CLOCK_HZ;
        }
    }
    flood
}

fn spread(latencies: &mut [u64]) -> String {
    latencies.sort();
    let count = latencies.len();
    let [median, tail, worst] =
        [count / 2, count - 1 - count / 1000, count - 1].map(|at| latencies[at] as f64 / CLOCK_HZ * 1e6);
    format!("latency in microseconds: median {median:.2}, 99.9% {tail:.2}, worst {worst:.2}")
}

/// Runs at 99.9% of line rate with the PHY's clock fast and then slow, and returns the lower rates of frames and
/// of verdicts.
fn nothing_is_lost(frames: u64, size: fn(&mut Rig) -> usize) -> (f64, f64) {
    let [fast, slow] = [200.0, -200.0].map(|ppm| {
        let mut rig = Rig::new(ppm);
        let mut flood = flood(&mut rig, frames, Phy::GAP, 0.999, size);
        assert_eq!((flood.answered, rig.counts()), (frames, vec![("screened", frames)]));
        let rates = (flood.frames as f64 / flood.seconds, flood.verdicts as f64 / flood.seconds);
        println!(
            "{frames} frames at {ppm:+} ppm: {:.0} frames and {:.0} verdicts a second",
            rates.0, rates.1
        );
        println!("  {}", spread(&mut flood.latencies));
        rates
    });
    (fast.0.min(slow.0), fast.1.min(slow.1))
}

/// 100,000 full frames are 154 million clocks, so long floods run only if `TETRASCREEN_FRAMES` asks for them.
fn frames_or(default: u64) -> u64 {
    std::env::var("TETRASCREEN_FRAMES").map_or(default, |count| count.parse().unwrap())
}

#[test]
fn no_request_is_lost_with_one_in_each_frame() {
    let (frames_a_second, _) = nothing_is_lost(frames_or(10_000), |_| 1);
    assert!(frames_a_second > 1_485_000.0);
}

#[test]
fn no_request_is_lost_with_full_frames() {
    let (_, verdicts_a_second) = nothing_is_lost(frames_or(500), |_| 91);
    assert!(verdicts_a_second > 7e6);
}

#[test]
fn no_request_is_lost_when_short_frames_queue_behind_full_ones() {
    nothing_is_lost(frames_or(4000), |rig| match rig.random.within(0..40) {
        0 => 91,
        1 => rig.random.within(1..91),
        _ => 1,
    });
}

#[test]
fn beyond_line_rate_whole_frames_are_dropped_and_counted() {
    let mut rig = Rig::new(200.0);
    let flood = flood(&mut rig, 5000, 4, 1.0, |_| 1);
    assert!((4500..5000).contains(&flood.answered), "{}", flood.answered);
    assert_eq!(rig.counts(), [("screened", flood.answered), ("overrun", 5000 - flood.answered)]);
    assert_eq!(rig.device.counters().unwrap().asked_host, 0);
}

#[test]
fn a_plain_call_on_an_idle_port_is_answered_within_two_microseconds() {
    let mut rig = Rig::new(-200.0);
    let call = Call::plain(Ssi::new(1).unwrap(), Ssi::new(2).unwrap(), 0);
    let verdict = screen(&rig.network, &call.request());
    let calls = [(call, verdict)];
    let latencies = (0..100).map(|id| {
        rig.phy().send(&udp_frame(&datagram(id, &calls)));
        let [reply] = &rig.settle()[..] else { panic!("not one reply") };
        assert_eq!(read_reply(reply), (id, verdicts(&calls)));
        reply.began - rig.phy().last_delivery
    });
    let mut latencies = Vec::from_iter(latencies);
    println!("idle, {}", spread(&mut latencies));
    assert!(latencies.iter().all(|&clocks| clocks as f64 / CLOCK_HZ <= 2e-6));
}

#[test]
fn the_serial_line_screens_and_reads_tables_while_the_port_is_at_line_rate() {
    let mut rig = Rig::new(200.0);
    let (by_wire, by_line) = (rig.calls(91, 16), rig.calls(200, 64));
    let frames = 1500_u16;
    for id in 0..frames {
        rig.phy().send(&udp_frame(&datagram(id, &by_wire[..if id % 4 == 0 { 91 } else { 1 }])));
    }
    let requests = Vec::from_iter(by_line.iter().map(|(call, _)| call.request()));
    let results = rig.device.screen(&rig.network, &requests);
    assert!(results.iter().all(|result| result.decided_by == Decider::Gateware));
    assert_eq!(Vec::from_iter(results.iter().map(|result| Some(result.verdict))), verdicts(&by_line));
    assert!(rig.phy().backlog() > 0, "the flood ended before the serial line was done");
    assert_eq!(rig.device.verify().unwrap(), []);

    let replies = rig.settle();
    assert_eq!((replies.len(), rig.counts()), (frames.into(), vec![("screened", frames.into())]));
    for (reply, id) in replies.iter().zip(0..) {
        assert_eq!(read_reply(reply), (id, verdicts(&by_wire[..if id % 4 == 0 { 91 } else { 1 }])));
    }
}

#[test]
fn no_request_is_lost_while_the_serial_line_commits_one_change_after_another() {
    let mut rig = Rig::new(200.0);
    let Population { identities, sites, .. } = Population::of(&rig.network);
    let moves =
        [0, 1].map(|at| Change::Registration { identities: identities[0].into(), site: Some(sites[at]) });
    let mut calls = rig.calls(200, 16);
    for change in &moves {
        let mut moved = rig.network.clone();
        moved.apply(change);
        calls.retain(|(call, verdict)| screen(&moved, &call.request()) == *verdict);
    }
    let frames = 200_u16;
    let part = |id: u16| &calls[..if id % 100 < 50 { 91 } else { 1 }];
    (0..frames).for_each(|id| rig.phy().send(&udp_frame(&datagram(id, part(id)))));
    let mut commits = 0;
    while rig.phy().backlog() > 0 {
        let change = &moves[commits % 2];
        rig.network.apply(change);
        rig.device.update(&rig.network, change);
        rig.board().tick();
        commits += 1;
    }
    assert!((20..1000).contains(&commits), "{commits}");

    let replies = rig.settle();
    assert_eq!((replies.len(), rig.counts()), (frames.into(), vec![("screened", frames.into())]));
    for (reply, id) in replies.iter().zip(0..) {
        assert_eq!(read_reply(reply), (id, verdicts(part(id))));
    }
}
