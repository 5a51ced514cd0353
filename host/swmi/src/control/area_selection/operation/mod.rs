//! Invocation and operation of area selection, in every role that a SwMI has in a call (5.4).
//!
//! Each call is a [`Call`], which takes a [`CallInput`] at a time and gives [`CallEvent`]s. None of this is stored.

mod failure;
mod group;
mod movement;
mod selection;
mod setup;
mod signal;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Instant;

use tetrascreen_pdu::cmce::{CallId, Notification, UCallRestore};
use tetrascreen_pdu::ss::area_selection::{FailureCause, Invoke};
use tetrascreen_pdu::{Bits, Mni, Pdu, Ssi};

use self::selection::{Selected, Selection};
pub use self::signal::{
    AreaSupport, CallError, CallEvent, CallInput, IsiCall, IsiSignal, Outside, Peer, Route, Standing,
};
use crate::control::facility::Attachment;
use crate::control::{ControlPlane, Event, call, emitted};
use crate::{Network, Outcome, Reason, Request, SiteId, Verdict};

const MAX_IMPORTANT: usize = 64;
const MAX_PARTICIPANTS: usize = 64;

/// The calls that the SwMI has told us about. An identifier has 14 bits, which bounds them.
#[derive(Debug, Default)]
pub(in crate::control) struct AreaOperation(BTreeMap<u16, Call>);

/// What area selection knows of one call.
#[derive(Debug)]
struct Call {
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

/// The states of 5.3, less those that `Call`'s other fields tell apart.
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

    /// Takes news of the call that has the identifier `id` in this SwMI. What follows comes as [`Event::Call`].
    ///
    /// A call begins with [`CallInput::Originated`] or a set-up message from another SwMI, is given its
    /// [`CallInput::Route`], and is remembered until [`CallInput::Ended`] or [`CallEvent::Release`].
    pub fn handle_call(
        &mut self,
        now: Instant,
        network: &Network,
        id: CallId,
        input: CallInput<'_>,
    ) -> Result<(), CallError> {
        self.now = Some(now);
        let mut cx = Context { id, network, events: Vec::new() };
        self.areas.handle(&mut cx, input)?;
        self.events.extend(cx.events);
        Ok(())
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

    fn handle(&mut self, cx: &mut Context<'_>, input: CallInput<'_>) -> Result<(), CallError> {
        let id = cx.id.get();
        match &input {
            CallInput::Originated(request, verdict) => {
                self.0.insert(id, Call::originated(cx, request, verdict).ok_or(CallError::NotAllowed)?);
            }
            CallInput::Received(from, IsiSignal::Setup(header, pdus)) => {
                let call = Call::arrived(cx, *from, *header, pdus);
                if !self.0.get(&id).is_some_and(|known| call.repeats(known)) {
                    self.0.insert(id, call);
                }
            }
            CallInput::Received(
                from,
                IsiSignal::Initiate(header, _) | IsiSignal::RestorePrepare(header, _),
            ) => {
                let header = IsiCall { group: true, ..*header };
                self.0.entry(id).or_insert_with(|| Call { downstream: Some(*from), ..Call::new(cx, header) });
            }
            CallInput::Ended => {
                self.0.remove(&id);
                return Ok(());
            }
            _ => {}
        }
        let call = self.0.get_mut(&id).ok_or(CallError::UnknownCall)?;
        call.handle(cx, input)?;
        if call.phase == Phase::Over {
            self.0.remove(&id);
        }
        Ok(())
    }

    /// The call that a U-CALL RESTORE names, and the site that received it.
    fn restoration(&self, request: &Request<'_>) -> Option<(CallId, SiteId)> {
        let site = request.site.filter(|_| !self.0.is_empty())?;
        Some((UCallRestore::parse(request.pdu).ok()?.call_id, site))
    }

    fn refuses(&self, network: &Network, request: &Request<'_>) -> bool {
        self.restoration(request).is_some_and(|(id, site)| {
            self.0.get(&id.get()).is_some_and(|call| !call.admits(network, request.sender, site))
        })
    }

    /// What follows from a request that the engines passed. Only a U-CALL RESTORE of a group call is ours.
    fn restore(&mut self, network: &Network, request: &Request<'_>) -> Vec<Event> {
        let Some((id, site)) = self.restoration(request) else { return Vec::new() };
        let mut cx = Context { id, network, events: Vec::new() };
        if let Some(call) = self.0.get_mut(&id.get()).filter(|call| call.header.group) {
            call.moved(&mut cx, request.sender, site);
        }
        cx.events
    }
}

impl Call {
    fn new(cx: &Context<'_>, mut header: IsiCall) -> Self {
        let listed = |it: &crate::EmergencyDestination| it.ssi == header.called.ssi && it.external.is_none();
        header.emergency |=
            header.called.mni == cx.home() && cx.network.settings().emergency.iter().any(listed);
        Self {
            header: IsiCall { area: None, ..header },
            selection: Selection::None,
            phase: Phase::Routeing,
            originating: false,
            upstream: None,
            downstream: None,
            participants: BTreeSet::new(),
            callers_site: None,
            important: BTreeMap::new(),
            originator_inhibits: false,
            inhibited: cx.inhibits(),
            withheld: None,
            told: Vec::new(),
        }
    }

