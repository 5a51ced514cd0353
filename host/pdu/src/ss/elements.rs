//! Elements that any service may use (EN 300 392-9, 8.4). A user identity is an [`Address`](crate::cmce::Address).

use nom::Parser;

use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, checked, choice, element, number};
use crate::{Digits, Error};

number! {
    /// Why a definition or interrogation failed (8.4.5).
    FailureReason(u8: 3) {
        /// No reason is given.
        REJECTED = 0,
        /// The sender may not ask that.
        NOT_AUTHORIZED = 1,
        /// There is no such subscriber or group.
        UNKNOWN_IDENTITY = 2,
        /// The list or range cannot be served.
        RANGE_NOT_SUPPORTED = 3,
        /// A value is not valid.
        INVALID_CONTENTS = 4,
        /// The user does not have the service.
        NOT_SUBSCRIBED = 5,
    };
}

/// A count of digits, then the digits (8.4.3, table 20). With none there is no external number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExternalNumber(pub Digits);

const DIGIT_COUNT: &str = "number of external digits";

impl Element for ExternalNumber {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let fits = |len| Some(len as usize).filter(|&len| len <= Digits::MAX_LEN);
        let (input, len) = checked(DIGIT_COUNT, 5, fits).parse(input)?;
        let (input, digits) = input.split(name, 4 * len)?;
        Ok((input, Self(Digits::read("external digit", digits)?.1)))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.count(DIGIT_COUNT, 5, self.0.len(), ..)?;
        self.0.write(name, out)
    }
}

choice! {
    /// The plan to which an external number belongs.
    NumberingPlan(4) {
        /// Not known.
        Unknown = 0,
        /// The telephone network's, E.164.
        Telephony = 1,
        /// That of data networks, X.121.
        Data = 3,
        /// A national one.
        National = 8,
        /// A private one.
        Private = 9,
    }
    /// How much of an external number is given.
    NumberType(3) {
        /// Not known.
        Unknown = 0,
        /// An international number, or in a private plan one of level 2.
        International = 1,
        /// A national number, or one of level 1.
        National = 2,
        /// A number that only this network knows.
        NetworkSpecific = 3,
        /// A subscriber number, or one of level 0.
        Subscriber = 4,
    }
    /// Who supplied an external number, and whether it was checked.
    Screening(2) {
        /// The user, unchecked.
        NotScreened = 0,
        /// The user, and it passed.
        Passed = 1,
        /// The user, and it failed.
        Failed = 2,
        /// The network.
        NetworkProvided = 3,
    }
}

/// What is known about an external number (8.4.3, table 21).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExternalNumberParameters {
    /// Its plan.
    pub plan: NumberingPlan,
    /// Its type.
    pub number_type: NumberType,
    /// Its origin.
    pub screening: Screening,
}

impl Codec for ExternalNumberParameters {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (element("numbering plan identification"), element("type of number"), element("screening indicator"))
            .map(|(plan, number_type, screening)| Self { plan, number_type, screening })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.plan.write("numbering plan identification", out)?;
        self.number_type.write("type of number", out)?;
        self.screening.write("screening indicator", out)
    }
}

/// Which external calls are restricted (8.4.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExternalRestriction {
    /// All of them.
    All,
    /// International ones.
    International,
    /// All but emergency calls.
    AllButEmergency,
    /// Those to this number.
    Number(Digits),
    /// Those to numbers that start so.
    Prefix(Digits),
    /// Not those to this number.
    ExceptNumber(Digits),
    /// Not those to numbers that start so.
    ExceptPrefix(Digits),
}

impl Codec for ExternalRestriction {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, kind) = checked("number type", 3, |kind| (kind < 7).then_some(kind)).parse(input)?;
        let with_digits = match kind {
            0 => return Ok((input, Self::All)),
            1 => return Ok((input, Self::International)),
            2 => return Ok((input, Self::AllButEmergency)),
            3 => Self::Number,
            4 => Self::Prefix,
            5 => Self::ExceptNumber,
            _ => Self::ExceptPrefix,
        };
        element("digit string").map(|ExternalNumber(digits)| with_digits(digits)).parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        let (kind, digits) = match *self {
            Self::All => (0, None),
            Self::International => (1, None),
            Self::AllButEmergency => (2, None),
            Self::Number(digits) => (3, Some(digits)),
            Self::Prefix(digits) => (4, Some(digits)),
            Self::ExceptNumber(digits) => (5, Some(digits)),
            Self::ExceptPrefix(digits) => (6, Some(digits)),
        };
        out.field("number type", 3, kind)?;
        digits.map_or(Ok(()), |digits| ExternalNumber(digits).write("digit string", out))
    }
}
