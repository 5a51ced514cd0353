//! Barring of outgoing calls among three SwMIs. `control` has the results of a DEFINE.

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{Address, CallPriority, Routeing::SameSwmi, UFacility};
use tetrascreen_swmi::pdu::ss::boc::*;
use tetrascreen_swmi::pdu::ss::{SsType, isi};
use tetrascreen_swmi::pdu::{Mni, ShortNumber, Ssi, Tsi};
use tetrascreen_swmi::*;

use crate::world::{Faults, THIRD, World, tsi};
use crate::{ABROAD, CALLER, HOME, SetupBuilder, barring, bits, digits, range, site, ssi, strings};

const USER: Ssi = ssi(10);
const ALIAS: Ssi = ssi(7000);

/// The caller may define for 10 to 19, who are subscribers.
fn fleet(mut world: World) -> World {
    world.edit(HOME, CALLER, |profile| {
        profile.admin.may_define = Some(Arc::new([range(10, 19)].into_iter().collect()))
    });
    world.edit(HOME, range(10, 19), |_| {});
    world
}

fn user() -> Subscribers {
    tsi(HOME, 10).into()
}

fn no_speech() -> Restrictions {
    Restrictions { services: vec![Service::Speech], ..Restrictions::default() }
}

fn define(deliver: bool) -> Define {
    Define {
        subscribers: user(),
        definition: Definition::Addition(no_speech()),
        deliver,
        acknowledge: deliver,
    }
}

fn notice() -> InformUser {
    InformUser { subscribers: user(), definition: Definition::Replacement(no_speech()), acknowledge: true }
}

fn ack(result: DistributionResult) -> InformUserAck {
    InformUserAck { subscribers: user(), result }
}

fn delivery(distribution: Distribution) -> InterrogationResult {
    InterrogationResult::Accepted(Report {
        distribution,
        restrictions: no_speech(),
        deliver: true,
        acknowledge: true,
    })
}

fn ask(world: &mut World, at: Mni, from: Ssi) -> InterrogationResult {
    world.received(at, from);
    world.send(at, from, SameSwmi, &Interrogate { subscribers: user() });
    world.received_as::<InterrogateAck>(at, from).remove(0).result
}

fn visitor_calls(world: &mut World, called: Tsi) -> Outcome {
    world.uplink(ABROAD, ALIAS, &SetupBuilder::to_address(Address::Tsi(called)).0).outcome
}

#[test]
fn a_notice_waits_for_registration_and_is_repeated_until_acknowledged() {
    let mut world = fleet(World::new());
    world.send(HOME, CALLER, SameSwmi, &define(true));
    world.restart(HOME);
    assert_eq!(world.received(HOME, USER), []);
    world.register(HOME, USER, site(1));
    world.wait(30);
    assert_eq!(world.received_as::<InformUser>(HOME, USER), [notice(), notice()]);

    world.send(HOME, ssi(11), SameSwmi, &ack(DistributionResult::Received));
    world.send_unauthenticated(HOME, USER, SameSwmi, &ack(DistributionResult::Received));
    assert_eq!(ask(&mut world, HOME, CALLER), delivery(Distribution::Pending));
    world.send(HOME, USER, SameSwmi, &ack(DistributionResult::Received));
    assert_eq!(ask(&mut world, HOME, USER), delivery(Distribution::Settled));
    world.wait(300);
    assert_eq!(world.received(HOME, USER), []);
}

#[test]
fn a_refused_notice_shows_in_an_interrogation() {
    let mut world = fleet(World::new());
    world.register(HOME, USER, site(1));
    world.send(HOME, CALLER, SameSwmi, &define(true));
    world.send(HOME, USER, SameSwmi, &ack(DistributionResult::Failed));
    assert_eq!(ask(&mut world, HOME, CALLER), delivery(Distribution::Refused));
}

#[test]
fn an_interrogation_of_everyone_tells_only_what_the_sender_may_know() {
    let mut world = fleet(World::new());
    let everyone = Interrogate { subscribers: Subscribers::Range(tsi(HOME, 0), tsi(HOME, 0xff_ffff)) };
    world.send_unauthenticated(HOME, CALLER, SameSwmi, &everyone);
    let refusal = InterrogateAck {
        subscribers: everyone.subscribers.clone(),
        result: InterrogationResult::NotAuthorized,
    };
    assert_eq!(world.received_as::<InterrogateAck>(HOME, CALLER), [refusal]);

    world.send(HOME, USER, SameSwmi, &everyone);
    let acks = world.received_as::<InterrogateAck>(HOME, USER);
    let told = acks.iter().filter(|ack| ack.result != InterrogationResult::NotAuthorized);
    assert_eq!((acks.len(), told.map(|ack| ack.subscribers.clone()).collect::<Vec<_>>()), (3, vec![user()]));
}

