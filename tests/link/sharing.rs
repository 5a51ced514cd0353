//! The link and the direct port share one pipeline. Neither may block the other, and a reset may come at any time.

use std::collections::BTreeSet;

use tetrascreen::driver::{Link, translate};
use tetrascreen_gateware::Core;
use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command};
use tetrascreen_layout::screening::{Outcome, Verdict};
use tetrascreen_layout::tables::{SettingsWord, TableId};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::networks::{self, Lengths, Scale};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::frames::{ask, read, send, write};

/// A loaded core, and plain calls that it decides by itself.
fn rig(count: usize) -> (Random, Rig, Vec<Call>) {
    let mut random = Random::new(20);
    let rig = Rig::new(networks::network(&mut random, Scale::SMALL, Lengths::MIXED));
    let everyone = Population::of(&rig.network).identities;
    let calls = (0..count).map(|_| Call::plain(random.pick(&everyone), random.pick(&everyone), 0)).collect();
    (random, rig, calls)
}

fn bytes(call: &Call, tag: u16) -> Vec<u8> {
    translate::encode(&call.request(), tag).unwrap().collect()
}

fn verdicts(rig: &mut Rig) -> Vec<Verdict> {
    rig.bench().drain();
    rig.direct().taken.clear();
    rig.direct().answers.drain(..).map(|answer| Verdict::from_bytes(&answer.bytes).unwrap()).collect()
}

#[test]
fn every_packet_gets_one_verdict_however_short_or_long() {
    let (mut random, mut rig, calls) = rig(1);
    let request = bytes(&calls[0], 77);
    rig.direct().send(&request);
    let whole = verdicts(&mut rig)[0];
    assert_ne!(whole.outcome, Outcome::Malformed);

    let lengths: Vec<usize> = (0..400).map(|_| random.pick(&[0, 1, 7, 8, 9, 14, 15, 16, 17, 24])).collect();
    let lengths = [&lengths[..], &[1; 200], &[521, 9000]].concat();
    for &length in &lengths {
        let packet: Vec<u8> = request.iter().copied().cycle().take(length).collect();
        rig.direct().send(&packet);
    }
    let verdicts = verdicts(&mut rig);
    assert_eq!(verdicts.len(), lengths.len());
    for (verdict, length) in verdicts.into_iter().zip(lengths) {
        // The header and 53 bits take 15 bytes.
        if length >= 15 {
            assert_eq!(verdict, whole, "{length} bytes");
        } else {
            assert_eq!(verdict.outcome, Outcome::Malformed, "{length} bytes");
        }
    }
}

#[test]
fn a_request_that_a_frame_cuts_short_is_malformed() {
    let (_, mut rig, calls) = rig(1);
    let request = bytes(&calls[0], 5);
    for length in 1..15 {
        let (_, reply) = ask(rig.bench(), Command::Screen, 0, &[&request, &request[..length]].concat());
        let verdicts: Vec<_> =
            reply.chunks(Verdict::BYTES).map(|bytes| Verdict::from_bytes(bytes).unwrap()).collect();
        let malformed: Vec<_> =
            verdicts.iter().map(|verdict| verdict.outcome == Outcome::Malformed).collect();
        assert_eq!((verdicts[0].tag, malformed), (5, vec![false, true]), "{length} bytes");
    }
}

#[test]
fn a_packet_that_is_left_open_goes_to_the_host_and_blocks_neither_screening_nor_a_commit() {
    let (mut random, mut rig, calls) = rig(20);
    let request = bytes(&calls[0], 9);
    for commit in [false, true] {
        rig.direct().send_part(&request[..8]);
        assert_eq!(verdicts(&mut rig), []);
        let start = rig.bench().now();
        if commit {
            let (generation, _) = read(rig.bench(), TableId::Settings, 0);
            let (reply, _) = ask(rig.bench(), Command::Restart, generation.wrapping_sub(1), &[]);
            assert!(!reply.refused);
        } else {
            rig.check_gateware(&calls);
        }
        assert!(rig.bench().now() - start < 3 * Core::TIMEOUT as u64);

        rig.direct().send(&request[8..]);
        let verdicts: Vec<_> =
            verdicts(&mut rig).iter().map(|verdict| (verdict.tag, verdict.outcome)).collect();
        assert_eq!(verdicts, [(9, Outcome::AskHost)]);
        rig.offer(&mut random, &calls);
        rig.check_direct(&calls);
    }
}

