//! All that follows from a request without a change to the network or a timer.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tetrascreen_pdu::cmce::{Address, CallId, UFacility};
use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::view::{Setup, View};
use tetrascreen_pdu::{BitBuf, Pdu};

use crate::control::common::area_sites::AreaSiteCache;
use crate::control::common::call::{self, Attachment};
use crate::control::common::decision::Decision;
use crate::control::common::event::Event;
use crate::control::common::signal::{CallError, CallInput};
use crate::control::services::area_selection::AreaOperation;
use crate::control::services::sna;
use crate::engine::{self, Destination, ResolvedSetup};
use crate::{AreaResult, Network, Outcome, Profile, Request, Verdict};

/// The part of a control plane that threads can share while another stores its changes.
#[derive(Debug, Default)]
pub struct CallScreen {
    /// Locked only for a U-TX DEMAND, a U-CALL RESTORE or a [`CallInput`], and never across I/O.
    calls: Mutex<AreaOperation>,
    /// A bit for each SS type that the embedding SwMI handles itself.
    handed_back: AtomicU64,
}

impl CallScreen {
    /// Decides a request in software, with one pass over its PDU. A plain allowed call takes no allocation.
    pub fn screen(&self, network: &Network, request: &Request<'_>, cache: &AreaSiteCache) -> Decision {
        if network.has_timed_rules() {
            self.screen_timed(network, request, cache)
        } else {
            self.screen_with::<false>(network, request, cache)
        }
    }

    #[inline(never)]
    fn screen_timed(&self, network: &Network, request: &Request<'_>, cache: &AreaSiteCache) -> Decision {
        self.screen_with::<true>(network, request, cache)
    }

    #[inline(always)]
    fn screen_with<const TIMED: bool>(
        &self,
        network: &Network,
        request: &Request<'_>,
        cache: &AreaSiteCache,
    ) -> Decision {
        let caller = network.profile(request.sender);
        let view = engine::parse(request);
        let verdict = engine::decide::<TIMED>(network, request, caller, &view);
        // Most calls have no event, and their decision is written straight to its place.
        if let Some(View::Setup(Setup { dialled, .. })) = &view
            && verdict.outcome == Outcome::Allow
            && verdict.area == Some(AreaResult::None)
            && !matches!(dialled.address, Address::Short(_))
        {
            return Decision::new(network, verdict, Outcome::Allow, dialled.external, Vec::new());
        }
        self.decision::<TIMED>(network, request, caller, &view, verdict, Some(cache))
    }

    /// The same, given the verdict of either engine.
    pub fn conclude(
        &self,
        network: &Network,
        request: &Request<'_>,
        verdict: Verdict,
        cache: Option<&AreaSiteCache>,
    ) -> Decision {
        self.decision::<true>(
            network,
            request,
            network.profile(request.sender),
            &engine::parse(request),
            verdict,
            cache,
        )
    }

    #[inline(always)]
    fn decision<const TIMED: bool>(
        &self,
        network: &Network,
        request: &Request<'_>,
        caller: Option<&Profile>,
        view: &Option<View>,
        verdict: Verdict,
        cache: Option<&AreaSiteCache>,
    ) -> Decision {
        let dialled = view.as_ref().and_then(View::dialled);
        let external =
            dialled.and_then(|dialled| engine::expanded_external(network, request, dialled, &verdict));
        let (mut outcome, mut events) = (verdict.outcome, Vec::new());
        match view {
            Some(View::Setup(setup)) => {
                outcome = call::outcome(network, setup, &verdict);
                match (outcome, verdict.called) {
                    (Outcome::Allow, Some(identity)) => {
                        let called = Destination { identity, external };
                        events = allowed(
                            &ResolvedSetup { network, request, setup, caller, called },
                            &verdict,
                            cache,
                        );
                    }
                    (Outcome::Reject(reason), _) => {
                        // With room for the name of a restriction.
                        events = Vec::with_capacity(1 + usize::from(TIMED));
                        events.push(Event::Transmit { to: request.sender, pdu: call::rejection(reason) });
                    }
                    _ => {}
                }
            }
            // A rejected message gets no answer.
            Some(View::Message(_)) | None => {}
            Some(_) => (outcome, events) = self.in_call_or_facility(network, request, outcome),
        }
        if TIMED
            && network.is_restricted()
            && let (Outcome::Reject(_), Some(view)) = (verdict.outcome, view)
            && let Some(name) = engine::restriction_behind(network, request, view, &verdict, external)
        {
            events.push(Event::Restricted { name: name.clone() });
        }
        Decision::new(network, verdict, outcome, external, events)
    }

