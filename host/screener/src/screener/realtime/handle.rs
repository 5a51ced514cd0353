//! The side of the threads that screen.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{SyncSender, TrySendError};
use std::thread::Thread;
use std::time::Instant;

use arc_swap::ArcSwap;
use tetrascreen_pdu::cmce::CallId;
use tetrascreen_pdu::{BitBuf, Mni};
use tetrascreen_swmi::{
    Attempt, CallError, CallInput, CallRoute, CallScreen, Decision, Event, IsiMessage, Mobility, Reason,
    Request,
};

use super::job::{self, Output, Pending, Queued, Unavailable};
use super::snapshot::Snapshot;
use crate::screener::Screener;

type Answers = Result<Pending<Vec<Event>>, Unavailable>;

/// Screens in software against the latest [`Snapshot`], and queues changes for the writer thread.
///
/// No method waits for that thread. Clones share one screener, and the calls under way.
#[derive(Clone, Debug)]
pub struct Handle {
    published: Arc<ArcSwap<Snapshot>>,
    calls: Arc<CallScreen>,
    jobs: SyncSender<Queued>,
    writer: Thread,
    refused: Arc<AtomicU64>,
}

impl Handle {
    /// The most jobs that wait for the writer thread. Another is refused as [`Unavailable::Busy`].
    pub const QUEUE: usize = 4096;

    pub(super) fn new(
        published: Arc<ArcSwap<Snapshot>>,
        calls: Arc<CallScreen>,
        jobs: SyncSender<Queued>,
        writer: Thread,
    ) -> Self {
        Self { published, calls, jobs, writer, refused: Arc::default() }
    }

