//! Seeded faults of every kind, under traffic and changing definitions.

use std::time::Duration;

use tetrascreen::driver::Notice;
use tetrascreen_tests::networks::Scale;
use tetrascreen_tests::random::Random;

use crate::line::{Damage, Fault, Outage};
use crate::world::{DEADLINE, World};

/// Damage to bytes comes up four times as often as the other kinds, whose reloads are slow to simulate.
const KINDS: [usize; 32] =
    [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 8, 9, 0, 1, 2, 3, 4, 5, 10, 11, 0, 1, 2, 3, 4, 5, 12, 13];
/// What the frames of one batch take on the line, when some are sent again.
const LINE_TIME: Duration = Duration::from_millis(60);

fn plan(kind: usize, random: &mut Random) -> Vec<(usize, Fault)> {
    let damages = [Damage::Lost, Damage::Repeated, Damage::Flipped];
    let outages = [Outage::Stall, Outage::Silence, Outage::Garbage, Outage::Trickle, Outage::Unplugged];
    let length = Duration::from_millis(random.within(1..1000));
    // A load of the small network is about ten frames.
    let (soon, in_mid_load) = (random.within(0..6), random.within(3..8));
    match kind {
        0..3 => vec![(soon, Fault::ToBoard(damages[kind]))],
        3..6 => vec![(soon, Fault::ToHost(damages[kind - 3]))],
        6..11 => vec![(soon, Fault::Outage(outages[kind - 6], length))],
        11 => vec![(soon, Fault::Reset)],
        12 => vec![(soon, Fault::Reset), (in_mid_load, Fault::Reset)],
        _ => vec![(soon, Fault::Reset), (in_mid_load, Fault::Outage(Outage::Unplugged, length))],
    }
}

/// Each pass is 34 faults. `TETRASCREEN_FAULT_PASSES` asks for more than four.
#[test]
fn every_call_gets_the_right_verdict_through_every_kind_of_fault() {
    let passes = std::env::var("TETRASCREEN_FAULT_PASSES").map_or(4, |passes| passes.parse().unwrap());
    let mut world = World::new(3, Scale::SMALL);
    let (mut faults, mut outages, mut by_gateware, mut mid_load_resets) = (0, 0, 0, 0);
    for round in 0..passes * KINDS.len() {
        let kind = KINDS[round % KINDS.len()];
        let plan = plan(kind, &mut world.random);
        faults += plan.len();
        world.line().plan = plan.into();
        for step in 0.. {
            assert!(step < 200, "round {round}: the device never came back");
            let (was_loading, planned) = (!world.device.is_in_use(), world.line().plan.len());
            world.change();
            let count = world.random.pick(&[1, 1, 5, 20, 120]);
            by_gateware += world.screen(count);
            world.idle(Duration::from_millis(40));
            let struck = planned > 0 && world.line().plan.is_empty();
            mid_load_resets += usize::from(kind == 12 && struck && (was_loading || planned == 2));
            if world.line().plan.is_empty() && world.line().outage().is_none() && world.device.is_in_use() {
                // A reset shows only in the next reply.
                if world.screen(8) > 0 {
                    break;
                }
            }
        }
        world.line().sent.clear();

        let mut away = false;
        for notice in world.notices() {
            match notice {
                Notice::Lost { .. } => assert!(!std::mem::replace(&mut away, true), "round {round}"),
                Notice::Back => outages += usize::from(std::mem::take(&mut away)),
                Notice::FramesDropped { .. } => {}
                other => panic!("round {round}: {other}"),
            }
        }
        assert!(!away, "round {round}: the user was not told of the return");
        if round % 128 == 127 {
            assert_eq!(world.device.verify().unwrap(), [], "round {round}");
        }
    }
    let World { calls, longest_wait, .. } = world;
    println!(
        "{faults} faults, {outages} outages, {mid_load_resets} resets in mid-load; {calls} calls, at least \
         {by_gateware} of them decided by the gateware; longest wait {longest_wait:.0?}"
    );
    assert!(faults == 34 * passes && 8 * outages >= 25 * passes && 2 * mid_load_resets >= passes);
    assert!(longest_wait <= DEADLINE + LINE_TIME);
}
