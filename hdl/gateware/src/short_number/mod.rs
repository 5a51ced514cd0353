//! Short number addressing (SNA).

use crate::blocks::Stage;
use crate::prelude::*;
use crate::tables::{HashTable, Message, Table};

/// Replaces a short number with its entry in the caller's list. It takes 12 clocks: nine to find the entry, and
/// three to read its destination.
#[derive(LogicBlock, Default)]
pub struct ShortNumber {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub arriving: Signal<In, Call>,
    pub leaving: Signal<Out, Call>,
    stage: Stage<12>,
    entries: HashTable<ShortNumberWord, 1>,
    destinations: Table<DestinationWord, 1>,
    outcome: DFF<Outcome>,
    expands: DFF<Bit>,
    call: Signal<Local, Call>,
    entry: Signal<Local, ShortNumberWord>,
    destination: Signal<Local, DestinationWord>,
}

impl ShortNumber {
    /// With tables of the given sizes.
    pub fn new(sizes: &TableSizes) -> Self {
        Self { entries: HashTable::new(sizes), destinations: Table::new(sizes), ..Self::default() }
    }
}

impl Logic for ShortNumber {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stage, entries, destinations);
        dff_setup!(self, clock, outcome, expands);
        self.entries.ring_in.next = self.ring_in.val();
        self.destinations.ring_in.next = self.entries.ring_out.val();
        self.ring_out.next = self.destinations.ring_out.val();
        self.stage.arriving.next = self.arriving.val();
        self.call.next = self.stage.call.val();

        self.entries.start[0].next = self.arriving.val().valid;
        self.entries.key[0].next = (self.arriving.val().short_numbers.to_bits::<24>() << 8)
            | self.arriving.val().short_number.to_bits();
        self.entry.next = self.entries.found[0].val();
        self.destinations.read[0].next = self.stage.step.val().get_bit(9);
        self.destinations.address[0].next = self.entry.val().destination.to_bits();
        self.destination.next = self.destinations.word[0].val();

        self.outcome.d.next = self.call.val().outcome;
        self.expands.d.next = false;
        if self.call.val().outcome == Outcome::Allow && self.call.val().short {
            if self.call.val().short_numbers == 0 {
                self.outcome.d.next = Outcome::SnaNotSubscribed;
            } else if self.call.val().short_numbers.all() {
                self.outcome.d.next = Outcome::AskHost;
            } else if !self.entry.val().used {
                self.outcome.d.next = Outcome::SnaNotDefined;
            } else {
                self.expands.d.next = true;
            }
        }

        self.leaving.next = self.call.val();
        self.leaving.next.outcome = self.outcome.q.val();
        if self.expands.q.val() {
            self.leaving.next.ssi = self.destination.val().ssi;
            self.leaving.next.mcc = self.destination.val().mcc;
            self.leaving.next.mnc = self.destination.val().mnc;
            if self.destination.val().has_external {
                self.leaving.next.entry_external = true;
                self.leaving.next.has_external = true;
                self.leaving.next.external = self.destination.val().external;
            }
            // An override covers what the entry names, never digits that the caller added to it.
            if self.destination.val().has_external || !self.call.val().has_external {
                self.leaving.next.override_barring = self.destination.val().override_barring;
                self.leaving.next.override_cad = self.destination.val().override_cad;
            }
        }
    }
}
