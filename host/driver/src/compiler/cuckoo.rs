//! Places keys in a hashed table, without ever hiding one from a look-up.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};

use tetrascreen_layout::hash::buckets;
use tetrascreen_layout::tables::{BucketWord, Slot, TableId};

use super::mirror::Mirror;

const BUCKET_SLOTS: usize = 2;
/// How many slots one search may try to vacate.
const SEARCH_LIMIT: usize = 512;

/// How many keys an empty table takes. Two buckets of two can fill 89% of it, but the last few take long searches.
pub fn room(table: TableId) -> usize {
    table.words() * BUCKET_SLOTS * 13 / 16
}

#[derive(Debug)]
pub struct Cuckoo {
    table: TableId,
    slots: Vec<Slot>,
    room: usize,
}

impl Cuckoo {
    pub fn new(table: TableId) -> Self {
        Self { table, slots: vec![Slot::default(); table.words() * BUCKET_SLOTS], room: room(table) }
    }

    /// How many more keys it takes.
    pub fn room(&self) -> usize {
        self.room
    }

    /// Adds a key that no call looks up yet. Returns whether there was a place for it.
    ///
    /// The moves start at the empty end of the chain, so each slot is copied before it is overwritten.
    pub fn insert(&mut self, key: u32, value: u16, mirror: &mut Mirror) -> bool {
        let Some(chain) = (self.room > 0).then(|| self.shortest_chain(key)).flatten() else { return false };
        for (step, &to) in chain.iter().enumerate() {
            self.slots[to] = chain.get(step + 1).map_or(Slot { key, value }, |&from| self.slots[from]);
            mirror.write(self.table, to / BUCKET_SLOTS, &self.bucket(to));
        }
        self.room -= 1;
        true
    }

    /// Changes the value of a key that calls look up, in a commit of its own.
    pub fn replace(&mut self, key: u32, value: u16, mirror: &mut Mirror) {
        if let Some(place) = self.find(key) {
            self.slots[place].value = value;
            mirror.stage(self.table, place / BUCKET_SLOTS, &self.bucket(place));
            mirror.commit();
        }
    }

    /// Removes a key that no call looks up any more.
    pub fn remove(&mut self, key: u32, mirror: &mut Mirror) {
        if let Some(place) = self.find(key) {
            self.slots[place] = Slot::default();
            self.room += 1;
            mirror.write(self.table, place / BUCKET_SLOTS, &self.bucket(place));
        }
    }

    fn bucket(&self, place: usize) -> BucketWord {
        BucketWord { slots: self.slots.as_chunks().0[place / BUCKET_SLOTS] }
    }

    fn places(&self, key: u32) -> impl Iterator<Item = usize> + use<> {
        let buckets = buckets(key, self.table.words()).into_iter();
        buckets.flat_map(|bucket| (bucket * BUCKET_SLOTS..).take(BUCKET_SLOTS))
    }

    fn find(&self, key: u32) -> Option<usize> {
        self.places(key).find(|&place| self.slots[place].key == key)
    }

    /// Slots from an empty one to one that `key` may take. The key in each may move to the slot before it.
    fn shortest_chain(&self, key: u32) -> Option<Vec<usize>> {
        let mut reached_from = HashMap::new();
        let mut to_move = VecDeque::from([(key, None)]);
        for _ in 0..SEARCH_LIMIT {
            let (key, from) = to_move.pop_front()?;
            for place in self.places(key) {
                let Entry::Vacant(unvisited) = reached_from.entry(place) else { continue };
                unvisited.insert(from);
                match self.slots[place].key {
                    0 => return Some(std::iter::successors(Some(place), |at| reached_from[at]).collect()),
                    occupant => to_move.push_back((occupant, Some(place))),
                }
            }
        }
        None
    }
}
