//! The numbers that name subscribers, networks and areas (EN 300 392-1, clause 7).

use core::fmt;
use core::num::NonZeroU8;

/// A short subscriber identity: a subscriber, group or gateway within one network. 24 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ssi(pub(crate) u32);

impl Ssi {
    /// The lowest identity, 0.
    pub const MIN: Self = Self(0);
    /// The highest identity, 16,777,215.
    pub const MAX: Self = Self(0xff_ffff);

    /// `None` if `value` needs more than 24 bits.
    #[inline]
    pub const fn new(value: u32) -> Option<Self> {
        if value <= Self::MAX.0 { Some(Self(value)) } else { None }
    }

    /// The identity in the low 24 bits of `value`.
    #[inline]
    pub const fn from_low_bits(value: u32) -> Self {
        Self(value & Self::MAX.0)
    }

    /// The number.
    #[inline]
    pub const fn get(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Ssi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One or more consecutive identities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SsiRange {
    first: Ssi,
    last: Ssi,
}

impl SsiRange {
    /// Every identity.
    pub const ALL: Self = Self { first: Ssi::MIN, last: Ssi::MAX };

    /// From `first` to `last`, both included. `None` if they are the wrong way round.
    pub const fn new(first: Ssi, last: Ssi) -> Option<Self> {
        if first.0 <= last.0 { Some(Self { first, last }) } else { None }
    }

    /// The lowest identity.
    pub const fn first(self) -> Ssi {
        self.first
    }

    /// The highest identity.
    pub const fn last(self) -> Ssi {
        self.last
    }

    /// How many identities there are.
    pub const fn count(self) -> u32 {
        self.last.0 - self.first.0 + 1
    }

    /// Whether `ssi` is one of them.
    pub fn contains(self, ssi: Ssi) -> bool {
        self.first <= ssi && ssi <= self.last
    }

    /// The identities that are in both ranges.
    pub fn intersection(self, other: Self) -> Option<Self> {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// Both ranges as one, if they overlap or touch.
    pub fn union(self, other: Self) -> Option<Self> {
        (self.first.max(other.first).0 <= self.last.min(other.last).0 + 1)
            .then(|| Self { first: self.first.min(other.first), last: self.last.max(other.last) })
    }

    /// The identities, in ascending order.
    pub fn iter(self) -> impl Iterator<Item = Ssi> {
        (self.first.0..=self.last.0).map(Ssi)
    }
}

impl From<Ssi> for SsiRange {
    fn from(ssi: Ssi) -> Self {
        Self { first: ssi, last: ssi }
    }
}

impl fmt::Display for SsiRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count() {
            1 => write!(f, "{}", self.first),
            _ => write!(f, "{}-{}", self.first, self.last),
        }
    }
}

/// A mobile network identity: a country code (10 bits) and a network code (14 bits).
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mni(u32);

impl Mni {
    /// `None` if `mcc` exceeds 1,023 or `mnc` 16,383.
    pub const fn new(mcc: u16, mnc: u16) -> Option<Self> {
        if mcc < 1 << 10 && mnc < 1 << 14 { Some(Self((mcc as u32) << 14 | mnc as u32)) } else { None }
    }

    /// The identity in the low 24 bits of `value`, laid out as by [`Mni::packed`].
    #[inline]
    pub const fn from_low_bits(value: u32) -> Self {
        Self(value & 0xff_ffff)
    }

    /// The 24 bits as they are sent: MCC, then MNC.
    pub const fn packed(self) -> u32 {
        self.0
    }

    /// The mobile country code.
    #[inline]
    pub const fn mcc(self) -> u16 {
        (self.0 >> 14) as u16
    }

    /// The mobile network code.
    #[inline]
    pub const fn mnc(self) -> u16 {
        self.0 as u16 & 0x3fff
    }
}

impl fmt::Display for Mni {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.mcc(), self.mnc())
    }
}

impl fmt::Debug for Mni {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mni({self})")
    }
}

/// A TETRA subscriber identity, which is unique in the world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tsi {
    /// The network.
    pub mni: Mni,
    /// The identity within it.
    pub ssi: Ssi,
}

impl fmt::Display for Tsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.mni, self.ssi)
    }
}

/// A number that stands for an entry of the sender's short-number list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShortNumber(pub u8);

/// The number, 1 to 255, by which a call selects an area. On the air, 0 selects none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AreaNumber(NonZeroU8);

impl AreaNumber {
    /// Number 15, which means all areas of this SwMI unless it is defined otherwise.
    pub const ALL_AREAS: Self = Self::new(15).unwrap();

    /// `None` for 0.
    #[inline]
    pub const fn new(number: u8) -> Option<Self> {
        match NonZeroU8::new(number) {
            Some(number) => Some(Self(number)),
            None => None,
        }
    }

    /// The number.
    pub const fn get(self) -> u8 {
        self.0.get()
    }
}
