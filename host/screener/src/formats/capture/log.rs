//! The debug logs of tetra-bluestation and flowstation, which print each primitive between their layers.

use std::io::{self, Read};

use tetrascreen_pdu::{BitBuf, Ssi};

use super::{Content, Record, Skip, Uplink};
use crate::lines::{self, Line};

/// The primitive that hands a received PDU to the CMCE.
const RECEIVED: &str = "LcmcMleUnitdataInd {";
/// The one that takes a PDU from the CMCE, to be sent.
const SENT: &str = "LcmcMleUnitdataReq {";
/// The source file that logs the primitive when the stack plays a radio, and so receives the downlink.
const RADIO: &str = "cmce_ms.rs";

/// Yields a record for each line that is not blank, and ends after an error.
///
/// The text is UTF-8 or UTF-16. Only the first 65,536 bytes of a line are read.
pub fn read_log<'a>(source: impl Read + 'a) -> io::Result<impl Iterator<Item = io::Result<Record>> + 'a> {
    let record = |Line { number, text, .. }| Record { number, time: None, content: content(&text) };
    Ok(lines::read(source)?.map(move |line| line.map(record)))
}

/// Whether `line`, even with its spaces removed, shows that its file is a log.
pub(super) fn is_log_line(line: &str) -> bool {
    let has_level = || ["TRACE", "DEBUG", "INFO", "WARN", "ERROR"].iter().any(|level| line.contains(level));
    line.contains("LcmcMleUnitdata") || line.contains(".rs:") && has_level()
}

fn content(line: &str) -> Content {
    match line.split_once(RECEIVED) {
        Some((origin, _)) if origin.contains(RADIO) => Skip::Downlink.into(),
        Some((_, primitive)) => received(primitive).unwrap_or_else(Content::Damaged),
        None if line.contains(SENT) => Skip::Downlink.into(),
        None => Skip::OtherLine.into(),
    }
}

/// Reads `sdu: BitBuffer { <5 ^8 >61 010^0011... }, ... TetraAddress { ssi: 2001, ssi_type: Issi }`.
fn received(primitive: &str) -> Result<Content, String> {
    let (buffer, rest) =
        between(primitive, "BitBuffer {", &['}']).ok_or("the line ends before its PDU does")?;
    let pdu = unread_bits(buffer)?;
    let (ssi, _) =
        between(rest, "ssi:", &[',', '}']).ok_or("the line ends before the sender's `ssi` does")?;
    let sender = ssi.parse().ok().and_then(Ssi::new).ok_or("`ssi` is not an identity from 0 to 16777215")?;
    Ok(match between(rest, "ssi_type:", &[',', '}']) {
        _ if rest.contains("encrypted: true") => Skip::Encrypted.into(),
        Some(("Esi", _)) => Skip::Encrypted.into(),
        Some(("Ussi" | "Smi" | "EventLabel", _)) => Skip::NoSsi.into(),
        _ => Content::Uplink(Uplink { sender, pdu }),
    })
}

/// A buffer prints its start, position and end, then its bits with `^` at the position.
fn unread_bits(buffer: &str) -> Result<BitBuf, String> {
    let (_, bits) = buffer.rsplit_once('^').ok_or("no `^` marks the start of the PDU")?;
    let pdu: BitBuf = bits.parse().map_err(|error| format!("in the PDU, {error}"))?;
    let place = |mark| between(buffer, mark, &[' '])?.0.parse::<usize>().ok();
    match (place(" ^"), place(" >")) {
        (Some(position), Some(end)) if end.checked_sub(position) != Some(pdu.len()) => {
            Err(format!("the PDU should run from bit {position} to {end}, but has {} bits", pdu.len()))
        }
        _ => Ok(pdu),
    }
}

/// The trimmed text from the first `start` to one of `ends`, and what follows that.
fn between<'a>(text: &'a str, start: &str, ends: &[char]) -> Option<(&'a str, &'a str)> {
    let (inside, rest) = text.split_once(start)?.1.split_once(ends)?;
    Some((inside.trim(), rest))
}
