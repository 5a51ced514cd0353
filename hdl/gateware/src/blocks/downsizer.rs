use crate::prelude::*;

/// Turns 64-bit words into bytes, lowest first. A word takes one clock more than it has bytes.
#[derive(LogicBlock, Default)]
pub struct Downsizer {
    pub clock: Signal<In, Clock>,
    /// Drops the word in hand, in one clock.
    pub reset: Signal<In, Bit>,
    /// AXI4-Stream, with `words_ready`. A word's bytes are its lowest, and it has at least one.
    pub words: Signal<In, Word64>,
    /// From a register.
    pub words_ready: Signal<Out, Bit>,
    /// Holds until `bytes_ready`. `last` marks a packet's last byte.
    pub bytes: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub bytes_ready: Signal<In, Bit>,
    data: DFF<Bits<64>>,
    keep: DFF<Bits<8>>,
    last: DFF<Bit>,
}

impl Logic for Downsizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, data, keep, last);
        if !self.keep.q.val().get_bit(0) {
            self.data.d.next = self.words.val().data;
            self.last.d.next = self.words.val().last;
            if self.words.val().valid {
                self.keep.d.next = self.words.val().keep;
            }
        } else if self.bytes_ready.val() {
            self.data.d.next = self.data.q.val() >> 8;
            self.keep.d.next = self.keep.q.val() >> 1;
        }
        self.words_ready.next = !self.keep.q.val().get_bit(0);
        self.bytes.next.data = self.data.q.val().get_bits::<8>(0);
        self.bytes.next.last = self.last.q.val() && !self.keep.q.val().get_bit(1);
        self.bytes.next.valid = self.keep.q.val().get_bit(0);

        if self.reset.val() {
            self.keep.d.next = 0.into();
        }
    }
}
