//! Decides calls, counts them and logs them.
//!
//! A verdict comes from the published snapshot, and waits for no other thread. Only two things involve the writer:
//! the answers to SS PDUs, and a device. A request that holds a call for help is never given to the device, and goes
//! without any answers that the writer does not have at once.

use std::sync::Arc;
use std::time::Duration;

use tetrascreen_screener::calls_file::Call;
use tetrascreen_screener::realtime::{Pending, Snapshot, Unavailable};
use tetrascreen_screener::{Decision, Event, Outcome, Request, Verdict, swmi};
use tokio::time::{self, Instant};

use crate::service::Service;

/// How long one call waits for the device before the software engine decides it.
const DEVICE_TIMEOUT: Duration = Duration::from_millis(50);
/// What each further call of a batch adds to the wait for the device. A serial line at 115,200 baud takes 1.4 ms.
const DEVICE_TIMEOUT_PER_CALL: Duration = Duration::from_millis(2);
/// When the reply to a call for help is due, alone or in a batch: within half a TDMA frame of 56.7 ms. That is time for
/// a working disk's sync, so that a batch normally keeps its order and its answers.
const EMERGENCY_DEADLINE: Duration = Duration::from_millis(25);

impl Service {
    /// Decides `calls` in order, so that each sees the changes made by those before it.
    pub async fn screen(&self, calls: &[Call]) -> Result<Vec<Decision>, Unavailable> {
        let mut decisions = Vec::with_capacity(calls.len());
        let mut urgency = Urgency { calls, start: Instant::now(), has_emergency: None };
        while let rest @ [call, ..] = &calls[decisions.len()..] {
            let plain = self.count_for_device(rest, &mut urgency);
            if plain == 0 {
                decisions.push(self.screen_in_software(&call.request(), &mut urgency).await?);
            } else {
                decisions.extend(self.screen_on_device(&rest[..plain]).await);
            }
        }
        Ok(decisions)
    }

    async fn screen_in_software(
        &self,
        request: &Request<'_>,
        urgency: &mut Urgency<'_>,
    ) -> Result<Decision, Unavailable> {
        let snapshot = self.screener.snapshot();
        let (mut decision, answers) = self.screener.screen_with_answers(&snapshot, request);
        self.record(snapshot, request, &decision);
        match answers {
            None => {}
            Some(Ok(answers)) => decision.events.extend(self.collect(answers, urgency.deadline(self)).await?),
            // A call or a batch goes ahead without its SS PDUs, which the radio repeats.
            Some(Err(error)) if urgency.calls.len() > 1 || decision.outcome != Outcome::Handled => {
                tracing::warn!("the SS PDUs of a call were dropped: {error}");
            }
            Some(Err(error)) => return Err(error),
        }
        Ok(decision)
    }

    /// The answers to SS PDUs. Those that miss the deadline go to the event queue.
    async fn collect(
        &self,
        answers: Pending<Vec<Event>>,
        deadline: Option<Instant>,
    ) -> Result<Vec<Event>, Unavailable> {
        let mut answers = answers.into_future();
        let events = match deadline {
            None => answers.await?,
            Some(deadline) => match time::timeout_at(deadline, &mut answers).await {
                Ok(events) => events.unwrap_or_default(),
                Err(_) => {
                    tracing::warn!("a call for help went ahead of SS PDUs: their answers come as events");
                    let status = self.status.clone();
                    tokio::spawn(async move {
                        answers.await.into_iter().flatten().for_each(|event| status.publish(event))
                    });
                    Vec::new()
                }
            },
        };
        Ok(events.into_iter().filter(|event| !self.status.divert(event)).collect())
    }

    /// How many of the first `calls` the device may decide: those that change nothing, so that deciding one again in
    /// software does no harm.
    fn count_for_device(&self, calls: &[Call], urgency: &mut Urgency<'_>) -> usize {
        if self.status.metrics.device_in_use.get() == 0 || urgency.deadline(self).is_some() {
            return 0;
        }
        let is_plain = |verdict: Verdict| {
            matches!(verdict.outcome, Outcome::Allow | Outcome::Reject(_)) && !verdict.other_facilities
        };
        let snapshot = self.screener.snapshot();
        calls.iter().take_while(|call| is_plain(swmi::screen(snapshot.network(), &call.request()))).count()
    }

    async fn screen_on_device(&self, calls: &[Call]) -> Vec<Decision> {
        let deadline = Instant::now() + DEVICE_TIMEOUT + DEVICE_TIMEOUT_PER_CALL * (calls.len() as u32 - 1);
        let owned = calls.to_vec();
        let job = self.screener.submit_alone(move |screener| {
            let requests: Vec<_> = owned.iter().map(Call::request).collect();
            (Instant::now() < deadline).then(|| screener.screen_all(&requests))
        });
        let decided = time::timeout_at(deadline, async { job.ok()?.await.ok()? }).await.ok().flatten();
        let decisions = decided
            .unwrap_or_else(|| calls.iter().map(|call| self.screener.screen(&call.request())).collect());
        let snapshot = self.screener.snapshot();
        for (call, decision) in calls.iter().zip(&decisions) {
            self.record(snapshot.clone(), &call.request(), decision);
        }
        decisions
    }

    fn record(&self, snapshot: Arc<Snapshot>, request: &Request<'_>, decision: &Decision) {
        self.status.metrics.count_calls(decision.outcome, decision.decided_by, 1);
        if let Some(log) = &self.decisions {
            log.record(snapshot, request, decision);
        }
    }
}

/// Whether a request holds a call for help. That is worked out only if the request would wait.
struct Urgency<'a> {
    calls: &'a [Call],
    start: Instant,
    has_emergency: Option<bool>,
}

impl Urgency<'_> {
    /// When the reply is due, if it does.
    fn deadline(&mut self, service: &Service) -> Option<Instant> {
        let is_emergency = |call: &Call| service.screener.is_emergency(&call.request());
        let has_emergency = *self.has_emergency.get_or_insert_with(|| self.calls.iter().any(is_emergency));
        has_emergency.then(|| self.start + EMERGENCY_DEADLINE)
    }
}
