//! The PDUs that carry definitions to the served user, and to the SwMI that the user visits.

use nom::Parser;

use super::pdu_type::{ASSIGN, ASSIGN_ACK, SUPPORT_INFO};
use super::{Assignment, Entry, NUMBERS, Support, header, read_end, read_some, write_end, write_some};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, constant, element};
use crate::ss::{Repeated, SsType};
use crate::{Error, ShortNumber};

const LIMITATIONS: &str = "limitations on other services";

/// ASSIGN: gives a radio definitions to store (5.2.1.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assign {
    /// One entry or more.
    pub entries: Repeated<Entry>,
    /// Asks for an ASSIGN ACK.
    pub acknowledge: bool,
    /// What this SwMI supports, if one of the entries asks for more.
    pub support: Option<Support>,
}

impl Codec for Assign {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, ()) = header(ASSIGN).read_start(input)?;
        let (input, entries) = read_some(NUMBERS, input)?;
        let (input, acknowledge) = bool::read("acknowledgement requested", input)?;
        let (input, support) = read_end(input, element(LIMITATIONS))?;
        Ok((input, Self { entries, acknowledge, support }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(ASSIGN).write_start(out)?;
        write_some(&self.entries, NUMBERS, out)?;
        out.bit(self.acknowledge);
        write_end(LIMITATIONS, self.support.as_slice(), out)
    }
}

/// ASSIGN ACK: a radio's answer, for the short numbers of any ASSIGNs (5.2.1.2).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AssignAck {
    /// Whether the radio has stored them.
    pub successful: bool,
    /// One short number or more.
    pub numbers: Repeated<ShortNumber>,
}

impl AssignAck {
    /// What a radio answers once it has stored all of `assign`.
    pub fn accepting(assign: &Assign) -> Self {
        Self { successful: true, numbers: assign.entries.map(|entry| entry.number) }
    }
}

impl Codec for AssignAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (element("assignment result"), |input| read_some(NUMBERS, input));
        header(ASSIGN_ACK).read(input, body.map(|(successful, numbers)| Self { successful, numbers }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(ASSIGN_ACK).write(out, |out| {
            out.bit(self.successful);
            write_some(&self.numbers, NUMBERS, out)
        })
    }
}

/// SS SUPPORT INFO: tells a visitor that some short number will not do all that it does at home (5.2.1.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SupportInfo {
    /// What the visited SwMI supports.
    pub support: Support,
}

impl Codec for SupportInfo {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        header(SUPPORT_INFO).read(input, element(LIMITATIONS).map(|support| Self { support }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        header(SUPPORT_INFO).write(out, |out| self.support.write(LIMITATIONS, out))
    }
}

/// SNA-ISI-PROFILE: a migrated user's definitions, from the home SwMI to the visited one (5.2.2.27).
///
/// It is part of a mobility management PDU, so it has no PDU type and no O-bit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IsiProfile {
    /// One entry or more.
    pub entries: Repeated<Entry>,
    /// Whether the visited SwMI is to download them.
    pub assignment: Assignment,
}

impl Codec for IsiProfile {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (IsiProfileAck::read, |input| read_some(NUMBERS, input), element("assignment requested"))
            .map(|(_, entries, assignment)| Self { entries, assignment })
            .parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        SsType::SNA.write("SS type", out)?;
        write_some(&self.entries, NUMBERS, out)?;
        self.assignment.write("assignment requested", out)
    }
}

/// SS-SNA profile ACK: the visited SwMI's answer, which names the service and no more (5.2.2.28).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IsiProfileAck;

impl Codec for IsiProfileAck {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        constant("SS type", 6, SsType::SNA.get().into()).map(|()| Self).parse(input)
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        SsType::SNA.write("SS type", out)
    }
}
