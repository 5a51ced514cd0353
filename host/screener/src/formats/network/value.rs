//! Reads typed values out of parsed TOML.
//!
//! Whatever returns `None` for a wrong value has recorded the problem, so reading goes on and finds more.

use std::fmt::Display;
use std::ops::RangeInclusive;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::problem::{Problems, Span};
use crate::text::{excerpt, near_miss};

/// A value, with its key.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    raw: &'a Spanned<DeValue<'a>>,
    key: &'a str,
    key_span: (usize, usize),
    /// The offset of the parsed text in the file.
    offset: usize,
    problems: &'a Problems<'a>,
}

impl<'a> Value<'a> {
    pub fn root(raw: &'a Spanned<DeValue<'a>>, offset: usize, problems: &'a Problems<'a>) -> Self {
        Self { raw, key: "", key_span: (0, 0), offset, problems }
    }

    pub fn key(self) -> &'a str {
        self.key
    }

    /// Whether its key is `key`, in any letter case. Only the names that users choose are case-sensitive.
    pub fn is(self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    pub fn span(self) -> Span {
        self.offset + self.raw.span().start..self.offset + self.raw.span().end
    }

    pub fn key_span(self) -> Span {
        self.offset + self.key_span.0..self.offset + self.key_span.1
    }

    pub fn problems(self) -> &'a Problems<'a> {
        self.problems
    }

    pub fn refuse<T>(self, cause: impl Display) -> Option<T> {
        self.problems.add(self.span(), cause);
        None
    }

    /// Reports a constructor's error at this value.
    pub fn accept<T>(self, result: Result<T, impl Display>) -> Option<T> {
        result.map_or_else(|error| self.refuse(error), Some)
    }

    pub fn expected<T>(self, wanted: impl Display) -> Option<T> {
        let found = match self.raw.get_ref() {
            DeValue::String(text) => format!("the text \"{}\"", excerpt(text)),
            DeValue::Integer(integer) => excerpt(&integer.to_string()),
            DeValue::Float(float) => excerpt(float.as_str()),
            DeValue::Boolean(boolean) => boolean.to_string(),
            DeValue::Datetime(_) => "a date or time".into(),
            DeValue::Array(_) => "a list".into(),
            DeValue::Table(_) => "a table".into(),
        };
        self.refuse(format_args!("`{}` takes {wanted}, not {found}", excerpt(self.key)))
    }

    /// The text, if it is text. Records no problem.
    pub fn as_text(self) -> Option<&'a str> {
        self.raw.get_ref().as_str()
    }

    /// The integer, if it is one. Records no problem.
    pub fn as_integer(self) -> Option<i64> {
        let integer = self.raw.get_ref().as_integer()?;
        i64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    /// Whether it is a table. Records no problem.
    pub fn is_table(self) -> bool {
        self.raw.get_ref().is_table()
    }

    /// Whether it is a list. Records no problem.
    pub fn is_list(self) -> bool {
        self.raw.get_ref().is_array()
    }

    pub fn text(self) -> Option<&'a str> {
        self.as_text().or_else(|| self.expected("text in quotes"))
    }

    /// One of TOML's own dates and times, or text that should be one.
    pub fn date_or_time(self) -> Option<String> {
        match self.raw.get_ref() {
            DeValue::Datetime(it) => Some(it.to_string()),
            _ => self.as_text().map(Into::into).or_else(|| self.expected("a date or time in quotes")),
        }
    }

    pub fn boolean(self) -> Option<bool> {
        self.raw.get_ref().as_bool().or_else(|| self.expected("true or false"))
    }

    pub fn integer<T: TryFrom<i64> + PartialOrd + Display>(self, range: RangeInclusive<T>) -> Option<T> {
        let integer = self.as_integer().and_then(|integer| T::try_from(integer).ok());
        integer.filter(|integer| range.contains(integer)).or_else(|| {
            self.expected(format_args!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// The key as a number. It has no leading zeros, so two keys of a table are never the same number.
    pub fn key_number(self, what: &str, range: RangeInclusive<u8>) -> Option<u8> {
        let number = self.key.parse().ok().filter(|n: &u8| range.contains(n) && n.to_string() == self.key);
        if number.is_none() {
            let (first, last, key) = (range.start(), range.end(), excerpt(self.key));
            self.problems.add(self.key_span(), format_args!("{what} is {first} to {last}, not `{key}`"));
        }
        number
    }

    pub fn measure(self, unit: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let number = match self.raw.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => self.as_integer().map(|integer| integer as f64),
        };
        number
            .filter(|number| range.contains(number))
            .or_else(|| self.expected(format_args!("{} to {} {unit}", range.start(), range.end())))
    }

    /// One of a fixed set of words.
    pub fn choice<T, const N: usize>(self, choices: [(&str, T); N]) -> Option<T> {
        let words = choices.each_ref().map(|(word, _)| *word);
        let chosen = choices
            .into_iter()
            .find(|(word, _)| self.as_text().is_some_and(|text| text.eq_ignore_ascii_case(word)));
        chosen
            .map(|(_, choice)| choice)
            .or_else(|| self.expected(format_args!("\"{}\"", words.join("\" or \""))))
    }

    /// The items of a list.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let list = self.raw.get_ref().as_array().or_else(|| match self.raw.get_ref() {
            DeValue::Table(_) => {
                self.expected(format_args!("a list, as in [[{0}]] or {0} = [...]", self.key))
            }
            _ => self.expected("a list in square brackets"),
        });
        list.into_iter().flatten().map(move |raw| Self { raw, ..self })
    }

    /// The values of a table whose keys are the user's to choose.
    pub fn entries(self) -> impl Iterator<Item = Self> {
        self.table().into_iter().flatten().map(move |(key, raw)| Self {
            raw,
            key: key.get_ref(),
            key_span: (key.span().start, key.span().end),
            ..self
        })
    }

    /// A table that may hold only the `known` keys.
    pub fn fields(self, known: &'static [&'static str]) -> Option<Fields<'a>> {
        self.table()?;
        let mut misspelt = Vec::new();
        for unknown in self.entries().filter(|entry| !known.iter().any(|key| entry.is(key))) {
            let meant = near_miss(unknown.key, known.iter().copied());
            let advice = match meant {
                Some(meant) => format!(": did you mean `{meant}`?"),
                None => format!(": the keys here are {}", known.join(", ")),
            };
            // The list of keys is long, so it is given once.
            let advice = if meant.is_none() && self.problems.has_said(&advice) { "" } else { &advice };
            self.problems
                .add(unknown.key_span(), format_args!("unknown key `{}`{advice}", excerpt(unknown.key)));
            misspelt.extend(meant);
        }
        let has_capitals = self.entries().any(|entry| entry.key.contains(char::is_uppercase));
        for key in known.iter().filter(|_| has_capitals) {
            if let Some(again) = self.entries().filter(|entry| entry.is(key)).nth(1) {
                self.problems.add(again.key_span(), format_args!("`{key}` is spelt in two ways"));
            }
        }
        Some(Fields { table: self, known, misspelt })
    }

    fn table(self) -> Option<&'a DeTable<'a>> {
        self.raw.get_ref().as_table().or_else(|| self.expected("a table"))
    }
}

