//! Lists any SS PDU field by field.

use alloc::vec::Vec;

use nom::Parser;

use super::{Proprietary, Reject, SsPduType, SsType, ap, area_selection, boc, sna};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element};
use crate::{BitBuf, Bits, Error, Fault, Field, Pdu};

/// Which way an SS PDU travels, whether or not it crosses the ISI on that way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From a radio.
    Uplink,
    /// Towards a radio.
    Downlink,
}

/// What [`describe`] makes of an SS PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description<'a> {
    /// The service and the PDU, such as `BOC DEFINE`. `None` if this crate does not know it.
    pub name: Option<&'static str>,
    /// The fields, as far as they could be read.
    pub fields: Vec<Field<'a>>,
    /// Why the reading stopped early.
    pub error: Option<Error>,
}

/// Names `pdu` and lists its fields. Only BOC and AP need `direction`, to tell a request from its answer.
///
/// ```
/// use tetrascreen_pdu::BitBuf;
/// use tetrascreen_pdu::ss::{Direction, describe};
///
/// let pdu: BitBuf = "010010 0111 01 0".parse()?;
/// let barred = describe(pdu.as_bits(), Direction::Downlink);
/// assert_eq!(barred.name, Some("BOC CALL-BARRED"));
/// assert_eq!(barred.fields[2].name, "rejection cause");
/// # Ok::<(), tetrascreen_pdu::NotABit>(())
/// ```
pub fn describe(pdu: Bits<'_>, direction: Direction) -> Description<'_> {
    if Reject::matches(pdu) {
        return read_as::<Reject>(Some("generic rejection"), pdu);
    } else if SsType::of(pdu).is_some_and(SsType::is_proprietary) {
        return read_as::<Proprietary>(Some("proprietary"), pdu);
    }
    let directed = match direction {
        Direction::Uplink => UPLINK,
        Direction::Downlink => DOWNLINK,
    };
    (EITHER_WAY.iter().chain(directed).map(|read| read(pdu)))
        .find(Description::has_its_header)
        .unwrap_or_else(|| read_as::<Unknown>(None, pdu))
}

impl Description<'_> {
    fn has_its_header(&self) -> bool {
        self.fields.len() >= 2 && !matches!(self.error, Some(Error { fault: Fault::OtherPdu(_), .. }))
    }
}

fn read_as<'a, P: Pdu>(name: Option<&'static str>, pdu: Bits<'a>) -> Description<'a> {
    let (fields, parsed) = P::trace(pdu);
    Description { name, fields, error: parsed.err() }
}

type Reader = fn(Bits<'_>) -> Description<'_>;

macro_rules! readers {
    ($($name:literal: $pdu:ty,)*) => {
        &[$(|pdu| read_as::<$pdu>(Some($name), pdu),)*]
    };
}

const EITHER_WAY: &[Reader] = readers! {
    "SNA ASSIGN": sna::Assign,
    "SNA ASSIGN ACK": sna::AssignAck,
    "SNA DEFINE": sna::Define,
    "SNA DEFINE ACK": sna::DefineAck,
    "SNA INTERROGATE": sna::Interrogate,
    "SNA INTERROGATE ACK": sna::InterrogateAck,
    "SNA SS SUPPORT INFO": sna::SupportInfo,
    "AS ASSIGN": area_selection::Assign,
    "AS ASSIGN ACK": area_selection::AssignAck,
    "AS DEFINE": area_selection::Define,
    "AS DEFINE ACK": area_selection::DefineAck,
    "AS INTERROGATE": area_selection::Interrogate,
    "AS INTERROGATE ACK": area_selection::InterrogateAck,
    "AS INVOCATION QUALIFIER": area_selection::InvocationQualifier,
    "AS INVOKE": area_selection::Invoke,
    "AS INVOKE CONFIRM": area_selection::InvokeConfirm,
    "AS INVOKE EXT": area_selection::InvokeExt,
    "AS INVOCATION FAILURE": area_selection::InvocationFailure,
    "BOC profile part": boc::ProfilePart,
    "BOC policy part": boc::PolicyPart,
};

const UPLINK: &[Reader] = readers! {
    "BOC DEFINE": boc::Define,
    "BOC INFORM-USER ACK": boc::InformUserAck,
    "BOC INTERROGATE": boc::Interrogate,
    "AP DEFINE1": ap::Define1,
    "AP DEFINE2-ACK": ap::Define2Ack,
    "AP INTERROGATE": ap::Interrogate,
};

const DOWNLINK: &[Reader] = readers! {
    "BOC DEFINE ACK": boc::DefineAck,
    "BOC INFORM-USER": boc::InformUser,
    "BOC INTERROGATE ACK": boc::InterrogateAck,
    "BOC CALL-BARRED": boc::CallBarred,
    "AP DEFINE1-ACK": ap::Define1Ack,
    "AP DEFINE2": ap::Define2,
    "AP INTERROGATE-ACK": ap::InterrogateAck,
};

/// The general header, and the rest as it is.
struct Unknown(SsType, SsPduType, BitBuf);

impl Codec for Unknown {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (element("SS type"), element("SS PDU type"), element("contents"))
            .map(|(service, pdu_type, contents)| Self(service, pdu_type, contents))
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.0.write("SS type", out)?;
        self.1.write("SS PDU type", out)?;
        self.2.write("contents", out)
    }
}
