//! The migration profile (5.2.3). It is an element of an ANF-ISIMM PDU, so it has no header and no O-bit.

use nom::Parser;
use nom::combinator::cond;

use super::{ASSIGNMENT, AreaType, NumberedArea};
use crate::Error;
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, element, number};
use crate::ss::Repeated;
use crate::ss::sna::Assignment;

/// AS-ISI-PROFILE: a subscriber's areas, from its home SwMI to the one that it visits (5.2.3.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IsiProfile {
    /// The areas.
    pub areas: Repeated<NumberedArea>,
    /// Whether they are downloaded to the radio.
    pub assignment: Assignment,
}

impl Codec for IsiProfile {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (NumberedArea::read_all, element(ASSIGNMENT))
            .map(|(areas, assignment)| Self { areas, assignment })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        NumberedArea::write_all(&self.areas, out)?;
        self.assignment.write(ASSIGNMENT, out)
    }
}

number! {
    /// The types of area that a SwMI can use (5.2.3.3.4). Only three of the eight have a bit.
    SupportedAreas(u8: 8) {
        /// Site lists, circles and lines.
        ALL = 0b111,
    };
}

impl SupportedAreas {
    /// Whether `area_type` is supported. `None` if it has no bit.
    pub fn includes(self, area_type: AreaType) -> Option<bool> {
        let bit = 1 << area_type as u8;
        (Self::ALL.0 & bit != 0).then_some(self.0 & bit != 0)
    }
}

/// The visited SwMI's answer to an [`IsiProfile`] (5.2.3.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IsiProfileAck {
    /// Success, or else what the SwMI could have taken.
    pub result: Result<(), SupportedAreas>,
}

impl Codec for IsiProfileAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        element("result of profile exchange")
            .flat_map(|successful: bool| cond(!successful, element("supported area definitions")))
            .map(|supported| Self { result: supported.map_or(Ok(()), Err) })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.result.is_ok().write("result of profile exchange", out)?;
        self.result.err().map_or(Ok(()), |supported| supported.write("supported area definitions", out))
    }
}
