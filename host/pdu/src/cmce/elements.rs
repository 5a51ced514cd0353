//! The type 1 and type 2 information elements (EN 300 392-2, 14.8).

use nom::Parser;

use crate::codec::{Element, Input, Parsed, Trace, Writer, bits, checked, choice, element, field, number};
use crate::{AreaNumber, BitBuf, Error, ShortNumber, Ssi, Tsi};

number! {
    /// The area numbers that fit a call control PDU. 0 selects none.
    AreaSelection(u8: 4);
    /// Names a call within a SwMI.
    CallId(u16: 14) {
        /// What a radio uses until it is given an identifier.
        DUMMY = 0,
    };
    /// 0 is undefined, 1 to 11 rise in priority, and 12 to 15 may pre-empt other calls.
    CallPriority(u8: 4) {
        /// The highest priority.
        EMERGENCY = 15,
    };
    /// How far call set-up has come.
    CallStatus(u8: 3);
    /// The code for a call's longest duration, T310.
    CallTimeout(u8: 4);
    /// Speech, or one of the kinds of circuit mode data.
    CircuitMode(u8: 3) {
        /// Speech.
        SPEECH = 0,
    };
    /// Whether the caller's identity may be shown.
    ClirControl(u8: 2);
    /// Why a call ends.
    DisconnectCause(u8: 5) {
        /// This kind of traffic is not allowed.
        NOT_ALLOWED_TRAFFIC_CASE = 6,
        /// The service asked for is not available.
        SERVICE_NOT_AVAILABLE = 8,
        /// The TETRA identity is unknown.
        UNKNOWN_TETRA_IDENTITY = 16,
        /// A supplementary service ended the call.
        SS_SPECIFIC = 17,
    };
    /// A change of duplex selection and basic service.
    Modify(u16: 9);
    /// Tells a user what a supplementary service did (EN 300 392-9, 7.2.2).
    Notification(u8: 6) {
        /// BOC barred the call.
        BARRED_BY_BOC = 5,
        /// AS rejected the call.
        REJECTED_BY_AS = 16,
        /// AS was not invoked, or is not supported.
        AS_NOT_INVOKED = 17,
    };
    /// The code for how many of a group answered a poll.
    PollResponses(u8: 6);
    /// The code for the time allowed to set a call up, T301 and T302.
    SetupTimeout(u8: 3);
    /// The speech codec for speech; one less than the slots per frame for data.
    SpeechServiceOrSlots(u8: 2);
    /// A pre-coded status. 0 is the emergency alarm.
    Status(u16: 16);
    /// How urgent a request to transmit is: low, high, pre-emptive or emergency.
    TxDemandPriority(u8: 2) {
        /// The highest priority.
        EMERGENCY = 3,
    };
}

impl AreaSelection {
    /// The area that is selected.
    pub const fn number(self) -> Option<AreaNumber> {
        AreaNumber::new(self.0)
    }
}

choice! {
    /// Who takes part in a call.
    CommunicationType(2) {
        /// Two users.
        Individual = 0,
        /// A group.
        Group = 1,
        /// A group whose members confirm that they are present.
        AcknowledgedGroup = 2,
        /// A group that only listens.
        Broadcast = 3,
    }
    /// Whether a radio may ask to transmit.
    RequestPermission(1) {
        /// It may.
        Allowed = 0,
        /// It may not.
        NotAllowed = 1,
    }
    /// Who may transmit.
    TransmissionGrant(2) {
        /// This radio.
        Granted = 0,
        /// Not this radio.
        NotGranted = 1,
        /// This radio, when its turn comes.
        Queued = 2,
        /// Another user.
        GrantedToAnother = 3,
    }
    /// Whether the sender asks to transmit.
    TransmitRequest(1) {
        /// It does.
        Requested = 0,
        /// It leaves that to the other party.
        NotRequested = 1,
    }
}

