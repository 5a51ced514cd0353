//! The part of an uplink PDU that screening needs, read in one pass with no allocation.
//!
//! It accepts exactly the PDUs that [`Uplink`](crate::cmce::Uplink) accepts, which is the parser to ask why one
//! was refused.

use crate::cmce::{
    Address, CallPriority, CircuitMode, ElementId, Routeing, UFacility, USdsData, USetup, UStatus,
};
use crate::ss::area_selection::Invoke;
use crate::{AreaNumber, Bits, Digits, Mni, ShortNumber, Ssi, Tsi};

/// An uplink PDU, as screening sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// A U-SETUP.
    Setup(Setup),
    /// A U-STATUS or U-SDS-DATA.
    Message(Dialled),
    /// A U-FACILITY.
    Facility,
    /// A PDU of any other type. Nothing after the type was read.
    Other,
}

/// The destination as the sender gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialled {
    /// The called party.
    pub address: Address,
    /// The number beyond a gateway.
    pub external: Option<Digits>,
    /// The pre-coded status that is sent there, in a U-STATUS.
    pub status: Option<u16>,
}

/// What decides a U-SETUP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// The destination.
    pub dialled: Dialled,
    /// The area selection field.
    pub area: Option<AreaNumber>,
    /// Speech or data.
    pub circuit_mode: CircuitMode,
    /// Whether the communication type is anything but individual.
    pub group_call: bool,
    /// The call priority.
    pub priority: CallPriority,
    /// The routeing and area of the first whole AS INVOKE.
    pub invoke: Option<(Routeing, Option<AreaNumber>)>,
    /// Whether there is a facility element besides that one.
    pub other_facilities: bool,
}

impl View {
    /// `None` if the PDU is malformed.
    #[inline(always)]
    pub fn parse(pdu: Bits<'_>) -> Option<Self> {
        let mut pdu = Cursor::new(pdu);
        match pdu.take(5)? {
            USetup::CODE => pdu.setup().map(Self::Setup),
            UStatus::CODE => pdu.message(|data| Some(Some(data.take(16)? as u16))).map(Self::Message),
            USdsData::CODE => pdu.message(|data| data.skip_short_data().map(|()| None)).map(Self::Message),
            UFacility::CODE => pdu.facility().map(|()| Self::Facility),
            _ => Some(Self::Other),
        }
    }

    /// The destination, in a PDU that has one.
    pub fn dialled(&self) -> Option<&Dialled> {
        match self {
            Self::Setup(Setup { dialled, .. }) | Self::Message(dialled) => Some(dialled),
            Self::Facility | Self::Other => None,
        }
    }
}

/// The bits that are still to be read.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: Bits<'a>,
    /// The first `held` of them, from the top down. One load holds a whole plain U-SETUP.
    window: u64,
    held: usize,
}

/// What screening wants from the type 3 elements.
#[derive(Default)]
struct Elements {
    external: Option<Digits>,
    invoke: Option<(Routeing, Option<AreaNumber>)>,
    other_facilities: bool,
}

// What a plain U-SETUP needs is always inlined, and the rest takes the cursor by value. It then stays in registers.
impl<'a> Cursor<'a> {
    #[inline(always)]
    fn new(rest: Bits<'a>) -> Self {
        Self { rest, window: rest.window(), held: Bits::WINDOW }
    }

    fn split(&mut self, len: usize) -> Option<Self> {
        let (head, rest) = self.rest.split_at(len)?;
        let head = Self { rest: head, ..*self };
        (self.rest, self.held) = (rest, 0);
        Some(head)
    }

    /// From 1 to 32 bits.
    #[inline(always)]
    fn take(&mut self, width: usize) -> Option<u32> {
        let (_, rest) = self.rest.split_at(width)?;
        let Self { window, held, .. } = if self.held < width { Self::new(self.rest) } else { *self };
        *self = Self { rest, window: window << width, held: held - width };
        Some((window >> (64 - width)) as u32)
    }

