//! The values that occur in more than one kind of table.

use tetrascreen_pdu::{Digits, DigitsError, Mni, Ssi, SsiRange, Tsi};
use tetrascreen_swmi::{Identities, Position, Radius, SiteId};

use super::value::{Fields, Value};
use crate::telephone;
use crate::text::excerpt;

pub(super) fn ssi(value: Value<'_>) -> Option<Ssi> {
    Ssi::new(value.integer(0..=Ssi::MAX.get())?)
}

/// `2001` or `"1000-1099"`.
pub(super) fn ssi_range(value: Value<'_>) -> Option<SsiRange> {
    if value.as_integer().is_some() {
        return ssi(value).map(SsiRange::from);
    }
    let ends = value.as_text().and_then(|text| {
        // Word processors turn the hyphen into an en dash.
        let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
        let end = |text: &str| Ssi::new(text.trim().parse().ok()?);
        end(first).zip(end(last))
    });
    let (first, last) = ends.or_else(|| {
        value.expected(format_args!("an identity from 0 to {}, or a range such as \"1000-1099\"", Ssi::MAX))
    })?;
    SsiRange::new(first, last)
        .or_else(|| value.refuse(format_args!("this range runs backwards: write \"{last}-{first}\"")))
}

/// The keys `mcc` and `mnc`.
pub(super) fn mni(fields: &Fields<'_>) -> Option<Mni> {
    let mcc = fields.require("mcc").and_then(|mcc| mcc.integer(0..=1023));
    let mnc = fields.require("mnc").and_then(|mnc| mnc.integer(0..=16383));
    Mni::new(mcc?, mnc?)
}

/// `{ mcc, mnc }`.
pub(super) fn other_network(value: Value<'_>) -> Option<Mni> {
    mni(&value.fields(&["mcc", "mnc"])?)
}

/// The keys `mcc`, `mnc` and `ssi`.
pub(super) fn tsi(fields: &Fields<'_>) -> Option<Tsi> {
    let (mni, ssi) = (mni(fields), fields.require("ssi").and_then(ssi));
    Some(Tsi { mni: mni?, ssi: ssi? })
}

/// A list of identities and ranges.
pub(super) fn identities(value: Value<'_>) -> Identities {
    value.items().filter_map(ssi_range).collect()
}

/// A telephone number, or the start of one.
pub(super) fn digits(value: Value<'_>) -> Option<Digits> {
    some_digits(value, telephone::parse)
}

/// The start of an identity's 15 digits. It takes no separators: `901-77-1001` is not those digits in a row.
pub(super) fn identity_digits(value: Value<'_>) -> Option<Digits> {
    some_digits(value, str::parse)
}

fn some_digits(value: Value<'_>, parse: fn(&str) -> Result<Digits, DigitsError>) -> Option<Digits> {
    let text = quoted_digits(value)?;
    match parse(text) {
        Ok(Digits::EMPTY) => value.refuse("this needs at least one digit"),
        Ok(digits) => Some(digits),
        Err(error) => value.refuse(format_args!("bad digits in \"{}\": {error}", excerpt(text))),
    }
}

/// The text of a value that holds digits.
pub(super) fn quoted_digits(value: Value<'_>) -> Option<&str> {
    value.as_text().or_else(|| match value.as_integer() {
        Some(_) => {
            value.refuse("write these digits in quotes: as a number they would lose any leading zeros or +")
        }
        None => value.expected("digits in quotes"),
    })
}

pub(super) fn site_id(value: Value<'_>) -> Option<SiteId> {
    SiteId::new(value.integer(0..=SiteId::MAX.get())?)
}

pub(super) fn latitude(value: Value<'_>) -> Option<f64> {
    value.measure("degrees", -90.0..=90.0)
}

pub(super) fn longitude(value: Value<'_>) -> Option<f64> {
    value.measure("degrees", -180.0..=180.0)
}

/// The keys `lat` and `lon`.
pub(super) fn position(fields: &Fields<'_>) -> Option<Position> {
    let lat = fields.require("lat").and_then(latitude);
    let lon = fields.require("lon").and_then(longitude);
    fields.table().accept(Position::from_degrees(lat?, lon?))
}

pub(super) fn radius(value: Value<'_>) -> Option<Radius> {
    value.accept(Radius::from_km(value.measure("km", 0.0..=500.0)?))
}
