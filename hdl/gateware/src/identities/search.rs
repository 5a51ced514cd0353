//! Searches one word of the tree, by comparing all of its keys at once.
//!
//! A comparison is the sign of a key less the SSI. That is a bare carry chain, where yosys may give `>` a test for
//! equality as well.

use crate::prelude::*;

/// Says under which child of a node an SSI belongs: the first whose limit it does not exceed.
#[derive(LogicBlock, Default)]
pub struct NodeSearch {
    pub clock: Signal<In, Clock>,
    pub ssi: Signal<In, Bits<24>>,
    /// Seven limits, in ascending order.
    pub limits: Signal<In, Bits<168>>,
    pub child: Signal<Out, Bits<3>>,
    /// Bit `n` says that the SSI exceeds limit `n`. The limits ascend, so this is a thermometer code.
    beyond: DFF<Bits<7>>,
    margin: Signal<Local, Bits<25>>,
    comparisons: Signal<Local, Bits<7>>,
    /// One-hot: bit `n` stands for child `n + 1`.
    step: Signal<Local, Bits<7>>,
}

impl NodeSearch {
    pub const LATENCY: usize = 1;
}

impl Logic for NodeSearch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beyond);
        self.comparisons.next = 0.into();
        for i in 0..7 {
            self.margin.next = self.limits.val().get_bits::<24>(24 * (6 - i)).to_bits::<25>()
                - self.ssi.val().to_bits::<25>();
            self.comparisons.next = (self.comparisons.val() << 1) | self.margin.val().get_bit(24).to_bits();
        }
        self.beyond.d.next = self.comparisons.val();

        self.step.next = self.beyond.q.val() & !(self.beyond.q.val() >> 1);
        self.child.next = (self.beyond.q.val().get_bit(3).to_bits::<3>() << 2)
            | ((self.step.val() & 0b110_0110).any().to_bits::<3>() << 1)
            | (self.step.val() & 0b101_0101).any().to_bits::<3>();
    }
}

record! {
    /// The entry of a leaf where an SSI belongs.
    Entry {
        /// Its place in the leaf.
        place: u8[5],
        /// There is such an entry, and it covers the SSI.
        covers: bool,
    }
}

/// Finds the first entry of a leaf whose key is at least an SSI.
#[derive(LogicBlock, Default)]
pub struct LeafSearch {
    pub clock: Signal<In, Clock>,
    pub ssi: Signal<In, Bits<24>>,
    pub leaf: Signal<In, LeafWord>,
    pub entry: Signal<Out, Entry>,
    keys: Signal<Local, Bits<768>>,
    margin: Signal<Local, Bits<25>>,
    beyond: Signal<Local, Bits<32>>,
    equal: Signal<Local, Bits<32>>,
    /// Clock 1. Bit `n` says that the SSI does not exceed key `n`.
    within_key: DFF<Bits<32>>,
    /// Clock 1. Bit `n` says that entry `n` would cover the SSI if it were the first of those.
    would_cover: DFF<Bits<32>>,
    /// One-hot, or zero. Spare keys are zero, so they can only continue a run of ones that began at the first key.
    first: Signal<Local, Bits<32>>,
    /// Clock 2.
    found: DFF<Entry>,
}

impl LeafSearch {
    pub const LATENCY: usize = 2;
}

impl Logic for LeafSearch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, within_key, would_cover, found);
        self.keys.next = self.leaf.val().keys;
        self.beyond.next = 0.into();
        self.equal.next = 0.into();
        for i in 0..32 {
            self.margin.next = self.keys.val().get_bits::<24>(24 * (31 - i)).to_bits::<25>()
                - self.ssi.val().to_bits::<25>();
            self.beyond.next = (self.beyond.val() << 1) | self.margin.val().get_bit(24).to_bits();
            self.equal.next = (self.equal.val() << 1)
                | (self.ssi.val() == self.keys.val().get_bits::<24>(24 * (31 - i))).to_bits();
        }
        self.within_key.d.next = !self.beyond.val();
        self.would_cover.d.next = self.equal.val() | self.leaf.val().extends;

        self.first.next = self.within_key.q.val() & !(self.within_key.q.val() << 1);
        self.found.d.next.covers = (self.first.val() & self.would_cover.q.val()).any();
        self.found.d.next.place = ((self.first.val() & 0xffff_0000_u64).any().to_bits::<5>() << 4)
            | ((self.first.val() & 0xff00_ff00_u64).any().to_bits::<5>() << 3)
            | ((self.first.val() & 0xf0f0_f0f0_u64).any().to_bits::<5>() << 2)
            | ((self.first.val() & 0xcccc_cccc_u64).any().to_bits::<5>() << 1)
            | (self.first.val() & 0xaaaa_aaaa_u64).any().to_bits::<5>();
        self.entry.next = self.found.q.val();
    }
}
