//! How a short number controls other supplementary services, and how much of that a SwMI accepts.

use nom::Parser;
use nom::combinator::cond;

use crate::Error;
use crate::codec::{Element, Input, Parsed, Trace, Writer, field};

/// What talking party identification (TPI) delivers besides the identity (5.2.2.24).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TpiOptions {
    /// The talking party's mnemonic name.
    pub name: bool,
    /// The priority of its transmission request.
    pub priority: bool,
}

/// The other services that a call to a short number invokes or overrides (5.2.2.15).
///
/// The same value says which of these a SwMI accepts (5.2.2.17).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ServiceControl {
    /// Invokes connected line identification presentation (COLP).
    pub invoke_colp: bool,
    /// Overrides the called party's call authorization by a dispatcher (CAD), and so its BIC too.
    pub override_incoming_cad: bool,
    /// Overrides the called party's barring of incoming calls (BIC).
    pub override_bic: bool,
    /// Overrides the caller's CAD, and so its BOC too.
    pub override_outgoing_cad: bool,
    /// Overrides the caller's barring of outgoing calls (BOC).
    pub override_boc: bool,
    /// Overrides the caller's calling line identification restriction (CLIR).
    pub override_clir: bool,
    /// Invokes TPI. It is for individual calls only.
    pub invoke_tpi: Option<TpiOptions>,
}

impl ServiceControl {
    /// Nothing is invoked or overridden.
    pub const NONE: Self = Self::from_bits(0);
    /// Everything is.
    pub const ALL: Self = Self::from_bits(0x1ff);

    /// What both have.
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::from_bits(self.bits() & other.bits())
    }

    /// Everything but what `self` asks for and `accepted` lacks: the value of table 24.
    #[must_use]
    pub fn judged_by(self, accepted: Self) -> Self {
        Self::from_bits(!self.bits() | accepted.bits())
    }

    /// The nine bits of table 24, whose low seven are those of table 23.
    const fn from_bits(bits: u32) -> Self {
        let options = TpiOptions { name: bits & 0x100 != 0, priority: bits & 0x80 != 0 };
        Self {
            invoke_colp: bits & 0x01 != 0,
            override_incoming_cad: bits & 0x02 != 0,
            override_bic: bits & 0x04 != 0,
            override_outgoing_cad: bits & 0x08 != 0,
            override_boc: bits & 0x10 != 0,
            override_clir: bits & 0x20 != 0,
            invoke_tpi: if bits & 0x40 != 0 { Some(options) } else { None },
        }
    }

    fn bits(self) -> u32 {
        let tpi = self.invoke_tpi.unwrap_or_default();
        pack([
            tpi.name,
            tpi.priority,
            self.invoke_tpi.is_some(),
            self.override_clir,
            self.override_boc,
            self.override_outgoing_cad,
            self.override_bic,
            self.override_incoming_cad,
            self.invoke_colp,
        ])
    }
}

/// Flags as a number, the first in its highest bit.
fn pack(flags: impl IntoIterator<Item = bool>) -> u32 {
    flags.into_iter().fold(0, |bits, flag| bits << 1 | u32::from(flag))
}

const TPI_OPTIONS: &str = "TPI subscription options";

/// Tables 23 and 27. The latter has the options in the opposite order to table 24.
impl Element for ServiceControl {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, control) = field(name, 7).map(Self::from_bits).parse(input)?;
        let options =
            field(TPI_OPTIONS, 2).map(|bits| TpiOptions { name: bits & 1 != 0, priority: bits & 2 != 0 });
        cond(control.invoke_tpi.is_some(), options)
            .map(|invoke_tpi| Self { invoke_tpi, ..control })
            .parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.field(name, 7, self.bits() & 0x7f)?;
        self.invoke_tpi.map_or(Ok(()), |tpi| out.field(TPI_OPTIONS, 2, pack([tpi.priority, tpi.name])))
    }
}

/// Table 24, in which a 0 marks what was not accepted.
pub(super) struct Accepted(pub ServiceControl);

impl Element for Accepted {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        field(name, 9).map(|bits| Self(ServiceControl::from_bits(bits))).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.field(name, 9, self.0.bits())
    }
}

/// What a visited SwMI will do for its visitor's short numbers (5.2.2.13). Whatever is absent is a limitation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Support {
    /// It has COLP.
    pub colp: bool,
    /// It lets the caller's CAD be overridden.
    pub override_outgoing_cad: bool,
    /// It lets the caller's BOC be overridden.
    pub override_boc: bool,
    /// It has TPI, with these options.
    pub tpi: Option<TpiOptions>,
}

impl From<ServiceControl> for Support {
    fn from(accepted: ServiceControl) -> Self {
        Self {
            colp: accepted.invoke_colp,
            override_outgoing_cad: accepted.override_outgoing_cad,
            override_boc: accepted.override_boc,
            tpi: accepted.invoke_tpi,
        }
    }
}

impl Element for Support {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, bits) = field(name, 6).parse(input)?;
        let [colp, override_outgoing_cad, override_boc, tpi, priority, name] =
            core::array::from_fn(|index| bits >> index & 1 == 1);
        let tpi = tpi.then_some(TpiOptions { name, priority });
        Ok((input, Self { colp, override_outgoing_cad, override_boc, tpi }))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        let Self { colp, override_outgoing_cad, override_boc, tpi } = *self;
        let options = tpi.unwrap_or_default();
        let flags =
            [options.name, options.priority, tpi.is_some(), override_boc, override_outgoing_cad, colp];
        out.field(name, 6, pack(flags))
    }
}
