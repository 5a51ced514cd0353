//! Decides uplink PDUs.

use std::time::Instant;

#[cfg(feature = "device")]
use tetrascreen_driver::Screened;
use tetrascreen_swmi::{Attempt, CallRoute, Decision, Event, Reason, Request, Verdict};

use super::Screener;

impl Screener {
    /// How many requests to give [`Screener::screen_all`] at once, when that many are waiting.
    ///
    /// Each batch ends with the line idle for one round trip. Through a USB adapter that takes 16 ms over it,
    /// this many keep 12 Mbaud over 90% full.
    pub const BATCH: usize = 32_768;

    /// Decides one request. A PDU of a call that is under way counts as that of a call within this SwMI.
    #[inline]
    pub fn screen(&mut self, request: &Request<'_>) -> Decision {
        self.decide(request, None)
    }

    /// Like [`Screener::screen`], for a PDU of a call whose route the SwMI knows.
    pub fn screen_in_call(&mut self, request: &Request<'_>, route: CallRoute) -> Decision {
        self.decide(request, Some(route))
    }

    /// Whether a radio may call, or talk to, a user or group: by the rules of access and barring, with no PDU.
    pub fn may_call(&self, attempt: &Attempt) -> Result<(), Reason> {
        attempt.barred(&self.named.network).map_or(Ok(()), Err)
    }

    /// Decides requests just as [`Screener::screen`] would one by one, and keeps a device's link full meanwhile.
    pub fn screen_all(&mut self, requests: &[Request<'_>]) -> Vec<Decision> {
        let mut decisions = Vec::with_capacity(requests.len());
        // A U-FACILITY is likely to change definitions, so nothing is sent to the device behind one.
        for run in requests.split_inclusive(is_u_facility) {
            self.screen_run(run, &mut decisions);
        }
        decisions
    }

    fn screen_run(&mut self, waiting: &[Request<'_>], decisions: &mut Vec<Decision>) {
        #[cfg(feature = "device")]
        let waiting = self.screen_on_device(waiting, decisions);
        decisions.extend(waiting.iter().map(|request| self.screen(request)));
    }

    /// Returns the requests that are left for the software engine.
    ///
    /// A U-SETUP can carry a DEFINE as well. The answers behind it are then stale, and are asked for again.
    #[cfg(feature = "device")]
    fn screen_on_device<'a, 'pdu>(
        &mut self,
        mut waiting: &'a [Request<'pdu>],
        decisions: &mut Vec<Decision>,
    ) -> &'a [Request<'pdu>] {
        let mut window = waiting.len();
        while !waiting.is_empty()
            && !self.is_ahead_of_device()
            && let Some(device) = &mut self.device
        {
            let answers = device.screen(&self.named.network, &waiting[..window.min(waiting.len())]);
            let mut used = 0;
            for (request, answer) in waiting.iter().zip(answers) {
                used += 1;
                let mut decision = self.conclude(request, answer);
                self.answer_ss_pdus(request, None, &mut decision);
                if decisions.push_mut(decision).changed_definitions() {
                    break;
                }
            }
            waiting = &waiting[used..];
            // The answers thrown away stay in proportion to those used, however often definitions change.
            window = 2 * used;
        }
        waiting
    }

    #[inline(always)]
    fn decide(&mut self, request: &Request<'_>, route: Option<CallRoute>) -> Decision {
        let mut decision = match () {
            #[cfg(feature = "device")]
            () if self.device.is_some() => self.decide_on_device(request),
            () => self.decide_in_software(request),
        };
        self.answer_ss_pdus(request, route, &mut decision);
        decision
    }

    #[inline(always)]
    fn decide_in_software(&self, request: &Request<'_>) -> Decision {
        self.control.call_screen().screen(&self.named.network, request, &self.area_sites)
    }

    #[cfg(feature = "device")]
    fn decide_on_device(&mut self, request: &Request<'_>) -> Decision {
        let is_current = !self.is_ahead_of_device();
        let device = self.device.as_mut().filter(|_| is_current);
        match device.and_then(|device| device.screen(&self.named.network, &[*request]).pop()) {
            Some(answer) => self.conclude(request, answer),
            None => self.decide_in_software(request),
        }
    }

    /// The decision that follows from the device's answer.
    #[cfg(feature = "device")]
    fn conclude(&self, request: &Request<'_>, answer: Screened) -> Decision {
        let calls = self.control.call_screen();
        let mut decision =
            calls.conclude(&self.named.network, request, answer.verdict, Some(&self.area_sites));
        (decision.decided_by, decision.clocks) = (answer.decided_by, answer.clocks);
        decision
    }

    #[inline(always)]
    fn answer_ss_pdus(&mut self, request: &Request<'_>, route: Option<CallRoute>, decision: &mut Decision) {
        if decision.has_ss_pdus(request) {
            decision.events.append(&mut self.handle_ss_pdus(request, &decision.verdict, route));
        }
    }

    /// Acts on the SS PDUs of a request that has been decided.
    pub(super) fn handle_ss_pdus(
        &mut self,
        request: &Request<'_>,
        verdict: &Verdict,
        route: Option<CallRoute>,
    ) -> Vec<Event> {
        self.control.handle_ss_pdus(Instant::now(), &self.named.network, request, verdict, route);
        self.drain()
    }
}

/// Looks at the 5-bit PDU type only (EN 300 392-2, 14.8.28). Parsing is the gateware's work.
fn is_u_facility(request: &Request<'_>) -> bool {
    const U_FACILITY: u8 = 16;
    request.pdu.bytes().next().is_some_and(|first| first >> 3 == U_FACILITY)
}
