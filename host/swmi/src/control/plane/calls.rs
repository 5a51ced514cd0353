//! The inputs that concern calls under way.

use std::time::Instant;

use tetrascreen_pdu::cmce::CallId;

use super::ControlPlane;
use crate::control::common::call;
use crate::control::common::signal::{CallError, CallInput};
use crate::{Network, Outcome, Reason, Request, Verdict};

impl ControlPlane {
    /// What becomes of a request. Ask before [`handle_request`](Self::handle_request), whose events follow from it.
    ///
    /// It is the verdict's outcome, except that inhibition allows a group call from outside its area, and that a
    /// U-CALL RESTORE from outside the area of a call known to [`handle_call`](Self::handle_call) is rejected.
    pub fn outcome(&self, network: &Network, request: &Request<'_>, verdict: &Verdict) -> Outcome {
        match verdict.outcome {
            Outcome::Pass if self.areas.refuses(network, request) => Outcome::Reject(Reason::OutsideArea),
            _ => call::outcome(network, request, verdict),
        }
    }

    /// Takes news of the call that has the identifier `id` in this SwMI. What follows comes as [`Event::Call`](crate::Event::Call).
    ///
    /// A call begins with [`CallInput::Originated`] or a set-up message from another SwMI, is given its
    /// [`CallInput::Route`], and is remembered until [`CallInput::Ended`] or [`CallEvent::Release`](crate::CallEvent::Release).
    pub fn handle_call(
        &mut self,
        now: Instant,
        network: &Network,
        id: CallId,
        input: CallInput<'_>,
    ) -> Result<(), CallError> {
        self.now = Some(now);
        self.events.extend(self.areas.handle_call(now, network, id, input)?);
        Ok(())
    }
}
