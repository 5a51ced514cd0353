//! Invocation and operation of area selection, in three SwMIs joined in memory.

mod emergency;
mod exceptions;
mod group;
mod individual;
mod movement;

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use tetrascreen_swmi::pdu::Tsi;

use crate::*;

const A: Mni = HOME;
const B: Mni = ABROAD;
const C: Mni = Mni::new(204, 1).unwrap();
const ID: CallId = CallId::new(9).unwrap();
const USER: Ssi = ssi(2001);
const GROUP: Ssi = ssi(3001);

/// The numbers of the areas that every caller, user and group has.
const SITES_1_2: u8 = 1;
/// A circle that holds sites 1 and 2 of each SwMI.
const SOUTH: u8 = 2;
const CELL: u8 = 3;
const UNDEFINED: u8 = 9;

/// INVOKE EXT for [`SOUTH`] (tables 18 and 28): 52 degrees 9 minutes north, 4 east, 10 km.
fn invoke_south(inhibition: u8) -> BitBuf {
    let circle = "001 0 0110100 001001 0 1 00000100 000000 0 000001010";
    bits(&format!("001000 01110 00000010 000101011 {circle} {inhibition} 0"))
}

fn failure(cause: u8) -> BitBuf {
    bits(&format!("001000 01111 {cause:04b} 0"))
}

fn told(cause: u8) -> CallEvent {
    CallEvent::Tell(Notification::new(17), failure(cause))
}

/// D-RELEASE of call 9, with cause 17 and notification 16.
fn d_release() -> BitBuf {
    bits("00110 00000000001001 10001 1 1 010000 0")
}

fn released(outside: Outside) -> CallEvent {
    CallEvent::Release(outside, d_release())
}

fn at<const N: usize>(sites: [u16; N]) -> CallEvent {
    CallEvent::ProceedAt(sites.map(site).into())
}

fn call(mni: Mni, ssi: Ssi) -> SetupBuilder {
    let call = SetupBuilder::to_address(Address::Tsi(Tsi { mni, ssi }));
    if ssi == GROUP { call.group() } else { call }
}

fn forward(to: Mni) -> Route {
    Route::Forward(Peer::new(to))
}

fn user_at(id: u16) -> Route {
    Route::User(Some(site(id)))
}

fn members_in<const N: usize>(swmis: [Mni; N]) -> Route {
    Route::Group(swmis.map(Peer::new).into())
}

fn peer(mni: Mni, support: AreaSupport) -> Peer {
    let mut peer = Peer::new(mni);
    peer.support = support;
    peer
}

/// The caller, at a site of A, calls B's group.
fn calling_b(mut world: World, from: u16, area: u8) -> World {
    world.dial(from, &call(B, GROUP).area(area));
    world.route(A, forward(B));
    world
}

/// A call to A's group from site 1, with members in B as well.
fn under_way(mut world: World, area: u8) -> World {
    world.dial(1, &call(A, GROUP).area(area));
    world.route(A, members_in([B]));
    world.events(A);
    world.events(B);
    world
}

struct Swmi {
    network: Network,
    control: ControlPlane,
    /// What it was told to do, but for messages to the others.
    events: Vec<CallEvent>,
    transmitted: Vec<(Ssi, BitBuf)>,
}

/// Plays the basic call of three SwMIs, which all name the call [`ID`]. Every message arrives twice.
struct World {
    swmis: BTreeMap<Mni, Swmi>,
    /// Every message sent, as from, to and what.
    sent: Vec<(Mni, Mni, IsiSignal)>,
    /// Messages to this SwMI are lost.
    deaf: Option<Mni>,
    now: Instant,
}

impl World {
    /// Each SwMI has the sites of [`network`], in the same places.
    fn new() -> Self {
        let centre = Position::from_degrees(52.15, 4.0).unwrap();
        let areas = areas([
            Area::Sites([1, 2].map(site).into_iter().collect()),
            Area::Circle(Circle { centre, radius: Radius::from_km(10.0).unwrap() }),
            Area::Follow(Follow::Cell),
        ]);
        let swmi = |mni| {
            let mut network = network();
            configure(&mut network, |settings| settings.home = mni);
            for who in [CALLER, USER, GROUP] {
                edit(&mut network, who, |profile| profile.areas = areas.clone());
            }
            edit(&mut network, GROUP, |profile| profile.kind = Kind::Group);
            (mni, Swmi { network, control: ControlPlane::new(), events: Vec::new(), transmitted: Vec::new() })
        };
        Self { swmis: [A, B, C].map(swmi).into(), sent: Vec::new(), deaf: None, now: Instant::now() }
    }

