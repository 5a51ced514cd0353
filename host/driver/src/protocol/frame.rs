//! Frames as bytes: a header and a payload under a CRC, COBS-encoded, then a zero.

use crc::{CRC_32_ISO_HDLC, Crc};
use tetrascreen_layout::Record;
use tetrascreen_layout::link::{CommandHeader, MAX_PAYLOAD_BYTES, ReplyHeader};

pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What ends a frame.
pub const DELIMITER: u8 = 0;
/// No frame that the driver sends or asks for is longer on the wire.
pub const MAX_BYTES: usize = wire_bytes(MAX_PAYLOAD_BYTES);

/// A frame from the device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    pub header: ReplyHeader,
    pub payload: Vec<u8>,
}

/// The most that a frame with this much payload takes on the wire.
pub const fn wire_bytes(payload_bytes: usize) -> usize {
    cobs::max_encoding_length(CommandHeader::BYTES + payload_bytes + size_of::<u32>()) + 1
}

pub fn encode(header: CommandHeader, payload: &[u8]) -> Vec<u8> {
    let mut frame = [&header.to_bytes(), payload].concat();
    frame.extend(CRC.checksum(&frame).to_le_bytes());
    let mut encoded = cobs::encode_vec(&frame);
    encoded.push(DELIMITER);
    encoded
}

/// Finds the intact frames in a stream of bytes.
#[derive(Debug, Default)]
pub struct Decoder {
    encoded: Vec<u8>,
}

impl Decoder {
    pub fn push(&mut self, byte: u8) -> Option<Reply> {
        if byte != DELIMITER {
            // What is cut off here fails its CRC.
            if self.encoded.len() <= MAX_BYTES {
                self.encoded.push(byte);
            }
            return None;
        }
        let frame = cobs::decode_vec(&std::mem::take(&mut self.encoded)).ok()?;
        let (body, crc) = frame.split_last_chunk()?;
        let (header, payload) = body.split_at_checked(ReplyHeader::BYTES)?;
        let header = ReplyHeader::from_bytes(header)?;
        (CRC.checksum(body) == u32::from_le_bytes(*crc)).then(|| Reply { header, payload: payload.to_vec() })
    }
}
