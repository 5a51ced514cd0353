use crate::prelude::*;

/// Keeps the first 12 bytes after `clear`, each in its final place one clock after it arrives.
///
/// The first byte is the most significant. Bytes that have not arrived read as all ones.
#[derive(LogicBlock, Default)]
pub struct Collector {
    pub clock: Signal<In, Clock>,
    /// Not on the same clock as a byte.
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub bytes: Signal<Out, Bits<96>>,
    /// The bytes, inverted.
    kept: DFF<Bits<96>>,
    count: DFF<Bits<4>>,
    inverted: Signal<Local, Bits<8>>,
    offset: Signal<Local, Bits<7>>,
    placed: Signal<Local, Bits<96>>,
}

impl Logic for Collector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, kept, count);
        self.inverted.next = !self.data.val();
        self.offset.next = self.count.q.val().to_bits::<7>() << 3;
        self.placed.next = (self.inverted.val().to_bits::<96>() << 88) >> self.offset.val();
        if self.clear.val() {
            self.kept.d.next = 0.into();
            self.count.d.next = 0.into();
        } else if self.valid.val() {
            self.kept.d.next = self.kept.q.val() | self.placed.val();
            if self.count.q.val() != 12 {
                self.count.d.next = self.count.q.val() + 1;
            }
        }
        self.bytes.next = !self.kept.q.val();
    }
}
