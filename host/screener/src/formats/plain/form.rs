//! The means to declare a value's plain form once, for reading and writing alike.

use std::fmt::{self, Display, Write};
use std::ops::RangeInclusive;

use serde_json::Value;
use serde_json::value::RawValue;

use crate::formats::calls::object::{Object, whole_number};
use crate::text::{excerpt, near_miss};

/// What is wrong, and under which key.
#[derive(Debug)]
pub(super) struct Mistake {
    /// Such as `.ss.numbers[0].ssi`.
    path: String,
    /// The rest of a sentence that starts with the path.
    cause: String,
}

pub(super) type Read<T> = Result<T, Mistake>;

impl Mistake {
    pub fn new(cause: impl Display) -> Self {
        Self { path: String::new(), cause: cause.to_string() }
    }

    pub fn expected(wanted: impl Display, json: &str) -> Self {
        Self::new(format_args!("takes {wanted}, not {}", excerpt(json)))
    }

    pub fn under(self, key: &str) -> Self {
        Self { path: format!(".{key}{}", self.path), ..self }
    }

    pub fn at(self, index: usize) -> Self {
        Self { path: format!("[{index}]{}", self.path), ..self }
    }
}

impl Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.strip_prefix('.') {
            Some(path) => write!(f, "`{path}` {}", self.cause),
            None => write!(f, "the PDU {}", self.cause),
        }
    }
}

/// A value that has a form in JSON.
pub(super) trait Plain: Sized {
    fn write(&self) -> String;
    fn read(json: &str) -> Read<Self>;
}

/// A value that is some keys of an object, which may have others.
pub(super) trait Keyed: Sized {
    fn put(&self, out: &mut Writer);
    fn take(keys: &mut Reader<'_>) -> Read<Self>;
}

/// An object that is being written.
#[derive(Default)]
pub(super) struct Writer(String);

impl Writer {
    pub fn object(put: impl FnOnce(&mut Self)) -> String {
        let mut out = Self::default();
        put(&mut out);
        format!("{{{}}}", out.0)
    }

    pub fn json(&mut self, key: &str, json: impl Display) {
        let comma = if self.0.is_empty() { "" } else { "," };
        write!(self.0, "{comma}\"{key}\":{json}").expect("writing to memory cannot fail");
    }

    pub fn key(&mut self, key: &str, value: &impl Plain) {
        self.json(key, value.write());
    }

    /// Leaves out a `default` that says nothing.
    pub fn key_or<T: Plain + PartialEq>(&mut self, key: &str, value: &T, default: Option<T>) {
        let json = value.write();
        if default.as_ref() != Some(value) || !["null", "false", "[]"].contains(&json.as_str()) {
            self.json(key, json);
        }
    }
}

/// An object that is being read, with the keys that have been asked for.
pub(super) struct Reader<'a> {
    object: &'a Object<'a>,
    known: Vec<&'static str>,
}

impl<'a> Reader<'a> {
    /// For an object whose other keys are not this reader's concern.
    pub fn of(object: &'a Object<'a>) -> Self {
        Self { object, known: Vec::new() }
    }

    /// Reads an object with `take`, and refuses any key that this has no use for.
    pub fn object<T>(json: &str, take: impl FnOnce(&mut Reader<'_>) -> Read<T>) -> Read<T> {
        let object = Object::parse(json).map_err(|_| Mistake::expected("an object", json))?;
        let mut keys = Reader::of(&object);
        let value = take(&mut keys)?;
        let Some(unknown) = keys.unknown().next() else { return Ok(value) };
        let advice = match near_miss(unknown, keys.known.iter().copied().filter(|key| !object.has(key))) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("the keys are {}", keys.known.join(", ")),
        };
        Err(Mistake::new(format_args!("does not belong here: {advice}")).under(&excerpt(unknown)))
    }

    fn unknown(&self) -> impl Iterator<Item = &str> {
        self.object.keys().filter(|key| !self.known.iter().any(|known| known.eq_ignore_ascii_case(key)))
    }

    pub fn with<T>(&mut self, key: &'static str, read: impl FnOnce(&str) -> Read<T>) -> Read<Option<T>> {
        self.known.push(key);
        let mut texts = self.object.texts(key);
        let value = match (texts.next(), texts.next()) {
            (_, Some(_)) => Err(Mistake::new("is given twice")),
            (text, None) => text.map(read).transpose(),
        };
        value.map_err(|mistake| mistake.under(key))
    }

    pub fn get<T: Plain>(&mut self, key: &'static str) -> Read<Option<T>> {
        self.with(key, T::read)
    }

    pub fn require<T: Plain>(&mut self, key: &'static str) -> Read<T> {
        self.get(key)?.ok_or_else(|| self.missing(key))
    }

    pub fn missing(&self, key: &str) -> Mistake {
        let advice =
            near_miss(key, self.unknown()).map(|found| format!(": is `{}` meant for it?", excerpt(found)));
        Mistake::new(format_args!("is missing{}", advice.unwrap_or_default())).under(key)
    }

    /// Checks the length of the list under `key`, if there is one.
    pub fn count(&self, key: &str, allowed: RangeInclusive<usize>) -> Read<()> {
        let lists = self.object.texts(key).filter_map(items);
        match lists.map(|items| items.len()).find(|count| !allowed.contains(count)) {
            Some(count) => {
                let wanted = format!("a list of {} to {}", allowed.start(), allowed.end());
                Err(Mistake::expected(wanted, &format!("of {count}")).under(key))
            }
            None => Ok(()),
        }
    }
}

fn items(json: &str) -> Option<Vec<&RawValue>> {
    serde_json::from_str(json).ok()
}