    #[inline(never)]
    fn in_call_or_facility(
        &self,
        network: &Network,
        request: &Request<'_>,
        outcome: Outcome,
    ) -> (Outcome, Vec<Event>) {
        match outcome {
            Outcome::Handled if self.hands_back_whole(request) => (Outcome::Pass, Vec::new()),
            Outcome::Pass if AreaOperation::concerns(request.pdu) => {
                let mut calls = self.calls();
                let outcome = calls.refusal(network, request).map_or(outcome, Outcome::Reject);
                (outcome, calls.handle_request(network, request))
            }
            _ => (outcome, Vec::new()),
        }
    }

    /// The outcome that [`CallScreen::conclude`] would give, with no effect on any call.
    pub(super) fn outcome(&self, network: &Network, request: &Request<'_>, verdict: &Verdict) -> Outcome {
        match (verdict.outcome, View::parse(request.pdu)) {
            (_, Some(View::Setup(setup))) => call::outcome(network, &setup, verdict),
            (Outcome::Handled, _) if self.hands_back_whole(request) => Outcome::Pass,
            (Outcome::Pass, _) => {
                self.calls().refusal(network, request).map_or(Outcome::Pass, Outcome::Reject)
            }
            (outcome, _) => outcome,
        }
    }

    /// Whether a request is a call for help: an emergency call or message, or part of one that is under way.
    #[doc(hidden)]
    pub fn is_emergency(&self, network: &Network, request: &Request<'_>) -> bool {
        engine::is_emergency(network, request)
            || AreaOperation::concerns(request.pdu) && self.calls().is_emergency(request.pdu)
    }

    /// Like [`ControlPlane::handle_call`](crate::ControlPlane::handle_call), and gives the events.
    pub fn handle_call(
        &self,
        now: Instant,
        network: &Network,
        id: CallId,
        input: CallInput<'_>,
    ) -> Result<Vec<Event>, CallError> {
        self.calls().handle_call(now, network, id, input)
    }

    /// A panic in one call is no reason to stop screening the others.
    fn calls(&self) -> MutexGuard<'_, AreaOperation> {
        self.calls.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn hand_back(&self, services: impl IntoIterator<Item = SsType>) {
        let mask = services.into_iter().fold(0, |mask, service| mask | 1 << service.get());
        self.handed_back.store(mask, Ordering::Relaxed);
    }

    pub(super) fn hands_back(&self, service: SsType) -> bool {
        self.handed_back.load(Ordering::Relaxed) >> service.get() & 1 == 1
    }

    fn hands_back_whole(&self, request: &Request<'_>) -> bool {
        let is_theirs =
            |pdu: &BitBuf| SsType::of(pdu.as_bits()).is_some_and(|service| self.hands_back(service));
        self.handed_back.load(Ordering::Relaxed) != 0
            && UFacility::parse(request.pdu)
                .is_ok_and(|facility| !facility.pdus.is_empty() && facility.pdus.iter().all(is_theirs))
    }
}

/// The events of an allowed U-SETUP.
#[inline(always)]
fn allowed(call: &ResolvedSetup<'_>, verdict: &Verdict, cache: Option<&AreaSiteCache>) -> Vec<Event> {
    let mut events = call::area_event(call, verdict, cache).map_or_else(Vec::new, |event| vec![event]);
    if let Some(event) = sna::control_event(call, verdict) {
        events.push(event);
    }
    // With other SS PDUs, the failure shares the attachment of their answers.
    if !verdict.other_facilities
        && let Some(Attachment { notification, facilities }) = call::invocation_failure(verdict)
    {
        events.push(Event::Attach { to: call.request.sender, notification, facilities });
    }
    events
}
