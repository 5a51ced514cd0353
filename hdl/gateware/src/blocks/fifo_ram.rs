use std::fmt::Write;

use crate::prelude::*;

/// The memory of a FIFO: one write port, and one read port with a latency of one clock.
///
/// Up to 64 words go in LUT RAM, and more in block RAM. Reading a word while it is written gives an undefined
/// result. A block RAM's word arrives late in the clock, so it must go straight into a register.
#[derive(LogicBlock)]
pub struct FifoRam<const BITS: usize> {
    /// The clock of the next three ports.
    pub write_clock: Signal<In, Clock>,
    /// Write enable.
    pub write: Signal<In, Bit>,
    /// Valid with `write`. Bits beyond the size of the RAM are ignored.
    pub write_address: Signal<In, Bits<14>>,
    /// The word to store, valid with `write`.
    pub written: Signal<In, Bits<BITS>>,
    /// The clock of the next three ports.
    pub read_clock: Signal<In, Clock>,
    /// Read enable.
    pub read: Signal<In, Bit>,
    /// Valid with `read`.
    pub read_address: Signal<In, Bits<14>>,
    /// Valid one clock after `read`, and held until the next.
    pub word: Signal<Out, Bits<BITS>>,
    _words: Vec<Bits<BITS>>,
}

impl<const BITS: usize> FifoRam<BITS> {
    /// A RAM of `words` words, a power of two from 2 to 16,384.
    pub fn new(words: usize) -> Self {
        assert!(words.is_power_of_two() && (2..=16384).contains(&words), "no RAM can have {words} words");
        Self {
            write_clock: Signal::default(),
            write: Signal::default(),
            write_address: Signal::default(),
            written: Signal::default(),
            read_clock: Signal::default(),
            read: Signal::default(),
            read_address: Signal::default(),
            word: Signal::default(),
            _words: vec![Bits::default(); words],
        }
    }
}

impl<const BITS: usize> Logic for FifoRam<BITS> {
    fn update(&mut self) {
        let words = self._words.len();
        if self.read_clock.pos_edge() && self.read.val() {
            self.word.next = self._words[self.read_address.val().index() % words];
        }
        if self.write_clock.pos_edge() && self.write.val() {
            self._words[self.write_address.val().index() % words] = self.written.val();
        }
    }

    fn connect(&mut self) {
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        let words = self._words.len();
        // Each slice is one 18 kbit block. Given one wide memory, yosys would stack blocks to save a few, and the
        // multiplexer after them would miss timing.
        let (style, slice_bits) =
            if words <= 64 { ("distributed", BITS) } else { ("block", 36.min(18432 / words)) };
        let (last, top) = (words - 1, words.ilog2() - 1);
        let mut verilog = String::new();
        for low in (0..BITS).step_by(slice_bits) {
            let high = (low + slice_bits).min(BITS) - 1;
            let _ = write!(
                verilog,
                "(* ram_style = \"{style}\", no_rw_check *)\n\
                 reg [{}:0] slice{low} [0:{last}];\n\
                 always @(posedge write_clock) if (write) slice{low}[write_address[{top}:0]] <= written[{high}:{low}];\n\
                 always @(posedge read_clock) if (read) word[{high}:{low}] <= slice{low}[read_address[{top}:0]];\n",
                high - low
            );
        }
        Verilog::Custom(verilog)
    }
}
