//! Takes decisions from the threads that screen to the file, through two threads and two bounded queues.
//!
//! The first thread names each decision's rule, for which it holds the decision's snapshot. It never waits for the
//! disk, since a snapshot that is held for long costs the writer a copy of the network. The second writes the file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{iter, thread};

use anyhow::{Context, Result};
use jiff::Timestamp;
use tetrascreen_screener::explain::Explainer;
use tetrascreen_screener::realtime::Snapshot;
use tetrascreen_screener::{BitBuf, Decider, Decision, Digits, Outcome, Request, SiteId, Ssi, Verdict};

use super::file::{LogFile, NotALog, Retention};
use super::record::{Dialled, Record};
use crate::json::Called;
use crate::priority;
use crate::status::Status;

/// The capacity of each queue: four full batches.
const QUEUE: usize = 16_384;
/// How long the first thread lets decisions gather, so that a call seldom has to wake it. This is well within the
/// time that the writer gives readers to let go of a snapshot.
const GATHER: Duration = Duration::from_millis(2);
/// The pause after each transaction that was not full.
const WRITE_INTERVAL: Duration = Duration::from_millis(50);
const TRANSACTION: usize = 4096;
const IDLE_PRUNE_INTERVAL: Duration = Duration::from_secs(60);
/// How long a stopping service waits for the queues to empty.
const FINISH: Duration = Duration::from_secs(3);

pub struct Recorder {
    pub path: PathBuf,
    pub is_rejections_only: bool,
    queue: SyncSender<Queued>,
    /// How many decisions it has been given.
    taken: AtomicU64,
    status: Arc<Status>,
}

struct Queued {
    at: Timestamp,
    snapshot: Arc<Snapshot>,
    sender: Ssi,
    site: Option<SiteId>,
    pdu: BitBuf,
    outcome: Outcome,
    verdict: Verdict,
    external: Option<Digits>,
    decided_by: Decider,
    /// The rule, if it is a restriction. One may have begun or ended since a device's snapshot, and no explanation
    /// finds it behind a refused floor request.
    restriction: Option<String>,
}

impl Recorder {
    /// A wrong path is an error. A full disk or a damaged log is not, since calls must be screened regardless.
    pub fn start(path: &Path, retention: Retention, status: &Arc<Status>) -> Result<Self> {
        let file = match LogFile::open(path, retention) {
            Err(error) if error.is::<NotALog>() || !path.exists() || path.is_dir() => {
                return Err(error).with_context(|| format!("cannot log decisions in {}", path.display()));
            }
            opened => opened.inspect_err(|error| note_failure(status, path, error)).ok(),
        };
        let ((queue, queued), (described, records)) = (mpsc::sync_channel(QUEUE), mpsc::sync_channel(QUEUE));
        let [for_rules, for_file] = [status.clone(), status.clone()];
        let mut writer = FileWriter { file, path: path.into(), retention, status: for_file };
        thread::Builder::new()
            .name("log-rules".into())
            .spawn(move || describe(&queued, &described, &for_rules))?;
        thread::Builder::new().name("log-file".into()).spawn(move || writer.run(&records))?;
        let is_rejections_only = retention.is_rejections_only;
        Ok(Self { path: path.into(), is_rejections_only, queue, taken: 0.into(), status: status.clone() })
    }

    /// Never waits. A decision that finds the queue full is dropped, and counted.
    pub fn record(&self, snapshot: Arc<Snapshot>, request: &Request<'_>, decision: &Decision) {
        match decision.outcome {
            Outcome::Reject(_) => {}
            Outcome::Allow | Outcome::Malformed if !self.is_rejections_only => {}
            _ => return,
        }
        let Decision { outcome, verdict, external, decided_by, .. } = *decision;
        let Request { sender, site, pdu, .. } = *request;
        let (at, pdu) = (Timestamp::now(), pdu.into());
        self.taken.fetch_add(1, Relaxed);
        let restriction = decision.restriction().map(|name| format!("restrictions.{name}"));
        let queued =
            Queued { at, snapshot, sender, site, pdu, outcome, verdict, external, decided_by, restriction };
        if self.queue.try_send(queued).is_err() {
            self.status.metrics.decisions_dropped.inc();
        }
    }