#[test]
fn verdicts_that_nobody_takes_are_kept_and_do_not_block_the_link() {
    let (mut random, mut rig, calls) = rig(200);
    rig.direct().back_pressure = Some(Box::new(|| true));
    rig.offer(&mut random, &calls);
    (0..500).for_each(|_| rig.bench().tick());
    assert!((Core::LATENCY / 2..=Core::VERDICTS_OWED + 1).contains(&rig.direct().taken.len()));
    rig.check_gateware(&calls);

    rig.direct().back_pressure = None;
    rig.check_direct(&calls);
}

#[test]
fn the_host_reads_every_table_at_full_rate_for_two_clocks_in_64() {
    let (mut random, mut rig, calls) = rig(8000);
    let words = |rig: &mut Rig| -> Vec<_> {
        TableId::NETWORK.iter().map(|&table| read(rig.bench(), table, 0)).collect()
    };
    let idle = words(&mut rig);
    let start = rig.bench().now();
    rig.offer(&mut random, &calls);
    assert_eq!(words(&mut rig), idle);
    assert!(rig.direct().backlog() > 0, "the reads waited for the traffic to end");
    assert!((1..=(rig.bench().now() - start) / 32).contains(&rig.direct().stalls));
    let replies = rig.check_direct(&calls);
    assert!(replies.iter().all(|reply| reply.answered - reply.asked == Core::LATENCY as u64));
}

#[test]
fn no_call_sees_part_of_a_commit_and_each_verdict_names_its_generation() {
    let (mut random, mut rig, calls) = rig(5000);
    let (first, word) = read(rig.bench(), TableId::Settings, 0);
    let settings = SettingsWord::from_bytes(&word).unwrap();
    rig.offer(&mut random, &calls);
    // Each commit passes through a home network code that no generation has.
    for step in 0..20 {
        let set = |mnc, commit| {
            write(
                Access { commit, ..Access::write(TableId::Settings, 0) },
                &SettingsWord { mnc, ..settings }.to_bytes(),
            )
        };
        let writes = [set(999, true), set(step + 1, false)].concat();
        assert!(!ask(rig.bench(), Command::Update, first.wrapping_add(step), &writes).0.refused);
    }
    assert!(rig.direct().backlog() > 0);

    let allowed = verdicts(&mut rig).into_iter().filter(|verdict| verdict.outcome == Outcome::Allow);
    let seen: BTreeSet<_> =
        allowed.map(|verdict| (verdict.generation.wrapping_sub(first), verdict.mnc)).collect();
    assert_eq!(seen, (1..=20).map(|step| (step, step)).chain([(0, settings.mnc)]).collect());
}

#[test]
fn one_clock_of_reset_is_enough_in_the_midst_of_any_frame_and_of_traffic() {
    let (mut random, mut rig, calls) = rig(60);
    let fill = Access { fill: true, commit: true, ..Access::write(TableId::Destinations, 300) };
    let frames = [
        (Command::Restart, write(fill, &vec![0; TableId::Destinations.word_bytes()])),
        (Command::Read, Access { count: 3, ..Access::write(TableId::Leaves, 0) }.to_bytes().to_vec()),
        (Command::Screen, calls[..4].iter().flat_map(|call| bytes(call, 0)).collect()),
    ];
    let (_, leaf) = read(rig.bench(), TableId::Leaves, 0);
    for (command, payload) in &frames {
        for _ in 0..60 {
            rig.offer(&mut random, &calls);
            send(rig.bench(), *command, 0, payload);
            (0..random.within(payload.len() + 11..450)).for_each(|_| rig.bench().tick());
            rig.bench().reset();
            *rig.direct() = Default::default();
            // What had been sent before the reset.
            while rig.bench().receive(&mut [0; 2048]).unwrap() > 0 {}

            assert_eq!(read(rig.bench(), TableId::Leaves, 0).1, leaf, "{command:?}");
            rig.direct().send(&bytes(&calls[0], 3));
            let verdicts: Vec<_> =
                verdicts(&mut rig).iter().map(|verdict| (verdict.tag, verdict.outcome)).collect();
            assert_eq!(verdicts, [(3, Outcome::AskHost)], "{command:?}");
        }
    }
    rig.device.load(&rig.network).unwrap();
    rig.check_gateware(&calls);
}
