//! Requests on their way to the gateware, and verdicts on their way back.

use std::time::Duration;

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Command, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::screening::{self as wire, request_bytes};
use tetrascreen_swmi::{Decider, Network, Request, Verdict, screen};

use crate::ethernet::Udp;
use crate::protocol::Connection;
use crate::translate::{decision, encode};
use crate::{Error, Link};

/// The result for one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screened {
    /// The decision, which is the same whoever made it.
    pub verdict: Verdict,
    /// Who made it.
    pub decided_by: Decider,
    /// The clocks that the gateware took to answer, even if its answer was to ask the host.
    pub clocks: Option<u32>,
}

/// Requests, each with the gateware's answer once there is one that can be trusted.
pub(super) struct Batch<'a> {
    requests: &'a [Request<'a>],
    answers: Vec<Option<wire::Verdict>>,
}

impl<'a> Batch<'a> {
    pub fn new(requests: &'a [Request<'a>]) -> Self {
        Self { requests, answers: vec![None; requests.len()] }
    }

    pub fn ask(&mut self, connection: &mut Connection<impl Link>) -> Result<(), Error> {
        let (payloads, contents) = self.pack(MAX_PAYLOAD_BYTES);
        connection.begin(Command::Screen, payloads);
        // What was answered before a fault still counts.
        let outcome = connection.drive(Duration::MAX);
        let replies = connection.take_replies();
        let generation = connection.generation;
        for (reply, indices) in replies.iter().zip(contents) {
            connection.check_tables(reply)?;
            self.accept(&reply.payload, indices, generation);
        }
        outcome.map(drop)
    }

    /// The same over Ethernet. Verdicts from other tables than ours are dropped.
    pub fn ask_udp(&mut self, udp: &mut Udp, generation: u16) {
        let (payloads, contents) = self.pack(Udp::MAX_PAYLOAD_BYTES);
        for (reply, indices) in udp.exchange(&payloads, generation).into_iter().zip(contents) {
            self.accept(&reply.unwrap_or_default(), indices, generation);
        }
    }

    /// Sets the answers aside, until it is known who gave them.
    pub fn take_answers(&mut self) -> Vec<Option<wire::Verdict>> {
        std::mem::replace(&mut self.answers, vec![None; self.requests.len()])
    }

    pub fn restore_answers(&mut self, answers: Vec<Option<wire::Verdict>>) {
        self.answers = answers;
    }

    fn accept(&mut self, verdicts: &[u8], indices: Vec<usize>, generation: u16) {
        for (bytes, index) in verdicts.chunks(wire::Verdict::BYTES).zip(indices) {
            self.answers[index] = wire::Verdict::from_bytes(bytes)
                .filter(|answer| answer.tag == tag(index) && answer.generation == generation);
        }
    }

    /// Has the software engine decide what the gateware has not.
    pub fn finish(self, network: &Network) -> Vec<Screened> {
        let screened = self.requests.iter().zip(self.answers).map(|(request, answer)| {
            let (verdict, decided_by) = match answer.and_then(decision) {
                Some(verdict) => (verdict, Decider::Gateware),
                None => (screen(network, request), Decider::Host),
            };
            Screened { verdict, decided_by, clocks: answer.map(|answer| answer.clocks.into()) }
        });
        screened.collect()
    }

    /// The payloads, and the indices of the requests in each.
    fn pack(&self, limit: usize) -> (Vec<Vec<u8>>, Vec<Vec<usize>>) {
        let mut frames: Vec<(Vec<u8>, Vec<usize>)> = Vec::new();
        for (index, request) in self.requests.iter().enumerate() {
            let Some(bytes) = encode(request, tag(index)) else { continue };
            let room_needed = request_bytes(request.pdu.len());
            if frames.last().is_none_or(|(payload, _)| payload.len() + room_needed > limit) {
                frames.push(Default::default());
            }
            if let Some((payload, indices)) = frames.last_mut() {
                payload.extend(bytes);
                indices.push(index);
            }
        }
        frames.into_iter().unzip()
    }
}

/// A tag has 13 bits.
fn tag(index: usize) -> u16 {
    (index % (1 << 13)) as u16
}