    /// Gives what is queued a little time to reach the file.
    pub fn finish(&self) {
        let (metrics, end) = (&self.status.metrics, Instant::now() + FINISH);
        let taken = self.taken.load(Relaxed);
        while metrics.decisions_logged.get() + metrics.decisions_dropped.get() < taken && Instant::now() < end
        {
            thread::sleep(GATHER);
        }
    }
}

fn describe(queue: &Receiver<Queued>, records: &SyncSender<Record>, status: &Status) {
    priority::lower();
    let mut last_id = 0;
    while let Ok(first) = queue.recv() {
        thread::sleep(GATHER);
        let batch: Vec<_> = iter::once(first).chain(queue.try_iter().take(TRANSACTION)).collect();
        for run in batch.chunk_by(|one, other| Arc::ptr_eq(&one.snapshot, &other.snapshot)) {
            let explainer = Explainer::new(run[0].snapshot.named_network());
            for queued in run {
                // Decisions of one microsecond keep their order. Only a clock that is set back gives a lower id.
                let now = queued.at.as_microsecond();
                last_id = if (0..1_000_000).contains(&(last_id - now)) { last_id + 1 } else { now };
                if records.try_send(queued.record(last_id, &explainer)).is_err() {
                    status.metrics.decisions_dropped.inc();
                }
            }
        }
    }
}

impl Queued {
    fn record(&self, id: i64, explainer: &Explainer<'_>) -> Record {
        let request = Request::new(self.sender, self.pdu.as_bits()).at(self.site);
        Record {
            id,
            at: self.at,
            call: Dialled::of(self.snapshot.network(), &request),
            verdict: self.outcome.name().into(),
            reason: if let Outcome::Reject(reason) = self.outcome {
                Some(reason.name().into())
            } else {
                None
            },
            called: self.verdict.called.map(|identity| Called::new(identity, self.external)),
            emergency: self.verdict.emergency,
            rule: self.restriction.clone().or_else(|| explainer.explain(&request).rule.map(|rule| rule.name)),
            revision: self.snapshot.revision().cast_signed(),
            decided_by: self.decided_by.name().into(),
        }
    }
}

struct FileWriter {
    /// `None` after a failure. The next write opens it again, and so makes it anew if it was deleted.
    file: Option<LogFile>,
    path: PathBuf,
    retention: Retention,
    status: Arc<Status>,
}

impl FileWriter {
    fn run(&mut self, queue: &Receiver<Record>) {
        priority::lower();
        let mut wait = Duration::ZERO;
        loop {
            let records: Vec<_> = match queue.recv_timeout(wait) {
                Ok(first) => iter::once(first).chain(queue.try_iter()).take(TRANSACTION).collect(),
                Err(RecvTimeoutError::Timeout) => Vec::new(),
                Err(RecvTimeoutError::Disconnected) => return,
            };
            self.write(&records);
            if records.len() < TRANSACTION {
                thread::sleep(WRITE_INTERVAL);
            }
            wait = IDLE_PRUNE_INTERVAL;
        }
    }

    fn write(&mut self, records: &[Record]) {
        let file = self.file.take().map_or_else(|| LogFile::open(&self.path, self.retention), Ok);
        let written = file.and_then(|mut file| {
            while file.prune()? {}
            file.append(records).map(|()| file)
        });
        let metrics = &self.status.metrics;
        match written {
            Ok(file) => {
                self.file = Some(file);
                metrics.decision_log_failing.set(0);
                metrics.decisions_logged.inc_by(records.len() as u64);
            }
            Err(error) => {
                note_failure(&self.status, &self.path, &error);
                metrics.decisions_dropped.inc_by(records.len() as u64);
            }
        }
    }
}

fn note_failure(status: &Status, path: &Path, error: &anyhow::Error) {
    status.metrics.decision_log_failing.set(1);
    tracing::warn!("decisions are not being logged in {}: {error}", path.display());
}
