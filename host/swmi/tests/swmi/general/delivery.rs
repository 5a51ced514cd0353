//! Definitions on their way to radios, at home and abroad.

use super::*;

/// Plays a radio that accepts each notice, for as long as they come. Gives the number that it got.
fn accept_notices(world: &mut World, at: Mni, radio: Ssi) -> usize {
    let subscribers = boc::Subscribers::from(world.network(at).full_identity(radio));
    let notices = world.received(at, radio);
    for notice in &notices {
        let subscribers = subscribers.clone();
        let ack = match SsType::of(notice.as_bits()).unwrap() {
            SsType::SNA => sna::AssignAck::accepting(&sna::Assign::parse(notice.as_bits()).unwrap()).emit(),
            SsType::BOC => {
                boc::InformUserAck { subscribers, result: boc::DistributionResult::Received }.emit()
            }
            SsType::AS => area_selection::AssignAck { successful: true }.emit(),
            _ => ap::Define2Ack { subscribers, result: ap::DefinitionResult::Accepted }.emit(),
        };
        world.uplink(at, radio, &UFacility::new(Routeing::SameSwmi, vec![ack.unwrap()]));
    }
    notices.len()
}

fn progress(world: &World, at: Mni, user: Ssi) -> Vec<Progress> {
    let deliveries = &world.network(at).profile(user).unwrap().admin.deliveries;
    deliveries
        .iter()
        .flat_map(|deliveries| deliveries.iter())
        .map(|(_, delivery)| delivery.progress)
        .collect()
}

#[test]
fn every_service_reaches_a_migrated_user_though_messages_are_lost_and_repeated() {
    for seed in 0..8 {
        let mut world = world(seed);
        for at in SWMIS {
            world.configure(at, |settings| {
                (settings.isi_retry.retries, settings.delivery_retry.retries) = (20, 20)
            });
        }
        world.isi = Faults { loss: 0.3, repetition: 0.3 };
        world.air = world.isi;
        world.migrate(tsi(HOME, 2001), THIRD, ALIAS, site(1));
        ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), defines(2001, 2001));
        for _ in 0..300 {
            accept_notices(&mut world, THIRD, ALIAS);
            world.wait(5);
        }
        assert!(world.is_idle(), "seed {seed}");
        assert_eq!(progress(&world, HOME, RADIO), [Progress::Delivered; 4], "seed {seed}");
        assert_eq!(progress(&world, THIRD, ALIAS), [Progress::Delivered; 2], "seed {seed}");
        let visitor = world.network(THIRD).profile(ALIAS).unwrap();
        assert!(visitor.barring.is_some() && visitor.areas.is_some(), "seed {seed}");
    }
}

#[test]
fn deliveries_outlast_their_retries_and_a_restart() {
    let mut world = world(0);
    dispatch(&mut world, defines(2001, 2001));
    world.wait(600);
    assert_eq!(services(&world.received(HOME, RADIO)), IN_ORDER.repeat(3));
    assert!(world.is_idle());

    world.restart(HOME);
    assert_eq!(accept_notices(&mut world, HOME, RADIO), 4);
    assert_eq!(progress(&world, HOME, RADIO), [Progress::Delivered; 4]);
    assert!(world.is_idle());
}

#[test]
fn a_radio_that_lacks_a_service_is_not_asked_again() {
    let mut world = world(0);
    dispatch(&mut world, defines(2001, 2001));
    world.received(HOME, RADIO);
    let rejections = IN_ORDER.map(|service| Reject::ServiceNotSupported(service).emit().unwrap());
    assert_eq!(ask(&mut world, HOME, RADIO, Routeing::SameSwmi, rejections.into()), []);
    assert_eq!(progress(&world, HOME, RADIO), [Progress::Refused; 4]);
    assert!(world.is_idle());
}

#[test]
fn the_next_batch_follows_an_acknowledgement_at_once() {
    let mut world = world(0);
    let area = |number| {
        let all = area_selection::AreaDefinition::All;
        area_selection::NumberedArea::defined(AreaNumber::new(number).unwrap(), all)
    };
    let define = area_selection::Define {
        users: Repeated::one(Address::Ssi(RADIO)),
        areas: Repeated::Range(area(1), area(40)),
        assignment: sna::Assignment::Acknowledged,
    };
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, &define);
    assert_eq!([(); 4].map(|()| accept_notices(&mut world, HOME, RADIO)), [1, 1, 1, 0]);
    assert_eq!(progress(&world, HOME, RADIO), [Progress::Delivered; 40]);
    assert!(world.is_idle());
}

#[test]
fn an_acknowledgement_does_not_count_for_a_definition_that_is_yet_to_be_sent() {
    let mut world = world(0);
    world.configure(HOME, |settings| settings.deliveries_per_second = 1.try_into().unwrap());
    for string in ["1", "2"] {
        world.send(HOME, DISPATCHER, Routeing::SameSwmi, &boc_define(2001, 2001, string, true));
    }
    assert_eq!(accept_notices(&mut world, HOME, RADIO), 1);
    assert_eq!(progress(&world, HOME, RADIO), [Progress::Waiting]);

    world.wait(1);
    let [notice]: [boc::InformUser; 1] = world.received_as(HOME, RADIO).try_into().unwrap();
    assert_eq!(notice.definition, boc_define(2001, 2001, "2", true).definition);
}

#[test]
fn a_profile_is_sent_again_after_an_outage_or_a_failed_store() {
    let mut world = world(0);
    dispatch(&mut world, defines(2002, 2002));
    let has_barring = |world: &World| world.network(THIRD).profile(ALIAS).unwrap().barring.is_some();
    world.isi = DOWN;
    world.migrate(tsi(HOME, 2002), THIRD, ALIAS, site(1));
    world.wait(20);
    (world.isi, world.swmi(THIRD).disk_full) = (Faults::default(), true);
    world.wait(100);
    assert!(!has_barring(&world));

    world.swmi(THIRD).disk_full = false;
    world.wait(60);
    assert!(has_barring(&world));
}

#[test]
fn a_visitor_has_an_alias_of_its_own_until_it_departs() {
    let mut world = world(0);
    let mut arrive = |user, alias| {
        let arrival = Mobility::Arrived { user, alias, site: Some(site(1)) };
        world.input(HOME, |control, now, network| control.handle_mobility(now, network, arrival))
    };
    let user = tsi(ABROAD, 2001);
    assert_eq!(arrive(user, RADIO), Err(MobilityError::AliasInUse(RADIO)));
    assert_eq!(arrive(tsi(HOME, 2001), ALIAS), Err(MobilityError::AtHome(tsi(HOME, 2001))));
    assert_eq!(arrive(user, ALIAS), Ok(()));
    assert_eq!(arrive(tsi(THIRD, 2001), ALIAS), Err(MobilityError::AliasInUse(ALIAS)));
    world.mobility(HOME, Mobility::Departed(user));
    assert_eq!(profiles(&world, HOME), profiles(&super::world(0), HOME));
}
