use layout::tables::TableId;

use crate::blocks::Delay;
use crate::pattern::Matcher;
use crate::prelude::*;
use crate::tables::{Message, Registers};

const ENTRIES: usize = TableId::Emergency.words();
const GATEWAYS: usize = TableId::Gateways.words();

choice! {
    /// Whether a call or message goes to an emergency destination.
    EmergencyMatch {
        /// It does not.
        No,
        /// It does.
        Yes,
        /// Only the host can tell.
        Maybe,
    }
}

/// Compares a destination with all the emergency entries at once.
#[derive(LogicBlock, Default)]
pub struct Emergency {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub call: Signal<In, Call>,
    /// The forms of the number that the call dialled.
    pub forms: Signal<In, Forms>,
    pub destination: Signal<Out, EmergencyMatch>,
    entries: Registers<EmergencyWord, ENTRIES>,
    gateways: Registers<GatewayWord, GATEWAYS>,
    comparators: [Comparator; ENTRIES],
    /// Clock 1.
    from_first: [DFF<Bit>; GATEWAYS],
    to_last: [DFF<Bit>; GATEWAYS],
    is_group_call: DFF<Bit>,
    lengths_on_host: DFF<Bits<25>>,
    incomplete: DFF<Bit>,
    range: Signal<Local, GatewayWord>,
    in_gateways: Signal<Local, Bit>,
    /// Clock 2: an entry for any gateway applies, or may.
    gateway: DFF<Bit>,
    maybe_gateway: DFF<Bit>,
    doubtful: Delay<Bit, 3>,
    any_certain: Signal<Local, Bit>,
    any_possible: Signal<Local, Bit>,
    /// Clock 4.
    certain: DFF<Bit>,
    possible: DFF<Bit>,
    waiting: Delay<Call, 4>,
    /// Clock 5.
    result: DFF<EmergencyMatch>,
}

impl Emergency {
    pub const LATENCY: usize = 5;
}

impl Logic for Emergency {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, entries, gateways, is_group_call, lengths_on_host, incomplete, gateway);
        clock!(self, clock, maybe_gateway, doubtful, certain, possible, waiting, result);
        self.entries.ring_in.next = self.ring_in.val();
        self.gateways.ring_in.next = self.entries.ring_out.val();
        self.ring_out.next = self.gateways.ring_out.val();
        self.waiting.d.next = self.call.val();

        self.is_group_call.d.next = self.call.val().group_call;
        self.in_gateways.next = false;
        for i in 0..GATEWAYS {
            self.range.next = self.gateways.words[i].val();
            self.from_first[i].clock.next = self.clock.val();
            self.from_first[i].d.next = self.call.val().ssi >= self.range.val().first;
            self.to_last[i].clock.next = self.clock.val();
            self.to_last[i].d.next = self.call.val().ssi <= self.range.val().last;
            self.in_gateways.next = self.in_gateways.val()
                || (self.range.val().used && self.from_first[i].q.val() && self.to_last[i].q.val());
        }
        self.gateway.d.next = !self.is_group_call.q.val() && self.in_gateways.val();
        self.maybe_gateway.d.next =
            !self.is_group_call.q.val() && (self.in_gateways.val() || !self.settings.val().gateways_complete);

        self.lengths_on_host.d.next =
            self.forms.val().lengths & self.settings.val().emergency_lengths_on_host;
        self.incomplete.d.next = self.forms.val().incomplete;
        self.doubtful.d.next = self.incomplete.q.val() || self.lengths_on_host.q.val().any();

        self.any_certain.next = false;
        self.any_possible.next = false;
        for i in 0..ENTRIES {
            self.comparators[i].clock.next = self.clock.val();
            self.comparators[i].entry.next = self.entries.words[i].val();
            self.comparators[i].ssi.next = self.call.val().ssi;
            self.comparators[i].forms.next = self.forms.val();
            self.comparators[i].gateway.next = self.gateway.q.val();
            self.comparators[i].maybe_gateway.next = self.maybe_gateway.q.val();
            self.any_certain.next = self.any_certain.val() || self.comparators[i].certain.val();
            self.any_possible.next = self.any_possible.val() || self.comparators[i].possible.val();
        }
        self.certain.d.next = self.any_certain.val();
        self.possible.d.next = self.any_possible.val();

        self.result.d.next = EmergencyMatch::No;
        if self.waiting.q.val().entry_emergency {
            self.result.d.next = EmergencyMatch::Yes;
        } else if self.waiting.q.val().home && !self.waiting.q.val().entry_external {
            if self.certain.q.val() {
                self.result.d.next = EmergencyMatch::Yes;
            } else if self.possible.q.val() || self.doubtful.q.val() {
                self.result.d.next = EmergencyMatch::Maybe;
            }
        }
        self.destination.next = self.result.q.val();
    }
}

/// Compares a destination with one entry, in three clocks.
///
/// Each form of a number is what is left of the one before, so they all end alike. One comparison of the tail
/// therefore serves them all, and it remains to see whether one has the entry's length.
#[derive(LogicBlock, Default)]
struct Comparator {
    clock: Signal<In, Clock>,
    entry: Signal<In, EmergencyWord>,
    ssi: Signal<In, Bits<24>>,
    forms: Signal<In, Forms>,
    /// These two are read on clock 2.
    gateway: Signal<In, Bit>,
    maybe_gateway: Signal<In, Bit>,
    certain: Signal<Out, Bit>,
    possible: Signal<Out, Bit>,
    tail: Matcher<8>,
    /// Clock 1.
    has_length: DFF<Bit>,
    same_ssi: Delay<Bit, 2>,
    /// Clock 2.
    same_number: DFF<Bit>,
    /// Clock 3.
    is_certain: DFF<Bit>,
    is_possible: DFF<Bit>,
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, tail, has_length, same_ssi, same_number, is_certain, is_possible);
        self.tail.number.next = self.forms.val().tail.to_bits();
        self.tail.pattern.next = self.entry.val().tail.to_bits();
        self.has_length.d.next = ((self.forms.val().lengths >> self.entry.val().length) & 1).any();
        self.same_ssi.d.next = self.ssi.val() == self.entry.val().ssi;
        self.same_number.d.next = self.entry.val().used && self.tail.fits.val() && self.has_length.q.val();

        self.is_certain.d.next =
            self.same_number.q.val() && self.same_ssi.q.val() && !self.entry.val().partial;
        self.is_possible.d.next = self.same_number.q.val() && self.same_ssi.q.val();
        if self.entry.val().any_gateway {
            self.is_certain.d.next =
                self.same_number.q.val() && self.gateway.val() && !self.entry.val().partial;
            self.is_possible.d.next = self.same_number.q.val() && self.maybe_gateway.val();
        }
        self.certain.next = self.is_certain.q.val();
        self.possible.next = self.is_possible.q.val();
    }
}
