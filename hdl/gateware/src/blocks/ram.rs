use std::array::from_fn;
use std::fmt::Write;

use crate::prelude::*;

/// Block RAM with one or two ports. Port 0 can also write. A word is read one clock after `enable`, and stays.
///
/// Reading a word while it is written gives an undefined result on an ECP5, so users must keep the two apart.
/// The word arrives late in the clock, so it must go straight into a register.
#[derive(LogicBlock)]
pub struct Ram<T: Synth, const PORTS: usize> {
    pub clock: [Signal<In, Clock>; PORTS],
    pub enable: [Signal<In, Bit>; PORTS],
    /// Bits beyond the size of the RAM are ignored.
    pub address: [Signal<In, Bits<14>>; PORTS],
    pub word: [Signal<Out, T>; PORTS],
    /// Port 0, if enabled, writes instead of reading.
    pub write: Signal<In, Bit>,
    pub written: Signal<In, T>,
    _words: Vec<T>,
}

impl<T: Synth, const PORTS: usize> Ram<T, PORTS> {
    /// A RAM of `words` words, a power of two from 2 to 16,384.
    pub fn new(words: usize) -> Self {
        assert!(words.is_power_of_two() && (2..=16384).contains(&words), "no RAM can have {words} words");
        Self {
            clock: from_fn(|_| Signal::default()),
            enable: from_fn(|_| Signal::default()),
            address: from_fn(|_| Signal::default()),
            word: from_fn(|_| Signal::default()),
            write: Signal::default(),
            written: Signal::default(),
            _words: vec![T::default(); words],
        }
    }

    /// How many bits of each word one 18 kbit block can hold. Given one wide memory, yosys would stack blocks to
    /// save a few, and the multiplexer after them would miss timing.
    fn slice_bits(&self) -> usize {
        let widest = if PORTS == 1 { 36 } else { 18 };
        (18432 / self._words.len()).min(widest)
    }
}

impl<T: Synth, const PORTS: usize> Logic for Ram<T, PORTS> {
    fn update(&mut self) {
        for port in 0..PORTS {
            if self.clock[port].pos_edge() && self.enable[port].val() {
                let address = self.address[port].val().index() % self._words.len();
                if port == 0 && self.write.val() {
                    self._words[address] = self.written.val();
                } else {
                    self.word[port].next = self._words[address];
                }
            }
        }
    }

    fn connect(&mut self) {
        self.word.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let (last, top) = (self._words.len() - 1, self._words.len().ilog2() - 1);
        let (mut verilog, mut writes, mut reads) = (String::new(), String::new(), vec![String::new(); PORTS]);
        for low in (0..T::BITS).step_by(self.slice_bits()) {
            let high = (low + self.slice_bits()).min(T::BITS) - 1;
            let _ = writeln!(verilog, r#"(* ram_style = "block", no_rw_check *)"#);
            let _ = writeln!(verilog, "reg [{}:0] slice{low} [0:{last}];", high - low);
            let _ = writeln!(writes, "    slice{low}[address$0[{top}:0]] <= written[{high}:{low}];");
            for (port, reads) in reads.iter_mut().enumerate() {
                let _ =
                    writeln!(reads, "    word${port}[{high}:{low}] <= slice{low}[address${port}[{top}:0]];");
            }
        }
        let _ = writeln!(verilog, "always @(posedge clock$0) if (enable$0 && write) begin\n{writes}end");
        for (port, reads) in reads.iter().enumerate() {
            let reading = if port == 0 { " && !write" } else { "" };
            let _ = writeln!(
                verilog,
                "always @(posedge clock${port}) if (enable${port}{reading}) begin\n{reads}end"
            );
        }
        Verilog::Custom(verilog)
    }
}
