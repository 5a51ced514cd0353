//! Requests on their way to the gateware, and verdicts on their way back.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Command, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::screening::{self as wire, MAX_PDU_BITS, RequestHeader, request_bytes};
use tetrascreen_swmi::pdu::{Mni, Ssi, Tsi};
use tetrascreen_swmi::{AreaResult, Network, Outcome, Reason, Request, SiteId, Verdict, screen};

use crate::protocol::Connection;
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

/// Which engine decided a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decider {
    /// The pipeline on the device.
    Gateware,
    /// The software engine.
    Host,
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
        let (payloads, contents) = self.pack();
        let replies = connection.exchange(Command::Screen, &payloads)?;
        let generation = connection.generation;
        for (reply, indices) in replies.iter().zip(contents) {
            if reply.header.was_reset || reply.header.generation != generation {
                return Err(Error::TablesLost);
            }
            for (bytes, index) in reply.payload.chunks(wire::Verdict::BYTES).zip(indices) {
                self.answers[index] = wire::Verdict::from_bytes(bytes)
                    .filter(|answer| answer.tag == tag(index) && answer.generation == generation);
            }
        }
        Ok(())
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
    fn pack(&self) -> (Vec<Vec<u8>>, Vec<Vec<usize>>) {
        let mut frames: Vec<(Vec<u8>, Vec<usize>)> = Vec::new();
        for (index, request) in self.requests.iter().enumerate() {
            if request.pdu.len() > MAX_PDU_BITS {
                continue;
            }
            let room_needed = request_bytes(request.pdu.len());
            if frames.last().is_none_or(|(payload, _)| payload.len() + room_needed > MAX_PAYLOAD_BYTES) {
                frames.push(Default::default());
            }
            if let Some((payload, indices)) = frames.last_mut() {
                payload.extend(encode(request, tag(index)));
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

fn encode(request: &Request, tag: u16) -> impl Iterator<Item = u8> {
    let header = RequestHeader {
        pdu_bits: request.pdu.len() as u16,
        has_site: request.site.is_some(),
        site: request.site.map_or(0, SiteId::get),
        caller: request.sender.get(),
        tag,
    };
    let padded = header.to_bytes().into_iter().chain(request.pdu.bytes()).chain(std::iter::repeat(0));
    padded.take(request_bytes(request.pdu.len()))
}

/// What the gateware decided, unless it asks the host.
fn decision(answer: wire::Verdict) -> Option<Verdict> {
    let (outcome, names_destination) = match answer.outcome {
        wire::Outcome::Allow => (Outcome::Allow, true),
        wire::Outcome::SnaNotSubscribed => (Outcome::Reject(Reason::SnaNotSubscribed), false),
        wire::Outcome::SnaNotDefined => (Outcome::Reject(Reason::SnaNotDefined), false),
        wire::Outcome::BarredOutsideGroup => (Outcome::Reject(Reason::BarredOutsideGroup), true),
        wire::Outcome::BarredService => (Outcome::Reject(Reason::BarredService), true),
        wire::Outcome::BarredAddress => (Outcome::Reject(Reason::BarredAddress), true),
        wire::Outcome::OutsideArea => (Outcome::Reject(Reason::OutsideArea), true),
        wire::Outcome::Malformed => (Outcome::Malformed, false),
        wire::Outcome::Facility => (Outcome::Handled, false),
        wire::Outcome::Pass => (Outcome::Pass, false),
        wire::Outcome::AskHost => return None,
    };
    let called = Tsi { mni: Mni::new(answer.mcc, answer.mnc)?, ssi: Ssi::new(answer.ssi)? };
    let mut verdict = Verdict::new(outcome);
    verdict.called = names_destination.then_some(called);
    verdict.area = match answer.area {
        wire::AreaResult::NotReached => None,
        wire::AreaResult::Unrestricted => Some(AreaResult::None),
        wire::AreaResult::Deferred => Some(AreaResult::Deferred),
        wire::AreaResult::NotSubscribed => Some(AreaResult::NotSubscribed),
        wire::AreaResult::NotDefined => Some(AreaResult::NotDefined),
        wire::AreaResult::Inside => Some(AreaResult::Inside),
        wire::AreaResult::Outside => Some(AreaResult::Outside),
    };
    verdict.emergency = answer.emergency;
    verdict.overrides_barring = answer.override_barring;
    verdict.overrides_cad = answer.override_cad;
    verdict.external_from_entry = answer.entry_external;
    verdict.other_facilities = answer.other_facility;
    Some(verdict)
}
