//! Digit strings as the tables hold them.

use tetrascreen_layout::tables::DIGITS;
use tetrascreen_swmi::pdu::Digits;

const BITS: usize = 4 * DIGITS;

/// The first `len` digits of `left_aligned`, at most [`DIGITS`], followed by padding.
pub fn padded(left_aligned: u128, len: usize) -> u128 {
    // The padding code is all ones.
    (left_aligned | u128::MAX >> (4 * len)) >> (128 - BITS)
}

/// An external number, or all padding if there is none.
pub fn external(number: Option<Digits>) -> u128 {
    let digits = number.unwrap_or_default();
    padded(digits.left_aligned(), digits.len())
}
