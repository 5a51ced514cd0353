//! The containers of SS PDUs (EN 300 392-9, 7.2.1 and 7.3).
//!
//! They keep each SS PDU as bits, so that one which is damaged or unknown does not spoil its neighbours.

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use super::type3::{self, Facility, Type3};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, bits, constant, element, field};
use crate::{BitBuf, Bits, Error, Mni};

/// The SwMI for which an uplink SS PDU is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routeing {
    /// The one that receives it.
    SameSwmi,
    /// The one at the far end of the call. In a U-FACILITY, the sender's home SwMI.
    EndSwmi,
    /// The called party's home SwMI. In a U-FACILITY this value is reserved.
    CalledHomeSwmi,
    /// The one with this identity.
    Other(Mni),
}

impl Element for Routeing {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match field(name, 2).parse(input)? {
            (input, 0) => Ok((input, Self::SameSwmi)),
            (input, 1) => Ok((input, Self::EndSwmi)),
            (input, 2) => Ok((input, Self::CalledHomeSwmi)),
            (input, _) => element("MNI").map(Self::Other).parse(input),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        match self {
            Self::SameSwmi => out.field(name, 2, 0),
            Self::EndSwmi => out.field(name, 2, 1),
            Self::CalledHomeSwmi => out.field(name, 2, 2),
            Self::Other(mni) => out.field(name, 2, 3).and_then(|()| mni.write(name, out)),
        }
    }
}

/// The contents of a facility element in an uplink call control PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UplinkFacility {
    /// Where the SS PDU is to go.
    pub routeing: Routeing,
    /// The SS PDU.
    pub pdu: BitBuf,
}

impl Element for UplinkFacility {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (element("routeing"), element(name)).map(|(routeing, pdu)| Self { routeing, pdu }).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.routeing.write("routeing", out)?;
        self.pdu.write(name, out)
    }
}

impl Facility for UplinkFacility {
    fn fits(contents: Bits<'_>) -> bool {
        contents.split_at(2).is_some_and(|(routeing, rest)| routeing.value() != 3 || rest.len() >= 24)
    }
}

impl Facility for BitBuf {
    fn fits(_: Bits<'_>) -> bool {
        true
    }
}

/// U-FACILITY: SS PDUs from a radio that belong to no call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UFacility {
    /// Where the SS PDUs are to go.
    pub routeing: Routeing,
    /// Up to 15 SS PDUs.
    pub pdus: Vec<BitBuf>,
    /// The type 3 elements.
    pub elements: Vec<Type3<UplinkFacility>>,
}

impl UFacility {
    pub(crate) const CODE: u32 = 16;

    /// The PDU with no type 3 elements.
    pub fn new(routeing: Routeing, pdus: Vec<BitBuf>) -> Self {
        Self { routeing, pdus, elements: Vec::new() }
    }
}

impl Codec for UFacility {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (constant("PDU type", 5, Self::CODE), element("routeing"), read_pdus, read_elements)
            .map(|((), routeing, pdus, elements)| Self { routeing, pdus, elements })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        out.field("PDU type", 5, Self::CODE)?;
        self.routeing.write("routeing", out)?;
        write_contents(&self.pdus, &self.elements, out)
    }
}

/// D-FACILITY: SS PDUs for a radio that belong to no call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DFacility {
    /// Up to 15 SS PDUs.
    pub pdus: Vec<BitBuf>,
    /// The type 3 elements.
    pub elements: Vec<Type3<BitBuf>>,
}

impl DFacility {
    pub(crate) const CODE: u32 = 16;
    const MAX_PDUS: usize = 15;

    /// The PDU with no type 3 elements.
    pub fn new(pdus: Vec<BitBuf>) -> Self {
        Self { pdus, elements: Vec::new() }
    }

    /// Puts SS PDUs, in order, into as few D-FACILITYs as the basic link allows.
    pub fn pack(pdus: impl IntoIterator<Item = BitBuf>) -> Vec<Self> {
        // The PDU type, the count and the O-bit; and each SS PDU's length indicator.
        const FIXED_BITS: usize = 5 + 4 + 1;
        let cost = |pdu: &BitBuf| 11 + pdu.len();
        let mut packed: Vec<Self> = Vec::new();
        for pdu in pdus {
            let has_room = |pdus: &[BitBuf]| {
                let bits = FIXED_BITS + pdus.iter().map(cost).sum::<usize>() + cost(&pdu);
                pdus.len() < Self::MAX_PDUS && bits <= super::MAX_BASIC_LINK_BITS
            };
            match packed.last_mut() {
                Some(last) if has_room(&last.pdus) => last.pdus.push(pdu),
                _ => packed.push(Self::new(alloc::vec![pdu])),
            }
        }
        packed
    }
}

impl Codec for DFacility {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (constant("PDU type", 5, Self::CODE), read_pdus, read_elements)
            .map(|((), pdus, elements)| Self { pdus, elements })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        out.field("PDU type", 5, Self::CODE)?;
        write_contents(&self.pdus, &self.elements, out)
    }
}

/// A count, then each SS PDU after its length.
pub(crate) fn read_pdus<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Vec<BitBuf>> {
    let (input, number) = field("number of SS PDUs", 4).parse(input)?;
    let pdu = type3::length("length indicator").flat_map(|len| bits("SS PDU", len)).map(BitBuf::from);
    count(pdu, number as usize).parse(input)
}

pub(crate) fn write_pdus(pdus: &[BitBuf], out: &mut Writer) -> Result<(), Error> {
    out.count("number of SS PDUs", 4, pdus.len(), ..)?;
    pdus.iter().try_for_each(|pdu| type3::write_with_length("length indicator", pdu, out))
}

/// A container that ends where its O-bit should be is accepted: nothing in it is in doubt.
fn read_elements<'a, T: Trace<'a>, F: Facility>(input: Input<'a, T>) -> Parsed<'a, T, Vec<Type3<F>>> {
    if input.rest.is_empty() {
        return Ok((input, Vec::new()));
    }
    match bool::read("O-bit", input)? {
        (input, true) => type3::read(input),
        (input, false) => Ok((input, Vec::new())),
    }
}

fn write_contents<F: Facility>(
    pdus: &[BitBuf],
    elements: &[Type3<F>],
    out: &mut Writer,
) -> Result<(), Error> {
    write_pdus(pdus, out)?;
    out.bit(!elements.is_empty());
    if elements.is_empty() { Ok(()) } else { type3::write(elements, out) }
}
