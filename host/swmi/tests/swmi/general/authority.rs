//! A sender without authority is tried in two worlds, one empty and one full, and must not tell them apart.

use super::*;

const STRANGER: Ssi = ssi(2004);

/// Everything is defined, for more identities. One subscriber has migrated, and there is a visitor.
fn full() -> World {
    let mut world = world(0);
    world.edit(HOME, range(3000, 3999), |_| {});
    dispatch(&mut world, defines(0, LAST));
    world.migrate(tsi(HOME, 2002), THIRD, ALIAS, site(1));
    world.migrate(tsi(ABROAD, 2003), HOME, ALIAS, site(1));
    world.wait(120);
    for at in SWMIS {
        world.events(at);
    }
    world
}

/// Requests about a subscriber, a migrated one, a group, a visitor's alias, nobody and everybody else.
fn probes() -> impl Iterator<Item = Vec<BitBuf>> {
    let ranges =
        [(2001, 2001), (2002, 2002), (5000, 5000), (7000, 7000), (4, 4), (0, 899), (3000, LAST), (9, 1)];
    ranges.into_iter().map(|(first, last)| [defines(first, last), interrogates(first, last)].concat())
}

/// `attempt` must change nothing, and lead to the same events in both worlds. Gives the number of those.
fn assert_blind(mut attempt: impl FnMut(&mut World, Vec<BitBuf>), probes: Vec<Vec<BitBuf>>) -> usize {
    let mut empty = World::new();
    empty.edit(HOME, STRANGER, |_| {});
    let [with_nothing, with_everything] = [empty, full()].map(|mut world| {
        let before = profiles(&world, HOME);
        probes.iter().for_each(|pdus| attempt(&mut world, pdus.clone()));
        assert_eq!(profiles(&world, HOME), before);
        let without_id = |event| match event {
            Event::Isi { to, message: IsiMessage::Request(_, request) } => {
                Event::Isi { to, message: IsiMessage::Request(InvokeId(0), request) }
            }
            other => other,
        };
        world.events(HOME).into_iter().map(without_id).collect::<Vec<_>>()
    });
    assert_eq!(with_nothing, with_everything);
    with_nothing.len()
}

#[test]
fn an_unauthorized_radio_changes_and_learns_nothing_in_any_service() {
    for sender in [STRANGER, ssi(999_999)] {
        let attempt = |world: &mut World, pdus| {
            world.uplink(HOME, sender, &UFacility::new(Routeing::SameSwmi, pdus));
        };
        assert_eq!(assert_blind(attempt, probes().collect()), 8);
    }
}

#[test]
fn an_unauthenticated_radio_changes_and_learns_nothing_in_any_service() {
    let by_short_number = sna::Interrogate::all(Address::Short(ShortNumber(1))).emit().unwrap();
    let probes: Vec<_> = probes().chain([vec![by_short_number]]).collect();
    for sender in [DISPATCHER, RADIO, ALIAS] {
        for routeing in [Routeing::SameSwmi, Routeing::EndSwmi, Routeing::Other(ABROAD)] {
            let attempt = |world: &mut World, pdus| {
                let pdu = UFacility::new(routeing, pdus).emit().unwrap();
                world.request(HOME, &Request::new(sender, pdu.as_bits()));
            };
            assert_eq!(assert_blind(attempt, probes.clone()), 9);
        }
    }
}

#[test]
fn an_unauthenticated_caller_does_not_learn_who_has_migrated() {
    let attempt = |world: &mut World, mut pdus: Vec<BitBuf>| {
        let call = SetupBuilder::to(2002).facility(Routeing::EndSwmi, pdus.remove(0));
        world.request(HOME, &Request::new(DISPATCHER, call.bits().as_bits()));
    };
    assert_eq!(assert_blind(attempt, probes().collect()), 8);
}

#[test]
fn a_sender_beyond_the_isi_changes_and_learns_nothing_without_authority() {
    // A dispatcher of another network, one of our own who is not there, and one who has migrated elsewhere.
    for sender in [tsi(THIRD, 900), tsi(HOME, 900), tsi(HOME, 2002)] {
        let attempt = |world: &mut World, pdus| {
            invoke(world, HOME, ABROAD, unrelated(IsiRoute::FromUser(sender.into()), pdus));
        };
        assert_eq!(assert_blind(attempt, probes().collect()), 16);
    }
}

#[test]
fn a_swmi_that_is_no_peer_is_ignored() {
    let attempt = |world: &mut World, pdus| {
        let request = unrelated(IsiRoute::FromUser(tsi(ABROAD, 900).into()), pdus);
        invoke(world, HOME, Mni::new(1, 1).unwrap(), request);
    };
    assert_eq!(assert_blind(attempt, probes().collect()), 0);
}

#[test]
fn authority_to_interrogate_is_not_authority_to_define() {
    let mut world = full();
    let expected = dispatch(&mut world, interrogates(3000, 3999));
    world.edit(HOME, DISPATCHER, |profile| {
        (profile.admin.may_interrogate, profile.admin.may_define) = (profile.admin.may_define.clone(), None)
    });
    assert_eq!(dispatch(&mut world, interrogates(3000, 3999)), expected);

    world.edit(HOME, ssi(4000), |profile| profile.short_numbers = Some(Arc::default()));
    let before = profiles(&world, HOME);
    assert_eq!(services(&dispatch(&mut world, defines(4000, 4000))), IN_ORDER);
    assert_eq!(profiles(&world, HOME), before);
}
