//! The lines of a text, in memory that does not grow with it.

use std::io::{self, BufRead, BufReader, Read};

use crate::text;

/// The most that is kept of a line, in bytes of UTF-8.
pub(crate) const MAX_BYTES: usize = 1 << 16;

/// A line that is not blank.
pub(crate) struct Line {
    /// Counted from 1.
    pub number: u64,
    pub text: String,
    /// Whether the line went on after [`MAX_BYTES`].
    pub cut: bool,
}

/// Yields the lines of `source` that are not blank, and ends after an error.
pub(crate) fn read<'a>(source: impl Read + 'a) -> io::Result<impl Iterator<Item = io::Result<Line>> + 'a> {
    let mut text = BufReader::new(text::decode(source)?);
    let (mut number, mut cut) = (0, false);
    Ok(until_error(move || {
        // Only now, so that even a line with no end is reported.
        if std::mem::take(&mut cut) {
            text.skip_until(b'\n')?;
        }
        let mut line = Vec::new();
        while text.by_ref().take(MAX_BYTES as u64 + 1).read_until(b'\n', &mut line)? > 0 {
            number += 1;
            cut = line.len() > MAX_BYTES && !line.ends_with(b"\n");
            if cut || !line.trim_ascii().is_empty() {
                return Ok(Some(Line { number, text: String::from_utf8_lossy(&line).into_owned(), cut }));
            }
            line.clear();
        }
        Ok(None)
    }))
}

/// Calls `next` until it gives nothing or fails. A source that has failed may well fail for ever.
fn until_error<T>(mut next: impl FnMut() -> io::Result<Option<T>>) -> impl Iterator<Item = io::Result<T>> {
    let mut failed = false;
    std::iter::from_fn(
        move || {
            if failed { None } else { next().transpose().inspect(|item| failed = item.is_err()) }
        },
    )
}
