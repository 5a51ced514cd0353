//! The procedures of access priority (prETS 300 392-12-9, 6.2 and 6.3).

mod priority;

use std::sync::Arc;

use tetrascreen_swmi::pdu::Pdu;
use tetrascreen_swmi::pdu::cmce::{Routeing, UFacility};
use tetrascreen_swmi::pdu::ss::ap::*;
use tetrascreen_swmi::pdu::ss::{Reject, SsType};
use tetrascreen_swmi::pdu::{BitBuf, Ssi, SsiRange};
use tetrascreen_swmi::{Event, ForeignAuthority, Kind};

use crate::world::{Faults, SWMIS, THIRD, World, tsi};
use crate::{ABROAD, HOME, bits, range, site, ssi};

const DISPATCHER: Ssi = ssi(100);
const RADIO: Ssi = ssi(2001);

/// The dispatcher may define for 2000 to 2999, of which 2001 to 2005 exist. Only 2001 is registered.
fn fleet(seed: u64) -> World {
    let mut world = World::seeded(seed);
    world.edit(HOME, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new([range(2000, 2999)].into_iter().collect()))
    });
    world.edit(HOME, range(2001, 2005), |_| {});
    world.place(HOME, RADIO, site(1));
    world
}

fn levels(low: u8, high: u8) -> Levels {
    Levels { low: Level::new(low).unwrap(), high: Level::new(high).unwrap() }
}

fn definition(services: &[Service], low: u8, high: u8) -> Definition {
    Definition { services: services.to_vec(), levels: levels(low, high) }
}

fn speech(low: u8, high: u8) -> Vec<Definition> {
    vec![definition(&[Service::Speech], low, high)]
}

fn list(numbers: &[u32]) -> Subscribers {
    Subscribers::List(numbers.iter().map(|&number| tsi(HOME, number)).collect())
}

fn between(first: u32, last: u32) -> Subscribers {
    Subscribers::Range(tsi(HOME, first), tsi(HOME, last))
}

fn define(world: &mut World, subscribers: Subscribers, definitions: Vec<Definition>) -> Vec<Define1Ack> {
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, &Define1 { subscribers, definitions });
    world.received_as(HOME, DISPATCHER)
}

fn ack(subscribers: Subscribers, result: DefinitionResult) -> Define1Ack {
    Define1Ack { subscribers, result, definitions: Vec::new() }
}

fn interrogate(world: &mut World, subscribers: Subscribers) -> Vec<InterrogateAck> {
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, &Interrogate { subscribers });
    world.received_as(HOME, DISPATCHER)
}

fn state(world: &mut World, number: u32) -> (InterrogationResult, Vec<Definition>) {
    let [answer] = interrogate(world, list(&[number])).try_into().unwrap();
    (answer.result, answer.definitions)
}

fn answer(number: u32, result: DefinitionResult) -> Define2Ack {
    Define2Ack { subscribers: list(&[number]), result }
}

fn send_bits(world: &mut World, from: Ssi, pdu: BitBuf) {
    world.uplink(HOME, from, &UFacility::new(Routeing::SameSwmi, vec![pdu]));
}

fn stores(world: &mut World) -> usize {
    world.events(HOME).iter().filter(|event| matches!(event, Event::Store { .. })).count()
}

#[test]
fn levels_are_stored_acknowledged_and_delivered() {
    let mut world = fleet(0);
    let annex_a =
        vec![definition(&[Service::Speech, Service::Status], 3, 5), definition(&[Service::Data], 2, 4)];
    assert_eq!(state(&mut world, 2001), (InterrogationResult::NotDefined, Vec::new()));

    let acks = define(&mut world, between(2001, 2005), annex_a.clone());
    assert_eq!(acks, [ack(between(2001, 2005), DefinitionResult::Accepted)]);
    let notice = Define2 { subscribers: list(&[2001]), definitions: annex_a.clone() };
    assert_eq!(world.received_as::<Define2>(HOME, RADIO), [notice]);
    assert_eq!(state(&mut world, 2001), (InterrogationResult::Pending, annex_a.clone()));

    world.send(HOME, RADIO, Routeing::SameSwmi, &answer(2001, DefinitionResult::Accepted));
    world.restart(HOME);
    assert_eq!(state(&mut world, 2001), (InterrogationResult::Accepted, annex_a));
    assert!(world.is_idle() && world.received(HOME, RADIO).is_empty());
}

