//! A call on its way: the originating, called user home, group home and terminating SwMIs (5.4.2 to 5.4.4, 5.4.8).

use tetrascreen_pdu::cmce::Routeing;
use tetrascreen_pdu::ss::area_selection::{
    FailureCause, InvocationFailure, InvocationQualifier, Invoke, InvokeExt,
};
use tetrascreen_pdu::view::View;
use tetrascreen_pdu::{AreaNumber, BitBuf, Mni};

use super::floor::Origin;
use super::selection::{Selected, Selection, find, names_invoke_ext};
use super::{CallState, Context, Phase};
use crate::control::common::call;
use crate::control::common::encode::emitted;
use crate::control::common::signal::{
    CallError, CallEvent, IsiCall, IsiSignal, Outside, Peer, Route, Standing,
};
use crate::{Area, AreaResult, Outcome, Request, SiteId, Verdict};

impl CallState {
    /// 5.4.2.1.1.1. A failure that screening found has been reported with the verdict.
    pub(super) fn originated(cx: &Context<'_>, request: &Request<'_>, verdict: &Verdict) -> Option<Self> {
        let View::Setup(setup) = &View::parse(request.pdu)? else { return None };
        if call::outcome(cx.network, setup, verdict) != Outcome::Allow {
            return None;
        }
        let screened = call::screened(cx.network, request, setup, verdict)?;
        let (mut called, emergency) = (screened.called.identity, verdict.emergency);
        if called.mni == cx.home() {
            called = cx.network.full_identity(called.ssi);
        }
        let mut call = Self {
            origin: Some(Origin::new(cx.network, request.sender, setup, screened.called)),
            originating: true,
            originator_inhibits: cx.inhibits(),
            callers_site: screened.callers_site().map(|site| site.id),
            important: [(request.sender, Standing::Caller)].into(),
            ..Self::new(cx, IsiCall { called, group: setup.group_call, emergency, area: None })
        };
        let Some((number, routeing)) = screened.selection() else { return Some(call) };
        match (screened.selected_area(), routeing) {
            _ if emergency && verdict.area != Some(AreaResult::Inside) => {}
            (Ok(area), _) => {
                call.selection = Selection::Defined(Selected { number, area: area.clone(), swmi: cx.home() });
            }
            // The call will not pass through the SwMI that holds the definition.
            (Err(AreaResult::Deferred), Routeing::Other(mni)) if mni != called.mni => {
                call.withheld = Some(FailureCause::OPTION_NOT_SUPPORTED_BY_HOME);
            }
            (Err(AreaResult::Deferred), _) if setup.area.is_some() => {
                call.selection = Selection::Field(number)
            }
            (Err(AreaResult::Deferred), _) => call.selection = Selection::Invoked(number),
            (Err(_), _) => {}
        }
        Some(call)
    }

    /// 5.4.3.1, 5.4.4.1.1, 5.4.5.1 and 5.4.8.1: a set-up message has come from `from`.
    pub(super) fn arrived(cx: &Context<'_>, from: Mni, header: IsiCall, pdus: &[BitBuf]) -> Self {
        let mut call = Self { upstream: Some(from), ..Self::new(cx, header) };
        let (selection, inhibits) = match (header.area, find::<Invoke>(pdus), find::<InvokeExt>(pdus)) {
            _ if header.emergency => return call,
            (Some(number), ..) => {
                (call.look_up(cx, from, number), find::<InvocationQualifier>(pdus).is_none())
            }
            (None, _, Some(invoke)) => (call.given(cx, from, &invoke), invoke.inhibition),
            (None, Some(Invoke { area: Some(number), inhibition }), None) => {
                (call.look_up(cx, from, number), inhibition)
            }
            _ if names_invoke_ext(pdus) => (Err(call.type_not_supported()), false),
            _ => return call,
        };
        call.originator_inhibits = inhibits;
        match selection {
            // Only this SwMI knows the destination for one of emergency. A failure makes the others drop the area.
            _ if call.header.emergency => call.withheld = Some(FailureCause::OPTION_NOT_SUPPORTED_BY_HOME),
            Ok(selected) => call.selection = selected.into(),
            Err(cause) => call.withheld = Some(cause),
        }
        call
    }

    /// The called user's or group's definition of `number`, for a caller in `from` (5.4.3.2, 5.4.4.2.1).
    pub(super) fn look_up(
        &self,
        cx: &Context<'_>,
        from: Mni,
        number: AreaNumber,
    ) -> Result<Option<Selected>, FailureCause> {
        let called = cx.network.local_identity(self.header.called);
        let called = called.ok_or(FailureCause::OPTION_NOT_SUPPORTED_BY_HOME)?;
        let areas = cx.network.profile(called).and_then(|profile| profile.areas.as_deref());
        match areas.filter(|areas| !areas.is_empty()).ok_or(FailureCause::NOT_SUBSCRIBED)?.get(number) {
            Some(area) => {
                let swmi = if matches!(**area, Area::Follow(_)) { from } else { cx.home() };
                Ok(Some(Selected { number, area: area.clone(), swmi }))
            }
            None if number == AreaNumber::ALL_AREAS => Ok(None),
            None => Err(FailureCause::NOT_DEFINED),
        }
    }

