//! A map from identity to number, in which a range costs little more than one identity.
//!
//! Each of its four levels takes 6 bits of the SSI. A slot that covers identities which all have one number holds
//! that number and has no node below it. So a look-up reads at most four nodes, and a range of any length needs at
//! most two nodes on each level.

use std::hint::select_unpredictable;
use std::{iter, mem};

use tetrascreen_pdu::{Ssi, SsiRange};

use super::leaf::Leaf;

const SSI_BITS: u32 = 24;
const LEVEL_BITS: u32 = 6;
const FAN_OUT: usize = 1 << LEVEL_BITS;

/// What is known of an aligned block of identities: nothing, their one number, or the node that divides them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Slot(u32);

impl Slot {
    const NODE: u32 = 1 << 31;

    fn of_value(value: Option<u32>) -> Self {
        Self(value.map_or(0, |value| value + 1))
    }

    fn of_node(index: usize) -> Self {
        Self(Self::NODE | index as u32)
    }

    #[inline]
    fn node(self) -> Option<usize> {
        self.0.checked_sub(Self::NODE).map(|index| index as usize)
    }

    /// The number in a slot that is not a node.
    #[inline]
    fn value(self) -> Option<u32> {
        self.0.checked_sub(1)
    }
}

/// Its numbers are below 2³¹ − 1.
#[derive(Clone, Debug, Default)]
pub(super) struct Trie {
    root: Slot,
    branches: Arena<[Slot; FAN_OUT]>,
    /// The nodes of the lowest level.
    leaves: Arena<Leaf>,
}

impl Trie {
    /// Down to the leaves this takes no branch on what it loads, so the processor gets on with other work while it
    /// misses the caches.
    #[inline]
    pub fn get(&self, ssi: Ssi) -> Option<u32> {
        let Some(root) = self.root.node() else { return self.root.value() };
        let mut slot = self.branches.nodes[root][digit(ssi.get(), 18)];
        for bits in [12, 6] {
            let Some(branch) = self.branches.nodes.get(slot.node().unwrap_or(0)) else { break };
            slot = select_unpredictable(slot.node().is_some(), branch[digit(ssi.get(), bits)], slot);
        }
        match slot.node() {
            Some(leaf) => self.leaves.nodes[leaf].get(digit(ssi.get(), 0)),
            None => slot.value(),
        }
    }

    /// The number of `ssi`, and how many low bits the block spans that is known to share it.
    fn descend(&self, ssi: u32) -> (Option<u32>, u32) {
        let (mut slot, mut bits) = (self.root, SSI_BITS);
        while let Some(node) = slot.node() {
            bits -= LEVEL_BITS;
            match bits {
                0 => return (self.leaves.nodes[node].get(digit(ssi, 0)), 0),
                _ => slot = self.branches.nodes[node][digit(ssi, bits)],
            }
        }
        (slot.value(), bits)
    }

    /// All of `range`, as the longest runs that have one number or none.
    pub fn runs(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, Option<u32>)> {
        let (mut next, last) = (range.first().get(), range.last().get());
        iter::from_fn(move || {
            let first = Ssi::new(next).filter(|_| next <= last)?;
            let (wanted, _) = self.descend(next);
            while next <= last
                && let (value, bits) = self.descend(next)
                && value == wanted
            {
                next = ((next >> bits) + 1) << bits;
            }
            Some((SsiRange::new(first, Ssi::new(last.min(next - 1))?)?, wanted))
        })
    }

    /// Gives `value` to `range`. `displaced` is told of each number that the range had, and how many had it.
    pub fn set(&mut self, range: SsiRange, value: Option<u32>, mut displaced: impl FnMut(u32, u32)) {
        let ends = (range.first().get(), range.last().get());
        self.root = self.fill(self.root, SSI_BITS, ends, Slot::of_value(value), &mut displaced);
    }

    /// Gives `value` to the identities `first..=last`, counted from the start of the block of `slot`, which spans
    /// `bits` bits. Returns what takes the place of `slot`.
    fn fill(
        &mut self,
        slot: Slot,
        bits: u32,
        (first, last): (u32, u32),
        value: Slot,
        displaced: &mut impl FnMut(u32, u32),
    ) -> Slot {
        if slot.node().is_none() && (slot == value || last - first + 1 == 1 << bits) {
            slot.value().into_iter().for_each(|old| displaced(old, last - first + 1));
            return value;
        }
        let bits = bits - LEVEL_BITS;
        if bits == 0 {
            return self.fill_leaf(slot, (first, last), value, displaced);
        }
        let node = slot.node().unwrap_or_else(|| self.branches.add([slot; FAN_OUT]));
        for index in first >> bits..=last >> bits {
            let (start, child) = (index << bits, self.branches.nodes[node][index as usize]);
            let ends = (first.saturating_sub(start), (last - start).min((1 << bits) - 1));
            self.branches.nodes[node][index as usize] = self.fill(child, bits, ends, value, displaced);
        }
        if self.branches.nodes[node].iter().all(|&child| child == value) {
            self.branches.free.push(node);
            return value;
        }
        Slot::of_node(node)
    }

    /// [`Trie::fill`] for the lowest level.
    fn fill_leaf(
        &mut self,
        slot: Slot,
        (first, last): (u32, u32),
        value: Slot,
        displaced: &mut impl FnMut(u32, u32),
    ) -> Slot {
        let (node, mut numbers) = match slot.node() {
            Some(node) => (node, self.leaves.nodes[node].unpack()),
            None => (self.leaves.add(Leaf::default()), [slot.value(); FAN_OUT]),
        };
        for number in &mut numbers[first as usize..=last as usize] {
            mem::replace(number, value.value()).into_iter().for_each(|old| displaced(old, 1));
        }
        if numbers.iter().all(|&number| number == value.value()) {
            self.leaves.free.push(node);
            return value;
        }
        self.leaves.nodes[node].pack(&numbers);
        Slot::of_node(node)
    }
}

/// The part of `ssi` that picks among blocks of `bits` bits.
#[inline]
fn digit(ssi: u32, bits: u32) -> usize {
    (ssi >> bits) as usize % FAN_OUT
}

/// Nodes that are known by their index.
#[derive(Clone, Debug)]
struct Arena<T> {
    nodes: Vec<T>,
    free: Vec<usize>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { nodes: Vec::new(), free: Vec::new() }
    }
}

impl<T> Arena<T> {
    fn add(&mut self, node: T) -> usize {
        let index = self.free.pop().unwrap_or(self.nodes.len());
        match self.nodes.get_mut(index) {
            Some(freed) => *freed = node,
            None => self.nodes.push(node),
        }
        index
    }
}
