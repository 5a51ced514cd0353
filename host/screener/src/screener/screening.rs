//! Decides uplink PDUs.

use tetrascreen_swmi::{CallRoute, Decider, Outcome, Request, Verdict, external_number, prefetch, screen};

use super::{Decision, Screener};

impl Screener {
    /// How many requests to give [`Screener::screen_all`] at once, when that many are waiting.
    ///
    /// Each batch ends with the line idle for one round trip. Through a USB adapter that takes 16 ms over it,
    /// this many keep 12 Mbaud over 90% full.
    pub const BATCH: usize = 32_768;

    /// Decides one request. A PDU of a call that is under way counts as that of a call within this SwMI.
    pub fn screen(&mut self, request: &Request<'_>) -> Decision {
        self.decide(request, None)
    }

    /// Like [`Screener::screen`], for a PDU of a call whose route the SwMI knows.
    pub fn screen_in_call(&mut self, request: &Request<'_>, route: CallRoute) -> Decision {
        self.decide(request, Some(route))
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

    fn screen_run(&mut self, mut waiting: &[Request<'_>], decisions: &mut Vec<Decision>) {
        #[cfg(feature = "device")]
        self.screen_on_device(&mut waiting, decisions);
        while let group @ [_, ..] = prefetch(&self.named.network, waiting) {
            decisions.extend(group.iter().map(|request| self.screen(request)));
            waiting = &waiting[group.len()..];
        }
    }

    /// A U-SETUP can carry a DEFINE as well. The answers behind it are then stale, and are asked for again.
    #[cfg(feature = "device")]
    fn screen_on_device(&mut self, waiting: &mut &[Request<'_>], decisions: &mut Vec<Decision>) {
        let mut window = waiting.len();
        while !waiting.is_empty()
            && let Some(device) = &mut self.device
        {
            let answers = device.screen(&self.named.network, &waiting[..window.min(waiting.len())]);
            let mut used = 0;
            for (request, it) in waiting.iter().zip(answers) {
                used += 1;
                let decision = self.conclude(request, None, it.verdict, it.decided_by, it.clocks);
                if decisions.push_mut(decision).changed_definitions() {
                    break;
                }
            }
            *waiting = &waiting[used..];
            // The answers thrown away stay in proportion to those used, however often definitions change.
            window = 2 * used;
        }
    }

    fn decide(&mut self, request: &Request<'_>, route: Option<CallRoute>) -> Decision {
        let network = &self.named.network;
        #[cfg(feature = "device")]
        if let Some(it) = self.device.as_mut().and_then(|device| device.screen(network, &[*request]).pop()) {
            return self.conclude(request, route, it.verdict, it.decided_by, it.clocks);
        }
        self.conclude(request, route, screen(network, request), Decider::Host, None)
    }

    fn conclude(
        &mut self,
        request: &Request<'_>,
        route: Option<CallRoute>,
        verdict: Verdict,
        decided_by: Decider,
        clocks: Option<u32>,
    ) -> Decision {
        // Only SS PDUs start timers, so a plain call is spared the clock.
        let may_start_timers =
            verdict.other_facilities || matches!(verdict.outcome, Outcome::Handled | Outcome::Pass);
        let now = if may_start_timers { self.read_clock() } else { self.now };
        let network = &self.named.network;
        let external = external_number(network, request, &verdict);
        let outcome = self.control.outcome(network, request, &verdict);
        match route {
            Some(route) => self.control.handle_request_in_call(now, network, request, &verdict, route),
            None => self.control.handle_request(now, network, request, &verdict),
        }
        Decision { outcome, verdict, external, decided_by, clocks, events: self.drain() }
    }
}

/// Looks at the 5-bit PDU type only (EN 300 392-2, 14.8.28). Parsing is the gateware's work.
fn is_u_facility(request: &Request<'_>) -> bool {
    const U_FACILITY: u8 = 16;
    request.pdu.bytes().next().is_some_and(|first| first >> 3 == U_FACILITY)
}