/// One item may stand for a list of one.
pub(super) fn read_list<T>(json: &str, read: impl Fn(&str) -> Read<T>) -> Read<Vec<T>> {
    let Some(items) = items(json) else { return Ok(vec![read(json)?]) };
    items.iter().enumerate().map(|(index, item)| read(item.get()).map_err(|error| error.at(index))).collect()
}

pub(super) fn write_list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(","))
}

/// For text that needs no escapes.
pub(super) fn quoted(text: impl Display) -> String {
    format!("\"{text}\"")
}

/// Reads anything but a list or an object.
pub(super) fn scalar<T>(json: &str, wanted: impl Display, read: impl FnOnce(&Value) -> Option<T>) -> Read<T> {
    serde_json::from_str(json).ok().as_ref().and_then(read).ok_or_else(|| Mistake::expected(wanted, json))
}

/// Letter case does not count, and a space or a hyphen may stand for `_`.
pub(super) fn is_word(value: &Value, word: &str) -> bool {
    let folded = |text: &str| text.trim().to_ascii_lowercase().replace([' ', '-'], "_");
    value.as_str().is_some_and(|text| folded(text) == folded(word))
}

/// The meaning of one of `words`, or of a number that `otherwise` takes.
pub(super) fn read_word<T: Clone>(
    json: &str,
    words: &[(&str, T)],
    otherwise: fn(u8) -> Option<T>,
) -> Read<T> {
    let wanted = fmt::from_fn(|f| {
        let names = words.iter().map(|(word, _)| *word);
        match near_miss(json.trim_matches('"'), names.clone()).filter(|_| words.len() > 8) {
            Some(meant) => write!(f, "a word such as {meant}"),
            None => write!(f, "one of {}", names.collect::<Vec<_>>().join(", ")),
        }
    });
    scalar(json, wanted, |value| match words.iter().find(|(word, _)| is_word(value, word)) {
        Some((_, meaning)) => Some(meaning.clone()),
        None => otherwise(whole_number(value)?),
    })
}

impl Plain for bool {
    fn write(&self) -> String {
        self.to_string()
    }

    fn read(json: &str) -> Read<Self> {
        scalar(json, "true or false", Value::as_bool)
    }
}

impl<T: Plain> Plain for Option<T> {
    fn write(&self) -> String {
        self.as_ref().map_or("null".into(), T::write)
    }

    fn read(json: &str) -> Read<Self> {
        (json != "null").then(|| T::read(json)).transpose()
    }
}

impl<T: Plain> Plain for Vec<T> {
    fn write(&self) -> String {
        write_list(self.iter().map(T::write))
    }

    fn read(json: &str) -> Read<Self> {
        read_list(json, T::read)
    }
}

/// Declares whole numbers: what a mistake asks for, then the conversions from a number and to one.
macro_rules! numbers {
    ($($type:ty: $wanted:literal, $from:expr, $to:expr;)*) => {$(
        impl Plain for $type {
            fn write(&self) -> String {
                $to(*self).to_string()
            }

            fn read(json: &str) -> Read<Self> {
                scalar(json, $wanted, |value| whole_number(value).and_then($from))
            }
        }
    )*};
}

/// Declares a word for each value. If other values have none, the conversions from a code and to one follow.
macro_rules! words {
    ($($type:ty { $($word:literal => $value:ident),* $(; or $from:ident, $to:ident)? })*) => {$(
        const _: () = {
            const WORDS: &[(&str, $type)] = &[$(($word, <$type>::$value)),*];

            impl Plain for $type {
                fn write(&self) -> String {
                    let word = WORDS.iter().find(|(_, value)| value == self).map(|(word, _)| quoted(word));
                    word$(.or_else(|| Some(self.$to().to_string())))?.expect("each value has a word")
                }

                fn read(json: &str) -> Read<Self> {
                    read_word(json, WORDS, |_code| None$(.or(Self::$from(_code)))?)
                }
            }
        };
    )*};
}

/// Makes an object of the keys of each type.
macro_rules! objects {
    ($($type:ty),*) => {$(
        impl Plain for $type {
            fn write(&self) -> String {
                Writer::object(|out| self.put(out))
            }

            fn read(json: &str) -> Read<Self> {
                Reader::object(json, Self::take)
            }
        }
    )*};
}

/// Declares the key of each field, with the lengths that its list may have and its default. The fields after `;` have
/// keys of their own. A type that is `non_exhaustive` is filled in `from` a blank, and `where` names a last check.
macro_rules! keys {
    ($($type:path {
        $($field:ident: $key:literal $(in [$least:literal, $most:literal])? $(= $default:expr)?),*
        $(; $($inner:ident),*)?
    } $(from ($blank:expr))? $(where $check:path)?;)*) => {$(
        impl Keyed for $type {
            fn put(&self, out: &mut Writer) {
                $(out.key_or($key, &self.$field, None$(.or(Some($default)))?);)*
                $($(self.$inner.put(out);)*)?
            }

            fn take(keys: &mut Reader<'_>) -> Read<Self> {
                $(
                    $(keys.count($key, $least..=$most)?;)?
                    let $field = keys.get($key)?$(.or(Some($default)))?.ok_or_else(|| keys.missing($key))?;
                )*
                $($(let $inner = Keyed::take(keys)?;)*)?
                let value = build!([$($blank)?] $($field)* $($($inner)*)?);
                $($check(&value)?;)?
                Ok(value)
            }
        }

        objects!($type);
    )*};
}

macro_rules! build {
    ([] $($field:ident)*) => { Self { $($field),* } };
    ([$blank:expr] $($field:ident)*) => {{
        let mut value = $blank;
        $(value.$field = $field;)*
        value
    }};
}

pub(super) use {build, keys, numbers, objects, words};