/// The kind of call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BasicService {
    /// Speech or data.
    pub circuit_mode: CircuitMode,
    /// Whether it is encrypted end to end.
    pub encrypted: bool,
    /// Who takes part.
    pub communication: CommunicationType,
    /// The codec or the bandwidth.
    pub speech_service_or_slots: SpeechServiceOrSlots,
}

impl Element for BasicService {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let (input, (circuit_mode, encrypted, communication, speech_service_or_slots)) = (
            element("circuit mode type"),
            element("encryption flag"),
            element("communication type"),
            element("speech service or slots"),
        )
            .parse(input)?;
        Ok((input, Self { circuit_mode, encrypted, communication, speech_service_or_slots }))
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.circuit_mode.write(name, out)?;
        self.encrypted.write(name, out)?;
        self.communication.write(name, out)?;
        self.speech_service_or_slots.write(name, out)
    }
}

/// A party to a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    /// An entry of the sender's short-number list.
    Short(ShortNumber),
    /// An identity in the sender's network.
    Ssi(Ssi),
    /// An identity in any network.
    Tsi(Tsi),
}

impl Element for Address {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        match checked("address type", 2, |kind| (kind < 3).then_some(kind)).parse(input)? {
            (input, 0) => element("short number").map(Self::Short).parse(input),
            (input, 1) => element("SSI").map(Self::Ssi).parse(input),
            (input, _) => element("TSI").map(Self::Tsi).parse(input),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        match self {
            Self::Short(number) => out.field(name, 2, 0).and_then(|()| number.write(name, out)),
            Self::Ssi(ssi) => out.field(name, 2, 1).and_then(|()| ssi.write(name, out)),
            Self::Tsi(tsi) => out.field(name, 2, 2).and_then(|()| tsi.write(name, out)),
        }
    }
}

impl Element for Tsi {
    fn read<'a, T: Trace<'a>>(_: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        (element("SSI"), element("MNI")).map(|(ssi, mni)| Self { ssi, mni }).parse(input)
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        self.ssi.write(name, out)?;
        self.mni.write(name, out)
    }
}

/// The contents of a short data message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ShortData {
    /// User defined data 1.
    Bits16(u16),
    /// User defined data 2.
    Bits32(u32),
    /// User defined data 3.
    Bits64(u64),
    /// User defined data 4, of up to 2,047 bits.
    Variable(BitBuf),
}

impl Element for ShortData {
    fn read<'a, T: Trace<'a>>(name: &'static str, input: Input<'a, T>) -> Parsed<'a, T, Self> {
        let number =
            |len| bits(name, len).map(|data| data.iter().fold(0, |sum, bit| sum << 1 | u64::from(bit)));
        match field("short data type", 2).parse(input)? {
            (input, 0) => number(16).map(|data| Self::Bits16(data as u16)).parse(input),
            (input, 1) => number(32).map(|data| Self::Bits32(data as u32)).parse(input),
            (input, 2) => number(64).map(Self::Bits64).parse(input),
            (input, _) => field("length indicator", 11)
                .flat_map(|len| bits(name, len as usize))
                .map(|data| Self::Variable(data.into()))
                .parse(input),
        }
    }

    fn write(&self, name: &'static str, out: &mut Writer) -> Result<(), Error> {
        match *self {
            Self::Bits16(data) => out.field(name, 2, 0).and_then(|()| out.field(name, 16, data.into())),
            Self::Bits32(data) => out.field(name, 2, 1).and_then(|()| out.field(name, 32, data)),
            Self::Bits64(data) => {
                out.field(name, 2, 2)?;
                out.field(name, 32, (data >> 32) as u32)?;
                out.field(name, 32, data as u32)
            }
            Self::Variable(ref data) => {
                out.field(name, 2, 3)?;
                out.count("length indicator", 11, data.len(), ..)?;
                out.bits(data.as_bits());
                Ok(())
            }
        }
    }
}
