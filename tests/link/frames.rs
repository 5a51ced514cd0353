//! The link's frames, built without the driver.

use crc::{CRC_32_ISO_HDLC, Crc};
use tetrascreen::driver::Link;
use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, CommandHeader, ReplyHeader};
use tetrascreen_layout::tables::TableId;
use tetrascreen_sim::Bench;

pub fn send(bench: &mut Bench, command: Command, generation: u16, payload: &[u8]) {
    let header = CommandHeader { command: command as u8, sequence: 0, generation };
    let mut frame = [&header.to_bytes(), payload].concat();
    frame.extend(Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(&frame).to_le_bytes());
    bench.send(&[cobs::encode_vec(&frame), vec![0]].concat()).unwrap();
}

/// Sends a frame, and returns its reply's header and payload.
pub fn ask(bench: &mut Bench, command: Command, generation: u16, payload: &[u8]) -> (ReplyHeader, Vec<u8>) {
    send(bench, command, generation, payload);
    let mut buffer = [0; 2048];
    let count = bench.receive(&mut buffer).unwrap();
    let reply = cobs::decode_vec(&buffer[..count - 1]).unwrap();
    let (reply, crc) = reply.split_last_chunk().unwrap();
    assert_eq!(u32::from_le_bytes(*crc), Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(reply));
    (ReplyHeader::from_bytes(reply).unwrap(), reply[ReplyHeader::BYTES..].to_vec())
}

/// The device's generation, and one word of a table.
pub fn read(bench: &mut Bench, table: TableId, address: usize) -> (u16, Vec<u8>) {
    let access = Access { count: 1, ..Access::write(table, address) };
    let (header, word) = ask(bench, Command::Read, 0, &access.to_bytes());
    (header.generation, word)
}

pub fn write(access: Access, word: &[u8]) -> Vec<u8> {
    [&access.to_bytes(), word].concat()
}
