use super::window::Window;
use super::{Cursor, Expect, PduWord};
use crate::blocks::Delay;
use crate::prelude::*;

in_wire_order! {
    /// The bits that end with a length field. Before an SS PDU, only the length is there.
    ElementHeader {
        /// There are optional elements.
        o_bit: bool,
        /// An element follows.
        m_bit: bool,
        /// Its identifier.
        id: u8[4],
        /// Its length in bits.
        length: u16[11],
    }
}

/// Reads one length field, or the bit that closes the PDU, and moves the cursor past it.
#[derive(LogicBlock, Default)]
pub struct Hop {
    pub clock: Signal<In, Clock>,
    pub word_in: Signal<In, PduWord>,
    /// Valid with each word.
    pub cursor_in: Signal<In, Cursor>,
    pub word_out: Signal<Out, PduWord>,
    /// `Pending` until the word that holds the field, and steady from then until the flush.
    pub cursor_out: Signal<Out, Cursor>,
    window: Window,
    /// Clock 2.
    word: Delay<PduWord, { Window::LATENCY }>,
    cursor: Delay<Cursor, { Window::LATENCY }>,
    /// Clock 1: from the end of the contents to the last bit of the next length field.
    gap: DFF<Bits<13>>,
    at: DFF<Bits<13>>,
    /// Clock 2: where the cursor would go if the length were 0.
    base: DFF<Bits<13>>,
    /// Clock 3.
    passed: DFF<PduWord>,
    moved: DFF<Cursor>,
    done: DFF<Bit>,
    header: Signal<Local, ElementHeader>,
    length: Signal<Local, Bits<11>>,
    advanced: Signal<Local, Cursor>,
    external_number: Const<4, 2>,
    facility: Const<4, 3>,
}

impl Hop {
    pub const LATENCY: usize = Window::LATENCY + 1;
}

impl Logic for Hop {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, window, word, cursor);
        dff_setup!(self, clock, gap, at, base, passed, moved, done);
        self.window.word.next = self.word_in.val();
        self.window.at.next = self.cursor_in.val().at;
        self.window.wanted.next = self.cursor_in.val().expect == Expect::SsPdu
            || self.cursor_in.val().expect == Expect::OBit
            || self.cursor_in.val().expect == Expect::MBit;
        self.word.d.next = self.word_in.val();
        self.cursor.d.next = self.cursor_in.val();
        self.at.d.next = self.cursor_in.val().at;
        self.gap.d.next = 16.into();
        if self.cursor_in.val().ss_pdus == 1 {
            self.gap.d.next = 17.into();
        } else if self.cursor_in.val().ss_pdus != 0 {
            self.gap.d.next = 11.into();
        }
        self.base.d.next = self.at.q.val() + self.gap.q.val();

        self.header.next = self.window.field.val().into();
        self.length.next = self.header.val().length;
        self.advanced.next = self.cursor.q.val();
        self.advanced.next.at = self.base.q.val() + self.length.val().to_bits::<13>();
        if self.cursor.q.val().expect == Expect::SsPdu {
            self.advanced.next.ss_pdus = self.cursor.q.val().ss_pdus - 1;
            if self.cursor.q.val().ss_pdus == 1 {
                self.advanced.next.expect = Expect::OBit;
            }
            if self.length.val() == 0 {
                self.advanced.next.expect = Expect::Fault;
            }
        } else if self.cursor.q.val().expect == Expect::OBit && !self.header.val().o_bit {
            self.advanced.next.at = self.cursor.q.val().at;
            self.advanced.next.expect = Expect::NoElements;
        } else if !self.header.val().m_bit {
            self.advanced.next.at = self.cursor.q.val().at;
            self.advanced.next.expect = Expect::NoMoreElements;
        } else {
            self.advanced.next.expect = Expect::MBit;
            if self.length.val() == 0 {
                self.advanced.next.expect = Expect::Fault;
            }
            if self.header.val().id == self.external_number.val() {
                self.advanced.next.digits = self.length.val().get_bits::<5>(2);
                // Part of a digit, more than 24 of them, or a second number.
                if self.length.val().get_bits::<2>(0).any()
                    || self.length.val().get_bits::<4>(7).any()
                    || (self.length.val().get_bits::<2>(5).all() && self.length.val().get_bits::<3>(2).any())
                    || self.cursor.q.val().digits != 0
                {
                    self.advanced.next.expect = Expect::Fault;
                }
            } else if self.header.val().id == self.facility.val() {
                self.advanced.next.facility = true;
                self.advanced.next.more_facilities = self.cursor.q.val().facility;
            }
        }
        // Until there is such an element these mean nothing, so they need not wait for its identifier.
        if self.cursor.q.val().digits == 0 {
            self.advanced.next.external_at = self.cursor.q.val().at;
        }
        if !self.cursor.q.val().facility {
            self.advanced.next.facility_at = self.cursor.q.val().at;
            self.advanced.next.holds_invoke = self.length.val() >= 22;
            self.advanced.next.holds_routed_invoke = self.length.val() >= 46;
        }

        self.passed.d.next = self.word.q.val();
        if self.window.hit.val() {
            self.moved.d.next = self.advanced.val();
        } else if !self.done.q.val() {
            self.moved.d.next = self.cursor.q.val();
            if self.cursor.q.val().expect == Expect::SsPdu
                || self.cursor.q.val().expect == Expect::OBit
                || self.cursor.q.val().expect == Expect::MBit
            {
                self.moved.d.next.expect = Expect::Pending;
            }
        }
        self.done.d.next = (self.done.q.val() || self.window.hit.val()) && !self.word.q.val().flush;
        self.word_out.next = self.passed.q.val();
        self.cursor_out.next = self.moved.q.val();
    }
}
