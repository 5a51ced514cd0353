//! How a call begins and ends, and which procedure takes each input in between.

use std::collections::{BTreeMap, BTreeSet};

use tetrascreen_pdu::Mni;
use tetrascreen_pdu::ss::area_selection::FailureCause;

use super::selection::{Selected, Selection};
use super::{CallState, Context, Phase};
use crate::control::common::call;
use crate::control::common::signal::{CallError, CallEvent, CallInput, IsiCall, IsiSignal, Outside};

impl CallInput<'_> {
    /// The sender, if this is a message with which a controlling SwMI may have the caller tested (5.4.2.1.1.3).
    pub(super) fn asker(&self) -> Option<Mni> {
        match *self {
            Self::Received(
                from,
                IsiSignal::Facility(_) | IsiSignal::Initiate(IsiCall { emergency: false, .. }, _),
            ) => Some(from),
            _ => None,
        }
    }
}

impl CallState {
    pub(super) fn new(cx: &Context<'_>, mut header: IsiCall) -> Self {
        let listed =
            |entry: &crate::EmergencyDestination| entry.ssi == header.called.ssi && entry.external.is_none();
        header.emergency |=
            header.called.mni == cx.home() && cx.network.settings().emergency.iter().any(listed);
        Self {
            header: IsiCall { area: None, ..header },
            origin: None,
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
    pub(super) fn repeats(&self, known: &Self) -> bool {
        let emergency = self.header.emergency || known.header.emergency;
        self.upstream == known.upstream && known.header == IsiCall { emergency, ..self.header }
    }

    /// Whether this is the group call that `controller` brings. The group that it names may be one linked to ours.
    pub(super) fn is_brought_by(&self, controller: Mni, header: IsiCall) -> bool {
        self.header.group
            && self.downstream == Some(controller)
            && (self.originating || self.header.called == header.called)
    }

    pub(super) fn handle(&mut self, cx: &mut Context<'_>, input: CallInput<'_>) -> Result<(), CallError> {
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
            CallInput::Emergency => self.escalate(cx),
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
                self.participate(cx, header, &pdus);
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

    fn escalate(&mut self, cx: &mut Context<'_>) {
        let limited = self.selection.defined().is_some();
        (self.header.emergency, self.selection) = (true, Selection::None);
        match self.phase {
            Phase::Controlling | Phase::Participating if limited => cx.emit(CallEvent::Proceed),
            _ => self.confirmed(cx),
        }
    }

    /// The area, if it may keep anyone out. Every refusal starts here, so none can touch an emergency call.
    pub(super) fn limit(&self) -> Option<&Selected> {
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
    pub(super) fn release(&mut self, cx: &mut Context<'_>, outside: Outside, by: Option<Mni>) {
        let mut others = std::mem::take(&mut self.participants);
        others.extend(self.upstream.into_iter().chain(self.downstream));
        for swmi in others.into_iter().filter(|&swmi| Some(swmi) != by) {
            cx.send(swmi, IsiSignal::Release(outside));
        }
        cx.emit(CallEvent::Release(outside, call::outside_area(cx.id)));
        self.phase = Phase::Over;
    }
}
