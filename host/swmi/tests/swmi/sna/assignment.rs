//! Assignment at home (5.4.2.1.2 and 5.4.2.2.2).

use tetrascreen_swmi::{Delivery, Kind, Progress, ShortNumberEntry, Subject};

use super::*;

fn progress(world: &World, number: u8) -> Progress {
    let profile = world.network(HOME).profile(RADIO).unwrap();
    profile.delivery(Subject::ShortNumber(ShortNumber(number))).unwrap().progress
}

#[test]
fn sna_assignment_waits_for_registration() {
    let mut world = fleet(0);
    define(&mut world, &[entry(1, 2002), entry(2, 2002)], Assignment::Acknowledged);
    define(&mut world, &[entry(1, 2003)], Assignment::Acknowledged);
    define(&mut world, &[entry(3, 2002)], Assignment::NotRequested);
    world.wait(600);
    world.restart(HOME);
    assert_eq!(world.received(HOME, RADIO), []);

    world.register(HOME, RADIO, site(1));
    let expected = assign(&[entry(1, 2003), entry(2, 2002)], true);
    world.send(HOME, RADIO, SameSwmi, &AssignAck::accepting(&expected));
    world.restart(HOME);
    world.wait(600);
    assert_eq!(world.received_as::<Assign>(HOME, RADIO), [expected]);
    assert!(world.is_idle());
}

#[test]
fn sna_an_assign_that_wants_no_ack_is_sent_once() {
    let mut world = fleet(0);
    world.register(HOME, RADIO, site(1));
    define(&mut world, &[entry(1, 2002)], Assignment::Unacknowledged);
    define(&mut world, &[deletion(1)], Assignment::Unacknowledged);
    world.wait(600);
    world.register(HOME, RADIO, site(2));
    let expected = [assign(&[entry(1, 2002)], false), assign(&[deletion(1)], false)];
    assert_eq!(world.received_as::<Assign>(HOME, RADIO), expected);
}

#[test]
fn sna_only_what_is_unacknowledged_is_sent_again() {
    let mut world = fleet(0);
    world.register(HOME, RADIO, site(1));
    define(&mut world, &[entry(1, 2002), entry(2, 2003), entry(3, 2004)], Assignment::Acknowledged);
    world.received(HOME, RADIO);
    world.send(HOME, RADIO, SameSwmi, &stored(&[1]));
    world.send(HOME, RADIO, SameSwmi, &stored(&[1, 77]));
    world.send(HOME, RADIO, SameSwmi, &AssignAck { successful: false, ..stored(&[2]) });
    world.send_unauthenticated(HOME, RADIO, SameSwmi, &stored(&[3]));
    world.send(HOME, ssi(2002), SameSwmi, &stored(&[3]));
    assert_eq!(
        [1, 2, 3].map(|number| progress(&world, number)),
        [Progress::Delivered, Progress::Refused, Progress::Waiting]
    );

    let again = assign(&[entry(3, 2004)], true);
    for (seconds, count) in [(29, 0), (1, 1), (30, 1), (600, 0)] {
        world.wait(seconds);
        assert_eq!(world.received_as::<Assign>(HOME, RADIO), vec![again.clone(); count]);
    }
    world.register(HOME, RADIO, site(2));
    assert_eq!(world.received_as::<Assign>(HOME, RADIO), [again]);
}

#[test]
fn sna_a_list_reaches_its_radio_over_a_faulty_downlink() {
    for seed in 0..20 {
        let mut world = fleet(seed);
        world.configure(HOME, |settings| settings.delivery_retry.retries = 20);
        let entries = Repeated::Range(entry(0, 3000), entry(99, 3099));
        submit(&mut world, &Define { entries: entries.clone(), ..request(&[], Assignment::Acknowledged) });
        world.air = Faults { loss: 0.4, repetition: 0.3 };
        world.register(HOME, RADIO, site(1));

        let mut memory = [None; 100];
        for _ in 0..20 {
            for assign in world.received_as::<Assign>(HOME, RADIO) {
                assign.entries.iter().for_each(|entry| memory[usize::from(entry.number.0)] = Some(entry));
                world.send(HOME, RADIO, SameSwmi, &AssignAck::accepting(&assign));
            }
            world.wait(30);
        }
        assert_eq!(memory[..], entries.iter().map(Some).collect::<Vec<_>>(), "seed {seed}");
        assert!((0..100).all(|number| progress(&world, number) == Progress::Delivered), "seed {seed}");
    }
}

#[test]
fn sna_a_groups_list_is_assigned_to_the_group() {
    let (mut world, group) = (fleet(0), ssi(2500));
    world.edit(HOME, group, |profile| {
        profile.kind = Kind::Group;
        profile.short_numbers =
            Some(Arc::new([(ShortNumber(1), ShortNumberEntry::new(RADIO))].into_iter().collect()));
        profile.set_delivery(
            Subject::ShortNumber(ShortNumber(1)),
            Some(Delivery::new(false, Progress::Waiting)),
        );
    });
    world.restart(HOME);
    world.wait(600);
    assert_eq!(world.received_as::<Assign>(HOME, group), [assign(&[entry(1, 2001)], false)]);
}
