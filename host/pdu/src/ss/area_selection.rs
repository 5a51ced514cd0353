//! Area selection (EN 300 392-12-8, 5.2).

use nom::Parser;

use super::{Header, SsType};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element, number};
use crate::{AreaNumber, Error};

/// INVOKE: selects an area for the call that carries it (5.2.1.9).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Invoke {
    /// The area.
    pub area: Option<AreaNumber>,
    /// Whether the caller may be connected from outside the area. It means something only between SwMIs.
    pub inhibition: bool,
}

impl Invoke {
    pub(crate) const HEADER: Header = Header::new(SsType::AS, 0b01100);
}

impl Codec for Invoke {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element("selected area number"), element("inhibition"));
        Self::HEADER.read(input, body.map(|(area, inhibition)| Self { area, inhibition }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.area.write("selected area number", out)?;
            self.inhibition.write("inhibition", out)
        })
    }
}

number! {
    /// Why an area could not be selected (5.2.2.10).
    FailureCause(u8: 4) {
        /// The user or group has no areas.
        NOT_SUBSCRIBED = 0,
        /// No area has that number.
        NOT_DEFINED = 1,
    };
}

/// INVOCATION FAILURE: tells the caller that the call goes on without its area (5.2.1.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InvocationFailure {
    /// Why.
    pub cause: FailureCause,
}

impl InvocationFailure {
    const HEADER: Header = Header::new(SsType::AS, 0b01111);
}

impl Codec for InvocationFailure {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        Self::HEADER.read(input, element("invocation failure cause").map(|cause| Self { cause }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| self.cause.write("invocation failure cause", out))
    }
}
