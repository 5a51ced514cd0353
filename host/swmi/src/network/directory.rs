//! The map from identity to profile.
//!
//! It is a trie of four levels, each of which takes 6 bits of the SSI. A slot that covers identities which all
//! have one profile holds that profile and has no node below it. So a look-up is at most four loads, and a
//! range of any length needs at most two nodes on each level.

use tetrascreen_pdu::{Ssi, SsiRange};

use super::profiles::{ProfileId, Profiles};
use crate::Profile;

const SSI_BITS: u32 = 24;
const LEVEL_BITS: u32 = 6;
const FAN_OUT: usize = 1 << LEVEL_BITS;

/// What is known of an aligned block of identities: nothing, their one profile, or the node that divides them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Slot(u32);

impl Slot {
    const UNLISTED: Self = Self(0);
    const NODE: u32 = 1 << 31;

    fn of_profile(id: ProfileId) -> Self {
        Self(id + 1)
    }

    fn of_node(index: usize) -> Self {
        Self(Self::NODE | index as u32)
    }

    #[inline]
    fn node(self) -> Option<usize> {
        self.0.checked_sub(Self::NODE).map(|index| index as usize)
    }

    /// The profile of a slot that is not a node.
    #[inline]
    fn profile(self) -> Option<ProfileId> {
        self.0.checked_sub(1)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Directory {
    root: Slot,
    nodes: Vec<[Slot; FAN_OUT]>,
    free_nodes: Vec<usize>,
    profiles: Profiles,
}

impl Directory {
    #[inline]
    pub fn get(&self, ssi: Ssi) -> Option<&Profile> {
        self.profiles.get(self.descend(ssi.get()).0.profile()?)
    }

    #[inline]
    pub fn contains(&self, ssi: Ssi) -> bool {
        self.descend(ssi.get()).0 != Slot::UNLISTED
    }

    /// The slot that holds `ssi`, and the number of low bits that its block spans.
    #[inline]
    fn descend(&self, ssi: u32) -> (Slot, u32) {
        let (mut slot, mut bits) = (self.root, SSI_BITS);
        while let Some(node) = slot.node() {
            bits -= LEVEL_BITS;
            slot = self.nodes[node][(ssi >> bits) as usize % FAN_OUT];
        }
        (slot, bits)
    }

    /// The size of the trie, without the profiles.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    pub fn runs(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &Profile)> {
        let (mut next, last) = (range.first().get(), range.last().get());
        std::iter::from_fn(move || {
            while next <= last {
                let (first, (wanted, _)) = (next, self.descend(next));
                while next <= last
                    && let (slot, bits) = self.descend(next)
                    && slot == wanted
                {
                    next = ((next >> bits) + 1) << bits;
                }
                if let Some(id) = wanted.profile() {
                    let run = SsiRange::new(Ssi::new(first)?, Ssi::new(last.min(next - 1))?)?;
                    return Some((run, self.profiles.get(id)?));
                }
            }
            None
        })
    }

    pub fn set(&mut self, range: SsiRange, profile: Option<&Profile>) {
        let value =
            profile.map_or(Slot::UNLISTED, |it| Slot::of_profile(self.profiles.acquire(it, range.count())));
        self.root = self.fill(self.root, SSI_BITS, range.first().get(), range.last().get(), value);
    }

    /// Gives `value` to the identities `first..=last`, counted from the start of the block of `slot`, which spans
    /// `bits` bits. Returns what takes the place of `slot`.
    fn fill(&mut self, slot: Slot, bits: u32, first: u32, last: u32, value: Slot) -> Slot {
        let node = match slot.node() {
            Some(node) => node,
            None if slot == value || last - first + 1 == 1 << bits => {
                if let Some(id) = slot.profile() {
                    self.profiles.release(id, last - first + 1);
                }
                return value;
            }
            None => self.divide(slot),
        };
        let bits = bits - LEVEL_BITS;
        for index in first >> bits..=last >> bits {
            let (start, child) = (index << bits, self.nodes[node][index as usize]);
            let (first, last) = (first.saturating_sub(start), (last - start).min((1 << bits) - 1));
            self.nodes[node][index as usize] = self.fill(child, bits, first, last, value);
        }
        if self.nodes[node].iter().all(|&child| child == value) {
            self.free_nodes.push(node);
            return value;
        }
        Slot::of_node(node)
    }

    /// A node that says what `slot` says.
    fn divide(&mut self, slot: Slot) -> usize {
        let node = self.free_nodes.pop().unwrap_or(self.nodes.len());
        self.nodes.resize(self.nodes.len().max(node + 1), [slot; FAN_OUT]);
        self.nodes[node].fill(slot);
        node
    }
}
