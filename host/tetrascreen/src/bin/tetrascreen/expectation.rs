//! The `expect` of a line of a calls file.

use serde_json::{Map, Value};
use tetrascreen_service::json::Decided;

const VERDICTS: [&str; 5] = ["allow", "reject", "malformed", "handled", "pass"];

/// Some keys of a JSON result, in lower case.
pub struct Expectation(Map<String, Value>);

impl Expectation {
    pub fn parse(json: &str) -> Result<Self, String> {
        let keys = match serde_json::from_str(json) {
            Ok(Value::String(word)) => {
                let key = if VERDICTS.iter().any(|verdict| verdict.eq_ignore_ascii_case(word.trim())) {
                    "verdict"
                } else {
                    "reason"
                };
                Map::from_iter([(key.into(), word.into())])
            }
            Ok(Value::Object(keys)) if !keys.is_empty() => {
                keys.into_iter().map(|(key, value)| (folded(&key), value)).collect()
            }
            _ => {
                return Err(
                    r#"`expect` takes a verdict, a reason or keys of the result, as in "allow""#.into()
                );
            }
        };
        match keys.keys().find(|key| !Decided::KEYS.contains(&key.as_str())) {
            Some(key) => {
                Err(format!("in `expect`, a result has no key {key:?}, only {}", Decided::KEYS.join(", ")))
            }
            None => Ok(Self(keys)),
        }
    }

    /// A sentence for each key that `result` does not have as expected.
    pub fn differences(&self, result: &Value) -> impl Iterator<Item = String> {
        let shown = |value: &Value| if value.is_null() { "none".into() } else { value.to_string() };
        let differing = self.0.iter().filter(|(key, expected)| !agrees(expected, &result[key]));
        differing.map(move |(key, expected)| {
            format!("expected {key} {}, got {}", shown(expected), shown(&result[key]))
        })
    }
}

fn folded(text: &str) -> String {
    text.trim().to_ascii_lowercase()
}

/// Only the expected keys count. Null and an empty list are the same as absent, and `7`, `7.0` and `"7"` are equal.
fn agrees(expected: &Value, actual: &Value) -> bool {
    match (expected, actual) {
        (Value::Object(keys), Value::Object(_)) => {
            keys.iter().all(|(key, wanted)| agrees(wanted, &actual[folded(key)]))
        }
        (Value::Array(items), Value::Null) => items.is_empty(),
        (Value::Array(items), Value::Array(found)) => {
            items.len() == found.len() && items.iter().zip(found).all(|(item, other)| agrees(item, other))
        }
        (Value::String(word), Value::String(found)) => folded(word) == folded(found),
        (Value::String(number), Value::Number(found)) => number.trim().parse().ok() == found.as_f64(),
        (Value::Number(number), Value::Number(found)) => number.as_f64() == found.as_f64(),
        _ => expected == actual,
    }
}