#[test]
fn a_definition_changes_only_the_services_that_it_names() {
    use Service::*;
    let mut world = fleet(0);
    define(&mut world, list(&[2002]), vec![definition(&[Speech], 0, 0), definition(&[All], 1, 2)]);
    assert_eq!(state(&mut world, 2002).1, [definition(&[All], 1, 2)]);
    define(&mut world, list(&[2002]), speech(3, 4));
    let others = [Data, ConnectionOrientedPacketData, ConnectionlessPacketData, ShortData, Status];
    assert_eq!(state(&mut world, 2002).1, [definition(&[Speech], 3, 4), definition(&others, 1, 2)]);
}

#[test]
fn a_repeated_define1_is_acknowledged_and_changes_nothing() {
    let mut world = fleet(0);
    let first = define(&mut world, list(&[2001]), speech(3, 5));
    assert_eq!(stores(&mut world), 1);
    assert_eq!(define(&mut world, list(&[2001]), speech(3, 5)), first);
    assert_eq!((stores(&mut world), world.received(HOME, RADIO).len()), (0, 1));
}

#[test]
fn a_group_is_told_at_its_own_address() {
    let mut world = fleet(0);
    world.edit(HOME, ssi(2500), |profile| profile.kind = Kind::Group);
    define(&mut world, list(&[2500]), speech(3, 5));
    let notice = Define2 { subscribers: list(&[2500]), definitions: speech(3, 5) };
    assert_eq!(world.received_as::<Define2>(HOME, ssi(2500)), [notice]);
    world.wait(600);
    assert_eq!(state(&mut world, 2500).0, InterrogationResult::Accepted);
}

#[test]
fn levels_that_cannot_be_stored_are_refused() {
    let mut world = fleet(0);
    world.swmi(HOME).disk_full = true;
    assert_eq!(
        define(&mut world, list(&[2001]), speech(3, 5)),
        [ack(list(&[2001]), DefinitionResult::Failed)]
    );
    assert_eq!(state(&mut world, 2001).0, InterrogationResult::NotDefined);
    assert!(world.received(HOME, RADIO).is_empty());
}

#[test]
fn define2_is_repeated_and_then_waits_for_registration() {
    let mut world = fleet(0);
    define(&mut world, list(&[2001, 2002]), speech(3, 5));
    let counts = [29, 1, 30, 600].map(|seconds| {
        world.wait(seconds);
        world.received(HOME, RADIO).len()
    });
    assert_eq!(counts, [1, 1, 1, 0]);
    assert!(world.received(HOME, ssi(2002)).is_empty());
    for radio in [RADIO, ssi(2002)] {
        world.register(HOME, radio, site(2));
        assert_eq!(world.received(HOME, radio).len(), 1);
    }
}

#[test]
fn a_radio_may_refuse_its_levels() {
    let refusals = [
        answer(2001, DefinitionResult::Failed).emit().unwrap(),
        Reject::ServiceNotSupported(SsType::AP).emit().unwrap(),
        bits("001001 0000 0"),
    ];
    for refusal in refusals {
        let mut world = fleet(0);
        define(&mut world, list(&[2001]), speech(3, 5));
        send_bits(&mut world, RADIO, refusal);
        assert_eq!(state(&mut world, 2001), (InterrogationResult::NotDelivered, speech(3, 5)));
        assert!(world.is_idle());
    }
}

