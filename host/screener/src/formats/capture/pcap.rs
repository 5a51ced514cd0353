//! The packets of a pcap or pcapng file.

use std::borrow::Cow;
use std::error::Error;
use std::io::{self, Cursor, ErrorKind, Read};
use std::time::{Duration, SystemTime};

use pcap_file::DataLink;
use pcap_file::pcap::PcapReader;
use pcap_file::pcapng::blocks::{self, Block};
use pcap_file::pcapng::{PcapNgReader, PcapNgState, RawBlock};

use super::reassembly::{Arrival, Reassembler};
use super::{Content, Record, Skip, datagram};

/// The longest packet or block, with its header.
const MAX_BLOCK_BYTES: usize = 1 << 20;
/// The most interfaces in a section of a pcapng file. Each is kept until the section ends.
const MAX_INTERFACES: usize = 256;

/// With microseconds and with nanoseconds. Either may come in either byte order.
const PCAP_MAGIC: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];
const PCAPNG_START: [u8; 4] = blocks::SECTION_HEADER_BLOCK.to_be_bytes();
/// It follows [`PCAPNG_START`] and a length.
const PCAPNG_MAGIC: u32 = 0x1a2b_3c4d;
const MAGIC_BYTES: usize = 12;

/// Whether a file that begins with `start` is a capture.
pub(super) fn has_magic(start: &[u8]) -> bool {
    let is_at = |offset, magic: u32| {
        start
            .get(offset..offset + 4)
            .is_some_and(|bytes| bytes == magic.to_be_bytes() || bytes == magic.to_le_bytes())
    };
    PCAP_MAGIC.iter().any(|&magic| is_at(0, magic))
        || start.starts_with(&PCAPNG_START) && is_at(8, PCAPNG_MAGIC)
}

/// Whether `start` is too short to tell a pcapng file from text.
pub(super) fn may_become_magic(start: &[u8]) -> bool {
    start.len() < MAGIC_BYTES && start.starts_with(&PCAPNG_START)
}

/// Yields at least one record for each packet of a pcap or pcapng file, and ends after an error.
///
/// Packets are numbered as Wireshark numbers them. A packet or block holds at most 1 MiB, and a section at most 256
/// interfaces.
///
/// A PDU in fragments has the number of the packet that ends it. If another radio's fragments could be confused with
/// its own, its record comes once that is settled, after those of later packets.
pub fn read_pcap<'a>(
    mut source: impl Read + 'a,
) -> io::Result<impl Iterator<Item = io::Result<Record>> + 'a> {
    let mut start = Vec::new();
    source.by_ref().take(MAGIC_BYTES as u64).read_to_end(&mut start)?;
    if !has_magic(&start) {
        return Err(io::Error::new(ErrorKind::InvalidData, "it is neither pcap nor pcapng"));
    }
    let is_pcapng = start.starts_with(&PCAPNG_START);
    let mut file = File::open(Cursor::new(start).chain(source), is_pcapng)
        .map_err(|error| error_at("its header".into(), error))?;

    let (mut number, mut reassembler, mut has_ended) = (0, Reassembler::default(), false);
    let packets = std::iter::from_fn(move || {
        if has_ended {
            return None;
        }
        number += 1;
        let mut records = Vec::new();
        let error = match file.next() {
            Ok(Some(packet)) => {
                packet.read(number, &mut reassembler, &mut records);
                None
            }
            end => {
                has_ended = true;
                reassembler.finish(&mut records);
                end.err().map(|error| error_at(format!("packet {number}"), error))
            }
        };
        Some(records.into_iter().map(Ok).chain(error.map(Err)))
    });
    Ok(packets.flatten())
}

type Cause = Box<dyn Error + Send + Sync>;

/// Why a capture cannot be read any further.
#[derive(Debug, thiserror::Error)]
#[error("at {place}")]
struct ReadError {
    place: String,
    source: Cause,
}

