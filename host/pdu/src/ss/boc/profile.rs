//! A migrating user's barring, on its way to the visited SwMI.
//!
//! The draft has the home SwMI send it (3.1) and gives no PDU for that. These are tetrascreen's own, under the
//! action types "information" and "activation", which the draft leaves unused.

use alloc::vec::Vec;

use nom::Parser;
use nom::multi::count;

use super::Service;
use super::elements::{list, read_services, write_services, yes_if_zero};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, checked, choice, element, field};
use crate::ss::{Header, SsType};
use crate::{Digits, Error, Fault};

const INFORMATION: Header = Header::with_action(SsType::BOC, 0b0110);
const ACTIVATION: Header = Header::with_action(SsType::BOC, 0b1001);

choice! {
    /// What a string does, and to which part of the called address.
    StringKind(2) {
        /// Bars TETRA identities.
        BarTetra = 0,
        /// Excepts TETRA identities.
        ExceptTetra = 1,
        /// Bars external numbers.
        BarExternal = 2,
        /// Excepts external numbers.
        ExceptExternal = 3,
    }
}

/// Part of a user's barring. The whole is the union of the parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProfilePart {
    /// Bars everyone outside the closed user group.
    pub outside_closed_user_group: bool,
    /// Up to 4 barred services.
    pub services: Vec<Service>,
    /// Up to [`ProfilePart::MAX_STRINGS`] strings. Unlike those of a DEFINE, they may hold any [`Digits`].
    pub strings: Vec<(StringKind, Digits)>,
}

impl ProfilePart {
    /// The most strings in one part.
    pub const MAX_STRINGS: usize = 15;
}

fn string<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, (StringKind, Digits)> {
    let len = checked("length of string", 5, |len| Some(len as usize).filter(|&len| len <= Digits::MAX_LEN));
    let (at_digits, (kind, len)) = (element("kind of string"), len).parse(input)?;
    let (input, codes) = count(field("digit", 4).map(|code| code as u8), len).parse(at_digits)?;
    let digits = Digits::from_codes(codes).map_err(|cause| at_digits.error("digit", Fault::Digits(cause)))?;
    Ok((input, (kind, digits)))
}

impl Codec for ProfilePart {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let body = (
            yes_if_zero("services outside closed user group"),
            read_services,
            list("number of strings", 4, Self::MAX_STRINGS, string),
        );
        let (input, (outside_closed_user_group, services, strings)) = INFORMATION.read(input, body)?;
        Ok((input, Self { outside_closed_user_group, services, strings }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        INFORMATION.write(out, |out| {
            out.bit(!self.outside_closed_user_group);
            write_services(&self.services, out)?;
            write_strings(&self.strings, out)
        })
    }
}

fn write_strings(strings: &[(StringKind, Digits)], out: &mut Writer) -> Result<(), Error> {
    out.count("number of strings", 4, strings.len(), ..=ProfilePart::MAX_STRINGS)?;
    strings.iter().try_for_each(|(kind, digits)| {
        kind.write("kind of string", out)?;
        out.count("length of string", 5, digits.len(), ..=Digits::MAX_LEN)?;
        digits.codes().try_for_each(|code| out.field("digit", 4, code.into()))
    })
}

/// Part of the restrictions that BOC has no code for. The whole is the union of the parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PolicyPart {
    /// The user may reach only emergency destinations.
    pub suspended: bool,
    /// Short data is barred.
    pub short_data: bool,
    /// Up to [`ProfilePart::MAX_STRINGS`] strings. A bar has no digits, and bars its whole scope. An exception is a
    /// whole number.
    pub strings: Vec<(StringKind, Digits)>,
}

impl Codec for PolicyPart {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let strings = list("number of strings", 4, ProfilePart::MAX_STRINGS, string);
        let body = (element("suspended"), element("short data barred"), strings);
        ACTIVATION
            .read(input, body.map(|(suspended, short_data, strings)| Self { suspended, short_data, strings }))
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        ACTIVATION.write(out, |out| {
            out.bit(self.suspended);
            out.bit(self.short_data);
            write_strings(&self.strings, out)
        })
    }
}