#[test]
fn only_an_authenticated_ack_for_the_senders_own_identity_counts() {
    let mut world = fleet(0);
    define(&mut world, list(&[2001]), speech(3, 5));
    world.send_unauthenticated(HOME, RADIO, Routeing::SameSwmi, &answer(2001, DefinitionResult::Accepted));
    world.send(HOME, RADIO, Routeing::SameSwmi, &answer(2500, DefinitionResult::Accepted));
    world.send(HOME, ssi(2002), Routeing::SameSwmi, &answer(2001, DefinitionResult::Accepted));
    assert_eq!(state(&mut world, 2001).0, InterrogationResult::Pending);

    let for_a_range = Define2Ack { subscribers: between(2000, 2009), result: DefinitionResult::Accepted };
    world.send(HOME, RADIO, Routeing::SameSwmi, &for_a_range);
    assert_eq!(state(&mut world, 2001).0, InterrogationResult::Accepted);
}

#[test]
fn each_result_has_its_own_define1_ack() {
    let mut world = fleet(0);
    let expected = [
        ack(list(&[2001, 2003]), DefinitionResult::Accepted),
        ack(list(&[3000]), DefinitionResult::NotAuthorized),
        ack(list(&[2900]), DefinitionResult::UnknownIdentity),
    ];
    assert_eq!(define(&mut world, list(&[2001, 3000, 2003, 2900]), speech(3, 5)), expected);
    let reversed = [ack(between(2005, 2001), DefinitionResult::InvalidParameters)];
    assert_eq!(define(&mut world, between(2005, 2001), speech(3, 5)), reversed);
}

