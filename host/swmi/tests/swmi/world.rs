//! Three SwMIs joined in memory, in virtual time. A scenario plays the radios.
//!
//! [`World::send`] and its like run everything that follows at once. Timers run only in [`World::wait`].
//! [`World::received`] takes what has reached a radio.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::cmce::{DFacility, MAX_BASIC_LINK_BITS, Routeing, UFacility};
use tetrascreen_swmi::pdu::{BitBuf, Mni, Pdu, Ssi, SsiRange, Tsi};
use tetrascreen_swmi::*;

use crate::{ABROAD, HOME, configure, edit, network, place};

pub const THIRD: Mni = Mni::new(204, 500).unwrap();
pub const SWMIS: [Mni; 3] = [HOME, ABROAD, THIRD];

/// Beyond this many steps in one go, a scenario has a livelock.
const MAX_STEPS: usize = 100_000;

pub fn tsi(mni: Mni, number: u32) -> Tsi {
    Tsi { mni, ssi: crate::ssi(number) }
}

/// How likely each message is to be lost, and each that is not to come twice.
#[derive(Clone, Copy, Debug, Default)]
pub struct Faults {
    pub loss: f64,
    pub repetition: f64,
}

pub struct Swmi {
    pub network: Network,
    pub control: ControlPlane,
    /// While this is set, every [`Event::Store`] fails.
    pub disk_full: bool,
    /// Every event so far, whether or not what it sent arrived.
    pub events: Vec<Event>,
    /// The SS PDUs that have reached radios, in a D-FACILITY or attached to a call.
    inbox: Vec<(Ssi, BitBuf)>,
}

pub struct World {
    pub now: Instant,
    /// The faults of the ISI.
    pub isi: Faults,
    /// The faults of the downlink.
    pub air: Faults,
    swmis: [Swmi; 3],
    in_transit: VecDeque<(Mni, Mni, IsiMessage)>,
    rng: ChaCha8Rng,
}

impl World {
    /// Each SwMI has the sites of [`network`], the other two as peers, and no identities. Nothing is lost.
    pub fn new() -> Self {
        Self::seeded(0)
    }

    pub fn seeded(seed: u64) -> Self {
        let swmis = SWMIS.map(|mni| {
            let mut network = network();
            configure(&mut network, |settings| {
                (settings.home, settings.peers) =
                    (mni, SWMIS.into_iter().filter(|&peer| peer != mni).collect());
            });
            let control = ControlPlane::new();
            Swmi { network, control, disk_full: false, events: Vec::new(), inbox: Vec::new() }
        });
        let (isi, air, rng) = (Faults::default(), Faults::default(), ChaCha8Rng::seed_from_u64(seed));
        Self { now: Instant::now(), isi, air, swmis, in_transit: VecDeque::new(), rng }
    }

    pub fn swmi(&mut self, mni: Mni) -> &mut Swmi {
        &mut self.swmis[index(mni)]
    }

    pub fn network(&self, mni: Mni) -> &Network {
        &self.swmis[index(mni)].network
    }

    /// Lists subscribers, or changes them, without the control plane's knowing.
    pub fn edit(&mut self, at: Mni, who: impl Into<SsiRange>, change: impl FnOnce(&mut Profile)) {
        edit(&mut self.swmi(at).network, who, change);
    }

    /// Likewise says where they are registered.
    pub fn place(&mut self, at: Mni, who: impl Into<SsiRange>, site: impl Into<Option<SiteId>>) {
        place(&mut self.swmi(at).network, who, site);
    }

    pub fn configure(&mut self, at: Mni, change: impl FnOnce(&mut Settings)) {
        configure(&mut self.swmi(at).network, change);
    }

    /// Gives an input to a control plane, and runs what follows.
    pub fn input<R>(&mut self, at: Mni, input: impl FnOnce(&mut ControlPlane, Instant, &Network) -> R) -> R {
        let swmi = &mut self.swmis[index(at)];
        let result = input(&mut swmi.control, self.now, &swmi.network);
        self.drain(at);
        for _ in 0..MAX_STEPS {
            let Some((from, to, message)) = self.in_transit.pop_front() else { return result };
            let swmi = &mut self.swmis[index(to)];
            swmi.control.handle_isi(self.now, &swmi.network, from, &message);
            self.drain(to);
        }
        panic!("the ISI never falls silent");
    }

    /// Screens a request, and acts on it.
    pub fn request(&mut self, at: Mni, request: &Request<'_>) -> Verdict {
        self.input(at, |control, now, network| {
            let verdict = screen(network, request);
            control.handle_request(now, network, request, &verdict);
            verdict
        })
    }

    /// An authenticated radio sends a CMCE PDU.
    pub fn uplink(&mut self, at: Mni, from: Ssi, pdu: &impl Pdu) -> Verdict {
        self.request(at, &Request::new(from, pdu.emit().unwrap().as_bits()).authenticated(true))
    }

