//! The layout crate's records as RustHDL types, and the macros that declare the gateware's own.

use crate::prelude::*;

/// A field that can be cut out of a packed record.
pub trait Unpack: Synth {
    /// The field that starts at bit `offset`.
    fn unpack<const N: usize>(packed: Bits<N>, offset: usize) -> Self;
}

impl Unpack for Bit {
    fn unpack<const N: usize>(packed: Bits<N>, offset: usize) -> Self {
        offset < N && packed.get_bit(offset)
    }
}

impl<const M: usize> Unpack for Bits<M> {
    fn unpack<const N: usize>(packed: Bits<N>, offset: usize) -> Self {
        (0..M).fold(Self::default(), |field, bit| field.replace_bit(bit, Bit::unpack(packed, offset + bit)))
    }
}

macro_rules! field_type {
    ($integer:ident $bits:literal) => { Bits<$bits> };
    ($other:ident) => { $other };
    ($type:ident $($bits:literal)? * $count:literal) => { Bits<{ <field_type!($type $($bits)?)>::BITS * $count }> };
}

/// Declares a packed record in the layout crate's syntax. In a block, `bits.into()` reads bits as a record,
/// `record.to_bits()` does the reverse, and `0.into()` is a record of zeros. None of them costs any logic.
/// An array is plain bits here, which [`Split`](crate::blocks::Split) takes apart.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $type:ident $([$bits:literal])? $(* $count:literal)?,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: field_type!($type $($bits)? $(* $count)?),)*
        }

        impl Unpack for $name {
            fn unpack<const N: usize>(packed: Bits<N>, mut end: usize) -> Self {
                $(
                    let bits = <field_type!($type $($bits)? $(* $count)?)>::BITS;
                    end += bits;
                    let $field = Unpack::unpack(packed, end - bits);
                )*
                Self { $($field),* }
            }
        }

        impl<const N: usize> From<Bits<N>> for $name {
            fn from(packed: Bits<N>) -> Self {
                Self::unpack(packed, 0)
            }
        }

        impl From<LiteralType> for $name {
            fn from(packed: LiteralType) -> Self {
                bits::<64>(packed).into()
            }
        }

        impl Resize for $name {
            fn to_bits<const N: usize>(self) -> Bits<N> {
                Bits::<{ Self::BITS }>::from(self).to_bits()
            }
        }
    };
}

/// Declares a record whose first field is its most significant, as in a standard's table of a PDU or a header.
macro_rules! in_wire_order {
    ($(#[$doc:meta])* $name:ident { $($fields:tt)* }) => {
        in_wire_order!([$(#[$doc])* $name] [] $($fields)*);
    };
    ($head:tt [$($reversed:tt)*] $(#[$doc:meta])* $field:ident: $type:ident $([$bits:literal])?, $($rest:tt)*) => {
        in_wire_order!($head [$(#[$doc])* $field: $type $([$bits])?, $($reversed)*] $($rest)*);
    };
    ([$($head:tt)*] [$($reversed:tt)*]) => {
        record! { $($head)* { $($reversed)* } }
    };
}

/// Declares an enum in the layout crate's syntax.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, LogicState)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl Unpack for $name {
            fn unpack<const N: usize>(packed: Bits<N>, offset: usize) -> Self {
                let code = Bits::<{ Self::BITS }>::unpack(packed, offset).index();
                [$(Self::$variant),*].get(code).copied().unwrap_or_default()
            }
        }

        impl<const N: usize> From<Bits<N>> for $name {
            fn from(code: Bits<N>) -> Self {
                Self::unpack(code, 0)
            }
        }

        impl Resize for $name {
            fn to_bits<const N: usize>(self) -> Bits<N> {
                bits(self as LiteralType)
            }
        }
    };
}

layout::declare_screening!(record, choice);
layout::declare_settings!(record, choice);
layout::declare_identities!(record, choice);
layout::declare_numbers!(record, choice);
layout::declare_areas!(record, choice);
layout::declare_link!(record, choice);
layout::declare_ethernet!(record, choice);

record! {
    /// One byte of a stream. Where a `ready` signal runs the other way, the byte is taken on a clock when both
    /// `valid` and `ready` are high, and `ready` never depends on `valid`. Without one it is always taken.
    Beat {
        /// The byte.
        data: u8[8],
        /// It ends a frame, or a batch of requests.
        last: bool,
        /// There is a byte on this clock.
        valid: bool,
    }
}

record! {
    /// One word of a 64-bit stream, as on AXI4-Stream. `ready` works as for a [`Beat`].
    Word64 {
        /// Eight bytes, the first in the lowest bits.
        data: u64[64],
        /// Bit `n` says that byte `n` is there. Only a packet's last word may lack any.
        keep: u8[8],
        /// It ends a packet.
        last: bool,
        /// There is a word on this clock.
        valid: bool,
    }
}
