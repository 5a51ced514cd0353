use std::collections::VecDeque;

use crate::prelude::*;

/// The memory of a table: single-port RAM with registered outputs, which is read on every clock.
///
/// This is the only place that knows a vendor's RAM. With `ECP5` defined it is `ecp5_ram` of `constraints/ram.v`,
/// since yosys never infers that block RAM's output register. Otherwise it is plain Verilog with the same timing.
#[derive(LogicBlock)]
pub struct TableRam<T: Synth> {
    pub clock: Signal<In, Clock>,
    /// Bits beyond the size of the RAM are ignored.
    pub address: Signal<In, Bits<14>>,
    /// Writes `written` at `address`. The word that is read on that clock is undefined.
    pub write: Signal<In, Bit>,
    pub written: Signal<In, T>,
    /// The word at `address`, [`TableRam::latency`] clocks later.
    pub word: Signal<Out, T>,
    _words: Vec<T>,
    _in_flight: VecDeque<T>,
}

impl<T: Synth> TableRam<T> {
    /// The most words that are kept in LUT RAM.
    const LUT_RAM_WORDS: usize = 16;

    /// A RAM of `words` words, a power of two from 2 to 16,384.
    pub fn new(words: usize) -> Self {
        assert!(words.is_power_of_two() && (2..=16384).contains(&words), "no RAM can have {words} words");
        Self {
            clock: Signal::default(),
            address: Signal::default(),
            write: Signal::default(),
            written: Signal::default(),
            word: Signal::default(),
            _words: vec![T::default(); words],
            _in_flight: vec![T::default(); Self::latency(words) - 1].into(),
        }
    }

    /// The clocks from an address to its word.
    pub const fn latency(words: usize) -> usize {
        if words <= Self::LUT_RAM_WORDS { 1 } else { 2 + Self::is_banked(words) as usize }
    }

    /// An 18 kbit block deeper than 2,048 words loses its ninth bit. Banks of 2,048 words keep it, for a multiplexer
    /// and one more clock. This says whether that saves blocks.
    const fn is_banked(words: usize) -> bool {
        words > 2048 && words / 2048 * T::BITS.div_ceil(9) < T::BITS.div_ceil(16384 / words)
    }
}

impl<T: Synth> Logic for TableRam<T> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let address = self.address.val().index() % self._words.len();
            self._in_flight.push_back(self._words[address]);
            self.word.next = self._in_flight.pop_front().unwrap_or_default();
            if self.write.val() {
                self._words[address] = self.written.val();
            }
        }
    }

    fn connect(&mut self) {
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        let (words, bits, top) = (self._words.len(), T::BITS, T::BITS - 1);
        let address = format!("address[{}:0]", words.ilog2() - 1);
        let inferred = |style: &str, registers: &str, reads: &str| {
            format!(
                r#"(* ram_style = "{style}", no_rw_check *) reg [{top}:0] memory [0:{last}];{registers}
always @(posedge clock) begin
    if (write) memory[{address}] <= written;
    {reads} <= memory[{address}];
end"#,
                last = words - 1,
            )
        };
        if words <= Self::LUT_RAM_WORDS {
            return Verilog::Custom(inferred("distributed", "", "word"));
        }
        let banked = Self::is_banked(words);
        let reads = if banked { "word <= second; second <= first; first" } else { "word <= first; first" };
        Verilog::Custom(format!(
            "`ifdef ECP5
wire [{top}:0] read;
ecp5_ram #(.WORDS({words}), .BITS({bits}), .BANKED({})) ram (clock, {address}, write, written, read);
always @(*) word = read;
`else
{}
`endif",
            u8::from(banked),
            inferred("block", &format!("\nreg [{top}:0] first, second;"), reads),
        ))
    }
}
