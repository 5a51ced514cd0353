//! How full the tables are, counted from their words.

use std::collections::BTreeSet;

use tetrascreen_layout::Record;
use tetrascreen_layout::tables::{
    ACCEPTS_ON_HOST, AREA_ON_HOST, BARRING_ON_HOST, BranchWord, BucketWord, FAN_OUT, LeafWord, Listing,
    SettingsWord, SiteIndexWord, TableId, TwigWord,
};
use tetrascreen_swmi::pdu::Ssi;

use super::tables::{self, name};
use crate::protocol::Connection;
use crate::{Error, Link};

/// The tables whose fill can vary.
pub const VARYING: [TableId; 11] = [
    TableId::Identities,
    TableId::ShortNumbers,
    TableId::Destinations,
    TableId::Emergency,
    TableId::Gateways,
    TableId::Prefixes,
    TableId::AcceptsFrom,
    TableId::Barring,
    TableId::Bindings,
    TableId::Sites,
    TableId::Areas,
];

/// How full one table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fill {
    /// What the table holds, such as "short numbers".
    pub table: &'static str,
    /// Its entries that are not empty. A run of subscribers takes one or two, however long it is.
    pub used: usize,
    /// Its slots. The driver leaves some free in the tables of subscribers, short numbers and area bindings.
    pub capacity: usize,
}

/// The bytes of each table in [`TableId::NETWORK`].
pub struct Contents<'a>(pub Vec<&'a [u8]>);

impl Contents<'_> {
    pub fn fill(&self, table: TableId) -> Fill {
        let in_use = |words: usize| {
            let entries = self.0[table as usize].chunks(words * table.word_bytes());
            entries.filter(|entry| entry.iter().any(|&byte| byte != 0)).count()
        };
        let (used, capacity) = match table {
            TableId::Identities => (self.entries(), table.words()),
            TableId::ShortNumbers | TableId::Bindings => {
                let slots = || self.words::<BucketWord>(table).flat_map(|bucket| bucket.slots);
                (slots().filter(|slot| slot.key != 0).count(), slots().count())
            }
            TableId::Sites => {
                let index = self.words::<SiteIndexWord>(TableId::SiteIndex);
                (index.filter(|site| site.listing == Listing::Located).count(), table.words())
            }
            // List 0 stands for "none".
            TableId::AcceptsFrom => (in_use(2), usize::from(ACCEPTS_ON_HOST) - 1),
            TableId::Barring => (in_use(2), usize::from(BARRING_ON_HOST) - 1),
            TableId::Areas => (in_use(2), AREA_ON_HOST.into()),
            _ => (in_use(1), table.words()),
        };
        Fill { table: name(table), used, capacity }
    }

    pub fn words<W: Record>(&self, table: TableId) -> impl Iterator<Item = W> {
        (0..table.words()).map(move |address| self.word(table, address))
    }

    /// A word with an unassigned code counts as empty.
    pub fn word<W: Record>(&self, table: TableId, address: usize) -> W {
        W::from_bytes(&self.0[table as usize][address * table.word_bytes()..]).unwrap_or_default()
    }

    /// The keys in the leaves that a search can reach. The other rows hold leaves that have been replaced.
    fn entries(&self) -> usize {
        let (mut rows, mut entries, mut ssi) = (BTreeSet::new(), 0, 0);
        while ssi <= Ssi::MAX.get()
            && let row = self.leaf_of(ssi)
            && rows.insert(row)
        {
            let keys = self.word::<LeafWord>(TableId::Leaves, row).keys;
            entries += keys.iter().rposition(|&key| key != 0).map_or(0, |last| last + 1);
            ssi = keys.into_iter().fold(ssi, u32::max) + 1;
        }
        entries
    }

    fn leaf_of(&self, ssi: u32) -> usize {
        let child = |limits: &[u32]| limits.iter().filter(|&&limit| limit < ssi).count();
        let mut node = self.word::<SettingsWord>(TableId::Settings, 0).bank.into();
        for table in [TableId::Root, TableId::Branches] {
            node = FAN_OUT * node + child(&self.word::<BranchWord>(table, node).limits);
        }
        let twig: TwigWord = self.word(TableId::Twigs, node);
        twig.leaves[child(&twig.limits)].into()
    }
}

pub fn read(connection: &mut Connection<impl Link>) -> Result<Vec<Fill>, Error> {
    let tables = TableId::NETWORK.iter().map(|&table| match table {
        // The two largest are counted by the tables that lead to them.
        TableId::Identities | TableId::Sites => Ok(Vec::new()),
        _ => tables::read_whole(connection, table),
    });
    let tables = tables.collect::<Result<Vec<_>, _>>()?;
    let contents = Contents(tables.iter().map(Vec::as_slice).collect());
    Ok(VARYING.map(|table| contents.fill(table)).into())
}
