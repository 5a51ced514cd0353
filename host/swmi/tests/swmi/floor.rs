//! U-TX DEMAND in a group call that the SwMI has told the control plane about.

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{Address, CallId, CallPriority};
use tetrascreen_swmi::pdu::{BitBuf, ShortNumber, Ssi};
use tetrascreen_swmi::*;

use crate::world::{World, tsi};
use crate::{ABROAD, CALLER, HOME, SetupBuilder, barring, bits, range, ssi, strings};

const ID: CallId = CallId::new(5).unwrap();
const MEMBER: Ssi = ssi(1002);
const OUTSIDER: Ssi = ssi(2000);
const GROUP: u32 = 5000;

/// Tables 14.32 and 14.18 of TS 100 392-2, for call 5.
const ROUTINE: &str = "01010 00000000000101 00 0 0 0";
const PRE_EMPTIVE: &str = "01010 00000000000101 10 0 0 0";
const EMERGENCY: &str = "01010 00000000000101 11 0 0 0";
const NOT_GRANTED: &str = "01011 00000000000101 01 0 0 0 0";

/// The group accepts only 1001 to 1009.
fn world() -> World {
    let mut world = World::new();
    world.edit(HOME, range(1001, 2000), |_| {});
    world.edit(HOME, ssi(GROUP), |group| {
        group.kind = Kind::Group;
        group.accepts_from = Some(Arc::new([range(1001, 1009)].into_iter().collect()));
    });
    world
}

fn tell(world: &mut World, input: CallInput<'_>) {
    world.input(HOME, |control, now, network| control.handle_call(now, network, ID, input)).unwrap();
}

fn set_up(world: &mut World, call: SetupBuilder) {
    let pdu = call.bits();
    let request = Request::new(CALLER, pdu.as_bits());
    let verdict = world.request(HOME, &request);
    tell(world, CallInput::Originated(request, verdict));
}

/// Why the demand is refused. Checks that just a refusal is answered.
fn demand(world: &mut World, from: Ssi, pdu: &str) -> Option<Reason> {
    let pdu: BitBuf = bits(pdu);
    let request = Request::new(from, pdu.as_bits());
    let outcome = world
        .input(HOME, |control, _, network| control.outcome(network, &request, &screen(network, &request)));
    world.events(HOME);
    assert_eq!(world.request(HOME, &request).outcome, Outcome::Pass);
    let Outcome::Reject(reason) = outcome else {
        assert_eq!((outcome, world.events(HOME)), (Outcome::Pass, vec![]));
        return None;
    };
    assert_eq!(world.events(HOME), [Event::Transmit { to: from, pdu: bits(NOT_GRANTED) }]);
    Some(reason)
}

#[test]
fn only_a_radio_that_may_call_a_group_may_take_the_floor_in_it() {
    let mut world = world();
    assert_eq!(demand(&mut world, OUTSIDER, ROUTINE), None, "the call is not known yet");
    set_up(&mut world, SetupBuilder::to(GROUP).group());
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), None);
    assert_eq!(demand(&mut world, OUTSIDER, PRE_EMPTIVE), Some(Reason::NotAccepted));
    assert_eq!(demand(&mut world, OUTSIDER, "01010 00000000000101 00 0 0 1 1"), Some(Reason::NotAccepted));

    world.edit(HOME, MEMBER, |profile| {
        profile.barring = barring(|barring| barring.tetra = strings(&["901999900005"], &[]))
    });
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), Some(Reason::BarredAddress));
    world.edit(HOME, MEMBER, |profile| profile.barring = barring(|barring| barring.services.data = true));
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), None, "it is a speech call");
    tell(&mut world, CallInput::Ended);
    assert_eq!(demand(&mut world, OUTSIDER, ROUTINE), None);
}

#[test]
fn an_emergency_demand_or_call_counts_as_priority_15() {
    let mut world = world();
    world.edit(HOME, MEMBER, |profile| profile.suspended = true);
    set_up(&mut world, SetupBuilder::to(GROUP).group());
    assert_eq!(demand(&mut world, OUTSIDER, EMERGENCY), None);
    assert_eq!(demand(&mut world, MEMBER, EMERGENCY), Some(Reason::Suspended));

    set_up(
        &mut world,
        SetupBuilder::to(GROUP).group().with(|setup| setup.priority = CallPriority::EMERGENCY),
    );
    assert_eq!(demand(&mut world, OUTSIDER, ROUTINE), None);

    world.configure(HOME, |settings| settings.emergency = vec![EmergencyDestination::new(ssi(GROUP), None)]);
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), None);
}

#[test]
fn a_short_numbers_override_gives_the_floor_to_its_caller_alone() {
    let mut world = world();
    let mut entry = ShortNumberEntry::new(ssi(GROUP));
    entry.override_barring = true;
    world.edit(HOME, range(1001, 1002), |profile| {
        profile.barring = barring(|barring| barring.services.speech = true);
        profile.short_numbers = Some(Arc::new([(ShortNumber(1), entry)].into_iter().collect()));
    });
    set_up(&mut world, SetupBuilder::to_address(Address::Short(ShortNumber(1))).group());
    assert_eq!(demand(&mut world, CALLER, ROUTINE), None);
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), Some(Reason::BarredService));
}

#[test]
fn the_floor_is_screened_in_a_group_call_from_another_swmi_and_not_in_an_individual_call() {
    let mut world = world();
    world.edit(HOME, MEMBER, |profile| profile.barring = barring(|barring| barring.services.speech = true));
    set_up(&mut world, SetupBuilder::to(1002));
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), None);

    let initiate = IsiSignal::Initiate(IsiCall::group(tsi(ABROAD, GROUP)), Vec::new());
    tell(&mut world, CallInput::Received(ABROAD, initiate));
    assert_eq!(demand(&mut world, MEMBER, ROUTINE), Some(Reason::BarredService));
}
