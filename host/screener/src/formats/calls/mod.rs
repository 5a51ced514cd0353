//! Reads a calls file as a stream: one JSON object a line, as `docs/command-line.md` describes.

pub(super) mod line;
pub(super) mod object;
mod plain;

use std::io::{self, Read};

use tetrascreen_pdu::{BitBuf, Ssi};
use tetrascreen_swmi::{Request, SiteId};

pub use self::plain::{Message, PlainCall};
use crate::lines;

/// An uplink PDU, with who sent it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    sender: Ssi,
    site: Option<SiteId>,
    authenticated: bool,
    pdu: BitBuf,
}

impl Call {
    /// Reads one JSON object, which has the keys of a line of a calls file and may span lines.
    ///
    /// ```
    /// use tetrascreen_screener::calls_file::Call;
    ///
    /// let plain = Call::from_json(r#"{"from": 1001, "short": 7}"#)?;
    /// assert_eq!(plain, Call::from_json(r#"{"from": 1001, "hex": "3800000070", "length": 37}"#)?);
    /// # Ok::<(), tetrascreen_screener::calls_file::BadLine>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self, BadLine> {
        line::object(text).and_then(|object| line::call(&object)).map_err(BadLine)
    }

    /// What [`Line::at`] would be for the same text.
    #[doc(hidden)]
    pub fn at_in_json(text: &str) -> Option<String> {
        line::at(&line::object(text).ok()?)
    }

    /// The call as a [`Screener`](crate::Screener) takes it.
    pub fn request(&self) -> Request<'_> {
        Request::new(self.sender, self.pdu.as_bits()).at(self.site).authenticated(self.authenticated)
    }
}

/// A line that is not blank.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// Its number in the file, from 1.
    pub number: u64,
    /// The call, or why the line is not one.
    pub call: Result<Call, BadLine>,
    /// The JSON text of each `expect` that it has.
    pub expect: Vec<String>,
    /// Its `at`, the time at which to try the call, for [`time::parse`](crate::time::parse).
    pub at: Option<String>,
}

/// Why a line is not a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadLine(String);

/// Yields the lines of a calls file, in memory that does not grow with the file.
///
/// ```
/// use tetrascreen_screener::calls_file::Reader;
///
/// let file = r#"{"from": 1001, "to": 2001}"#;
/// for line in Reader::new(file.as_bytes())? {
///     assert_eq!(line?.call?.request().sender.get(), 1001);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<'a> {
    lines: Box<dyn Iterator<Item = io::Result<lines::Line>> + 'a>,
}

impl<'a> Reader<'a> {
    /// Reads the first bytes of `source`, to learn its encoding.
    pub fn new(source: impl Read + 'a) -> io::Result<Self> {
        Ok(Self { lines: Box::new(lines::read(source)?) })
    }
}

impl Iterator for Reader<'_> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.lines.next()?.map(|lines::Line { number, text, cut }| {
            // The keys that count hold ASCII, so a stray byte in some other key's text does no harm.
            let object = if cut {
                Err(format!("the line is longer than {} bytes", lines::MAX_BYTES))
            } else {
                line::object(&text)
            };
            let expect = object
                .as_ref()
                .map(|object| object.texts("expect").map(String::from).collect())
                .unwrap_or_default();
            let at = object.as_ref().ok().and_then(line::at);
            Line { number, at, call: object.and_then(|object| line::call(&object)).map_err(BadLine), expect }
        }))
    }
}
