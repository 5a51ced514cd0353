//! Barring of outgoing calls (prETS 300 392-12-18, 6.5), under the SS type that EN 300 392-9 gives it.

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use super::{Header, SsType};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, checked, choice, element, field};
use crate::{Bits, Digits, Error, Fault, Tsi};

/// A request and its acknowledgement share this header. Their direction tells them apart.
const DEFINITION: Header = Header::with_action(SsType::BOC, 0b0001);
const OPERATION: Header = Header::with_action(SsType::BOC, 0b0111);

choice! {
    /// What became of a definition (6.5.8.3).
    DefinitionResult(3) {
        /// It is in force.
        Accepted = 0,
        /// It is in force, with values that the SwMI changed.
        AcceptedWithChanges = 1,
        /// It failed for some other reason.
        Failed = 2,
        /// The sender may not make it.
        NotAuthorized = 3,
        /// There is no such subscriber.
        UnknownIdentity = 4,
        /// A value is not valid.
        InvalidParameters = 5,
        /// Something is missing.
        InsufficientInformation = 6,
    }
    /// Why a call was barred (6.5.8.14).
    RejectionCause(2) {
        /// The called party is outside the closed user group.
        OutsideGroup = 0,
        /// The service is barred.
        Service = 1,
        /// The address is barred.
        Address = 2,
    }
    /// A service that can be barred (6.5.8.16).
    Service(3) {
        /// The four below.
        All = 0,
        /// Circuit mode speech.
        Speech = 1,
        /// Circuit mode data.
        Data = 2,
        /// Connectionless packet data.
        ConnectionlessPacketData = 3,
        /// Connection-oriented packet data.
        ConnectionOrientedPacketData = 4,
    }
}

/// The subscribers that a PDU is about (6.5.8.13).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subscribers {
    /// From 1 to 10 subscribers.
    List(Vec<Tsi>),
    /// The first and last of a range.
    Range(Tsi, Tsi),
}

impl Element for Subscribers {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match checked(name, 4, |code| (code <= 10).then_some(code as usize)).parse(input)? {
            (input, 1) => {
                (element(name), element(name)).map(|(first, last)| Self::Range(first, last)).parse(input)
            }
            (input, code) => count(element(name), code.max(1)).map(Self::List).parse(input),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        let identities = match self {
            Self::Range(first, last) => out.field(name, 4, 1).map(|()| [*first, *last].to_vec()),
            Self::List(list) if list.len() == 1 => out.field(name, 4, 0).map(|()| list.clone()),
            Self::List(list) => out.count(name, 4, list.len(), 2..=10).map(|()| list.clone()),
        };
        identities?.iter().try_for_each(|identity| identity.write(name, out))
    }
}

/// What a definition bars.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Restrictions {
    /// Bars everyone outside the closed user group.
    pub outside_closed_user_group: bool,
    /// Up to 4 barred services.
    pub services: Vec<Service>,
    /// Up to 10 barred prefixes, each of 1 to 16 decimal digits.
    pub strings: Vec<Digits>,
    /// Up to 10 exceptions, of the same form.
    pub exceptions: Vec<Digits>,
}

impl Restrictions {
    /// The most address strings, and the most exceptions, that a PDU holds.
    pub const MAX_STRINGS: usize = 10;
}

impl Element for Restrictions {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, (outside_closed_user_group, services, strings, exceptions)) = (
            yes_if_zero("services outside closed user group"),
            list("number of services", 3, 4, |input| Service::read("service type", input)),
            list("number of address strings", 4, Self::MAX_STRINGS, address_string),
            list("number of exceptions", 4, Self::MAX_STRINGS, address_string),
        )
            .parse(input)?;
        Ok((input, Self { outside_closed_user_group, services, strings, exceptions }))
    }

    fn write(&self, _: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.bit(!self.outside_closed_user_group);
        out.count("number of services", 3, self.services.len(), ..=4)?;
        self.services.iter().try_for_each(|service| service.write("service type", out))?;
        for (name, strings) in
            [("number of address strings", &self.strings), ("number of exceptions", &self.exceptions)]
        {
            out.count(name, 4, strings.len(), ..=Self::MAX_STRINGS)?;
            strings.iter().try_for_each(|&string| write_address_string(string, out))?;
        }
        Ok(())
    }
}

fn yes_if_zero<'a, T: Trace<'a>>(
    name: &'static str,
) -> impl Parser<Input<'a, T>, Output = bool, Error = Error> {
    field(name, 1).map(|bit| bit == 0)
}

/// A count of at most `most`, then that many items.
fn list<'a, T: Trace<'a>, O>(
    name: &'static str,
    width: usize,
    most: usize,
    item: impl Fn(Input<'a, T>) -> Parsed<'a, T, O> + Copy,
) -> impl Parser<Input<'a, T>, Output = Vec<O>, Error = Error> {
    checked(name, width, move |len| Some(len as usize).filter(|&len| len <= most))
        .flat_map(move |len| count(item, len))
}

fn address_string<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Digits> {
    let (at_digits, len) = field("length of address string", 4).parse(input)?;
    let digit = checked("digit", 4, |code| (code <= 9).then_some(code as u8));
    let (input, codes) = count(digit, len as usize + 1).parse(at_digits)?;
    Ok((input, Digits::from_codes(codes).map_err(|cause| at_digits.error("digit", Fault::Digits(cause)))?))
}

fn write_address_string(string: Digits, out: &mut Writer) -> Result<(), Error> {
    let name = "length of address string";
    match string.len() as u32 {
        len @ 1..=16 => out.field(name, 4, len - 1)?,
        len => return Err(out.error(name, Fault::NotAllowed(len))),
    }
    string.codes().try_for_each(|code| out.count("digit", 4, code.into(), ..=9))
}

/// How a definition relates to the one in force (6.5.8.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    /// It adds to it.
    Addition(Restrictions),
    /// It takes its place.
    Replacement(Restrictions),
    /// It removes all of it.
    Removal,
}

impl Element for Definition {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match checked(name, 2, |kind| (kind < 3).then_some(kind)).parse(input)? {
            (input, 0) => element(name).map(Self::Addition).parse(input),
            (input, 1) => element(name).map(Self::Replacement).parse(input),
            (input, _) => Ok((input, Self::Removal)),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        match self {
            Self::Addition(added) => out.field(name, 2, 0).and_then(|()| added.write(name, out)),
            Self::Replacement(new) => out.field(name, 2, 1).and_then(|()| new.write(name, out)),
            Self::Removal => out.field(name, 2, 2),
        }
    }
}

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
            yes_if_zero("delivery to affected users"),
            yes_if_zero("acknowledgement from affected users"),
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
