//! Invocation and operation of area selection, in every role that a SwMI has in a call (5.4).
//!
//! Each call is a [`CallState`], which takes a [`CallInput`] at a time and gives [`CallEvent`]s. None is stored.

mod failure;
mod floor;
mod group;
mod input;
mod movement;
mod selection;
mod setup;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use tetrascreen_pdu::cmce::{CallId, TxDemandPriority, UCallRestore, UTxDemand};
use tetrascreen_pdu::ss::area_selection::FailureCause;
use tetrascreen_pdu::{Bits, Mni, Pdu, Ssi};

use self::floor::Origin;
use self::selection::Selection;
use crate::control::common::call;
use crate::control::common::event::Event;
use crate::control::common::signal::{
    CallError, CallEvent, CallInput, IsiCall, IsiSignal, Outside, Peer, Standing,
};
use crate::{Network, Reason, Request, SiteId};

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
    /// How the call was set up, if that was here.
    origin: Option<Origin>,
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

/// The context of one call while it handles one input.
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

    /// Whether `pdu` may be one that [`AreaOperation::refusal`] looks into.
    pub fn concerns(pdu: Bits<'_>) -> bool {
        UTxDemand::call_of(pdu).is_ok() || UCallRestore::parse(pdu).is_ok()
    }

    /// Why a U-TX DEMAND or a U-CALL RESTORE is refused, if it is.
    pub fn refusal(&self, network: &Network, request: &Request<'_>) -> Option<Reason> {
        if let Ok((id, priority)) = UTxDemand::call_of(request.pdu) {
            return Some(self.calls.get(&id.get())?.floor_refusal(network, request, priority)?.0);
        }
        let call = self.calls.get(&UCallRestore::parse(request.pdu).ok()?.call_id.get())?;
        (!call.admits(network, request.sender, request.site?)).then_some(Reason::OutsideArea)
    }

    /// Whether a U-TX DEMAND has emergency priority, or it or a U-CALL RESTORE is for an emergency call.
    pub fn is_emergency(&self, pdu: Bits<'_>) -> bool {
        let id = match UTxDemand::call_of(pdu) {
            Ok((_, TxDemandPriority::EMERGENCY)) => return true,
            Ok((id, _)) => Some(id),
            Err(_) => UCallRestore::parse(pdu).ok().map(|restore| restore.call_id),
        };
        id.and_then(|id| self.calls.get(&id.get())).is_some_and(|call| call.header.emergency)
    }

    /// What follows from a U-TX DEMAND or a U-CALL RESTORE in a group call.
    pub fn handle_request(&mut self, network: &Network, request: &Request<'_>) -> Vec<Event> {
        if let Ok((id, priority)) = UTxDemand::call_of(request.pdu) {
            let refusal =
                self.calls.get(&id.get()).and_then(|call| call.floor_refusal(network, request, priority));
            let Some((_, restriction)) = refusal else { return Vec::new() };
            let mut events = vec![Event::Transmit { to: request.sender, pdu: call::not_granted(id) }];
            events.extend(restriction.map(|name| Event::Restricted { name: name.clone() }));
            return events;
        }
        let (Ok(UCallRestore { call_id: id, .. }), Some(site)) =
            (UCallRestore::parse(request.pdu), request.site)
        else {
            return Vec::new();
        };
        let mut cx = Context { id, network, events: Vec::new() };
        if let Some(call) = self.calls.get_mut(&id.get()).filter(|call| call.header.group) {
            call.moved(&mut cx, request.sender, site);
        }
        cx.events
    }
}
