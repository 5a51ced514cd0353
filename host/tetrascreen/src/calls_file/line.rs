//! One line of a calls file.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use tetrascreen_pdu::Ssi;
use tetrascreen_swmi::SiteId;

use super::Call;
use crate::text::excerpt;

pub(super) fn parse(line: &str) -> Result<Call, String> {
    // Files that were joined end to end keep their byte-order marks.
    let line = line.trim_start_matches('\u{feff}').trim_end();
    if !line.trim_start().starts_with('{') {
        return Err(format!(
            r#"a line is one JSON object, as in {{"from": 1001, "bits": "00111"}}, not `{}`"#,
            excerpt(line)
        ));
    }
    let object: Object<'_> = serde_json::from_str(line).map_err(|error| not_json(line, &error))?;

    let sender = object.get("from", "an identity from 0 to 16777215", |it| Ssi::new(whole_number(it)?))?;
    let site = object.get("site", "a site from 0 to 8191", |it| SiteId::new(whole_number(it)?))?;
    let authenticated = object.get("authenticated", "true or false", Value::as_bool)?;
    let bits = object.get("bits", "0s and 1s in quotes", |it| it.as_str().map(str::parse))?;
    Ok(Call {
        sender: sender.ok_or("`from` is missing")?,
        site,
        authenticated: authenticated.unwrap_or(true),
        pdu: bits.ok_or("`bits` is missing")?.map_err(|error| format!("in `bits`, {error}"))?,
    })
}

fn not_json(line: &str, error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let column = line[..line.ceil_char_boundary(error.column())].chars().count();
    format!("not JSON at column {column}: {cause}")
}

/// Programs that export tables also write `7` as `7.0` or `"7"`.
fn whole_number<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    let number = match value {
        Value::String(text) => text.trim().parse().ok()?,
        _ => value.as_f64().filter(|number| number.fract() == 0.0)? as i64,
    };
    number.try_into().ok()
}

/// A JSON object with its values unread and any repeated key kept.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl Object<'_> {
    /// The value under `key`, unless it is absent or null.
    ///
    /// Letter case is ignored: `"Authenticated": false` must not be passed over as some other key.
    fn get<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let mut found = self.0.iter().filter(|(written, _)| written.trim().eq_ignore_ascii_case(key));
        let Some((_, raw)) = found.next() else { return Ok(None) };
        if found.next().is_some() {
            return Err(format!("`{key}` is given twice"));
        }
        match serde_json::from_str(raw.get()) {
            Ok(Value::Null) => Ok(None),
            Ok(value) if let Some(value) = read(&value) => Ok(Some(value)),
            _ => Err(format!("`{key}` takes {wanted}, not {}", excerpt(raw.get()))),
        }
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
