//! The PDUs that go with a call.

use nom::Parser;
use nom::combinator::success;

use super::{AREA_DEFINITION, AREA_NUMBER, AreaDefinition};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element, number};
use crate::ss::{Header, SsPduType, SsType};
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
        let body = (element(AREA_NUMBER), element("inhibition"));
        Self::HEADER.read(input, body.map(|(area, inhibition)| Self { area, inhibition }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.area.write(AREA_NUMBER, out)?;
            self.inhibition.write("inhibition", out)
        })
    }
}

/// INVOKE EXT: takes a selected area, with its definition, to another SwMI (5.2.1.11).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct InvokeExt {
    /// The number that the caller selected.
    pub area: Option<AreaNumber>,
    /// What it stands for. `None` if the receiver is taken to know.
    pub definition: Option<AreaDefinition>,
    /// Inhibition: offered, from the originating SwMI; asked for, from the group controlling one (5.2.2.19).
    pub inhibition: bool,
}

impl InvokeExt {
    /// Its AS PDU type.
    pub const TYPE: SsPduType = SsPduType(0b01110);
    const HEADER: Header = Header::new(SsType::AS, Self::TYPE.0 as u32);
}

impl Codec for InvokeExt {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element(AREA_NUMBER), element(AREA_DEFINITION), element("inhibition"));
        Self::HEADER
            .read(input, body.map(|(area, definition, inhibition)| Self { area, definition, inhibition }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        Self::HEADER.write(out, |out| {
            self.area.write(AREA_NUMBER, out)?;
            self.definition.write(AREA_DEFINITION, out)?;
            self.inhibition.write("inhibition", out)
        })
    }
}

/// Declares PDUs that are nothing but their header.
macro_rules! bare {
    ($($(#[$doc:meta])* $name:ident = $code:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $name;

        impl Codec for $name {
            fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
                Header::new(SsType::AS, $code).read(input, success(Self))
            }

            fn write(&self, out: &mut Writer) -> Result<(), Error> {
                Header::new(SsType::AS, $code).write(out, |_| Ok(()))
            }
        }
    )*};
}

bare! {
    /// INVOCATION QUALIFIER: tells the group controlling SwMI that the sender cannot inhibit (5.2.1.8).
    InvocationQualifier = 0b01011;
    /// INVOKE CONFIRM: tells the group controlling SwMI that the caller is inside the area (5.2.1.10).
    InvokeConfirm = 0b01101;
}

number! {
    /// Why an area could not be selected (5.2.2.10).
    FailureCause(u8: 4) {
        /// The user or group has no areas.
        NOT_SUBSCRIBED = 0,
        /// No area has that number.
        NOT_DEFINED = 1,
        /// The home SwMI of the called user or group lacks the service.
        NOT_SUPPORTED_BY_HOME = 2,
        /// That SwMI has the service, but not INVOKE.
        OPTION_NOT_SUPPORTED_BY_HOME = 3,
        /// The terminating SwMI lacks the service.
        NOT_SUPPORTED_BY_TERMINATING = 4,
        /// The controlling SwMI of a linked group lacks the service.
        NOT_SUPPORTED_BY_CONTROLLING = 5,
        /// A participating SwMI that matters to the call lacks the service.
        NOT_SUPPORTED_BY_CRITICAL_PARTICIPATING = 6,
        /// Some other participating SwMI lacks the service.
        NOT_SUPPORTED_BY_PARTICIPATING = 7,
        /// The originating SwMI lacks the service, and that matters to the call.
        NOT_SUPPORTED_BY_CRITICAL_ORIGINATING = 8,
        /// The originating SwMI lacks the service, and that does not matter.
        NOT_SUPPORTED_BY_ORIGINATING = 9,
        /// The terminating SwMI cannot use this type of area.
        TYPE_NOT_SUPPORTED_BY_TERMINATING = 10,
        /// The group controlling SwMI cannot use this type of area.
        TYPE_NOT_SUPPORTED_BY_CONTROLLING = 11,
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
