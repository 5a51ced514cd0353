//! Short number addressing among three SwMIs (prETS 300 392-12-7, 5.4 and 5.6).

mod addressing;
mod assignment;
mod management;
mod migration;
mod operation;

use std::sync::Arc;

use tetrascreen_swmi::pdu::cmce::Address;
use tetrascreen_swmi::pdu::cmce::Routeing::SameSwmi;
use tetrascreen_swmi::pdu::ss::sna::*;
use tetrascreen_swmi::pdu::ss::{FailureReason, Repeated};
use tetrascreen_swmi::pdu::{Mni, ShortNumber, Ssi, Tsi};
use tetrascreen_swmi::{Event, Outcome, Reason};

use crate::world::{Faults, SWMIS, World, tsi};
use crate::{HOME, SetupBuilder, range, site, ssi};

const DISPATCHER: Ssi = ssi(100);
const RADIO: Ssi = ssi(2001);
const ALIAS: Ssi = ssi(9000);

const NOT_DEFINED: Result<Tsi, Reason> = Err(Reason::SnaNotDefined);

/// The dispatcher may define for 2000 to 2999. Of those, 2001 to 2005 have empty lists and 2006 has none.
/// Nobody is registered.
fn fleet(seed: u64) -> World {
    let mut world = World::seeded(seed);
    let authority = Arc::new([range(2000, 2999)].into_iter().collect());
    world.edit(HOME, DISPATCHER, |profile| profile.admin.may_define = Some(authority));
    world.edit(HOME, range(2001, 2005), |profile| profile.short_numbers = Some(Arc::default()));
    world.edit(HOME, ssi(2006), |_| {});
    world
}

/// Makes the ISI lose and repeat messages, and the SwMIs patient enough for that.
fn spoil_isi(world: &mut World) {
    SWMIS.into_iter().for_each(|at| world.configure(at, |settings| settings.isi_retry.retries = 20));
    world.isi = Faults { loss: 0.2, repetition: 0.3 };
}

fn home(number: u32) -> Address {
    Address::Tsi(tsi(HOME, number))
}

/// An entry for an identity of the home network, in the full form in which a SwMI sends it.
fn entry(number: u8, called: u32) -> Entry {
    controlling(number, called, ServiceControl::NONE)
}

fn controlling(number: u8, called: u32, control: ServiceControl) -> Entry {
    Entry::new(ShortNumber(number), Definition { mni: Some(HOME), control, ..Definition::new(ssi(called)) })
}

fn deletion(number: u8) -> Entry {
    Entry::deletion(ShortNumber(number))
}

fn numbers(list: &[u8]) -> Repeated<ShortNumber> {
    Repeated::List(list.iter().copied().map(ShortNumber).collect())
}

/// A DEFINE for the radio.
fn request(entries: &[Entry], assignment: Assignment) -> Define {
    Define { users: Repeated::one(home(2001)), entries: Repeated::List(entries.to_vec()), assignment }
}

fn submit(world: &mut World, define: &Define) -> Vec<DefineAck> {
    world.send(HOME, DISPATCHER, SameSwmi, define);
    world.received_as(HOME, DISPATCHER)
}

/// Has the dispatcher define for the radio, which must succeed in full.
#[track_caller]
fn define(world: &mut World, entries: &[Entry], assignment: Assignment) {
    let define = request(entries, assignment);
    assert_eq!(submit(world, &define), [success(&define)]);
}

fn success(define: &Define) -> DefineAck {
    let numbers = define.entries.map(|entry| entry.number).into();
    DefineAck { users: define.users.clone().into(), numbers, result: Ok(()), accepted: Vec::new() }
}

fn failure(users: Repeated<Address>, reason: FailureReason) -> DefineAck {
    DefineAck { users: users.into(), numbers: numbers(&[]).into(), result: Err(reason), accepted: Vec::new() }
}

fn ask(world: &mut World, question: &Interrogate) -> Vec<InterrogateAck> {
    world.send(HOME, DISPATCHER, SameSwmi, question);
    world.received_as(HOME, DISPATCHER)
}

/// What an interrogation gives as defined for a user.
fn listed(world: &mut World, user: u32) -> Vec<Entry> {
    let acks = ask(world, &Interrogate::all(home(user)));
    assert!(!acks.is_empty() && acks.iter().all(|ack| ack.result.is_ok()), "{acks:?}");
    acks.iter().flat_map(InterrogateAck::entries).filter(|entry| entry.definition.is_some()).collect()
}

fn short(number: u8) -> SetupBuilder {
    SetupBuilder::to_address(Address::Short(ShortNumber(number)))
}

/// Whom a call to a short number reaches, or why it is rejected.
fn dial(world: &mut World, at: Mni, from: Ssi, number: u8) -> Result<Tsi, Reason> {
    let verdict = world.uplink(at, from, &short(number).0);
    match verdict.outcome {
        Outcome::Allow => Ok(verdict.called.unwrap()),
        Outcome::Reject(reason) => Err(reason),
        outcome => panic!("{outcome:?}"),
    }
}

fn assign(entries: &[Entry], acknowledge: bool) -> Assign {
    Assign { entries: Repeated::List(entries.to_vec()), acknowledge, support: None }
}

fn stored(list: &[u8]) -> AssignAck {
    AssignAck { successful: true, numbers: numbers(list) }
}

/// Takes the home SwMI's events, and counts those that store something.
fn stores(world: &mut World) -> usize {
    world.events(HOME).iter().filter(|event| matches!(event, Event::Store { .. })).count()
}
