use super::Word;
use crate::prelude::*;

/// A shift register of whole bytes, in which a table's word is put together or taken apart.
#[derive(LogicBlock, Default)]
pub struct Staging<T: Word> {
    pub clock: Signal<In, Clock>,
    /// Puts `top_byte` in at the top, and drops `bottom_byte`.
    pub shift: Signal<In, Bit>,
    pub top_byte: Signal<In, Bits<8>>,
    pub bottom_byte: Signal<Out, Bits<8>>,
    /// Takes `loaded` whole. Not together with `shift`.
    pub load: Signal<In, Bit>,
    pub loaded: Signal<In, T>,
    /// What the register holds.
    pub word: Signal<Out, T>,
    _bytes: Bits<WIDEST>,
}

/// RustHDL cannot size a register by a generic word, so the Verilog is written out, and the model is this wide.
const WIDEST: usize = LeafWord::BITS;

impl<T: Word> Logic for Staging<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.load.val() {
            self._bytes = self.loaded.val().to_bits();
        } else if self.clock.pos_edge() && self.shift.val() {
            self._bytes = self._bytes >> 8;
            self._bytes.set_bits(T::BITS.next_multiple_of(8) - 8, self.top_byte.val());
        }
        self.bottom_byte.next = self._bytes.get_bits(0);
        self.word.next = T::unpack(self._bytes, 0);
    }

    fn connect(&mut self) {
        self.bottom_byte.connect();
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "reg [{top}:0] bytes = 0;
always @(posedge clock) if (load) bytes <= loaded; else if (shift) bytes <= {{top_byte, bytes[{top}:8]}};
always @(*) word = bytes[{}:0];
always @(*) bottom_byte = bytes[7:0];",
            T::BITS - 1,
            top = T::BITS.next_multiple_of(8) - 1,
        ))
    }
}
