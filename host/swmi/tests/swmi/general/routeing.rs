//! Where an SS PDU goes, whom it names, and in which order the services apply (clauses 6 to 9.1, and 11.2.1).

use tetrascreen_swmi::pdu::cmce::CallPriority;

use super::*;

/// The SwMIs that answered a request from another.
fn reached(world: &mut World) -> Vec<Mni> {
    let is_response = |event: &Event| matches!(event, Event::Isi { message: IsiMessage::Response(..), .. });
    SWMIS.into_iter().filter(|&at| world.events(at).iter().any(is_response)).collect()
}

#[test]
fn services_are_invoked_in_the_order_sna_boc_as() {
    let mut world = world(0);
    world.place(HOME, ssi(2002), site(4));
    let call = SetupBuilder::to_address(Address::Short(ShortNumber(1))).area(1);
    let outcome = |world: &mut World| world.uplink(HOME, RADIO, &call.0).outcome;
    let pdus = defines(2001, 2001);
    dispatch(
        &mut world,
        vec![boc_define(2001, 2001, "901999900002002", false).emit().unwrap(), pdus[2].clone()],
    );
    assert_eq!(outcome(&mut world), Outcome::Reject(Reason::SnaNotDefined));
    dispatch(&mut world, vec![pdus[0].clone()]);
    assert_eq!(outcome(&mut world), Outcome::Reject(Reason::BarredAddress));
    dispatch(&mut world, vec![pdus[1].clone()]);
    assert_eq!(outcome(&mut world), Outcome::Reject(Reason::OutsideArea));
}

#[test]
fn a_u_facility_goes_to_this_swmi_the_senders_home_or_the_one_named() {
    let mut world = world(0);
    world.migrate(tsi(HOME, 2001), THIRD, ALIAS, site(1));
    reached(&mut world);
    for (routeing, expected) in [
        (Routeing::SameSwmi, None),
        (Routeing::EndSwmi, Some(HOME)),
        (Routeing::CalledHomeSwmi, None),
        (Routeing::Other(ABROAD), Some(ABROAD)),
        (Routeing::Other(THIRD), None),
    ] {
        assert_eq!(ask(&mut world, THIRD, ALIAS, routeing, vec![bits(FORWARDING)]), [bits("000100 00000 0")]);
        assert_eq!(reached(&mut world), expected.as_slice(), "{routeing:?}");
    }
}

#[test]
fn a_facility_element_goes_to_the_far_end_or_the_called_users_home() {
    let mut world = world(0);
    world.migrate(tsi(HOME, 2002), THIRD, ALIAS, site(1));
    reached(&mut world);
    for (called, routeing, expected) in [
        (tsi(HOME, 2003), Routeing::EndSwmi, None),
        (tsi(HOME, 2002), Routeing::SameSwmi, None),
        (tsi(HOME, 2002), Routeing::EndSwmi, Some(THIRD)),
        (tsi(HOME, 2002), Routeing::CalledHomeSwmi, None),
        (tsi(ABROAD, 2002), Routeing::CalledHomeSwmi, Some(ABROAD)),
        (tsi(HOME, 2003), Routeing::Other(ABROAD), Some(ABROAD)),
    ] {
        world.uplink(
            HOME,
            RADIO,
            &SetupBuilder::to_address(Address::Tsi(called)).facility(routeing, bits(FORWARDING)).0,
        );
        let attach =
            Event::Attach { to: RADIO, notification: None, facilities: vec![bits("000100 00000 0")] };
        assert_eq!(world.swmi(HOME).events.last(), Some(&attach));
        assert_eq!(reached(&mut world), expected.as_slice(), "{called} {routeing:?}");
    }
}

#[test]
fn an_ssi_alone_is_of_the_swmi_addressed_and_the_answer_has_the_tsi() {
    let mut world = world(0);
    let before = profiles(&world, ABROAD);
    let define = sna_define(Repeated::one(Address::Ssi(RADIO)), 2002, sna::Assignment::NotRequested);
    world.send(ABROAD, DISPATCHER, Routeing::Other(HOME), &define);
    let [ack]: [sna::DefineAck; 1] = world.received_as(ABROAD, DISPATCHER).try_into().unwrap();
    assert_eq!((ack.users, ack.result), (Repeated::one(Address::Tsi(tsi(HOME, 2001))).into(), Ok(())));
    assert_eq!(profiles(&world, ABROAD), before);
}

