//! What the other threads report: events, metrics and health. Reading it waits for none of them.

use std::time::Duration;

use tetrascreen_screener::realtime::{Handle, Output, Unavailable};
use tetrascreen_screener::{Event, Screener, store};
use tokio::sync::watch;
use tokio::time;

use crate::events::Queue;
use crate::json;
use crate::metrics::Metrics;
use crate::reply::Refusal;

/// How often the writer is asked for the state of the database and the device.
const PROBE_INTERVAL: Duration = Duration::from_millis(500);
/// A writer that leaves a probe unanswered for this long counts as stalled.
const STALL: Duration = Duration::from_secs(10);

pub struct Status {
    pub events: watch::Sender<Queue>,
    pub metrics: Metrics,
    pub has_store: bool,
    pub has_device: bool,
    /// A client carries messages to other SwMIs.
    pub carries_isi: bool,
}

impl Status {
    pub fn new(screener: &Screener, has_store: bool, carries_isi: bool) -> Self {
        let metrics = Metrics::new();
        note_device(&metrics, generation(screener));
        let events = watch::Sender::new(Queue::new());
        Self { events, metrics, has_store, has_device: screener.device().is_some(), carries_isi }
    }

    /// Called on the writer thread.
    pub fn take(&self, output: Output) {
        match output {
            Output::Event(event) => self.publish(event),
            Output::StoreError(error) => self.store_failed(&error),
            Output::Notice(notice) if notice.is_warning() => {
                self.metrics.device_warnings.inc();
                tracing::warn!("{notice}");
            }
            Output::Notice(notice) => tracing::info!("{notice}"),
            other => tracing::warn!("{other:?}"),
        }
    }

    /// Queues an event that belongs in no reply.
    pub fn publish(&self, event: Event) {
        if !self.divert(&event) {
            self.queue(json::Event::from(&event));
        }
    }

    /// Takes `event` if it belongs in no reply, and says whether it did: a change that was stored is counted, and a
    /// message for another SwMI is queued for its carrier.
    pub fn divert(&self, event: &Event) -> bool {
        if let Event::Store { by, .. } = event {
            self.note_change(if by.is_some() { "user" } else { "swmi" });
            return true;
        }
        let message = self.carries_isi.then(|| json::Event::carrying(event)).flatten();
        message.map(|message| self.queue(message)).is_some()
    }

    fn queue(&self, event: json::Event) {
        self.metrics.events.inc();
        self.events.send_modify(|queue| queue.push(event));
    }

    pub fn note_change(&self, by: &'static str) {
        self.metrics.store_failing.set(0);
        self.metrics.changes.get_or_create(&[("by", by)]).inc();
    }

    /// Tells the operator if it was the database that refused a change.
    pub fn refused(&self, refusal: &Refusal) {
        refusal.store_error.iter().for_each(|error| self.store_failed(error));
    }

    fn store_failed(&self, error: &store::Error) {
        tracing::warn!("a change was refused: {error}");
        self.metrics.store_failing.set(1);
        self.metrics.store_errors.inc();
    }

    /// Keeps the gauges up to date, and returns if the writer thread dies.
    pub async fn monitor(&self, screener: &Handle) {
        while self.probe(screener).await != Err(Unavailable::Stopped) {
            time::sleep(PROBE_INTERVAL).await;
        }
    }

    async fn probe(&self, screener: &Handle) -> Result<(), Unavailable> {
        let Metrics { writer_stalled, store_failing, .. } = &self.metrics;
        let mut probe =
            screener.submit_alone(|screener| (screener.check_store(), generation(screener)))?.into_future();
        let (store, generation) = match time::timeout(STALL, &mut probe).await {
            Ok(answer) => answer?,
            Err(_) => {
                tracing::warn!("no change has been stored for {STALL:?}: calls are still screened");
                writer_stalled.set(1);
                probe.await?
            }
        };
        writer_stalled.set(0);
        note_device(&self.metrics, generation);
        let was_failing = store_failing.set(store.is_err().into()) != 0;
        if let (Err(error), false) = (store, was_failing) {
            tracing::warn!("no change can be stored: {error}");
        }
        Ok(())
    }
}

/// The generation of the device's tables, if it is in use.
fn generation(screener: &Screener) -> Option<u16> {
    screener.device().filter(|device| device.is_in_use()).map(|device| device.generation())
}

fn note_device(metrics: &Metrics, generation: Option<u16>) {
    if let Some(generation) = generation {
        metrics.device_generation.set(generation.into());
    }
    metrics.device_in_use.set(generation.is_some().into());
}