    /// The definitions in force. Holding them across a change costs the writer a copy of the network.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.published.load_full()
    }

    /// Decides one request. The decision has all the events that need no change: a D-RELEASE, the sites of a group
    /// call, a refused floor request.
    ///
    /// Any SS PDUs go to the writer, and their answers come as [`Output::Event`]. If it is [`Unavailable`] they are
    /// dropped, and counted in [`Handle::refused`]: a radio repeats a request that gets no answer.
    pub fn screen(&self, request: &Request<'_>) -> Decision {
        self.decide(request, None)
    }

    /// Like [`Handle::screen`], for a PDU of a call whose route the SwMI knows.
    pub fn screen_in_call(&self, request: &Request<'_>, route: CallRoute) -> Decision {
        self.decide(request, Some(route))
    }

    #[inline]
    fn decide(&self, request: &Request<'_>, route: Option<CallRoute>) -> Decision {
        let snapshot = self.published.load();
        let decision = self.calls.screen(snapshot.network(), request, &snapshot.area_sites);
        if decision.has_ss_pdus(request) {
            let _ = self.queue(Queued::Grouped(job::with_events(ss_pdus(request, &decision, route))));
        }
        decision
    }

    /// Like [`Handle::screen`], against `snapshot`, for a server that replies with the answers to any SS PDUs.
    /// Those come through the [`Pending`] in place of the outputs.
    pub fn screen_with_answers(
        &self,
        snapshot: &Snapshot,
        request: &Request<'_>,
    ) -> (Decision, Option<Answers>) {
        let decision = self.calls.screen(snapshot.network(), request, &snapshot.area_sites);
        let answers = decision.has_ss_pdus(request).then(|| self.submit(ss_pdus(request, &decision, None)));
        (decision, answers)
    }

    /// Whether a request is a call for help, whose reply a server must not hold for a [`Pending`].
    #[doc(hidden)]
    pub fn is_emergency(&self, request: &Request<'_>) -> bool {
        self.calls.is_emergency(self.published.load().network(), request)
    }

    /// Like [`Screener::may_call`].
    pub fn may_call(&self, attempt: &Attempt) -> Result<(), Reason> {
        attempt.barred(self.published.load().network()).map_or(Ok(()), Err)
    }

    /// Like [`Screener::handle_call`]. It takes effect at once, since nothing of a call is stored.
    pub fn handle_call(&self, id: CallId, input: CallInput<'_>) -> Result<Vec<Event>, CallError> {
        self.calls.handle_call(Instant::now(), self.published.load().network(), id, input)
    }

    /// Queues [`Screener::handle_mobility`]. What follows from it comes as [`Output`].
    pub fn handle_mobility(&self, mobility: Mobility) -> Result<(), Unavailable> {
        self.queue(Queued::Grouped(job::with_outputs(move |screener| {
            match screener.handle_mobility(mobility) {
                Ok(events) => events.into_iter().map(Output::Event).collect(),
                Err(error) => vec![Output::MobilityError(error)],
            }
        })))
    }

    /// Queues [`Screener::handle_isi`]. What follows from it comes as [`Output`].
    pub fn handle_isi(&self, from: Mni, message: IsiMessage) -> Result<(), Unavailable> {
        self.queue(Queued::Grouped(job::with_events(move |screener| screener.handle_isi(from, &message))))
    }

    /// Queues any use of the screener, such as [`Screener::set`] or [`Screener::replace`].
    ///
    /// Jobs run in order, and neighbours share one sync. If that fails their changes are rolled back, and each runs
    /// a second time with a sync of its own, so that an error reaches the job that met it. So `job` should have no
    /// effect but on the screener, and return all that is to be acted on.
    pub fn submit<T: Send + 'static>(
        &self,
        job: impl FnMut(&mut Screener) -> T + Send + 'static,
    ) -> Result<Pending<T>, Unavailable> {
        let (job, pending) = job::with_result(job);
        self.queue(Queued::Grouped(job)).map(|()| pending)
    }

    /// Like [`Handle::submit`], for a job that runs once, while the store and the device are up to date. Each of its
    /// changes has a sync of its own.
    pub fn submit_alone<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Screener) -> T + Send + 'static,
    ) -> Result<Pending<T>, Unavailable> {
        let mut job = Some(job);
        let (job, pending) = job::with_result(move |screener| job.take().expect("it runs once")(screener));
        self.queue(Queued::Alone(job)).map(|()| pending)
    }

    /// Like [`Handle::submit`], or [`Handle::submit_alone`] if it `is_alone`, for a job whose events are to come as
    /// [`Output`]: in order with all others, and even if the [`Pending`] is dropped.
    #[doc(hidden)]
    pub fn submit_with_events<T: Send + 'static>(
        &self,
        is_alone: bool,
        job: impl FnMut(&mut Screener) -> (Vec<Event>, T) + Send + 'static,
    ) -> Result<Pending<T>, Unavailable> {
        let (job, pending) = job::with_events_and_result(job);
        self.queue(if is_alone { Queued::Alone(job) } else { Queued::Grouped(job) }).map(|()| pending)
    }

    /// How many jobs have found the writer [`Unavailable`].
    pub fn refused(&self) -> u64 {
        self.refused.load(Ordering::Relaxed)
    }

    /// The writer parks instead of blocking on the channel, so that sending takes no lock.
    fn queue(&self, job: Queued) -> Result<(), Unavailable> {
        self.jobs.try_send(job).map(|()| self.writer.unpark()).map_err(|error| {
            self.refused.fetch_add(1, Ordering::Relaxed);
            match error {
                TrySendError::Full(_) => Unavailable::Busy,
                TrySendError::Disconnected(_) => Unavailable::Stopped,
            }
        })
    }
}

/// The job that acts on the SS PDUs of a request.
fn ss_pdus(
    request: &Request<'_>,
    decision: &Decision,
    route: Option<CallRoute>,
) -> impl FnMut(&mut Screener) -> Vec<Event> + Send + use<> {
    let Request { sender, site, authenticated, .. } = *request;
    let (pdu, verdict) = (BitBuf::from(request.pdu), decision.verdict);
    move |screener| {
        let request = Request::new(sender, pdu.as_bits()).at(site).authenticated(authenticated);
        screener.handle_ss_pdus(&request, &verdict, route)
    }
}
