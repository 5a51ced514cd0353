//! The [`ControlPlane`] state machine. Most files add to that one type.
//!
//! | Module | Job |
//! |---|---|
//! | [`facility`] | Routes each SS PDU, and gathers the answers |
//! | [`call_screen`], [`calls`] | What follows from a verdict at once, and the calls under way |
//! | [`delivery`] | Sends definitions to radios and to visited SwMIs |
//! | [`in_flight`], [`redelivery`] | Which ACKs count, and what an edit sends again |
//! | [`isi`], [`link`] | What crosses the ISI, and its timers |
//! | [`mobility`], [`migration`] | Where users are, and the profiles that follow them |

mod call_screen;
mod calls;
mod delivery;
mod facility;
mod in_flight;
mod isi;
mod link;
mod migration;
mod mobility;
mod redelivery;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Instant, SystemTime};

use tetrascreen_pdu::cmce::{DFacility, UplinkFacility};
use tetrascreen_pdu::{BitBuf, Pdu, Ssi, SsiRange, Tsi};

pub use self::call_screen::CallScreen;
use self::delivery::{DeliveryQueue, DeliveryResults};
pub use self::facility::CallRoute;
use self::facility::Exchange;
use self::link::Links;
use self::migration::Import;
pub use self::mobility::{Mobility, MobilityError};
pub use self::redelivery::Restated;
use crate::control::common::call::{self, Attachment};
use crate::control::common::event::Event;
use crate::{Change, Network, Outcome, Request, Touched, Verdict};

/// The SwMI's side of the supplementary services, as a state machine with no I/O and no clock.
///
/// After each call of a `handle_` method, call [`poll_event`](Self::poll_event) until that returns `None`, and do
/// so before the next request is screened. Then [`poll_timeout`](Self::poll_timeout) says when to call
/// [`handle_timeout`](Self::handle_timeout).
///
/// All that must outlast a restart is in the [`Network`]. [`handle_start`](Self::handle_start) takes it up again.
#[derive(Debug, Default)]
pub struct ControlPlane {
    /// The time of the latest input.
    now: Option<Instant>,
    events: VecDeque<Event>,
    jobs: VecDeque<Job>,
    /// What follows the [`Event::Store`] that was given out last.
    pending_store: Option<PendingStore>,
    deliveries: DeliveryQueue,
    links: Links,
    call_screen: Arc<CallScreen>,
}

/// Work that may change the network. Jobs run one at a time, so that each sees what those before it stored.
#[derive(Clone, Debug)]
enum Job {
    Exchange(Exchange),
    Mobility(Mobility),
    Import(Import),
    RecordDelivery(DeliveryResults),
}

#[derive(Clone, Debug)]
struct PendingStore {
    /// What to do once the changes are durable, or have proved not to be.
    then: Option<Job>,
    /// The identities that may then have something to be delivered.
    affected: Vec<SsiRange>,
    failed: bool,
}

impl ControlPlane {
    /// A control plane with nothing under way.
    pub fn new() -> Self {
        Self::default()
    }

    /// Resumes the deliveries that wait in the network, and brings visited SwMIs up to date. Call it once the
    /// network is loaded.
    pub fn handle_start(&mut self, now: Instant) {
        self.now = Some(now);
        self.deliveries.schedule([SsiRange::ALL]);
    }

    /// Says what the time of day is. From the first call on, each notice that awaits an acknowledgement is stored
    /// with the latest such time as its [`Delivery::sent`](crate::Delivery::sent).
    pub fn set_time_of_day(&mut self, time: SystemTime) {
        self.deliveries.set_time_of_day(time);
    }

    /// Records a change that the SwMI made by itself, such as an import. The deliveries that wait in it are sent.
    pub fn handle_change(&mut self, now: Instant, change: &Change) {
        self.now = Some(now);
        self.deliveries.schedule(identities(change));
    }

    /// Takes a request, and the verdict that either engine gave it against `network`.
    ///
    /// A PDU of a call that is under way counts as that of a call within this SwMI. If it is not, use
    /// [`handle_request_in_call`](Self::handle_request_in_call).
    pub fn handle_request(
        &mut self,
        now: Instant,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
    ) {
        self.handle_request_in_call(now, network, request, verdict, CallRoute::of(network, verdict));
    }

    /// Like [`handle_request`](Self::handle_request), for a call whose route the SwMI knows.
    pub fn handle_request_in_call(
        &mut self,
        now: Instant,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
        route: CallRoute,
    ) {
        self.now = Some(now);
        let decision = self.call_screen.conclude(network, request, *verdict, None);
        if decision.has_ss_pdus(request) {
            self.handle_ss_pdus(now, network, request, verdict, Some(route));
        }
        self.events.extend(decision.events);
    }

