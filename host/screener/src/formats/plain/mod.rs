//! PDUs as JSON objects with plain keys, which `docs/plain-pdus.md` lists.
//!
//! Each PDU's keys are declared once, for both ways, and its bits come from the codecs of [`pdu`](crate::pdu).
//!
//! ```
//! use tetrascreen_screener::pdu::ss::Direction;
//! use tetrascreen_screener::plain;
//!
//! let json = r#"{"type":"sna_assign_ack","numbers":[5],"successful":true}"#;
//! let bits = plain::encode_ss(json)?;
//! assert_eq!(bits, "000111 00110 1 0001 00000101 0".parse()?);
//! assert_eq!(plain::describe_ss(bits.as_bits(), Direction::Uplink), json);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ap;
mod area_selection;
mod boc;
mod elements;
mod form;
mod pdus;
mod sna;

use std::io;

use tetrascreen_pdu::cmce::{DFacility, Routeing, UFacility};
use tetrascreen_pdu::ss::Direction;
use tetrascreen_pdu::{BitBuf, Bits, Pdu};

use self::form::{Mistake, Read, Reader, read_list, scalar};
use self::pdus::{CMCE, SS};
use super::calls::line;
use super::calls::object::{Object, whole_number};
use crate::lines::{self, Line};

/// Why an object is not a PDU. It names the key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadKeys(String);

/// The plain form of a U-FACILITY, D-FACILITY, D-RELEASE or D-TX GRANTED. `None` for any other PDU, or a damaged one.
pub fn describe(pdu: Bits<'_>, direction: Direction) -> Option<String> {
    CMCE.write(pdu, direction)
}

/// The plain form of an SS PDU. One that has none, or is damaged, is `{"type": "other"}` with its `bits`.
pub fn describe_ss(pdu: Bits<'_>, direction: Direction) -> String {
    SS.write(pdu, direction).unwrap_or_default()
}

/// The call control PDU that one JSON object describes. That is any of:
///
/// - what [`describe`] gives, or `tetrascreen decode --json` prints
/// - a line of a calls file, whose sender plays no part
/// - what [`describe_ss`] gives, for a U-FACILITY or D-FACILITY as `direction` says
pub fn encode(json: &str, direction: Direction) -> Result<BitBuf, BadKeys> {
    let (object, text) = (line::object(json).map_err(BadKeys)?, trimmed(json));
    let facility = |pdu| {
        let bits = match direction {
            Direction::Uplink => UFacility::new(Routeing::SameSwmi, vec![pdu]).emit(),
            Direction::Downlink => DFacility::new(vec![pdu]).emit(),
        };
        bits.map_err(|error| Mistake::new(format_args!("does not fit its fields: {error}")))
    };
    let pdu = match ["fields", "pdu", "type"].into_iter().find(|key| object.has(key)) {
        Some("fields") => from_fields(&object),
        Some("pdu") => CMCE.read(text, None),
        Some(_) => SS.read(text, Some(direction)).and_then(facility),
        None if direction == Direction::Downlink => Reader::object(text, pdus::emit::<DFacility>),
        None => return line::pdu(&object).map_err(BadKeys),
    };
    pdu.map_err(|mistake| BadKeys(mistake.to_string()))
}

/// The SS PDU that [`describe_ss`] would give as `json`, or for which `tetrascreen decode --json` prints that.
pub fn encode_ss(json: &str) -> Result<BitBuf, BadKeys> {
    let object = line::object(json).map_err(BadKeys)?;
    let pdu = if object.has("fields") { from_fields(&object) } else { SS.read(trimmed(json), None) };
    pdu.map_err(|mistake| BadKeys(mistake.to_string()))
}

/// Yields the number and the text of each line that is not blank, read as a calls file is.
#[doc(hidden)]
pub fn lines<'a>(
    source: impl io::Read + 'a,
) -> io::Result<impl Iterator<Item = io::Result<(u64, Result<String, BadKeys>)>> + 'a> {
    let too_long = || BadKeys(format!("the line is longer than {} bytes", lines::MAX_BYTES));
    let text = move |Line { number, text, cut }| (number, if cut { Err(too_long()) } else { Ok(text) });
    Ok(lines::read(source)?.map(move |line| line.map(text)))
}

/// For the `ss` and `routeing` of a line of a calls file.
pub(super) fn u_facility(line: &Object<'_>) -> Result<BitBuf, String> {
    pdus::emit::<UFacility>(&mut Reader::of(line)).map_err(|mistake| mistake.to_string())
}

fn trimmed(json: &str) -> &str {
    json.trim_start_matches('\u{feff}').trim()
}

/// Joins the bits of a listing of fields.
fn from_fields(listing: &Object<'_>) -> Read<BitBuf> {
    let field = |json: &str| {
        let object = Object::parse(json).map_err(|_| Mistake::expected("an object", json))?;
        let mut keys = Reader::of(&object);
        let bits: BitBuf = keys.require("bits")?;
        let spelt = bits.as_bits().iter().fold(0_u32, |value, bit| value << 1 | u32::from(bit));
        let wanted = format!("{spelt}, as `bits` has it (change those too)");
        keys.with("value", |json| {
            scalar(json, wanted, |value| whole_number(value).filter(|&value: &u32| value == spelt))
        })?;
        Ok(bits)
    };
    let fields = Reader::of(listing).with("fields", |json| read_list(json, field))?.unwrap_or_default();
    Ok(fields.iter().flat_map(|bits| bits.as_bits().iter()).collect())
}
