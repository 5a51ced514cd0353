//! Reading the device's tables: how full they are, and whether they hold what was written.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command};
use tetrascreen_layout::tables::{BARRING_ON_HOST, BARRING_ROWS, Sizes, TableId};

use crate::protocol::{CRC, Connection};
use crate::{Compiler, Error, Link};

/// This many of the widest words fit a reply.
const BLOCK_WORDS: usize = 32;
/// The device takes about a millisecond over the checksum of this many blocks.
pub const SLICE_BLOCKS: usize = 64;

const TABLES: [(TableId, &str); 10] = [
    (TableId::Settings, "settings"),
    (TableId::Subscribers, "subscribers"),
    (TableId::ShortNumbers, "short numbers"),
    (TableId::Destinations, "destinations"),
    (TableId::Emergency, "emergency destinations"),
    (TableId::Barring, "barring lists"),
    (TableId::Bindings, "area bindings"),
    (TableId::Sites, "sites"),
    (TableId::Areas, "areas"),
    (TableId::SiteLists, "site lists"),
];

/// How full one table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fill {
    /// What the table holds, such as "short numbers".
    pub table: &'static str,
    /// Its entries that are not empty.
    pub used: usize,
    /// Its slots. The driver fills a hashed table to 15/16 of them.
    pub capacity: usize,
}

impl Fill {
    /// Counts the entries in `bytes`, which are all of `table`.
    pub(super) fn of(sizes: Sizes, table: TableId, name: &'static str, bytes: &[u8]) -> Self {
        let (rows, capacity) = match table {
            // List 0 stands for "none".
            TableId::Barring => {
                let lists = (sizes.words(table) / BARRING_ROWS).min(BARRING_ON_HOST.into());
                (BARRING_ROWS, lists.saturating_sub(1))
            }
            _ => (1, sizes.words(table)),
        };
        let entries = bytes.chunks_exact(rows * table.word_bytes());
        Self {
            table: name,
            used: entries.filter(|entry| entry.iter().any(|&byte| byte != 0)).count(),
            capacity,
        }
    }
}

/// A word that was found corrupt, and written again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The table, named as in [`Fill`].
    pub table: &'static str,
    /// The word's address.
    pub address: usize,
}

/// A few neighbouring words.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    table: TableId,
    name: &'static str,
    first: usize,
    words: usize,
}

impl Block {
    /// Every word that the driver writes.
    pub fn all(sizes: Sizes) -> Vec<Self> {
        TABLES.into_iter().flat_map(|(table, name)| Self::of(sizes, table, name)).collect()
    }

    fn of(sizes: Sizes, table: TableId, name: &'static str) -> impl Iterator<Item = Self> {
        let size = sizes.words(table);
        (0..size).step_by(BLOCK_WORDS).map(move |first| Self {
            table,
            name,
            first,
            words: BLOCK_WORDS.min(size - first),
        })
    }

    fn access(&self, address: usize, count: usize) -> Vec<u8> {
        let (table, word_bytes) = (self.table, self.table.word_bytes() as u8);
        Access { table, word_bytes, fill: false, address: address as u16, count: count as u8 }
            .to_bytes()
            .into()
    }

    fn to_read(self) -> Vec<u8> {
        self.access(self.first, self.words)
    }

    fn expected(self, tables: &Compiler) -> &[u8] {
        tables.words(self.table, self.first..self.first + self.words)
    }
}

/// The tables whose fill can vary. There is always one settings word, and a site list for each area.
pub fn varying() -> impl Iterator<Item = (TableId, &'static str)> {
    TABLES.into_iter().filter(|(table, _)| !matches!(table, TableId::Settings | TableId::SiteLists))
}

pub fn fill(connection: &mut Connection<impl Link>, sizes: Sizes) -> Result<Vec<Fill>, Error> {
    let fills = varying().map(|(table, name)| {
        let bytes = read(connection, &Vec::from_iter(Block::of(sizes, table, name)))?.concat();
        Ok(Fill::of(sizes, table, name, &bytes))
    });
    fills.collect()
}

/// Those of `blocks` that differ from `tables`. If none does, it takes one checksum for each slice of them.
pub fn find_corrupt(
    connection: &mut Connection<impl Link>,
    tables: &Compiler,
    blocks: &[Block],
) -> Result<Vec<Block>, Error> {
    let suspects = differing(connection, tables, blocks, SLICE_BLOCKS)?;
    differing(connection, tables, &suspects, 1)
}

/// Reads `blocks` back, and writes the words that are wrong.
pub fn repair(
    connection: &mut Connection<impl Link>,
    tables: &Compiler,
    blocks: &[Block],
) -> Result<Vec<Repair>, Error> {
    let (mut repairs, mut updates) = (Vec::new(), Vec::new());
    for (block, found) in blocks.iter().zip(read(connection, blocks)?) {
        let size = block.table.word_bytes();
        let mut writes = Vec::new();
        for (address, (right, found)) in
            (block.first..).zip(block.expected(tables).chunks(size).zip(found.chunks(size)))
        {
            if right != found {
                writes.extend(block.access(address, 0));
                writes.extend(right);
                repairs.push(Repair { table: block.name, address });
            }
        }
        updates.push(writes);
    }
    connection.exchange(Command::Update, updates)?;
    match differing(connection, tables, blocks, 1)?.first() {
        Some(block) => Err(Error::FaultyMemory { table: block.name }),
        None => Ok(repairs),
    }
}

/// Takes `blocks` in groups, and returns the members of each group whose checksum is wrong.
fn differing(
    connection: &mut Connection<impl Link>,
    tables: &Compiler,
    blocks: &[Block],
    group: usize,
) -> Result<Vec<Block>, Error> {
    let payloads = blocks.chunks(group).map(|group| group.iter().flat_map(|block| block.to_read()).collect());
    let replies = connection.exchange(Command::Checksum, payloads.collect())?;
    let mut wrong = Vec::new();
    for (group, reply) in blocks.chunks(group).zip(replies) {
        connection.check_tables(&reply)?;
        let mut digest = CRC.digest();
        group.iter().for_each(|block| digest.update(block.expected(tables)));
        if reply.payload != digest.finalize().to_le_bytes() {
            wrong.extend(group);
        }
    }
    Ok(wrong)
}

fn read(connection: &mut Connection<impl Link>, blocks: &[Block]) -> Result<Vec<Vec<u8>>, Error> {
    let replies = connection.exchange(Command::Read, blocks.iter().map(|block| block.to_read()).collect())?;
    let words = blocks.iter().zip(replies).map(|(block, reply)| {
        let whole = reply.payload.len() == block.words * block.table.word_bytes();
        whole
            .then_some(reply.payload)
            .ok_or(Error::Protocol("it answered a read with the wrong number of words"))
    });
    words.collect()
}
