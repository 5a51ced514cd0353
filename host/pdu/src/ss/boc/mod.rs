//! Barring of outgoing calls (prETS 300 392-12-18, 6.5), under the SS type that EN 300 392-9 gives it.
//!
//! A request and its acknowledgement share a header, and only their direction tells them apart. Each PDU is the
//! same on the air and on the ISI.
//!
//! A dispatcher bars radio 2001 from numbers that start with 00, and has it told:
//!
//! ```
//! use tetrascreen_pdu::cmce::{Routeing, UFacility};
//! use tetrascreen_pdu::ss::boc::{Define, Definition, Restrictions};
//! use tetrascreen_pdu::{Mni, Pdu, Ssi, Tsi};
//!
//! let radio = Tsi { mni: Mni::new(901, 9999).unwrap(), ssi: Ssi::new(2001).unwrap() };
//! let definition = Definition::Addition(Restrictions { strings: vec!["00".parse()?], ..Default::default() });
//! let define = Define { subscribers: radio.into(), definition, deliver: true, acknowledge: true };
//! assert_eq!(define.emit()?.len(), 91);
//! let uplink = UFacility::carrying(Routeing::SameSwmi, &define)?.emit()?;
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```

mod elements;
mod profile;

use nom::Parser;

use self::elements::{ACKNOWLEDGEMENT, DELIVERY, yes_if_zero};
pub use self::elements::{
    Definition, DefinitionResult, Distribution, DistributionResult, InterrogationResult, RejectionCause,
    Report, Restrictions, Service, Subscribers,
};
pub use self::profile::{PolicyPart, ProfilePart, StringKind};
use super::{Header, SsType};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element};
use crate::{Bits, Error};

const DEFINITION: Header = Header::with_action(SsType::BOC, 0b0001);
const DISTRIBUTION: Header = Header::with_action(SsType::BOC, 0b0010);
const INTERROGATION: Header = Header::with_action(SsType::BOC, 0b0011);
const OPERATION: Header = Header::with_action(SsType::BOC, 0b0111);

const SUBSCRIBERS: &str = "number of subscriber identities";

/// DEFINE: an authorized user sets what others may not call (6.5.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    /// Whose barring it is.
    pub subscribers: Subscribers,
    /// The new barring.
    pub definition: Definition,
    /// Asks the SwMI to tell those subscribers.
    pub deliver: bool,
    /// Asks them to acknowledge that.
    pub acknowledge: bool,
}

impl Define {
    /// The subscribers of a DEFINE that may be damaged further on, so that it can still be refused.
    pub fn subscribers_of(pdu: Bits<'_>) -> Result<Subscribers, Error> {
        Input::run(pdu, |input| DEFINITION.read(input, element(SUBSCRIBERS)))
    }
}

impl Codec for Define {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (
            element(SUBSCRIBERS),
            element("definition type"),
            yes_if_zero(DELIVERY),
            yes_if_zero(ACKNOWLEDGEMENT),
        );
        let (input, (subscribers, definition, deliver, acknowledge)) = DEFINITION.read(input, body)?;
        Ok((input, Self { subscribers, definition, deliver, acknowledge }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        DEFINITION.write(out, |out| {
            self.subscribers.write(SUBSCRIBERS, out)?;
            self.definition.write("definition type", out)?;
            out.bit(!self.deliver);
            out.bit(!self.acknowledge);
            Ok(())
        })
    }
}

/// DEFINE ACK: the answer for those subscribers of a DEFINE who share one result (6.5.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefineAck {
    /// Who.
    pub subscribers: Subscribers,
    /// The result.
    pub result: DefinitionResult,
}

impl Codec for DefineAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(SUBSCRIBERS), element("definition result"));
        DEFINITION.read(input, body.map(|(subscribers, result)| Self { subscribers, result }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        DEFINITION.write(out, |out| {
            self.subscribers.write(SUBSCRIBERS, out)?;
            self.result.write("definition result", out)
        })
    }
}

/// INFORM-USER: the SwMI tells the affected users of a definition (6.5.3).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InformUser {
    /// Whose barring it is.
    pub subscribers: Subscribers,
    /// The new barring.
    pub definition: Definition,
    /// Asks for an [`InformUserAck`].
    pub acknowledge: bool,
}

impl Codec for InformUser {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(SUBSCRIBERS), element("definition type"), yes_if_zero(ACKNOWLEDGEMENT));
        let (input, (subscribers, definition, acknowledge)) = DISTRIBUTION.read(input, body)?;
        Ok((input, Self { subscribers, definition, acknowledge }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        DISTRIBUTION.write(out, |out| {
            self.subscribers.write(SUBSCRIBERS, out)?;
            self.definition.write("definition type", out)?;
            out.bit(!self.acknowledge);
            Ok(())
        })
    }
}

/// INFORM-USER ACK: an affected user's answer (6.5.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InformUserAck {
    /// Who.
    pub subscribers: Subscribers,
    /// The result.
    pub result: DistributionResult,
}

impl Codec for InformUserAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(SUBSCRIBERS), element("distribution result"));
        DISTRIBUTION.read(input, body.map(|(subscribers, result)| Self { subscribers, result }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        DISTRIBUTION.write(out, |out| {
            self.subscribers.write(SUBSCRIBERS, out)?;
            self.result.write("distribution result", out)
        })
    }
}

/// INTERROGATE: an affected or authorized user asks what is barred (6.5.5).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interrogate {
    /// For whom.
    pub subscribers: Subscribers,
}

impl Codec for Interrogate {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        INTERROGATION.read(input, element(SUBSCRIBERS).map(|subscribers| Self { subscribers }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        INTERROGATION.write(out, |out| self.subscribers.write(SUBSCRIBERS, out))
    }
}

/// INTERROGATE ACK: the answer for those subscribers of an INTERROGATE who share one result (6.5.6).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InterrogateAck {
    /// Who.
    pub subscribers: Subscribers,
    /// The result.
    pub result: InterrogationResult,
}

impl Codec for InterrogateAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(SUBSCRIBERS), element("interrogation result"));
        INTERROGATION.read(input, body.map(|(subscribers, result)| Self { subscribers, result }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        INTERROGATION.write(out, |out| {
            self.subscribers.write(SUBSCRIBERS, out)?;
            self.result.write("interrogation result", out)
        })
    }
}

/// CALL-BARRED: tells the caller, in a D-RELEASE, why the call was barred (6.5.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CallBarred {
    /// Why.
    pub cause: RejectionCause,
}

impl Codec for CallBarred {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        OPERATION.read(input, element("rejection cause").map(|cause| Self { cause }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        OPERATION.write(out, |out| self.cause.write("rejection cause", out))
    }
}
