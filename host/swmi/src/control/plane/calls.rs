//! The inputs that concern calls under way.

use std::sync::Arc;
use std::time::Instant;

use tetrascreen_pdu::cmce::CallId;
use tetrascreen_pdu::ss::SsType;

use super::{CallScreen, ControlPlane};
use crate::control::common::signal::{CallError, CallInput};
use crate::{Network, Outcome, Request, Verdict};

impl ControlPlane {
    /// What becomes of a request. Ask before [`handle_request`](Self::handle_request), whose events follow from it.
    ///
    /// It is the verdict's outcome, with these exceptions:
    ///
    /// - Inhibition allows a group call from outside its area.
    /// - In a group call known to [`handle_call`](Self::handle_call), a U-CALL RESTORE from outside the area is
    ///   rejected, and so is a U-TX DEMAND from a radio that access or barring would keep from calling the group.
    /// - A U-FACILITY that is [handed back](Self::hand_back) is passed.
    pub fn outcome(&self, network: &Network, request: &Request<'_>, verdict: &Verdict) -> Outcome {
        self.call_screen.outcome(network, request, verdict)
    }

    /// Names the services that the embedding SwMI handles itself, in place of any named before.
    ///
    /// A U-FACILITY that holds only their SS PDUs is then passed whole, with no event. One of their SS PDUs that comes
    /// beside others, in a call or across the ISI gives [`Event::UnknownService`](crate::Event::UnknownService) or its
    /// like, in place of "SS not supported".
    pub fn hand_back(&mut self, services: impl IntoIterator<Item = SsType>) {
        self.call_screen.hand_back(services);
    }

    /// The part that decides requests and keeps the calls under way.
    #[doc(hidden)]
    #[inline]
    pub fn call_screen(&self) -> &Arc<CallScreen> {
        &self.call_screen
    }

    /// Handles an event in the call that has the identifier `id` in this SwMI. What follows comes as [`Event::Call`](crate::Event::Call).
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
        self.events.extend(self.call_screen.handle_call(now, network, id, input)?);
        Ok(())
    }
}
