//! Invocation and operation of area selection (EN 300 392-12-8).

use std::collections::VecDeque;
use std::time::Instant;

use tetrascreen_pdu::cmce::Notification;
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::{Bits, Pdu};

use super::facility::Attachment;
use super::{Event, call, emitted};
use crate::{Network, Outcome, Request, Verdict};

/// The state of the calls that have an area.
#[derive(Debug, Default)]
pub(super) struct AreaOperation {}

impl AreaOperation {
    /// Whether `pdu`, in a call control PDU, is dealt with here and so is not to be routed.
    pub fn takes(pdu: Bits<'_>) -> bool {
        Invoke::parse(pdu).is_ok()
    }

    /// Sees every request first. What it returns opens the answer to the sender.
    pub fn handle_request(
        &mut self,
        _now: Instant,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
        events: &mut VecDeque<Event>,
    ) -> Attachment {
        match verdict.outcome {
            Outcome::Allow => events.extend(call::area_event(network, request, verdict)),
            Outcome::Reject(reason) => events.extend(call::release(request, reason)),
            _ => {}
        }
        call::invocation_failure(verdict).map_or_else(Attachment::default, |failure| Attachment {
            notification: Some(Notification::AS_NOT_INVOKED),
            facilities: vec![emitted(&failure)],
        })
    }

    pub fn poll_timeout(&self) -> Option<Instant> {
        None
    }

    pub fn handle_timeout(&mut self, _now: Instant, _network: &Network, _events: &mut VecDeque<Event>) {}
}