    fn inhibiting<const N: usize>(swmis: [Mni; N]) -> Self {
        let mut world = Self::new();
        for mni in swmis {
            configure(&mut world.swmi(mni).network, |settings| settings.inhibition = true);
        }
        world
    }

    fn swmi(&mut self, mni: Mni) -> &mut Swmi {
        self.swmis.get_mut(&mni).unwrap()
    }

    fn uplink(&mut self, mni: Mni, request: &Request<'_>) -> (Verdict, Outcome) {
        let now = self.now;
        let Swmi { network, control, .. } = self.swmi(mni);
        let verdict = screen(network, request);
        let outcome = control.outcome(network, request, &verdict);
        control.handle_request(now, network, request, &verdict);
        self.settle(mni);
        (verdict, outcome)
    }

    /// The caller, at a site of A, asks for a call that is allowed.
    fn dial(&mut self, from: u16, call: &SetupBuilder) -> Verdict {
        let pdu = call.bits();
        let request = Request::new(CALLER, pdu.as_bits()).at(site(from));
        let (verdict, outcome) = self.uplink(A, &request);
        assert_eq!(outcome, Outcome::Allow);
        self.tell(A, CallInput::Originated(request, verdict)).unwrap();
        verdict
    }

    fn restore(&mut self, mni: Mni, user: Ssi, from: u16) -> Outcome {
        let pdu = bits("01110 00000000001001 1 01 000000000000101110111001 0");
        let (verdict, outcome) = self.uplink(mni, &Request::new(user, pdu.as_bits()).at(site(from)));
        assert_eq!(verdict.outcome, Outcome::Pass);
        outcome
    }

    fn route(&mut self, mni: Mni, route: Route) {
        self.tell(mni, CallInput::Route(route)).unwrap();
    }

    fn tell(&mut self, mni: Mni, input: CallInput<'_>) -> Result<(), CallError> {
        let now = self.now;
        let Swmi { network, control, .. } = self.swmi(mni);
        let result = control.handle_call(now, network, ID, input);
        self.settle(mni);
        result
    }

    fn settle(&mut self, first: Mni) {
        let mut wire: VecDeque<_> = self.poll(first).into();
        for _ in 0..100 {
            let Some((from, to, signal)) = wire.pop_front() else { return };
            self.sent.push((from, to, signal.clone()));
            for _ in 0..if self.deaf == Some(to) { 0 } else { 2 } {
                let now = self.now;
                let Swmi { network, control, .. } = self.swmi(to);
                let result = control.handle_call(now, network, ID, CallInput::Received(from, signal.clone()));
                assert!(matches!(result, Ok(()) | Err(CallError::UnknownCall | CallError::Stranger(_))));
                wire.extend(self.poll(to));
            }
        }
        panic!("the SwMIs never fall silent");
    }

    fn poll(&mut self, mni: Mni) -> Vec<(Mni, Mni, IsiSignal)> {
        let (swmi, mut messages) = (self.swmi(mni), Vec::new());
        while let Some(event) = swmi.control.poll_event(&swmi.network) {
            match event {
                Event::Call(_, CallEvent::Send(to, signal)) => messages.push((mni, to, signal)),
                Event::Call(_, event) => swmi.events.push(event),
                Event::Transmit { to, pdu } => swmi.transmitted.push((to, pdu)),
                Event::Attach { notification, facilities, .. } => {
                    swmi.events.extend(facilities.into_iter().map(|pdu| CallEvent::Tell(notification, pdu)));
                }
                _ => {}
            }
        }
        messages
    }

    /// What a SwMI has been told since this was last asked. A repeated set-up repeats its `Proceed`.
    fn events(&mut self, mni: Mni) -> Vec<CallEvent> {
        let mut events = std::mem::take(&mut self.swmi(mni).events);
        events.dedup_by(|a, b| a == b && matches!(a, CallEvent::Proceed | CallEvent::ProceedAt(_)));
        events
    }

    /// The messages that `from` has sent to `to`, without repeats.
    fn between(&self, from: Mni, to: Mni) -> Vec<IsiSignal> {
        let sent = self.sent.iter().filter(|message| (message.0, message.1) == (from, to));
        let mut signals: Vec<_> = sent.map(|message| message.2.clone()).collect();
        signals.dedup();
        signals
    }
}
