//! The writer thread: it runs jobs in groups, and syncs, publishes and acknowledges each group in that order.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, TryRecvError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{mem, panic};

use arc_swap::ArcSwap;
use tetrascreen_swmi::{Network, Settings};

use super::job::{self, Job, Output, Queued, Sink};
use super::snapshot::Snapshot;
use crate::named::NamedNetwork;
use crate::screener::Screener;
use crate::screener::commit::Update;

/// How long a group takes in further jobs, while there are any, before it is synced.
const GROUP_TIME: Duration = Duration::from_millis(20);

/// The interval between two steps of a device's maintenance, and so the longest sleep.
const MAINTENANCE: Duration = Duration::from_millis(50);

/// How long readers get to let go of the previous snapshot, before the network is copied instead.
const GRACE_PERIOD: Duration = Duration::from_millis(10);

/// Owns the writer thread. If this is dropped, the thread runs on until the last [`Handle`](super::Handle) is.
#[derive(Debug)]
pub struct Writer {
    pub(super) thread: JoinHandle<Screener>,
    pub(super) stop: Arc<AtomicBool>,
}

impl Writer {
    /// Waits until the queue is empty, and gives the screener back. Handles go on screening against the last
    /// snapshot.
    ///
    /// # Panics
    ///
    /// If a job or the output function did.
    pub fn stop(self) -> Screener {
        self.stop.store(true, Ordering::Release);
        self.thread.thread().unpark();
        self.thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    }
}

pub(super) struct WriterLoop {
    screener: Screener,
    published: Arc<ArcSwap<Snapshot>>,
    queue: Receiver<Queued>,
    stop: Arc<AtomicBool>,
    sink: Box<Sink>,
    /// The job that ended the last group by having to run alone.
    next: Option<Queued>,
    /// From a failed sync until a change is stored, jobs run alone, since each rollback copies the network.
    is_store_failing: bool,
    /// Old snapshots that are still being read. They are freed here, and not on a real-time thread.
    retired: Vec<Arc<Snapshot>>,
}

impl WriterLoop {
    pub fn new(
        screener: Screener,
        published: Arc<ArcSwap<Snapshot>>,
        queue: Receiver<Queued>,
        stop: Arc<AtomicBool>,
        sink: Box<Sink>,
    ) -> Self {
        Self {
            screener,
            published,
            queue,
            stop,
            sink,
            next: None,
            is_store_failing: false,
            retired: Vec::new(),
        }
    }

    pub fn run(mut self) -> Screener {
        self.screener.journal = Some(Vec::new());
        self.run_group(job::with_events(Screener::start));
        let mut maintenance = Instant::now();
        loop {
            if self.screener.poll_timeout().is_some_and(|due| due <= Instant::now()) {
                self.run_group(job::with_events(Screener::handle_timeout));
            }
            if maintenance <= Instant::now() {
                self.maintain();
                maintenance = Instant::now() + MAINTENANCE;
            }
            // Read first, so that whatever was queued before the stop is found below.
            let is_stopping = self.stop.load(Ordering::Acquire);
            match self.take_job() {
                Ok(Queued::Grouped(job)) => self.run_group(job),
                Ok(Queued::Alone(job)) => self.run_alone(job),
                Err(TryRecvError::Empty) if !is_stopping => {
                    let wake = self.screener.poll_timeout().map_or(maintenance, |due| due.min(maintenance));
                    thread::park_timeout(wake.saturating_duration_since(Instant::now()));
                }
                Err(_) => break,
            }
        }
        self.screener.journal = None;
        self.screener
    }

    fn take_job(&mut self) -> Result<Queued, TryRecvError> {
        self.next.take().map_or_else(|| self.queue.try_recv(), Ok)
    }

    fn maintain(&mut self) {
        self.retired.retain(|snapshot| Arc::strong_count(snapshot) > 1);
        #[cfg(feature = "device")]
        {
            self.screener.maintain();
            while let Some(notice) = self.screener.take_notice() {
                (self.sink)(Output::Notice(notice));
            }
        }
    }

    /// Runs `first` and the jobs behind it under one sync.
    fn run_group(&mut self, mut first: Box<dyn Job>) {
        if self.is_store_failing {
            return self.run_alone(first);
        }
        let checkpoint = self.screener.begin_group();
        let end = Instant::now() + GROUP_TIME;
        first.run(&mut self.screener);
        let mut jobs = vec![first];
        while Instant::now() < end {
            match self.take_job() {
                Ok(Queued::Grouped(job)) => jobs.push_mut(job).run(&mut self.screener),
                other => {
                    self.next = other.ok();
                    break;
                }
            }
        }
        if self.screener.sync_group().is_ok() {
            return self.publish(jobs, true);
        }
        self.screener.roll_back(checkpoint, self.published.load().named.clone());
        self.is_store_failing = true;
        jobs.into_iter().for_each(|job| self.run_alone(job));
    }

    fn run_alone(&mut self, mut job: Box<dyn Job>) {
        job.run(&mut self.screener);
        if let Some(error) = self.screener.take_store_error() {
            (self.sink)(Output::StoreError(error));
        }
        self.publish(vec![job], false);
    }

    /// Puts the durable changes of `jobs` in force, and then lets their results go.
    fn publish(&mut self, jobs: Vec<Box<dyn Job>>, is_device_behind: bool) {
        let updates = self.screener.journal.replace(Vec::new()).unwrap_or_default();
        if updates.is_empty() {
            return self.complete(jobs);
        }
        self.is_store_failing = false;
        // The sync may have taken long, and the watchdog may have moved on meanwhile.
        let has_time_moved = self.screener.read_clock();
        let placeholder = Network::new(Settings::new(self.screener.network().settings().home));
        let named = mem::replace(&mut self.screener.named, placeholder.into());
        let new = Arc::new(Snapshot::of(&self.screener, named));
        let old = self.published.swap(new.clone());
        if is_device_behind {
            updates
                .iter()
                .for_each(|update| self.screener.update_device(Some(new.network()), &update.changes));
        } else if has_time_moved {
            self.screener.update_device(Some(new.network()), &[]);
        }
        self.complete(jobs);
        self.screener.named = self.catch_up(old, &updates).unwrap_or_else(|| new.named.clone());
        self.screener.named.network.set_time(new.network().time());
    }

    fn complete(&mut self, jobs: Vec<Box<dyn Job>>) {
        jobs.into_iter().for_each(|job| job.complete(&mut *self.sink));
    }

    /// Makes the previous snapshot the writer's copy, so that publishing costs what the changes do and not what the
    /// network does. `None` if it is still being read, or the whole network was replaced.
    fn catch_up(&mut self, mut old: Arc<Snapshot>, updates: &[Update]) -> Option<NamedNetwork> {
        let end = Instant::now() + GRACE_PERIOD;
        let mut named = loop {
            match Arc::try_unwrap(old) {
                Ok(snapshot) => break snapshot.named,
                Err(shared) if Instant::now() < end => old = shared,
                Err(shared) => {
                    self.retired.push(shared);
                    return None;
                }
            }
            thread::sleep(Duration::from_micros(50));
        };
        updates.iter().all(|update| update.replay(&mut named)).then_some(named)
    }
}
