use super::PduByte;
use crate::prelude::*;

/// Finds where each request starts and ends, and parts its header from its PDU.
///
/// The three zero bytes after a PDU let the walker look past its closing bit. They go out while the next header
/// comes in, so they cost no time.
#[derive(LogicBlock, Default)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub requests: Signal<In, Beat>,
    pub stamp: Signal<In, Call>,
    /// One clock behind `requests`.
    pub pdu: Signal<Out, PduByte>,
    /// The stamp and the header of the last whole request, from the clock after its last byte.
    pub call: Signal<Out, Call>,
    /// The length of that request's PDU.
    pub pdu_bits: Signal<Out, Bits<12>>,
    /// No request has begun without ending.
    pub between_requests: Signal<Out, Bit>,
    /// The bytes of this request so far, up to 15.
    count: DFF<Bits<4>>,
    header: DFF<Bits<64>>,
    bits_left: DFF<Bits<12>>,
    flushing: DFF<Bits<3>>,
    sent: DFF<PduByte>,
    held: DFF<Call>,
    held_bits: DFF<Bits<12>>,
    fields: Signal<Local, RequestHeader>,
    whole_byte: Signal<Local, Bit>,
    last_of_pdu: Signal<Local, Bit>,
    past_the_end: Signal<Local, Bits<8>>,
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, header, bits_left, flushing, sent, held, held_bits);
        self.fields.next = self.header.q.val().into();
        self.whole_byte.next = self.bits_left.q.val().get_bits::<9>(3).any();
        self.last_of_pdu.next = !self.whole_byte.val() || self.bits_left.q.val() == 8;
        self.past_the_end.next = bits::<8>(0xff) >> self.bits_left.q.val().get_bits::<3>(0);

        self.flushing.d.next = self.flushing.q.val() >> 1;
        self.sent.d.next = 0.into();
        self.sent.d.next.valid = self.flushing.q.val().get_bit(0);
        self.sent.d.next.finish = self.flushing.q.val() == 1;

        if self.requests.val().valid {
            if self.count.q.val() != 15 {
                self.count.d.next = self.count.q.val() + 1;
            }
            if !self.count.q.val().get_bit(3) {
                self.header.d.next =
                    (self.header.q.val() >> 8) | (self.requests.val().data.to_bits::<64>() << 56);
                // The length, which is the header's first field, is one shift short of its place.
                self.bits_left.d.next = self.header.q.val().get_bits::<12>(8);
                self.sent.d.next.start = self.count.q.val() == 7;
            } else {
                self.sent.d.next.valid = true;
                self.sent.d.next.data = self.requests.val().data & !self.past_the_end.val();
                self.bits_left.d.next = 0.into();
                if self.whole_byte.val() {
                    self.sent.d.next.data = self.requests.val().data;
                    self.bits_left.d.next = self.bits_left.q.val() - 8;
                }
            }
            if self.count.q.val() == 15 && self.last_of_pdu.val() {
                self.count.d.next = 0.into();
                self.flushing.d.next = 7.into();
            }
            if self.requests.val().last {
                self.count.d.next = 0.into();
            }
        }
        if self.reset.val() {
            self.count.d.next = 0.into();
        }

        // A request has at least 16 bytes, so the last copy before the count leaves 15 is that of its last byte.
        if self.count.q.val() == 15 {
            self.held.d.next = self.stamp.val();
            self.held.d.next.last = self.requests.val().last;
            self.held.d.next.tag = self.fields.val().tag;
            self.held.d.next.caller = self.fields.val().caller;
            self.held.d.next.has_site = self.fields.val().has_site;
            self.held.d.next.site = self.fields.val().site;
            self.held_bits.d.next = self.fields.val().pdu_bits;
        }
        self.between_requests.next = self.count.q.val() == 0;
        self.pdu.next = self.sent.q.val();
        self.call.next = self.held.q.val();
        self.pdu_bits.next = self.held_bits.q.val();
    }
}
