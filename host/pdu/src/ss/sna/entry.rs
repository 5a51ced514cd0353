//! A short number and what it stands for.

use nom::Parser;
use nom::combinator::cond;

use super::ServiceControl;
use crate::codec::{Element, Input, Parsed, Trace, Writer, checked, element};
use crate::ss::ExternalNumber;
use crate::ss::repeated::Ordinal;
use crate::{Digits, Error, Fault, Mni, ShortNumber, Ssi};

/// What a short number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    /// The subscriber, group or gateway.
    pub ssi: Ssi,
    /// Its network, if that is sent.
    pub mni: Option<Mni>,
    /// The number beyond a gateway, of 1 digit or more.
    pub external: Option<Digits>,
    /// What a call to it invokes and overrides.
    pub control: ServiceControl,
}

impl Definition {
    /// An SSI alone, which controls no other service.
    pub const fn new(ssi: Ssi) -> Self {
        Self { ssi, mni: None, external: None, control: ServiceControl::NONE }
    }
}

/// The address type that stands for no definition (5.2.2.3).
const DELETION: u32 = 0b111;
const WITH_MNI: u32 = 0b001;
const WITH_EXTERNAL: u32 = 0b010;

const ADDRESS_TYPE: &str = "address type of definition";
const EXTERNAL: &str = "external number";
const CONTROL: &str = "control of other services";

impl Element for Option<Definition> {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let known = |kind| (kind <= WITH_MNI | WITH_EXTERNAL || kind == DELETION).then_some(kind);
        let (input, kind) = checked(ADDRESS_TYPE, 3, known).parse(input)?;
        if kind == DELETION {
            return Ok((input, None));
        }
        let external = |input| match ExternalNumber::read(EXTERNAL, input)? {
            (_, ExternalNumber(Digits::EMPTY)) => Err(input.error(EXTERNAL, Fault::NotAllowed(0))),
            (input, ExternalNumber(digits)) => Ok((input, digits)),
        };
        let (input, (ssi, mni, external, control)) = (
            element("SSI"),
            cond(kind & WITH_MNI != 0, element("extension")),
            cond(kind & WITH_EXTERNAL != 0, external),
            element(CONTROL),
        )
            .parse(input)?;
        Ok((input, Some(Definition { ssi, mni, external, control })))
    }

    fn write(&self, _: &'static str, out: &mut Writer) -> Result<(), Error> {
        let Some(Definition { ssi, mni, external, control }) = *self else {
            return out.field(ADDRESS_TYPE, 3, DELETION);
        };
        out.field(ADDRESS_TYPE, 3, mni.map_or(0, |_| WITH_MNI) | external.map_or(0, |_| WITH_EXTERNAL))?;
        ssi.write("SSI", out)?;
        mni.map_or(Ok(()), |mni| mni.write("extension", out))?;
        match external {
            Some(Digits::EMPTY) => return Err(out.error(EXTERNAL, Fault::NotAllowed(0))),
            Some(digits) => ExternalNumber(digits).write(EXTERNAL, out)?,
            None => {}
        }
        control.write(CONTROL, out)
    }
}

/// A short number with its new definition.
///
/// Two entries bound a range if both are deletions, or if their SSIs are as far apart as their short numbers and
/// they are otherwise alike: 10 to 19 can stand for 2010 to 2019.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The short number.
    pub number: ShortNumber,
    /// What it stands for, or `None` to delete it.
    pub definition: Option<Definition>,
}

impl Entry {
    /// Defines `number`.
    pub const fn new(number: ShortNumber, definition: Definition) -> Self {
        Self { number, definition: Some(definition) }
    }

    /// Deletes `number`.
    pub const fn deletion(number: ShortNumber) -> Self {
        Self { number, definition: None }
    }
}

impl Element for Entry {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (element(name), element(name)).map(|(number, definition)| Self { number, definition }).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.number.write(name, out)?;
        self.definition.write(name, out)
    }
}

impl Ordinal for Entry {
    const NAME: &'static str = ShortNumber::NAME;

    fn steps_to(self, last: Self) -> Option<u32> {
        self.number.steps_to(last.number).filter(|&steps| self.after(steps) == last)
    }

    fn after(self, steps: u32) -> Self {
        Self {
            number: self.number.after(steps),
            definition: self.definition.map(|first| Definition { ssi: Ssi(first.ssi.0 + steps), ..first }),
        }
    }
}

/// Whether a definition is downloaded to the served user's radio (5.2.2.1 and 5.2.2.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assignment {
    /// It is not.
    #[default]
    NotRequested,
    /// It is, and the radio does not answer.
    Unacknowledged,
    /// It is, and the radio acknowledges it.
    Acknowledged,
}

impl Element for Assignment {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, requested) = bool::read(name, input)?;
        let choose = |acknowledged| match acknowledged {
            None => Self::NotRequested,
            Some(false) => Self::Unacknowledged,
            Some(true) => Self::Acknowledged,
        };
        cond(requested, element("acknowledgement requested")).map(choose).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        match self {
            Self::NotRequested => out.field(name, 1, 0),
            Self::Unacknowledged => out.field(name, 2, 0b10),
            Self::Acknowledged => out.field(name, 2, 0b11),
        }
    }
}
