//! Access priority (prETS 300 392-12-9, 6.5), under the SS type that EN 300 392-9 gives it.
//!
//! A request and its acknowledgement share a header. Their direction tells them apart.
//!
//! A dispatcher gives radio 2001 the levels 3 and 5 for speech:
//!
//! ```
//! use tetrascreen_pdu::cmce::{Routeing, UFacility};
//! use tetrascreen_pdu::ss::ap::{Define1, Definition, Level, Levels, Service};
//! use tetrascreen_pdu::{Mni, Pdu, Ssi, Tsi};
//!
//! let radio = Tsi { mni: Mni::new(901, 9999).unwrap(), ssi: Ssi::new(2001).unwrap() };
//! let levels = Levels { low: Level::new(3).unwrap(), high: Level::new(5).unwrap() };
//! let definitions = vec![Definition { services: vec![Service::Speech], levels }];
//! let define = Define1 { subscribers: radio.into(), definitions };
//! assert_eq!(define.emit()?.len(), 78);
//! let uplink = UFacility::carrying(Routeing::SameSwmi, &define)?.emit()?;
//! # Ok::<(), tetrascreen_pdu::Error>(())
//! ```

use alloc::vec::Vec;

use nom::Parser;
use nom::combinator::cond;
use nom::multi::count;

pub use super::boc::Subscribers;
use super::{Header, SsType};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, checked, choice, element, number};
use crate::{Bits, Error, Fault};

const ACTIVATION: Header = Header::with_action(SsType::AP, Action::Activation as u32);
const DEFINITION: Header = Header::with_action(SsType::AP, Action::Definition as u32);
const INTERROGATION: Header = Header::with_action(SsType::AP, Action::Interrogation as u32);

const DEFINED: &str = "defined subscriber type";
const INTERROGATED: &str = "interrogated subscriber type";
const DEFINITIONS: &str = "number of basic service definitions";
const SERVICES: &str = "number of basic services";
const DEFINITION_RESULT: &str = "result for definition";

number! {
    /// An access priority level, or APL (6.6.2). A higher one reaches a congested cell sooner.
    Level(u8: 3) {
        /// The highest level.
        EMERGENCY = 7,
    };
}

choice! {
    /// The action types that AP uses (6.6.1).
    Action(4) {
        /// DEFINE2 and its ACK.
        Activation = 0b0001,
        /// DEFINE1 and its ACK.
        Definition = 0b0011,
        /// INTERROGATE and its ACK.
        Interrogation = 0b0101,
    }
    /// A basic service that can have levels of its own (6.6.3).
    Service(3) {
        /// The six below.
        All = 0,
        /// Circuit mode speech.
        Speech = 1,
        /// Circuit mode data.
        Data = 2,
        /// Connection-oriented packet data.
        ConnectionOrientedPacketData = 3,
        /// Connectionless packet data.
        ConnectionlessPacketData = 4,
        /// Short data messages.
        ShortData = 5,
        /// Status messages.
        Status = 6,
    }
    /// What became of a definition (6.6.10).
    DefinitionResult(3) {
        /// It is in force.
        Accepted = 0,
        /// It is in force, with levels that the SwMI changed.
        AcceptedWithChanges = 1,
        /// It is in force, but a served user refused it or was not reached.
        NotDelivered = 2,
        /// It failed for some other reason.
        Failed = 3,
        /// The sender may not make it.
        NotAuthorized = 4,
        /// There is no such subscriber or group.
        UnknownIdentity = 5,
        /// A value is not valid.
        InvalidParameters = 6,
        /// Something is missing.
        InsufficientInformation = 7,
    }
    /// What became of an interrogation (6.6.11).
    InterrogationResult(3) {
        /// The levels follow.
        Accepted = 0,
        /// The levels follow, and are still to be delivered to a served user.
        Pending = 1,
        /// The levels follow, but a served user refused them or was not reached.
        NotDelivered = 2,
        /// There are no levels.
        NotDefined = 3,
        /// It failed for some other reason.
        Failed = 4,
        /// The sender may not ask.
        NotAuthorized = 5,
        /// There is no such subscriber or group.
        UnknownIdentity = 6,
        /// A value is not valid.
        InvalidParameters = 7,
    }
}

impl Action {
    /// The action of `pdu`, a PDU of this service, if it is one of these.
    pub fn of(pdu: Bits<'_>) -> Option<Self> {
        Input::run(pdu.split_at(6)?.1, |input| Self::read("action type", input)).ok()
    }
}

impl InterrogationResult {
    /// Whether definitions follow this result (table 12, note 2).
    pub const fn has_definitions(self) -> bool {
        matches!(self, Self::Accepted | Self::Pending | Self::NotDelivered)
    }
}

/// The levels that stand for an application's "low" and "high" access priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Levels {
    /// The level for "low".
    pub low: Level,
    /// The level for "high".
    pub high: Level,
}

/// A basic service definition: services that share their levels (6.6.9). A PDU holds from 1 to 6.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    /// From 1 to 6 services.
    pub services: Vec<Service>,
    /// Their levels.
    pub levels: Levels,
}

impl Element for Definition {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let services = one_to_six(SERVICES, "basic service");
        (services, element("APL for low priority"), element("APL for high priority"))
            .map(|(services, low, high)| Self { services, levels: Levels { low, high } })
            .parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        write_one_to_six(SERVICES, &self.services, out)?;
        self.levels.low.write(name, out)?;
        self.levels.high.write(name, out)
    }
}

