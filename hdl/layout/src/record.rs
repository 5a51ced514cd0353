//! Turns a declaration into a host-side struct or enum, with its packing.

/// Where a field lies in its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The name it is declared with.
    pub name: &'static str,
    /// Its width. It starts where the field before it ends.
    pub bits: usize,
}

/// A group of bit fields with a fixed layout.
pub trait Record: Copy + Default {
    /// The fields, least significant first.
    const FIELDS: &'static [Field];
    /// The width of all the fields together.
    const BITS: usize;
    /// The bytes it takes on the wire.
    const BYTES: usize = Self::BITS.div_ceil(8);
    /// An array of [`Self::BYTES`] bytes.
    type Bytes: AsRef<[u8]> + IntoIterator<Item = u8>;

    /// Packs the record. A value wider than its field is cut to the field's width.
    fn to_bytes(&self) -> Self::Bytes;

    /// Unpacks the record at the start of `bytes`, unless they are too few or an enum's code is unassigned.
    fn from_bytes(bytes: &[u8]) -> Option<Self>;

    /// Packs a record of at most 128 bits into an integer, to be a field of another.
    fn to_integer(&self) -> u128 {
        const { assert!(Self::BITS <= 128) };
        get(self.to_bytes().as_ref(), 0, Self::BITS)
    }
}

/// A type that a field can have. The field is the `bits` bits of `bytes` from `offset` on.
pub(crate) trait Value: Sized {
    fn put(self, bytes: &mut [u8], offset: usize, bits: usize);
    fn get(bytes: &[u8], offset: usize, bits: usize) -> Option<Self>;
}

impl Value for bool {
    fn put(self, bytes: &mut [u8], offset: usize, bits: usize) {
        put(bytes, offset, bits, self.into());
    }

    fn get(bytes: &[u8], offset: usize, bits: usize) -> Option<Self> {
        Some(get(bytes, offset, bits) != 0)
    }
}

macro_rules! integer_values {
    ($($integer:ty),*) => {$(
        impl Value for $integer {
            fn put(self, bytes: &mut [u8], offset: usize, bits: usize) {
                put(bytes, offset, bits, self.into());
            }

            fn get(bytes: &[u8], offset: usize, bits: usize) -> Option<Self> {
                get(bytes, offset, bits).try_into().ok()
            }
        }
    )*};
}
integer_values!(u8, u16, u32, u64, u128);

impl<T: Value + Copy + Default, const N: usize> Value for [T; N] {
    fn put(self, bytes: &mut [u8], offset: usize, bits: usize) {
        for (index, element) in self.into_iter().enumerate() {
            element.put(bytes, offset + index * bits / N, bits / N);
        }
    }

    fn get(bytes: &[u8], offset: usize, bits: usize) -> Option<Self> {
        let mut elements = [T::default(); N];
        for (index, element) in elements.iter_mut().enumerate() {
            *element = T::get(bytes, offset + index * bits / N, bits / N)?;
        }
        Some(elements)
    }
}

/// Splits a field at byte boundaries: the byte's index, the piece's place in it and in the field, and its mask.
fn pieces(offset: usize, bits: usize) -> impl Iterator<Item = (usize, usize, usize, u8)> {
    (offset / 8..(offset + bits).div_ceil(8)).map(move |byte| {
        let (start, end) = (offset.max(8 * byte), (offset + bits).min(8 * byte + 8));
        (byte, start % 8, start - offset, 0xff >> (8 - (end - start)))
    })
}

pub(crate) fn put(bytes: &mut [u8], offset: usize, bits: usize, value: u128) {
    for (byte, in_byte, in_field, mask) in pieces(offset, bits) {
        bytes[byte] |= ((value >> in_field) as u8 & mask) << in_byte;
    }
}

pub(crate) fn get(bytes: &[u8], offset: usize, bits: usize) -> u128 {
    pieces(offset, bits).fold(0, |value, (byte, in_byte, in_field, mask)| {
        value | u128::from(bytes[byte] >> in_byte & mask) << in_field
    })
}

macro_rules! width {
    (bool) => {
        1
    };
    ($other:ident) => {
        $other::BITS
    };
    ($integer:ident $bits:literal) => {
        $bits
    };
    ($type:ident $($bits:literal)? * $count:literal) => {
        width!($type $($bits)?) * $count
    };
}

macro_rules! field_type {
    ($type:ident) => {
        $type
    };
    ($type:ident * $count:literal) => {
        [$type; $count]
    };
}

/// A field is `name: bool`, `name: SomeChoice`, or an integer and its width, `name: u32[24]`. With `* 4` after it,
/// it is an array of those or of records, whose first element takes the least significant bits.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $type:ident $([$bits:literal])? $(* $count:literal)?,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: field_type!($type $(* $count)?),)*
        }

        impl $crate::Record for $name {
            const FIELDS: &'static [$crate::Field] =
                &[$($crate::Field { name: stringify!($field), bits: width!($type $($bits)? $(* $count)?) }),*];
            const BITS: usize = 0 $(+ width!($type $($bits)? $(* $count)?))*;
            type Bytes = [u8; <$name as $crate::Record>::BYTES];

            fn to_bytes(&self) -> Self::Bytes {
                let mut bytes = [0; Self::BYTES];
                $crate::record::Value::put(*self, &mut bytes, 0, Self::BITS);
                bytes
            }

            fn from_bytes(bytes: &[u8]) -> Option<Self> {
                $crate::record::Value::get(bytes.get(..Self::BYTES)?, 0, Self::BITS)
            }
        }

        impl $crate::record::Value for $name {
            fn put(self, bytes: &mut [u8], mut end: usize, _: usize) {
                $(
                    let bits = width!($type $($bits)? $(* $count)?);
                    end += bits;
                    $crate::record::Value::put(self.$field, bytes, end - bits, bits);
                )*
            }

            fn get(bytes: &[u8], mut end: usize, _: usize) -> Option<Self> {
                $(
                    let bits = width!($type $($bits)? $(* $count)?);
                    end += bits;
                    let $field = $crate::record::Value::get(bytes, end - bits, bits)?;
                )*
                Some(Self { $($field),* })
            }
        }
    };
}

/// An enum whose variants are coded from 0 in the order given, in as few bits as hold them.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident {
        $(#[$first_doc:meta])* $first:ident, $($(#[$variant_doc:meta])* $variant:ident,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $(#[$first_doc])* #[default] $first,
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            /// Every variant, in the order of their codes.
            pub const ALL: &'static [Self] = &[Self::$first, $(Self::$variant),*];
            /// The width of a field of this type.
            pub const BITS: usize = Self::ALL.len().next_power_of_two().ilog2() as usize;
        }

        impl $crate::record::Value for $name {
            fn put(self, bytes: &mut [u8], offset: usize, bits: usize) {
                $crate::record::put(bytes, offset, bits, self as u128);
            }

            fn get(bytes: &[u8], offset: usize, bits: usize) -> Option<Self> {
                Self::ALL.get($crate::record::get(bytes, offset, bits) as usize).copied()
            }
        }
    };
}
