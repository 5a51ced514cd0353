//! What every block imports: RustHDL, the records, and two conveniences that RustHDL lacks.

pub use rust_hdl::prelude::{
    Bit, Bits, Block, Clock, Constant, DFF, In, LiteralType, Local, Logic, LogicBlock, LogicState,
    LogicStruct, Out, Signal, Synth, ToBits, TypeDescriptor, TypeField, TypeKind, VCDValue, Verilog,
    VerilogLiteral, ast, bit_cast, bits, block, clock, clog2, dff_setup, hdl_gen, logic, probe, synth,
    type_descriptor,
};
pub use tetrascreen_layout::{self as layout, Record};

pub use crate::call::*;
pub use crate::records::*;

/// A constant that starts with the value in its type, so that a block which has one can still derive `Default`.
#[derive(Clone, Copy, Debug)]
pub struct Const<const BITS: usize, const VALUE: u128 = 0>(Constant<Bits<BITS>>);

impl<const BITS: usize> Const<BITS> {
    /// A constant whose value is a parameter of the design.
    pub fn new(value: Bits<BITS>) -> Self {
        Self(Constant::new(value))
    }
}

impl<const BITS: usize, const VALUE: u128> Const<BITS, VALUE> {
    /// The value.
    pub fn val(&self) -> Bits<BITS> {
        self.0.val()
    }
}

impl<const BITS: usize, const VALUE: u128> Default for Const<BITS, VALUE> {
    fn default() -> Self {
        Self(Constant::new(bits_from_bytes(VALUE.to_le_bytes())))
    }
}

impl<const BITS: usize, const VALUE: u128> Logic for Const<BITS, VALUE> {
    fn update(&mut self) {}
}

impl<const BITS: usize, const VALUE: u128> Block for Const<BITS, VALUE> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn probe::Probe) {
        self.0.accept(name, probe);
    }
}

/// Changes a value's width, adding zeros at the top or cutting the top off.
///
/// `#[hdl_gen]` leaves a method of this name out of the Verilog, where an assignment resizes by itself. Unlike
/// `bit_cast` it needs no source width and works inside a loop. Use it on plain signals and slices only: Verilog
/// would widen the operands of an expression, not its result.
pub trait Resize {
    /// The value in `N` bits.
    fn to_bits<const N: usize>(self) -> Bits<N>;
}

impl<const M: usize> Resize for Bits<M> {
    fn to_bits<const N: usize>(self) -> Bits<N> {
        bit_cast(self)
    }
}

impl Resize for Bit {
    fn to_bits<const N: usize>(self) -> Bits<N> {
        bits(self.into())
    }
}

/// The first `N` bits of a little-endian integer.
pub fn bits_from_bytes<const N: usize>(bytes: impl IntoIterator<Item = u8>) -> Bits<N> {
    let bits = bytes.into_iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
    bits.take(N).enumerate().fold(Bits::default(), |value, (index, bit)| value.replace_bit(index, bit))
}
