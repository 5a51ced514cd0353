//! Numbers and patterns as the tables hold them.

use tetrascreen_layout::tables::{ANY, PATTERN_DIGITS};

/// The first `width` of `codes`, followed by `padding` if they are fewer. The first takes the top four bits.
pub fn pack(codes: impl IntoIterator<Item = u8>, padding: u8, width: usize) -> u128 {
    let digits = codes.into_iter().chain(std::iter::repeat(padding)).take(width);
    digits.fold(0, |packed, code| packed << 4 | u128::from(code))
}

/// A pattern of [`PATTERN_DIGITS`] for the numbers that start with `codes`.
pub fn starting_with(codes: impl IntoIterator<Item = u8>) -> u32 {
    pack(codes, ANY, PATTERN_DIGITS) as u32
}
