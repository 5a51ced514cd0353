//! PDUs as people write them: bits, or hexadecimal with a length.

use std::io::{self, Read};

use tetrascreen_pdu::BitBuf;

use crate::lines::{self, Line};
use crate::text::excerpt;

/// Why some text is not a PDU.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadText(String);

/// Reads `0`s and `1`s, or `HEX/LENGTH` with the length in bits, or `0xHEX` for all its bits.
///
/// White space and `_` may set fields apart, and so may `:` in hexadecimal. The first bit is the most significant of
/// the first digit, and those after the length are ignored.
pub fn parse(text: &str) -> Result<BitBuf, BadText> {
    let text = text.trim();
    let (digits, length) =
        text.split_once('/').map_or((text, None), |(digits, length)| (digits, Some(length)));
    let unprefixed = digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X"));
    if unprefixed.is_none() && length.is_none() {
        let advice =
            |error| BadText(format!("{error}. Hexadecimal needs its length in bits, as in 30000800/25"));
        return text.parse().map_err(advice);
    }

    let mut bits = BitBuf::new();
    for found in unprefixed
        .unwrap_or(digits)
        .chars()
        .filter(|&character| !character.is_whitespace() && !"_:".contains(character))
    {
        let digit =
            found.to_digit(16).ok_or_else(|| BadText(format!("{found:?} is not a hexadecimal digit")))?;
        bits.push_value(digit, 4);
    }
    let Some(length) = length.map(str::trim) else { return Ok(bits) };
    let len =
        length.parse().map_err(|_| BadText(format!("`{}` is not a length in bits", excerpt(length))))?;
    match bits.as_bits().split_at(len) {
        Some((pdu, padding)) if padding.len() < 8 => Ok(pdu.into()),
        // A length in bytes, taken for one in bits, would cut the PDU short.
        _ => Err(BadText(format!("the length is {len} bits, but the digits hold {}", bits.len()))),
    }
}

/// Yields the number and the PDU of each line that is not blank, and ends after an error.
///
/// The text is UTF-8 or UTF-16, and a line holds at most 65,536 bytes.
pub fn read<'a>(
    source: impl Read + 'a,
) -> io::Result<impl Iterator<Item = io::Result<(u64, Result<BitBuf, BadText>)>> + 'a> {
    let too_long = || BadText(format!("the line is longer than {} bytes", lines::MAX_BYTES));
    let pdu = move |Line { number, text, cut }| (number, if cut { Err(too_long()) } else { parse(&text) });
    Ok(lines::read(source)?.map(move |line| line.map(pdu)))
}
