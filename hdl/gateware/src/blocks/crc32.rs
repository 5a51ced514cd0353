use std::array::from_fn;

use crate::prelude::*;

/// The polynomial of IEEE 802.3, with its bits reversed.
const POLYNOMIAL: u32 = 0xedb8_8320;

/// Ethernet's CRC-32, a byte on each clock. The outputs cover the bytes before this clock.
#[derive(LogicBlock)]
pub struct Crc32 {
    pub clock: Signal<In, Clock>,
    /// Starts afresh, and ignores this clock's byte.
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// To be sent least significant byte first.
    pub crc: Signal<Out, Bits<32>>,
    /// The bytes end in their own CRC.
    pub good: Signal<Out, Bit>,
    remainder: DFF<Bits<32>>,
    feedback: Signal<Local, Bits<8>>,
    /// What each bit of the feedback adds to the remainder.
    terms: [Constant<Bits<32>>; 8],
    sums: [Signal<Local, Bits<32>>; 9],
    residue: Const<32, 0xdebb_20e3>,
    ones: Const<32, 0xffff_ffff>,
}

impl Default for Crc32 {
    fn default() -> Self {
        let divide = |remainder: u32, _| (remainder >> 1) ^ ((remainder & 1) * POLYNOMIAL);
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            crc: Signal::default(),
            good: Signal::default(),
            remainder: DFF::default(),
            feedback: Signal::default(),
            terms: from_fn(|bit| Constant::new((0..8).fold(1 << bit, divide).to_bits())),
            sums: Default::default(),
            residue: Const::default(),
            ones: Const::default(),
        }
    }
}

impl Logic for Crc32 {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder);
        self.feedback.next = self.remainder.q.val().get_bits::<8>(0) ^ self.data.val();
        self.sums[0].next = self.remainder.q.val() >> 8;
        for i in 0..8 {
            self.sums[i + 1].next = self.sums[i].val();
            if self.feedback.val().get_bit(i) {
                self.sums[i + 1].next = self.sums[i].val() ^ self.terms[i].val();
            }
        }
        if self.clear.val() {
            self.remainder.d.next = self.ones.val();
        } else if self.valid.val() {
            self.remainder.d.next = self.sums[8].val();
        }
        self.crc.next = !self.remainder.q.val();
        self.good.next = self.remainder.q.val() == self.residue.val();
    }
}
