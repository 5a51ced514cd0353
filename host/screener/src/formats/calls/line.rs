//! One line of a calls file.

use serde_json::Value;
use tetrascreen_pdu::{BitBuf, Ssi};
use tetrascreen_swmi::SiteId;

use super::object::{Object, whole_number};
use super::{Call, plain};
use crate::formats::notation;
use crate::formats::plain::u_facility;
use crate::text::{excerpt, near_miss};

/// The keys that are not those of a plain call.
const KEYS: [&str; 6] = ["from", "site", "authenticated", "bits", "hex", "ss"];
/// Keys that are no part of the call, such as the user's own remarks. So is any that starts with `_`.
const REMARKS: [&str; 4] = ["note", "id", "expect", "at"];

pub(crate) fn object(line: &str) -> Result<Object<'_>, String> {
    // Files that were joined end to end keep their byte-order marks.
    let line = line.trim_start_matches('\u{feff}').trim_end();
    if !line.trim_start().starts_with('{') {
        return Err(format!(
            r#"a line is one JSON object, as in {{"from": 1001, "to": 2001}}, not `{}`"#,
            excerpt(line)
        ));
    }
    Object::parse(line)
}

/// The value of `at`, as text.
pub(super) fn at(object: &Object<'_>) -> Option<String> {
    let json = object.texts("at").last()?.to_owned();
    Some(serde_json::from_str(&json).unwrap_or(json))
}

pub(super) fn call(object: &Object<'_>) -> Result<Call, String> {
    let sender =
        object.get("from", "an identity from 0 to 16777215", |value| Ssi::new(whole_number(value)?))?;
    let site = object.get("site", "a site from 0 to 8191", |value| SiteId::new(whole_number(value)?))?;
    let authenticated = object.get("authenticated", "true or false", Value::as_bool)?;
    let pdu = pdu(object)?;
    Ok(Call {
        sender: sender.ok_or("`from` is missing")?,
        site,
        authenticated: authenticated.unwrap_or(true),
        pdu,
    })
}

pub(crate) fn pdu(object: &Object<'_>) -> Result<BitBuf, String> {
    // A logger's own `status` beside a PDU is no part of the call.
    let mut forms = ["bits", "hex"]
        .into_iter()
        .chain(plain::KEYS.into_iter().filter(|&key| key != "status"))
        .filter(|key| object.has(key));
    match (forms.next(), forms.next()) {
        (Some(whole @ ("bits" | "hex")), Some(other)) => {
            Err(format!("`{whole}` is the whole PDU, so `{other}` cannot stand beside it"))
        }
        (Some("bits"), _) => bits(object),
        (Some("hex"), _) => hex(object),
        (Some(other), _) if object.has("ss") => {
            Err(format!("`ss` makes a U-FACILITY, so `{other}` cannot stand beside it"))
        }
        _ if object.has("ss") => {
            refuse_unknown_keys(object, &["routeing"])?;
            u_facility(object)
        }
        _ => {
            refuse_unknown_keys(object, &plain::KEYS)?;
            plain::read(object)?.pdu().map_err(|error| error.to_string())
        }
    }
}

fn bits(object: &Object<'_>) -> Result<BitBuf, String> {
    let bits = object.get("bits", "0s and 1s in quotes", |value| value.as_str().map(str::parse))?;
    bits.ok_or("`bits` is missing")?.map_err(|error| format!("in `bits`, {error}"))
}

fn hex(object: &Object<'_>) -> Result<BitBuf, String> {
    let digits =
        object.get("hex", "hexadecimal digits in quotes", |value| value.as_str().map(String::from))?;
    let digits = digits.ok_or("`hex` is missing")?;
    let text = match (object.get("length", "a number of bits", whole_number::<u32>)?, digits.contains('/')) {
        (Some(length), false) => format!("{digits}/{length}"),
        (None, true) => digits,
        (Some(_), true) => return Err("the length is given twice, in `hex` and in `length`".into()),
        (None, false) => return Err("`hex` needs `length`, the PDU's length in bits".into()),
    };
    notation::parse(&text).map_err(|error| format!("in `hex`, {error}"))
}

/// Most plain keys are optional, so ignoring `"priorty": 15` would screen another call than the one meant.
fn refuse_unknown_keys(object: &Object<'_>, own: &[&'static str]) -> Result<(), String> {
    let known = || KEYS.into_iter().chain(own.iter().copied()).chain(REMARKS);
    let is_known = |key: &str| key.starts_with('_') || known().any(|name| name.eq_ignore_ascii_case(key));
    let Some(unknown) = object.keys().find(|key| !is_known(key)) else { return Ok(()) };
    let advice = match near_miss(unknown, known().filter(|&key| key != "at" && !object.has(key))) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if object.has("ss") => {
            "beside `ss` go from, site and routeing, and your own keys start with _".into()
        }
        None => format!("a plain call takes from, site, {}, and your own keys start with _", own.join(", ")),
    };
    Err(format!("unknown key `{}`: {advice}", excerpt(unknown)))
}
