//! What carries SS PDUs between SwMIs: ANF-ISISS (EN 300 392-9, clauses 10 and 11.1), and migration profiles.
//!
//! The two ANF-ISISS PDUs are bits. The envelopes around them belong to EN 300 392-3-9 and EN 300 392-3-5, so
//! [`Outcome`], [`Profile`] and [`ProfileAck`] are values, which the SwMI's own ISI stack encodes.

use alloc::vec::Vec;

use nom::Parser;
use nom::combinator::cond;

use super::{Reject, SsPduType, SsType, close};
use crate::cmce::{read_pdus, write_pdus};
use crate::codec::{Codec, Element, Input, Parsed, Trace, Writer, checked, choice, element, field};
use crate::{BitBuf, Bits, Error, Fault, Mni, Ssi, Tsi};

choice! {
    /// For whom call related SS PDUs are meant.
    Addressee(1) {
        /// The SwMI that receives them.
        Swmi = 0,
        /// Those of its radios that are in the call.
        Participants = 1,
    }
}

/// The ANF-ISISS PDU that belongs to a call (table 26).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallRelated {
    /// For whom it is.
    pub to: Addressee,
    /// From 1 to 15 SS PDUs.
    pub pdus: Vec<BitBuf>,
}

impl Codec for CallRelated {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, (to, pdus)) = (element("routeing"), read_contents).parse(input)?;
        close(input, Self { to, pdus })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.to.write("routeing", out)?;
        write_contents(&self.pdus, out)
    }
}

/// A radio or group. A short number cannot name one between SwMIs (8.4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct User {
    /// Its identity.
    pub ssi: Ssi,
    /// Its network, if that is stated.
    pub mni: Option<Mni>,
}

impl User {
    /// The whole identity, as the SwMI `receiver` must read it (10.3.1).
    pub fn at(self, receiver: Mni) -> Tsi {
        Tsi { mni: self.mni.unwrap_or(receiver), ssi: self.ssi }
    }
}

impl From<Tsi> for User {
    fn from(Tsi { mni, ssi }: Tsi) -> Self {
        Self { ssi, mni: Some(mni) }
    }
}

impl Element for User {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let extended = |kind| matches!(kind, 1 | 2).then_some(kind == 2);
        let (input, extended) = checked(name, 2, extended).parse(input)?;
        (element("SSI"), cond(extended, element("MNI"))).map(|(ssi, mni)| Self { ssi, mni }).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        out.field(name, 2, if self.mni.is_some() { 2 } else { 1 })?;
        self.ssi.write(name, out)?;
        self.mni.map_or(Ok(()), |mni| mni.write(name, out))
    }
}

/// The source and destination of call unrelated SS PDUs. An end that is not named is the SwMI at that end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Route {
    /// From one SwMI to the other.
    BetweenSwmis,
    /// To the SwMI where this user is registered.
    ToSwmiOf(User),
    /// From the SwMI where this user is registered.
    FromSwmiOf(User),
    /// Between the SwMIs where two users are registered.
    BetweenSwmisOf {
        /// The user at the receiving end.
        destination: User,
        /// The user at the sending end.
        source: User,
    },
    /// To this radio or group.
    ToUser(User),
    /// From this radio.
    FromUser(User),
}

const DESTINATION: &str = "destination address type";
const SOURCE: &str = "source address type";

impl Element for Route {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match field(name, 3).parse(input)? {
            (input, 0) => Ok((input, Self::BetweenSwmis)),
            (input, 1) => element(DESTINATION).map(Self::ToSwmiOf).parse(input),
            (input, 2) => element(SOURCE).map(Self::FromSwmiOf).parse(input),
            (input, 3) => (element(DESTINATION), element(SOURCE))
                .map(|(destination, source)| Self::BetweenSwmisOf { destination, source })
                .parse(input),
            (input, 5) => element(DESTINATION).map(Self::ToUser).parse(input),
            (input, 6) => element(SOURCE).map(Self::FromUser).parse(input),
            (_, reserved) => Err(input.error(name, Fault::NotAllowed(reserved))),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        let (code, users) = match *self {
            Self::BetweenSwmis => (0, [None, None]),
            Self::ToSwmiOf(user) => (1, [Some(user), None]),
            Self::FromSwmiOf(user) => (2, [None, Some(user)]),
            Self::BetweenSwmisOf { destination, source } => (3, [Some(destination), Some(source)]),
            Self::ToUser(user) => (5, [Some(user), None]),
            Self::FromUser(user) => (6, [None, Some(user)]),
        };
        out.field(name, 3, code)?;
        users.iter().flatten().try_for_each(|user| user.write(name, out))
    }
}

