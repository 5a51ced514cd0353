use std::array::from_fn;

use crate::prelude::*;

/// Takes a packed array of `N` records apart. It is only wires.
#[derive(LogicBlock)]
pub struct Split<T: Unpack, const N: usize, const BITS: usize> {
    /// The first element is in the lowest bits.
    pub array: Signal<In, Bits<BITS>>,
    pub elements: [Signal<Out, T>; N],
}

impl<T: Unpack, const N: usize, const BITS: usize> Default for Split<T, N, BITS> {
    fn default() -> Self {
        const { assert!(N * T::BITS == BITS) };
        Self { array: Signal::default(), elements: from_fn(|_| Signal::default()) }
    }
}

impl<T: Unpack, const N: usize, const BITS: usize> Logic for Split<T, N, BITS> {
    fn update(&mut self) {
        for (index, element) in self.elements.iter_mut().enumerate() {
            element.next = T::unpack(self.array.val(), index * T::BITS);
        }
    }

    fn connect(&mut self) {
        self.elements.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let elements: Vec<_> = (0..N).rev().map(|index| format!("elements${index}")).collect();
        Verilog::Custom(format!("always @(*) {{{}}} = array;", elements.join(", ")))
    }
}
