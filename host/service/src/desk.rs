//! The one owner of the screener. It takes jobs in turn, and between them runs the timers and tends the device.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use tetrascreen_screener::{Event, Screener, store};
use tokio::sync::{oneshot, watch};

use super::events::Queue;
use super::limits::MAX_CONNECTIONS;
use super::metrics::{CHANGES, DEVICE_WARNINGS, EVENTS, Metrics, STORE_ERRORS};
use super::reply::{Refusal, Reply};

/// How often an idle screener looks after its device.
const MAINTENANCE: Duration = Duration::from_millis(50);

pub type Job = Box<dyn FnOnce(&mut Desk) + Send>;

/// The way to the desk, which stops when this is dropped.
pub struct Inbox(SyncSender<Job>);

/// A connection has one job at a time, so only those of clients that have hung up can fill it.
pub fn inbox() -> (Inbox, Receiver<Job>) {
    let (inbox, jobs) = mpsc::sync_channel(2 * MAX_CONNECTIONS);
    (Inbox(inbox), jobs)
}

impl Inbox {
    pub async fn ask(
        &self,
        job: impl FnOnce(&mut Desk) -> Result<Reply, Refusal> + Send + 'static,
    ) -> Result<Reply, Refusal> {
        let (answer, answered) = oneshot::channel();
        let job = move |desk: &mut Desk| {
            if !answer.is_closed() {
                drop(answer.send(job(desk)));
            }
        };
        self.0.try_send(Box::new(job)).map_err(|_| Refusal::unavailable("too many requests are waiting"))?;
        answered.await.map_err(|_| Refusal::unavailable("the service is stopping"))?
    }
}

pub struct Desk {
    pub screener: Screener,
    pub db: Option<PathBuf>,
    pub metrics: Arc<Metrics>,
    /// Whether the latest write to the database failed.
    pub is_store_failing: bool,
    events: watch::Sender<Queue>,
}

impl Desk {
    pub fn new(
        screener: Screener,
        db: Option<PathBuf>,
        events: watch::Sender<Queue>,
        metrics: Arc<Metrics>,
    ) -> Self {
        Self { screener, db, metrics, is_store_failing: false, events }
    }

    pub fn work(mut self, jobs: &Receiver<Job>) {
        let resumed = self.screener.start();
        self.publish(resumed);
        let mut maintenance = Instant::now();
        loop {
            let now = Instant::now();
            if self.screener.poll_timeout().is_some_and(|due| due <= now) {
                let events = self.screener.handle_timeout();
                self.publish(events);
            }
            if maintenance <= now {
                self.screener.maintain();
                maintenance = Instant::now() + MAINTENANCE;
            }
            self.report();

            let wake = self.screener.poll_timeout().map_or(maintenance, |due| due.min(maintenance));
            match jobs.recv_timeout(wake.saturating_duration_since(Instant::now())) {
                Ok(job) => job(&mut self),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// Queues the events that belong in no reply.
    pub fn publish(&mut self, mut events: Vec<Event>) {
        self.note_stores(&events);
        events.retain(|event| !matches!(event, Event::Store { .. }));
        if !events.is_empty() {
            self.metrics.add(EVENTS, &[], events.len() as u64);
            self.events.send_modify(|queue| queue.extend(events));
        }
    }

    pub fn note_stores(&mut self, events: &[Event]) {
        for event in events {
            if let Event::Store { by, .. } = event {
                self.note_change(if by.is_some() { "user" } else { "swmi" });
            }
        }
    }

    pub fn note_change(&mut self, by: &str) {
        self.is_store_failing = false;
        self.metrics.add(CHANGES, &[("by", by)], 1);
    }

    /// Tells the operator, and gives what to tell the client.
    pub fn store_failed(&mut self, error: &store::Error) -> Refusal {
        tracing::warn!("a change was refused: {error}");
        self.is_store_failing = true;
        self.metrics.add(STORE_ERRORS, &[], 1);
        Refusal::unavailable(format!("nothing was changed: {}", error.cause))
    }

    fn report(&mut self) {
        if let Some(error) = self.screener.take_store_error() {
            self.store_failed(&error);
        }
        while let Some(notice) = self.screener.take_notice() {
            self.metrics.add(DEVICE_WARNINGS, &[], notice.is_warning().into());
            if notice.is_warning() { tracing::warn!("{notice}") } else { tracing::info!("{notice}") }
        }
    }
}