#[test]
fn a_range_of_short_numbers_means_their_users_and_nobody_between() {
    let mut world = world(0);
    let list =
        [(1, 2001), (3, 2005)].map(|(number, user)| (ShortNumber(number), ShortNumberEntry::new(ssi(user))));
    world
        .edit(HOME, DISPATCHER, |profile| profile.short_numbers = Some(Arc::new(list.into_iter().collect())));
    let short = |number| Address::Short(ShortNumber(number));
    let mut define = |first, last| {
        let define = sna_define(Repeated::Range(first, last), 9, sna::Assignment::NotRequested);
        world.send(HOME, DISPATCHER, Routeing::SameSwmi, &define);
        let acks = world.received_as::<sna::DefineAck>(HOME, DISPATCHER);
        acks.into_iter().map(|ack| (ack.users.among, ack.result)).collect::<Vec<_>>()
    };
    let users = Repeated::List([2001, 2005].map(|user| Address::Tsi(tsi(HOME, user))).into());
    let unknown = (Repeated::one(Address::Ssi(Ssi::MIN)), Err(FailureReason::UNKNOWN_IDENTITY));
    assert_eq!(define(short(1), short(3)), [(users, Ok(())), unknown]);
    assert_eq!(define(short(0), short(255)).len(), 2);
    for (first, last) in [(short(3), short(1)), (short(1), Address::Ssi(ssi(2005)))] {
        let [(Repeated::List(named), result)] = &define(first, last)[..] else { panic!("one list") };
        assert_eq!(*result, Err(FailureReason::INVALID_CONTENTS));
        assert!(matches!(named[..], [Address::Tsi(_), Address::Tsi(_)]), "{named:?}");
    }
    assert_eq!(world.network(HOME).profile(ssi(2003)).unwrap().short_numbers, Some(Arc::default()));
}

#[test]
fn a_range_of_short_numbers_crosses_the_isi_as_a_list_of_their_users() {
    let mut world = world(0);
    let entry = |(number, user)| {
        let mut entry = ShortNumberEntry::new(ssi(user));
        entry.mni = Some(HOME);
        (ShortNumber(number), entry)
    };
    let list = [(1, 2001), (2, 2005)].into_iter().map(entry).collect();
    world.edit(ABROAD, DISPATCHER, |profile| profile.short_numbers = Some(Arc::new(list)));
    let users = Repeated::Range(Address::Short(ShortNumber(1)), Address::Short(ShortNumber(2)));
    world.send(
        ABROAD,
        DISPATCHER,
        Routeing::Other(HOME),
        &sna_define(users, 9, sna::Assignment::NotRequested),
    );
    let defined =
        |user| world.network(HOME).profile(ssi(user)).unwrap().short_numbers != Some(Arc::default());
    assert_eq!((2001..=2005).filter(|&user| defined(user)).collect::<Vec<_>>(), [2001, 2005]);
}

#[test]
fn a_request_that_is_damaged_after_its_users_is_refused_by_each_service() {
    let mut world = world(0);
    let before = profiles(&world, HOME);
    let cut = |pdu: &BitBuf| BitBuf::from_iter(pdu.as_bits().iter().take(pdu.len() - 3));
    let questions = interrogates(2001, 2001);
    let pdus = defines(2001, 2001).iter().chain([&questions[0], &questions[2]]).map(cut).collect();
    let answers = dispatch(&mut world, pdus);
    let answer = |index: usize| answers[index].as_bits();
    let reasons = [
        sna::DefineAck::parse(answer(0)).unwrap().result.err(),
        area_selection::DefineAck::parse(answer(2)).unwrap().result.err(),
        sna::InterrogateAck::parse(answer(4)).unwrap().result.err(),
        area_selection::InterrogateAck::parse(answer(5)).unwrap().result.err(),
    ];
    assert_eq!(reasons, [Some(FailureReason::INVALID_CONTENTS); 4]);
    assert_eq!(
        boc::DefineAck::parse(answer(1)).unwrap().result,
        boc::DefinitionResult::InsufficientInformation
    );
    assert_eq!(
        ap::Define1Ack::parse(answer(3)).unwrap().result,
        ap::DefinitionResult::InsufficientInformation
    );
    assert_eq!(profiles(&world, HOME), before);
}

#[test]
fn a_proprietary_service_is_not_supported_and_its_rejection_is_not_answered() {
    let (mut world, rejection) = (world(0), vec![bits("110000 00000 0")]);
    assert_eq!(dispatch(&mut world, vec![bits("110000 00000001 1010 0")]), rejection);
    assert_eq!(dispatch(&mut world, rejection), []);
}

#[test]
fn ambience_listening_clears_only_a_routine_call_and_only_at_set_up() {
    let (mut world, facilities) = (world(0), vec![bits("010101 00000 0")]);
    let attach = Event::Attach { to: RADIO, notification: None, facilities: facilities.clone() };
    for routeing in [Routeing::SameSwmi, Routeing::EndSwmi] {
        let call = SetupBuilder::to_address(Address::Tsi(tsi(ABROAD, 2001)))
            .facility(routeing, bits("010101 00101 0"));
        world.uplink(HOME, RADIO, &call.0);
        assert_eq!(
            world.events(HOME).pop(),
            Some(Event::ClearCall { to: RADIO, facilities: facilities.clone() })
        );
        world.uplink(HOME, RADIO, &call.with(|setup| setup.priority = CallPriority::new(15).unwrap()).0);
        assert_eq!(world.events(HOME).pop().as_ref(), Some(&attach));
    }
    let u_info = bits("00101 00000000000001 0 1 0 1 0011 00000001110 00 010101 00101 0 0");
    world.request(HOME, &Request::new(RADIO, u_info.as_bits()));
    assert_eq!(world.events(HOME), [attach]);
}
