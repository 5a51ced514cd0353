//! Bit strings, borrowed and owned. The first bit is the most significant bit of the first byte.

use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::str::FromStr;

/// A borrowed bit string.
#[derive(Clone, Copy, Default)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    start: usize,
    end: usize,
}

impl<'a> Bits<'a> {
    /// The first `len` bits of `bytes`, or `None` if there are fewer.
    pub fn new(bytes: &'a [u8], len: usize) -> Option<Self> {
        (len.div_ceil(8) <= bytes.len()).then_some(Self { bytes, start: 0, end: len })
    }

    /// The length in bits.
    #[inline]
    pub fn len(self) -> usize {
        self.end - self.start
    }

    /// Whether there are no bits.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The bits, first to last.
    pub fn iter(self) -> impl Iterator<Item = bool> + 'a {
        (self.start..self.end).map(move |at| self.bytes[at / 8] & (0x80 >> (at % 8)) != 0)
    }

    /// The bits in groups of eight, the last one filled with zeros.
    pub fn bytes(mut self) -> impl Iterator<Item = u8> + 'a {
        core::iter::from_fn(move || {
            let width = self.len().min(8);
            let (byte, rest) = self.split_at(width).filter(|_| width > 0)?;
            self = rest;
            Some((byte.value() << (8 - width)) as u8)
        })
    }

    /// The first `len` bits and the rest, or `None` if there are fewer.
    #[inline]
    pub fn split_at(self, len: usize) -> Option<(Self, Self)> {
        (len <= self.len())
            .then(|| (Self { end: self.start + len, ..self }, Self { start: self.start + len, ..self }))
    }

    /// Where the bits start in the string that they were split from.
    pub fn offset(self) -> usize {
        self.start
    }

    /// The bytes and the place in the first of them, as nom's bit parsers want their input.
    pub(crate) fn as_nom_input(self) -> (&'a [u8], usize) {
        (&self.bytes[self.start / 8..], self.start % 8)
    }

    /// At least this many of the bits in a [`Bits::window`] are from the string, if it has that many.
    pub(crate) const WINDOW: usize = 57;

    /// The first bits, from the top of the word down. Whatever follows the string's end may be anything.
    #[inline]
    pub(crate) fn window(self) -> u64 {
        let bytes = &self.bytes[self.start / 8..];
        let word = match (bytes.first_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
            (Some(&eight), _) => u64::from_be_bytes(eight),
            // Two halves that overlap, which is quicker than a byte at a time.
            (None, Some((&high, &low))) => {
                let [high, low] = [high, low].map(|half| u64::from(u32::from_be_bytes(half)));
                high << 32 | low << (64 - 8 * bytes.len())
            }
            (None, None) => bytes.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
        };
        word << (self.start % 8)
    }

    /// Up to 32 bits as a number.
    #[inline]
    pub(crate) fn value(self) -> u32 {
        debug_assert!(self.len() <= 32);
        (self.window() >> 32 >> (32 - self.len())) as u32
    }
}

impl PartialEq for Bits<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.bytes().eq(other.bytes())
    }
}

impl Eq for Bits<'_> {}

impl fmt::Display for Bits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|bit| f.write_char(if bit { '1' } else { '0' }))
    }
}

impl fmt::Debug for Bits<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

/// An owned bit string. As text it is `0`s and `1`s; white space and `_` may set fields apart.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct BitBuf {
    /// The bits after `len` are zero.
    bytes: Vec<u8>,
    len: usize,
}

impl BitBuf {
    /// An empty string.
    pub fn new() -> Self {
        Self::default()
    }

    /// Borrows the bits.
    #[inline]
    pub fn as_bits(&self) -> Bits<'_> {
        Bits { bytes: &self.bytes, start: 0, end: self.len }
    }

    /// The bits in groups of eight, the last one filled with zeros.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The length in bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Appends one bit.
    pub fn push(&mut self, bit: bool) {
        if self.len.is_multiple_of(8) {
            self.bytes.push(0);
        }
        self.bytes[self.len / 8] |= u8::from(bit) << (7 - self.len % 8);
        self.len += 1;
    }

    /// Appends the low `width` bits of `value`, most significant first.
    pub fn push_value(&mut self, value: u32, width: u32) {
        self.extend((0..width).rev().map(|bit| value.unbounded_shr(bit) & 1 == 1));
    }
}

impl Extend<bool> for BitBuf {
    fn extend<I: IntoIterator<Item = bool>>(&mut self, bits: I) {
        bits.into_iter().for_each(|bit| self.push(bit));
    }
}

impl FromIterator<bool> for BitBuf {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut buffer = Self::new();
        buffer.extend(bits);
        buffer
    }
}

impl From<Bits<'_>> for BitBuf {
    fn from(bits: Bits<'_>) -> Self {
        Self { bytes: bits.bytes().collect(), len: bits.len() }
    }
}

/// A character that has no place in a bit string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("character {position} is {found:?}, not 0 or 1")]
#[non_exhaustive]
pub struct NotABit {
    /// Where it is, counted from 1.
    pub position: usize,
    /// The character.
    pub found: char,
}

impl FromStr for BitBuf {
    type Err = NotABit;

    fn from_str(text: &str) -> Result<Self, NotABit> {
        (text.chars().zip(1..))
            .filter(|&(found, _)| !found.is_whitespace() && found != '_')
            .map(|(found, position)| match found {
                '0' => Ok(false),
                '1' => Ok(true),
                _ => Err(NotABit { position, found }),
            })
            .collect()
    }
}

impl fmt::Display for BitBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_bits(), f)
    }
}

impl fmt::Debug for BitBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_bits(), f)
    }
}
