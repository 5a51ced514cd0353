//! The PDUs between an authorized user and the served user's home SwMI.

use alloc::vec::Vec;

use nom::Parser;
use nom::combinator::cond;
use nom::multi::count;

use super::control::Accepted;
use super::pdu_type::{DEFINE, DEFINE_ACK, INTERROGATE, INTERROGATE_ACK};
use super::{
    Assignment, Definition, Entry, NUMBERS, ServiceControl, header, read_end, read_some, write_end,
    write_some,
};
use crate::cmce::Address;
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element};
use crate::ss::{FailureReason, Masked, Repeated};
use crate::{Bits, Error, Fault, ShortNumber};

const USERS: &str = "range type for served users";
const USER: &str = "served user";
const ASSIGNMENT: &str = "assignment requested";
const CAUSE: &str = "failure cause";
const REJECTION: &str = "rejection of other service control";

/// DEFINE: sets or deletes short numbers (5.2.1.3).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    /// Whose they are: one user or more.
    pub users: Repeated<Address>,
    /// One entry or more, for each of them.
    pub entries: Repeated<Entry>,
    /// Whether the users' radios are to be told.
    pub assignment: Assignment,
}

impl Define {
    /// The users of a DEFINE that may be damaged further on, so that it can still be refused.
    pub fn users_of(pdu: Bits<'_>) -> Result<Repeated<Address>, Error> {
        Input::run(pdu, |input| header(DEFINE).read(input, |input| read_some(USERS, input)))
    }
}

impl Codec for Define {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (|input| read_some(USERS, input), |input| read_some(NUMBERS, input), element(ASSIGNMENT));
        header(DEFINE)
            .read(input, body.map(|(users, entries, assignment)| Self { users, entries, assignment }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(DEFINE).write(out, |out| {
            write_some(&self.users, USERS, out)?;
            write_some(&self.entries, NUMBERS, out)?;
            self.assignment.write(ASSIGNMENT, out)
        })
    }
}

/// DEFINE ACK: the answer for those users and short numbers of a DEFINE that share one result (5.2.1.4).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefineAck {
    /// Who.
    pub users: Masked<Address>,
    /// Which short numbers. A failure that is not theirs lists none.
    pub numbers: Masked<ShortNumber>,
    /// The result.
    pub result: Result<(), FailureReason>,
    /// Empty if the definitions stand as asked. If not, a value for each of `numbers`, or one for all of them if
    /// they are a range or masked. It has everything except what the SwMI did not accept.
    pub accepted: Vec<ServiceControl>,
}

impl Codec for DefineAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, ()) = header(DEFINE_ACK).read_start(input)?;
        let (input, (users, successful, numbers)): (_, (_, bool, Masked<ShortNumber>)) =
            (element(USERS), element("definition result"), element(NUMBERS)).parse(input)?;
        let (input, cause) = cond(!successful, element(CAUSE)).parse(input)?;
        let accepted = element(REJECTION).map(|Accepted(control)| control);
        let (input, accepted) = read_end(input, count(accepted, judgements(&numbers)))?;
        let result = cause.map_or(Ok(()), Err);
        Ok((input, Self { users, numbers, result, accepted: accepted.unwrap_or_default() }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(DEFINE_ACK).write_start(out)?;
        self.users.write(USERS, out)?;
        out.bit(self.result.is_ok());
        self.numbers.write(NUMBERS, out)?;
        self.result.or_else(|cause| cause.write(CAUSE, out))?;
        if !self.accepted.is_empty() {
            expect_len(judgements(&self.numbers), self.accepted.len(), REJECTION, out)?;
        }
        write_end(REJECTION, &self.accepted.iter().copied().map(Accepted).collect::<Vec<_>>(), out)
    }
}

/// How often a rejection is repeated. A range or mask has only one (EN 300 392-9, 8.3.2).
fn judgements(numbers: &Masked<ShortNumber>) -> usize {
    match numbers {
        Masked { among: Repeated::List(list), mask: None } => list.len(),
        _ => 1,
    }
}

/// Checks the length of a list that has no count of its own.
fn expect_len(expected: usize, len: usize, name: &'static str, out: &Writer) -> Result<(), Error> {
    if len == expected { Ok(()) } else { Err(out.error(name, Fault::NotAllowed(len as u32))) }
}

/// INTERROGATE: asks what one user's short numbers stand for (5.2.1.5).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interrogate {
    /// Whose.
    pub user: Address,
    /// Which. An empty list means all that are defined.
    pub numbers: Repeated<ShortNumber>,
}

impl Interrogate {
    /// Asks for all of a user's short numbers.
    pub fn all(user: Address) -> Self {
        Self { user, numbers: Repeated::List(Vec::new()) }
    }

    /// The user of an INTERROGATE that may be damaged further on, so that it can still be refused.
    pub fn user_of(pdu: Bits<'_>) -> Result<Address, Error> {
        Input::run(pdu, |input| header(INTERROGATE).read(input, element(USER)))
    }
}

impl Codec for Interrogate {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(USER), element(NUMBERS));
        header(INTERROGATE).read(input, body.map(|(user, numbers)| Self { user, numbers }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(INTERROGATE).write(out, |out| {
            self.user.write(USER, out)?;
            self.numbers.write(NUMBERS, out)
        })
    }
}

/// INTERROGATE ACK: the answer for some of the short numbers of an INTERROGATE (5.2.1.6).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InterrogateAck {
    /// Whose.
    pub user: Address,
    /// Which. A failure that is not theirs lists none.
    pub numbers: Masked<ShortNumber>,
    /// What they stand for.
    pub result: Result<Listing, FailureReason>,
}

/// The body of a successful [`InterrogateAck`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Listing {
    /// A definition for each short number, or `None` if it has none.
    pub definitions: Vec<Option<Definition>>,
    /// Whether they were to be downloaded.
    pub assignment: Assignment,
}

impl InterrogateAck {
    /// Each short number with its definition. A failure has none.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        let definitions = self.result.iter().flat_map(|listing| &listing.definitions);
        self.numbers.iter().zip(definitions).map(|(number, &definition)| Entry { number, definition })
    }
}

impl Codec for InterrogateAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        header(INTERROGATE_ACK).read(input, |input| {
            let (input, (user, successful, numbers)): (_, (_, bool, Masked<ShortNumber>)) =
                (element(USER), element("interrogation result"), element(NUMBERS)).parse(input)?;
            let (input, result) = if successful {
                (count(element("definition"), numbers.iter().count()), element(ASSIGNMENT))
                    .map(|(definitions, assignment)| Ok(Listing { definitions, assignment }))
                    .parse(input)?
            } else {
                element(CAUSE).map(Err).parse(input)?
            };
            Ok((input, Self { user, numbers, result }))
        })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(INTERROGATE_ACK).write(out, |out| {
            self.user.write(USER, out)?;
            out.bit(self.result.is_ok());
            self.numbers.write(NUMBERS, out)?;
            match &self.result {
                Ok(Listing { definitions, assignment }) => {
                    expect_len(self.numbers.iter().count(), definitions.len(), "number of definitions", out)?;
                    definitions.iter().try_for_each(|definition| definition.write("definition", out))?;
                    assignment.write(ASSIGNMENT, out)
                }
                Err(cause) => cause.write(CAUSE, out),
            }
        })
    }
}
