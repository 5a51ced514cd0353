use super::PduByte;
use super::walker::Element;
use crate::prelude::*;

record! {
    /// The contents of type 3 elements, in whole bytes.
    Content {
        /// A new PDU is about to start.
        start: bool,
        /// The PDU is over. Its last byte of contents, if it is well formed, came on an earlier clock.
        finish: bool,
        /// An element opens. Its bytes follow from the next clock, and the last one's are over.
        opens: bool,
        /// The identifier of the element, from the clock on which it opens.
        identifier: u8[4],
        /// Its length, likewise.
        length: u16[11],
        /// There is a byte on this clock.
        valid: bool,
        /// All eight of its bits are contents. Otherwise it is padded with ones.
        whole: bool,
        /// It is the element's last.
        last: bool,
        /// The byte.
        data: u8[8],
    }
}

/// Shifts each element's contents onto byte boundaries, so that what reads them need not know where they lay.
#[derive(LogicBlock, Default)]
pub struct Contents {
    pub clock: Signal<In, Clock>,
    pub pdu: Signal<In, PduByte>,
    /// On the clock after the byte that ends the header.
    pub element: Signal<In, Element>,
    /// Two clocks behind `pdu`.
    pub content: Signal<Out, Content>,
    newest: DFF<PduByte>,
    window: DFF<Bits<16>>,
    shift: DFF<Bits<3>>,
    open: DFF<Bit>,
    bits_left: DFF<Bits<11>>,
    sent: DFF<Content>,
    aligned: Signal<Local, Bits<16>>,
    whole: Signal<Local, Bit>,
    last: Signal<Local, Bit>,
    padding: Signal<Local, Bits<8>>,
}

impl Logic for Contents {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, window, shift, open, bits_left, sent);
        self.newest.d.next = self.pdu.val();
        if self.pdu.val().valid {
            self.window.d.next = (self.window.q.val() << 8) | self.pdu.val().data.to_bits();
        }
        self.aligned.next = self.window.q.val() >> self.shift.q.val();
        self.whole.next = self.bits_left.q.val().get_bits::<8>(3).any();
        self.last.next = !self.whole.val() || self.bits_left.q.val() == 8;
        self.padding.next = bits::<8>(0xff) >> self.bits_left.q.val().get_bits::<3>(0);
        if self.whole.val() {
            self.padding.next = 0.into();
        }

        self.sent.d.next.start = self.newest.q.val().start;
        self.sent.d.next.finish = self.newest.q.val().finish;
        self.sent.d.next.opens = self.element.val().valid;
        self.sent.d.next.valid = self.newest.q.val().valid && self.open.q.val();
        self.sent.d.next.whole = self.whole.val();
        self.sent.d.next.last = self.last.val();
        self.sent.d.next.data = self.aligned.val().get_bits::<8>(0) | self.padding.val();

        if self.element.val().valid {
            self.sent.d.next.identifier = self.element.val().identifier;
            self.sent.d.next.length = self.element.val().length;
            self.shift.d.next = self.element.val().shift;
            self.bits_left.d.next = self.element.val().length;
            self.open.d.next = true;
        } else if self.newest.q.val().valid && self.open.q.val() {
            self.bits_left.d.next = self.bits_left.q.val() - 8;
            self.open.d.next = !self.last.val();
        }
        if self.newest.q.val().start {
            self.open.d.next = false;
        }
        self.content.next = self.sent.q.val();
    }
}
