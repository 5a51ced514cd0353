use layout::tables::{ANY, END, NO_SHIFT, TableId};

use crate::blocks::{Delay, Multiplexer};
use crate::pattern::Matcher;
use crate::prelude::*;
use crate::tables::{Message, Registers};

const RULES: usize = TableId::Rewrites.words();
/// The clock on which the rule is known.
const CHOSEN: usize = 4;

/// Replaces a leading `+` or the home country's code, by the last [`RewriteWord`] that fits.
#[derive(LogicBlock, Default)]
pub struct Rewrite {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// The network has a dial plan. Steady.
    pub dial_plan: Signal<In, Bit>,
    /// A number, padded with `END`.
    pub digits: Signal<In, Bits<96>>,
    pub number: Signal<Out, Number>,
    /// The country code was removed.
    pub national: Signal<Out, Bit>,
    rules: Registers<RewriteWord, RULES>,
    candidate: Signal<Local, RewriteWord>,
    matchers: [Matcher<8>; RULES],
    /// Clock 1. A bit for each digit after the first.
    pluses: DFF<Bits<23>>,
    found_pluses: Signal<Local, Bits<23>>,
    stray_plus: Delay<Bit, { CHOSEN + 1 }>,
    /// Clock 2.
    fitting: [DFF<Bit>; RULES],
    /// Clock 3.
    last_fitting: DFF<Bits<4>>,
    any_fits: DFF<Bit>,
    choice: Multiplexer<RewriteWord, RULES>,
    /// Clock 4.
    rule: DFF<RewriteWord>,
    waiting: Delay<Bits<96>, CHOSEN>,
    /// Room for seven digits, the number, and one `END`.
    extended: Signal<Local, Bits<128>>,
    shift: Signal<Local, Bits<6>>,
    /// Clock 5: shifted by a multiple of four digits.
    coarse: DFF<Bits<80>>,
    fine_shift: DFF<Bits<4>>,
    /// Clock 6.
    shifted: DFF<Bits<68>>,
    applied: Delay<RewriteWord, 2>,
    replacement: Signal<Local, Bits<32>>,
    start: Signal<Local, Bits<32>>,
    /// Clock 7.
    result: DFF<Number>,
    was_national: DFF<Bit>,
    plus: Const<4, 12>,
    any: Const<4, { ANY as u128 }>,
    padding: Const<4, { END as u128 }>,
    no_shift: Const<4, { NO_SHIFT as u128 }>,
    keep_all: Const<32, { 0x1111_1111 * ANY as u128 }>,
}

impl Rewrite {
    pub const LATENCY: usize = CHOSEN + 3;
}

impl Logic for Rewrite {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, rules, pluses, stray_plus, last_fitting, any_fits, rule, waiting, coarse);
        clock!(self, clock, fine_shift, shifted, applied, result, was_national);
        self.rules.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.rules.ring_out.val();
        self.waiting.d.next = self.digits.val();

        self.found_pluses.next = 0.into();
        for i in 0..23 {
            self.found_pluses.next = (self.found_pluses.val() << 1)
                | (self.digits.val().get_bits::<4>(4 * i) == self.plus.val()).to_bits();
        }
        self.pluses.d.next = self.found_pluses.val();
        self.stray_plus.d.next = self.dial_plan.val() && self.pluses.q.val().any();

        self.last_fitting.d.next = 0.into();
        self.any_fits.d.next = false;
        for i in 0..RULES {
            self.candidate.next = self.rules.words[i].val();
            self.matchers[i].clock.next = self.clock.val();
            self.matchers[i].number.next = self.digits.val().get_bits::<32>(64).to_bits();
            self.matchers[i].pattern.next = self.candidate.val().pattern.to_bits();
            self.fitting[i].clock.next = self.clock.val();
            self.fitting[i].d.next = self.matchers[i].fits.val() && self.candidate.val().used;
            if self.fitting[i].q.val() {
                self.last_fitting.d.next = i.to_bits();
                self.any_fits.d.next = true;
            }
            self.choice.inputs[i].next = self.rules.words[i].val();
        }
        self.choice.select.next = self.last_fitting.q.val();
        self.rule.d.next = 0.into();
        self.rule.d.next.shift = self.no_shift.val();
        self.rule.d.next.replacement = self.keep_all.val();
        if self.any_fits.q.val() {
            self.rule.d.next = self.choice.chosen.val();
        }

        self.extended.next = (self.waiting.q.val().to_bits::<128>() << 4) | self.padding.val().to_bits();
        self.shift.next = self.rule.q.val().shift.to_bits::<6>() << 2;
        self.coarse.d.next = ((self.extended.val() << (self.shift.val() & 0b11_0000)) >> 48).to_bits();
        self.fine_shift.d.next = self.shift.val().get_bits::<4>(0);
        self.shifted.d.next = ((self.coarse.q.val() << self.fine_shift.q.val()) >> 12).to_bits();
        self.applied.d.next = self.rule.q.val();

        self.replacement.next = self.applied.q.val().replacement;
        self.start.next = 0.into();
        for i in 0..8 {
            self.start.next = self.start.val() << 4;
            if self.replacement.val().get_bits::<4>(28 - 4 * i) == self.any.val() {
                self.start.next = self.start.val() | self.shifted.q.val().get_bits::<4>(64 - 4 * i).to_bits();
            } else {
                self.start.next =
                    self.start.val() | self.replacement.val().get_bits::<4>(28 - 4 * i).to_bits();
            }
        }
        self.result.d.next.digits =
            (self.start.val().to_bits::<68>() << 36) | self.shifted.q.val().get_bits::<36>(0).to_bits();
        self.result.d.next.irregular = self.applied.q.val().irregular
            || self.stray_plus.q.val()
            || self.start.val().get_bits::<4>(28) == self.padding.val();
        self.was_national.d.next = self.applied.q.val().national;
        self.number.next = self.result.q.val();
        self.national.next = self.was_national.q.val();
    }
}
