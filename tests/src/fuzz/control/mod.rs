//! The control planes of two SwMIs, through any series of requests, ISI faults, moves, calls and time-outs.
//!
//! It drives [`ControlPlane`] itself, since a `Screener` reads the real clock and its timers could not be run.

mod world;

use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{Address, CallId, Routeing, UFacility};
use tetrascreen::pdu::ss::{SsType, isi};
use tetrascreen::swmi::{
    CallInput, ControlPlane, IsiMessage, IsiRequest, IsiResponse, IsiSignal, Mobility, Outside, Peer, Route,
    Standing, screen,
};
use tetrascreen::{BitBuf, Bits, Request, SiteId, Ssi, SsiRange, Tsi};

use self::world::{DISPATCHER, Message, PROTECTED, SWMIS, World, definitions};
use super::samples;
use super::tape::{Tape, with_bits};
use crate::pdus;

const RADIO: Ssi = Ssi::from_low_bits(2001);
const GROUP: Ssi = Ssi::from_low_bits(2000);
/// Not listed, until it is lent to a visitor.
const ALIAS: Ssi = Ssi::from_low_bits(7000);
const USERS: [Ssi; 6] = [DISPATCHER, RADIO, Ssi::from_low_bits(2002), GROUP, PROTECTED, ALIAS];
const CALL: CallId = CallId::new(1).unwrap();

const MAX_INPUTS: usize = 32;

/// Every reply must fit its link, only the dispatcher may change definitions, and all activity must end.
pub fn run(input: &[u8]) {
    let (tape, mut world) = (&mut Tape(input), World::new());
    for _ in 0..MAX_INPUTS {
        if tape.is_empty() {
            break;
        }
        let byte = tape.byte();
        let at = usize::from(byte >> 7);
        match byte % 16 {
            0..=2 => {
                let routeings = [Routeing::SameSwmi, Routeing::Other(SWMIS[1 - at]), Routeing::EndSwmi];
                let (routeing, copies) = (tape.pick(&routeings), tape.pick(&[1, 1, 1, 2, 15]));
                if let Ok(pdu) = UFacility::new(routeing, vec![tape.bits().into(); copies]).emit() {
                    request(&mut world, at, pdu.as_bits(), tape);
                }
            }
            3 | 4 => request(&mut world, at, tape.bits(), tape),
            5 | 6 => {
                let news = mobility(at, tape);
                world.input(at, |control, now, network| _ = control.handle_mobility(now, network, news));
            }
            7 | 8 => {
                let news = call_input(at, tape);
                world.input(at, |control, now, network| _ = control.handle_call(now, network, CALL, news));
            }
            9 => _ = world.time_out(),
            10 => world.disk_full ^= true,
            11 => world.input(at, |control, now, _| {
                *control = ControlPlane::new();
                control.handle_start(now);
            }),
            _ => cross_isi(&mut world, tape),
        }
    }
    world.settle();
}

fn request(world: &mut World, at: usize, pdu: Bits<'_>, tape: &mut Tape<'_>) {
    let request = Request::new(tape.pick(&USERS), pdu).at(site(tape)).authenticated(!tape.flag());
    let authorized =
        request.authenticated && world.networks[at].full_identity(request.sender).ssi == DISPATCHER;
    world.may_define |= authorized;
    let all = |world: &World| (!authorized).then(|| definitions(&world.networks[at], SsiRange::ALL));
    let (before, verdict) = (all(world), screen(&world.networks[at], &request));
    world.input(at, |control, now, network| control.handle_request(now, network, &request, &verdict));
    world.input(at, |control, now, network| {
        _ = control.handle_call(now, network, CALL, CallInput::Originated(request, verdict));
    });
    assert_eq!(all(world), before, "{request:?} has no authority");
}

fn site(tape: &mut Tape<'_>) -> SiteId {
    SiteId::new(tape.pick(&[1, 2, 3])).expect("the id is in range")
}

fn mobility(at: usize, tape: &mut Tape<'_>) -> Mobility {
    let (kind, ssi, site, other) = (tape.byte(), tape.pick(&USERS), site(tape), SWMIS[1 - at]);
    let user = Tsi { mni: other, ssi };
    match kind % 7 {
        0 => Mobility::Registered { ssi, site },
        1 => Mobility::Deregistered(ssi),
        2 => Mobility::Migrated { ssi, to: other },
        3 => Mobility::Withdrawn { ssi, from: other },
        4 => Mobility::Arrived { user, alias: ALIAS, site: (ssi != GROUP).then_some(site) },
        5 => Mobility::Arrived { user, alias: tape.pick(&USERS), site: Some(site) },
        _ => Mobility::Departed(user),
    }
}

