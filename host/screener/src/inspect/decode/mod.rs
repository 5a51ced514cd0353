//! Lists any PDU field by field, with what the values mean, as `docs/decode.md` describes.
//!
//! ```
//! use tetrascreen_screener::decode::{self, Kind};
//! use tetrascreen_screener::pdu::ss::Direction;
//!
//! let pdu = decode::parse("30000800/25")?;
//! let release = decode::decode(pdu.as_bits(), Kind::Cmce, Direction::Downlink);
//! assert_eq!(release.name, "D-RELEASE");
//! assert_eq!(release.fields[2].meaning.as_deref(), Some("service not available"));
//! # Ok::<(), decode::BadText>(())
//! ```

mod meanings;

use tetrascreen_pdu::ss::{self, Direction, area_selection, isi, sna};
use tetrascreen_pdu::{self as pdu, BitBuf, Bits, Fault, Pdu, cmce};

pub use crate::formats::notation::{BadText, parse, read};

/// What a string of bits is to be read as. The bits themselves do not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A CMCE PDU, from its 5-bit type on.
    Cmce,
    /// An SS PDU with nothing around it.
    Ss,
    /// The ANF-ISISS PDU that belongs to a call.
    IsiCallRelated,
    /// The ANF-ISISS PDU that belongs to no call.
    IsiCallUnrelated,
    /// The short numbers of a migrating user.
    SnaProfile,
    /// The areas of a migrating user.
    AreaProfile,
    /// The visited SwMI's answer to those.
    AreaProfileAck,
}

/// A PDU, as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// Such as `U-SETUP` or `BOC DEFINE`.
    pub name: &'static str,
    /// In order. Each bit is in exactly one, and those that were not read are in the last.
    pub fields: Vec<Field>,
    /// Why the reading stopped early.
    pub error: Option<pdu::Error>,
}

/// One field. The digits of a number make one field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name.
    pub name: &'static str,
    /// Where it starts in the outermost PDU, counted from 0.
    pub offset: usize,
    /// Its bits.
    pub bits: BitBuf,
    /// The bits as a number, if they are one and it fits.
    pub value: Option<u32>,
    /// What the value stands for, where it is more than a number.
    pub meaning: Option<String>,
    /// The SS PDU that the field holds.
    pub inner: Option<Decoded>,
}

impl Decoded {
    /// Whether this PDU, or an SS PDU inside it, could not be read to its end.
    pub fn is_damaged(&self) -> bool {
        self.error.is_some() || self.fields.iter().flat_map(|field| &field.inner).any(Self::is_damaged)
    }
}

/// Decodes `pdu`. Across the ISI, `direction` is that of the SS PDUs inside: from a radio, or towards one.
pub fn decode(pdu: Bits<'_>, kind: Kind, direction: Direction) -> Decoded {
    let reading = match kind {
        Kind::Cmce => return call_control(pdu, direction),
        Kind::Ss => {
            let ss::Description { name, fields, error, .. } = ss::describe(pdu, direction);
            (name.unwrap_or("unknown SS PDU"), fields, error)
        }
        Kind::IsiCallRelated => trace::<isi::CallRelated>("call related ANF-ISISS", pdu),
        Kind::IsiCallUnrelated => trace::<isi::CallUnrelated>("call unrelated ANF-ISISS", pdu),
        Kind::SnaProfile => trace::<sna::IsiProfile>("SNA ISI profile", pdu),
        Kind::AreaProfile => trace::<area_selection::IsiProfile>("AS ISI profile", pdu),
        Kind::AreaProfileAck => trace::<area_selection::IsiProfileAck>("AS ISI profile ACK", pdu),
    };
    explain(pdu, direction, reading)
}

/// A PDU's name, the fields that its codec read, and why that stopped.
type Reading<'a> = (&'static str, Vec<pdu::Field<'a>>, Option<pdu::Error>);

fn trace<'a, P: Pdu>(name: &'static str, pdu: Bits<'a>) -> Reading<'a> {
    let (fields, parsed) = P::trace(pdu);
    (name, fields, parsed.err())
}

fn call_control(pdu: Bits<'_>, direction: Direction) -> Decoded {
    let Some((pdu_type, rest)) = pdu.split_at(5) else {
        return explain(pdu, direction, trace::<cmce::Uplink>("unknown PDU", pdu));
    };
    let name =
        number(pdu_type).and_then(|code| meanings::pdu_name(direction, code)).unwrap_or("reserved PDU");
    let reading = match direction {
        Direction::Uplink => trace::<cmce::Uplink>(name, pdu),
        Direction::Downlink => trace::<cmce::Downlink>(name, pdu),
    };
    let mut decoded = match reading.2 {
        // A type with no codec here is not damage.
        Some(pdu::Error { fault: Fault::OtherPdu(_), .. }) => {
            let rest = (!rest.is_empty()).then(|| Field::raw("not decoded", rest));
            let fields = [Field::number("PDU type", pdu_type)].into_iter().chain(rest).collect();
            Decoded { name, fields, error: None }
        }
        _ => explain(pdu, direction, reading),
    };
    decoded.fields[0].meaning = Some(name.into());
    decoded
}

fn explain(pdu: Bits<'_>, direction: Direction, (name, read, error): Reading<'_>) -> Decoded {
    let mut fields: Vec<Field> = Vec::new();
    for run in read.chunk_by(|one, next| one.name == next.name && one.name.ends_with("digit")) {
        let pdu::Field { name, bits, .. } = run[0];
        fields.push(match name {
            "digit" | "external digit" => Field::digits(run),
            "SS PDU" => {
                let inner = decode(bits, Kind::Ss, direction);
                Field { meaning: Some(inner.name.into()), inner: Some(inner), ..Field::raw(name, bits) }
            }
            _ if meanings::is_opaque(name) => Field::raw(name, bits),
            _ => Field::number(name, bits),
        });
    }
    let end = read.last().map_or(0, |last| last.bits.offset() + last.bits.len() - pdu.offset());
    if let Some((_, rest)) = pdu.split_at(end).filter(|(_, rest)| !rest.is_empty()) {
        fields.push(Field::raw(if error.is_some() { "not read" } else { "after the end" }, rest));
    }
    Decoded { name, fields, error }
}

impl Field {
    fn raw(name: &'static str, bits: Bits<'_>) -> Self {
        Self { name, offset: bits.offset(), bits: bits.into(), value: None, meaning: None, inner: None }
    }

    fn number(name: &'static str, bits: Bits<'_>) -> Self {
        let value = number(bits);
        let meaning = value.and_then(|value| meanings::of(name, bits.len(), value));
        Self { value, meaning, ..Self::raw(name, bits) }
    }

    fn digits(run: &[pdu::Field<'_>]) -> Self {
        let name = if run[0].name == "digit" { "digits" } else { "external number" };
        Self {
            bits: run.iter().flat_map(|digit| digit.bits.iter()).collect(),
            meaning: Some(run.iter().filter_map(|digit| number(digit.bits)).map(meanings::digit).collect()),
            ..Self::raw(name, run[0].bits)
        }
    }
}

fn number(bits: Bits<'_>) -> Option<u32> {
    (1..=32).contains(&bits.len()).then(|| bits.iter().fold(0, |value, bit| value << 1 | u32::from(bit)))
}
