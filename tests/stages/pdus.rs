//! Uplink PDUs as strings of `0` and `1`, from the tables of EN 300 392-2, clause 14.7.2. Spaces part the fields.

use rand::prelude::*;

/// SSI 2001, with its address type.
pub const TO_2001: &str = "01 000000000000011111010001";

/// A U-SETUP for individual speech at priority 0, up to its address.
pub const SETUP: &str = "00111 0000 0 0 000 0 00 00 0 0000 00";

/// An SS PDU's start: area selection's INVOKE (EN 300 392-12-8, table 16).
pub const INVOKE: &str = "001000 01100";

pub fn unspaced(bits: &str) -> String {
    bits.replace(' ', "")
}

pub fn mni(mcc: u32, mnc: u32) -> String {
    format!("{mcc:010b} {mnc:014b}")
}

/// Bits with their 11-bit length in front.
pub fn counted(bits: &str) -> String {
    format!("{:011b} {bits} ", unspaced(bits).len())
}

/// A type 3 element, with its M-bit.
pub fn element(identifier: u8, contents: &str) -> String {
    format!("1 {identifier:04b} {}", counted(contents))
}

/// The external subscriber number element, for digit codes in hexadecimal.
pub fn external(codes: &str) -> String {
    let codes: Vec<_> = codes.chars().map(|code| format!("{:04b}", code.to_digit(16).unwrap())).collect();
    element(2, &codes.concat())
}

/// A facility element that invokes an area, without inhibition.
pub fn invoke(routeing: &str, area: u8) -> String {
    element(3, &format!("{routeing} {INVOKE} {area:08b} 0 0"))
}

/// A U-SETUP to SSI 2001 with type 3 elements.
pub fn setup_with(elements: &[&str]) -> String {
    format!("{SETUP} {TO_2001} 1 {} 0", elements.concat())
}

/// A request's header, and then `pdu` with noise up to a whole byte.
pub fn packet(header: u64, pdu: &str, random: &mut impl Rng) -> Vec<u8> {
    let padded = format!("{}{:08b}", unspaced(pdu), random.random::<u8>());
    let bytes =
        (0..unspaced(pdu).len().div_ceil(8)).map(|at| u8::from_str_radix(&padded[8 * at..][..8], 2).unwrap());
    header.to_le_bytes().into_iter().chain(bytes).collect()
}
