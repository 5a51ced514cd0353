//! A list in the SwMI that its user visits (5.4.2.2.3 and 5.6.2).

use tetrascreen_swmi::pdu::ss::SsType;
use tetrascreen_swmi::pdu::ss::isi::{Profile, ProfileStatus};
use tetrascreen_swmi::pdu::{BitBuf, Pdu};
use tetrascreen_swmi::{InvokeId, IsiMessage, IsiRequest, IsiResponse};

use super::*;
use crate::world::THIRD;
use crate::{ABROAD, bits, digits};

const COLP: ServiceControl = ServiceControl { invoke_colp: true, ..ServiceControl::NONE };

fn travel(world: &mut World, to: Mni) {
    world.migrate(tsi(HOME, 2001), to, ALIAS, site(1));
}

/// Takes COLP from the visited SwMI, and gives what it then supports.
fn limit(world: &mut World) -> Support {
    world.configure(ABROAD, |settings| settings.short_number_control.invoke_colp = false);
    let tpi = Some(TpiOptions { name: true, priority: true });
    Support { colp: false, override_outgoing_cad: true, override_boc: true, tpi }
}

#[test]
fn sna_a_list_follows_its_user() {
    for seed in 0..20 {
        let mut world = fleet(seed);
        let gateway = Definition { external: Some(digits("+3110")), ..Definition::new(ssi(4000)) };
        let local = Definition { mni: Some(ABROAD), ..Definition::new(ssi(55)) };
        let entries = [Entry::new(ShortNumber(1), gateway), Entry::new(ShortNumber(2), local)];
        define(&mut world, &entries, Assignment::NotRequested);
        spoil_isi(&mut world);
        travel(&mut world, ABROAD);
        world.wait(300);
        let calls = |world: &mut World, at| [1, 2, 3].map(|number| dial(world, at, ALIAS, number));
        assert_eq!(calls(&mut world, ABROAD), [Ok(tsi(HOME, 4000)), Ok(tsi(ABROAD, 55)), NOT_DEFINED]);
        let list = world.network(ABROAD).profile(ALIAS).unwrap().short_numbers.clone().unwrap();
        assert_eq!(list.get(ShortNumber(1)).unwrap().external, gateway.external);

        define(&mut world, &[deletion(1)], Assignment::NotRequested);
        define(&mut world, &[entry(3, 2003)], Assignment::NotRequested);
        world.wait(300);
        let updated = [NOT_DEFINED, Ok(tsi(ABROAD, 55)), Ok(tsi(HOME, 2003))];
        assert_eq!(calls(&mut world, ABROAD), updated, "seed {seed}");
        travel(&mut world, THIRD);
        world.wait(300);
        assert_eq!(calls(&mut world, THIRD), updated, "seed {seed}");
        assert!(world.is_idle());
    }
}

#[test]
fn sna_an_empty_list_migrates_as_a_subscription() {
    let mut world = fleet(0);
    travel(&mut world, ABROAD);
    world.migrate(tsi(HOME, 2006), ABROAD, ssi(9006), site(1));
    assert_eq!(dial(&mut world, ABROAD, ALIAS, 1), NOT_DEFINED);
    assert_eq!(dial(&mut world, ABROAD, ssi(9006), 1), Err(Reason::SnaNotSubscribed));
}

#[test]
fn sna_the_visited_swmi_assigns_across_a_faulty_isi() {
    for seed in 0..20 {
        let mut world = fleet(seed);
        world.configure(ABROAD, |settings| settings.delivery_retry.retries = 100);
        define(&mut world, &[entry(1, 2002), deletion(2)], Assignment::Acknowledged);
        spoil_isi(&mut world);
        travel(&mut world, ABROAD);
        world.wait(300);
        world.restart(ABROAD);
        let expected = assign(&[entry(1, 2002), deletion(2)], true);
        let mut assigns = world.received_as::<Assign>(ABROAD, ALIAS);
        assigns.dedup();
        world.send(ABROAD, ALIAS, SameSwmi, &AssignAck::accepting(&expected));
        assert_eq!(assigns, [expected], "seed {seed}");

        world.restart(HOME);
        world.wait(300);
        world.register(HOME, RADIO, site(1));
        assert_eq!([world.received(ABROAD, ALIAS), world.received(HOME, RADIO)], [[], []], "seed {seed}");
    }
}

#[test]
fn sna_a_visitor_hears_of_limitations_once() {
    let mut world = fleet(0);
    let support = limit(&mut world);
    define(&mut world, &[entry(1, 2002)], Assignment::NotRequested);
    travel(&mut world, ABROAD);
    assert_eq!(world.received(ABROAD, ALIAS), []);

    define(&mut world, &[controlling(2, 2002, COLP)], Assignment::NotRequested);
    define(&mut world, &[controlling(3, 2002, COLP)], Assignment::NotRequested);
    world.restart(HOME);
    assert_eq!(world.received_as::<SupportInfo>(ABROAD, ALIAS), [SupportInfo { support }]);
    world.events(ABROAD);
    assert_eq!(dial(&mut world, ABROAD, ALIAS, 2), Ok(tsi(HOME, 2002)));
    assert!(!world.events(ABROAD).iter().any(|event| matches!(event, Event::ShortNumberControl { .. })));
}

#[test]
fn sna_an_assign_carries_the_limitations() {
    let mut world = fleet(0);
    let support = Some(limit(&mut world));
    let entries = [controlling(1, 2002, COLP)];
    define(&mut world, &entries, Assignment::Unacknowledged);
    travel(&mut world, ABROAD);
    assert_eq!(world.received_as::<Assign>(ABROAD, ALIAS), [Assign { support, ..assign(&entries, false) }]);
}

/// Hands the visited SwMI a profile as from the home one, and gives whether it is accepted.
fn offer(world: &mut World, id: u16, status: ProfileStatus, contents: BitBuf) -> bool {
    let profiles = vec![Profile { service: SsType::SNA, status, contents }];
    let update = IsiRequest::ProfileUpdate { user: tsi(HOME, 2001), subscribed: vec![SsType::SNA], profiles };
    let message = IsiMessage::Request(InvokeId(id), update);
    world.events(ABROAD);
    world.input(ABROAD, |control, now, network| control.handle_isi(now, network, HOME, &message));
    let answer = world.events(ABROAD).into_iter().find_map(|event| match event {
        Event::Isi { message: IsiMessage::Response(_, IsiResponse::Profile(acks)), .. } => Some(acks),
        _ => None,
    });
    answer.unwrap()[0].accepted
}

#[test]
fn sna_a_profile_can_update_and_a_damaged_one_is_refused() {
    let mut world = fleet(0);
    define(&mut world, &[entry(1, 2002), entry(2, 2002)], Assignment::NotRequested);
    travel(&mut world, ABROAD);
    let defined = |world: &mut World| [1, 2, 3].map(|number| dial(world, ABROAD, ALIAS, number).is_ok());
    let entries = Repeated::List(vec![deletion(2), entry(3, 2003)]);
    let profile = IsiProfile { entries, assignment: Assignment::NotRequested }.emit().unwrap();

    assert!(offer(&mut world, 100, ProfileStatus::Update, profile.clone()));
    assert_eq!(defined(&mut world), [true, false, true]);
    assert!(!offer(&mut world, 101, ProfileStatus::Replacement, bits("000111 0001 00000001 100 0")));
    assert_eq!(defined(&mut world), [true, false, true]);
    assert!(offer(&mut world, 102, ProfileStatus::Replacement, profile));
    assert_eq!(defined(&mut world), [false, false, true]);
}
