//! Parses a request as it streams past, a word on every clock (EN 300 392-2, clause 14.7 and annex E).
//!
//! ```text
//! Framer -> Head -> Hop -> Hop -> Hop -> Hop -> Hop -> Elements
//! ```
//!
//! Where a length field lies depends on all those before it, and one word can hold several. A loop would need a
//! clock for each, so it is unrolled: each `Hop` reads one, and tells the next where to look.

mod elements;
mod framer;
mod head;
mod hop;
mod window;

use elements::Elements;
use framer::Extent;
pub use framer::Framer;
use head::Head;
use hop::Hop;

use crate::blocks::Delay;
use crate::prelude::*;

/// Four length fields, and the closing bit. A PDU with more goes to the host.
const HOPS: usize = 5;

record! {
    /// A word of a PDU. After the last comes a word of zeros that is marked `flush`, so that a field which is read
    /// together with the bits after it is always followed by enough of them.
    PduWord {
        /// The bits, the first at the top. Those after the end of the PDU are zero.
        bits: u64[64],
        /// How many words of the PDU came before it.
        index: u8[7],
        /// It follows the PDU's last word.
        flush: bool,
        /// There is a word on this clock.
        valid: bool,
    }
}

choice! {
    /// What comes next in a PDU.
    Expect {
        /// Not known yet. After the flush, this means that the PDU ends early.
        Pending,
        /// The length of an SS PDU in a U-FACILITY.
        SsPdu,
        /// The O-bit, and after it the M-bit, identifier and length of a type 3 element.
        OBit,
        /// The same without the O-bit.
        MBit,
        /// Nothing: the O-bit was 0.
        NoElements,
        /// Nothing: the M-bit was 0.
        NoMoreElements,
        /// Nothing: the PDU is malformed.
        Fault,
    }
}

record! {
    /// How far the parser has got in a PDU. One goes with each [`PduWord`]. Places are bits from the PDU's start.
    Cursor {
        /// What comes next.
        expect: Expect,
        /// The place of the last bit of the next length field, if there turns out to be one.
        at: u16[13],
        /// The SS PDUs that are still to come.
        ss_pdus: u8[4],
        /// The digits of the external number, or 0 if there has been none.
        digits: u8[5],
        /// The place of the last bit before them.
        external_at: u16[13],
        /// There has been a facility element.
        facility: bool,
        /// There has been another.
        more_facilities: bool,
        /// The place of the last bit before the first one's contents.
        facility_at: u16[13],
        /// It is long enough for an INVOKE of area selection, which may lack its O-bit.
        holds_invoke: bool,
        /// It is long enough for one with an MNI.
        holds_routed_invoke: bool,
    }
}

const FIELDS: usize = Framer::LATENCY + Head::LATENCY;
const WALKED: usize = FIELDS + HOPS * Hop::LATENCY;

/// The parser. Clock 0 is that of a request's last word.
#[derive(LogicBlock, Default)]
pub struct Parser {
    pub clock: Signal<In, Clock>,
    /// Drops a packet that has begun. No word may come on the next clock.
    pub reset: Signal<In, Bit>,
    pub settings: Signal<In, SettingsWord>,
    /// Always taken. A packet may have any length and any gaps, but `last` is never on consecutive clocks.
    pub requests: Signal<In, Word64>,
    /// Read with a packet's last word.
    pub from_link: Signal<In, Bit>,
    /// Valid on clock [`Parser::REQUEST_LATENCY`].
    pub request: Signal<Out, Request>,
    /// Valid on clock [`Parser::ADDRESS_LATENCY`].
    pub address: Signal<Out, Address>,
    /// Valid on clock [`Parser::LATENCY`].
    pub pdu: Signal<Out, Pdu>,
    /// Likewise.
    pub dialled: Signal<Out, Dialled>,
    framer: Framer,
    head: Head,
    hops: [Hop; HOPS],
    elements: Elements,
    fixed_fields: Delay<Pdu, { WALKED - FIELDS }>,
    extent: Delay<Extent, { WALKED - Framer::LATENCY }>,
    word: Signal<Local, PduWord>,
    cursor: Signal<Local, Cursor>,
}

impl Parser {
    pub const REQUEST_LATENCY: usize = Framer::REQUEST_LATENCY;
    pub const ADDRESS_LATENCY: usize = Framer::LATENCY + Head::ADDRESS_LATENCY;
    pub const LATENCY: usize = WALKED + Elements::LATENCY;
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, framer, head, elements, fixed_fields, extent);
        self.framer.reset.next = self.reset.val();
        self.framer.requests.next = self.requests.val();
        self.framer.from_link.next = self.from_link.val();
        self.request.next = self.framer.request.val();
        self.extent.d.next = self.framer.extent.val();

        self.head.settings.next = self.settings.val();
        self.head.word_in.next = self.framer.word.val();
        self.address.next = self.head.address.val();
        self.fixed_fields.d.next = self.head.pdu.val();

        self.word.next = self.head.word_out.val();
        self.cursor.next = self.head.cursor.val();
        for i in 0..HOPS {
            self.hops[i].clock.next = self.clock.val();
            self.hops[i].word_in.next = self.word.val();
            self.hops[i].cursor_in.next = self.cursor.val();
            self.word.next = self.hops[i].word_out.val();
            self.cursor.next = self.hops[i].cursor_out.val();
        }

        self.elements.settings.next = self.settings.val();
        self.elements.word.next = self.word.val();
        self.elements.cursor.next = self.cursor.val();
        self.elements.fixed_fields.next = self.fixed_fields.q.val();
        self.elements.extent.next = self.extent.q.val();
        self.pdu.next = self.elements.pdu.val();
        self.dialled.next = self.elements.dialled.val();
    }
}
