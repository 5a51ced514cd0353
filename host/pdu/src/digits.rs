//! Strings of dialled digits.

use core::fmt::{self, Write};
use core::str::FromStr;

/// The characters, in the order of their codes (EN 300 392-2, 14.8.20).
const ALPHABET: &[u8; 13] = b"0123456789*#+";

/// Up to 24 of `0` to `9`, `*`, `#` and `+`, packed. They sort as a dictionary does.
//
// The digits run down from the top bit, and the low byte counts them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Digits(u128);

/// Why something is not a string of digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DigitsError {
    /// There are more than [`Digits::MAX_LEN`].
    #[error("more than 24 digits")]
    TooLong,
    /// A character is not in the alphabet.
    #[error("{0:?} is not one of 0 to 9, *, # and +")]
    NotADigit(char),
    /// A code is 13 or more.
    #[error("digit code {0} is reserved")]
    Reserved(u8),
}

impl Digits {
    /// No digits.
    pub const EMPTY: Self = Self(0);
    /// The most digits that an external number has.
    pub const MAX_LEN: usize = 24;
    /// The code of `+`.
    pub const PLUS: u8 = 12;

    /// Packs air-interface codes, given in dialling order.
    pub fn from_codes(codes: impl IntoIterator<Item = u8>) -> Result<Self, DigitsError> {
        codes.into_iter().try_fold(Self::EMPTY, Self::followed_by)
    }

    #[inline]
    pub(crate) fn followed_by(self, code: u8) -> Result<Self, DigitsError> {
        if code > Self::PLUS {
            Err(DigitsError::Reserved(code))
        } else if self.len() == Self::MAX_LEN {
            Err(DigitsError::TooLong)
        } else {
            Ok(Self((self.0 | u128::from(code) << (124 - 4 * self.len())) + 1))
        }
    }

    /// How many digits there are.
    #[inline]
    pub const fn len(self) -> usize {
        self.0 as u8 as usize
    }

    /// Whether there are none.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The codes, 4 bits each, with the last digit in the lowest bits: `112` is `0x112`.
    #[doc(hidden)]
    pub const fn packed(self) -> u128 {
        self.0.unbounded_shr(128 - 4 * self.len() as u32)
    }

    /// The codes, 4 bits each, with the first digit in the highest bits and zeros after the last.
    #[doc(hidden)]
    #[inline]
    pub const fn left_aligned(self) -> u128 {
        self.0 & !0xff
    }

    /// The air-interface codes, in dialling order.
    pub fn codes(self) -> impl ExactSizeIterator<Item = u8> {
        (0..self.len()).map(move |index| (self.0 >> (124 - 4 * index)) as u8 & 0xf)
    }
}

impl FromStr for Digits {
    type Err = DigitsError;

    fn from_str(text: &str) -> Result<Self, DigitsError> {
        text.chars().try_fold(Self::EMPTY, |digits, found| {
            let code = ALPHABET.iter().position(|&digit| char::from(digit) == found);
            digits.followed_by(code.ok_or(DigitsError::NotADigit(found))? as u8)
        })
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.codes().try_for_each(|code| f.write_char(ALPHABET[usize::from(code)].into()))
    }
}

impl fmt::Debug for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