/// The ANF-ISISS PDU that belongs to no call (table 27).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallUnrelated {
    /// From whom, and to whom.
    pub route: Route,
    /// From 1 to 15 SS PDUs.
    pub pdus: Vec<BitBuf>,
}

impl Codec for CallUnrelated {
    fn read<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, (route, pdus)) = (element("routeing"), read_contents).parse(input)?;
        close(input, Self { route, pdus })
    }

    fn write(&self, out: &mut Writer) -> Result<(), Error> {
        self.route.write("routeing", out)?;
        write_contents(&self.pdus, out)
    }
}

fn read_contents<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Vec<BitBuf>> {
    match read_pdus(input)? {
        (_, pdus) if pdus.is_empty() => Err(input.error("number of SS PDUs", Fault::NotAllowed(0))),
        parsed => Ok(parsed),
    }
}

fn write_contents(pdus: &[BitBuf], out: &mut Writer) -> Result<(), Error> {
    if pdus.is_empty() {
        return Err(out.error("number of SS PDUs", Fault::NotAllowed(0)));
    }
    write_pdus(pdus, out)?;
    out.bit(false);
    Ok(())
}

/// What a SwMI hears back about an ANF-ISISS PDU that it sent (10.2 and 11.1).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// A result, with the SS PDUs that answer it, if any.
    Result(Vec<BitBuf>),
    /// Case a: the radio or group is not there.
    Unreachable,
    /// Case b, the error `requestNotSupported`: these of its SS PDUs were not acted on.
    RequestNotSupported(Vec<Unsupported>),
    /// Case c, the rejection `unrecognizedOperation`: that SwMI has no ANF-ISISS.
    UnrecognizedOperation,
    /// Case d.1, the error `incompleteTetraPdu`: a segment was lost.
    IncompleteTetraPdu,
    /// Case d.2, the error `invalidInfoElement`.
    InvalidInfoElement,
    /// Case d.2, the error `unspecified`.
    Unspecified,
    /// Case d.3: any other rejection.
    InvalidInvoke,
}

/// One entry in the parameter of `requestNotSupported` (11.1.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unsupported {
    /// A whole service.
    Service(SsType),
    /// One PDU of a service.
    Action(SsType, SsPduType),
}

impl Outcome {
    /// Whether the ANF-ISISS PDU should be sent again (11.1.4).
    pub fn calls_for_retransmission(&self) -> bool {
        matches!(
            self,
            Self::IncompleteTetraPdu | Self::InvalidInfoElement | Self::Unspecified | Self::InvalidInvoke
        )
    }

    /// What to tell the radio that sent `pdu`, once this outcome is final (11.2.2).
    pub fn reply_to(&self, pdu: Bits<'_>) -> Option<Reject> {
        let service = SsType::of(pdu)?;
        match self {
            Self::Result(_) => None,
            Self::UnrecognizedOperation => Some(Reject::ServiceNotSupported(service)),
            Self::RequestNotSupported(entries) if entries.contains(&Unsupported::Service(service)) => {
                Some(Reject::ServiceNotSupported(service))
            }
            Self::RequestNotSupported(entries) => SsPduType::of(pdu)
                .filter(|&action| entries.contains(&Unsupported::Action(service, action)))
                .map(|action| Reject::ActionNotSupported(service, action)),
            _ => Some(Reject::IsiProblem(service)),
        }
    }
}

/// How a migration profile relates to the one that the visited SwMI holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProfileStatus {
    /// It takes its place.
    Replacement,
    /// It changes only what it names.
    Update,
}

/// An SS-migration profile (original): one service's part of an ANF-ISIMM SS-PROFILE UPDATE.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Profile {
    /// The service.
    pub service: SsType,
    /// How it is to be applied.
    pub status: ProfileStatus,
    /// That service's ISI profile.
    pub contents: BitBuf,
}

/// An SS-migration profile (temporary): the visited SwMI's answer to a [`Profile`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProfileAck {
    /// The service.
    pub service: SsType,
    /// Whether the profile was accepted as received.
    pub accepted: bool,
    /// That service's profile ACK. SNA's is empty.
    pub contents: BitBuf,
}
