use super::PduWord;
use crate::blocks::Delay;
use crate::prelude::*;

/// A barrel shifter that takes a field out of a PDU as it passes, even one that lies across two words.
#[derive(LogicBlock, Default)]
pub struct Window {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, PduWord>,
    /// With each word: a field is wanted whose last bit is at place `at`.
    pub wanted: Signal<In, Bit>,
    pub at: Signal<In, Bits<13>>,
    /// The word held that bit.
    pub hit: Signal<Out, Bit>,
    /// The 64 bits that end there, or with no hit at the same place in this word. Synthesis drops those not used.
    pub field: Signal<Out, Bits<64>>,
    previous: DFF<Bits<64>>,
    both: Signal<Local, Bits<128>>,
    /// The bits of the word that follow the field.
    after: Signal<Local, Bits<6>>,
    /// Clock 1: shifted by whole bytes.
    coarse: DFF<Bits<71>>,
    bits_to_go: DFF<Bits<3>>,
    /// Clock 2.
    fine: DFF<Bits<64>>,
    in_word: Delay<Bit, { Window::LATENCY }>,
}

impl Window {
    pub const LATENCY: usize = 2;
}

impl Logic for Window {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, in_word);
        dff_setup!(self, clock, previous, coarse, bits_to_go, fine);
        if self.word.val().valid {
            self.previous.d.next = self.word.val().bits;
        }
        self.both.next = (self.previous.q.val().to_bits::<128>() << 64) | self.word.val().bits.to_bits();
        self.after.next = !self.at.val().get_bits::<6>(0);
        self.coarse.d.next = (self.both.val() >> (self.after.val() & 0b111_000)).to_bits();
        self.bits_to_go.d.next = self.after.val().get_bits::<3>(0);
        self.fine.d.next = (self.coarse.q.val() >> self.bits_to_go.q.val()).to_bits();
        self.in_word.d.next = self.wanted.val()
            && self.word.val().valid
            && self.word.val().index == self.at.val().get_bits::<7>(6);
        self.field.next = self.fine.q.val();
        self.hit.next = self.in_word.q.val();
    }
}
