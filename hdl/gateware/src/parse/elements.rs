use super::framer::Extent;
use super::window::Window;
use super::{Cursor, Expect, PduWord};
use crate::blocks::Delay;
use crate::prelude::*;

in_wire_order! {
    /// The start of an SS PDU, read as area selection's INVOKE (EN 300 392-12-8, table 16).
    Invoke {
        /// The SS type and the PDU type.
        header: u16[11],
        /// The area number.
        area: u8[8],
        /// Inhibition is asked for.
        inhibition: bool,
    }
}

in_wire_order! {
    /// The start of a facility element (EN 300 392-9, table 2).
    FacilityFields {
        /// Which SwMI it is for.
        routeing: u8[2],
        /// That SwMI's country code if the routeing is 3. Otherwise the [`Invoke`] starts here.
        mcc: u16[10],
        /// Its network code, likewise.
        mnc: u16[14],
        /// An [`Invoke`], if the routeing is 3.
        routed: u32[20],
    }
}

/// The clock on which a field is in its register.
const CAPTURED: usize = 1 + Window::LATENCY + 1;

/// Reads the external number and the first facility element, and decides whether the PDU is well formed.
#[derive(LogicBlock, Default)]
pub struct Elements {
    pub clock: Signal<In, Clock>,
    pub settings: Signal<In, SettingsWord>,
    pub word: Signal<In, PduWord>,
    /// Valid with each word.
    pub cursor: Signal<In, Cursor>,
    /// Valid with the flush, which is clock 0.
    pub fixed_fields: Signal<In, Pdu>,
    /// Likewise.
    pub extent: Signal<In, Extent>,
    pub pdu: Signal<Out, Pdu>,
    pub dialled: Signal<Out, Dialled>,

    /// Clock 1.
    passing: DFF<PduWord>,
    walked: DFF<Cursor>,
    start_at: DFF<Bits<13>>,
    tail_at: DFF<Bits<13>>,
    invoke_at: DFF<Bits<13>>,
    start_window: Window,
    tail_window: Window,
    invoke_window: Window,
    in_windows: Delay<Bit, { Window::LATENCY }>,
    /// The next word holds digits 17 to 24.
    after_start: DFF<Bit>,
    /// Clock 4.
    start: DFF<Bits<64>>,
    rest: DFF<Bits<32>>,
    tail: DFF<Bits<36>>,
    facility: DFF<FacilityFields>,
    found: Delay<Cursor, { CAPTURED - 1 }>,
    closure: Closure,
    closed: Delay<Pdu, { CAPTURED - Closure::LATENCY }>,
    digits: Signal<Local, Bits<96>>,
    /// A bit for each digit, the first at the top.
    reserved: Signal<Local, Bits<24>>,
    /// Clock 5.
    number: DFF<Dialled>,
    reserved_digits: DFF<Bits<24>>,
    invoke: DFF<Invoke>,
    long_enough: DFF<Bit>,
    owner: DFF<Owner>,
    facilities: DFF<Cursor>,
    checked: DFF<Pdu>,
    is_invoke: Signal<Local, Bit>,
    /// Clock 6.
    result: DFF<Pdu>,
    result_number: DFF<Dialled>,
    /// Area selection's SS type, and INVOKE.
    invoke_header: Const<11, { 8 << 5 | 0b01100 }>,
    every_digit: Const<24, 0xff_ffff>,
}

impl Elements {
    pub const LATENCY: usize = CAPTURED + 2;
}

