//! Definition, interrogation, assignment and migration of areas.

mod assignment;
mod definition;
mod migration;

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{Address, Routeing};
use tetrascreen_swmi::pdu::ss::area_selection::*;
use tetrascreen_swmi::pdu::ss::sna::Assignment;
use tetrascreen_swmi::pdu::ss::{FailureReason, Repeated};
use tetrascreen_swmi::pdu::{AreaNumber, Mni, Ssi, SsiRange};
use tetrascreen_swmi::{AreaResult, Kind, Progress, Subject};

use crate::world::World;
use crate::{CALLER, HOME, SetupBuilder, site, ssi};

const DISPATCHER: Ssi = ssi(900);
const GROUP: Ssi = ssi(5000);

/// A dispatcher who may define for all, [`CALLER`] at site 1, 2001 at site 3, and a group.
fn world(seed: u64) -> World {
    let mut world = World::seeded(seed);
    world.edit(HOME, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
    });
    world.place(HOME, CALLER, site(1));
    world.place(HOME, ssi(2001), site(3));
    world.edit(HOME, GROUP, |profile| profile.kind = Kind::Group);
    world
}

fn number(number: u8) -> AreaNumber {
    AreaNumber::new(number).unwrap()
}

fn sites(numbers: impl IntoIterator<Item = u16>) -> AreaDefinition {
    AreaDefinition::Sites(numbers.into_iter().filter_map(SiteNumber::new).collect())
}

/// Centred on site 1. Site 3 is 22 km away.
fn circle(radius_km: u16) -> AreaDefinition {
    AreaDefinition::Circle { centre: Point::from_half_minutes(6252, 480).unwrap(), radius_km }
}

fn area(n: u8, definition: AreaDefinition) -> NumberedArea {
    NumberedArea::defined(number(n), definition)
}

fn request(user: Ssi, area: NumberedArea, assignment: Assignment) -> Define {
    Define { assignment, ..Define::new(Address::Ssi(user), area) }
}

/// Gives the numbers from 1 to `last` one definition.
fn request_up_to(user: Ssi, last: u8, definition: AreaDefinition, assignment: Assignment) -> Define {
    let areas = Repeated::Range(area(1, definition.clone()), area(last, definition));
    Define { users: Repeated::one(Address::Ssi(user)), areas, assignment }
}

fn define(world: &mut World, request: &Define) -> Vec<DefineAck> {
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, request);
    world.received_as(HOME, DISPATCHER)
}

fn results(acks: Vec<DefineAck>) -> Vec<Result<(), FailureReason>> {
    acks.into_iter().map(|ack| ack.result).collect()
}

#[track_caller]
fn accept(world: &mut World, request: &Define) {
    assert_eq!(results(define(world, request)), [Ok(())]);
}

/// What comes of calling 2001 with area `n`.
fn call(world: &mut World, at: Mni, from: Ssi, n: u8) -> Option<AreaResult> {
    world.uplink(at, from, &SetupBuilder::to(2001).area(n).0).area
}

fn progress(world: &World, at: Mni, user: Ssi, n: u8) -> Option<Progress> {
    Some(world.network(at).profile(user)?.delivery(Subject::Area(number(n)))?.progress)
}
