//! Hands each SS PDU to its service, and gathers the answers (EN 300 392-9, 9.1 and 11.2).

use std::collections::VecDeque;
use std::time::Instant;

use tetrascreen_pdu::cmce::{DFacility, Notification, Routeing, Type3, UFacility, USetup, UplinkFacility};
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::ss::{Reject, SsPduType, SsType};
use tetrascreen_pdu::{BitBuf, Bits, Pdu, Ssi};

use super::{Event, boc, call, emitted};
use crate::{Change, Network, Request, Verdict};

/// Who sent an SS PDU.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sender {
    pub ssi: Ssi,
    pub authenticated: bool,
}

/// What a service makes of an SS PDU that it supports.
#[derive(Default)]
pub(super) struct Response {
    pub changes: Vec<Change>,
    pub answers: Vec<BitBuf>,
}

/// How the answers get back to the sender.
#[derive(Debug)]
enum Bearer {
    Facility,
    Call(Option<Notification>),
}

/// The SS PDUs of one uplink PDU, and the answers to those that have been acted on.
#[derive(Debug)]
pub(super) struct Exchange {
    received: Instant,
    sender: Sender,
    bearer: Bearer,
    waiting: VecDeque<UplinkFacility>,
    answers: Vec<BitBuf>,
}

impl Exchange {
    fn new(received: Instant, request: &Request<'_>, bearer: Bearer) -> Self {
        let sender = Sender { ssi: request.sender, authenticated: request.authenticated };
        Self { received, sender, bearer, waiting: VecDeque::new(), answers: Vec::new() }
    }

    pub fn in_facility(now: Instant, request: &Request<'_>) -> Option<Self> {
        let UFacility { routeing, pdus, .. } = UFacility::parse(request.pdu).ok()?;
        let waiting = pdus.into_iter().map(|pdu| UplinkFacility { routeing, pdu }).collect();
        Some(Self { waiting, ..Self::new(now, request, Bearer::Facility) })
    }

    /// `None` for the usual allowed call, which has nothing to answer.
    pub fn in_setup(now: Instant, request: &Request<'_>, verdict: &Verdict) -> Option<Self> {
        let failure = call::invocation_failure(verdict);
        if failure.is_none() && !verdict.other_facilities {
            return None;
        }
        let mut exchange =
            Self::new(now, request, Bearer::Call(failure.map(|_| Notification::AS_NOT_INVOKED)));
        exchange.answers.extend(failure.as_ref().map(emitted));
        for element in USetup::parse(request.pdu).ok()?.elements {
            // Screening has dealt with the first INVOKE, and a later one means nothing.
            if let Type3::Facility(facility) = element
                && Invoke::parse(facility.pdu.as_bits()).is_err()
            {
                exchange.waiting.push_back(facility);
            }
        }
        Some(exchange)
    }

    /// Acts on SS PDUs until one needs the SwMI. `None` when all are done.
    pub fn advance(&mut self, network: &Network) -> Option<Event> {
        loop {
            let facility = self.waiting.pop_front()?;
            if let Some(event) = self.act(network, facility) {
                return Some(event);
            }
        }
    }

    fn act(&mut self, network: &Network, UplinkFacility { routeing, pdu }: UplinkFacility) -> Option<Event> {
        let (bits, settings) = (pdu.as_bits(), network.settings());
        let service = SsType::of(bits)?;
        let implemented = matches!(service, SsType::SNA | SsType::AS | SsType::BOC);
        if !implemented && settings.pass_unknown_services {
            return Some(Event::UnknownService { from: self.sender.ssi, routeing, pdu });
        }
        // To answer a rejection with another could go on for ever.
        if Reject::matches(bits) {
            return None;
        }
        let reject = if matches!(routeing, Routeing::Other(mni) if mni != settings.home) {
            Reject::IsiProblem(service)
        } else if !implemented {
            Reject::ServiceNotSupported(service)
        } else if let Some(Response { changes, answers }) = respond(network, self.sender, service, bits) {
            self.answers.extend(answers);
            return (!changes.is_empty()).then_some(Event::Store {
                changes,
                by: self.sender.ssi,
                at: self.received,
            });
        } else {
            Reject::ActionNotSupported(service, SsPduType::of(bits)?)
        };
        self.answers.push(emitted(&reject));
        None
    }

    /// The events that carry the answers.
    pub fn finish(self) -> Vec<Event> {
        let to = self.sender.ssi;
        match self.bearer {
            _ if self.answers.is_empty() => Vec::new(),
            Bearer::Call(notification) => vec![Event::Attach { to, notification, facilities: self.answers }],
            Bearer::Facility => DFacility::pack(self.answers)
                .iter()
                .map(|pdu| Event::Transmit { to, pdu: emitted(pdu) })
                .collect(),
        }
    }
}

/// `None` if the service does not support the action.
fn respond(network: &Network, sender: Sender, service: SsType, pdu: Bits<'_>) -> Option<Response> {
    match service {
        SsType::BOC => boc::respond(network, sender, pdu),
        _ => None,
    }
}
