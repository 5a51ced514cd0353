//! What the user says of a file's columns.

use std::fmt;
use std::str::FromStr;

use super::{sites, subscribers};
use crate::text::excerpt;

/// How to read a file whose headings or rows are not the usual ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Columns to read as keys, whatever their headings suggest. Those for another kind of file do not count.
    pub columns: Vec<Column>,
    /// The headings of columns to leave unread, if the file has them.
    pub ignored_columns: Vec<String>,
    /// Whether a row may have more cells than there are headings.
    pub ignore_extra_cells: bool,
}

/// A key and the heading of its column, read from `KEY=HEADING`.
///
/// A key that both kinds of file have applies to both, unless `sites.` or `subscribers.` stands before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    file: Option<String>,
    pub(super) key: String,
    pub(super) heading: String,
}

/// Why some text is not a [`Column`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadColumn(String);

impl Column {
    /// Whether it applies to a file of sites.
    pub fn is_for_sites(&self) -> bool {
        self.key_in(&sites::LAYOUT).is_some()
    }

    /// Whether it applies to a file of subscribers and groups.
    pub fn is_for_subscribers(&self) -> bool {
        self.key_in(&subscribers::LAYOUT).is_some()
    }

    pub(super) fn key_in(&self, layout: &super::layout::Layout) -> Option<String> {
        layout.key_of(&self.key).filter(|_| self.file.as_ref().is_none_or(|file| file == layout.name))
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.iter().try_for_each(|file| write!(f, "{file}."))?;
        write!(f, "{}={}", self.key, self.heading)
    }
}

impl FromStr for Column {
    type Err = BadColumn;

    fn from_str(text: &str) -> Result<Self, BadColumn> {
        let parts = text
            .split_once('=')
            .map(|(key, heading)| (key.trim().to_lowercase(), heading.trim().trim_matches('"')));
        let Some((whole_key, heading)) = parts.filter(|(_, heading)| !heading.is_empty()) else {
            return Err(BadColumn(r#"it takes a key, = and a heading, as in ssi="Radio ID""#.into()));
        };
        let (file, key) =
            whole_key.split_once('.').map_or((None, &*whole_key), |(file, key)| (Some(file.into()), key));
        let column = Self { file, key: key.into(), heading: heading.into() };
        if column.is_for_sites() || column.is_for_subscribers() {
            return Ok(column);
        }
        let (sites, subscribers) = (sites::LAYOUT.keys(), subscribers::LAYOUT.keys());
        Err(BadColumn(format!(
            "`{}` is no key. Sites have {sites}. Subscribers have {subscribers}",
            excerpt(&whole_key)
        )))
    }
}
