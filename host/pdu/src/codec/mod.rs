//! What all codecs share: the [`Pdu`] trait, the field reader and writer, and macros that declare fields once.

mod error;
mod macros;
mod read;
mod write;

use alloc::vec::Vec;
use core::cell::RefCell;

use nom::Parser;

pub use self::error::{Error, Fault};
pub(crate) use self::macros::{choice, number};
pub use self::read::{Field, Input, Parsed, Trace};
pub(crate) use self::read::{bits, checked, constant, element, field, optional};
pub use self::write::Writer;
use crate::{AreaNumber, BitBuf, Bits, Mni, ShortNumber, Ssi};

/// A PDU that can be read from bits and written as bits.
///
/// Offsets count as [`Bits::offset`] does. So if the bits of a [`Field`] are parsed as a PDU in their turn, its
/// offsets are still those of the outer PDU.
pub trait Pdu: Codec {
    /// Reads the PDU. Bits after its end are ignored.
    fn parse(bits: Bits<'_>) -> Result<Self, Error> {
        Input::run(bits, Self::read)
    }

    /// Reads the PDU and lists its fields. Of a damaged PDU it lists those that were read.
    fn trace(bits: Bits<'_>) -> (Vec<Field<'_>>, Result<Self, Error>) {
        let fields = RefCell::default();
        let pdu = Self::read(Input::new(bits, &fields)).map(|(_, pdu)| pdu).map_err(Error::from_nom);
        (fields.into_inner(), pdu)
    }

    /// Writes the PDU. This fails only if a list or string is too long, or too short, for its field.
    fn emit(&self) -> Result<BitBuf, Error> {
        let mut out = Writer::default();
        self.write(&mut out)?;
        Ok(out.finish())
    }
}

impl<P: Codec> Pdu for P {}

/// The layout of a PDU. Other crates cannot name this trait, so it is free to change.
pub trait Codec: Sized {
    /// Reads the PDU.
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self>;
    /// Writes the PDU.
    fn write(&self, out: &mut Writer) -> Result<(), Error>;
}

/// The layout of an information element, which each PDU that uses it may call by its own name.
pub(crate) trait Element: Sized {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self>;
    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error>;
}

/// Makes an [`Element`] of a type that converts to and from every number of its width.
macro_rules! plain {
    ($($type:ty: $width:literal, $from:expr, $to:expr;)*) => {$(
        impl Element for $type {
            fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
                field(name, $width).map($from).parse(input)
            }

            fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
                out.field(name, $width, $to(*self))
            }
        }
    )*};
}

plain! {
    bool: 1, |bit| bit == 1, u32::from;
    Ssi: 24, Ssi::from_low_bits, Ssi::get;
    Mni: 24, Mni::from_low_bits, Mni::packed;
    ShortNumber: 8, |number| ShortNumber(number as u8), |ShortNumber(number)| u32::from(number);
    Option<AreaNumber>: 8, |number| AreaNumber::new(number as u8), |area: Self| area.map_or(0, |area| area.get().into());
}
