//! The dial plan: it brings the ways of dialling one number to the one form that barring compares.
//!
//! ```text
//! final # -> outside line -> strip -> strip -> strip -> + and country code
//! ```
//!
//! A network without a plan has no prefixes, and one rewrite for a leading `+`.

mod prefix;
mod rewrite;

use layout::tables::STRIP_ROUNDS;
use prefix::{PrefixSearch, Removal};
use rewrite::Rewrite;

use crate::blocks::Delay;
use crate::pattern::Matcher;
use crate::prelude::*;
use crate::tables::{Message, Registers};

const PREFIXES: usize = layout::tables::TableId::Prefixes.words();
const ROUNDS: usize = 1 + STRIP_ROUNDS;

const PADDED: usize = 2;
const STRIPPED: usize = PADDED + ROUNDS * Removal::LATENCY;
const REWRITTEN: usize = STRIPPED + Rewrite::LATENCY;
const CHECKED: usize = REWRITTEN + PrefixSearch::LATENCY;

record! {
    /// A number on its way through the removals.
    Remainder {
        /// What is left, padded with `END`.
        digits: u128[96],
        /// How many digits that is.
        length: u8[5],
        /// See [`Forms`].
        lengths: u32[25],
        /// A prefix that the host alone has may have fitted.
        incomplete: bool,
    }
}

/// Applies the dial plan to a dialled number. It can start on every clock.
#[derive(LogicBlock, Default)]
pub struct DialPlan {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub dialled: Signal<In, Dialled>,
    /// Valid on clock [`DialPlan::FORMS_LATENCY`].
    pub forms: Signal<Out, Forms>,
    /// Valid on clock [`DialPlan::LATENCY`].
    pub number: Signal<Out, Number>,
    prefixes: Registers<PrefixWord, PREFIXES>,
    /// The prefixes, packed, so that one port carries them to each search.
    plan: Signal<Local, Bits<{ PREFIXES * PrefixWord::BITS }>>,
    dialled_tail: Signal<Local, Bits<36>>,
    /// Clock 1: without a final `#`.
    trimmed: DFF<Dialled>,
    /// Clock 2.
    padded: DFF<Remainder>,
    tail: Delay<Bits<32>, { DialPlan::FORMS_LATENCY - 1 }>,
    removals: [Removal; ROUNDS],
    remainder: Signal<Local, Remainder>,
    /// Finds a prefix that would need one more round.
    further: PrefixSearch,
    stripped: Delay<Remainder, { PrefixSearch::LATENCY }>,
    incomplete: Signal<Local, Bit>,
    rewrite: Rewrite,
    /// These two find what the country code was hiding.
    hidden_prefix: PrefixSearch,
    hidden_foreign: Matcher<8>,
    is_foreign: Delay<Bit, { PrefixSearch::LATENCY - 1 }>,
    is_national: Delay<Bit, { PrefixSearch::LATENCY }>,
    rewritten: Delay<Number, { PrefixSearch::LATENCY }>,
    was_incomplete: Delay<Bit, { CHECKED - DialPlan::FORMS_LATENCY }>,
    result: DFF<Number>,
    hash: Const<4, 11>,
    all_digits: Const<96, { (1 << 96) - 1 }>,
}

impl DialPlan {
    pub const FORMS_LATENCY: usize = STRIPPED + PrefixSearch::LATENCY;
    pub const LATENCY: usize = CHECKED + 1;
}

impl Logic for DialPlan {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, prefixes, tail, further, stripped, rewrite, hidden_prefix, hidden_foreign);
        clock!(self, clock, is_foreign, is_national, rewritten, was_incomplete, trimmed, padded, result);
        self.prefixes.ring_in.next = self.ring_in.val();
        self.rewrite.ring_in.next = self.prefixes.ring_out.val();
        self.ring_out.next = self.rewrite.ring_out.val();
        self.plan.next = 0.into();
        for i in 0..PREFIXES {
            self.plan.next = (self.plan.val() << 33) | self.prefixes.words[i].val().to_bits();
        }

        self.dialled_tail.next = self.dialled.val().tail;
        self.trimmed.d.next = self.dialled.val();
        if self.settings.val().dial_plan
            && self.dialled.val().length > 1
            && self.dialled_tail.val().get_bits::<4>(0) == self.hash.val()
        {
            self.trimmed.d.next.length = self.dialled.val().length - 1;
            self.trimmed.d.next.tail = self.dialled_tail.val() >> 4;
        }
        self.tail.d.next = self.trimmed.q.val().tail.to_bits();
        self.padded.d.next = 0.into();
        self.padded.d.next.digits = self.trimmed.q.val().digits
            | (self.all_digits.val() >> (bit_cast::<7, 5>(self.trimmed.q.val().length) << 2));
        self.padded.d.next.length = self.trimmed.q.val().length;

        self.remainder.next = self.padded.q.val();
        for i in 0..ROUNDS {
            self.removals[i].clock.next = self.clock.val();
            self.removals[i].plan.next = self.plan.val();
            self.removals[i].outside_line.next = i == 0;
            self.removals[i].arriving.next = self.remainder.val();
            self.remainder.next = self.removals[i].leaving.val();
        }

        self.further.plan.next = self.plan.val();
        self.further.outside_line.next = false;
        self.further.length.next = self.remainder.val().length;
        self.further.digits.next = (self.remainder.val().digits >> 68).to_bits();
        self.stripped.d.next = self.remainder.val();
        self.stripped.d.next.lengths =
            self.remainder.val().lengths | (bits::<25>(1) << self.remainder.val().length);
        self.incomplete.next = self.stripped.q.val().incomplete || self.further.lengths.val().any();
        self.forms.next.tail = self.tail.q.val();
        self.forms.next.lengths = self.stripped.q.val().lengths;
        self.forms.next.incomplete = self.incomplete.val();
        self.was_incomplete.d.next = self.incomplete.val();

        self.rewrite.dial_plan.next = self.settings.val().dial_plan;
        self.rewrite.digits.next = self.remainder.val().digits;
        self.hidden_prefix.plan.next = self.plan.val();
        self.hidden_prefix.outside_line.next = false;
        // This prefix counts even if it is the whole number.
        self.hidden_prefix.length.next = 24.into();
        self.hidden_prefix.digits.next = (self.rewrite.number.val().digits >> 40).to_bits();
        self.hidden_foreign.number.next = self.rewrite.number.val().digits >> 36;
        self.hidden_foreign.pattern.next = self.settings.val().international_prefix.to_bits();
        self.is_foreign.d.next = self.hidden_foreign.fits.val();
        self.is_national.d.next = self.rewrite.national.val();
        self.rewritten.d.next = self.rewrite.number.val();

        self.result.d.next = self.rewritten.q.val();
        if self.was_incomplete.q.val()
            || (self.is_national.q.val()
                && (self.is_foreign.q.val() || self.hidden_prefix.lengths.val().any()))
        {
            self.result.d.next.irregular = true;
        }
        self.number.next = self.result.q.val();
    }
}

const _: () = assert!(PrefixWord::BITS == 33, "`update` packs the prefixes with a literal");
