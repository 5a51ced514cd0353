//! Macros for the two common kinds of information element.

/// Declares numbers of a fixed width, all of whose values are valid.
macro_rules! number {
    ($($(#[$doc:meta])* $name:ident($int:ty: $width:literal) $({
        $($(#[$value_doc:meta])* $constant:ident = $value:literal,)*
    })?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub(crate) $int);

        impl $name {
            $($($(#[$value_doc])* pub const $constant: Self = Self($value);)*)?

            #[doc = concat!("`None` if `value` needs more than ", $width, " bits.")]
            pub const fn new(value: $int) -> Option<Self> {
                if value.unbounded_shr($width) == 0 { Some(Self(value)) } else { None }
            }

            /// The number.
            pub const fn get(self) -> $int {
                self.0
            }
        }

        impl $crate::codec::Element for $name {
            fn read<'a, T: $crate::codec::Trace<'a>>(
                name: &'static str,
                input: $crate::codec::Input<'a, T>,
            ) -> $crate::codec::Parsed<'a, T, Self> {
                let (input, value) = nom::Parser::parse(&mut $crate::codec::field(name, $width), input)?;
                Ok((input, Self(value as $int)))
            }

            fn write(&self, name: &'static str, out: &mut $crate::codec::Writer) -> Result<(), $crate::Error> {
                out.field(name, $width, self.0.into())
            }
        }
    )*};
}

/// Declares enumerations of a fixed width. A value that is not listed is reserved, and an error.
macro_rules! choice {
    ($($(#[$doc:meta])* $name:ident($width:literal) {
        $($(#[$variant_doc:meta])* $variant:ident = $value:literal,)*
    })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant = $value,)*
        }

        impl $crate::codec::Element for $name {
            fn read<'a, T: $crate::codec::Trace<'a>>(
                name: &'static str,
                input: $crate::codec::Input<'a, T>,
            ) -> $crate::codec::Parsed<'a, T, Self> {
                let convert = |value| match value {
                    $($value => Some(Self::$variant),)*
                    _ => None,
                };
                nom::Parser::parse(&mut $crate::codec::checked(name, $width, convert), input)
            }

            fn write(&self, name: &'static str, out: &mut $crate::codec::Writer) -> Result<(), $crate::Error> {
                out.field(name, $width, *self as u32)
            }
        }
    )*};
}

pub(crate) use {choice, number};