    /// The area of an INVOKE EXT in a set-up message. That of a group call is the caller's own, so its sites are
    /// the originating SwMI's. That of an individual call is meant for this SwMI, which cannot see the caller.
    fn given(
        &self,
        cx: &Context<'_>,
        from: Mni,
        invoke: &InvokeExt,
    ) -> Result<Option<Selected>, FailureCause> {
        if invoke.definition.is_none() {
            return invoke.area.map_or(Ok(None), |number| self.look_up(cx, from, number));
        }
        Selected::of(invoke, if self.header.group { from } else { cx.home() })
            .filter(|selected| self.header.group || !selected.follows())
            .map(Some)
            .ok_or(self.type_not_supported())
    }

    pub(super) fn route(&mut self, cx: &mut Context<'_>, route: Route) -> Result<(), CallError> {
        match (route, self.upstream) {
            _ if self.phase == Phase::Participating => return Err(CallError::WrongRole),
            (Route::Group(peers), _) if self.header.group => return self.control(cx, peers),
            (Route::User(site), _) if !self.header.group => self.terminate(cx, site),
            (Route::Forward(to), _) if self.phase == Phase::Routeing => self.forward(cx, to),
            (Route::Redirect(to), Some(originator)) if self.phase == Phase::Routeing => {
                self.redirect(cx, originator, to);
            }
            _ => return Err(CallError::WrongRole),
        }
        Ok(())
    }

    /// 5.4.8.1. A user whose site is unknown is not known to be outside.
    fn terminate(&mut self, cx: &mut Context<'_>, site: Option<SiteId>) {
        self.end_routeing(cx);
        if site.is_some_and(|site| self.is_outside(cx.network, site)) {
            self.release(cx, Outside::Called, None);
        } else {
            cx.emit(CallEvent::Proceed);
        }
    }

    /// The call goes no further, so a number can now be defined only by the profile that a visitor brought.
    pub(super) fn end_routeing(&mut self, cx: &mut Context<'_>) {
        self.downstream = None;
        self.report_withheld(cx);
        if let Some(number) = self.selection.number() {
            match self.look_up(cx, cx.home(), number) {
                Ok(selected) => self.selection = selected.into(),
                Err(cause) => self.fail(cx, cause),
            }
        }
    }

    /// 5.4.2.1.1.2, 5.4.2.1.1.3 and 5.4.3.1.
    fn forward(&mut self, cx: &mut Context<'_>, to: Peer) {
        if self.cannot_reach(to) {
            return self.release(cx, Outside::Called, None);
        }
        self.report_withheld(cx);
        let inhibition = self.header.group && self.originator_inhibits;
        let (mut header, mut pdus) = (self.header, Vec::new());
        match self.selection {
            // With no area to go by, not even another maker's SwMI can stop the call.
            _ if header.emergency => self.selection = Selection::None,
            Selection::Field(number) => {
                header.area = Some(number);
                pdus.extend((!inhibition).then(|| emitted(&InvocationQualifier)));
            }
            Selection::Invoked(number) => pdus.push(emitted(&Invoke { area: Some(number), inhibition })),
            _ => match self.extension(to, cx.home()) {
                Ok(pdu) => pdus.extend(pdu),
                Err(cause) => self.fail(cx, cause),
            },
        }
        self.downstream = Some(to.mni);
        cx.send(to.mni, IsiSignal::Setup(header, pdus));
    }

    /// 5.4.3.1 and 5.4.4.1.1. A failure travels with the redirection (5.4.3.2).
    fn redirect(&mut self, cx: &mut Context<'_>, originator: Mni, to: Peer) {
        if self.cannot_reach(to) {
            return self.release(cx, Outside::Called, None);
        }
        let pdu = self.withheld.map_or_else(|| self.extension(to, originator), Err);
        let pdu = pdu.unwrap_or_else(|cause| Some(emitted(&InvocationFailure { cause })));
        cx.send(originator, IsiSignal::Redirect(pdu.into_iter().collect()));
    }

    /// Whether the called user is in a SwMI that is wholly outside the area, so that no ISI call is worth starting.
    fn cannot_reach(&self, to: Peer) -> bool {
        !self.header.group && self.limit().is_some_and(|selected| !selected.reaches(to.mni))
    }

    /// The INVOKE EXT, if there is an area, for the set-up message that `sender` will send to `to`.
    fn extension(&self, to: Peer, sender: Mni) -> Result<Option<BitBuf>, FailureCause> {
        let Some(selected) = self.limit() else { return Ok(None) };
        // A called party's home that redirects the call need not understand the area (5.4.2.2.1.3).
        let may_redirect = self.originating && to.mni == self.header.called.mni;
        if !may_redirect && !selected.suits(to.support) {
            return Err(self.lacking(to));
        }
        // The group controlling SwMI would take a third SwMI's sites for the sender's.
        let misread = self.header.group && !selected.reaches(sender);
        let pdu = selected
            .invoke_ext(to.support, self.header.group && self.originator_inhibits)
            .filter(|_| !misread);
        pdu.map(Some).ok_or(self.type_not_supported())
    }

    /// The called party's home has handed the call back (5.4.2.1.1.2, 5.4.2.1.1.3).
    pub(super) fn redirected(&mut self, cx: &mut Context<'_>, pdus: &[BitBuf]) {
        (self.downstream, self.withheld) = (None, None);
        if let Some(InvocationFailure { cause }) = find(pdus) {
            self.fail(cx, cause);
        } else if let Some(number) = self.selection.number() {
            let selected = find(pdus).and_then(|invoke| Selected::of(&invoke, cx.home()));
            // Number 15 needs no definition. For any other, silence means that the home ignored it.
            if selected.is_none() && number != AreaNumber::ALL_AREAS {
                self.fail(cx, FailureCause::NOT_SUPPORTED_BY_HOME);
            }
            self.selection = selected.into();
        }
    }
}
