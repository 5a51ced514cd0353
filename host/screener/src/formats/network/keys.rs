//! Writes TOML: the keys of one table, and their values.

use std::fmt::{self, Display};

/// Keys in order, each with its value as TOML. A key may be dotted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keys(Vec<(String, String)>);

impl Keys {
    pub fn with(mut self, key: impl Display, value: impl Display) -> Self {
        self.0.push((key.to_string(), value.to_string()));
        self
    }

    pub fn with_some(self, key: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |keys, value| keys.with(key, value))
    }

    /// A switch that is off when left out.
    pub fn with_switch(self, key: &str, is_on: bool) -> Self {
        self.with_some(key, is_on.then_some(true))
    }

    /// A list that is empty when left out.
    pub fn with_list(self, key: &str, items: impl IntoIterator<Item = impl Display>) -> Self {
        self.with_some(key, Some(list(items)).filter(|list| list != "[]"))
    }

    /// A table that is empty when left out.
    pub fn with_table(self, key: &str, table: Self) -> Self {
        self.with_some(key, (!table.is_empty()).then_some(table))
    }

    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The reverse of [`Self::lines`].
    pub fn from_lines(body: &str) -> Self {
        let pairs = body.lines().filter_map(|line| line.split_once(" = "));
        pairs.fold(Self::default(), |keys, (key, value)| keys.with(key, value))
    }

    /// The body of a table: a line for each key.
    pub fn lines(&self) -> String {
        self.0.iter().flat_map(|(key, value)| [key, " = ", value, "\n"]).collect()
    }
}

/// An inline table.
impl Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        if pairs.is_empty() { f.write_str("{}") } else { write!(f, "{{ {} }}", pairs.join(", ")) }
    }
}

pub(crate) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

/// Any text as a TOML string, on one line and unable to steer a terminal.
pub(crate) fn quoted(text: impl Display) -> String {
    let mut quoted = String::from('"');
    for character in text.to_string().chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if character.is_control() => quoted += &format!("\\u{:04X}", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// Any text as one part of a key.
pub(crate) fn key(name: &str) -> String {
    let is_bare = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare && !name.is_empty() { name.into() } else { quoted(name) }
}
