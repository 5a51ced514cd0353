//! Chooses who is on the device when not everyone fits: those who make and take calls.
//!
//! An identity earns its run an entry by being missed twice, so a stray call, or a flood from made-up senders,
//! costs no writes. The run that makes way is chosen by the clock algorithm: it has been idle for a turn of the hand.

use std::collections::{BTreeSet, HashSet};

use super::residents::Residents;
use super::source::Span;
use super::tree::MAX_ENTRIES;

/// The most identities that one swap admits, which bounds its time on the link.
const MAX_MOVES: usize = MAX_ENTRIES / 4;
/// How many must be waiting for a swap to take in newcomers too.
const CHANGE_OF_SHIFT: usize = 16;

#[derive(Debug, Default)]
pub struct Activity {
    /// The last SSI of each run that has been in a call since the hand last passed it.
    busy: HashSet<u32>,
    /// Whenever it grows as large as the tree it replaces `missed_earlier`, so no recent miss is forgotten.
    missed_once: HashSet<u32>,
    missed_earlier: HashSet<u32>,
    wanted: BTreeSet<u32>,
    /// The first misses since the last swap. Some may have been missed again, and be `wanted` too.
    newcomers: Vec<u32>,
    hand: u32,
    /// The runs that the hand may still pass in this swap.
    steps_left: usize,
}

impl Activity {
    /// Takes note that `ssi` has made or taken a call.
    pub fn note(&mut self, ssi: u32, residents: &Residents) {
        if let Some(run) = residents.run_at(ssi) {
            self.busy.insert(*run.end());
            if self.busy.len() > 2 * MAX_ENTRIES {
                // Runs that a change has cut or removed are out of the hand's reach.
                self.busy.retain(|&last| residents.run_at(last).is_some_and(|run| *run.end() == last));
            }
        } else if (self.missed_once.remove(&ssi) || self.missed_earlier.remove(&ssi))
            && self.wanted.len() < MAX_MOVES
        {
            self.wanted.insert(ssi);
        } else {
            if self.missed_once.len() == MAX_ENTRIES {
                self.missed_earlier = std::mem::take(&mut self.missed_once);
            }
            self.missed_once.insert(ssi);
            if self.newcomers.len() < MAX_MOVES {
                self.newcomers.push(ssi);
            }
        }
    }

    /// How many identities are waiting for an entry.
    pub fn waiting(&self) -> usize {
        self.wanted.len()
    }

    /// Returns who is waiting, and allows the hand one turn.
    ///
    /// Many waiting means a change of shift, in which a listed newcomer is likely to call again. So each that
    /// waits brings up to two of those along.
    pub fn begin_swap(&mut self, residents: &Residents, is_listed: impl Fn(u32) -> bool) -> BTreeSet<u32> {
        self.steps_left = residents.count();
        let mut wanted = std::mem::take(&mut self.wanted);
        let newcomers: Vec<_> = self.newcomers.drain(..).filter(|ssi| !wanted.contains(ssi)).collect();
        if wanted.len() >= CHANGE_OF_SHIFT {
            let room = (2 * wanted.len()).min(MAX_MOVES - wanted.len());
            wanted.extend(newcomers.into_iter().filter(|&ssi| is_listed(ssi)).take(room));
        }
        wanted
    }

    /// The next run that may make way.
    pub fn next_idle(&mut self, residents: &Residents) -> Option<Span> {
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let (run, stays) = residents.run_from(self.hand)?;
            self.hand = run.end() + 1;
            if !self.busy.remove(run.end()) && !stays {
                return Some(run);
            }
        }
    }
}
