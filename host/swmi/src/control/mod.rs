//! The control plane: what the SwMI must send, store and know once a request has its verdict.

mod boc;
mod call;
mod facility;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use tetrascreen_pdu::cmce::{Notification, Routeing};
use tetrascreen_pdu::{AreaNumber, BitBuf, Pdu, Ssi};

use self::facility::Exchange;
use crate::{Area, Change, Network, Outcome, Request, SiteId, Verdict};

/// Something for the embedding SwMI to do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Make these changes durable, all or none, and apply them to the network before polling again. Their
    /// acknowledgement comes in a later event.
    Store {
        /// The changes, in order.
        changes: Vec<Change>,
        /// Who asked for them.
        by: Ssi,
        /// When.
        at: Instant,
    },
    /// Send a downlink PDU.
    Transmit {
        /// To whom.
        to: Ssi,
        /// The CMCE PDU, from its 5-bit type on.
        pdu: BitBuf,
    },
    /// Add this to the next downlink PDU of the call that was just allowed.
    Attach {
        /// The caller.
        to: Ssi,
        /// The notification indicator, if there is one to give.
        notification: Option<Notification>,
        /// SS PDUs, for a facility element each.
        facilities: Vec<BitBuf>,
    },
    /// Send the D-SETUP of the group call that was just allowed at these sites only. They are in ascending order.
    AreaSites(Vec<SiteId>),
    /// The call that was just allowed selects an area that could not be tested here.
    AreaDeferred {
        /// The area's number.
        number: AreaNumber,
        /// Its definition, unless another SwMI holds that.
        area: Option<Arc<Area>>,
    },
    /// Act on an SS PDU of a service that is not implemented here. This comes only with
    /// [`Settings::pass_unknown_services`](crate::Settings::pass_unknown_services).
    UnknownService {
        /// Who sent it.
        from: Ssi,
        /// Where it is to go.
        routeing: Routeing,
        /// The SS PDU.
        pdu: BitBuf,
    },
}

/// The SwMI's side of the supplementary services, as a state machine.
///
/// Give it each request with [`handle_request`](Self::handle_request), then call
/// [`poll_event`](Self::poll_event) until that returns `None`, before the next request is screened.
#[derive(Debug, Default)]
pub struct ControlPlane {
    events: VecDeque<Event>,
    exchanges: VecDeque<Exchange>,
}

impl ControlPlane {
    /// A control plane with nothing under way.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes a request, and the verdict that either engine gave it against `network`.
    pub fn handle_request(
        &mut self,
        now: Instant,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
    ) {
        match verdict.outcome {
            Outcome::Allow => {
                self.events.extend(call::area_event(network, request, verdict));
                self.exchanges.extend(Exchange::in_setup(now, request, verdict));
            }
            Outcome::Reject(reason) => self.events.extend(call::release(request, reason)),
            Outcome::Handled => self.exchanges.extend(Exchange::in_facility(now, request)),
            Outcome::Malformed | Outcome::Pass => {}
        }
    }

    /// The next thing to do. `network` must have every change that earlier events asked for: SS PDUs are acted on
    /// one at a time, so that each sees the work of those before it.
    pub fn poll_event(&mut self, network: &Network) -> Option<Event> {
        loop {
            if let Some(event) = self.events.pop_front() {
                return Some(event);
            }
            if let Some(event) = self.exchanges.front_mut()?.advance(network) {
                return Some(event);
            }
            self.events.extend(self.exchanges.pop_front()?.finish());
        }
    }
}

/// The bits of a PDU that was built here, within its limits.
fn emitted(pdu: &impl Pdu) -> BitBuf {
    pdu.emit().expect("the control plane builds only PDUs that fit their fields")
}