#[test]
fn barring_that_no_pdu_can_hold_is_neither_reported_nor_delivered() {
    let mut world = fleet(World::new());
    world.edit(HOME, USER, |profile| {
        profile.barring = barring(|barring| barring.external = strings(&["+44"], &[]))
    });
    let InterrogationResult::Accepted(report) = ask(&mut world, HOME, USER) else { panic!("no report") };
    assert_eq!(report.restrictions.strings, [digits("0044")]);

    world.edit(HOME, USER, |profile| {
        profile.barring = barring(|barring| barring.external = strings(&["*21"], &[]))
    });
    assert_eq!(ask(&mut world, HOME, USER), InterrogationResult::Failed);
    world.send(HOME, CALLER, SameSwmi, &define(true));
    assert_eq!(world.received_as::<DefineAck>(HOME, CALLER)[0].result, DefinitionResult::AcceptedWithChanges);
}

#[test]
fn a_definition_that_cannot_be_stored_fails() {
    let mut world = fleet(World::new());
    world.swmi(HOME).disk_full = true;
    world.send(HOME, CALLER, SameSwmi, &define(false));
    assert_eq!(world.received_as::<DefineAck>(HOME, CALLER)[0].result, DefinitionResult::Failed);
}

#[test]
fn a_definition_crosses_a_faulty_isi_to_a_migrated_user() {
    for seed in 0..8 {
        let mut world = fleet(World::seeded(seed));
        world.configure(HOME, |settings| settings.isi_retry.retries = 20);
        world.configure(THIRD, |settings| settings.isi_retry.retries = 20);
        world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
        world.migrate(tsi(HOME, CALLER.get()), THIRD, ALIAS, site(1));
        assert_eq!(visitor_calls(&mut world, tsi(ABROAD, 5)), Outcome::Allow);

        world.isi = Faults { loss: 0.2, repetition: 0.3 };
        world.send(THIRD, ALIAS, SameSwmi, &define(true));
        world.wait(300);
        world.isi = Faults::default();
        assert_eq!(world.received_as::<DefineAck>(THIRD, ALIAS)[0].result, DefinitionResult::Accepted);
        assert_eq!(world.received_as::<InformUser>(ABROAD, ALIAS)[0], notice());
        assert_eq!(visitor_calls(&mut world, tsi(ABROAD, 5)), Outcome::Reject(Reason::BarredService));
    }
}

#[test]
fn a_migrated_user_acknowledges_to_its_home_and_is_freed_by_a_removal() {
    let mut world = fleet(World::new());
    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    world.send(HOME, CALLER, SameSwmi, &define(true));
    world.send(ABROAD, ALIAS, SameSwmi, &ack(DistributionResult::Received));
    assert_eq!(ask(&mut world, ABROAD, ALIAS), delivery(Distribution::Settled));
    world.send(HOME, CALLER, SameSwmi, &Define { definition: Definition::Removal, ..define(false) });
    assert_eq!(visitor_calls(&mut world, tsi(ABROAD, 5)), Outcome::Allow);
}

#[test]
fn migration_keeps_long_lists_and_their_scopes() {
    let mut world = fleet(World::new());
    let long = barring(|barring| {
        barring.tetra = strings(&["9"], &["901"]);
        barring.external = Strings::new((0..40).map(|number| digits(&format!("+{number}#"))), []);
    });
    world.edit(HOME, USER, |profile| profile.barring = long.clone());
    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    assert_eq!(world.network(ABROAD).profile(ALIAS).unwrap().barring, long);
}

#[test]
fn a_confined_visitor_can_call_only_home_which_decides() {
    let mut world = fleet(World::new());
    world.edit(HOME, range(10, 11), |profile| {
        profile.closed_user_group = Some(ClosedUserGroup(1));
        profile.barring = barring(|barring| {
            (barring.outside_closed_user_group, barring.tetra) = (true, strings(&[], &["262"]))
        });
    });
    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    assert_eq!(visitor_calls(&mut world, tsi(ABROAD, 11)), Outcome::Reject(Reason::BarredAddress));
    assert_eq!(visitor_calls(&mut world, tsi(HOME, 11)), Outcome::Allow);
    let at_home = |called| Attempt::new(USER, Service::Speech, tsi(HOME, called)).barred(world.network(HOME));
    assert_eq!([11, 12].map(at_home), [None, Some(Reason::BarredOutsideGroup)]);
}

