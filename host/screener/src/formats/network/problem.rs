//! What is wrong with a file, and where.

use std::cell::RefCell;
use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::text::printable;

/// Checking stops at this many problems.
pub(super) const MAX_PROBLEMS: usize = 30;

/// How much of a long line is shown on each side of a problem's start, in characters.
const CONTEXT_CHARS: usize = 60;

/// A range of bytes in the decoded text.
pub(super) type Span = Range<usize>;

/// One mistake in a network file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub cause: String,
    /// Where it is.
    pub place: Place,
    /// The earlier entry that it clashes with, if it is a clash.
    pub clashes_with: Option<Place>,
}

/// A place in a file. It displays as its line of the file, with the place underlined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    before: String,
    marked: String,
    after: String,
}

impl Place {
    fn new(text: &str, span: Span) -> Self {
        let (above, onward) = text.split_at(text.floor_char_boundary(span.start));
        let before = above.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let onward = onward.split('\n').next().unwrap_or_default();
        let onward = onward.char_indices().nth(CONTEXT_CHARS).map_or(onward, |(end, _)| &onward[..end]);
        let (marked, after) = onward.split_at(onward.floor_char_boundary(span.len()));
        Self {
            line: above.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column,
            before: before.chars().skip(column.saturating_sub(CONTEXT_CHARS)).map(printable).collect(),
            marked: marked.chars().map(printable).collect(),
            after: after.chars().map(printable).collect(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, before, marked, after, .. } = self;
        let gutter = line.to_string().len().max(5);
        writeln!(f, "{line:gutter$} | {before}{marked}{after}")?;
        write!(f, "{:gutter$} | {}{}", "", " ".repeat(before.width()), "^".repeat(marked.width().max(1)))
    }
}

/// Collects the problems of one text, up to [`MAX_PROBLEMS`].
pub(super) struct Problems<'a> {
    text: &'a str,
    found: RefCell<Vec<Problem>>,
}

impl<'a> Problems<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, found: RefCell::default() }
    }

    pub fn add(&self, span: Span, cause: impl fmt::Display) {
        self.push(span, cause, None);
    }

    pub fn add_clash(&self, one: Span, other: Span, cause: impl fmt::Display) {
        let (earlier, later) = if one.start < other.start { (one, other) } else { (other, one) };
        self.push(later, cause, Some(earlier));
    }

    fn push(&self, span: Span, cause: impl fmt::Display, earlier: Option<Span>) {
        if !self.is_full() {
            self.found.borrow_mut().push(Problem {
                cause: cause.to_string(),
                place: Place::new(self.text, span),
                clashes_with: earlier.map(|span| Place::new(self.text, span)),
            });
        }
    }

    pub fn has_said(&self, advice: &str) -> bool {
        self.found.borrow().iter().any(|problem| problem.cause.ends_with(advice))
    }

    pub fn is_empty(&self) -> bool {
        self.found.borrow().is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.found.borrow().len() >= MAX_PROBLEMS
    }

    pub fn into_sorted(self) -> Vec<Problem> {
        let mut found = self.found.into_inner();
        found.sort_by_key(|problem| (problem.place.line, problem.place.column));
        found
    }
}