#[test]
fn a_sender_without_authority_changes_and_learns_nothing_of_levels() {
    let mut world = fleet(0);
    let (subscribers, stranger) = (list(&[2001, 2900]), ssi(2002));
    let define = Define1 { subscribers: subscribers.clone(), definitions: speech(3, 7) };
    world.send(HOME, stranger, Routeing::SameSwmi, &define);
    world.send_unauthenticated(HOME, DISPATCHER, Routeing::SameSwmi, &define);
    for sender in [stranger, DISPATCHER] {
        let refusal = ack(subscribers.clone(), DefinitionResult::NotAuthorized);
        assert_eq!(world.received_as::<Define1Ack>(HOME, sender), [refusal]);
    }

    let question = Interrogate { subscribers: subscribers.clone() };
    world.send(HOME, stranger, Routeing::SameSwmi, &question);
    world.send_unauthenticated(HOME, DISPATCHER, Routeing::SameSwmi, &question);
    let refusal =
        [InterrogateAck { subscribers, result: InterrogationResult::NotAuthorized, definitions: vec![] }];
    for sender in [stranger, DISPATCHER] {
        assert_eq!(world.received_as::<InterrogateAck>(HOME, sender), refusal);
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn a_damaged_define1_is_refused() {
    let mut world = fleet(0);
    let start = format!("001001 0011 0000 {:024b} {:024b}", 2001, HOME.packed());
    for (rest, result) in [
        ("000 000 001 011", DefinitionResult::InsufficientInformation),
        ("000 000 111 011 101 0", DefinitionResult::InvalidParameters),
    ] {
        send_bits(&mut world, DISPATCHER, bits(&format!("{start} {rest}")));
        assert_eq!(world.received_as::<Define1Ack>(HOME, DISPATCHER), [ack(list(&[2001]), result)]);
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn other_actions_of_ap_are_not_supported() {
    let mut world = fleet(0);
    send_bits(&mut world, DISPATCHER, bits("001001 0110 0000 0"));
    assert_eq!(world.received(HOME, DISPATCHER), [bits("001001 00001 01100 0")]);
}

#[test]
fn the_emergency_level_is_granted_only_by_one_who_has_it() {
    let mut world = fleet(0);
    let lowered =
        Define1Ack { definitions: speech(2, 6), ..ack(list(&[2002]), DefinitionResult::AcceptedWithChanges) };
    assert_eq!(define(&mut world, list(&[2002]), speech(2, 7)), [lowered]);
    assert_eq!(state(&mut world, 2002).1, speech(2, 6));

    let own = [(Service::Speech, levels(4, 7))].into_iter().collect();
    world.edit(HOME, DISPATCHER, |profile| profile.access_priority = Some(Arc::new(own)));
    assert_eq!(
        define(&mut world, list(&[2002]), speech(2, 7)),
        [ack(list(&[2002]), DefinitionResult::Accepted)]
    );
    assert_eq!(state(&mut world, 2002).1, speech(2, 7));
}

#[test]
fn different_levels_have_their_own_interrogate_acks() {
    let mut world = fleet(0);
    define(&mut world, between(2001, 2002), speech(3, 5));
    define(&mut world, list(&[2003]), speech(1, 5));
    let found = |subscribers, result, definitions| InterrogateAck { subscribers, result, definitions };
    let expected = [
        found(list(&[2001, 2002]), InterrogationResult::Pending, speech(3, 5)),
        found(list(&[2003]), InterrogationResult::Pending, speech(1, 5)),
        found(list(&[2004]), InterrogationResult::NotDefined, Vec::new()),
        found(list(&[2900]), InterrogationResult::UnknownIdentity, Vec::new()),
    ];
    assert_eq!(interrogate(&mut world, list(&[2001, 2003, 2002, 2004, 2900])), expected);
}

#[test]
fn levels_for_all_identities_take_few_replies() {
    let mut world = World::new();
    world.edit(HOME, SsiRange::ALL, |_| {});
    world.edit(HOME, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
    });
    let all = || between(0, Ssi::MAX.get());
    assert_eq!(define(&mut world, all(), speech(3, 5)), [ack(all(), DefinitionResult::Accepted)]);
    let found = InterrogateAck {
        subscribers: all(),
        result: InterrogationResult::Pending,
        definitions: speech(3, 5),
    };
    assert_eq!(interrogate(&mut world, all()), [found]);
    assert_eq!(world.network(HOME).runs().count(), 3);
}

#[test]
fn levels_cross_the_isi_though_messages_are_lost_or_repeated() {
    for seed in 0..20 {
        let mut world = fleet(seed);
        let mut authority = ForeignAuthority::new(tsi(THIRD, 7));
        authority.may_define = [range(2000, 2999)].into_iter().collect();
        world.configure(HOME, |settings| settings.foreign_authorities.push(authority));
        SWMIS.into_iter().for_each(|at| world.configure(at, |settings| settings.isi_retry.retries = 20));
        world.place(THIRD, ssi(7), site(1));
        let alias = ssi(9000);
        world.migrate(tsi(HOME, 2001), ABROAD, alias, site(1));
        world.isi = Faults { loss: 0.2, repetition: 0.3 };

        let request = Define1 { subscribers: list(&[2001]), definitions: speech(3, 5) };
        world.send(THIRD, ssi(7), Routeing::Other(HOME), &request);
        let notice = (0..120).find_map(|_| {
            world.wait(1);
            world.received_as::<Define2>(ABROAD, alias).pop()
        });
        assert_eq!(notice, Some(Define2 { subscribers: list(&[2001]), definitions: speech(3, 5) }));
        world.send(ABROAD, alias, Routeing::SameSwmi, &answer(2001, DefinitionResult::Accepted));
        world.wait(600);

        let acks = world.received_as::<Define1Ack>(THIRD, ssi(7));
        assert_eq!(acks, [ack(list(&[2001]), DefinitionResult::Accepted)], "seed {seed}");
        assert_eq!(state(&mut world, 2001), (InterrogationResult::Accepted, speech(3, 5)), "seed {seed}");
    }
}

#[test]
fn a_visited_swmi_does_not_define_a_visitors_levels() {
    let (mut world, alias) = (fleet(0), ssi(9000));
    world.edit(ABROAD, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
    });
    world.migrate(tsi(HOME, 2001), ABROAD, alias, site(1));
    for (user, result) in [
        (tsi(HOME, 2001), DefinitionResult::NotAuthorized),
        (tsi(ABROAD, 9000), DefinitionResult::UnknownIdentity),
    ] {
        let request = Define1 { subscribers: user.into(), definitions: speech(0, 0) };
        world.send(ABROAD, DISPATCHER, Routeing::SameSwmi, &request);
        assert_eq!(world.received_as::<Define1Ack>(ABROAD, DISPATCHER), [ack(user.into(), result)]);
    }
    assert_eq!(world.received(ABROAD, alias), []);
}