    /// An authenticated radio sends an SS PDU in a U-FACILITY.
    pub fn send(&mut self, at: Mni, from: Ssi, routeing: Routeing, pdu: &impl Pdu) {
        self.uplink(at, from, &UFacility::carrying(routeing, pdu).unwrap());
    }

    /// Like [`World::send`], from a radio that is not authenticated.
    pub fn send_unauthenticated(&mut self, at: Mni, from: Ssi, routeing: Routeing, pdu: &impl Pdu) {
        let bits = UFacility::carrying(routeing, pdu).unwrap().emit().unwrap();
        self.request(at, &Request::new(from, bits.as_bits()));
    }

    pub fn mobility(&mut self, at: Mni, mobility: Mobility) {
        self.input(at, |control, now, network| control.handle_mobility(now, network, mobility)).unwrap();
    }

    pub fn register(&mut self, at: Mni, ssi: Ssi, site: SiteId) {
        self.mobility(at, Mobility::Registered { ssi, site });
    }

    /// A subscriber registers at `site` of another SwMI, which lends it `alias`. With no site, a group is attached.
    pub fn migrate(&mut self, user: Tsi, to: Mni, alias: Ssi, site: impl Into<Option<SiteId>>) {
        self.mobility(to, Mobility::Arrived { user, alias, site: site.into() });
        self.mobility(user.mni, Mobility::Migrated { ssi: user.ssi, to });
    }

    /// Loses all that a SwMI has not stored.
    pub fn restart(&mut self, at: Mni) {
        self.swmi(at).control = ControlPlane::new();
        self.input(at, |control, now, _| control.handle_start(now));
    }

    /// Lets time pass, and runs each timer when it is due.
    pub fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        for _ in 0..MAX_STEPS {
            let timers = SWMIS.into_iter().filter_map(|at| Some((self.swmi(at).control.poll_timeout()?, at)));
            let Some((due, at)) = timers.min().filter(|&(due, _)| due <= end) else {
                self.now = end;
                return;
            };
            self.now = self.now.max(due);
            self.input(at, |control, now, network| control.handle_timeout(now, network));
        }
        panic!("a timer never stops");
    }

    /// Whether no SwMI waits for anything.
    pub fn is_idle(&self) -> bool {
        self.swmis.iter().all(|swmi| swmi.control.poll_timeout().is_none())
    }

    /// Takes the SS PDUs that have reached a radio or group.
    pub fn received(&mut self, at: Mni, radio: Ssi) -> Vec<BitBuf> {
        self.swmi(at).inbox.extract_if(.., |(to, _)| *to == radio).map(|(_, pdu)| pdu).collect()
    }

    /// Like [`World::received`], when all of them must be a `P`.
    pub fn received_as<P: Pdu>(&mut self, at: Mni, radio: Ssi) -> Vec<P> {
        self.received(at, radio).iter().map(|pdu| P::parse(pdu.as_bits()).unwrap()).collect()
    }

    /// Takes a SwMI's events.
    pub fn events(&mut self, at: Mni) -> Vec<Event> {
        std::mem::take(&mut self.swmi(at).events)
    }

    fn drain(&mut self, at: Mni) {
        for _ in 0..MAX_STEPS {
            let swmi = &mut self.swmis[index(at)];
            let Some(event) = swmi.control.poll_event(&swmi.network) else { return };
            match &event {
                Event::Store { .. } if swmi.disk_full => swmi.control.handle_store_failure(),
                Event::Store { changes, .. } => changes.iter().for_each(|change| swmi.network.apply(change)),
                Event::Transmit { to, pdu } => {
                    assert!(pdu.len() <= MAX_BASIC_LINK_BITS, "a PDU of {} bits", pdu.len());
                    let pdus = DFacility::parse(pdu.as_bits()).map_or(Vec::new(), |facility| facility.pdus);
                    for _ in 0..copies(&mut self.rng, self.air) {
                        swmi.inbox.extend(pdus.iter().map(|pdu| (*to, pdu.clone())));
                    }
                }
                Event::Attach { to, facilities, .. } | Event::ClearCall { to, facilities } => {
                    let bits: usize = facilities.iter().map(|pdu| 16 + pdu.len()).sum();
                    assert!(bits + 512 <= MAX_BASIC_LINK_BITS, "facility elements of {bits} bits");
                    swmi.inbox.extend(facilities.iter().map(|pdu| (*to, pdu.clone())));
                }
                Event::Isi { to, message } => {
                    let copies = copies(&mut self.rng, self.isi);
                    self.in_transit.extend(std::iter::repeat_n((at, *to, message.clone()), copies));
                }
                _ => {}
            }
            swmi.events.push(event);
        }
        panic!("{at} never runs out of events");
    }
}

fn index(mni: Mni) -> usize {
    SWMIS.iter().position(|&swmi| swmi == mni).unwrap()
}

fn copies(rng: &mut ChaCha8Rng, faults: Faults) -> usize {
    if rng.random_bool(faults.loss) { 0 } else { 1 + usize::from(rng.random_bool(faults.repetition)) }
}
