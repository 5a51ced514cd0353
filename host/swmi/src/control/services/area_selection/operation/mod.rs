//! Invocation and operation of area selection, in every role that a SwMI has in a call (5.4).
//!
//! Each call is a [`CallState`], which takes a [`CallInput`] at a time and gives [`CallEvent`]s. None is stored.

mod failure;
mod group;
mod input;
mod movement;
mod selection;
mod setup;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use tetrascreen_pdu::cmce::{CallId, Notification, UCallRestore};
use tetrascreen_pdu::ss::area_selection::{FailureCause, Invoke};
use tetrascreen_pdu::{Bits, Mni, Pdu, Ssi};

use self::selection::Selection;
use crate::control::common::call::{self, Attachment};
use crate::control::common::encode::emitted;
use crate::control::common::event::Event;
use crate::control::common::signal::{
    CallError, CallEvent, CallInput, IsiCall, IsiSignal, Outside, Peer, Standing,
};
use crate::{Network, Outcome, Request, SiteId, Verdict};

/// How long the refusal of a caller is given again to a controlling SwMI that repeats its question.
const REFUSAL_KEPT: Duration = Duration::from_secs(60);

/// The calls that the SwMI has told us about. An identifier has 14 bits, which bounds them.
#[derive(Debug, Default)]
pub(crate) struct AreaOperation {
    calls: BTreeMap<u16, CallState>,
    /// The calls lately cleared because their caller, here, was outside: the controlling SwMI that asked, and when.
    refusals: BTreeMap<u16, (Mni, Instant)>,
}

/// What area selection knows of one call.
#[derive(Debug)]
struct CallState {
    header: IsiCall,
    selection: Selection,
    phase: Phase,
    /// Whether the U-SETUP was received here.
    originating: bool,
    /// The SwMI that brought the call here to be routed.
    upstream: Option<Mni>,
    /// The SwMI that the call was passed to, or that controls it.
    downstream: Option<Mni>,
    participants: BTreeSet<Mni>,
    /// Where in this SwMI the caller was last admitted.
    callers_site: Option<SiteId>,
    important: BTreeMap<Ssi, Standing>,
    /// Whether the originating SwMI could connect its caller from outside the area.
    originator_inhibits: bool,
    /// Whether the caller and important users may be outside the area in this SwMI.
    inhibited: bool,
    /// A failure whose fate depends on where the call goes next.
    withheld: Option<FailureCause>,
    /// The failures that have been passed on towards the caller. There are 16 causes.
    told: Vec<FailureCause>,
}

/// The states of 5.3, less those that `CallState`'s other fields tell apart.
#[derive(Debug, PartialEq, Eq)]
enum Phase {
    Routeing,
    /// The group controlling SwMI waits for INVOKE CONFIRM before it calls these SwMIs.
    Confirming(Vec<Peer>),
    Controlling,
    Participating,
    Over,
}

/// The surroundings of one call while it takes one input.
struct Context<'a> {
    id: CallId,
    network: &'a Network,
    events: Vec<Event>,
}

impl Context<'_> {
    fn home(&self) -> Mni {
        self.network.settings().home
    }

    fn inhibits(&self) -> bool {
        self.network.settings().inhibition
    }

    fn emit(&mut self, event: CallEvent) {
        self.events.push(Event::Call(self.id, event));
    }

    fn send(&mut self, to: Mni, signal: IsiSignal) {
        self.emit(CallEvent::Send(to, signal));
    }
}

impl AreaOperation {
    /// Whether `pdu`, in a call control PDU, is dealt with here and so is not to be routed.
    pub fn takes(pdu: Bits<'_>) -> bool {
        Invoke::parse(pdu).is_ok()
    }

    /// Sees every request first. What it returns opens the answer to the sender.
    pub fn handle_request(
        &mut self,
        network: &Network,
        request: &Request<'_>,
        verdict: &Verdict,
        events: &mut VecDeque<Event>,
    ) -> Attachment {
        match call::outcome(network, request, verdict) {
            Outcome::Pass => events.extend(self.restore(network, request)),
            Outcome::Allow => events.extend(call::area_event(network, request, verdict)),
            Outcome::Reject(reason) => events.extend(call::release(request, reason)),
            _ => {}
        }
        call::invocation_failure(verdict).map_or_else(Attachment::default, |failure| Attachment {
            notification: Some(Notification::AS_NOT_INVOKED),
            facilities: vec![emitted(&failure)],
        })
    }

    pub fn handle_call(
        &mut self,
        now: Instant,
        network: &Network,
        id: CallId,
        input: CallInput<'_>,
    ) -> Result<Vec<Event>, CallError> {
        let mut cx = Context { id, network, events: Vec::new() };
        self.handle(now, &mut cx, input)?;
        Ok(cx.events)
    }

    fn handle(&mut self, now: Instant, cx: &mut Context<'_>, input: CallInput<'_>) -> Result<(), CallError> {
        let id = cx.id.get();
        let asker = input.asker();
        if let Some(&(controller, at)) = self.refusals.get(&id)
            && asker == Some(controller)
            && now < at + REFUSAL_KEPT
        {
            cx.send(controller, IsiSignal::Release(Outside::Caller));
            return Ok(());
        }
        match &input {
            CallInput::Originated(request, verdict) => {
                self.calls
                    .insert(id, CallState::originated(cx, request, verdict).ok_or(CallError::NotAllowed)?);
            }
            CallInput::Received(from, IsiSignal::Setup(header, pdus)) => {
                let call = CallState::arrived(cx, *from, *header, pdus);
                if !self.calls.get(&id).is_some_and(|known| call.repeats(known)) {
                    self.calls.insert(id, call);
                }
            }
            CallInput::Received(
                from,
                IsiSignal::Initiate(header, _) | IsiSignal::RestorePrepare(header, _),
            ) if !self.calls.get(&id).is_some_and(|known| known.is_brought_by(*from, *header)) => {
                let call = CallState::new(cx, IsiCall { group: true, ..*header });
                self.calls.insert(id, CallState { downstream: Some(*from), ..call });
            }
            CallInput::Ended => {
                self.calls.remove(&id);
                self.refusals.remove(&id);
                return Ok(());
            }
            _ => {}
        }
        let call = self.calls.get_mut(&id).ok_or(CallError::UnknownCall)?;
        self.refusals.remove(&id);
        call.handle(cx, input)?;
        if call.phase == Phase::Over {
            self.calls.remove(&id);
            self.refusals.extend(asker.map(|controller| (id, (controller, now))));
        }
        Ok(())
    }

    /// The call that a U-CALL RESTORE names, and the site that received it.
    fn restoration(&self, request: &Request<'_>) -> Option<(CallId, SiteId)> {
        let site = request.site.filter(|_| !self.calls.is_empty())?;
        Some((UCallRestore::parse(request.pdu).ok()?.call_id, site))
    }

    pub fn refuses(&self, network: &Network, request: &Request<'_>) -> bool {
        self.restoration(request).is_some_and(|(id, site)| {
            self.calls.get(&id.get()).is_some_and(|call| !call.admits(network, request.sender, site))
        })
    }

    /// What follows from a request that the engines passed. Only a U-CALL RESTORE of a group call is ours.
    fn restore(&mut self, network: &Network, request: &Request<'_>) -> Vec<Event> {
        let Some((id, site)) = self.restoration(request) else { return Vec::new() };
        let mut cx = Context { id, network, events: Vec::new() };
        if let Some(call) = self.calls.get_mut(&id.get()).filter(|call| call.header.group) {
            call.moved(&mut cx, request.sender, site);
        }
        cx.events
    }
}
