//! Reads uplink PDUs from base station logs and packet captures, and writes captures for Wireshark.
//!
//! The readers are streams, whose memory does not grow with the input. `docs/captures.md` gives the formats and the
//! limits.
//!
//! ```
//! use tetrascreen_screener::capture::{self, Content};
//!
//! let log = "LcmcMleUnitdataInd { sdu: BitBuffer { <5 ^8 >13 010^01001 }, address: { ssi: 2001 } }";
//! for record in capture::read_log(log.as_bytes())? {
//!     let Content::Uplink(uplink) = record?.content else { continue };
//!     assert_eq!(uplink.request().sender.get(), 2001);
//! }
//! # Ok::<(), std::io::Error>(())
//! ```

mod datagram;
mod format;
mod journal;
mod llc;
mod log;
mod mac;
mod pcap;
mod reassembly;
mod writer;

use std::fmt;
use std::time::SystemTime;

use tetrascreen_pdu::{BitBuf, Ssi};
use tetrascreen_swmi::Request;

pub use self::format::Format;
pub use self::log::read_log;
pub use self::pcap::read_pcap;
pub use self::writer::Writer;

/// What one line or packet held. A packet with several MAC PDUs gives a record for each.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The number of the line or packet, from 1.
    pub number: u64,
    /// When a packet was captured, if the file says.
    pub time: Option<SystemTime>,
    /// What it held.
    pub content: Content,
}

/// What a [`Record`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// Something to screen.
    Uplink(Uplink),
    /// Something else.
    Skipped(Skip),
    /// What may have been an uplink PDU, with the reason that it cannot be read.
    Damaged(String),
}

/// An uplink CMCE PDU, with who sent it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Uplink {
    sender: Ssi,
    pdu: BitBuf,
}

impl Uplink {
    /// The PDU as a [`Screener`](crate::Screener) takes it. No format tells the site, nor whether the sender was
    /// authenticated, so the request claims neither.
    pub fn request(&self) -> Request<'_> {
        Request::new(self.sender, self.pdu.as_bits())
    }
}

/// Why there is nothing to screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Skip {
    /// It was sent to a radio.
    Downlink,
    /// The PDU or its sender's address is encrypted.
    Encrypted,
    /// It is a fragment whose other parts did not all come, or could not be told from another radio's.
    Fragment,
    /// The sender goes by an event label, or another address that is not its SSI.
    NoSsi,
    /// It is other uplink traffic, such as a registration, an acknowledgement or speech.
    NotCallControl,
    /// The packet's link type, or its version or form of TETRA header, is not one that is read.
    UnknownForm,
    /// The packet is not TETRA.
    NotTetra,
    /// The line shows no CMCE PDU.
    OtherLine,
    /// The basic link's frame check sequence is wrong, so a base station would have dropped the PDU.
    BadFcs,
    /// The line shows a PDU that an earlier line gave.
    Repeated,
    /// It is a fragment, and a later record gives its PDU or [`Skip::Fragment`].
    Pending,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Downlink => "downlink",
            Self::Encrypted => "encrypted",
            Self::Fragment => "fragmented",
            Self::NoSsi => "without an SSI",
            Self::NotCallControl => "not call control",
            Self::UnknownForm => "in an unknown form",
            Self::NotTetra => "not TETRA",
            Self::OtherLine => "without a CMCE PDU",
            Self::BadFcs => "with a bad FCS",
            Self::Repeated => "printed again",
            Self::Pending => "to be continued",
        })
    }
}

impl From<Skip> for Content {
    fn from(skip: Skip) -> Self {
        Self::Skipped(skip)
    }
}