    /// An element or SS PDU after its length, which is never 0.
    fn with_length(&mut self) -> Option<Self> {
        let len = self.take(11).filter(|&len| len > 0)?;
        self.split(len as usize)
    }

    #[inline(always)]
    fn setup(mut self) -> Option<Setup> {
        // area (4), hook, duplex, circuit mode (3), encryption, communication type (2), speech service (2),
        // request to transmit, priority (4), CLIR (2)
        let fixed = self.take(21)?;
        let address = self.address()?;
        let Elements { external, invoke, other_facilities } = self.elements()?;
        Some(Setup {
            dialled: Dialled { address, external, status: None },
            area: AreaNumber::new((fixed >> 17) as u8),
            circuit_mode: CircuitMode((fixed >> 12) as u8 & 0b111),
            group_call: fixed >> 9 & 0b11 != 0,
            priority: CallPriority((fixed >> 2) as u8 & 0b1111),
            invoke,
            other_facilities,
        })
    }

    /// `data` reads what follows the address, and returns the status if that is what it is.
    fn message(mut self, data: impl Fn(&mut Self) -> Option<Option<u16>>) -> Option<Dialled> {
        let _area_selection = self.split(4)?;
        let address = self.address()?;
        let status = data(&mut self)?;
        Some(Dialled { address, external: self.elements()?.external, status })
    }

    fn skip_short_data(&mut self) -> Option<()> {
        let len = match self.take(2)? {
            3 => self.take(11)?,
            kind => 16 << kind,
        };
        self.split(len as usize).map(drop)
    }

    fn facility(mut self) -> Option<()> {
        self.routeing()?;
        for _ in 0..self.take(4)? {
            self.with_length()?;
        }
        if self.rest.is_empty() { Some(()) } else { self.elements().map(drop) }
    }

    #[inline(always)]
    fn address(&mut self) -> Option<Address> {
        match self.take(2)? {
            0 => Some(Address::Short(ShortNumber(self.take(8)? as u8))),
            1 => Some(Address::Ssi(Ssi(self.take(24)?))),
            2 => {
                Some(Address::Tsi(Tsi { ssi: Ssi(self.take(24)?), mni: Mni::from_low_bits(self.take(24)?) }))
            }
            _ => None,
        }
    }

    fn routeing(&mut self) -> Option<Routeing> {
        Some(match self.take(2)? {
            0 => Routeing::SameSwmi,
            1 => Routeing::EndSwmi,
            2 => Routeing::CalledHomeSwmi,
            _ => Routeing::Other(Mni::from_low_bits(self.take(24)?)),
        })
    }

    /// From the O-bit on. None of the four PDUs has a type 2 element.
    #[inline(always)]
    fn elements(mut self) -> Option<Elements> {
        if self.take(1)? == 1 { self.type_3_elements() } else { Some(Elements::default()) }
    }

    fn type_3_elements(mut self) -> Option<Elements> {
        let mut found = Elements::default();
        while self.take(1)? == 1 {
            let (id, contents) = (ElementId(self.take(4)? as u8), self.with_length()?);
            match id {
                ElementId::EXTERNAL_NUMBER if found.external.is_some() => return None,
                ElementId::EXTERNAL_NUMBER => found.external = Some(contents.digits()?),
                ElementId::FACILITY => match contents.invoke() {
                    Some(invoke) if found.invoke.is_none() => found.invoke = Some(invoke),
                    _ => found.other_facilities = true,
                },
                _ => {}
            }
        }
        Some(found)
    }

    fn digits(mut self) -> Option<Digits> {
        let mut digits = Digits::EMPTY;
        while !self.rest.is_empty() {
            digits = digits.followed_by(self.take(4)? as u8).ok()?;
        }
        Some(digits)
    }

    fn invoke(mut self) -> Option<(Routeing, Option<AreaNumber>)> {
        let routeing = self.routeing()?;
        // The header (11), the area number (8) and the inhibition bit.
        let pdu = self.take(20)?;
        (pdu >> 9 == Invoke::HEADER.packed()).then(|| (routeing, AreaNumber::new((pdu >> 1) as u8)))
    }
}
