//! What all services share (EN 300 392-9), tried with each of the four.

mod acks;
mod authority;
mod bounds;
mod delivery;
mod isi;
mod noise;
mod routeing;

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::{Address, Routeing, UFacility};
use tetrascreen_swmi::pdu::ss::isi::{CallUnrelated, Outcome as IsiOutcome, Route as IsiRoute};
use tetrascreen_swmi::pdu::ss::{FailureReason, Reject, Repeated, SsType, ap, area_selection, boc, sna};
use tetrascreen_swmi::pdu::{AreaNumber, BitBuf, Mni, Pdu, ShortNumber, Ssi, SsiRange, Tsi};
use tetrascreen_swmi::*;

use crate::world::{Faults, SWMIS, THIRD, World, tsi};
use crate::{ABROAD, HOME, SetupBuilder, bits, digits, range, site, ssi};

const DISPATCHER: Ssi = ssi(900);
const RADIO: Ssi = ssi(2001);
const GROUP: Ssi = ssi(5000);
const ALIAS: Ssi = ssi(7000);
const LAST: u32 = 0xff_ffff;

/// An SS PDU of call forwarding, which is not implemented.
const FORWARDING: &str = "000100 00101 0";

/// Each SwMI has a group, subscribers 2001 to 2005 with empty lists of short numbers, and a dispatcher who may define
/// for all of them. [`RADIO`] is registered. The dispatcher of [`ABROAD`] may also define at [`HOME`].
fn world(seed: u64) -> World {
    let mut world = World::seeded(seed);
    let everyone = Identities::from_iter([SsiRange::ALL]);
    for at in SWMIS {
        world.edit(at, DISPATCHER, |profile| profile.admin.may_define = Some(Arc::new(everyone.clone())));
        world.edit(at, range(2001, 2005), |profile| profile.short_numbers = Some(Arc::default()));
        world.place(at, RADIO, site(1));
        world.edit(at, GROUP, |profile| profile.kind = Kind::Group);
    }
    let mut foreigner = ForeignAuthority::new(Tsi { mni: ABROAD, ssi: DISPATCHER });
    foreigner.may_define = everyone;
    world.configure(HOME, |settings| settings.foreign_authorities = vec![foreigner]);
    world
}

fn sna_define(users: Repeated<Address>, target: u32, assignment: sna::Assignment) -> sna::Define {
    let entry = sna::Entry::new(ShortNumber(1), sna::Definition::new(ssi(target)));
    sna::Define { users, entries: Repeated::one(entry), assignment }
}

fn boc_define(first: u32, last: u32, string: &str, deliver: bool) -> boc::Define {
    let restrictions = boc::Restrictions { strings: vec![digits(string)], ..Default::default() };
    boc::Define {
        subscribers: boc::Subscribers::Range(tsi(HOME, first), tsi(HOME, last)),
        definition: boc::Definition::Replacement(restrictions),
        deliver,
        acknowledge: deliver,
    }
}

/// A DEFINE of SNA, BOC, AS and AP for these identities of [`HOME`], each to be delivered and acknowledged.
fn defines(first: u32, last: u32) -> Vec<BitBuf> {
    let (first_user, last_user) = (tsi(HOME, first), tsi(HOME, last));
    let users = Repeated::Range(Address::Tsi(first_user), Address::Tsi(last_user));
    let assignment = sna::Assignment::Acknowledged;
    let area = area_selection::AreaDefinition::RegisteredCell;
    let areas = Repeated::one(area_selection::NumberedArea::defined(AreaNumber::new(1).unwrap(), area));
    let level = ap::Level::new(3).unwrap();
    let levels = ap::Levels { low: level, high: level };
    let definitions = vec![ap::Definition { services: vec![ap::Service::Speech], levels }];
    let pdus = [
        sna_define(users.clone(), 2002, assignment).emit(),
        boc_define(first, last, "00", true).emit(),
        area_selection::Define { users, areas, assignment }.emit(),
        ap::Define1 { subscribers: ap::Subscribers::Range(first_user, last_user), definitions }.emit(),
    ];
    pdus.map(Result::unwrap).into()
}

/// An INTERROGATE of each service. Those of SNA and AS can name only the first user.
fn interrogates(first: u32, last: u32) -> Vec<BitBuf> {
    let user = Address::Tsi(tsi(HOME, first));
    let subscribers = boc::Subscribers::Range(tsi(HOME, first), tsi(HOME, last));
    let pdus = [
        sna::Interrogate::all(user).emit(),
        boc::Interrogate { subscribers: subscribers.clone() }.emit(),
        area_selection::Interrogate::new(user, AreaNumber::new(1)).emit(),
        ap::Interrogate { subscribers }.emit(),
    ];
    pdus.map(Result::unwrap).into()
}

/// Sends SS PDUs in one U-FACILITY, and takes the answers.
fn ask(world: &mut World, at: Mni, from: Ssi, routeing: Routeing, pdus: Vec<BitBuf>) -> Vec<BitBuf> {
    world.uplink(at, from, &UFacility::new(routeing, pdus));
    world.received(at, from)
}

fn dispatch(world: &mut World, pdus: Vec<BitBuf>) -> Vec<BitBuf> {
    ask(world, HOME, DISPATCHER, Routeing::SameSwmi, pdus)
}

fn services(pdus: &[BitBuf]) -> Vec<SsType> {
    pdus.iter().map(|pdu| SsType::of(pdu.as_bits()).unwrap()).collect()
}

fn profiles(world: &World, at: Mni) -> Vec<Change> {
    world.network(at).placements().flat_map(Placement::changes).collect()
}

fn unrelated(route: IsiRoute, pdus: Vec<BitBuf>) -> IsiRequest {
    IsiRequest::CallUnrelated(CallUnrelated { route, pdus }.emit().unwrap())
}

fn arrive(world: &mut World, at: Mni, from: Mni, message: &IsiMessage) {
    world.input(at, |control, now, network| control.handle_isi(now, network, from, message));
}

/// Hands a SwMI a request as if from another, and gives its response.
fn invoke(world: &mut World, at: Mni, from: Mni, request: IsiRequest) -> Option<IsiResponse> {
    const ID: InvokeId = InvokeId(40_000);
    let earlier = world.swmi(at).events.len();
    arrive(world, at, from, &IsiMessage::Request(ID, request));
    world.swmi(at).events[earlier..].iter().find_map(|event| match event {
        Event::Isi { message: IsiMessage::Response(ID, response), .. } => Some(response.clone()),
        _ => None,
    })
}

/// Takes a SwMI's events, and gives the requests that it sent across the ISI.
fn requests(world: &mut World, at: Mni) -> Vec<IsiMessage> {
    let request = |event| match event {
        Event::Isi { message: message @ IsiMessage::Request(..), .. } => Some(message),
        _ => None,
    };
    world.events(at).into_iter().filter_map(request).collect()
}

const DOWN: Faults = Faults { loss: 1.0, repetition: 0.0 };
const IN_ORDER: [SsType; 4] = [SsType::SNA, SsType::BOC, SsType::AS, SsType::AP];
