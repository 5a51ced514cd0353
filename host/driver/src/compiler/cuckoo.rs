//! Places keys in a hashed table, without ever hiding one from a look-up.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};

use tetrascreen_layout::Record;
use tetrascreen_layout::hash::slots;
use tetrascreen_layout::tables::{Sizes, TableId};

use super::mirror::Mirror;

/// One slot in this many stays empty. Four choices can fill 97% of a table, but the last few take long searches.
const SPARE_ONE_IN: usize = 16;
/// How many slots one search may try to vacate.
const SEARCH_LIMIT: usize = 512;

/// How many keys an empty table of `slots` takes.
pub fn room(slots: usize) -> usize {
    slots - slots / SPARE_ONE_IN
}

#[derive(Debug)]
pub struct Cuckoo {
    table: TableId,
    keys: Vec<Option<u32>>,
    room: usize,
}

impl Cuckoo {
    pub fn new(table: TableId, sizes: Sizes) -> Self {
        let words = sizes.words(table);
        Self { table, keys: vec![None; words], room: room(words) }
    }

    /// How many more keys it takes.
    pub fn room(&self) -> usize {
        self.room
    }

    /// Replaces the word of `key`, or adds it. Returns whether there was a place for it.
    pub fn put(&mut self, key: u32, word: &impl Record, mirror: &mut Mirror) -> bool {
        let Some(slot) = self.find(key).or_else(|| self.claim(key, mirror)) else { return false };
        mirror.write(self.table, slot, word);
        true
    }

    pub fn remove(&mut self, key: u32, mirror: &mut Mirror) {
        if let Some(slot) = self.find(key) {
            self.keys[slot] = None;
            self.room += 1;
            mirror.clear(self.table, slot);
        }
    }

    fn find(&self, key: u32) -> Option<usize> {
        slots(key, self.keys.len()).into_iter().find(|&slot| self.keys[slot] == Some(key))
    }

    /// Vacates a slot for `key`. The moves start at the empty end of the chain, so each word is copied before it
    /// is overwritten.
    fn claim(&mut self, key: u32, mirror: &mut Mirror) -> Option<usize> {
        let room = self.room.checked_sub(1)?;
        let chain = self.shortest_chain(key)?;
        for (&to, &from) in chain.iter().zip(&chain[1..]) {
            self.keys[to] = self.keys[from];
            mirror.copy(self.table, from, to);
        }
        let slot = *chain.last()?;
        (self.keys[slot], self.room) = (Some(key), room);
        Some(slot)
    }

    /// Slots from an empty one to one that `key` may take. The key in each may move to the slot before it.
    fn shortest_chain(&self, key: u32) -> Option<Vec<usize>> {
        let mut reached_from = HashMap::new();
        let mut to_move = VecDeque::from([(key, None)]);
        for _ in 0..SEARCH_LIMIT {
            let (key, from) = to_move.pop_front()?;
            for slot in slots(key, self.keys.len()) {
                let Entry::Vacant(unvisited) = reached_from.entry(slot) else { continue };
                unvisited.insert(from);
                match self.keys[slot] {
                    Some(occupant) => to_move.push_back((occupant, Some(slot))),
                    None => return Some(std::iter::successors(Some(slot), |at| reached_from[at]).collect()),
                }
            }
        }
        None
    }
}
