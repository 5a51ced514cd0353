//! Barring of outgoing calls (BOC), and the emergency calls that are exempt from it.

mod decimal;
mod emergency;
mod numbers;
mod strings;

use emergency::Emergency;
pub use numbers::{Numbers, Speller};
use strings::Strings;

use crate::blocks::Stage;
use crate::prelude::*;
use crate::tables::{Burst, Message, Table};

/// Bars a call by closed user group, service or address, unless it is an emergency. It takes 16 clocks.
#[derive(LogicBlock, Default)]
pub struct Barring {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub arriving: Signal<In, Call>,
    /// The arriving call's destination, from the [`Speller`].
    pub numbers: Signal<In, Numbers>,
    pub leaving: Signal<Out, Call>,
    stage: Stage<16>,
    emergency: Emergency,
    lists: Table<BarringWord, 1>,
    rows: Burst<{ layout::tables::BARRING_ROWS as u128 }>,
    strings: Strings,
    first_row: DFF<BarringWord>,
    /// The reason to bar the call, leaving its address aside, or `Allow`.
    reason: DFF<Outcome>,
    /// The outcome, likewise.
    outcome: DFF<Outcome>,
    /// The strings have the last word.
    undecided: DFF<Bit>,
    call: Signal<Local, Call>,
    list: Signal<Local, Bits<14>>,
}

impl Barring {
    /// With a table of the given size.
    pub fn new(sizes: &TableSizes) -> Self {
        Self { lists: Table::new(sizes), ..Self::default() }
    }
}

// The multiplication below is by shifts.
const _: () = assert!(layout::tables::BARRING_ROWS == 8 + 2);

impl Logic for Barring {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage, emergency, lists, rows, strings);
        dff_setup!(self, clock, first_row, reason, outcome, undecided);
        self.emergency.ring_in.next = self.ring_in.val();
        self.lists.ring_in.next = self.emergency.ring_out.val();
        self.ring_out.next = self.lists.ring_out.val();
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();

        self.emergency.start.next = self.arriving.val().valid;
        self.emergency.call.next = self.call.val();
        self.emergency.settings.next = self.settings.val();

        self.list.next = self.arriving.val().barring.to_bits();
        self.rows.start.next = self.arriving.val().valid;
        self.rows.first.next = (self.list.val() << 3) + (self.list.val() << 1);
        self.lists.read[0].next = self.rows.read.val();
        self.lists.address[0].next = self.rows.address.val();
        if self.stage.step.val().get_bit(4) {
            self.first_row.d.next = self.lists.word[0].val();
        }
        self.strings.start.next = self.arriving.val().valid;
        self.strings.numbers.next = self.numbers.val();
        self.strings.row.next = self.lists.word[0].val();
        self.strings.row_valid.next = self.rows.arriving.val();

        self.reason.d.next = Outcome::Allow;
        if self.call.val().barring.all()
            || (self.first_row.q.val().confined
                && (self.call.val().called_on_host
                    || self.call.val().caller_group.all()
                    || self.call.val().called_group.all()))
        {
            self.reason.d.next = Outcome::AskHost;
        } else if self.first_row.q.val().confined
            && (self.call.val().caller_group == 0
                || self.call.val().caller_group != self.call.val().called_group)
        {
            self.reason.d.next = Outcome::BarredOutsideGroup;
        } else if (self.call.val().data && self.first_row.q.val().data)
            || (!self.call.val().data && self.first_row.q.val().speech)
        {
            self.reason.d.next = Outcome::BarredService;
        }

        self.outcome.d.next = self.call.val().outcome;
        self.undecided.d.next = false;
        if self.call.val().outcome == Outcome::Allow && self.call.val().setup && !self.emergency.exempt.val()
        {
            if self.call.val().home && !self.settings.val().emergency_complete {
                self.outcome.d.next = Outcome::AskHost;
            } else if !self.call.val().override_barring {
                self.outcome.d.next = self.reason.q.val();
                self.undecided.d.next = self.reason.q.val() == Outcome::Allow;
            }
        }

        self.leaving.next = self.call.val();
        self.leaving.next.emergency = self.emergency.exempt.val();
        self.leaving.next.outcome = self.outcome.q.val();
        if self.undecided.q.val() && self.strings.blocked.val() {
            self.leaving.next.outcome = Outcome::BarredAddress;
        }
    }
}
