//! Lays the entries out in leaves, and writes the search tree above them.
//!
//! A leaf whose keys change is copied to a free row, and the idle bank is pointed at the copy. A leaf that overflows
//! is split. Rows are won back only when they run short, by merging the emptiest neighbours.

use tetrascreen_layout::tables::{
    BranchWord, FAN_OUT, IdentityWord, LEAF_ENTRIES, LeafWord, TableId, TwigWord,
};
use tetrascreen_swmi::pdu::Ssi;

use super::mirror::Mirror;
use super::source::Span;

/// The entries that the tree takes, however they came to be spread over its leaves.
pub const MAX_ENTRIES: usize = 13_000;

const ROWS: usize = TableId::Leaves.words();
/// The rows that are free when a change begins.
const SPARE_ROWS: usize = 32;
/// The most entries of a leaf that has just been split.
const NEW_LEAF_ENTRIES: usize = 26;
/// The most neighbours that are merged to win one row.
const MERGE_WIDTH: usize = 7;
/// The most records that a commit changes where they lie.
const MAX_IN_PLACE: usize = 16;

// When the spare rows run short, some neighbours are always empty enough to merge.
const _: () = assert!(MAX_ENTRIES / ((ROWS - SPARE_ROWS) / MERGE_WIDTH) <= (MERGE_WIDTH - 1) * LEAF_ENTRIES);

/// A key of a leaf, with its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub key: u32,
    pub extends: bool,
    pub record: IdentityWord,
}

#[derive(Debug)]
struct Leaf {
    entries: Vec<Entry>,
    /// The greatest SSI that belongs here. It stands between two writes, so an entry that is removed and put back
    /// returns to its leaf.
    limit: u32,
    /// `None` until it is written.
    row: Option<usize>,
    edited: bool,
}

impl Leaf {
    fn new(entries: Vec<Entry>) -> Self {
        Self { entries, limit: Ssi::MAX.get(), row: None, edited: true }
    }

    /// Shares `entries` evenly among `count` leaves.
    fn spread(entries: &[Entry], count: usize) -> impl Iterator<Item = Self> {
        let start = move |leaf| leaf * entries.len() / count;
        (0..count).map(move |leaf| Self::new(entries[start(leaf)..start(leaf + 1)].to_vec()))
    }

    /// How many leaves this has to become.
    fn parts(&self) -> usize {
        match self.entries.len() {
            len @ 0..=LEAF_ENTRIES => len.min(1),
            len => len.div_ceil(NEW_LEAF_ENTRIES),
        }
    }

    fn word(&self) -> LeafWord {
        let mut word = LeafWord::default();
        for (place, entry) in self.entries.iter().enumerate() {
            word.keys[place] = entry.key;
            word.extends |= u32::from(entry.extends) << place;
        }
        word
    }

    /// The addresses and records. The only leaf of an empty tree has one, since its spare keys equal SSI 0.
    fn records(&self, row: usize) -> impl Iterator<Item = (usize, IdentityWord)> {
        let records = self.entries.iter().map(|entry| entry.record);
        (row * LEAF_ENTRIES..).zip(records.chain(self.entries.is_empty().then(IdentityWord::default)))
    }
}

#[derive(Debug)]
pub struct Tree {
    /// In ascending order. There is always one.
    leaves: Vec<Leaf>,
    len: usize,
    bank: bool,
    free_rows: Vec<usize>,
    /// Rows that the bank in force leads to, and the next will not.
    retired_rows: Vec<usize>,
}

impl Tree {
    pub fn new() -> Self {
        Self {
            leaves: vec![Leaf::new(Vec::new())],
            len: 0,
            bank: false,
            free_rows: (0..ROWS).rev().collect(),
            retired_rows: Vec::new(),
        }
    }

