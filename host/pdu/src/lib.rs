//! Codecs for TETRA call control and supplementary service PDUs.

#![no_std]

extern crate alloc;

mod bits;
mod digits;
mod identity;

pub use bits::{BitBuf, Bits, NotABit};
pub use digits::{Digits, DigitsError};
pub use identity::{AreaNumber, Mni, ShortNumber, Ssi, SsiRange, Tsi};
