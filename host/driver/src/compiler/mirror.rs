//! The host's copy of the device's tables, and the updates that keep the device the same.

use std::collections::BTreeMap;
use std::ops::Range;

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::tables::{SettingsWord, TableId};

/// The payloads of `Update` frames, in order.
pub type Updates = Vec<Vec<u8>>;

/// The most words that one commit writes. The core takes no request meanwhile, and gigabit traffic must not overrun.
pub const MAX_COMMIT_WORDS: usize = 24;

const SETTINGS: (TableId, usize) = (TableId::Settings, 0);
const OUT_OF_FORCE: &[u8] = &[0; SettingsWord::BYTES];

#[derive(Debug)]
pub struct Mirror {
    /// The bytes of each table, by its code.
    tables: Vec<Vec<u8>>,
    /// The writes of the next commit.
    staged: BTreeMap<(TableId, usize), Vec<u8>>,
    unsent: Frames,
}

impl Mirror {
    pub fn new() -> Self {
        let tables = TableId::NETWORK.iter().map(|&table| vec![0; table.words() * table.word_bytes()]);
        Self { tables: tables.collect(), staged: BTreeMap::new(), unsent: Frames::default() }
    }

    /// A write that changes no verdict.
    pub fn write(&mut self, table: TableId, address: usize, word: &impl Record) {
        self.send((table, address), word.to_bytes().as_ref(), false);
    }

    /// [`Mirror::write`] for consecutive addresses.
    pub fn write_from(&mut self, table: TableId, first: usize, words: impl IntoIterator<Item = impl Record>) {
        (first..).zip(words).for_each(|(address, word)| self.write(table, address, &word));
    }

    /// A write that may change a verdict. It waits for [`Mirror::commit`].
    pub fn stage(&mut self, table: TableId, address: usize, word: &impl Record) {
        if self.holds(table, address, word) {
            self.staged.remove(&(table, address));
        } else {
            self.staged.insert((table, address), word.to_bytes().as_ref().to_vec());
        }
    }

    /// Puts the staged writes in force at one instant. Every call that began before it then has its verdict.
    pub fn commit(&mut self) {
        let bytes = self.staged.values().map(|word| Access::BYTES + word.len()).sum();
        if self.staged.len() > MAX_COMMIT_WORDS || bytes > MAX_PAYLOAD_BYTES {
            self.take_out_of_force();
        }
        let mut staged = std::mem::take(&mut self.staged);
        if self.word(SETTINGS) == OUT_OF_FORCE {
            for (place, word) in staged.extract_if(.., |&place, _| place != SETTINGS) {
                self.send(place, &word, false);
            }
        } else {
            self.unsent.reserve(bytes);
        }
        if !staged.is_empty() {
            staged.into_iter().for_each(|(place, word)| self.send(place, &word, true));
            self.unsent.end_frame();
        }
    }

    /// Has every call go to the host until the next commit, so that any word may be written.
    pub fn take_out_of_force(&mut self) {
        let current = self.word(SETTINGS).to_vec();
        self.staged.entry(SETTINGS).or_insert(current);
        self.send(SETTINGS, OUT_OF_FORCE, true);
        self.unsent.end_frame();
    }

    /// The writes since this was last called.
    pub fn take_updates(&mut self) -> Updates {
        std::mem::take(&mut self.unsent).finish()
    }

    /// Updates that lead from any tables to these. The first only takes the tables out of force, and the last
    /// only puts them back.
    pub fn image(&self) -> Updates {
        let settings = Access { commit: true, ..Access::write(TableId::Settings, 0) };
        let mut frames = Frames::default();
        frames.push(settings, OUT_OF_FORCE);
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
        frames.push(settings, self.word(SETTINGS));
        frames.finish()
    }

    pub fn holds(&self, table: TableId, address: usize, word: &impl Record) -> bool {
        self.word((table, address)) == word.to_bytes().as_ref()
    }

    pub fn words(&self, table: TableId, addresses: Range<usize>) -> &[u8] {
        &self.tables[table as usize][addresses.start * table.word_bytes()..addresses.end * table.word_bytes()]
    }

    fn word(&self, (table, address): (TableId, usize)) -> &[u8] {
        self.words(table, address..address + 1)
    }

    fn send(&mut self, (table, address): (TableId, usize), word: &[u8], commit: bool) {
        if self.word((table, address)) != word {
            self.tables[table as usize][address * word.len()..][..word.len()].copy_from_slice(word);
            self.unsent.push(Access { commit, ..Access::write(table, address) }, word);
        }
    }
}

/// Writes, packed into as few payloads as the commits among them allow.
#[derive(Debug, Default)]
struct Frames {
    closed: Updates,
    open: Vec<u8>,
}

impl Frames {
    /// Makes sure that the next `bytes` share a frame.
    fn reserve(&mut self, bytes: usize) {
        if self.open.len() + bytes > MAX_PAYLOAD_BYTES {
            self.end_frame();
        }
    }

    fn push(&mut self, access: Access, word: &[u8]) {
        self.reserve(Access::BYTES + word.len());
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