    /// The rest of [`handle_request`](Self::handle_request), for a request that the [`CallScreen`] has decided.
    #[doc(hidden)]
    pub fn handle_ss_pdus(
        &mut self,
        now: Instant,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
        route: Option<CallRoute>,
    ) {
        self.now = Some(now);
        let exchange = if verdict.outcome == Outcome::Handled {
            Exchange::in_facility(network, request)
        } else {
            let route = route.unwrap_or_else(|| CallRoute::of(network, verdict));
            let clearable = verdict.outcome != Outcome::Pass && !verdict.emergency;
            let opening = call::invocation_failure(verdict).unwrap_or_default();
            Some(Exchange::in_call(
                network,
                request,
                route,
                clearable,
                opening,
                call::facilities(request.pdu),
            ))
        };
        self.jobs.extend(exchange.map(Job::Exchange));
    }

    /// A copy to go back to, should the changes that follow prove not to be durable. It shares the calls under way.
    #[doc(hidden)]
    pub fn checkpoint(&self) -> Self {
        Self {
            now: self.now,
            events: self.events.clone(),
            jobs: self.jobs.clone(),
            pending_store: self.pending_store.clone(),
            deliveries: self.deliveries.clone(),
            links: self.links.clone(),
            call_screen: self.call_screen.clone(),
        }
    }

    /// Takes the facility elements of a call control PDU that the SwMI has parsed by itself: any but U-SETUP, U-INFO,
    /// U-CALL RESTORE, U-DISCONNECT and U-RELEASE. The PDU in `request` is not read.
    pub fn handle_facilities(
        &mut self,
        now: Instant,
        network: &Network,
        request: &Request<'_>,
        route: CallRoute,
        facilities: Vec<UplinkFacility>,
    ) {
        self.now = Some(now);
        let exchange = Exchange::in_call(network, request, route, false, Attachment::default(), facilities);
        self.jobs.push_back(Job::Exchange(exchange));
    }

    /// Says that the changes of the [`Event::Store`] just polled were neither stored nor applied. Whoever asked for
    /// them gets a negative acknowledgement.
    pub fn handle_store_failure(&mut self) {
        if let Some(pending_store) = &mut self.pending_store {
            pending_store.failed = true;
        }
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due, if anything is waited for.
    pub fn poll_timeout(&self) -> Option<Instant> {
        [self.deliveries.poll_timeout(), self.links.poll_timeout()].into_iter().flatten().min()
    }

    /// Acts on the timers that have run out by `now`. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Instant, network: &Network) {
        self.now = Some(now);
        self.expire_invokes(now, network);
        self.expire_deliveries(now, network);
    }

    /// The next thing to do. `network` must have every change that earlier events asked for.
    pub fn poll_event(&mut self, network: &Network) -> Option<Event> {
        let now = self.now?;
        loop {
            if let Some(PendingStore { then, affected, failed }) = self.pending_store.take() {
                self.deliveries.schedule(affected.into_iter().filter(|_| !failed));
                if let Some(job) = then {
                    self.resume(network, job, !failed);
                }
            } else if let Some(event) = self.events.pop_front() {
                return Some(event);
            } else if let Some(job) = self.jobs.pop_front() {
                if let Some(store) = self.run(now, network, job) {
                    return Some(store);
                }
            } else if !self.deliver_next(now, network) {
                let changes = self.deliveries.take_attempts(network);
                return (!changes.is_empty()).then_some(Event::Store { changes, by: None, at: now });
            }
        }
    }

    /// Takes a job one step on, and gives the [`Event::Store`] that it must then wait for.
    fn run(&mut self, now: Instant, network: &Network, job: Job) -> Option<Event> {
        match job {
            Job::Exchange(exchange) => self.advance(now, network, exchange),
            Job::Mobility(mobility) => self.apply_mobility(now, network, mobility),
            Job::Import(import) => self.import(now, network, import),
            Job::RecordDelivery(finished) => {
                let affected: Vec<_> = finished.more.then(|| finished.ssi.into()).into_iter().collect();
                let changes = vec![finished.change(network)?];
                self.pending_store = Some(PendingStore { then: None, affected, failed: false });
                Some(Event::Store { changes, by: None, at: now })
            }
        }
    }

    fn resume(&mut self, network: &Network, job: Job, stored: bool) {
        match job {
            Job::Exchange(mut exchange) => {
                exchange.resume(network, stored);
                self.jobs.push_front(Job::Exchange(exchange));
            }
            Job::Import(import) => self.conclude_import(network, import, stored),
            Job::Mobility(_) | Job::RecordDelivery(_) => {}
        }
    }

    /// Asks for `changes` to be stored, and holds `then` until they are.
    fn store(&mut self, at: Instant, changes: Vec<Change>, by: Option<Tsi>, then: Option<Job>) -> Event {
        let affected = changes.iter().filter_map(identities).collect();
        self.pending_store = Some(PendingStore { then, affected, failed: false });
        Event::Store { changes, by, at }
    }

    /// Sends call unrelated SS PDUs over the air.
    fn transmit(&mut self, to: Ssi, pdus: Vec<BitBuf>) {
        let pdus = DFacility::pack(pdus).into_iter().filter_map(|pdu| pdu.emit().ok());
        self.events.extend(pdus.map(|pdu| Event::Transmit { to, pdu }));
    }
}

fn identities(change: &Change) -> Option<SsiRange> {
    match change.touches() {
        Touched::Identities(identities) => Some(identities),
        _ => None,
    }
}