fn error_at(place: String, source: Cause) -> io::Error {
    match root_cause(&*source).downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(kind @ ErrorKind::UnexpectedEof) => {
            io::Error::new(kind, format!("{place} is cut short, or longer than {MAX_BLOCK_BYTES} bytes"))
        }
        kind => io::Error::new(kind.unwrap_or(ErrorKind::InvalidData), ReadError { place, source }),
    }
}

fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    error.source().map_or(error, root_cause)
}

enum File<R: Read> {
    Pcap(PcapReader<R>),
    PcapNg(PcapNgReader<R>),
}

struct Packet {
    since_epoch: Option<Duration>,
    /// With its link type, or else what to report in its place.
    frame: Result<(DataLink, Vec<u8>), Content>,
}

impl<R: Read> File<R> {
    fn open(source: R, is_pcapng: bool) -> Result<Self, Cause> {
        Ok(if is_pcapng {
            Self::PcapNg(PcapNgReader::with_capacity(source, MAX_BLOCK_BYTES)?)
        } else {
            Self::Pcap(PcapReader::with_capacity(source, MAX_BLOCK_BYTES)?)
        })
    }

    /// Reads raw packets and blocks, so that a flaw in a part which is not needed does not end the file.
    fn next(&mut self) -> Result<Option<Packet>, Cause> {
        match self {
            Self::Pcap(reader) => {
                let header = reader.header();
                Ok(reader.next_raw_packet().transpose()?.map(|raw| Packet {
                    frame: Ok((header.datalink, raw.data.to_vec())),
                    since_epoch: (raw.try_into_pcap_packet(header.ts_resolution, u32::MAX).ok())
                        .map(|packet| packet.timestamp()),
                }))
            }
            Self::PcapNg(reader) => {
                while let Some((block, state)) = reader.next_raw_block().transpose()? {
                    if state.interfaces().len() > MAX_INTERFACES {
                        return Err(format!("there are more than {MAX_INTERFACES} interfaces").into());
                    } else if let Some(packet) = Packet::in_block(block, state) {
                        return Ok(Some(packet));
                    }
                }
                Ok(None)
            }
        }
    }
}

impl Packet {
    fn read(self, number: u64, reassembler: &mut Reassembler, records: &mut Vec<Record>) {
        let time = self.since_epoch.and_then(|elapsed| SystemTime::UNIX_EPOCH.checked_add(elapsed));
        let block = self
            .frame
            .as_ref()
            .map_err(Content::clone)
            .and_then(|(link, frame)| datagram::read(*link, frame));
        match block {
            Ok(block) => reassembler.read(&block, Arrival { number, time, frame: block.frame }, records),
            Err(content) => records.push(Record { number, time, content }),
        }
    }

    /// `None` for a block to which Wireshark gives no number.
    fn in_block(block: RawBlock<'_>, state: &PcapNgState) -> Option<Self> {
        let only = |content| Some(Self { since_epoch: None, frame: Err(content) });
        let (interface, since_epoch, frame) = match block.type_ {
            blocks::ENHANCED_PACKET_BLOCK | blocks::SIMPLE_PACKET_BLOCK | blocks::PACKET_BLOCK => {
                match block.try_into_block(state) {
                    Ok(Block::EnhancedPacket(packet)) => {
                        (packet.interface_id, Some(packet.timestamp), packet.data)
                    }
                    Ok(Block::Packet(packet)) => {
                        (packet.interface_id.into(), Some(packet.timestamp), packet.data)
                    }
                    Ok(Block::SimplePacket(packet)) => (0, None, packet.data),
                    Ok(_) => return None,
                    Err(error) => return only(Content::Damaged(root_cause(&error).to_string())),
                }
            }
            blocks::SYSTEMD_JOURNAL_EXPORT_BLOCK
            | blocks::CUSTOM_BLOCK_COPIABLE
            | blocks::CUSTOM_BLOCK_NON_COPIABLE => return only(Skip::NotTetra.into()),
            _ => return None,
        };
        match state.interfaces().get(interface as usize).map(|described| described.linktype) {
            Some(link) => Some(Self { since_epoch, frame: Ok((link, Cow::into_owned(frame))) }),
            None => only(Content::Damaged(format!("interface {interface} is not described"))),
        }
    }
}