    /// How many entries there are.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.leaves.iter().flat_map(|leaf| &leaf.entries)
    }

    /// Replaces the entries whose keys are in `keys`. The device knows nothing of it until [`Tree::write`].
    pub fn splice(&mut self, keys: &Span, entries: impl Iterator<Item = Entry>) {
        let mut entries = entries.peekable();
        let first = self.leaves.partition_point(|leaf| leaf.limit < *keys.start());
        for leaf in &mut self.leaves[first..] {
            let start = leaf.entries.partition_point(|entry| entry.key < *keys.start());
            let end = leaf.entries.partition_point(|entry| entry.key <= *keys.end());
            let own = std::iter::from_fn(|| entries.next_if(|entry| entry.key <= leaf.limit));
            self.len -= leaf.entries.len();
            leaf.entries.splice(start..end, own);
            self.len += leaf.entries.len();
            leaf.edited = true;
            if leaf.limit >= *keys.end() {
                break;
            }
        }
    }

    /// Whether the edits so far take enough of the spare rows that they should be written before more are made.
    pub fn is_due(&self) -> bool {
        self.leaves.iter().filter(|leaf| leaf.edited).map(Leaf::parts).sum::<usize>() >= SPARE_ROWS * 5 / 8
    }

    /// Whether another [`Tree::write`] has leaves to merge.
    pub fn lacks_spare_rows(&self) -> bool {
        self.leaves.len() > ROWS - SPARE_ROWS
    }

    /// Writes the edits, and returns the bank that has them. The caller must commit that before it writes again.
    pub fn write(&mut self, mirror: &mut Mirror) -> bool {
        self.split();
        self.retire_changed_rows(mirror);
        // Merges that the free rows do not allow wait for the next write, provided that it will have room for one.
        while self.lacks_spare_rows()
            && (self.unwritten() + MERGE_WIDTH <= self.free_rows.len()
                || self.leaves.len() + MERGE_WIDTH > ROWS)
        {
            self.merge();
        }
        let is_reshaped = self.unwritten() > 0 || !self.retired_rows.is_empty();
        if self.unwritten() > self.free_rows.len() {
            mirror.take_out_of_force();
            self.free_rows.extend(self.retired_rows.drain(..).rev());
        }
        self.write_leaves(mirror);
        if is_reshaped {
            self.bank = !self.bank;
            self.write_upper_levels(mirror);
        }
        self.free_rows.append(&mut self.retired_rows);
        self.bank
    }

    fn unwritten(&self) -> usize {
        self.leaves.iter().filter(|leaf| leaf.row.is_none()).count()
    }

    /// Splits the leaves that overflow, and drops the empty ones.
    fn split(&mut self) {
        for index in (0..self.leaves.len()).rev() {
            let parts = self.leaves[index].parts();
            if parts > 1 || (parts == 0 && self.leaves.len() > 1) {
                self.respread(index..index + 1, parts);
            }
        }
    }

    /// Wins a row from the fewest neighbours that can spare one.
    fn merge(&mut self) {
        let sparsest = |width: usize| {
            let totals =
                self.leaves.windows(width).map(|leaves| leaves.iter().map(|leaf| leaf.entries.len()));
            let (total, first) = totals.map(Iterator::sum::<usize>).zip(0..).min()?;
            (total <= (width - 1) * LEAF_ENTRIES).then_some(first..first + width)
        };
        let neighbours = (2..=MERGE_WIDTH).find_map(sparsest).expect("there are at most MAX_ENTRIES");
        self.respread(neighbours.clone(), neighbours.len() - 1);
    }

    fn respread(&mut self, neighbours: std::ops::Range<usize>, count: usize) {
        let old = &self.leaves[neighbours.clone()];
        let entries: Vec<_> = old.iter().flat_map(|leaf| &leaf.entries).copied().collect();
        self.retired_rows.extend(old.iter().filter_map(|leaf| leaf.row));
        self.leaves.splice(neighbours, Leaf::spread(&entries, count));
    }

    /// Leaves a leaf in its row only if its keys are the same, and the commit has room for the records that are not.
    fn retire_changed_rows(&mut self, mirror: &Mirror) {
        let mut in_place = 0;
        for leaf in self.leaves.iter_mut().filter(|leaf| leaf.edited) {
            let Some(row) = leaf.row else { continue };
            let changed = leaf
                .records(row)
                .filter(|(at, record)| !mirror.holds(TableId::Identities, *at, record))
                .count();
            if in_place + changed <= MAX_IN_PLACE && mirror.holds(TableId::Leaves, row, &leaf.word()) {
                in_place += changed;
            } else {
                self.retired_rows.extend(leaf.row.take());
            }
        }
    }

    fn write_leaves(&mut self, mirror: &mut Mirror) {
        for leaf in self.leaves.iter_mut().filter(|leaf| leaf.edited) {
            leaf.edited = false;
            if let Some(row) = leaf.row {
                leaf.records(row).for_each(|(at, record)| mirror.stage(TableId::Identities, at, &record));
            } else {
                let row = self.free_rows.pop().expect("there are no more leaves than rows");
                leaf.row = Some(row);
                mirror.write(TableId::Leaves, row, &leaf.word());
                leaf.records(row).for_each(|(at, record)| mirror.write(TableId::Identities, at, &record));
            }
        }
    }

    fn write_upper_levels(&mut self, mirror: &mut Mirror) {
        let count = self.leaves.len();
        for (index, leaf) in self.leaves.iter_mut().enumerate() {
            let last = leaf.entries.last().filter(|_| index + 1 < count);
            leaf.limit = last.map_or(Ssi::MAX.get(), |entry| entry.key);
        }
        // The limits of `node`, in a level where each child has `leaves` leaves under it.
        let limits = |node: usize, leaves: usize| {
            std::array::from_fn(|child| {
                let last = self.leaves.get((node * FAN_OUT + child + 1) * leaves - 1);
                last.map_or(Ssi::MAX.get(), |leaf| leaf.limit)
            })
        };
        let twigs = self.leaves.chunks(FAN_OUT).enumerate().map(|(node, leaves)| TwigWord {
            limits: limits(node, 1),
            leaves: std::array::from_fn(|child| {
                leaves.get(child).and_then(|leaf| leaf.row).unwrap_or(0) as u16
            }),
        });
        let branches =
            (0..count.div_ceil(FAN_OUT.pow(2))).map(|node| BranchWord { limits: limits(node, FAN_OUT) });
        let bank = usize::from(self.bank);
        mirror.write_from(TableId::Twigs, bank * FAN_OUT.pow(2), twigs);
        mirror.write_from(TableId::Branches, bank * FAN_OUT, branches);
        mirror.write(TableId::Root, bank, &BranchWord { limits: limits(0, FAN_OUT.pow(2)) });
    }
}