/// A count, which is sent as one less (6.6.8 and 6.6.9), then that many items.
fn one_to_six<'a, T: Trace<'a>, E: Element>(
    name: &'static str,
    item: &'static str,
) -> impl Parser<Input<'a, T>, Output = Vec<E>, Error = Error> {
    checked(name, 3, |code| (code < 6).then_some(code as usize + 1))
        .flat_map(move |len| count(element(item), len))
}

fn write_one_to_six(name: &'static str, items: &[impl Element], out: &mut Writer) -> Result<(), Error> {
    match items.len() as u32 {
        len @ 1..=6 => out.field(name, 3, len - 1)?,
        len => return Err(out.error(name, Fault::NotAllowed(len))),
    }
    items.iter().try_for_each(|item| item.write(name, out))
}

fn definitions_if<'a, T: Trace<'a>>(present: bool, input: Input<'a, T>) -> Parsed<'a, T, Vec<Definition>> {
    cond(present, one_to_six(DEFINITIONS, "definition")).map(Option::unwrap_or_default).parse(input)
}

fn write_definitions_if(present: bool, definitions: &[Definition], out: &mut Writer) -> Result<(), Error> {
    match (present, definitions.len()) {
        (true, _) => write_one_to_six(DEFINITIONS, definitions, out),
        (false, 0) => Ok(()),
        (false, len) => Err(out.error(DEFINITIONS, Fault::NotAllowed(len as u32))),
    }
}

/// Declares the two PDUs that carry a definition, which differ only in their header.
macro_rules! defining {
    ($($(#[$doc:meta])* $name:ident = $header:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name {
            /// Whose levels they are.
            pub subscribers: Subscribers,
            /// The levels.
            pub definitions: Vec<Definition>,
        }

        impl Codec for $name {
            fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
                let body = (element(DEFINED), one_to_six(DEFINITIONS, "definition"));
                $header.read(input, body.map(|(subscribers, definitions)| Self { subscribers, definitions }))
            }

            fn write(&self, out: &mut Writer) -> Result<(), Error> {
                $header.write(out, |out| {
                    self.subscribers.write(DEFINED, out)?;
                    write_one_to_six(DEFINITIONS, &self.definitions, out)
                })
            }
        }
    )*};
}

defining! {
    /// DEFINE1: an authorized user sets the levels of others (6.5.1).
    Define1 = DEFINITION;
    /// DEFINE2: the SwMI gives a served user its levels, or those of its group (6.5.3).
    Define2 = ACTIVATION;
}

impl Define1 {
    /// The subscribers of a DEFINE1 that may be damaged further on, so that it can still be refused.
    pub fn subscribers_of(pdu: Bits<'_>) -> Result<Subscribers, Error> {
        Input::run(pdu, |input| DEFINITION.read(input, element(DEFINED)))
    }
}

/// DEFINE1-ACK: the answer for those subscribers of a DEFINE1 who share one result (6.5.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define1Ack {
    /// Who.
    pub subscribers: Subscribers,
    /// The result.
    pub result: DefinitionResult,
    /// The levels that were set instead. Empty unless the result is [`DefinitionResult::AcceptedWithChanges`].
    pub definitions: Vec<Definition>,
}

impl Codec for Define1Ack {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        DEFINITION.read(input, |input| {
            let (input, (subscribers, result)) =
                (element(DEFINED), element(DEFINITION_RESULT)).parse(input)?;
            let (input, definitions) =
                definitions_if(result == DefinitionResult::AcceptedWithChanges, input)?;
            Ok((input, Self { subscribers, result, definitions }))
        })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        DEFINITION.write(out, |out| {
            self.subscribers.write(DEFINED, out)?;
            self.result.write(DEFINITION_RESULT, out)?;
            write_definitions_if(self.result == DefinitionResult::AcceptedWithChanges, &self.definitions, out)
        })
    }
}

/// DEFINE2-ACK: a served user's answer to a DEFINE2 (6.5.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define2Ack {
    /// Whose levels they were.
    pub subscribers: Subscribers,
    /// Whether the radio stored them.
    pub result: DefinitionResult,
}

impl Codec for Define2Ack {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(DEFINED), element(DEFINITION_RESULT));
        ACTIVATION.read(input, body.map(|(subscribers, result)| Self { subscribers, result }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        ACTIVATION.write(out, |out| {
            self.subscribers.write(DEFINED, out)?;
            self.result.write(DEFINITION_RESULT, out)
        })
    }
}

/// INTERROGATE: asks for levels (6.5.5).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interrogate {
    /// Whose.
    pub subscribers: Subscribers,
}

impl Codec for Interrogate {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        INTERROGATION.read(input, element(INTERROGATED).map(|subscribers| Self { subscribers }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        INTERROGATION.write(out, |out| self.subscribers.write(INTERROGATED, out))
    }
}

/// INTERROGATE-ACK: the answer for those subscribers who share one result and the same levels (6.5.6).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InterrogateAck {
    /// Who.
    pub subscribers: Subscribers,
    /// The result.
    pub result: InterrogationResult,
    /// Their levels. Empty unless the result [has some](InterrogationResult::has_definitions).
    pub definitions: Vec<Definition>,
}

impl Codec for InterrogateAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        INTERROGATION.read(input, |input| {
            let (input, subscribers) = element(INTERROGATED).parse(input)?;
            let (input, result) = InterrogationResult::read("result for interrogation", input)?;
            let (input, definitions) = definitions_if(result.has_definitions(), input)?;
            Ok((input, Self { subscribers, result, definitions }))
        })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        INTERROGATION.write(out, |out| {
            self.subscribers.write(INTERROGATED, out)?;
            self.result.write("result for interrogation", out)?;
            write_definitions_if(self.result.has_definitions(), &self.definitions, out)
        })
    }
}
