//! Two SwMIs in virtual time, and what must hold of every event that they give.

use std::collections::VecDeque;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use tetrascreen::pdu::Pdu;
use tetrascreen::pdu::cmce::{CallId, Downlink, MAX_BASIC_LINK_BITS};
use tetrascreen::swmi::{CallEvent, CallInput, ControlPlane, IsiMessage, IsiSignal, Profile};
use tetrascreen::{Event, Mni, Network, Ssi, SsiRange, network_file};

use crate::fuzz::files::assert_survives_export;

pub const SWMIS: [Mni; 2] = [Mni::new(262, 1002).unwrap(), Mni::new(262, 1003).unwrap()];
/// The only user with a right to define.
pub const DISPATCHER: Ssi = Ssi::from_low_bits(900);
/// A subscriber over whom nobody has that right.
pub const PROTECTED: Ssi = Ssi::from_low_bits(2006);

/// More than this many events, messages or timers in a row are a livelock.
const MAX_STEPS: usize = 20_000;
/// Longer than any series of retries.
const PATIENCE: Duration = Duration::from_secs(240);

static NETWORKS: LazyLock<[Network; 2]> = LazyLock::new(|| {
    SWMIS.map(|mni| {
        let file = include_str!("network.toml").replacen("mnc = 1002", &format!("mnc = {}", mni.mnc()), 1);
        network_file::read(file.as_bytes(), "network.toml").expect("the network is sound")
    })
});

/// Something on its way across the ISI.
#[derive(Clone, Debug)]
pub enum Message {
    Service(IsiMessage),
    Call(CallId, IsiSignal),
}

pub struct World {
    pub now: Instant,
    pub networks: [Network; 2],
    pub disk_full: bool,
    /// Each message, with the index of its receiver.
    pub in_transit: VecDeque<(usize, Message)>,
    /// Whether an authenticated dispatcher has spoken, or a peer has lied. Nothing is defined until then.
    pub may_define: bool,
    controls: [ControlPlane; 2],
    changed: [bool; 2],
}

impl World {
    pub fn new() -> Self {
        Self {
            now: Instant::now(),
            networks: NETWORKS.clone(),
            disk_full: false,
            in_transit: VecDeque::new(),
            may_define: false,
            controls: Default::default(),
            changed: [false; 2],
        }
    }

    /// Gives an input to one SwMI, and acts on its events.
    pub fn input(&mut self, at: usize, input: impl FnOnce(&mut ControlPlane, Instant, &Network)) {
        input(&mut self.controls[at], self.now, &self.networks[at]);
        for _ in 0..MAX_STEPS {
            let Some(event) = self.controls[at].poll_event(&self.networks[at]) else { return };
            self.act(at, event);
        }
        panic!("the events never end");
    }

    pub fn deliver(&mut self, at: usize, message: Message) {
        let from = SWMIS[1 - at];
        self.input(at, |control, now, network| match message {
            Message::Service(message) => control.handle_isi(now, network, from, &message),
            Message::Call(id, it) => _ = control.handle_call(now, network, id, CallInput::Received(from, it)),
        });
    }

    /// Waits for the next timer, if there is one.
    pub fn time_out(&mut self) -> Option<()> {
        let (due, at) = (0..2).filter_map(|at| Some((self.controls[at].poll_timeout()?, at))).min()?;
        self.now = self.now.max(due);
        self.input(at, |control, now, network| control.handle_timeout(now, network));
        Some(())
    }

    /// Left alone, both SwMIs must fall silent, with networks that a store could hold.
    ///
    /// Only a migrated user's profile is offered for ever, once a minute.
    pub fn settle(mut self) {
        self.disk_full = false;
        let end = self.now + PATIENCE;
        let mut step = || match self.in_transit.pop_front() {
            Some((at, message)) => {
                self.deliver(at, message);
                true
            }
            None => self.now < end && self.time_out().is_some(),
        };
        assert!((0..MAX_STEPS).any(|_| !step()), "the SwMIs never fall silent");
        for (control, network) in self.controls.iter().zip(&self.networks) {
            let has_migrants = network.runs().any(|(_, profile)| !profile.admin.visited.is_empty());
            assert!(has_migrants || control.poll_timeout().is_none(), "a timer never stops");
        }
        for (at, network) in self.networks.into_iter().enumerate().filter(|&(at, _)| self.changed[at]) {
            assert_eq!(definitions(&network, PROTECTED.into()), definitions(&NETWORKS[at], PROTECTED.into()));
            assert_survives_export(&network.into());
        }
    }

    fn act(&mut self, at: usize, event: Event) {
        match event {
            Event::Store { changes, by, .. } => {
                assert!(by.is_none_or(|by| self.may_define && by.ssi == DISPATCHER), "{by:?}: {changes:?}");
                if self.disk_full {
                    return self.controls[at].handle_store_failure();
                }
                changes.iter().for_each(|change| self.networks[at].apply(change));
                self.changed[at] = true;
            }
            Event::Transmit { pdu, .. } | Event::Call(_, CallEvent::Release(_, pdu)) => {
                assert!(pdu.len() <= MAX_BASIC_LINK_BITS, "a PDU of {} bits", pdu.len());
                Downlink::parse(pdu.as_bits()).expect("a radio can read what it is sent");
            }
            Event::Attach { facilities, .. } | Event::ClearCall { facilities, .. } => {
                // An element adds 16 bits to its SS PDU, and 512 are promised to the rest of the PDU.
                let bits = facilities.iter().fold(512, |bits, pdu| bits + 16 + pdu.len());
                assert!(bits <= MAX_BASIC_LINK_BITS, "a PDU of {bits} bits");
            }
            Event::Isi { to, message } if to == SWMIS[1 - at] => {
                self.in_transit.push_back((1 - at, Message::Service(message)));
            }
            Event::Call(id, CallEvent::Send(to, signal)) if to == SWMIS[1 - at] => {
                self.in_transit.push_back((1 - at, Message::Call(id, signal)));
            }
            _ => {}
        }
    }
}

/// The profile of each identity in `range`, less what its own radio can change.
pub fn definitions(network: &Network, range: SsiRange) -> Vec<(u32, Profile)> {
    let each = network.runs_within(range).flat_map(|(run, profile)| {
        let mut profile = profile.clone();
        (profile.admin.deliveries, profile.admin.visited) = Default::default();
        (run.first().get()..=run.last().get()).map(move |ssi| (ssi, profile.clone()))
    });
    each.collect()
}
