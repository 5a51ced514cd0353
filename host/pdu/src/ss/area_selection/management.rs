//! The PDUs that define, interrogate and assign areas.

use alloc::vec::Vec;

use nom::Parser;
use nom::combinator::cond;
use nom::multi::count;

use super::{AREA_DEFINITION, AREA_NUMBER, ASSIGNMENT, AreaDefinition};
use crate::cmce::Address;
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element};
use crate::ss::sna::Assignment;
use crate::ss::{FailureReason, Header, Masked, Repeated, SsPduType, SsType};
use crate::{AreaNumber, Bits, Error, Fault};

const USERS: &str = "range type for served users";
const NUMBERS: &str = "range type for selected area numbers";

/// An area number and what it now stands for. In a range, both bounds have the definition of every number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NumberedArea {
    /// The number. `None`, which is 0 on the air, cannot be defined.
    pub number: Option<AreaNumber>,
    /// The area, or `None` to delete the number.
    pub definition: Option<AreaDefinition>,
}

impl NumberedArea {
    /// Defines `number`.
    pub fn defined(number: AreaNumber, definition: AreaDefinition) -> Self {
        Self { number: Some(number), definition: Some(definition) }
    }

    /// Deletes `number`.
    pub fn deleted(number: AreaNumber) -> Self {
        Self { number: Some(number), definition: None }
    }

    pub(super) fn read_all<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Repeated<Self>> {
        Repeated::read_with(NUMBERS, input, |input| {
            let set = (element(AREA_NUMBER), element(AREA_DEFINITION));
            set.map(|(number, definition)| Self { number, definition }).parse(input)
        })
    }

    pub(super) fn write_all(areas: &Repeated<Self>, out: &mut Writer) -> Result<(), Error> {
        areas.write_with(NUMBERS, out, |area, out| {
            area.number.write(AREA_NUMBER, out)?;
            area.definition.write(AREA_DEFINITION, out)
        })
    }
}

/// ASSIGN: downloads definitions to a radio, or to the radios of a group (5.2.1.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assign {
    /// The definitions.
    pub areas: Repeated<NumberedArea>,
    /// Whether the radio is to answer with [`AssignAck`].
    pub acknowledge: bool,
}

impl Assign {
    const HEADER: Header = Header::new(SsType::AS, 0b00101);
}

impl Codec for Assign {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (NumberedArea::read_all, element("acknowledgement requested"));
        Self::HEADER.read(input, body.map(|(areas, acknowledge)| Self { areas, acknowledge }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            NumberedArea::write_all(&self.areas, out)?;
            self.acknowledge.write("acknowledgement requested", out)
        })
    }
}

/// ASSIGN ACK: a radio's answer to [`Assign`] (5.2.1.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AssignAck {
    /// Whether the radio has taken the definitions.
    pub successful: bool,
}

impl AssignAck {
    /// Its AS PDU type.
    pub const TYPE: SsPduType = SsPduType(0b00110);
    const HEADER: Header = Header::new(SsType::AS, Self::TYPE.0 as u32);
}

impl Codec for AssignAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        Self::HEADER.read(input, element("assignment result").map(|successful| Self { successful }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| self.successful.write("assignment result", out))
    }
}

/// DEFINE: an authorized user sets or deletes areas of subscribers or groups (5.2.1.3).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    /// Whose areas.
    pub users: Repeated<Address>,
    /// The areas.
    pub areas: Repeated<NumberedArea>,
    /// Whether they are downloaded to the radios.
    pub assignment: Assignment,
}

impl Define {
    /// Its AS PDU type.
    pub const TYPE: SsPduType = SsPduType(0b00111);
    const HEADER: Header = Header::new(SsType::AS, Self::TYPE.0 as u32);

    /// A request for one area of one subscriber or group, with no assignment.
    pub fn new(user: Address, area: NumberedArea) -> Self {
        Self { users: Repeated::one(user), areas: Repeated::one(area), assignment: Assignment::NotRequested }
    }

    /// The users of a DEFINE that may be damaged further on, so that it can still be refused.
    pub fn users_of(pdu: Bits<'_>) -> Result<Repeated<Address>, Error> {
        Input::run(pdu, |input| Self::HEADER.read(input, element(USERS)))
    }
}

impl Codec for Define {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(USERS), NumberedArea::read_all, element(ASSIGNMENT));
        Self::HEADER.read(input, body.map(|(users, areas, assignment)| Self { users, areas, assignment }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.users.write(USERS, out)?;
            NumberedArea::write_all(&self.areas, out)?;
            self.assignment.write(ASSIGNMENT, out)
        })
    }
}

