use crate::prelude::*;
use crate::tables::{Burst, Message, Table};

/// Says whether a call is an emergency, by its priority or by its destination.
#[derive(LogicBlock, Default)]
pub struct Emergency {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub start: Signal<In, Bit>,
    /// Held from step 1.
    pub call: Signal<In, Call>,
    /// From step 14 to step 17.
    pub exempt: Signal<Out, Bit>,
    destinations: Table<EmergencyWord, 1>,
    rows: Burst<{ layout::tables::EMERGENCY_WORDS as u128 }>,
    /// A clock after a row arrives, whether its number differs from the call's, for each six digits.
    digits_differ: [DFF<Bit>; 4],
    same_ssi: DFF<Bit>,
    listed: DFF<Bit>,
    is_exempt: DFF<Bit>,
    entry: Signal<Local, EmergencyWord>,
    difference: Signal<Local, Bits<96>>,
    same: Signal<Local, Bit>,
}

impl Logic for Emergency {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, destinations, rows);
        dff_setup!(self, clock, same_ssi, listed, is_exempt);
        self.destinations.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.destinations.ring_out.val();
        self.rows.start.next = self.start.val();
        self.rows.first.next = 0.into();
        self.destinations.read[0].next = self.rows.read.val();
        self.destinations.address[0].next = self.rows.address.val();

        self.entry.next = self.destinations.word[0].val();
        self.difference.next = self.entry.val().external ^ self.call.val().external;
        self.same_ssi.d.next =
            self.rows.arriving.val() && self.entry.val().used && self.entry.val().ssi == self.call.val().ssi;
        self.same.next = self.same_ssi.q.val();
        for i in 0..4 {
            self.digits_differ[i].clock.next = self.clock.val();
            self.digits_differ[i].d.next = self.difference.val().get_bits::<24>(24 * i).any();
            if self.digits_differ[i].q.val() {
                self.same.next = false;
            }
        }
        self.listed.d.next = !self.start.val() && (self.listed.q.val() || self.same.val());

        self.is_exempt.d.next = self.call.val().setup
            && ((self.call.val().top_priority && self.settings.val().exempt_priority)
                || (self.call.val().home && self.listed.q.val()));
        self.exempt.next = self.is_exempt.q.val();
    }
}
