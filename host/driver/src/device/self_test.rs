//! The parts of `tetrascreen device` that need raw frames. They change with the protocol version.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::screening::{RequestHeader, Verdict};
use tetrascreen_layout::tables::{SettingsWord, TableId};

use super::Device;
use super::recovery::State;
use crate::protocol::{CRC, Connection};
use crate::{Error, Link};

/// The frames in the burst, each as long as a frame can be.
const BURST_FRAMES: usize = 128;

/// What a test found.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The test could not go on.
    #[error(transparent)]
    Device(#[from] Error),
    /// Bytes did not get through.
    #[error(
        "of {BURST_FRAMES} frames, the board found {damaged} damaged, had no room for {overrun}, \
         and had to answer {repeated} again"
    )]
    Line {
        /// Frames that failed the board's check.
        damaged: u64,
        /// Frames that found its queue full.
        overrun: u64,
        /// Frames that it got twice, because one before them or a reply was lost.
        repeated: u64,
    },
    /// The logic or the memory is at fault.
    #[error("{0}")]
    Gateware(String),
}

/// Whether the gateware decides calls from the tables that it holds, whoever wrote them.
pub fn is_in_force(device: &mut Device<impl Link>) -> Result<bool, Error> {
    let read = Access { count: 1, ..Access::write(TableId::Settings, 0) };
    let reply = device.connection.ask(Command::Read, read.to_bytes().into())?;
    Ok(!reply.header.was_reset && SettingsWord::from_bytes(&reply.payload).is_some_and(|word| word.in_force))
}

/// Has the gateware leave every call to the host until the next [`Device::load`].
pub fn take_out_of_force(device: &mut Device<impl Link>) -> Result<(), Error> {
    (device.tables, device.state) = (None, State::Unused);
    let access = Access { commit: true, ..Access::write(TableId::Settings, 0) };
    let write = [&access.to_bytes()[..], &SettingsWord::default().to_bytes()].concat();
    device.connection.ask(Command::Restart, write).map(drop)
}

/// Keeps the line full, and checks that no frame has to be sent again. Returns the bytes of payload sent.
pub fn line(device: &mut Device<impl Link>) -> Result<usize, Fault> {
    // The shortest requests load the way back most. Their PDUs take the byte values in turn, 0 and 255 among them.
    let request = |index: usize| {
        let header = RequestHeader { pdu_bits: 64, tag: index as u16, ..RequestHeader::default() };
        header.to_bytes().into_iter().chain([index as u8; 8])
    };
    let per_frame = MAX_PAYLOAD_BYTES / request(0).count();
    let frame = |number: usize| (number * per_frame..).take(per_frame).flat_map(request).collect();
    let frames: Vec<Vec<u8>> = (0..BURST_FRAMES).map(frame).collect();

    let (first, before) = (device.counters()?, device.counters()?);
    let replies = device.connection.exchange(Command::Screen, frames)?;
    let after = device.counters()?;

    let to_read_counters = before.frames_accepted.saturating_sub(first.frames_accepted);
    let expected = before.frames_accepted + BURST_FRAMES as u64 + to_read_counters;
    let repeated = after.frames_accepted.saturating_sub(expected);
    let damaged = after.frames_damaged.saturating_sub(before.frames_damaged);
    let overrun = after.frames_overrun.saturating_sub(before.frames_overrun);
    if damaged + overrun + repeated > 0 {
        return Err(Fault::Line { damaged, overrun, repeated });
    }
    if after.frames_accepted < expected {
        return Err(Fault::Gateware("it answered more frames than it counted".into()));
    }
    let verdicts = replies.iter().flat_map(|reply| reply.payload.chunks(Verdict::BYTES));
    let tags = verdicts.map(|bytes| Verdict::from_bytes(bytes).map(|verdict| usize::from(verdict.tag)));
    if !tags.eq((0..BURST_FRAMES * per_frame).map(Some)) {
        return Err(Fault::Gateware(
            "the frames arrived whole, but not every request got its own verdict".into(),
        ));
    }
    Ok(BURST_FRAMES * MAX_PAYLOAD_BYTES)
}