/// A table of known keys.
pub(super) struct Fields<'a> {
    table: Value<'a>,
    known: &'static [&'static str],
    /// Keys that an unknown key was taken for. That they are missing is no second problem.
    misspelt: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub fn table(&self) -> Value<'a> {
        self.table
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.table.entries().find(|entry| entry.is(key)).filter(|_| self.known.contains(&key))
    }

    pub fn is_misspelt(&self, key: &str) -> bool {
        self.misspelt.contains(&key)
    }

    pub fn require(&self, key: &str) -> Option<Value<'a>> {
        match self.get(key) {
            None if !self.is_misspelt(key) => self.table.refuse(format_args!("`{key}` is missing")),
            found => found,
        }
    }

    /// The items of a list that may be left out.
    pub fn items(&self, key: &str) -> impl Iterator<Item = Value<'a>> + use<'a> {
        self.get(key).into_iter().flat_map(Value::items)
    }

    /// The entries of a table that may be left out.
    pub fn entries(&self, key: &str) -> impl Iterator<Item = Value<'a>> + use<'a> {
        self.get(key).into_iter().flat_map(Value::entries)
    }

    /// A switch that is off when left out.
    pub fn is_on(&self, key: &str) -> bool {
        self.get(key).and_then(Value::boolean).unwrap_or(false)
    }
}