    /// Whether this call, which has just arrived, is `known` over again.
    fn repeats(&self, known: &Self) -> bool {
        let emergency = self.header.emergency || known.header.emergency;
        self.upstream == known.upstream && known.header == IsiCall { emergency, ..self.header }
    }

    fn handle(&mut self, cx: &mut Context<'_>, input: CallInput<'_>) -> Result<(), CallError> {
        let group = self.header.group;
        match input {
            CallInput::Originated(..) | CallInput::Ended => {}
            CallInput::Received(from, signal) => return self.receive(cx, from, signal),
            CallInput::Route(route) => return self.route(cx, route),
            CallInput::Connecting => {
                self.report_withheld(cx);
                // 5.4.3.1: the area of an individual call counts only until it is established.
                if !group {
                    self.phase = Phase::Over;
                }
            }
            CallInput::Emergency => self.header.emergency = true,
            CallInput::Clear(outside) => return self.clear(cx, outside, None),
            _ if !group => return Err(CallError::WrongRole),
            CallInput::Standing(user, standing) => return self.set_standing(user, standing),
            CallInput::Moved(user, site) => self.moved(cx, user, site),
            CallInput::LateEntry(user, site) => drop(self.enter(cx, user, site)),
            CallInput::Migrated(to, standing) => return self.migrated(cx, to, standing),
        }
        Ok(())
    }

    fn receive(&mut self, cx: &mut Context<'_>, from: Mni, signal: IsiSignal) -> Result<(), CallError> {
        let (upstream, downstream) = (self.upstream == Some(from), self.downstream == Some(from));
        let neighbour = upstream || downstream || self.participants.contains(&from);
        let (group, controlling) = (self.header.group, self.phase == Phase::Controlling);
        match signal {
            // The first made the call, and a repeat says nothing new.
            IsiSignal::Setup(..) if upstream => {}
            IsiSignal::Redirect(pdus) if downstream && self.originating => self.redirected(cx, &pdus),
            IsiSignal::Initiate(header, pdus) | IsiSignal::RestorePrepare(header, pdus)
                if downstream && group =>
            {
                self.header.emergency |= header.emergency;
                self.participate(cx, &pdus);
            }
            IsiSignal::RestorationFailed(standing) if neighbour && controlling => self.lost(cx, standing),
            IsiSignal::Facility(pdus) if neighbour => self.facility(cx, from, &pdus),
            IsiSignal::ServiceNotSupported if neighbour => {
                self.not_supported(cx, from, FailureCause::NOT_SUPPORTED_BY_HOME);
            }
            IsiSignal::ActionNotSupported if neighbour => {
                self.not_supported(cx, from, FailureCause::OPTION_NOT_SUPPORTED_BY_HOME);
            }
            IsiSignal::Release(outside) if upstream || downstream => {
                return self.clear(cx, outside, Some(from));
            }
            // A participating SwMI can take only itself out of a call.
            IsiSignal::Release(_) if neighbour => drop(self.participants.remove(&from)),
            _ => return Err(CallError::Stranger(from)),
        }
        Ok(())
    }

    /// The area, if it may keep anyone out. Every refusal starts here, so none can touch an emergency call.
    fn limit(&self) -> Option<&Selected> {
        self.selection.defined().filter(|_| !self.header.emergency)
    }

    fn clear(&mut self, cx: &mut Context<'_>, outside: Outside, by: Option<Mni>) -> Result<(), CallError> {
        if self.header.emergency {
            return Err(CallError::Emergency);
        }
        self.release(cx, outside, by);
        Ok(())
    }

    /// Clears the call here, and in every SwMI that has it from or through us but `by` (5.4.2.1.1.4, 5.4.5.1).
    fn release(&mut self, cx: &mut Context<'_>, outside: Outside, by: Option<Mni>) {
        let mut others = std::mem::take(&mut self.participants);
        others.extend(self.upstream.into_iter().chain(self.downstream));
        for swmi in others.into_iter().filter(|&swmi| Some(swmi) != by) {
            cx.send(swmi, IsiSignal::Release(outside));
        }
        cx.emit(CallEvent::Release(outside, call::outside_area(cx.id)));
        self.phase = Phase::Over;
    }
}
