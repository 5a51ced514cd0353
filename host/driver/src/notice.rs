//! What the user of a device should be told.

use std::fmt;
use std::path::PathBuf;

use crate::{EthernetFault, Repair};

/// Something that the driver has met and dealt with. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// The software engine has taken over, or the device has come back unusable.
    #[non_exhaustive]
    Lost {
        /// The error's message.
        cause: String,
    },
    /// The device has its tables again, and decides calls.
    Back,
    /// The board does not answer over Ethernet, so calls go over the link.
    EthernetLost,
    /// Why, if the board can tell. This follows `EthernetLost`.
    EthernetFault(EthernetFault),
    /// It answers there again.
    EthernetBack,
    /// A table word was wrong, and has been written again.
    Repaired(Repair),
    /// The device has dropped frames since its counters were last read.
    #[non_exhaustive]
    FramesDropped {
        /// Those with a wrong CRC, encoding or size.
        damaged: u64,
        /// Those that found its queue full.
        overrun: u64,
    },
    /// The USB adapter holds replies back, and the driver may not change that.
    #[non_exhaustive]
    SlowUsb {
        /// The file that sets its latency timer.
        timer: PathBuf,
        /// What the timer is at.
        milliseconds: u32,
    },
}

impl Notice {
    /// Whether it is bad news.
    pub fn is_warning(&self) -> bool {
        !matches!(self, Self::Back | Self::EthernetBack)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lost { cause } => write!(f, "the software engine decides for now: {cause}"),
            Self::Back => write!(f, "the device is back, with its tables loaded again"),
            Self::EthernetLost => write!(
                f,
                "the board does not answer over Ethernet, so calls go over the serial line; \
                 check the cable, the address and the allow-list"
            ),
            Self::EthernetFault(fault) => fault.fmt(f),
            Self::EthernetBack => write!(f, "the board answers over Ethernet again"),
            Self::Repaired(Repair { table, address }) => {
                write!(f, "word {address} of the device's {table} table was corrupt, and has been repaired")
            }
            Self::FramesDropped { damaged, overrun } => write!(
                f,
                "the device dropped {damaged} damaged frames and {overrun} that it had no room for; \
                 if this goes on, check the cable"
            ),
            Self::SlowUsb { timer, milliseconds } => write!(
                f,
                "the USB adapter delays replies by up to {milliseconds} ms; as root, write 1 to {}",
                timer.display()
            ),
        }
    }
}
