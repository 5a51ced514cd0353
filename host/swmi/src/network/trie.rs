//! A map from identity to number, in which a range costs little more than one identity.
//!
//! Each of its four levels takes 6 bits of the SSI. A slot that covers identities which all have one number holds
//! that number and has no node below it. So a look-up is at most four loads, and a range of any length needs at
//! most two nodes on each level.

use std::hint::select_unpredictable;
use std::iter;

use tetrascreen_pdu::{Ssi, SsiRange};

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
    nodes: Vec<[Slot; FAN_OUT]>,
    free_nodes: Vec<usize>,
}

impl Trie {
    /// This takes no branch on what it loads, so the processor gets on with other work while it misses the caches.
    #[inline]
    pub fn get(&self, ssi: Ssi) -> Option<u32> {
        let mut slot = self.root;
        for bits in [18, 12, 6, 0] {
            let Some(node) = self.nodes.get(slot.0.saturating_sub(Slot::NODE) as usize) else { break };
            slot = select_unpredictable(
                slot.0 >= Slot::NODE,
                node[(ssi.get() >> bits) as usize % FAN_OUT],
                slot,
            );
        }
        slot.value()
    }

    /// The slot that holds `ssi`, and the number of low bits that its block spans.
    fn descend(&self, ssi: u32) -> (Slot, u32) {
        let (mut slot, mut bits) = (self.root, SSI_BITS);
        while let Some(node) = slot.node() {
            bits -= LEVEL_BITS;
            slot = self.nodes[node][(ssi >> bits) as usize % FAN_OUT];
        }
        (slot, bits)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    /// All of `range`, as the longest runs that have one number or none.
    pub fn runs(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, Option<u32>)> {
        let (mut next, last) = (range.first().get(), range.last().get());
        iter::from_fn(move || {
            let first = Ssi::new(next).filter(|_| next <= last)?;
            let (wanted, _) = self.descend(next);
            while next <= last
                && let (slot, bits) = self.descend(next)
                && slot == wanted
            {
                next = ((next >> bits) + 1) << bits;
            }
            Some((SsiRange::new(first, Ssi::new(last.min(next - 1))?)?, wanted.value()))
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
        let node = match slot.node() {
            Some(node) => node,
            None if slot == value || last - first + 1 == 1 << bits => {
                slot.value().into_iter().for_each(|old| displaced(old, last - first + 1));
                return value;
            }
            None => self.divide(slot),
        };
        let bits = bits - LEVEL_BITS;
        for index in first >> bits..=last >> bits {
            let (start, child) = (index << bits, self.nodes[node][index as usize]);
            let ends = (first.saturating_sub(start), (last - start).min((1 << bits) - 1));
            self.nodes[node][index as usize] = self.fill(child, bits, ends, value, displaced);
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
