//! From bytes to text. Unlike our other formats, CSV is often saved in a code page, with nothing to say which.

use std::io::{self, ErrorKind, Read};
use std::str::FromStr;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::text::{self, excerpt};

pub(super) const KIND: &str = "a CSV file";

/// How a zip archive (xlsx, ods) and an OLE container (xls) begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// A legacy encoding. It is parsed from a name such as `windows-1250`, `macintosh` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodePage(&'static Encoding);

/// A name that is no [`CodePage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is no code page: give a name such as windows-1250, macintosh or shift_jis. Unicode needs none")]
#[non_exhaustive]
pub struct UnknownCodePage;

/// The payload of the I/O error for a file that is partly UTF-8, when no [`CodePage`] was named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line} is not UTF-8, but others are: save it as UTF-8, or name its code page")]
pub struct MixedEncodings {
    line: usize,
}

impl FromStr for CodePage {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, UnknownCodePage> {
        Encoding::for_label(name.as_bytes())
            .filter(|encoding| encoding.is_ascii_compatible())
            .map(Self)
            .ok_or(UnknownCodePage)
    }
}

/// The text, and what was assumed to get it.
pub(super) fn read(source: impl Read, code_page: Option<CodePage>) -> io::Result<(String, Option<String>)> {
    let refuse = |cause: &str| Err(io::Error::new(ErrorKind::InvalidData, cause));
    let mut bytes = text::read_whole(source, KIND)?;
    if WORKBOOKS.iter().any(|start| bytes.starts_with(start)) {
        return refuse("it is a workbook: save the sheet as CSV");
    }
    // DOS programs end a file with Ctrl-Z.
    bytes.pop_if(|last| *last == 0x1a);
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error,
    };
    let bytes = error.as_bytes();
    let line = bytes[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1;
    let is_utf8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
    if code_page.is_none() && bytes.split(|&byte| byte == b'\n').any(is_utf8) {
        return Err(io::Error::new(ErrorKind::InvalidData, MixedEncodings { line }));
    }
    let encoding = code_page.map_or(WINDOWS_1252, |page| page.0);
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        return refuse(&format!("it is not {}", encoding.name()));
    };
    let assumption = code_page.is_none().then(|| {
        let words = text.lines().nth(line - 1).unwrap_or_default().split([',', ';', '\t', '"']);
        let sample = excerpt(words.into_iter().find(|word| !word.is_ascii()).unwrap_or_default());
        format!("read as Windows-1252, so line {line} has \"{sample}\"")
    });
    Ok((text.into_owned(), assumption))
}
