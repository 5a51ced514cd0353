use super::{PREFIXES, Remainder};
use crate::blocks::{Delay, Split};
use crate::pattern::Matcher;
use crate::prelude::*;

const PLAN_BITS: usize = PREFIXES * PrefixWord::BITS;

/// Finds the prefixes that fit a number, and leave something of it.
#[derive(LogicBlock, Default)]
pub struct PrefixSearch {
    pub clock: Signal<In, Clock>,
    /// The packed [`PrefixWord`]s. Steady.
    pub plan: Signal<In, Bits<PLAN_BITS>>,
    /// Search those for an outside line, not those to strip. Steady.
    pub outside_line: Signal<In, Bit>,
    /// The number's first seven digits.
    pub digits: Signal<In, Bits<28>>,
    /// How many it has in all.
    pub length: Signal<In, Bits<5>>,
    /// Bit `n` says that a prefix of `n` digits fits. Bit 0 stands for one that the host alone has.
    pub lengths: Signal<Out, Bits<8>>,
    prefixes: Split<PrefixWord, PREFIXES, PLAN_BITS>,
    prefix: Signal<Local, PrefixWord>,
    matchers: [Matcher<7, 1>; PREFIXES],
    /// Clock 2.
    fitting: [DFF<Bit>; PREFIXES],
    /// Bit `n` says that the number has more than `n` digits.
    longer_than: Delay<Bits<8>, 2>,
    gathered: Signal<Local, Bits<8>>,
    /// Clock 3.
    found: DFF<Bits<8>>,
}

impl PrefixSearch {
    pub const LATENCY: usize = 3;
}

impl Logic for PrefixSearch {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, longer_than, found);
        self.longer_than.d.next = !(bits::<8>(0xff) << self.length.val());
        self.prefixes.array.next = self.plan.val();
        self.gathered.next = 0.into();
        for i in 0..PREFIXES {
            self.prefix.next = self.prefixes.elements[i].val();
            self.matchers[i].clock.next = self.clock.val();
            self.matchers[i].number.next = self.digits.val().to_bits();
            self.matchers[i].pattern.next = self.prefix.val().pattern.to_bits();
            self.fitting[i].clock.next = self.clock.val();
            self.fitting[i].d.next = self.matchers[i].fits.val() && self.prefix.val().strip;
            if self.outside_line.val() {
                self.fitting[i].d.next = self.matchers[i].fits.val() && self.prefix.val().outside_line;
            }
            self.gathered.next =
                self.gathered.val() | (self.fitting[i].q.val().to_bits::<8>() << self.prefix.val().length);
        }
        self.found.d.next = self.gathered.val() & self.longer_than.q.val();
        self.lengths.next = self.found.q.val();
    }
}

/// Removes the longest prefix that fits a number and leaves something of it.
#[derive(LogicBlock, Default)]
pub struct Removal {
    pub clock: Signal<In, Clock>,
    /// As for [`PrefixSearch`].
    pub plan: Signal<In, Bits<PLAN_BITS>>,
    pub outside_line: Signal<In, Bit>,
    pub arriving: Signal<In, Remainder>,
    /// Its `lengths` have gained the length that arrived.
    pub leaving: Signal<Out, Remainder>,
    search: PrefixSearch,
    /// Clock 4.
    waiting: Delay<Remainder, { PrefixSearch::LATENCY + 1 }>,
    removed: DFF<Bits<3>>,
    on_host: DFF<Bit>,
    /// The padding is all ones, so the inverse can be shifted.
    inverse: Signal<Local, Bits<96>>,
    /// Clock 5.
    result: DFF<Remainder>,
}

impl Removal {
    pub const LATENCY: usize = PrefixSearch::LATENCY + 2;
}

impl Logic for Removal {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, search, waiting, removed, on_host, result);
        self.search.plan.next = self.plan.val();
        self.search.outside_line.next = self.outside_line.val();
        self.search.digits.next = (self.arriving.val().digits >> 68).to_bits();
        self.search.length.next = self.arriving.val().length;
        self.waiting.d.next = self.arriving.val();

        self.on_host.d.next = self.search.lengths.val().get_bit(0);
        self.removed.d.next = 0.into();
        for i in 1..8 {
            if self.search.lengths.val().get_bit(i) {
                self.removed.d.next = i.to_bits();
            }
        }

        self.inverse.next = !self.waiting.q.val().digits;
        self.result.d.next.digits = !(self.inverse.val() << (bit_cast::<5, 3>(self.removed.q.val()) << 2));
        self.result.d.next.length = self.waiting.q.val().length - self.removed.q.val().to_bits::<5>();
        self.result.d.next.lengths =
            self.waiting.q.val().lengths | (bits::<25>(1) << self.waiting.q.val().length);
        self.result.d.next.incomplete = self.waiting.q.val().incomplete || self.on_host.q.val();
        self.leaving.next = self.result.q.val();
    }
}
