//! Chooses who is on the device when not everyone fits: those who make and take calls.
//!
//! An identity earns a slot by being missed twice, so one that calls once, or a flood from made-up senders, costs
//! no writes. The slot is that of a resident who has been idle for a whole turn of a clock hand.

use std::collections::{BTreeSet, HashSet};

use super::subscribers::Subscribers;

#[derive(Debug)]
pub struct Activity {
    slots: usize,
    /// The residents who have been in a call since the hand last passed them.
    busy: HashSet<u32>,
    /// It is forgotten whenever it grows as large as the table.
    missed_once: HashSet<u32>,
    wanted: BTreeSet<u32>,
    hand: u32,
}

impl Activity {
    pub fn new(slots: usize) -> Self {
        Self { slots, busy: HashSet::new(), missed_once: HashSet::new(), wanted: BTreeSet::new(), hand: 0 }
    }

    /// Takes note that `ssi` has made or taken a call.
    pub fn note(&mut self, ssi: u32, table: &Subscribers) {
        if table.holds(ssi) {
            self.busy.insert(ssi);
        } else if self.missed_once.remove(&ssi) && self.wanted.len() < self.slots / 4 {
            self.wanted.insert(ssi);
        } else {
            if self.missed_once.len() == self.slots {
                self.missed_once.clear();
                // Those who have left the table by a change are out of the hand's reach.
                self.busy.retain(|&ssi| table.holds(ssi));
            }
            self.missed_once.insert(ssi);
        }
    }

    /// How many identities are waiting for a slot.
    pub fn waiting(&self) -> usize {
        self.wanted.len()
    }

    /// Who should leave, and who should arrive.
    pub fn plan(&mut self, table: &Subscribers) -> (Vec<u32>, Vec<u32>) {
        let mut arriving = Vec::from_iter(std::mem::take(&mut self.wanted));
        arriving.retain(|&ssi| !table.holds(ssi));
        let passed = table.residents_from(self.hand).inspect(|ssi| self.hand = ssi + 1);
        let idle = passed.filter(|ssi| !self.busy.remove(ssi));
        let leaving = Vec::from_iter(idle.take(arriving.len().saturating_sub(table.room())));
        // If everyone is busy, the newcomers are no better than those who are there.
        arriving.truncate(table.room() + leaving.len());
        self.busy.extend(&arriving);
        (leaving, arriving)
    }
}