impl Logic for Elements {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, start_window, tail_window, invoke_window, in_windows, found, closure, closed);
        dff_setup!(
            self,
            clock,
            passing,
            walked,
            start_at,
            tail_at,
            invoke_at,
            after_start,
            start,
            rest,
            tail
        );
        dff_setup!(self, clock, facility, number, reserved_digits, invoke, long_enough, owner, facilities);
        dff_setup!(self, clock, checked, result, result_number);
        self.closure.cursor.next = self.cursor.val();
        self.closure.fixed_fields.next = self.fixed_fields.val();
        self.closure.extent.next = self.extent.val();
        self.closed.d.next = self.closure.pdu.val();

        self.passing.d.next = self.word.val();
        self.walked.d.next = self.cursor.val();
        self.start_at.d.next = self.cursor.val().external_at + 64;
        self.tail_at.d.next = self.cursor.val().external_at + (self.cursor.val().digits.to_bits::<13>() << 2);
        self.invoke_at.d.next = self.cursor.val().facility_at + 46;

        self.start_window.word.next = self.passing.q.val();
        self.start_window.wanted.next = self.walked.q.val().digits != 0;
        self.start_window.at.next = self.start_at.q.val();
        self.tail_window.word.next = self.passing.q.val();
        self.tail_window.wanted.next = self.walked.q.val().digits != 0;
        self.tail_window.at.next = self.tail_at.q.val();
        self.invoke_window.word.next = self.passing.q.val();
        self.invoke_window.wanted.next = self.walked.q.val().facility;
        self.invoke_window.at.next = self.invoke_at.q.val();
        self.in_windows.d.next = self.passing.q.val().valid;
        self.found.d.next = self.walked.q.val();

        if self.in_windows.q.val() {
            self.after_start.d.next = self.start_window.hit.val();
        }
        if self.start_window.hit.val() {
            self.start.d.next = self.start_window.field.val();
        }
        if self.in_windows.q.val() && self.after_start.q.val() {
            self.rest.d.next = self.start_window.field.val().get_bits::<32>(32);
        }
        if self.tail_window.hit.val() {
            self.tail.d.next = self.tail_window.field.val().to_bits();
        }
        if self.invoke_window.hit.val() {
            self.facility.d.next = self.invoke_window.field.val().into();
        }

        self.digits.next = (self.start.q.val().to_bits::<96>() << 32) | self.rest.q.val().to_bits();
        self.reserved.next = 0.into();
        for i in 0..24 {
            // Codes 13 to 15.
            self.reserved.next = (self.reserved.val() << 1)
                | (self.digits.val().get_bits::<2>(94 - 4 * i).all()
                    && self.digits.val().get_bits::<2>(92 - 4 * i).any())
                .to_bits();
        }
        self.reserved_digits.d.next =
            self.reserved.val() & !(self.every_digit.val() >> self.found.q.val().digits);
        self.number.d.next.digits = self.digits.val();
        self.number.d.next.tail = self.tail.q.val();
        self.number.d.next.length = self.found.q.val().digits;
        self.facilities.d.next = self.found.q.val();
        self.checked.d.next = self.closed.q.val();
        self.invoke.d.next = self.facility.q.val().to_bits::<46>().get_bits::<20>(24).into();
        self.long_enough.d.next = self.found.q.val().holds_invoke;
        self.owner.d.next = Owner::Called;
        if self.facility.q.val().routeing == 0 {
            self.owner.d.next = Owner::Caller;
        } else if self.facility.q.val().routeing == 3 {
            self.invoke.d.next = self.facility.q.val().routed.into();
            self.long_enough.d.next = self.found.q.val().holds_routed_invoke;
            self.owner.d.next = Owner::Elsewhere;
            if self.facility.q.val().mcc == self.settings.val().mcc
                && self.facility.q.val().mnc == self.settings.val().mnc
            {
                self.owner.d.next = Owner::Caller;
            }
        }

        self.is_invoke.next = self.facilities.q.val().facility
            && self.long_enough.q.val()
            && self.invoke.q.val().header == self.invoke_header.val();
        self.result.d.next = self.checked.q.val();
        self.result.d.next.has_external = self.number.q.val().length != 0;
        if self.checked.q.val().group_call {
            self.result.d.next.area_owner = Owner::Called;
        }
        if self.checked.q.val().kind == PduType::Setup {
            self.result.d.next.other_facility = self.facilities.q.val().more_facilities
                || (self.facilities.q.val().facility && !self.is_invoke.val());
            // The area selection field outranks an INVOKE.
            if self.checked.q.val().area_number == 0 {
                self.result.d.next.area_owner = self.owner.q.val();
                if self.is_invoke.val() {
                    self.result.d.next.area_number = self.invoke.q.val().area;
                } else if self.facilities.q.val().more_facilities
                    && self.checked.q.val().outcome == Outcome::Allow
                {
                    self.result.d.next.outcome = Outcome::AskHost;
                }
            }
        }
        if self.reserved_digits.q.val().any() && self.checked.q.val().kind != PduType::Other {
            self.result.d.next.outcome = Outcome::Malformed;
        }
        self.result_number.d.next = self.number.q.val();
        self.pdu.next = self.result.q.val();
        self.dialled.next = self.result_number.q.val();
    }
}

/// Gives a PDU its outcome from where the hops ended. Places only grow, so if the closing bit lies within the PDU,
/// so does everything else.
#[derive(LogicBlock, Default)]
struct Closure {
    clock: Signal<In, Clock>,
    cursor: Signal<In, Cursor>,
    fixed_fields: Signal<In, Pdu>,
    extent: Signal<In, Extent>,
    pdu: Signal<Out, Pdu>,
    fields: Delay<Pdu, 2>,
    expected: Delay<Expect, 2>,
    /// The packet is truncated, or the PDU has no whole type.
    unreadable: Delay<Bit, 2>,
    /// From the closing bit to the cursor, plus one if that bit may be missing.
    allowance: Signal<Local, Bits<13>>,
    /// Clock 1.
    at: DFF<Bits<13>>,
    limit: DFF<Bits<13>>,
    /// Clock 2.
    within_pdu: DFF<Bit>,
    /// Clock 3.
    decided: DFF<Pdu>,
}

impl Closure {
    const LATENCY: usize = 3;
}

impl Logic for Closure {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fields, expected, unreadable, at, limit, within_pdu, decided);
        self.fields.d.next = self.fixed_fields.val();
        self.expected.d.next = self.cursor.val().expect;
        self.unreadable.d.next = self.extent.val().truncated || self.extent.val().pdu_bits < 5;
        self.allowance.next = 15.into();
        if self.cursor.val().expect == Expect::NoElements {
            self.allowance.next = 16.into();
            // A U-FACILITY may lack its last O-bit.
            if self.fixed_fields.val().kind == PduType::Facility {
                self.allowance.next = 17.into();
            }
        }
        self.at.d.next = self.cursor.val().at;
        self.limit.d.next = self.extent.val().pdu_bits.to_bits::<13>() + self.allowance.val();
        self.within_pdu.d.next = self.at.q.val() < self.limit.q.val();

        self.decided.d.next = self.fields.q.val();
        if self.unreadable.q.val() {
            self.decided.d.next.outcome = Outcome::Malformed;
        } else if self.fields.q.val().kind == PduType::Other {
            self.decided.d.next.outcome = Outcome::Pass;
        } else if self.expected.q.val() == Expect::Pending || self.expected.q.val() == Expect::Fault {
            self.decided.d.next.outcome = Outcome::Malformed;
        } else if self.expected.q.val() != Expect::NoElements
            && self.expected.q.val() != Expect::NoMoreElements
        {
            self.decided.d.next.outcome = Outcome::AskHost;
        } else if !self.within_pdu.q.val() {
            self.decided.d.next.outcome = Outcome::Malformed;
        } else if self.fields.q.val().kind == PduType::Facility {
            self.decided.d.next.outcome = Outcome::Facility;
        }
        self.pdu.next = self.decided.q.val();
    }
}
