//! Reading the device's tables, to see whether they hold what was written.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, Command, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::tables::TableId;

use crate::compiler::MAX_COMMIT_WORDS;
use crate::protocol::{CRC, Connection};
use crate::{Compiler, Error, Link};

/// The device takes a few milliseconds over the checksum of this many blocks.
pub const SLICE_BLOCKS: usize = 64;

/// What users call `table`.
pub fn name(table: TableId) -> &'static str {
    match table {
        TableId::Root | TableId::Branches | TableId::Twigs => "search tree",
        TableId::Leaves => "subscriber keys",
        TableId::Identities => "subscribers",
        TableId::ShortNumbers => "short numbers",
        TableId::Destinations => "destinations",
        TableId::Emergency => "emergency destinations",
        TableId::Gateways => "gateways",
        TableId::Prefixes => "dial plan prefixes",
        TableId::Rewrites => "dial plan rewrites",
        TableId::AcceptsFrom => "accepts from lists",
        TableId::Barring => "barring lists",
        TableId::Bindings => "area bindings",
        TableId::Areas => "areas",
        TableId::SiteIndex => "site index",
        TableId::Sites => "sites",
        _ => "settings",
    }
}

/// A word that was found corrupt, and written again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The table, named as in [`Fill`](crate::Fill).
    pub table: &'static str,
    /// The word's address.
    pub address: usize,
}

/// Neighbouring words, few enough that one frame can write them all.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    table: TableId,
    first: usize,
    words: usize,
}

impl Block {
    /// Every word that the driver writes.
    pub fn all() -> Vec<Self> {
        TableId::NETWORK.iter().copied().flat_map(Self::of).collect()
    }

    fn of(table: TableId) -> impl Iterator<Item = Self> {
        let most = MAX_PAYLOAD_BYTES / (Access::BYTES + table.word_bytes());
        (0..table.words()).step_by(most).map(move |first| Self {
            table,
            first,
            words: most.min(table.words() - first),
        })
    }

    fn to_read(self) -> Vec<u8> {
        Access { count: self.words as u8, ..Access::write(self.table, self.first) }.to_bytes().into()
    }

    fn expected(self, tables: &Compiler) -> &[u8] {
        tables.words(self.table, self.first..self.first + self.words)
    }
}

/// All the bytes of `table`.
pub fn read_whole(connection: &mut Connection<impl Link>, table: TableId) -> Result<Vec<u8>, Error> {
    Ok(read(connection, &Block::of(table).collect::<Vec<_>>())?.concat())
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
                let access = Access { commit: true, ..Access::write(block.table, address) };
                writes.push([&access.to_bytes(), right].concat());
                repairs.push(Repair { table: name(block.table), address });
            }
        }
        updates.extend(writes.chunks(MAX_COMMIT_WORDS).map(<[_]>::concat));
    }
    connection.exchange(Command::Update, updates)?;
    match differing(connection, tables, blocks, 1)?.first() {
        Some(block) => Err(Error::FaultyMemory { table: name(block.table) }),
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
