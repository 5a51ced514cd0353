//! Short number addressing (prETS 300 392-12-7, 5.2).
//!
//! A dispatcher makes short number 5 of radio 2001 stand for 2002, and has that downloaded:
//!
//! ```
//! use tetrascreen_pdu::cmce::Address;
//! use tetrascreen_pdu::ss::Repeated;
//! use tetrascreen_pdu::ss::sna::{Assignment, Define, Definition, Entry};
//! use tetrascreen_pdu::{Pdu, ShortNumber, Ssi};
//!
//! let define = Define {
//!     users: Repeated::one(Address::Ssi(Ssi::new(2001).unwrap())),
//!     entries: Repeated::one(Entry::new(ShortNumber(5), Definition::new(Ssi::new(2002).unwrap()))),
//!     assignment: Assignment::Acknowledged,
//! };
//! assert_eq!(define.emit()?.len(), 90);
//! # Ok::<(), tetrascreen_pdu::Error>(())
//! ```

mod assignment;
mod control;
mod entry;
mod management;

use nom::Parser;
use nom::combinator::cond;

pub use self::assignment::{Assign, AssignAck, IsiProfile, IsiProfileAck, SupportInfo};
pub use self::control::{ServiceControl, Support, TpiOptions};
pub use self::entry::{Assignment, Definition, Entry};
pub use self::management::{Define, DefineAck, Interrogate, InterrogateAck, Listing};
use super::{Header, Repeated, SsPduType, SsType};
use crate::codec::{Element, Input, Parsed, Trace, Writer, element, field};
use crate::{Error, Fault};

/// The values of "SNA PDU type" (5.2.2.22).
pub mod pdu_type {
    use super::SsPduType;

    /// ASSIGN.
    pub const ASSIGN: SsPduType = SsPduType(5);
    /// ASSIGN ACK.
    pub const ASSIGN_ACK: SsPduType = SsPduType(6);
    /// DEFINE.
    pub const DEFINE: SsPduType = SsPduType(7);
    /// DEFINE ACK.
    pub const DEFINE_ACK: SsPduType = SsPduType(8);
    /// INTERROGATE.
    pub const INTERROGATE: SsPduType = SsPduType(9);
    /// INTERROGATE ACK.
    pub const INTERROGATE_ACK: SsPduType = SsPduType(10);
    /// SS SUPPORT INFO.
    pub const SUPPORT_INFO: SsPduType = SsPduType(11);
}

const NUMBERS: &str = "range type for short numbers";

const fn header(pdu_type: SsPduType) -> Header {
    Header::new(SsType::SNA, pdu_type.0 as u32)
}

/// Reads a list or range whose range type may not be 0.
fn read_some<'a, T: Trace<'a>, E>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Repeated<E>>
where
    Repeated<E>: Element,
{
    match Repeated::<E>::read(name, input)? {
        (_, Repeated::List(list)) if list.is_empty() => Err(input.error(name, Fault::NotAllowed(0))),
        some => Ok(some),
    }
}

/// Writes one.
fn write_some<E>(some: &Repeated<E>, name: &'static str, out: &mut Writer) -> Result<(), Error>
where
    Repeated<E>: Element,
{
    match some.sent().next() {
        Some(_) => some.write(name, out),
        None => Err(out.error(name, Fault::NotAllowed(0))),
    }
}

/// Reads the end of a PDU that has one type 2 element: the O-bit, then perhaps the P-bit, `item` and the M-bit.
fn read_end<'a, T: Trace<'a>, O>(
    input: Input<'a, T>,
    item: impl Parser<Input<'a, T>, Output = O, Error = Error>,
) -> Parsed<'a, T, Option<O>> {
    let (input, more) = cond(!input.rest.is_empty(), element("O-bit")).parse(input)?;
    if more != Some(true) {
        return Ok((input, None));
    }
    let (input, present) = bool::read("P-bit", input)?;
    let (input, item) = cond(present, item).parse(input)?;
    let (input, _) = cond(!input.rest.is_empty(), field("M-bit", 1)).parse(input)?;
    Ok((input, item))
}

/// Writes that end. The element, called `name`, is absent if there are no `items`.
fn write_end(name: &'static str, items: &[impl Element], out: &mut Writer) -> Result<(), Error> {
    if !items.is_empty() {
        out.field("O-bit and P-bit", 2, 0b11)?;
        items.iter().try_for_each(|item| item.write(name, out))?;
    }
    out.bit(false);
    Ok(())
}
