//! Setting a group call up: the group controlling SwMI, and participating SwMIs old and new (5.4.5 to 5.4.7).

use tetrascreen_pdu::ss::area_selection::{
    FailureCause, InvocationFailure, InvocationQualifier, InvokeConfirm, InvokeExt,
};
use tetrascreen_pdu::{AreaNumber, BitBuf, Mni};

use super::selection::{Selected, find, names_invoke_ext};
use super::{CallState, Context, Phase};
use crate::control::common::encode::emitted;
use crate::control::common::signal::{
    AreaSupport, CallError, CallEvent, IsiCall, IsiSignal, MAX_PARTICIPANTS, Outside, Peer,
};

impl CallState {
    pub(super) fn controls(&self) -> bool {
        matches!(self.phase, Phase::Confirming(_) | Phase::Controlling)
    }

    /// 5.4.5.1: decides whether the caller may have the call, or asks the originating SwMI.
    pub(super) fn control(&mut self, cx: &mut Context<'_>, mut peers: Vec<Peer>) -> Result<(), CallError> {
        peers.sort_by_key(|peer| peer.mni);
        peers.dedup_by_key(|peer| peer.mni);
        peers.retain(|peer| peer.mni != cx.home());
        self.check_room(&peers)?;
        self.end_routeing(cx);
        self.check_participants(cx, &peers);

        let caller_outside = match (self.limit(), self.upstream) {
            (Some(selected), Some(originator)) => !selected.reaches(originator),
            _ => self.callers_site.is_some_and(|site| self.is_outside(cx.network, site)),
        };
        if caller_outside && !self.inhibited {
            self.release(cx, Outside::Caller, None);
            return Ok(());
        }
        if let (Some(selected), Some(originator)) = (self.limit(), self.upstream) {
            let takes_part = peers.iter().any(|peer| peer.mni == originator && selected.suits(peer.support));
            let pdu = match caller_outside {
                true => self.originator_inhibits.then(|| selected.inhibited_everywhere()),
                false => selected.invoke_ext(AreaSupport::Full, self.inhibited).filter(|_| !takes_part),
            };
            if let Some(pdu) = pdu {
                cx.send(originator, IsiSignal::Facility(vec![pdu]));
                if !self.originator_inhibits && self.phase != Phase::Controlling {
                    self.phase = Phase::Confirming(peers);
                    return Ok(());
                }
            } else if !caller_outside && !takes_part {
                self.fail(cx, FailureCause::NOT_SUPPORTED_BY_ORIGINATING);
            }
        }
        self.establish(cx, &peers);
        Ok(())
    }

    /// An emergency call goes to SwMIs beyond the limit too. It is never cleared from here, so need not list them.
    pub(super) fn check_room(&self, peers: &[Peer]) -> Result<(), CallError> {
        let newcomers = peers.iter().filter(|peer| !self.participants.contains(&peer.mni)).count();
        let fits = self.header.emergency || self.participants.len() + newcomers <= MAX_PARTICIPANTS;
        fits.then_some(()).ok_or(CallError::TooManySwmis)
    }

    pub(super) fn add_participant(&mut self, swmi: Mni) {
        if self.participants.len() < MAX_PARTICIPANTS {
            self.participants.insert(swmi);
        }
    }

    /// 5.4.5.2: some SwMIs that the area reaches may be unable to keep to it.
    fn check_participants(&mut self, cx: &mut Context<'_>, peers: &[Peer]) {
        let Some(selected) = self.limit() else { return };
        let unable = peers.iter().filter(|peer| selected.reaches(peer.mni) && !selected.suits(peer.support));
        match unable.map(|peer| peer.critical).max() {
            Some(true) => self.fail(cx, FailureCause::NOT_SUPPORTED_BY_CRITICAL_PARTICIPATING),
            Some(false) => self.fail(cx, FailureCause::NOT_SUPPORTED_BY_PARTICIPATING),
            None => {}
        }
    }

    /// The originating SwMI has found its caller inside the area, or cannot tell.
    pub(super) fn confirmed(&mut self, cx: &mut Context<'_>) {
        if let Phase::Confirming(peers) = &self.phase {
            self.establish(cx, &peers.clone());
        }
    }

