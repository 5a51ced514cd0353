//! Services that the embedding SwMI handles itself.

use tetrascreen_swmi::pdu::Pdu;
use tetrascreen_swmi::pdu::cmce::{Routeing, UFacility};
use tetrascreen_swmi::pdu::ss::SsType;
use tetrascreen_swmi::*;

use crate::world::World;
use crate::{CALLER, HOME, bits};

/// SS PDUs of group assignment and call forwarding.
const DGNA: &str = "010110 01000 0";
const FORWARDING: &str = "000100 00101 0";

fn send(pdus: &[&str]) -> (Outcome, World) {
    let mut world = World::new();
    world.swmi(HOME).control.hand_back([SsType::new(22).unwrap()]);
    let pdu = UFacility::new(Routeing::SameSwmi, pdus.iter().map(|pdu| bits(pdu)).collect()).emit().unwrap();
    let request = Request::new(CALLER, pdu.as_bits());
    let verdict = world.request(HOME, &request);
    (world.input(HOME, |control, _, network| control.outcome(network, &request, &verdict)), world)
}

#[test]
fn a_u_facility_of_a_service_that_is_handed_back_is_passed_whole() {
    let (outcome, mut world) = send(&[DGNA, DGNA]);
    assert_eq!((outcome, world.events(HOME)), (Outcome::Pass, vec![]));
}

#[test]
fn beside_other_services_it_comes_as_an_event_and_they_are_answered() {
    let (outcome, mut world) = send(&[DGNA, FORWARDING]);
    assert_eq!((outcome, world.received(HOME, CALLER)), (Outcome::Handled, vec![bits("000100 00000 0")]));
    let theirs = Event::UnknownService { from: CALLER, routeing: Routeing::SameSwmi, pdu: bits(DGNA) };
    assert_eq!(world.events(HOME)[0], theirs);
}
