//! Barring of outgoing calls (BOC, prETS 300 392-12-18). The [verdict](crate::verdict) puts its rules in order.

mod decimal;
mod strings;

pub use decimal::DigitFormatter;
use strings::SEARCH;
pub use strings::StringSearch;

use crate::blocks::Delay;
use crate::prelude::*;
use crate::tables::{Lists, Message, Table};

/// The strings in half of a list.
const STRINGS: usize = layout::tables::BARRING_STRINGS / 2;
const READ: usize = Table::<BarringWord>::LATENCY;

record! {
    /// What the caller's barring list says of a call.
    Barred {
        /// The caller is confined to their closed user group.
        confined: bool,
        /// Speech calls are barred.
        speech: bool,
        /// Data calls are barred.
        data: bool,
        /// Short data is barred.
        short_data: bool,
        /// What the strings say of the called identity.
        identity: Ruling,
        /// What they say of the external number, if there is one.
        external: Ruling,
    }
}

/// Reads the caller's list, and compares both of the call's numbers with half of its strings on each of two clocks.
#[derive(LogicBlock, Default)]
pub struct Barring {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// A pattern that foreign numbers fit. Steady.
    pub international_prefix: Signal<In, Bits<32>>,
    /// There is a call, whose caller has barring list `list`.
    pub valid: Signal<In, Bit>,
    pub list: Signal<In, Bits<8>>,
    /// The called identity's digits. Read on clock [`Barring::NUMBERS_DUE`].
    pub identity: Signal<In, Bits<68>>,
    /// The external number. Likewise.
    pub external: Signal<In, Number>,
    pub barred: Signal<Out, Barred>,
    lists: Lists<BarringWord>,
    numbers_due: Delay<Bit, { Barring::NUMBERS_DUE }>,
    /// These hold the numbers while both halves pass.
    held_identity: DFF<Bits<68>>,
    held_external: DFF<Number>,
    strings: StringSearch<STRINGS, { STRINGS * BarringString::BITS }>,
    flags: Delay<Barred, { SEARCH + 1 }>,
    result: DFF<Barred>,
}

impl Barring {
    pub const NUMBERS_DUE: usize = READ - 1;
    pub const LATENCY: usize = READ + SEARCH + 2;
}

impl Logic for Barring {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lists, numbers_due, strings, flags);
        dff_setup!(self, clock, held_identity, held_external, result);
        self.lists.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.lists.ring_out.val();
        self.lists.read.next = self.valid.val();
        self.lists.index.next = self.list.val().to_bits();
        self.numbers_due.d.next = self.valid.val();
        if self.numbers_due.q.val() {
            self.held_identity.d.next = self.identity.val();
            self.held_external.d.next = self.external.val();
        }

        self.strings.international_prefix.next = self.international_prefix.val();
        self.strings.half.next = self.lists.half.val().strings;
        self.strings.identity.next = self.held_identity.q.val();
        self.strings.external.next = self.held_external.q.val();
        self.flags.d.next = 0.into();
        self.flags.d.next.confined = self.lists.half.val().confined;
        self.flags.d.next.speech = self.lists.half.val().speech;
        self.flags.d.next.data = self.lists.half.val().data;
        self.flags.d.next.short_data = self.lists.half.val().short_data;

        self.result.d.next = self.flags.q.val();
        self.result.d.next.identity = self.strings.on_identity.val();
        self.result.d.next.external = self.strings.on_external.val();
        self.barred.next = self.result.q.val();
    }
}
