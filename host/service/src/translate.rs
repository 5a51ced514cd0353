//! Between JSON and the network file's TOML, so that one reader checks the definitions of both.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use tetrascreen_screener::ChangeError;
use tetrascreen_screener::network_file::{self, Place, Problem};
use toml::de::{DeTable, DeValue};

use crate::reply::{Mistake, Refusal};

/// A whole TOML document as an object.
pub fn document(toml: &str) -> Result<Value, Refusal> {
    Ok(as_json(&DeValue::Table(DeTable::parse(toml).map_err(Refusal::internal)?.into_inner())))
}

/// RFC 7396.
pub fn merge_patch(target: &mut Value, patch: &Value) {
    let Value::Object(members) = patch else { return *target = patch.clone() };
    let mut merged = if let Value::Object(old) = target.take() { old } else { Default::default() };
    for (key, value) in members {
        match value {
            Value::Null => drop(merged.remove(key)),
            _ => merge_patch(merged.entry(key).or_insert(Value::Null), value),
        }
    }
    *target = merged.into();
}

/// One TOML value, such as an inline table.
pub fn value(toml: &str) -> Option<Value> {
    Some(as_json(DeValue::parse(toml).ok()?.get_ref()))
}

fn as_json(value: &DeValue<'_>) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(it) => i64::from_str_radix(it.as_str(), it.radix()).ok().into(),
        DeValue::Float(it) => it.as_str().parse::<f64>().ok().into(),
        DeValue::Boolean(it) => (*it).into(),
        DeValue::Datetime(it) => it.to_string().into(),
        DeValue::Array(items) => items.iter().map(|item| as_json(item.get_ref())).collect(),
        DeValue::Table(table) => {
            table.iter().map(|(key, value)| (key.get_ref().as_ref(), as_json(value.get_ref()))).collect()
        }
    }
}

/// A JSON object as TOML, with each value on a line of its own, so that a line's number gives its place in the JSON.
///
/// A repeated key stays repeated, for the reader to refuse. A key whose value is `null` is left out, and so
/// are the `warnings` of an earlier reply.
#[derive(Default)]
pub struct Toml {
    pub text: String,
    /// For each line, the line of its parent and its key or index there. The first is empty, and is the object's own.
    lines: Vec<(usize, String)>,
}

impl Toml {
    pub fn from_json(json: &[u8]) -> serde_json::Result<Self> {
        let mut toml = Self { text: String::new(), lines: vec![(0, String::new())] };
        let mut json = serde_json::Deserializer::from_slice(json);
        json.deserialize_map(Line { toml: &mut toml, number: 0 })?;
        json.end().map(|()| toml)
    }

    /// Refuses a repeated key, of which a [`Value`] would keep only the last.
    pub fn check_syntax(&self) -> Result<(), Refusal> {
        DeTable::parse(&self.text).map(drop).map_err(|error| {
            let before = error.span().and_then(|span| self.text.get(..span.start)).unwrap_or_default();
            Refusal::mistake(self.pointer(before.matches('\n').count()), error.message())
        })
    }

    /// Why a change with this text was refused.
    pub fn refusal(&self, error: ChangeError) -> Refusal {
        match error {
            ChangeError::Text(network_file::Error::Invalid { problems, .. }) => {
                Refusal::mistakes(problems.iter().map(|problem| self.locate(problem)).collect())
            }
            ChangeError::Store(error) => error.into(),
            other => Refusal::internal(other),
        }
    }

    fn locate(&self, problem: &Problem) -> Mistake {
        let pointer = |place: &Place| self.pointer(place.line - 1);
        Mistake {
            at: pointer(&problem.place),
            cause: problem.cause.clone(),
            clashes_with: problem.clashes_with.as_ref().map(pointer),
        }
    }

    /// RFC 6901.
    fn pointer(&self, line: usize) -> String {
        let place = self.lines.get(line).or(self.lines.last()).filter(|_| line > 0 && self.lines.len() > 1);
        place.map_or_else(String::new, |(parent, key)| {
            format!("{}/{}", self.pointer(*parent), key.replace('~', "~0").replace('/', "~1"))
        })
    }
}

/// Writes the value that begins on this line.
struct Line<'a> {
    toml: &'a mut Toml,
    number: usize,
}

/// Whether a value was written. TOML has no `null`.
type Written = bool;

impl Line<'_> {
    fn write<E>(&mut self, text: impl fmt::Display) -> Result<Written, E> {
        self.toml.text += &text.to_string();
        Ok(true)
    }

    /// Gives `read` a new line that starts with `lead`, and takes that line back unless it wrote a value.
    fn child<E>(
        &mut self,
        key: String,
        lead: &str,
        read: impl FnOnce(Line<'_>) -> Result<Written, E>,
    ) -> Result<Written, E> {
        let (length, number) = (self.toml.text.len(), self.toml.lines.len());
        self.toml.lines.push((self.number, key));
        self.write(format_args!("\n{lead}"))?;
        if read(Line { toml: self.toml, number })? {
            return self.write(if self.number == 0 { "" } else { "," });
        }
        self.toml.text.truncate(length);
        self.toml.lines.pop();
        Ok(false)
    }
}

impl<'de> DeserializeSeed<'de> for Line<'_> {
    type Value = Written;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Written, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Line<'_> {
    type Value = Written;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_unit<E>(self) -> Result<Written, E> {
        Ok(false)
    }

    fn visit_bool<E>(mut self, value: bool) -> Result<Written, E> {
        self.write(value)
    }

    fn visit_i64<E>(mut self, value: i64) -> Result<Written, E> {
        self.write(value)
    }

    fn visit_u64<E>(mut self, value: u64) -> Result<Written, E> {
        self.write(value)
    }

    /// In JSON, `7.0` is the same number as `7`.
    fn visit_f64<E>(mut self, value: f64) -> Result<Written, E> {
        self.write(format!("{value:?}").trim_end_matches(".0"))
    }

    fn visit_str<E>(mut self, text: &str) -> Result<Written, E> {
        self.write(quoted(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Written, A::Error> {
        self.write("[")?;
        let mut read = |line: Line<'_>| match items.next_element_seed(line)? {
            Some(false) => Err(de::Error::custom("a list cannot hold null")),
            item => Ok(item.is_some()),
        };
        let mut index = 0;
        while self.child(index.to_string(), "", &mut read)? {
            index += 1;
        }
        self.write("]")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Written, A::Error> {
        let (open, close) = if self.number == 0 { ("", "") } else { ("{", "}") };
        self.write(open)?;
        while let Some(key) = map.next_key::<String>()? {
            if self.number == 0 && key == "warnings" {
                map.next_value::<de::IgnoredAny>()?;
                continue;
            }
            let lead = format!("{} = ", quoted(&key));
            self.child(key, &lead, |line| map.next_value_seed(line))?;
        }
        self.write(close)
    }
}

/// JSON's escapes are all TOML's too, and TOML needs one more.
fn quoted(text: &str) -> String {
    Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}
