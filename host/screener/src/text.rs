//! Turns a file as its user saved it into UTF-8 with `\n` line ends. Every text format reads through here.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// How much is asked of the source at once.
const BUFFER_BYTES: usize = 1 << 20;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, as a stream.
///
/// Bytes that are not valid UTF-8 pass unchanged, so that the caller can say where they are.
pub(crate) fn decode<'a>(mut source: impl Read + 'a) -> io::Result<impl Read + 'a> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    // Our formats begin with an ASCII character, whose zero bytes give away a wide encoding with no mark.
    let unmarked = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, ..] | [_, 0, 0, 0] => {
            return Err(io::Error::new(ErrorKind::InvalidData, "it is UTF-32 or not text: save it as UTF-8"));
        }
        [_, 0, ..] => Some(UTF_16LE),
        [0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    let utf8 = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build_with_buffer(Cursor::new(start).chain(source), vec![0; BUFFER_BYTES])?;
    Ok(LineFeeds { utf8, after_return: false })
}

/// Opens a file for [`read_whole`], and refuses it unread if it is too large. `kind` names it in that error.
pub(crate) fn open_whole(path: &Path, kind: &str) -> io::Result<File> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len(), kind)?;
    Ok(file)
}

/// Decodes all of `source`, in little more memory than the text takes.
pub(crate) fn read_whole(source: impl Read, kind: &str) -> io::Result<Vec<u8>> {
    let (mut text, mut bytes) = (decode(source)?, Vec::new());
    loop {
        // Left to double, the buffer would take twice the limit to find that a stream is over it.
        let step = (bytes.len() / 8).max(1 << 16);
        bytes.try_reserve_exact(step).map_err(|_| {
            io::Error::new(ErrorKind::OutOfMemory, format!("out of memory after {} MiB", bytes.len() >> 20))
        })?;
        let read = text.by_ref().take(step as u64).read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64, kind)?;
        if read < step {
            return Ok(bytes);
        }
    }
}

fn check_size(bytes: u64, kind: &str) -> io::Result<()> {
    if bytes > 1 << 30 {
        return Err(io::Error::new(ErrorKind::FileTooLarge, format!("{kind} is at most 1 GiB")));
    }
    Ok(())
}

/// Rewrites `\r\n` and `\r` as `\n`, without waiting to see what follows a `\r`.
struct LineFeeds<R> {
    utf8: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.utf8.read(buffer)?;
            if !self.after_return && !buffer[..read].contains(&b'\r') {
                return Ok(read);
            }
            let mut kept = 0;
            for index in 0..read {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            // Keeping nothing of a read must not pass for the end of the file.
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}

/// A user's text as it may appear in a message: short, and free of terminal control codes.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let mut chars = text.chars();
    let mut shown: String = chars.by_ref().take(MAX_CHARS).map(printable).collect();
    if chars.next().is_some() {
        shown.push_str("...");
    }
    shown
}

/// `1 site` or `2 sites`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `items` for a message, if there are any.
pub(crate) fn some_of(mut items: impl Iterator<Item = impl Display>) -> Option<String> {
    const MAX_ITEMS: usize = 10;
    let shown = items.by_ref().take(MAX_ITEMS).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => Some(shown).filter(|shown| !shown.is_empty()),
        more => Some(format!("{shown} and {more} more")),
    }
}

/// One character for one, so that columns hold.
pub(crate) fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        control if control.is_control() => char::REPLACEMENT_CHARACTER,
        other => other,
    }
}

/// The candidate that `word` is most likely a typo for.
pub(crate) fn near_miss<'c>(word: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    const LONGEST: usize = 64;
    const LEAST_LIKENESS: f64 = 0.8;
    if word.len() > LONGEST {
        return None;
    }
    let word = word.to_lowercase();
    candidates
        .filter(|candidate| candidate.len() <= LONGEST)
        .map(|candidate| (strsim::jaro_winkler(&word, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, _)| *likeness >= LEAST_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(a.1)))
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct ByteByByte<'a>(&'a [u8]);

    impl Read for ByteByByte<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.by_ref().take(1).read(buffer)
        }
    }

    #[test]
    fn marks_characters_and_line_ends_may_be_split_across_reads() {
        for saved in [
            &b"\xef\xbb\xbfa\r\n\xc3\xa9\r\r\n"[..],
            b"\xff\xfea\0\r\0\n\0\xe9\0\r\0\r\0\n\0",
            b"\0a\0\r\0\n\0\xe9\0\r\0\r\0\n",
        ] {
            assert_eq!(io::read_to_string(decode(ByteByByte(saved)).unwrap()).unwrap(), "a\né\n\n");
        }
    }

    #[test]
    fn a_file_shorter_than_any_mark_is_kept() {
        for saved in ["", "a", "ab", "abc"] {
            assert_eq!(io::read_to_string(decode(saved.as_bytes()).unwrap()).unwrap(), saved);
        }
    }
}
