//! The parser: request bytes in, one [`Call`] for each request out.
//!
//! ```text
//! Framer --+--> Head ---- where the first length is
//!          |              v
//!          '--> delay --> Walker --> Contents --+--> ExternalNumber
//!                                               '--> Facility
//! ```
//!
//! It takes a byte on every clock, whatever the bytes are. The layouts are those of EN 300 392-2, clause 14.7.2
//! and annex E.

mod contents;
mod external;
mod facility;
mod framer;
mod head;
mod walker;

use contents::Contents;
use external::ExternalNumber;
use facility::Facility;
pub(crate) use framer::Framer;
use head::Head;
use walker::Walker;

use crate::prelude::*;

record! {
    /// A byte of a PDU. Bits past the PDU's end are zero, and three more zero bytes follow the request's last.
    PduByte {
        /// A new PDU is about to start. There is no byte on this clock.
        start: bool,
        /// There is a byte on this clock.
        valid: bool,
        /// It is the last of the three.
        finish: bool,
        /// The byte.
        data: u8[8],
    }
}

/// Parses requests. A call leaves ten clocks after its request's last byte.
#[derive(LogicBlock, Default)]
pub struct Parser {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A request that `last` cuts short is dropped.
    pub requests: Signal<In, Beat>,
    /// What to note in the call at its request's last byte. The parser fills in the rest.
    pub stamp: Signal<In, Call>,
    pub settings: Signal<In, SettingsWord>,
    pub leaving: Signal<Out, Call>,
    framer: Framer,
    head: Head,
    /// Gives the head time to say where the walk starts.
    delayed: [DFF<PduByte>; 2],
    walker: Walker,
    contents: Contents,
    external: ExternalNumber,
    facility: Facility,
    has_type: DFF<Bit>,
    complete: DFF<Bit>,
    finished: DFF<Bit>,
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, framer, head, walker, contents, external, facility);
        dff_setup!(self, clock, has_type, complete, finished);
        self.framer.reset.next = self.reset.val();
        self.framer.requests.next = self.requests.val();
        self.framer.stamp.next = self.stamp.val();

        self.head.pdu.next = self.framer.pdu.val();
        self.head.request.next = self.framer.call.val();
        self.head.settings.next = self.settings.val();

        self.delayed[0].clock.next = self.clock.val();
        self.delayed[1].clock.next = self.clock.val();
        self.delayed[0].d.next = self.framer.pdu.val();
        self.delayed[1].d.next = self.delayed[0].q.val();
        self.walker.pdu.next = self.delayed[1].q.val();
        self.walker.opening.next = self.head.opening.val();

        self.contents.pdu.next = self.walker.walked.val();
        self.contents.element.next = self.walker.element.val();
        self.external.content.next = self.contents.content.val();
        self.facility.content.next = self.contents.content.val();
        self.facility.settings.next = self.settings.val();

        self.has_type.d.next = self.framer.pdu_bits.val() >= 5;
        self.complete.d.next = self.walker.closed.val()
            && self.walker.needed_bits.val() <= self.framer.pdu_bits.val().to_bits::<13>();
        self.finished.d.next = self.contents.content.val().finish;

        self.leaving.next = self.head.call.val();
        self.leaving.next.valid = self.finished.q.val();
        self.leaving.next.has_external = self.external.present.val();
        self.leaving.next.external = self.external.digits.val();
        self.leaving.next.other_facility = self.head.call.val().setup && self.facility.other.val();
        // The area selection field outranks an INVOKE.
        if self.head.call.val().area_number == 0 {
            self.leaving.next.area_number = self.facility.area_number.val();
            self.leaving.next.area_owner = self.facility.area_owner.val();
        }
        if !self.has_type.q.val()
            || (self.head.call.val().outcome != Outcome::Pass
                && (!self.complete.q.val() || self.walker.broken.val() || self.external.broken.val()))
        {
            self.leaving.next.outcome = Outcome::Malformed;
        }
    }
}
