//! Elements that any service may use (EN 300 392-9, 8.4). A user identity is an [`Address`](crate::cmce::Address).

use nom::Parser;

use crate::codec::{Element, Input, Parsed, Trace, Writer, checked, number};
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
