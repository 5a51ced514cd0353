//! Tells the kinds of input apart by their first bytes.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};

use super::{journal, log, pcap};

/// How much text may pass without a sign of its format.
const MAX_UNDECIDED_BYTES: usize = 1 << 16;
const GZIP: [u8; 2] = [0x1f, 0x8b];

/// A kind of file that holds uplink PDUs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For [`calls_file::Reader`](crate::calls_file::Reader).
    Calls,
    /// For [`read_log`](super::read_log).
    Log,
    /// For [`read_pcap`](super::read_pcap).
    Pcap,
}

impl Format {
    /// Finds the format of `source`, and gives `source` back from its first byte.
    ///
    /// It waits for no more input than it needs, and 65,536 bytes at most. Text with no sign of a log is taken for
    /// a calls file, whose reader then says what is wrong with each line.
    pub fn detect<'a>(source: impl Read + 'a) -> io::Result<(Self, impl Read + 'a)> {
        let mut source = BufReader::new(source);
        let (mut seen, mut line) = (Vec::new(), String::new());
        let mut bytes = source.by_ref().bytes().take(MAX_UNDECIDED_BYTES);
        let format = loop {
            let Some(byte) = bytes.next().transpose()? else {
                break Self::of_line(&line).unwrap_or(Self::Calls);
            };
            seen.push(byte);
            match byte {
                _ if pcap::has_magic(&seen) => break Self::Pcap,
                _ if seen == GZIP => {
                    return Err(io::Error::new(
                        ErrorKind::InvalidData,
                        "it is compressed: pipe it through zcat",
                    ));
                }
                // A pcapng file starts with line ends, and then a length that could read as a brace.
                _ if pcap::may_become_magic(&seen) => {}
                b'\n' | b'\r' if let Some(format) = Self::of_line(&line) => break format,
                b'\n' | b'\r' => line.clear(),
                // With all else left out, UTF-16 and byte-order marks read as ASCII does.
                _ if byte.is_ascii_graphic() => line.push(byte.into()),
                _ => {}
            }
        };
        seen.extend(source.buffer());
        Ok((format, Cursor::new(seen).chain(source.into_inner())))
    }

    fn of_line(line: &str) -> Option<Self> {
        if !line.starts_with('{') {
            return (log::is_log_line(line) || journal::is_entry(line)).then_some(Self::Log);
        }
        let is_call = line.to_ascii_lowercase().contains(r#""from":"#);
        let is_log = journal::is_entry(line) || log::has_primitive(line);
        Some(if is_log && !is_call { Self::Log } else { Self::Calls })
    }
}
