//! Type 3 elements, which follow the fixed part of a PDU in any number (EN 300 392-2, E.1).

use alloc::vec::Vec;

use nom::Parser;

use crate::codec::{Element, Input, Parsed, Trace, Writer, bits, checked, field, number};
use crate::{BitBuf, Digits, Error, Fault};

number! {
    /// Says what a type 3 element holds.
    ElementId(u8: 4) {
        /// An external subscriber number.
        EXTERNAL_NUMBER = 2,
        /// A facility element.
        FACILITY = 3,
    };
}

/// A type 3 element. `F` is what a facility element holds: an [`UplinkFacility`](super::UplinkFacility), or on the
/// downlink just the bits of an SS PDU.
///
/// Elements are read in any order, and written in ascending order of identifier.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type3<F> {
    /// The number beyond the gateway that is called.
    ExternalNumber(Digits),
    /// One SS PDU.
    Facility(F),
    /// Any other element, or an uplink facility element that ends inside its routeing.
    Other(ElementId, BitBuf),
}

/// The contents of a facility element.
pub(super) trait Facility: Element {
    /// Whether `contents` are long enough to read. A short facility element must not spoil the PDU around it.
    fn fits(contents: crate::Bits<'_>) -> bool;
}

impl<F> Type3<F> {
    fn id(&self) -> ElementId {
        match self {
            Self::ExternalNumber(_) => ElementId::EXTERNAL_NUMBER,
            Self::Facility(_) => ElementId::FACILITY,
            Self::Other(id, _) => *id,
        }
    }
}

/// Reads elements up to and including the closing M-bit.
pub(super) fn read<'a, T: Trace<'a>, F: Facility>(mut input: Input<'a, T>) -> Parsed<'a, T, Vec<Type3<F>>> {
    let mut elements: Vec<Type3<F>> = Vec::new();
    loop {
        let (start, more) = bool::read("M-bit", input)?;
        if !more {
            return Ok((start, elements));
        }
        let (rest, id) = ElementId::read("type 3 element identifier", start)?;
        let (rest, len) = length("type 3 element length").parse(rest)?;
        let (rest, contents) = rest.split("type 3 element", len)?;
        elements.push(match id {
            ElementId::EXTERNAL_NUMBER if elements.iter().any(|earlier| earlier.id() == id) => {
                return Err(start.error("external number", Fault::Repeated));
            }
            ElementId::EXTERNAL_NUMBER => Type3::ExternalNumber(Digits::read("external digit", contents)?.1),
            ElementId::FACILITY if F::fits(contents.rest) => Type3::Facility(F::read("SS PDU", contents)?.1),
            _ => Type3::Other(id, BitBuf::read("type 3 element", contents)?.1),
        });
        input = rest;
    }
}

/// Writes elements and the closing M-bit.
pub(super) fn write<F: Facility>(elements: &[Type3<F>], out: &mut Writer) -> Result<(), Error> {
    let mut sorted: Vec<_> = elements.iter().collect();
    sorted.sort_by_key(|element| element.id());
    let mut previous = None;
    for element in sorted {
        let (id, mut contents) = (element.id(), Writer::default());
        out.bit(true);
        if previous.replace(id) == Some(id) && id == ElementId::EXTERNAL_NUMBER {
            return Err(out.error("external number", Fault::Repeated));
        }
        match element {
            Type3::ExternalNumber(digits) => digits.write("external digit", &mut contents)?,
            Type3::Facility(facility) => facility.write("SS PDU", &mut contents)?,
            Type3::Other(_, bits) => contents.bits(bits.as_bits()),
        }
        id.write("type 3 element identifier", out)?;
        write_with_length("type 3 element length", &contents.finish(), out)?;
    }
    out.bit(false);
    Ok(())
}

/// The length of an element or SS PDU, which is never 0.
pub(super) fn length<'a, T: Trace<'a>>(
    name: &'static str,
) -> impl Parser<Input<'a, T>, Output = usize, Error = Error> {
    checked(name, 11, |len| (len > 0).then_some(len as usize))
}

pub(super) fn write_with_length(
    name: &'static str,
    contents: &BitBuf,
    out: &mut Writer,
) -> Result<(), Error> {
    out.count(name, 11, contents.len(), 1..)?;
    out.bits(contents.as_bits());
    Ok(())
}

/// All the bits that are left.
impl Element for BitBuf {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        bits(name, input.rest.len()).map(Self::from).parse(input)
    }

    fn write(&self, _: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.bits(self.as_bits());
        Ok(())
    }
}

/// All the bits that are left, 4 to a digit.
impl Element for Digits {
    fn read<'a, T: Trace<'a>>(name: &'static str, mut input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let mut digits = Self::EMPTY;
        while !input.rest.is_empty() {
            let (rest, code) = field(name, 4).parse(input)?;
            digits =
                digits.followed_by(code as u8).map_err(|cause| input.error(name, Fault::Digits(cause)))?;
            input = rest;
        }
        Ok((input, digits))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.codes().try_for_each(|code| out.field(name, 4, code.into()))
    }
}