    fn establish(&mut self, cx: &mut Context<'_>, peers: &[Peer]) {
        self.phase = Phase::Controlling;
        for &peer in peers {
            if let Some(pdus) = self.invitation(peer) {
                self.add_participant(peer.mni);
                cx.send(peer.mni, IsiSignal::Initiate(self.header, pdus));
            }
        }
        self.proceed(cx);
    }

    /// The SS PDUs that go with the call to a participating SwMI. `None` if it is wholly outside the area.
    pub(super) fn invitation(&self, peer: Peer) -> Option<Vec<BitBuf>> {
        let Some(selected) = self.limit() else { return Some(Vec::new()) };
        let pdu = selected.invoke_ext(peer.support, self.inhibited).filter(|_| selected.suits(peer.support));
        selected.reaches(peer.mni).then(|| pdu.into_iter().collect())
    }

    fn proceed(&self, cx: &mut Context<'_>) {
        cx.emit(self.sites(cx.network).map_or(CallEvent::Proceed, CallEvent::ProceedAt));
    }

    /// 5.4.6.1 and 5.4.7.1: the group controlling SwMI has brought the call here.
    pub(super) fn participate(&mut self, cx: &mut Context<'_>, header: IsiCall, pdus: &[BitBuf]) {
        self.header.emergency |= header.emergency;
        self.adopt(cx, header.area, pdus);
        if self.phase != Phase::Over {
            self.phase = Phase::Participating;
            self.proceed(cx);
        }
    }

    /// Takes the area from the group controlling SwMI, and tests the caller if the call began here (5.4.2.1.1.3).
    fn adopt(&mut self, cx: &mut Context<'_>, number: Option<AreaNumber>, pdus: &[BitBuf]) {
        let invoke = find::<InvokeExt>(pdus);
        let number = invoke.as_ref().and_then(|invoke| invoke.area).or(number);
        let selected = match &invoke {
            Some(invoke) if invoke.definition.is_some() => Selected::of(invoke, cx.home()),
            // 5.2.1.12: a number alone is defined by the profile of the attached group.
            _ => number.and_then(|number| self.look_up(cx, cx.home(), number).ok()?),
        };
        let requested = invoke.is_some_and(|invoke| invoke.inhibition);
        self.selection = selected.filter(|_| !self.header.emergency).into();
        (self.inhibited, self.withheld) = (requested && cx.inhibits(), None);

        let invoked = number.is_some() || names_invoke_ext(pdus);
        let Some(controller) = self.downstream.filter(|_| invoked) else { return };
        let by_default = number == Some(AreaNumber::ALL_AREAS) && !names_invoke_ext(pdus);
        let mut answers = Vec::new();
        if self.selection.defined().is_none() && !self.header.emergency && !by_default {
            answers.push(emitted(&InvocationFailure { cause: FailureCause::NOT_SUPPORTED_BY_PARTICIPATING }));
        }
        if !self.originating {
            answers.extend((requested && !self.inhibited).then(|| emitted(&InvocationQualifier)));
        } else if !self.inhibited && self.callers_site.is_some_and(|site| self.is_outside(cx.network, site)) {
            return self.release(cx, Outside::Caller, None);
        } else if !self.originator_inhibits {
            answers.push(emitted(&InvokeConfirm));
        }
        if !answers.is_empty() {
            cx.send(controller, IsiSignal::Facility(answers));
        }
    }

    /// SS PDUs that came with no set-up message.
    pub(super) fn facility(&mut self, cx: &mut Context<'_>, from: Mni, pdus: &[BitBuf]) {
        let downstream = self.downstream == Some(from);
        // 5.4.2.2.1.4. Only the SwMI that has the call from us can make us drop the area.
        if let Some(InvocationFailure { cause }) = find(pdus)
            && (downstream || cause == FailureCause::NOT_SUPPORTED_BY_PARTICIPATING)
        {
            self.fail(cx, cause);
        }
        if downstream && self.header.group && names_invoke_ext(pdus) {
            self.adopt(cx, None, pdus);
        }
        // An originating SwMI that cannot use the area will never confirm it.
        let answered = find::<InvokeConfirm>(pdus).is_some() || find::<InvocationFailure>(pdus).is_some();
        if self.upstream == Some(from) && answered {
            self.confirmed(cx);
        }
    }
}
