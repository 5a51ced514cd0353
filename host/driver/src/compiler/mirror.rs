//! The host's copy of the device's tables, and the updates that keep the device the same.

use std::ops::Range;

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::tables::{Sizes, TableId};

/// The payloads of `Update` frames, in order.
pub type Updates = Vec<Vec<u8>>;

#[derive(Debug)]
pub struct Mirror {
    /// The bytes of each table, by its code.
    tables: Vec<Vec<u8>>,
    unsent: Frames,
}

impl Mirror {
    pub fn new(sizes: Sizes) -> Self {
        let tables = TableId::NETWORK.iter().map(|&table| vec![0; sizes.words(table) * table.word_bytes()]);
        Self { tables: tables.collect(), unsent: Frames::default() }
    }

    pub fn write(&mut self, table: TableId, address: usize, word: &impl Record) {
        self.write_bytes(table, address, word.to_bytes().as_ref());
    }

    pub fn copy(&mut self, table: TableId, from: usize, to: usize) {
        let word = self.word(table, from).to_vec();
        self.write_bytes(table, to, &word);
    }

    pub fn clear(&mut self, table: TableId, address: usize) {
        self.write_bytes(table, address, &vec![0; table.word_bytes()]);
    }

    /// Holds back the writes after this one until every call that began before it has its verdict.
    pub fn barrier(&mut self) {
        self.unsent.end_frame();
    }

    /// The writes since this was last called.
    pub fn take_updates(&mut self) -> Updates {
        std::mem::take(&mut self.unsent).finish()
    }

    /// Updates that lead from any tables to these. The first only takes the tables out of force, and the last
    /// only puts them back.
    pub fn image(&self) -> Updates {
        let mut frames = Frames::default();
        frames.push(Access::write(TableId::Settings, 0), &vec![0; TableId::Settings.word_bytes()]);
        frames.end_frame();
        for &table in &TableId::NETWORK[1..] {
            let words = self.tables[table as usize].chunks(table.word_bytes());
            let empty = vec![0; table.word_bytes()];
            frames.push(Access { fill: true, ..Access::write(table, words.len() - 1) }, &empty);
            for (address, word) in words.enumerate().filter(|&(_, word)| word != empty) {
                frames.push(Access::write(table, address), word);
            }
        }
        frames.end_frame();
        frames.push(Access::write(TableId::Settings, 0), self.word(TableId::Settings, 0));
        frames.finish()
    }

    pub fn words(&self, table: TableId, addresses: Range<usize>) -> &[u8] {
        &self.tables[table as usize][addresses.start * table.word_bytes()..addresses.end * table.word_bytes()]
    }

    fn word(&self, table: TableId, address: usize) -> &[u8] {
        self.words(table, address..address + 1)
    }

    fn write_bytes(&mut self, table: TableId, address: usize, word: &[u8]) {
        if self.word(table, address) != word {
            self.tables[table as usize][address * word.len()..][..word.len()].copy_from_slice(word);
            self.unsent.push(Access::write(table, address), word);
        }
    }
}

/// Writes, packed into as few payloads as the barriers among them allow.
#[derive(Debug, Default)]
struct Frames {
    closed: Updates,
    open: Vec<u8>,
}

impl Frames {
    fn push(&mut self, access: Access, word: &[u8]) {
        if self.open.len() + Access::BYTES + word.len() > MAX_PAYLOAD_BYTES {
            self.end_frame();
        }
        self.open.extend(access.to_bytes());
        self.open.extend(word);
    }

    fn end_frame(&mut self) {
        if !self.open.is_empty() {
            self.closed.push(std::mem::take(&mut self.open));
        }
    }

    fn finish(mut self) -> Updates {
        self.end_frame();
        self.closed
    }
}
