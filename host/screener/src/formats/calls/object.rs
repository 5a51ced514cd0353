//! A JSON object whose keys may be in any letter case.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::text::excerpt;

/// A JSON object with its values unread and any repeated key kept.
pub(crate) struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Object<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        serde_json::from_str(text).map_err(|error| not_json(text, &error))
    }

    /// The keys as they are written, without those whose value is null.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, raw)| raw.get() != "null").map(|(key, _)| key.trim())
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys().any(|written| written.eq_ignore_ascii_case(key))
    }

    /// The text of each value under `key` that is not null.
    pub fn texts(&self, key: &str) -> impl Iterator<Item = &'a str> {
        let found = self.0.iter().filter(move |(written, _)| written.trim().eq_ignore_ascii_case(key));
        found.map(|(_, raw)| raw.get()).filter(|&text| text != "null")
    }

    /// The value under `key`, unless it is absent or null.
    ///
    /// Letter case is ignored: `"Authenticated": false` must not be ignored as some other key.
    pub fn get<T>(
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

fn not_json(text: &str, error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let before = &line[..line.ceil_char_boundary(error.column())];
    let has_leading_zero = matches!(before.as_bytes(), [.., b'0', b'0'..=b'9']) && cause == "invalid number";
    let advice = if has_leading_zero { ": write digits in quotes, to keep their leading zeros" } else { "" };
    let row = if error.line() > 1 { format!("line {}, ", error.line()) } else { String::new() };
    format!("not JSON at {row}column {}: {cause}{advice}", before.chars().count())
}

/// Programs that export tables also write `7` as `7.0` or `"7"`.
pub(crate) fn whole_number<T: TryFrom<i64>>(value: &Value) -> Option<T> {
    let number = match value {
        Value::String(text) => text.trim().parse().ok()?,
        _ => value.as_f64().filter(|number| number.fract() == 0.0)? as i64,
    };
    number.try_into().ok()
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