/// Gives each bit of each table both values, and reads them back. Returns the number of words.
///
/// All the tables are written before any is read, so a write that also lands at another address is found.
pub fn tables(device: &mut Device<impl Link>) -> Result<usize, Fault> {
    take_out_of_force(device)?;
    let connection = &mut device.connection;
    let tables = TableId::NETWORK.iter();
    for inverted in [false, true] {
        let patterns: Vec<_> = tables.clone().map(|&table| Pattern::new(table, inverted)).collect();
        for pattern in &patterns {
            connection.exchange(Command::Update, pattern.writes())?;
        }
        patterns.iter().try_for_each(|pattern| pattern.check(connection))?;
    }
    Ok(tables.map(|table| table.words()).sum())
}

/// Contents for a table, with another word at each address.
struct Pattern {
    table: TableId,
    words: Vec<Vec<u8>>,
}

impl Pattern {
    fn new(table: TableId, inverted: bool) -> Self {
        let word = |address: usize| {
            let [low, high] = (address as u16).to_le_bytes();
            let noise = (0..).flat_map(|part| CRC.checksum(&[table as u8, part, low, high]).to_le_bytes());
            let mut word: Vec<u8> =
                noise.map(|byte| if inverted { !byte } else { byte }).take(table.word_bytes()).collect();
            word[table.word_bytes() - 1] &= u8::MAX >> (8 * table.word_bytes() - table.word_bits());
            if table == TableId::Settings {
                // The first bit is `in_force`, and a pattern must never decide a call from another port.
                word[0] &= !1;
            }
            word
        };
        Self { table, words: (0..table.words()).map(word).collect() }
    }

    fn writes(&self) -> Vec<Vec<u8>> {
        let writes: Vec<_> = (0..).zip(&self.words).map(|(at, word)| write(self.table, at, word)).collect();
        writes
            .chunks(MAX_PAYLOAD_BYTES / (Access::BYTES + self.table.word_bytes()))
            .map(<[_]>::concat)
            .collect()
    }

    fn check(&self, connection: &mut Connection<impl Link>) -> Result<(), Fault> {
        let (table, word_bytes) = (self.table, self.table.word_bytes());
        let per_read = (MAX_PAYLOAD_BYTES / word_bytes).min(u8::MAX.into());
        let runs = self.words.chunks(per_read);
        let read = |(address, run): (usize, &[_])| Access {
            count: run.len() as u8,
            ..Access::write(table, address)
        };
        let reads: Vec<Vec<u8>> =
            (0..).step_by(per_read).zip(runs.clone()).map(|run| read(run).to_bytes().into()).collect();

        let replies = connection.exchange(Command::Read, reads.clone())?;
        let found: Vec<u8> = replies.into_iter().flat_map(|reply| reply.payload).collect();
        if found.len() != self.words.len() * word_bytes {
            return Err(Error::Protocol("it answered a read with the wrong number of words").into());
        }
        let pairs = self.words.iter().zip(found.chunks(word_bytes)).enumerate();
        let mut wrong = pairs.filter(|(_, (written, found))| written != found);
        if let Some((address, (written, found))) = wrong.next() {
            let differs = |bit: &usize| (written[bit / 8] ^ found[bit / 8]) >> (bit % 8) & 1 == 1;
            let bits: Vec<_> = (0..8 * word_bytes).filter(differs).collect();
            return Err(Fault::Gateware(format!(
                "the {table:?} table misread {} of {} words, first word {address} in bits {bits:?}",
                1 + wrong.count(),
                self.words.len(),
            )));
        }

        let checksums = connection.exchange(Command::Checksum, reads)?;
        if runs.zip(checksums).any(|(run, reply)| reply.payload != CRC.checksum(&run.concat()).to_le_bytes())
        {
            return Err(Fault::Gateware(format!(
                "the {table:?} table reads back right, but its checksum is wrong"
            )));
        }
        Ok(())
    }
}

fn write(table: TableId, address: usize, word: &[u8]) -> Vec<u8> {
    [&Access::write(table, address).to_bytes(), word].concat()
}
