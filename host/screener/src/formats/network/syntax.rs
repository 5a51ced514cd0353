//! The TOML layer.
//!
//! A parsed document takes many times the memory of its text. So each `[[subscribers]]` and `[[groups]]`
//! entry, of which there may be millions, is cut out and parsed alone.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::{Token, TokenKind};

use super::problem::{Problems, Span};
use super::value::Value;

/// How much of a large part is tried first.
const SAMPLE_BYTES: usize = 1 << 16;

/// The most that is parsed at once. The parser takes about 100 times that in memory.
const MAX_PART_MIB: usize = 128;

/// A file, taken apart.
pub(super) struct Parts {
    /// The file with its entries blanked out, so that offsets hold.
    pub rest: String,
    /// Each entry, with any tables below it such as `[subscribers.areas]`.
    pub entries: Vec<Span>,
}

/// Cuts out the entries of the named arrays of tables.
pub(super) fn split(text: &str, arrays: &[&str]) -> Parts {
    let mut entries = Vec::new();
    let mut open: Option<Header> = None;
    for header in headers(text) {
        if open.as_ref().is_some_and(|entry| entry.name.eq_ignore_ascii_case(header.name) && header.is_dotted)
        {
            continue;
        }
        entries.extend(open.take().map(|entry| entry.start..header.start));
        if header.is_array
            && !header.is_dotted
            && arrays.iter().any(|array| array.eq_ignore_ascii_case(header.name))
        {
            open = Some(header);
        }
    }
    entries.extend(open.map(|entry| entry.start..text.len()));

    let mut rest = String::new();
    let mut from = 0;
    for entry in entries.iter().chain([&(text.len()..text.len())]) {
        if from < entry.start {
            rest.push_str(&" ".repeat(from - rest.len()));
            rest.push_str(&text[from..entry.start]);
        }
        from = entry.end;
    }
    Parts { rest, entries }
}

/// A `[table]` or `[[array]]` line.
struct Header<'a> {
    start: usize,
    /// The key up to its first dot.
    name: &'a str,
    is_array: bool,
    is_dotted: bool,
}

fn headers(text: &str) -> impl Iterator<Item = Header<'_>> {
    let mut tokens =
        toml_parser::Source::new(text).lex().filter(|token| token.kind() != TokenKind::Whitespace).peekable();
    let opens = |token: &Token| token.kind() == TokenKind::LeftSquareBracket;
    let mut depth = 0_usize;
    let mut begins_line = true;
    std::iter::from_fn(move || {
        loop {
            let token = tokens.next()?;
            let is_first = std::mem::replace(&mut begins_line, token.kind() == TokenKind::Newline);
            match token.kind() {
                TokenKind::LeftSquareBracket if is_first && depth == 0 => {
                    let is_array = tokens.next_if(opens).is_some();
                    let name = tokens.next()?.span();
                    return Some(Header {
                        start: token.span().start(),
                        name: text[name.start()..name.end()].trim_matches(['"', '\'']),
                        is_array,
                        is_dotted: tokens.peek()?.kind() == TokenKind::Dot,
                    });
                }
                TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                    depth = depth.saturating_sub(1)
                }
                _ => {}
            }
        }
    })
}

/// One part of a file, parsed.
pub(super) struct Document<'a> {
    root: Spanned<DeValue<'a>>,
    offset: usize,
    problems: &'a Problems<'a>,
}

impl<'a> Document<'a> {
    /// Parses `part`, which begins `offset` bytes into the file.
    pub fn parse(part: &'a str, offset: usize, problems: &'a Problems<'a>) -> Option<Self> {
        let part = invalid_prefix(part).unwrap_or(part);
        if is_too_large(part) {
            let start = offset + part.len() - part.trim_start().len();
            problems.add(
                start..start,
                format_args!(
                    "the tables from here on are over {MAX_PART_MIB} MiB: write long lists of identities as \
                 [[subscribers]] and [[groups]] entries, which are counted one at a time"
                ),
            );
            return None;
        }
        let (table, errors) = DeTable::parse_recoverable(part);
        if errors.is_empty() {
            let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
            return Some(Self { root, offset, problems });
        }
        let mut errors: Vec<_> = errors.iter().map(|error| (error.span().unwrap_or(0..0), error)).collect();
        errors.sort_by_key(|(span, _)| span.start);
        // Further errors in a line follow from its first.
        let mut next_line = 0;
        for (span, error) in errors {
            if span.start >= next_line && !problems.is_full() {
                let (above, onward) = part.split_at(part.floor_char_boundary(span.start));
                let (before, after) = (above.rsplit('\n').next()?, onward.split('\n').next()?);
                next_line = span.start + after.len() + 1;
                let advice = advice(error.message(), &[before, after].concat());
                problems
                    .add(offset + span.start..offset + span.end, format_args!("{}{advice}", error.message()));
            }
        }
        None
    }

    pub fn root(&self) -> Value<'_> {
        Value::root(&self.root, self.offset, self.problems)
    }
}

/// The first lines of a large `part`, if they alone have more mistakes than are reported.
///
/// So a log or a calls file that is given by mistake is refused without being parsed whole.
fn invalid_prefix(part: &str) -> Option<&str> {
    let end = part.as_bytes().get(..SAMPLE_BYTES)?.iter().rposition(|&byte| byte == b'\n')?;
    let (start, problems) = (&part[..end], Problems::new(&part[..end]));
    Document::parse(start, 0, &problems);
    problems.is_full().then_some(start)
}

/// Spaces do not count, since they stand in for the entries that were cut out.
fn is_too_large(part: &str) -> bool {
    const MAX_BYTES: usize = MAX_PART_MIB << 20;
    part.len() > MAX_BYTES && part.bytes().filter(|&byte| byte != b' ').count() > MAX_BYTES
}

/// Advice for the typing mistakes that the TOML parser's message does not explain.
fn advice(message: &str, line: &str) -> &'static str {
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let has_digits_around = |mark: u8| {
        value.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', m, b'0'..=b'9'] if *m == mark))
    };
    if message.contains("leading zero") {
        ": write a dialled number in quotes, and any other number without leading zeros"
    } else if line.contains(['“', '”', '‘', '’']) {
        ": write straight quotes (\"), not curly ones"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        ": this line holds a no-break or invisible space"
    } else if has_digits_around(b',') && !value.starts_with('[') {
        ": write numbers with a decimal point and no commas"
    } else if has_digits_around(b'-') && !value.contains('"') {
        ": write a range in quotes, as in \"1000-1099\""
    } else {
        ""
    }
}
