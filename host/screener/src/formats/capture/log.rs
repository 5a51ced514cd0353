//! The debug logs of tetra-bluestation and flowstation, which print each primitive between their layers.

use std::collections::VecDeque;
use std::io::{self, Read};

use tetrascreen_pdu::{BitBuf, Ssi};

use super::{Content, Record, Skip, Uplink, journal, llc};
use crate::lines::{self, Line};

/// The primitive that hands a received PDU from the MLE to the CMCE.
const TO_CMCE: &str = "LcmcMleUnitdataInd {";
/// Those that hand it from the LLC to the MLE. Newer versions print no other at the debug level.
const TO_MLE: [&str; 2] = ["TlaTlDataIndBl {", "TlaTlUnitdataIndBl {"];
/// The one that takes a PDU from the CMCE, to be sent.
const SENT: &str = "LcmcMleUnitdataReq {";
/// How the source files end that log when the stack plays a radio, and so receives the downlink.
const RADIO: &str = "_ms.rs";
/// How many different PDUs may come between two printings of one.
const MAX_RECENT: usize = 64;
/// How many statements may print one PDU.
const MAX_STATEMENTS: usize = 16;

/// Yields a record for each line that is not blank, and ends after an error.
///
/// The text is UTF-8 or UTF-16, or entries of `journalctl -o json`. Only the first 65,536 bytes of a line are read.
pub fn read_log<'a>(source: impl Read + 'a) -> io::Result<impl Iterator<Item = io::Result<Record>> + 'a> {
    let mut recent = Recent::default();
    let mut record = move |Line { number, text, .. }| {
        let content = match journal::message(&text).unwrap_or(Ok(text)) {
            Ok(text) => content(&text, &mut recent),
            Err(cause) => Content::Damaged(cause.into()),
        };
        Record { number, time: None, content }
    };
    Ok(lines::read(source)?.map(move |line| line.map(&mut record)))
}

/// Whether `line`, even with its spaces removed, shows that its file is a log.
pub(super) fn is_log_line(line: &str) -> bool {
    let has_level = || ["TRACE", "DEBUG", "INFO", "WARN", "ERROR"].iter().any(|level| line.contains(level));
    has_primitive(line) || line.contains(".rs:") && has_level()
}

pub(super) fn has_primitive(line: &str) -> bool {
    line.contains("LcmcMleUnitdata")
        || TO_MLE.iter().any(|name| line.contains(name.trim_end_matches([' ', '{'])))
}

fn content(line: &str, recent: &mut Recent) -> Content {
    let found = [TO_CMCE].into_iter().chain(TO_MLE).find_map(|name| Some((name, line.split_once(name)?)));
    let Some((name, (origin, primitive))) = found else {
        return if line.contains(SENT) { Skip::Downlink } else { Skip::OtherLine }.into();
    };
    if origin.contains(RADIO) {
        return Skip::Downlink.into();
    }
    match if name == TO_CMCE { to_cmce(primitive) } else { to_mle(primitive) } {
        Ok(uplink) if recent.is_new(&uplink, (name, statement(origin))) => Content::Uplink(uplink),
        Ok(_) => Skip::Repeated.into(),
        Err(content) => content,
    }
}

/// Reads `sdu: BitBuffer { <5 ^8 >61 010^0011... }, ... TetraAddress { ssi: 2001, ssi_type: Issi }`.
fn to_cmce(primitive: &str) -> Result<Uplink, Content> {
    let pdu = buffer(primitive).map_err(Content::Damaged)?;
    Ok(Uplink { sender: sender(primitive)?, pdu })
}

/// Reads `TetraAddress { ssi: 2001, ssi_type: Issi }, ... tl_sdu: Some(BitBuffer { <5 ^5 >61 ^0100011... })`.
fn to_mle(primitive: &str) -> Result<Uplink, Content> {
    if primitive.contains("tl_sdu: None") {
        return Err(Skip::NotCallControl.into());
    }
    let tl_sdu = buffer(primitive).map_err(Content::Damaged)?;
    Ok(Uplink { pdu: llc::cmce_pdu(tl_sdu.as_bits())?.into(), sender: sender(primitive)? })
}

fn sender(primitive: &str) -> Result<Ssi, Content> {
    let damaged = |cause: &str| Content::Damaged(cause.into());
    let (ssi, _) = between(primitive, "ssi:", &[',', '}'])
        .ok_or_else(|| damaged("the line ends before the sender's `ssi` does"))?;
    let sender = ssi
        .parse()
        .ok()
        .and_then(Ssi::new)
        .ok_or_else(|| damaged("`ssi` is not an identity from 0 to 16777215"))?;
    match between(primitive, "ssi_type:", &[',', '}']) {
        _ if primitive.contains("encrypted: true") => Err(Skip::Encrypted.into()),
        Some(("Esi", _)) => Err(Skip::Encrypted.into()),
        Some(("Ussi" | "Smi" | "EventLabel", _)) => Err(Skip::NoSsi.into()),
        _ => Ok(sender),
    }
}

/// What tells one logging statement from another: its `file.rs:line`, and the word before the message.
fn statement(origin: &str) -> String {
    let words: Vec<_> = origin.split_whitespace().collect();
    let place = words.iter().find(|word| word.contains(".rs:"));
    let label = words.windows(2).find(|pair| pair[1] == "SapMsg").map(|pair| &pair[0]);
    let label = label.filter(|word| !word.contains(|character: char| character.is_ascii_digit()));
    place.into_iter().chain(label).copied().collect()
}

/// A primitive's name, and the [`statement`] that printed it.
type Printer = (&'static str, String);

/// Each layer prints a PDU as it passes, and a radio may also send the same one again. So a PDU has been received as
/// often as any one statement has printed it.
#[derive(Default)]
struct Recent(VecDeque<(Uplink, Vec<(Printer, u64)>)>);

impl Recent {
    fn is_new(&mut self, uplink: &Uplink, printer: Printer) -> bool {
        let known = self.0.iter().position(|(seen, _)| seen == uplink).and_then(|index| self.0.remove(index));
        let (uplink, mut counts) = known.unwrap_or_else(|| (uplink.clone(), Vec::new()));
        let received = counts.iter().map(|&(_, count)| count).max().unwrap_or(0);
        let printed =
            counts.iter().position(|(other, _)| *other == printer).map_or(0, |index| counts.remove(index).1);
        counts.insert(0, (printer, printed + 1));
        counts.truncate(MAX_STATEMENTS);
        self.0.push_front((uplink, counts));
        self.0.truncate(MAX_RECENT);
        printed == received
    }
}

/// A buffer prints its start, position and end, then its bits with `^` at the position.
fn buffer(primitive: &str) -> Result<BitBuf, String> {
    let (buffer, _) = between(primitive, "BitBuffer {", &['}']).ok_or("the line ends before its PDU does")?;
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
