use super::PduWord;
use crate::prelude::*;

record! {
    /// How much of a PDU there is.
    Extent {
        /// Its length, by the request's header.
        pdu_bits: u16[12],
        /// The packet ended before the PDU did.
        truncated: bool,
    }
}

/// Parts a packet's header from its PDU, and drops whatever follows the PDU.
///
/// The flush goes out while the next header comes in, so it costs no time.
#[derive(LogicBlock, Default)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    /// Ends the packet without a call.
    pub reset: Signal<In, Bit>,
    pub requests: Signal<In, Word64>,
    pub from_link: Signal<In, Bit>,
    /// Valid one clock after a packet's last word.
    pub request: Signal<Out, Request>,
    /// One clock behind `requests`. The flush is [`Framer::LATENCY`] clocks after the last word.
    pub word: Signal<Out, PduWord>,
    /// Valid with the flush.
    pub extent: Signal<Out, Extent>,
    in_packet: DFF<Bit>,
    header: DFF<RequestHeader>,
    /// The bits of the PDU that are still to come.
    bits_left: DFF<Bits<12>>,
    index: DFF<Bits<7>>,
    /// Bit `n` says that byte `n` of a word was needed, and was not there.
    missing: DFF<Bits<8>>,
    /// Clock 1.
    flushing: DFF<Bit>,
    ended: DFF<Bit>,
    ended_on_link: DFF<Bit>,
    sent: DFF<PduWord>,
    measured: DFF<Extent>,
    bytes: Signal<Local, Bits<64>>,
    in_order: Signal<Local, Bits<64>>,
    /// The bits of this word that belong to the PDU.
    mask: Signal<Local, Bits<64>>,
    needed: Signal<Local, Bits<8>>,
    whole_word: Signal<Local, Bit>,
    ones: Const<64, { u64::MAX as u128 }>,
}

impl Framer {
    pub const REQUEST_LATENCY: usize = 1;
    pub const LATENCY: usize = 2;
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_packet, header, bits_left, index, missing);
        dff_setup!(self, clock, flushing, ended, ended_on_link, sent, measured);
        self.whole_word.next = self.bits_left.q.val().get_bits::<6>(6).any();
        self.mask.next = !(self.ones.val() >> self.bits_left.q.val().get_bits::<6>(0));
        if self.whole_word.val() {
            self.mask.next = self.ones.val();
        }
        self.bytes.next = self.requests.val().data;
        self.in_order.next = 0.into();
        self.needed.next = 0.into();
        for i in 0..8 {
            self.in_order.next = (self.in_order.val() << 8) | self.bytes.val().get_bits::<8>(8 * i).to_bits();
            self.needed.next = (self.needed.val() << 1) | self.mask.val().get_bit(8 * i + 7).to_bits();
        }

        self.sent.d.next.bits = self.in_order.val() & self.mask.val();
        self.sent.d.next.index = self.index.q.val();
        self.sent.d.next.flush = self.flushing.q.val();
        self.sent.d.next.valid = self.flushing.q.val();
        if self.flushing.q.val() {
            self.sent.d.next.bits = 0.into();
        }
        if self.requests.val().valid {
            self.in_packet.d.next = !self.requests.val().last;
            if !self.in_packet.q.val() {
                self.header.d.next = self.bytes.val().into();
                self.bits_left.d.next = self.bytes.val().get_bits::<12>(0);
                self.index.d.next = 0.into();
                self.missing.d.next = !self.requests.val().keep;
            } else if self.bits_left.q.val().any() {
                self.sent.d.next.valid = true;
                self.index.d.next = self.index.q.val() + 1;
                self.missing.d.next = self.missing.q.val() | (self.needed.val() & !self.requests.val().keep);
                self.bits_left.d.next = 0.into();
                if self.whole_word.val() {
                    self.bits_left.d.next = self.bits_left.q.val() - 64;
                }
            }
        }
        self.ended.d.next = self.requests.val().valid && self.requests.val().last && !self.reset.val();
        self.ended_on_link.d.next = self.from_link.val();
        self.flushing.d.next = (self.requests.val().valid && self.requests.val().last) || self.reset.val();
        if self.reset.val() {
            self.in_packet.d.next = false;
        }

        self.request.next.valid = self.ended.q.val();
        self.request.next.from_link = self.ended_on_link.q.val();
        self.request.next.tag = self.header.q.val().tag;
        self.request.next.caller = self.header.q.val().caller;
        self.request.next.has_site = self.header.q.val().has_site;
        self.request.next.site = self.header.q.val().site;
        self.measured.d.next.pdu_bits = self.header.q.val().pdu_bits;
        self.measured.d.next.truncated = self.bits_left.q.val().any() || self.missing.q.val().any();
        self.word.next = self.sent.q.val();
        self.extent.next = self.measured.q.val();
    }
}
