use crate::prelude::*;

/// The square of a 17-bit number, without a clock. It takes one DSP block; RustHDL's own product stops at 16 bits.
#[derive(LogicBlock, Default)]
pub struct Square {
    pub root: Signal<In, Bits<17>>,
    pub square: Signal<Out, Bits<34>>,
}

impl Logic for Square {
    fn update(&mut self) {
        self.square.next = self.root.val().to_u64().pow(2).into();
    }

    fn connect(&mut self) {
        self.square.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("always @(*) square = root * root;".into())
    }
}