fn call_input(at: usize, tape: &mut Tape<'_>) -> CallInput<'static> {
    let (kind, ssi, site, peer) = (tape.byte(), tape.pick(&USERS), site(tape), Peer::new(SWMIS[1 - at]));
    let standings = [Standing::Member, Standing::Important, Standing::Caller];
    match kind % 12 {
        0 => CallInput::Route(Route::User(Some(site))),
        1 => CallInput::Route(Route::Group(vec![peer])),
        2 => CallInput::Route(Route::Forward(peer)),
        3 => CallInput::Route(Route::Redirect(peer)),
        4 => CallInput::Connecting,
        5 => CallInput::Standing(ssi, tape.pick(&standings)),
        6 => CallInput::Moved(ssi, site),
        7 => CallInput::LateEntry(ssi, site),
        8 => CallInput::Migrated(peer, tape.pick(&standings)),
        9 => CallInput::Emergency,
        10 => CallInput::Clear(Outside::Caller),
        _ => CallInput::Ended,
    }
}

/// The oldest message arrives, is lost, will come again, or is forged.
fn cross_isi(world: &mut World, tape: &mut Tape<'_>) {
    let Some((at, mut message)) = world.in_transit.pop_front() else { return };
    match tape.byte() % 6 {
        1 => return,
        2 => world.in_transit.push_back((at, message.clone())),
        3 | 4 => {
            world.may_define = true;
            forge(&mut message, tape);
        }
        _ => {}
    }
    world.deliver(at, message);
}

fn forge(message: &mut Message, tape: &mut Tape<'_>) {
    use IsiMessage::{Request, Response};
    let bits = match message {
        Message::Service(Request(
            _,
            IsiRequest::CallUnrelated(pdu) | IsiRequest::CallRelated { pdu, .. },
        )) => pdu,
        Message::Service(Request(_, IsiRequest::ProfileUpdate { user, profiles, .. })) => {
            if tape.flag() {
                *user = Tsi { mni: tape.pick(&SWMIS), ssi: tape.pick(&USERS) };
            }
            let index = usize::from(tape.byte());
            if index >= profiles.len() {
                let service = tape.pick(&[SsType::SNA, SsType::AS, SsType::AP, SsType::BOC]);
                let status = tape.pick(&[isi::ProfileStatus::Replacement, isi::ProfileStatus::Update]);
                return profiles.push(isi::Profile { service, status, contents: tape.bits().into() });
            }
            &mut profiles[index].contents
        }
        Message::Service(Response(_, response)) => {
            let result = isi::Outcome::Result(vec![tape.bits().into()]);
            let outcomes = [result, isi::Outcome::Unreachable, isi::Outcome::Unspecified];
            return *response = IsiResponse::Outcome(tape.pick(&outcomes));
        }
        Message::Call(
            _,
            IsiSignal::Setup(_, pdus) | IsiSignal::Initiate(_, pdus) | IsiSignal::Redirect(pdus),
        ) => {
            return pdus.insert(0, tape.bits().into());
        }
        Message::Call(_, signal) => return *signal = IsiSignal::Facility(vec![tape.bits().into()]),
        Message::Service(_) => return,
    };
    // Changing the bits that are there keeps most of them sound.
    let mut changes = tape.bits().iter().fuse();
    let mut changed: BitBuf =
        bits.as_bits().iter().map(|bit| bit ^ changes.next().unwrap_or(false)).collect();
    changed.extend(changes);
    *bits = changed;
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    const ISI: &[u8] = &[12, 0, 12, 0];
    // The radio arrives at the second SwMI, and its home is told.
    let migration = [&[0x85, 4, 1, 0, 5, 2, 1, 0], ISI].concat();
    let mut seeds = Vec::new();
    for pdu in samples::literal_bits() {
        // The dispatcher sends it at home, and from abroad.
        seeds.push([migration.clone(), with_bits(&[0, 0, 0], &pdu), vec![0; 3]].concat());
        seeds.push([&with_bits(&[0x80, 1, 0], &pdu), &[0; 3][..], ISI].concat());
        seeds.push([with_bits(&[3], &pdu), vec![1, 0, 0]].concat());
    }
    for (ssi, mni) in [(RADIO, SWMIS[0]), (RADIO, SWMIS[1]), (GROUP, SWMIS[0]), (GROUP, SWMIS[1])] {
        let setup = with_bits(&[3], &pdus::plain_setup(Address::Tsi(Tsi { mni, ssi }), 1));
        seeds.extend((0..4).map(|route| [&setup, &[2, 0, 0, 7, route, 0, 0][..], ISI].concat()));
    }
    seeds
}
