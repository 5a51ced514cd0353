//! Macros that turn a PDU's table into its type and its codec, by the rules of EN 300 392-2, annex E.

/// Declares PDUs. Each has type 1 elements, then type 2 elements, then any type 3 elements, among which a
/// facility element holds a `$facility`.
macro_rules! pdus {
    (facility: $facility:ty; $($(#[$doc:meta])* $pdu:ident = $code:literal {
        $($field:ident: $type:ty = $name:literal,)*
    } $(+ optional {
        $($option:ident: $option_type:ty = $option_name:literal,)*
    })?)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $pdu {
            $(#[doc = concat!("The ", $name, ".")] pub $field: $type,)*
            $($(#[doc = concat!("The ", $option_name, ", if present.")] pub $option: Option<$option_type>,)*)?
            /// The type 3 elements.
            pub elements: alloc::vec::Vec<super::Type3<$facility>>,
        }

        impl $pdu {
            pub(crate) const CODE: u32 = $code;

            /// The PDU with no optional elements.
            #[allow(clippy::too_many_arguments, reason = "one for each mandatory element, in the standard's order")]
            pub fn new($($field: $type),*) -> Self {
                Self { $($field,)* $($($option: None,)*)? elements: alloc::vec::Vec::new() }
            }
        }

        const _: () = {
            use nom::Parser;
            use $crate::codec::{self, Codec, Element, Input, Parsed, Trace, Writer};

            impl Codec for $pdu {
                fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
                    let (input, ()) = codec::constant("PDU type", 5, Self::CODE).parse(input)?;
                    $(let (input, $field) = codec::element($name).parse(input)?;)*
                    let (input, more) = bool::read("O-bit", input)?;
                    if !more {
                        return Ok((input, Self::new($($field),*)));
                    }
                    $($(
                        let p_bit = concat!("P-bit of ", $option_name);
                        let (input, $option) = codec::optional(p_bit, $option_name).parse(input)?;
                    )*)?
                    let (input, elements) = super::type3::read(input)?;
                    Ok((input, Self { $($field,)* $($($option,)*)? elements }))
                }

                fn write(&self, out: &mut Writer) -> Result<(), $crate::Error> {
                    out.field("PDU type", 5, Self::CODE)?;
                    $(self.$field.write($name, out)?;)*
                    let more = $($(self.$option.is_some() ||)*)? !self.elements.is_empty();
                    out.bit(more);
                    if more {
                        $($(out.optional($option_name, self.$option.as_ref())?;)*)?
                        super::type3::write(&self.elements, out)?;
                    }
                    Ok(())
                }
            }
        };
    )*};
}

/// Declares the PDUs of one direction as an enumeration, told apart by their type.
macro_rules! direction {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($pdu:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("A [`", stringify!($pdu), "`].")] $variant($pdu),)*
        }

        const _: () = {
            use $crate::codec::{Codec, Input, Parsed, Trace, Writer};

            impl Codec for $name {
                fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
                    match input.split("PDU type", 5)?.1.rest.value() {
                        $($pdu::CODE => $pdu::read(input).map(|(rest, pdu)| (rest, Self::$variant(pdu))),)*
                        code => Err(input.error("PDU type", $crate::Fault::OtherPdu(code))),
                    }
                }

                fn write(&self, out: &mut Writer) -> Result<(), $crate::Error> {
                    match self {
                        $(Self::$variant(pdu) => pdu.write(out),)*
                    }
                }
            }
        };
    };
}

pub(super) use {direction, pdus};
