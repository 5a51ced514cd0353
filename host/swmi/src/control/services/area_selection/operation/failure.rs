//! The exceptional procedures. No failure clears a call: it goes on without its area, and the caller is told.

use tetrascreen_pdu::Mni;
use tetrascreen_pdu::cmce::Notification;
use tetrascreen_pdu::ss::area_selection::{FailureCause, InvocationFailure};

use super::selection::Selection;
use super::{CallState, Context, Phase};
use crate::control::common::encode::emitted;
use crate::control::common::signal::{AreaSupport, CallEvent, IsiSignal, Peer};

impl CallState {
    /// Sends a failure on its way to the caller, and drops the area unless the failure is not critical.
    pub(super) fn fail(&mut self, cx: &mut Context<'_>, cause: FailureCause) {
        let elsewhere = cause == FailureCause::NOT_SUPPORTED_BY_PARTICIPATING;
        if !elsewhere && cause != FailureCause::NOT_SUPPORTED_BY_ORIGINATING {
            self.selection = Selection::None;
        }
        // Once is enough, and a call that was routed in a circle would otherwise pass it round for ever.
        if self.told.contains(&cause) {
            return;
        }
        self.told.push(cause);
        let pdu = emitted(&InvocationFailure { cause });
        if self.originating {
            // 5.4.2.2.1.6.
            cx.emit(CallEvent::Tell((!elsewhere).then_some(Notification::AS_NOT_INVOKED), pdu));
        } else if let Some(next) = self.upstream {
            cx.send(next, IsiSignal::Facility(vec![pdu]));
        }
    }

    pub(super) fn report_withheld(&mut self, cx: &mut Context<'_>) {
        if let Some(cause) = self.withheld.take() {
            self.fail(cx, cause);
        }
    }

    /// Another SwMI has refused an SS PDU (5.4.2.2.1.3, 5.4.4.2.1, 5.4.5.2 and 5.4.8.2). The cause is `by_home` if that
    /// SwMI is the called party's home.
    pub(super) fn not_supported(&mut self, cx: &mut Context<'_>, from: Mni, by_home: FailureCause) {
        // A participant sends no PDU that the area depends on, and INVOCATION QUALIFIER is all that goes with a field.
        let qualifier = matches!(self.selection, Selection::Field(_))
            && by_home == FailureCause::OPTION_NOT_SUPPORTED_BY_HOME;
        if self.selection == Selection::None || self.phase == Phase::Participating || qualifier {
            return;
        }
        if self.downstream == Some(from) && from == self.header.called.mni {
            match self.selection {
                // The definition is here, so nothing is lost if the home goes on to redirect the call.
                Selection::Defined(_) => self.withheld = Some(by_home),
                _ => self.fail(cx, by_home),
            }
        } else if self.downstream == Some(from) {
            self.fail(cx, self.lacking(Peer { support: AreaSupport::None, ..Peer::new(from) }));
        } else if self.upstream != Some(from) {
            self.fail(cx, FailureCause::NOT_SUPPORTED_BY_PARTICIPATING);
        } else if self.controls() {
            self.fail(cx, FailureCause::NOT_SUPPORTED_BY_ORIGINATING);
            self.confirmed(cx);
        } else {
            self.fail(cx, FailureCause::NOT_SUPPORTED_BY_CRITICAL_ORIGINATING);
        }
    }

    /// What is wrong with the SwMI that would have had the last word on the area.
    pub(super) fn lacking(&self, peer: Peer) -> FailureCause {
        match peer.support {
            AreaSupport::None if self.header.group => FailureCause::NOT_SUPPORTED_BY_CONTROLLING,
            AreaSupport::None => FailureCause::NOT_SUPPORTED_BY_TERMINATING,
            _ => self.type_not_supported(),
        }
    }

    pub(super) fn type_not_supported(&self) -> FailureCause {
        if self.header.group {
            FailureCause::TYPE_NOT_SUPPORTED_BY_CONTROLLING
        } else {
            FailureCause::TYPE_NOT_SUPPORTED_BY_TERMINATING
        }
    }
}
