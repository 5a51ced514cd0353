//! Services that a manufacturer defines (EN 300 392-9, 8.4.6).

use nom::Parser;

use super::SsType;
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element, number};
use crate::{BitBuf, Error, Fault};

number! {
    /// A manufacturer (EN 300 392-2, annex H).
    Manufacturer(u8: 8);
}

impl SsType {
    /// Whether this is one of the types, 48 to 63, that are left to manufacturers.
    pub const fn is_proprietary(self) -> bool {
        self.0 >= 48
    }
}

/// A PDU of a proprietary service. It has no SS PDU type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Proprietary {
    /// The service, which must be [proprietary](SsType::is_proprietary).
    pub service: SsType,
    /// Who defines it.
    pub manufacturer: Manufacturer,
    /// All the bits that follow, with any O-bit.
    pub contents: BitBuf,
}

impl Codec for Proprietary {
    fn read<'a, T: Trace<'a>>(start: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, service) = SsType::read("SS type", start)?;
        if !service.is_proprietary() {
            return Err(start.error("SS type", Fault::OtherPdu(service.0.into())));
        }
        (element("manufacturer identifier"), element("proprietary contents"))
            .map(|(manufacturer, contents)| Self { service, manufacturer, contents })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        if !self.service.is_proprietary() {
            return Err(out.error("SS type", Fault::NotAllowed(self.service.0.into())));
        }
        self.service.write("SS type", out)?;
        self.manufacturer.write("manufacturer identifier", out)?;
        self.contents.write("proprietary contents", out)
    }
}
