//! Reliable transport on the ISI: each request is retransmitted until it is answered, and duplicates are dropped.
//!
//! Only one request to a SwMI is open at a time, so that a repeated definition cannot overtake a later one.

use std::collections::{BTreeMap, VecDeque};
use std::time::Instant;

use tetrascreen_pdu::ss::isi::Outcome;
use tetrascreen_pdu::{BitBuf, Mni, Ssi, Tsi};

use super::ControlPlane;
use super::facility::Origin;
use crate::Network;
use crate::control::common::event::Event;
use crate::control::common::message::{InvokeId, IsiMessage, IsiRequest, IsiResponse};

/// The most requests that wait for one SwMI. Another fails at once.
const MAX_QUEUED: usize = 256;

/// How many of a SwMI's latest requests are recognized as duplicates.
const DUPLICATE_WINDOW: usize = 32;

/// Why a request was sent, which decides what its response leads to.
#[derive(Clone, Debug)]
pub(super) enum Purpose {
    /// It carries SS PDUs to a radio. If they matter, the radio's own acknowledgement is waited for.
    Inform,
    /// It carries a radio's SS PDUs.
    Relay { user: Tsi, origin: Origin, pdus: Vec<BitBuf> },
    /// It carries the profile of this subscriber or group.
    Profile(Ssi),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Links(BTreeMap<Mni, Link>);

#[derive(Clone, Debug, Default)]
struct Link {
    /// The id of the request at the head of the queue.
    id: InvokeId,
    queue: VecDeque<(IsiRequest, Purpose)>,
    /// How often that request has been retransmitted, and when it times out.
    retries: u8,
    deadline: Option<Instant>,
    received: VecDeque<ReceivedRequest>,
}

#[derive(Clone, Debug)]
struct ReceivedRequest {
    id: InvokeId,
    request: IsiRequest,
    /// From then on the same request is a new one, from a SwMI that has restarted.
    until: Instant,
    response: Option<IsiResponse>,
}

impl Links {
    pub fn poll_timeout(&self) -> Option<Instant> {
        self.0.values().filter_map(|link| link.deadline).min()
    }

    /// Whether work that can wait should, to leave room for what radios ask.
    pub fn is_busy(&self, swmi: Mni) -> bool {
        self.0.get(&swmi).is_some_and(|link| link.queue.len() >= MAX_QUEUED / 4)
    }
}

impl Link {
    /// Sends the request at the head of the queue.
    fn send(&mut self, now: Instant, network: &Network, to: Mni) -> Option<Event> {
        self.deadline = self.queue.front().map(|_| now + network.settings().isi_retry.wait());
        Some(Event::Isi { to, message: IsiMessage::Request(self.id, self.queue.front()?.0.clone()) })
    }

    fn close(&mut self) -> Option<(IsiRequest, Purpose)> {
        (self.id, self.retries, self.deadline) = (InvokeId(self.id.0.wrapping_add(1)), 0, None);
        self.queue.pop_front()
    }
}

impl ControlPlane {
    pub(super) fn invoke(
        &mut self,
        now: Instant,
        network: &Network,
        to: Mni,
        request: IsiRequest,
        purpose: Purpose,
    ) {
        let link = network.settings().peers.contains(&to).then(|| self.links.0.entry(to).or_default());
        match link.filter(|link| link.queue.len() < MAX_QUEUED) {
            Some(link) => {
                link.queue.push_back((request, purpose));
                if link.deadline.is_none() {
                    self.events.extend(link.send(now, network, to));
                }
            }
            None => self.conclude(now, network, to, (request, purpose), &NO_RESPONSE),
        }
    }

    pub(super) fn take_response(
        &mut self,
        now: Instant,
        network: &Network,
        from: Mni,
        id: InvokeId,
        response: &IsiResponse,
    ) {
        let Some(link) = self.links.0.get_mut(&from).filter(|link| link.id == id && link.deadline.is_some())
        else {
            return;
        };
        let again = matches!(response, IsiResponse::Outcome(outcome) if outcome.calls_for_retransmission());
        let closed = if again && link.retries < network.settings().isi_retry.retries {
            link.retries += 1;
            None
        } else {
            link.close()
        };
        self.events.extend(link.send(now, network, from));
        if let Some(closed) = closed {
            self.conclude(now, network, from, closed, response);
        }
    }

    pub(super) fn expire_invokes(&mut self, now: Instant, network: &Network) {
        let mut failed = Vec::new();
        for (&to, link) in
            self.links.0.iter_mut().filter(|(_, link)| link.deadline.is_some_and(|due| due <= now))
        {
            if link.retries < network.settings().isi_retry.retries {
                link.retries += 1;
                self.events.extend(link.send(now, network, to));
            } else {
                // The link is down, so those behind need not each wait their turn to learn it.
                failed
                    .extend(link.close().into_iter().chain(link.queue.drain(..)).map(|closed| (to, closed)));
            }
        }
        for (to, closed) in failed {
            self.conclude(now, network, to, closed, &NO_RESPONSE);
        }
    }

    fn conclude(
        &mut self,
        now: Instant,
        network: &Network,
        swmi: Mni,
        (request, purpose): (IsiRequest, Purpose),
        response: &IsiResponse,
    ) {
        match (purpose, response) {
            // The identity may have been lent to another visitor in the meantime.
            (Purpose::Relay { user, origin, pdus }, IsiResponse::Outcome(outcome))
                if network.full_identity(origin.radio) == user =>
            {
                self.report(origin, &pdus, outcome);
            }
            (Purpose::Profile(ssi), IsiResponse::Profile(acks)) => {
                self.exported(network, swmi, ssi, &request, acks)
            }
            (Purpose::Profile(ssi), IsiResponse::Outcome(outcome))
                if *outcome == Outcome::Unreachable || outcome.calls_for_retransmission() =>
            {
                self.deliveries.schedule_later(now, ssi);
            }
            _ => {}
        }
    }

    /// Whether a request is to be acted on. One that is repeated gets the response that it got before.
    pub(super) fn is_new(
        &mut self,
        now: Instant,
        network: &Network,
        from: Mni,
        id: InvokeId,
        request: &IsiRequest,
    ) -> bool {
        let received = &mut self.links.0.entry(from).or_default().received;
        received.retain(|earlier| now < earlier.until);
        if let Some(earlier) = received.iter().find(|earlier| earlier.id == id && earlier.request == *request)
        {
            let message = earlier.response.clone().map(|response| IsiMessage::Response(id, response));
            self.events.extend(message.map(|message| Event::Isi { to: from, message }));
            return false;
        }
        let retry = network.settings().isi_retry;
        let until = now + retry.wait() * (u32::from(retry.retries) + 1);
        received.truncate(DUPLICATE_WINDOW - 1);
        received.push_front(ReceivedRequest { id, request: request.clone(), until, response: None });
        true
    }

    pub(super) fn respond(&mut self, to: Mni, id: InvokeId, response: IsiResponse) {
        let received = &mut self.links.0.entry(to).or_default().received;
        if let Some(index) = received.iter().position(|earlier| earlier.id == id) {
            match &response {
                // A request that came to nothing is worth another try.
                IsiResponse::Outcome(outcome) if outcome.calls_for_retransmission() => {
                    drop(received.remove(index))
                }
                _ => received[index].response = Some(response.clone()),
            }
        }
        self.events.push_back(Event::Isi { to, message: IsiMessage::Response(id, response) });
    }
}

const NO_RESPONSE: IsiResponse = IsiResponse::Outcome(Outcome::Unspecified);
