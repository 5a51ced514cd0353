//! Who may take the floor in a group call: whoever could have set it up.

use std::sync::Arc;

use tetrascreen_pdu::Ssi;
use tetrascreen_pdu::cmce::{CallPriority, CircuitMode, TxDemandPriority};
use tetrascreen_pdu::ss::boc::Service;
use tetrascreen_pdu::view::Setup;

use super::CallState;
use crate::engine::{self, Destination, Overrides};
use crate::{Attempt, Network, Reason, Request};

/// What a U-SETUP says of its call, and a set-up message from another SwMI does not.
#[derive(Debug)]
pub(super) struct Origin {
    /// The caller's own attempt, with the group as it is addressed here.
    attempt: Attempt,
    /// What the caller's short number lifts, for the caller alone.
    overrides: Overrides,
}

impl Origin {
    pub fn new(network: &Network, caller: Ssi, setup: &Setup, called: Destination) -> Self {
        let service = if setup.circuit_mode == CircuitMode::SPEECH { Service::Speech } else { Service::Data };
        let attempt = Attempt { external: called.external, ..Attempt::new(caller, service, called.identity) };
        Self { attempt, overrides: engine::overrides(network, caller, &setup.dialled) }
    }
}

impl CallState {
    /// Why the sender of `request` is refused the floor, if it is, and the restriction behind that. A call from another
    /// SwMI counts as speech.
    pub(super) fn floor_refusal<'a>(
        &self,
        network: &'a Network,
        request: &Request<'_>,
        priority: TxDemandPriority,
    ) -> Option<(Reason, Option<&'a Arc<str>>)> {
        let user = request.sender;
        if !self.header.group {
            return None;
        }
        let (mut attempt, overrides) = match &self.origin {
            Some(Origin { attempt, overrides }) if attempt.caller == user => (*attempt, *overrides),
            Some(Origin { attempt, .. }) => (Attempt { caller: user, ..*attempt }, Overrides::default()),
            None => (Attempt::new(user, Service::Speech, self.header.called), Overrides::default()),
        };
        if self.header.emergency || priority == TxDemandPriority::EMERGENCY {
            attempt.priority = CallPriority::EMERGENCY;
        }
        attempt.site = request.site;
        let reason = engine::refusal(network, &attempt, true, overrides)?;
        Some((reason, engine::restriction_against(network, &attempt, reason)))
    }
}
