//! Supplementary service PDUs: a module for each service, and here what they share (EN 300 392-9, clause 8).
//!
//! Each ends in an O-bit. It is always written, and one that is missing is not an error.

pub mod ap;
pub mod area_selection;
pub mod boc;
mod describe;
mod elements;
pub mod isi;
mod proprietary;
mod repeated;
pub mod sna;
mod text;

use nom::Parser;
use nom::combinator::cond;

pub use self::describe::{Description, Direction, describe};
pub use self::elements::*;
pub use self::proprietary::{Manufacturer, Proprietary};
pub use self::repeated::{Masked, Repeated};
pub use self::text::{CharacterString, MnemonicName, TextEncoding};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, constant, element, field, number};
use crate::{Bits, Error, Fault, Pdu};

number! {
    /// The service that an SS PDU belongs to (8.1).
    SsType(u8: 6) {
        /// Short number addressing.
        SNA = 7,
        /// Area selection.
        AS = 8,
        /// Access priority.
        AP = 9,
        /// Barring of outgoing calls.
        BOC = 18,
    };
    /// What an SS PDU is, within its service (8.2).
    SsPduType(u8: 5);
}

impl SsType {
    /// The service of `pdu`, if it is long enough to name one.
    pub fn of(pdu: Bits<'_>) -> Option<Self> {
        Some(Self(pdu.split_at(6)?.0.value() as u8))
    }
}

impl SsPduType {
    /// The type of `pdu`, if it is long enough to have one.
    pub fn of(pdu: Bits<'_>) -> Option<Self> {
        Some(Self(pdu.split_at(6)?.1.split_at(5)?.0.value() as u8))
    }
}

/// The reply, common to all services, to an SS PDU that could not be acted on (8.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reject {
    /// The service is not supported.
    ServiceNotSupported(SsType),
    /// The service is supported, but this PDU of it is not.
    ActionNotSupported(SsType, SsPduType),
    /// The PDU was meant for another SwMI, and did not get there.
    IsiProblem(SsType),
}

impl Reject {
    /// Whether `pdu` is one of these replies and nothing more.
    ///
    /// Only its length tells it from a BOC or AP PDU, whose 4-bit action type can start the same way.
    pub fn matches(pdu: Bits<'_>) -> bool {
        let is_whole = |reject: Self| match reject {
            // A proprietary PDU has no SS PDU type, so its manufacturer could read as this reply.
            Self::ActionNotSupported(service, _) if service.is_proprietary() => false,
            _ => reject.emit().is_ok_and(|whole| pdu.len() <= whole.len()),
        };
        Self::parse(pdu).is_ok_and(is_whole)
    }
}

impl Codec for Reject {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (at_type, service) = SsType::read("SS type", input)?;
        let (input, reject) = match field("SS PDU type", 5).parse(at_type)? {
            (input, 0) => (input, Self::ServiceNotSupported(service)),
            (input, 1) => element("requested SS PDU type")
                .map(|action| Self::ActionNotSupported(service, action))
                .parse(input)?,
            (input, 2) => (input, Self::IsiProblem(service)),
            (_, other) => return Err(at_type.error("SS PDU type", Fault::OtherPdu(other))),
        };
        close(input, reject)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        let (service, pdu_type, requested) = match *self {
            Self::ServiceNotSupported(service) => (service, 0, None),
            Self::ActionNotSupported(service, requested) => (service, 1, Some(requested)),
            Self::IsiProblem(service) => (service, 2, None),
        };
        Header::new(service, pdu_type).write(out, |out| {
            requested.map_or(Ok(()), |requested| requested.write("requested SS PDU type", out))
        })
    }
}

/// The two fields that open an SS PDU.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    service: SsType,
    name: &'static str,
    width: u32,
    code: u32,
}

impl Header {
    const fn new(service: SsType, pdu_type: u32) -> Self {
        Self { service, name: "SS PDU type", width: 5, code: pdu_type }
    }

    /// The header of the 1996 drafts, which have a 4-bit action type.
    const fn with_action(service: SsType, action: u32) -> Self {
        Self { service, name: "action type", width: 4, code: action }
    }

    /// Both fields as one number.
    pub const fn packed(self) -> u32 {
        (self.service.0 as u32) << self.width | self.code
    }

    /// Reads the header alone, for a PDU with type 2 elements, which reads its own O-bit.
    fn read_start<'a, T: Trace<'a>>(self, input: Input<'a, T>) -> Parsed<'a, T, ()> {
        let (input, ()) = constant("SS type", 6, self.service.0.into()).parse(input)?;
        constant(self.name, self.width as usize, self.code).parse(input)
    }

    /// Reads the header, then `body`, then the O-bit.
    fn read<'a, T: Trace<'a>, O>(
        self,
        input: Input<'a, T>,
        body: impl Parser<Input<'a, T>, Output = O, Error = Error>,
    ) -> Parsed<'a, T, O> {
        let (input, ((), body)) = (|input| self.read_start(input), body).parse(input)?;
        close(input, body)
    }

    /// Writes the header alone.
    fn write_start(self, out: &mut Writer) -> Result<(), Error> {
        self.service.write("SS type", out)?;
        out.field(self.name, self.width, self.code)
    }

    /// Writes the header, then `body`, then the O-bit.
    fn write(
        self,
        out: &mut Writer,
        body: impl FnOnce(&mut Writer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.write_start(out)?;
        body(out)?;
        out.bit(false);
        Ok(())
    }
}

fn close<'a, T: Trace<'a>, O>(input: Input<'a, T>, pdu: O) -> Parsed<'a, T, O> {
    let (input, _) = cond(!input.rest.is_empty(), field("O-bit", 1)).parse(input)?;
    Ok((input, pdu))
}
