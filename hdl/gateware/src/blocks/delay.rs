use std::collections::VecDeque;

use crate::prelude::*;

/// A delay line: `q` is `d` as it was `CLOCKS` clocks ago. It has no enable and no reset, and starts full of zeros.
///
/// A short one is flip-flops. A long one is a circular buffer in LUT RAM, with a register after it. Synthesis drops
/// the fields of a record that nothing reads.
#[derive(LogicBlock)]
pub struct Delay<T: Synth, const CLOCKS: usize = 0> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    _line: VecDeque<T>,
}

impl<T: Synth, const CLOCKS: usize> Default for Delay<T, CLOCKS> {
    fn default() -> Self {
        let _line = vec![T::default(); CLOCKS].into();
        Self { clock: Signal::default(), d: Signal::default(), q: Signal::default(), _line }
    }
}

impl<T: Synth> Delay<T> {
    /// A delay whose length depends on a generic parameter.
    pub fn new(clocks: usize) -> Self {
        Self { _line: vec![T::default(); clocks].into(), ..Self::default() }
    }
}

impl<T: Synth, const CLOCKS: usize> Logic for Delay<T, CLOCKS> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self._line.push_back(self.d.val());
            self._line.pop_front();
        }
        self.q.next = self._line.front().copied().unwrap_or(self.d.val());
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let (clocks, bits) = (self._line.len(), T::BITS);
        Verilog::Custom(match clocks {
            0 => "always @(*) q = d;".into(),
            1 => "initial q = 0;\nalways @(posedge clock) q <= d;".into(),
            // A LUT RAM is 4 bits wide, and its address counter costs as much as a few flip-flops.
            _ if clocks <= 3 || bits * clocks <= 40 || bits < 4 => format!(
                "reg [{top}:0] line = 0;\ninitial q = 0;\nalways @(posedge clock) {{q, line}} <= {{line, d}};",
                top = bits * (clocks - 1) - 1,
            ),
            _ => format!(
                r#"(* ram_style = "distributed" *) reg [{top}:0] line [0:{last}];
reg [{address_top}:0] at = 0;
integer place;
initial for (place = 0; place <= {last}; place = place + 1) line[place] = 0;
initial q = 0;
always @(posedge clock) begin
    q <= line[at];
    line[at] <= d;
    at <= at == {last} ? 0 : at + 1;
end"#,
                top = bits - 1,
                last = clocks - 2,
                address_top = clog2(clocks - 1) - 1,
            ),
        })
    }
}
