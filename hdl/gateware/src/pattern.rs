//! Compares a number with a pattern, as [`layout::tables`] defines them.

use layout::tables::{ANY, ANY_DECIMAL};

use crate::prelude::*;

/// Says whether a pattern of `DIGITS` digits, at most 17, fits a number. Both lie in the low bits of their ports.
///
/// `ANY_DECIMAL` is a wildcard only if `DECIMAL` is 1, since it costs logic.
#[derive(LogicBlock, Default)]
pub struct Matcher<const DIGITS: usize, const DECIMAL: u128 = 0> {
    pub clock: Signal<In, Clock>,
    pub number: Signal<In, Bits<68>>,
    pub pattern: Signal<In, Bits<68>>,
    /// Valid on clock 1, after one or two levels of logic.
    pub fits: Signal<Out, Bit>,
    /// A bit for each digit that does not fit.
    misfits: Signal<Local, Bits<20>>,
    digit: Signal<Local, Bits<4>>,
    wanted: Signal<Local, Bits<4>>,
    /// Clock 1. Each even bit stands for two digits, and the odd ones are dropped.
    pairs: DFF<Bits<20>>,
    any: Const<4, { ANY as u128 }>,
    any_decimal: Const<4, { ANY_DECIMAL as u128 }>,
    has_decimal: Const<1, DECIMAL>,
}

impl<const DIGITS: usize, const DECIMAL: u128> Logic for Matcher<DIGITS, DECIMAL> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pairs);
        self.misfits.next = 0.into();
        for i in 0..DIGITS {
            self.digit.next = self.number.val().get_bits::<4>(4 * i);
            self.wanted.next = self.pattern.val().get_bits::<4>(4 * i);
            self.misfits.next = self.misfits.val() << 1;
            if self.wanted.val() != self.digit.val()
                && self.wanted.val() != self.any.val()
                && !(self.has_decimal.val().any()
                    && self.wanted.val() == self.any_decimal.val()
                    && !(self.digit.val().get_bit(3) && self.digit.val().get_bits::<2>(1).any()))
            {
                self.misfits.next = self.misfits.val() | 1;
            }
        }
        self.pairs.d.next = (self.misfits.val() | (self.misfits.val() >> 1)) & 0x5_5555;
        self.fits.next = !self.pairs.q.val().any();
    }
}
