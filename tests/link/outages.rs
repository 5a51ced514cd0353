//! How long calls wait when the device goes, and what happens when it returns.

use std::time::Duration;

use tetrascreen::driver::{Device, Notice};
use tetrascreen_sim::Bench;
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::Scale;

use crate::line::{Damage, Fault, Outage};
use crate::world::{DEADLINE, World};

const SECOND: Duration = Duration::from_secs(1);

fn lose(world: &mut World, outage: Outage, length: Duration) {
    world.line().plan.push_back((0, Fault::Outage(outage, length)));
    assert_eq!(world.screen(1), 0);
    assert!(matches!(world.notices()[..], [Notice::Lost { .. }]), "{outage:?}");
}

#[test]
fn one_call_waits_out_the_deadline_and_no_later_one_waits_at_all() {
    for outage in [Outage::Stall, Outage::Silence, Outage::Garbage, Outage::Trickle, Outage::Unplugged] {
        let mut world = World::new(1, Scale::SMALL);
        lose(&mut world, outage, 10 * SECOND);
        println!("{outage:?}: the software engine took over after {:.0?}", world.longest_wait);
        assert!(world.longest_wait <= DEADLINE);

        world.longest_wait = Duration::ZERO;
        for _ in 0..90 {
            world.change();
            assert_eq!(world.screen(3), 0);
            world.idle(SECOND / 10);
        }
        world.idle(2 * SECOND);
        assert_eq!(world.notices().first(), Some(&Notice::Back), "{outage:?}");
        // Only the checks on a device that is back take any time.
        assert!(world.longest_wait < SECOND / 100, "{outage:?}: {:?}", world.longest_wait);
        assert!(world.screen(100) > 50);
    }
}

#[test]
fn calls_alone_bring_a_full_board_back_and_none_waits_for_the_load() {
    let mut world = World::new(2, Scale::CAPACITY);
    lose(&mut world, Outage::Unplugged, Duration::ZERO);
    world.line().bench = Bench::new();
    let start = world.line().now;
    while !world.device.is_in_use() {
        assert_eq!(world.longest_wait, Duration::ZERO);
        assert!(world.line().now < start + 3 * SECOND);
        world.line().now += SECOND / 200;
        if world.random.one_in(10) {
            world.change();
        }
        world.screen(1);
    }
    println!("a full board was back after {:.1?} at 3 Mbaud", world.line().now - start);
    assert_eq!(world.notices(), [Notice::Back]);
    assert_eq!(world.device.verify().unwrap(), []);
    assert!(world.screen(500) > 400);
}

#[test]
fn a_change_that_rewrites_every_table_holds_no_call_up() {
    let mut world = World::new(3, Scale::CAPACITY);
    let change = changes::settings(&mut world.random, &world.network, &world.population);
    world.apply(&change);
    assert_eq!(world.screen(100), 0);
    assert!(world.longest_wait < SECOND / 20);
    world.idle(3 * SECOND);
    assert!(world.screen(100) > 50);
    assert_eq!(world.notices(), []);
}

#[test]
fn tables_that_another_program_wrote_decide_nothing() {
    let (mut world, other) = (World::new(4, Scale::SMALL), World::new(5, Scale::SMALL));
    Device::open(&mut world.line().bench).unwrap().load(&other.network).unwrap();
    assert_eq!(world.screen(60), 0);
    world.idle(SECOND);
    assert!(matches!(world.notices()[..], [Notice::Lost { .. }, Notice::Back]));
    assert!(world.screen(100) > 50);
}

#[test]
fn frames_that_the_device_drops_become_a_warning() {
    let mut world = World::new(6, Scale::SMALL);
    world.idle(SECOND);
    world.line().plan.push_back((0, Fault::ToBoard(Damage::Flipped)));
    assert!(world.screen(30) > 0);
    world.idle(6 * SECOND);
    assert!(matches!(world.notices()[..], [Notice::FramesDropped { damaged: 1.., overrun: 0, .. }]));
}
