use crate::prelude::*;

/// The PDU bytes of the shortest request.
const MIN_PDU_BYTES: u128 =
    (layout::screening::MIN_REQUEST_BYTES - layout::screening::RequestHeader::BYTES) as u128;

/// Splits the bytes of a frame or datagram into requests, by their length fields, and makes each a 64-bit packet.
#[derive(LogicBlock, Default)]
pub struct Splitter {
    pub clock: Signal<In, Clock>,
    /// Drops the request in hand, in one clock.
    pub reset: Signal<In, Bit>,
    /// Always taken, so send none while a word is offered and not taken. `last` ends a request early.
    pub bytes: Signal<In, Beat>,
    /// Offered from the clock after its last byte, until `words_ready`.
    pub words: Signal<Out, Word64>,
    /// Takes the word on offer.
    pub words_ready: Signal<In, Bit>,
    /// No request has begun without ending. It covers the bytes before this clock.
    pub between_requests: Signal<Out, Bit>,
    lanes: [DFF<Bits<8>>; 8],
    /// Bit `n` is high once lane `n` of the next word is filled.
    filled: DFF<Bits<7>>,
    keep: DFF<Bits<8>>,
    last: DFF<Bit>,
    valid: DFF<Bit>,
    past_header: DFF<Bit>,
    /// These two follow from the header's first bytes, and are ready well before its last.
    rounded_bits: DFF<Bits<13>>,
    padded: DFF<Bit>,
    /// The request's bytes that are still to come, once the header is past.
    left: DFF<Bits<10>>,
    next_is_last: DFF<Bit>,
    with_this: Signal<Local, Bits<8>>,
    lane: Signal<Local, Bits<8>>,
    joined: [Signal<Local, Bits<64>>; 9],
    header: Signal<Local, RequestHeader>,
    ends: Signal<Local, Bit>,
    min_pdu_bytes: Const<10, MIN_PDU_BYTES>,
    min_pdu_bits: Const<12, { 8 * MIN_PDU_BYTES }>,
}

impl Logic for Splitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            filled,
            keep,
            last,
            valid,
            past_header,
            rounded_bits,
            padded,
            left,
            next_is_last
        );
        self.with_this.next = (self.filled.q.val().to_bits::<8>() << 1) | 1;
        self.lane.next = self.with_this.val() ^ self.filled.q.val().to_bits::<8>();
        self.joined[0].next = 0.into();
        for i in 0..8 {
            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].d.next = self.lanes[i].q.val();
            if self.bytes.val().valid && self.lane.val().get_bit(i) {
                self.lanes[i].d.next = self.bytes.val().data;
            }
            self.joined[i + 1].next =
                (self.joined[i].val() >> 8) | (self.lanes[i].q.val().to_bits::<64>() << 56);
        }
        self.header.next = self.joined[8].val().into();
        self.rounded_bits.d.next = self.header.val().pdu_bits.to_bits::<13>() + 7;
        self.padded.d.next = self.header.val().pdu_bits < self.min_pdu_bits.val();

        self.ends.next = self.next_is_last.q.val() || self.bytes.val().last;
        self.valid.d.next = self.valid.q.val() && !self.words_ready.val();
        if self.bytes.val().valid {
            self.keep.d.next = self.with_this.val();
            self.last.d.next = self.ends.val();
            self.filled.d.next = self.with_this.val().get_bits::<7>(0);
            if self.ends.val() || self.filled.q.val().get_bit(6) {
                self.valid.d.next = true;
                self.filled.d.next = 0.into();
                self.past_header.d.next = !self.ends.val();
            }
            self.left.d.next = self.left.q.val() - 1;
            self.next_is_last.d.next = self.past_header.q.val() && self.left.q.val() == 2 && !self.ends.val();
        }
        if !self.past_header.q.val() {
            self.left.d.next = self.rounded_bits.q.val().get_bits::<10>(3);
            if self.padded.q.val() {
                self.left.d.next = self.min_pdu_bytes.val();
            }
        }

        self.words.next.data = self.joined[8].val();
        self.words.next.keep = self.keep.q.val();
        self.words.next.last = self.last.q.val();
        self.words.next.valid = self.valid.q.val();
        self.between_requests.next = !self.past_header.q.val() && !self.filled.q.val().get_bit(0);

        if self.reset.val() {
            self.filled.d.next = 0.into();
            self.valid.d.next = false;
            self.past_header.d.next = false;
            self.next_is_last.d.next = false;
        }
    }
}
