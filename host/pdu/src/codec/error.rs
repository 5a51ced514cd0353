//! Why a PDU could not be read or written.

use nom::error::{ErrorKind, ParseError};

use super::Input;
use crate::DigitsError;

/// The field at which reading or writing stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field} at bit {offset}: {fault}")]
#[non_exhaustive]
pub struct Error {
    /// The field's name.
    pub field: &'static str,
    /// Where it starts, counted from 0.
    pub offset: usize,
    /// What is wrong with it.
    pub fault: Fault,
}

/// What is wrong with a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The PDU ends inside the field.
    #[error("cut short, with {left} of {needed} bits")]
    Truncated {
        /// The field's width.
        needed: usize,
        /// The bits that remain.
        left: usize,
    },
    /// The value is reserved, or does not fit.
    #[error("{0} is not allowed")]
    NotAllowed(u32),
    /// The field shows that this is some other PDU.
    #[error("{0} belongs to another PDU")]
    OtherPdu(u32),
    /// The element may appear only once.
    #[error("appears twice")]
    Repeated,
    /// The digits are not a number.
    #[error(transparent)]
    Digits(DigitsError),
}

impl Error {
    pub(super) fn from_nom(error: nom::Err<Self>) -> Self {
        match error {
            nom::Err::Error(error) | nom::Err::Failure(error) => error,
            nom::Err::Incomplete(_) => unreachable!("no streaming parser is used"),
        }
    }
}

impl<T> ParseError<Input<'_, T>> for Error {
    // Only combinators that add no error of their own are used, so every real error comes from a named field.
    fn from_error_kind(input: Input<'_, T>, _: ErrorKind) -> Self {
        Self { field: "PDU", offset: input.rest.offset(), fault: Fault::Truncated { needed: 1, left: 0 } }
    }

    fn append(_: Input<'_, T>, _: ErrorKind, error: Self) -> Self {
        error
    }
}
