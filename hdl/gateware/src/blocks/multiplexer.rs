use std::array::from_fn;

use crate::prelude::*;

/// Chooses one of `N` inputs, a power of two from 2 to 16, without a clock.
///
/// RustHDL has no variable index, and a loop of `if`s becomes a chain where this is a tree.
#[derive(LogicBlock)]
pub struct Multiplexer<T: Synth, const N: usize> {
    pub inputs: [Signal<In, T>; N],
    /// Bits beyond `N` are ignored.
    pub select: Signal<In, Bits<4>>,
    pub chosen: Signal<Out, T>,
}

impl<T: Synth, const N: usize> Default for Multiplexer<T, N> {
    fn default() -> Self {
        const { assert!(N.is_power_of_two() && N <= 16) };
        Self { inputs: from_fn(|_| Signal::default()), select: Signal::default(), chosen: Signal::default() }
    }
}

impl<T: Synth, const N: usize> Logic for Multiplexer<T, N> {
    fn update(&mut self) {
        self.chosen.next = self.inputs[self.select.val().index() % N].val();
    }

    fn connect(&mut self) {
        self.chosen.connect();
    }

    fn hdl(&self) -> Verilog {
        fn tree(first: usize, inputs: usize) -> String {
            match inputs / 2 {
                0 => format!("inputs${first}"),
                half => format!(
                    "(select[{}] ? {} : {})",
                    half.ilog2(),
                    tree(first + half, half),
                    tree(first, half)
                ),
            }
        }
        Verilog::Custom(format!("always @(*) chosen = {};", tree(0, N)))
    }
}