#[test]
fn the_home_swmi_honours_a_migrated_users_override() {
    let mut world = fleet(World::new());
    let mut helpdesk = ShortNumberEntry::new(ssi(12));
    helpdesk.override_barring = true;
    let list = [(ShortNumber(1), helpdesk), (ShortNumber(2), ShortNumberEntry::new(ssi(13)))];
    world.edit(HOME, USER, |profile| {
        profile.barring = barring(|barring| barring.outside_closed_user_group = true);
        profile.short_numbers = Some(Arc::new(list.into_iter().collect()));
    });
    let (speech, barred) =
        (Attempt::new(USER, Service::Speech, tsi(HOME, 12)), Some(Reason::BarredOutsideGroup));
    assert_eq!(speech.barred(world.network(HOME)), barred, "at home, only dialling it overrides");

    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    assert_eq!(speech.barred(world.network(HOME)), None);
    let mut others = [speech; 3];
    others[0].called = tsi(HOME, 13);
    others[1].external = Some(digits("555"));
    others[2].service = Service::ConnectionlessPacketData;
    assert_eq!(others.map(|attempt| attempt.barred(world.network(HOME))), [barred; 3]);
}

#[test]
fn a_visitor_stays_barred_through_another_services_update_and_a_damaged_profile() {
    let mut world = fleet(World::new());
    world.send(HOME, CALLER, SameSwmi, &define(false));
    world.migrate(tsi(HOME, 10), ABROAD, ALIAS, site(1));
    for (id, service, status, contents) in [
        (100, SsType::SNA, isi::ProfileStatus::Update, "000111 0001 00000001 111 0"),
        (101, SsType::BOC, isi::ProfileStatus::Replacement, "010010 0110 1 111"),
        // It bars a string of no digits, and no service.
        (102, SsType::BOC, isi::ProfileStatus::Replacement, "010010 0110 1 000 0001  00 00000  0"),
    ] {
        let profiles = vec![isi::Profile { service, status, contents: bits(contents) }];
        let subscribed = vec![SsType::SNA, SsType::BOC];
        let update = IsiRequest::ProfileUpdate { user: tsi(HOME, 10), subscribed, profiles };
        let message = IsiMessage::Request(InvokeId(id), update);
        world.input(ABROAD, |control, now, network| control.handle_isi(now, network, HOME, &message));
        assert!(
            world.network(ABROAD).profile(ALIAS).unwrap().short_numbers.is_some(),
            "it has been acted on"
        );
        assert_eq!(visitor_calls(&mut world, tsi(ABROAD, 5)), Outcome::Reject(Reason::BarredService));
    }
}

#[test]
fn other_actions_of_boc_are_not_supported() {
    let mut world = fleet(World::new());
    // CALL-BARRED, and a profile that would bar nothing.
    for (pdu, action) in [("010010 0111 01 0", "01110"), ("010010 0110 1 000 0000 0", "01101")] {
        world.uplink(HOME, USER, &UFacility::new(SameSwmi, vec![bits(pdu)]));
        assert_eq!(world.received(HOME, USER), [bits(&format!("010010 00001 {action} 0"))]);
    }
}

#[test]
fn packet_data_is_barred_except_in_an_emergency() {
    let mut world = fleet(World::new());
    world.edit(HOME, USER, |profile| {
        profile.barring = barring(|barring| barring.services.connectionless_packet_data = true)
    });
    let attempt = |service| Attempt::new(USER, service, tsi(HOME, 11));
    assert_eq!(attempt(Service::ConnectionOrientedPacketData).barred(world.network(HOME)), None);
    let mut packet = attempt(Service::ConnectionlessPacketData);
    assert_eq!(packet.barred(world.network(HOME)), Some(Reason::BarredService));
    packet.priority = CallPriority::EMERGENCY;
    assert_eq!(packet.barred(world.network(HOME)), None);
}

/// Neither a network file nor a database could hold that.
#[test]
fn a_visitor_that_arrives_as_a_group_has_no_barring() {
    let (mut world, user, alias) = (World::new(), tsi(HOME, 2001), ALIAS);
    let mut barring = Barring::default();
    barring.services.speech = true;
    world.edit(HOME, user.ssi, |profile| profile.barring = Some(barring.into()));
    let is_barred = |world: &World| world.network(ABROAD).profile(alias).unwrap().barring.is_some();
    world.migrate(user, ABROAD, alias, site(1));
    assert!(is_barred(&world));

    world.mobility(ABROAD, Mobility::Arrived { user, alias, site: None });
    assert!(!is_barred(&world));
    world.wait(100);
    world.restart(HOME);
    assert!(!is_barred(&world));
    let refused = |ack: &isi::ProfileAck| !ack.accepted;
    let answers = world.events(HOME).into_iter().rev().find_map(|event| match event {
        Event::ProfileAnswered { acks, .. } => Some(acks),
        _ => None,
    });
    assert!(answers.unwrap().iter().any(refused));
}