/// DEFINE ACK: one outcome of a [`Define`] (5.2.1.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefineAck {
    /// The subscribers and groups for which it holds.
    pub users: Masked<Address>,
    /// The numbers for which it holds.
    pub numbers: Masked<Option<AreaNumber>>,
    /// The outcome.
    pub result: Result<(), FailureReason>,
}

impl DefineAck {
    const HEADER: Header = Header::new(SsType::AS, 0b01000);
}

impl Codec for DefineAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        Self::HEADER.read(input, |input| {
            let (input, (users, successful, numbers)): (_, (_, bool, _)) =
                (element(USERS), element("definition result"), element(NUMBERS)).parse(input)?;
            let (input, cause) = cond(!successful, element("definition failure cause")).parse(input)?;
            Ok((input, Self { users, numbers, result: cause.map_or(Ok(()), Err) }))
        })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.users.write(USERS, out)?;
            self.result.is_ok().write("definition result", out)?;
            self.numbers.write(NUMBERS, out)?;
            self.result.err().map_or(Ok(()), |cause| cause.write("definition failure cause", out))
        })
    }
}

/// INTERROGATE: asks for the areas of a subscriber or group (5.2.1.5).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interrogate {
    /// Whose areas.
    pub user: Address,
    /// Which of them. An empty list asks for all that are defined (4.2.4).
    pub numbers: Repeated<Option<AreaNumber>>,
}

impl Interrogate {
    /// Its AS PDU type.
    pub const TYPE: SsPduType = SsPduType(0b01001);
    const HEADER: Header = Header::new(SsType::AS, Self::TYPE.0 as u32);

    /// A request for the areas with these numbers, of which there may be 14.
    pub fn new(user: Address, numbers: impl IntoIterator<Item = AreaNumber>) -> Self {
        Self { user, numbers: Repeated::List(numbers.into_iter().map(Some).collect()) }
    }

    /// The user of an INTERROGATE that may be damaged further on, so that it can still be refused.
    pub fn user_of(pdu: Bits<'_>) -> Result<Address, Error> {
        Input::run(pdu, |input| Self::HEADER.read(input, element("served user")))
    }
}

impl Codec for Interrogate {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element("served user"), element(NUMBERS));
        Self::HEADER.read(input, body.map(|(user, numbers)| Self { user, numbers }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.user.write("served user", out)?;
            self.numbers.write(NUMBERS, out)
        })
    }
}

/// INTERROGATE ACK: one outcome of an [`Interrogate`] (5.2.1.6).
///
/// All the numbers come before the mask, and all the definitions after it. Table 13 can also be read as pairing
/// each number with its definition when there is no mask, so give several numbers a mask, even one of all ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InterrogateAck {
    /// Whose areas.
    pub user: Address,
    /// The numbers for which it holds.
    pub numbers: Masked<Option<AreaNumber>>,
    /// The outcome.
    pub result: Result<Found, FailureReason>,
}

/// What an interrogation has found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Found {
    /// One for each number that is picked, in their order. `None` for a number that is not defined.
    pub definitions: Vec<Option<AreaDefinition>>,
    /// What was requested when they were defined.
    pub assignment: Assignment,
}

impl InterrogateAck {
    const HEADER: Header = Header::new(SsType::AS, 0b01010);
}

impl Codec for InterrogateAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        Self::HEADER.read(input, |input| {
            let (input, (user, successful, numbers)): (_, (_, bool, Masked<_>)) =
                (element("served user"), element("interrogation result"), element(NUMBERS)).parse(input)?;
            let (input, result) = if successful {
                (count(element(AREA_DEFINITION), numbers.iter().count()), element(ASSIGNMENT))
                    .map(|(definitions, assignment)| Ok(Found { definitions, assignment }))
                    .parse(input)?
            } else {
                element("interrogation failure cause").map(Err).parse(input)?
            };
            Ok((input, Self { user, numbers, result }))
        })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.user.write("served user", out)?;
            self.result.is_ok().write("interrogation result", out)?;
            self.numbers.write(NUMBERS, out)?;
            match &self.result {
                Ok(Found { definitions, .. }) if definitions.len() != self.numbers.iter().count() => {
                    Err(out.error("number of definitions", Fault::NotAllowed(definitions.len() as u32)))
                }
                Ok(Found { definitions, assignment }) => {
                    definitions.iter().try_for_each(|area| area.write(AREA_DEFINITION, out))?;
                    assignment.write(ASSIGNMENT, out)
                }
                Err(cause) => cause.write("interrogation failure cause", out),
            }
        })
    }
}
