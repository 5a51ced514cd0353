//! Joins a network, an engine and the control plane.

use std::time::Instant;

use tetrascreen_driver::{Counters, Decider, Device, Error, Link, Notice, Repair};
use tetrascreen_pdu::{BitBuf, Digits, Ssi};
use tetrascreen_swmi::{
    Change, ControlPlane, Event, Network, Request, SiteId, Verdict, external_number, screen,
};

/// Decides requests, and acts on them, in the order in which they are given.
///
/// A definition that one request changes is in force, on the device too, before the next is decided.
pub struct Screener {
    network: Network,
    device: Option<Device>,
    control: ControlPlane,
}

/// The verdict on one request, and all that follows from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The verdict, which is the same from either engine.
    pub verdict: Verdict,
    /// The external number that goes with [`Verdict::called`].
    pub external: Option<Digits>,
    /// Which engine gave the verdict.
    pub decided_by: Decider,
    /// The clocks from the request's last byte to the gateware's answer, as the gateware counted them.
    pub clocks: Option<u32>,
    /// What the SwMI must do, in order. The changes of an [`Event::Store`] are already in force.
    pub events: Vec<Event>,
}

impl Decision {
    /// The downlink PDUs to send, each with its addressee.
    pub fn replies(&self) -> impl Iterator<Item = (Ssi, &BitBuf)> {
        self.events.iter().filter_map(|event| match event {
            Event::Transmit { to, pdu } => Some((*to, pdu)),
            _ => None,
        })
    }

    /// For a group call inside its area, the sites at which to set it up, in ascending order.
    pub fn area_sites(&self) -> Option<&[SiteId]> {
        self.events.iter().find_map(|event| match event {
            Event::AreaSites(sites) => Some(sites.as_slice()),
            _ => None,
        })
    }

    /// Whether the request changed any definition.
    pub fn changed_definitions(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Store { .. }))
    }
}

impl Screener {
    /// How many requests to give [`Screener::screen_all`] at once, when that many are waiting.
    ///
    /// Each batch ends with the line idle for one round trip. Through a USB adapter that takes 16 ms over it,
    /// this many keep 12 Mbaud over 90% full.
    pub const BATCH: usize = 32_768;

    /// Screens with the software engine.
    pub fn new(network: Network) -> Self {
        Self { network, device: None, control: ControlPlane::new() }
    }

    /// Loads `network` into the device at the far end of `link`, and screens there.
    ///
    /// The software engine decides what does not fit the device, and everything while the device is away.
    pub fn on_device(network: Network, link: impl Link + Send + 'static) -> Result<Self, Error> {
        let mut device: Device = Device::open(Box::new(link) as _)?;
        device.load(&network)?;
        Ok(Self { device: Some(device), ..Self::new(network) })
    }

    /// The definitions in force.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Brings a lost device back, and checks one that is in use, by one small step.
    ///
    /// Screening does the same on the side. While there are no requests, call this every 10 to 100 ms.
    pub fn maintain(&mut self) {
        if let Some(device) = &mut self.device {
            device.maintain(&self.network);
        }
    }

    /// The oldest news of the device that the user has yet to be told.
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.device.as_mut()?.take_notice()
    }

    /// The device, for its identity and whether it is in use.
    pub fn device(&self) -> Option<&Device> {
        self.device.as_ref()
    }

    /// Reads the device's counters.
    pub fn counters(&mut self) -> Result<Counters, Error> {
        self.device.as_mut().ok_or(Error::NotInUse)?.counters()
    }

    /// Checks all the device's tables, and repairs the words that are wrong.
    pub fn verify(&mut self) -> Result<Vec<Repair>, Error> {
        self.device.as_mut().ok_or(Error::NotInUse)?.verify()
    }

    /// The error behind the device's latest outage, as [`Device::take_fault`] gives it.
    pub fn take_fault(&mut self) -> Option<Error> {
        self.device.as_mut()?.take_fault()
    }

    /// Decides one request.
    pub fn screen(&mut self, request: &Request<'_>) -> Decision {
        match self.device.as_mut().and_then(|device| device.screen(&self.network, &[*request]).pop()) {
            Some(it) => self.conclude(request, it.verdict, it.decided_by, it.clocks),
            None => self.conclude(request, screen(&self.network, request), Decider::Host, None),
        }
    }

    /// Decides requests just as [`Screener::screen`] would one by one, and keeps a device's link full meanwhile.
    pub fn screen_all(&mut self, requests: &[Request<'_>]) -> Vec<Decision> {
        let mut decisions = Vec::with_capacity(requests.len());
        // A U-FACILITY is likely to change definitions, so nothing is sent to the device behind one.
        for run in requests.split_inclusive(is_u_facility) {
            self.screen_run(run, &mut decisions);
        }
        decisions
    }

    /// A U-SETUP can carry a DEFINE as well. The answers behind it are then stale, and are asked for again.
    fn screen_run(&mut self, mut waiting: &[Request<'_>], decisions: &mut Vec<Decision>) {
        let mut window = waiting.len();
        while !waiting.is_empty()
            && let Some(device) = &mut self.device
        {
            let answers = device.screen(&self.network, &waiting[..window.min(waiting.len())]);
            let mut used = 0;
            for (request, it) in waiting.iter().zip(answers) {
                used += 1;
                let decision = self.conclude(request, it.verdict, it.decided_by, it.clocks);
                if decisions.push_mut(decision).changed_definitions() {
                    break;
                }
            }
            waiting = &waiting[used..];
            // The answers thrown away stay in proportion to those used, however often definitions change.
            window = 2 * used;
        }
        decisions.extend(waiting.iter().map(|request| self.screen(request)));
    }

    fn conclude(
        &mut self,
        request: &Request<'_>,
        verdict: Verdict,
        decided_by: Decider,
        clocks: Option<u32>,
    ) -> Decision {
        let external = external_number(&self.network, request, &verdict);
        self.control.handle_request(Instant::now(), &self.network, request, &verdict);
        let mut events = Vec::new();
        while let Some(event) = self.control.poll_event(&self.network) {
            if let Event::Store { changes, .. } = &event {
                changes.iter().for_each(|change| self.apply(change));
            }
            events.push(event);
        }
        Decision { verdict, external, decided_by, clocks, events }
    }

    fn apply(&mut self, change: &Change) {
        self.network.apply(change);
        if let Some(device) = &mut self.device {
            device.update(&self.network, change);
        }
    }
}

/// Looks at the 5-bit PDU type only (EN 300 392-2, 14.8.28). Parsing is the gateware's work.
fn is_u_facility(request: &Request<'_>) -> bool {
    const U_FACILITY: u8 = 16;
    request.pdu.bytes().next().is_some_and(|first| first >> 3 == U_FACILITY)
}
