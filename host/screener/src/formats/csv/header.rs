//! Finds the separator and the row of headings, and what each column holds.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};

use super::layout::{Layout, is_same};
use super::{Options, Problem, Remedy};
use crate::text::{excerpt, some_of};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The headings are among this many rows that are not empty, and this many bytes.
const SEARCHED_ROWS: usize = 20;
const SEARCHED_BYTES: usize = 1 << 20;
/// As in the common spreadsheets.
const MAX_COLUMNS: usize = 16_384;
/// A row in memory takes up to 16 times its text.
pub(super) const MAX_ROW_BYTES: usize = 1 << 20;

/// The records of a text, each with its row number and its own text.
///
/// One that is longer than [`MAX_ROW_BYTES`] may be cut short, and is then the last.
pub(super) fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord, &str)> {
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes().take(0));
    let (mut row, mut start) = (0, 0);
    std::iter::from_fn(move || {
        let blank_lines = text[start..].bytes().take_while(|&byte| byte == b'\n').count();
        reader.get_mut().set_limit((blank_lines + MAX_ROW_BYTES + 1) as u64);
        let mut record = StringRecord::new();
        // Valid text fails to be read only if it is cut within a character. Its length still shows that.
        if let Ok(false) = reader.read_record(&mut record) {
            return None;
        }
        let end = text.ceil_char_boundary(reader.position().byte() as usize);
        let own = &text[std::mem::replace(&mut start, end) + blank_lines..end];
        row += 1 + blank_lines;
        Some((row, record, own))
    })
}

pub(super) fn is_blank(record: &StringRecord) -> bool {
    record.iter().all(|cell| cell.trim().is_empty())
}

pub(super) struct Header {
    pub separator: u8,
    pub row: usize,
    pub headings: Vec<String>,
    /// The key of each heading, or `None` for a column that is not read.
    pub keys: Vec<Option<String>>,
}

impl Header {
    /// The row and the separator that give the most known headings. Returns the text without any `sep=` line too.
    pub fn find<'a>(text: &'a str, layout: &Layout, options: &Options) -> Result<(Self, &'a str), Problem> {
        let (separators, text) = match declared_separator(text) {
            Some((separator, rest)) => (vec![separator], rest),
            None => (SEPARATORS.into(), text),
        };
        let top = &text[..text.floor_char_boundary(SEARCHED_BYTES)];
        let candidates = separators.into_iter().flat_map(|separator| {
            let rows = records(top, separator).filter(|(_, record, _)| !is_blank(record)).take(SEARCHED_ROWS);
            rows.map(move |(row, record, _)| {
                let headings: Vec<String> =
                    record.iter().take(MAX_COLUMNS).map(|heading| heading.trim().into()).collect();
                Self { separator, row, keys: layout.keys_of(&headings, options), headings }
            })
        });
        let required = layout.columns[0][0];
        let given = || options.columns.iter().filter(|column| column.key_in(layout).is_some());
        let missing = |header: &Self| {
            given().find(|column| !header.headings.iter().any(|heading| is_same(&column.heading, heading)))
        };
        let rank = |header: &Self| {
            (
                header.index(required).is_none(),
                std::cmp::Reverse(header.keys.iter().flatten().count()),
                header.row,
            )
        };
        let best = candidates.min_by_key(rank);
        let (row, cause, remedy) = match best {
            Some(header) if let Some(column) = missing(&header) => {
                let headings =
                    some_of(header.headings.iter().map(|heading| excerpt(heading))).unwrap_or_default();
                (
                    header.row,
                    format!(
                        "there is no heading \"{}\" to read as `{}`, only {headings}",
                        excerpt(&column.heading),
                        column.key
                    ),
                    None,
                )
            }
            Some(header) if header.index(required).is_some() => return Ok((header, text)),
            _ => (
                1,
                format!(
                    "there is no heading `{required}` in the first {SEARCHED_ROWS} rows, between commas, semicolons or \
                 tabs. If that column has another, say which. The headings are {}",
                    layout.keys()
                ),
                Some(Remedy::NameColumn { key: required.into() }),
            ),
        };
        Err(Problem { row, column: None, cause, remedy })
    }

    pub fn index(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|found| found.as_deref() == Some(key))
    }

    /// A column as in `C (lat)`.
    pub fn column(&self, index: usize) -> String {
        let heading = self.headings.get(index).filter(|heading| !heading.is_empty());
        letters(index) + &heading.map(|heading| format!(" ({})", excerpt(heading))).unwrap_or_default()
    }

    /// The columns that are given twice, misspelt or unsafe to ignore.
    pub fn mistakes<'a>(
        &'a self,
        layout: &'a Layout,
        options: &'a Options,
    ) -> impl Iterator<Item = Problem> + 'a {
        self.keys.iter().zip(&self.headings).enumerate().filter_map(|(index, (key, heading))| {
            let (cause, remedy) = match key {
                Some(key) => {
                    let first = self.index(key).filter(|&first| first < index)?;
                    (format!("column {} gives `{key}` already", self.column(first)), None)
                }
                None if options.ignores(heading) => return None,
                None if let Some(key) = layout.restriction_in(heading) => (
                    format!(
                        "left unread, this column could leave radios unrestricted: have it read as `{key}`, or \
                         ignored on purpose"
                    ),
                    Some(Remedy::ReadOrIgnoreColumn { key: key.into(), heading: excerpt(heading) }),
                ),
                None => {
                    let meant = layout.meant_by(heading, &self.keys)?;
                    let cause = format!("did you mean `{meant}`? If not, have this column ignored");
                    (cause, Some(Remedy::IgnoreColumn { heading: excerpt(heading) }))
                }
            };
            Some(Problem { row: self.row, column: Some(self.column(index)), cause, remedy })
        })
    }

    /// Names the columns that are not read, given which of those without a heading hold anything.
    pub fn ignored(&self, is_filled: impl Fn(usize) -> bool) -> Option<String> {
        let unknown = (0..self.keys.len()).filter(|&index| self.keys[index].is_none());
        let shown = unknown.filter(|&index| !self.headings[index].is_empty() || is_filled(index));
        some_of(shown.map(|index| self.column(index))).map(|columns| format!("ignored columns: {columns}"))
    }
}

/// Excel's first line, `sep=;`. It hides that line, so rows count from the next.
fn declared_separator(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    match first.trim_start_matches('"').to_ascii_lowercase().strip_prefix("sep=")?.as_bytes() {
        [separator, ..] if separator.is_ascii() && *separator != b'"' => Some((*separator, rest)),
        _ => None,
    }
}

/// A to Z, then AA and so on.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    (index / 26).checked_sub(1).map_or(last.into(), |rest| format!("{}{last}", letters(rest)))
}
