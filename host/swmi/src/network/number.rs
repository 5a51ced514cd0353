//! Numbers in the form in which barring compares them.

use std::fmt::{self, Write};

use tetrascreen_pdu::{Digits, Mni, Ssi, Tsi};

/// A 1 in each digit's place.
pub(super) const ONES: u128 = u128::MAX / 0xf;

/// A number or barring string with its prefixes replaced, so up to 31 digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(hidden)]
pub struct FullNumber {
    left_aligned: u128,
    len: usize,
}

impl From<Digits> for FullNumber {
    #[inline]
    fn from(digits: Digits) -> Self {
        Self { left_aligned: digits.left_aligned(), len: digits.len() }
    }
}

impl FullNumber {
    #[inline]
    pub(super) fn from_parts(left_aligned: u128, len: usize) -> Self {
        Self { left_aligned, len }
    }

    /// `digits`, with `prefix` in place of a leading `+`.
    #[inline]
    pub fn new(digits: Digits, prefix: crate::InternationalPrefix) -> Self {
        let number = Self::from(digits);
        if number.first() == Some(Digits::PLUS) {
            number.skip(1).after(prefix.digits().into())
        } else {
            number
        }
    }

    /// An identity as MCC (3 digits), MNC (4) and SSI (8), if it can be written so (EN 300 392-5, 6.5.3).
    #[inline(always)]
    pub fn of_identity(Tsi { mni, ssi }: Tsi) -> Option<Self> {
        let bcd = |number: u32| BCD.get(number as usize).copied().map(u64::from);
        let (mcc, mnc, ssi) = (u32::from(mni.mcc()), u32::from(mni.mnc()), ssi.get());
        if mcc > 999 {
            return None;
        }
        let digits = bcd(mcc)? << 48 | bcd(mnc)? << 32 | bcd(ssi / 10_000)? << 16 | bcd(ssi % 10_000)?;
        Some(Self { left_aligned: u128::from(digits) << 68, len: 15 })
    }

    /// The MCC and MNC, with which every identity of that network starts.
    pub(super) fn of_network(mni: Mni) -> Option<Self> {
        Some(Self::of_identity(Tsi { mni, ssi: Ssi::MIN })?.take(7))
    }

    /// `None` if there are more than [`Digits::MAX_LEN`].
    pub fn digits(self) -> Option<Digits> {
        Digits::from_codes(self.codes()).ok()
    }

    /// The air-interface codes, in dialling order.
    pub fn codes(self) -> impl Iterator<Item = u8> {
        (0..self.len).map(move |at| self.code(at))
    }

    /// How many digits there are.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The codes, 4 bits each, with the first digit in the highest bits and zeros after the last.
    #[inline]
    pub fn left_aligned(self) -> u128 {
        self.left_aligned
    }

    /// Whether `start` is a prefix of this, or equal to it.
    #[inline]
    pub fn starts_with(self, start: Self) -> bool {
        start.len <= self.len
            && (self.left_aligned ^ start.left_aligned).leading_zeros() as usize >= 4 * start.len
    }

    #[inline]
    fn code(self, at: usize) -> u8 {
        (self.left_aligned << (4 * at) >> 124) as u8
    }

    #[inline]
    pub(super) fn first(self) -> Option<u8> {
        (self.len > 0).then(|| self.code(0))
    }

    #[inline]
    pub(super) fn last(self) -> Option<u8> {
        Some(self.code(self.len.checked_sub(1)?))
    }

    /// Only `+`, which is 1100, has both of its high bits set.
    #[inline]
    pub(super) fn has_plus(self) -> bool {
        self.left_aligned & self.left_aligned << 1 & ONES << 3 != 0
    }

    /// The first `count` digits, which must be there.
    #[inline]
    pub fn take(self, count: usize) -> Self {
        Self { left_aligned: self.left_aligned & !(u128::MAX >> (4 * count)), len: count }
    }

    /// Without the first `count` digits, which must be there.
    #[inline]
    pub(super) fn skip(self, count: usize) -> Self {
        Self { left_aligned: self.left_aligned << (4 * count), len: self.len - count }
    }

    /// With `prefix` in front.
    #[inline]
    pub(super) fn after(self, prefix: Self) -> Self {
        let rest = self.left_aligned >> (4 * prefix.len);
        Self { left_aligned: prefix.left_aligned | rest, len: prefix.len + self.len }
    }

    /// One integer that sorts in lexicographic order. Each code is raised by 1, so that 0 marks the end.
    #[inline]
    pub(super) fn key(self) -> u128 {
        self.left_aligned + (ONES & !(u128::MAX >> (4 * self.len)))
    }

    /// The lowest key above those of all the numbers that start with this.
    pub(super) fn key_end(self) -> u128 {
        (self.key() | u128::MAX >> (4 * self.len)).saturating_add(1)
    }
}

impl fmt::Display for FullNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.codes().try_for_each(|code| f.write_char(b"0123456789*#+"[usize::from(code)].into()))
    }
}

/// Each number below 10,000 as four decimal digits of 4 bits.
static BCD: [u16; 10_000] = {
    let (mut table, mut number) = ([0; 10_000], 1);
    while number < table.len() {
        table[number] = table[number / 10] << 4 | (number % 10) as u16;
        number += 1;
    }
    table
};
