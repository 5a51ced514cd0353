//! Writes requests and replies as a pcapng file.

use std::io::{self, Write};
use std::time::{Duration, SystemTime};

use pcap_file::pcapng::blocks::enhanced_packet::{EnhancedPacketBlock, EnhancedPacketOption};
use pcap_file::pcapng::blocks::interface_description::InterfaceDescriptionBlock;
use pcap_file::pcapng::blocks::opt_common::CommonOption;
use pcap_file::pcapng::{PcapNgWriteError, PcapNgWriter};
use tetrascreen_pdu::ss::Direction;
use tetrascreen_pdu::{Bits, Ssi};

use super::{datagram, mac};

/// A later time is written as this one, in the year 2106.
const LATEST: Duration = Duration::from_secs(u32::MAX as u64);

/// Writes a capture that Wireshark opens with no settings changed.
pub struct Writer<W: Write>(PcapNgWriter<W>);

impl<W: Write> Writer<W> {
    /// Writes the file's header.
    pub fn new(sink: W) -> io::Result<Self> {
        let mut file = PcapNgWriter::new(sink).map_err(io_error)?;
        file.write_pcapng_block(InterfaceDescriptionBlock::new(datagram::LINK, 0)).map_err(io_error)?;
        Ok(Self(file))
    }

    /// Writes a CMCE PDU from or to `radio`, in as many MAC blocks as it takes. Each is a packet.
    ///
    /// Wireshark shows `comment` on the first. It holds at most 65,535 bytes.
    pub fn write(
        &mut self,
        time: SystemTime,
        direction: Direction,
        radio: Ssi,
        pdu: Bits<'_>,
        comment: &str,
    ) -> io::Result<()> {
        let timestamp = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().min(LATEST);
        let mut comment = Some(EnhancedPacketOption::Common(CommonOption::Comment(comment.into())));
        for block in mac::blocks(direction, radio, pdu) {
            let packet = match direction {
                Direction::Uplink => datagram::uplink(&block)?,
                Direction::Downlink => datagram::downlink(&block)?,
            };
            let block = EnhancedPacketBlock {
                interface_id: 0,
                timestamp,
                original_len: packet.len() as u32,
                data: packet.into(),
                options: comment.take().into_iter().collect(),
            };
            self.0.write_pcapng_block(block).map_err(io_error)?;
        }
        Ok(())
    }

    /// Flushes the sink, which then holds a whole capture.
    pub fn flush(&mut self) -> io::Result<()> {
        self.0.get_mut().flush()
    }
}

fn io_error(error: PcapNgWriteError) -> io::Error {
    match error {
        PcapNgWriteError::Io(error) => error,
        other => io::Error::other(other),
    }
}
