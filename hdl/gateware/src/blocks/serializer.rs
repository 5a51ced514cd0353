use crate::prelude::*;

/// Sends a word a byte on each clock, least significant first, from the clock after `load`. It cannot be stalled.
#[derive(LogicBlock, Default)]
pub struct Serializer<const BITS: usize> {
    pub clock: Signal<In, Clock>,
    /// Drops the rest of the word, in one clock.
    pub reset: Signal<In, Bit>,
    /// Takes `word` and `count`. No sooner than the last byte of the word before.
    pub load: Signal<In, Bit>,
    /// Valid with `load`.
    pub word: Signal<In, Bits<BITS>>,
    /// How many bytes to send. Valid with `load`.
    pub count: Signal<In, Bits<5>>,
    /// `last` marks the word's last byte.
    pub bytes: Signal<Out, Beat>,
    rest: DFF<Bits<BITS>>,
    left: DFF<Bits<5>>,
    sending: DFF<Bit>,
}

impl<const BITS: usize> Logic for Serializer<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rest, left, sending);
        if self.load.val() {
            self.rest.d.next = self.word.val();
            self.left.d.next = self.count.val();
            self.sending.d.next = true;
        } else if self.sending.q.val() {
            self.rest.d.next = self.rest.q.val() >> 8;
            self.left.d.next = self.left.q.val() - 1;
            self.sending.d.next = self.left.q.val() != 1;
        }
        if self.reset.val() {
            self.sending.d.next = false;
        }
        self.bytes.next.data = self.rest.q.val().get_bits::<8>(0);
        self.bytes.next.last = self.left.q.val() == 1;
        self.bytes.next.valid = self.sending.q.val();
    }
}
