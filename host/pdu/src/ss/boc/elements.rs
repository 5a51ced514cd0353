//! The information elements of BOC (6.5.8).

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use crate::codec::{Element, Input, Parsed, Trace, Writer, checked, choice, element, field};
use crate::{Digits, Error, Fault, Tsi};

pub(super) const DELIVERY: &str = "delivery to affected users";
pub(super) const ACKNOWLEDGEMENT: &str = "acknowledgement from affected users";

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
    /// What an affected user made of an INFORM-USER (6.5.8.6).
    DistributionResult(3) {
        /// The radio has it.
        Received = 0,
        /// It failed for some other reason.
        Failed = 1,
        /// The sender may not tell the radio this.
        NotAuthorized = 2,
        /// The identity is not the radio's.
        UnknownIdentity = 3,
        /// A value is not valid.
        InvalidParameters = 4,
        /// Something is missing.
        InsufficientInformation = 5,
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

impl Subscribers {
    /// The most subscribers in a list.
    pub const MAX_LISTED: usize = 10;

    /// Whether `subscriber` is one of them.
    pub fn contains(&self, subscriber: Tsi) -> bool {
        match self {
            Self::List(list) => list.contains(&subscriber),
            Self::Range(first, last) => {
                [first.mni, last.mni] == [subscriber.mni; 2]
                    && (first.ssi..=last.ssi).contains(&subscriber.ssi)
            }
        }
    }
}

impl From<Tsi> for Subscribers {
    fn from(subscriber: Tsi) -> Self {
        Self::List([subscriber].into())
    }
}

impl Element for Subscribers {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match checked(name, 4, |code| Some(code as usize).filter(|&code| code <= Self::MAX_LISTED))
            .parse(input)?
        {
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
            Self::List(list) => out.count(name, 4, list.len(), 2..=Self::MAX_LISTED).map(|()| list.clone()),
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
    /// The most digits in one of them.
    pub const MAX_DIGITS: usize = 16;
}

impl Element for Restrictions {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, (outside_closed_user_group, services, strings, exceptions)) = (
            yes_if_zero("services outside closed user group"),
            read_services,
            list("number of address strings", 4, Self::MAX_STRINGS, address_string),
            list("number of exceptions", 4, Self::MAX_STRINGS, address_string),
        )
            .parse(input)?;
        Ok((input, Self { outside_closed_user_group, services, strings, exceptions }))
    }

    fn write(&self, _: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.bit(!self.outside_closed_user_group);
        write_services(&self.services, out)?;
        for (name, strings) in
            [("number of address strings", &self.strings), ("number of exceptions", &self.exceptions)]
        {
            out.count(name, 4, strings.len(), ..=Self::MAX_STRINGS)?;
            strings.iter().try_for_each(|&string| write_address_string(string, out))?;
        }
        Ok(())
    }
}

/// The service element (6.5.8.15).
pub(super) fn read_services<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Vec<Service>> {
    list("number of services", 3, 4, |input| Service::read("service type", input)).parse(input)
}

pub(super) fn write_services(services: &[Service], out: &mut Writer) -> Result<(), Error> {
    out.count("number of services", 3, services.len(), ..=4)?;
    services.iter().try_for_each(|service| service.write("service type", out))
}

/// A flag in the draft's sense, where 0 means yes.
pub(super) fn yes_if_zero<'a, T: Trace<'a>>(
    name: &'static str,
) -> impl Parser<Input<'a, T>, Output = bool, Error = Error> {
    field(name, 1).map(|bit| bit == 0)
}

/// A count of at most `most`, then that many items.
pub(super) fn list<'a, T: Trace<'a>, O>(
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
    match string.len() {
        len @ 1..=Restrictions::MAX_DIGITS => out.field(name, 4, len as u32 - 1)?,
        len => return Err(out.error(name, Fault::NotAllowed(len as u32))),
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

/// Whether the affected user has heard of the barring in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distribution {
    /// Nothing is outstanding.
    Settled,
    /// The SwMI has yet to get it to the user.
    Pending,
    /// The user's acknowledgement was negative.
    Refused,
}

/// The barring in force, as an interrogation gives it (6.3.2.3).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Report {
    /// How far telling the affected user has got.
    pub distribution: Distribution,
    /// All that is barred, whichever definitions brought it about.
    pub restrictions: Restrictions,
    /// Whether the definition asked for the user to be told.
    pub deliver: bool,
    /// Whether it asked for the user's acknowledgement.
    pub acknowledge: bool,
}

/// The interrogation result (6.5.8.8), with the elements that depend on it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum InterrogationResult {
    /// It was accepted.
    Accepted(Report),
    /// It failed for some other reason.
    Failed,
    /// The sender may not ask.
    NotAuthorized,
    /// There is no such subscriber.
    UnknownIdentity,
    /// A value is not valid.
    InvalidParameters,
    /// Something is missing.
    InsufficientInformation,
}

impl Element for InterrogationResult {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, code) = field(name, 3).parse(input)?;
        let distribution = match code {
            0 => Distribution::Settled,
            1 => Distribution::Pending,
            2 => Distribution::Refused,
            3 => return Ok((input, Self::Failed)),
            4 => return Ok((input, Self::NotAuthorized)),
            5 => return Ok((input, Self::UnknownIdentity)),
            6 => return Ok((input, Self::InvalidParameters)),
            _ => return Ok((input, Self::InsufficientInformation)),
        };
        let (input, (restrictions, deliver, acknowledge)) =
            (element(name), yes_if_zero(DELIVERY), yes_if_zero(ACKNOWLEDGEMENT)).parse(input)?;
        Ok((input, Self::Accepted(Report { distribution, restrictions, deliver, acknowledge })))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        let code = match self {
            Self::Accepted(Report { distribution: Distribution::Settled, .. }) => 0,
            Self::Accepted(Report { distribution: Distribution::Pending, .. }) => 1,
            Self::Accepted(Report { distribution: Distribution::Refused, .. }) => 2,
            Self::Failed => 3,
            Self::NotAuthorized => 4,
            Self::UnknownIdentity => 5,
            Self::InvalidParameters => 6,
            Self::InsufficientInformation => 7,
        };
        out.field(name, 3, code)?;
        if let Self::Accepted(report) = self {
            report.restrictions.write(name, out)?;
            out.bit(!report.deliver);
            out.bit(!report.acknowledge);
        }
        Ok(())
    }
}
