//! Short number addressing (SNA, prETS 300 392-12-7).

use crate::blocks::Delay;
use crate::prelude::*;
use crate::tables::{HashTable, Message, ShortNumbers, Table};

const LOOKUP: usize = HashTable::<ShortNumbers>::LATENCY;
const READ: usize = Table::<DestinationWord>::LATENCY;

/// Expands a short number from the caller's list. Any other address passes unchanged.
#[derive(LogicBlock, Default)]
pub struct ShortNumber {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// There is a call, with `address` and `list`.
    pub valid: Signal<In, Bit>,
    pub address: Signal<In, Address>,
    /// The caller's short-number list.
    pub list: Signal<In, Bits<11>>,
    pub destination: Signal<Out, Destination>,
    /// The entry's external number, if `destination` says that it has one.
    pub number: Signal<Out, Number>,
    entries: HashTable<ShortNumbers>,
    destinations: Table<DestinationWord>,
    looked_up: Delay<Bit, LOOKUP>,
    defined: Delay<Bit, READ>,
    subscription: Delay<Outcome, { LOOKUP + READ }>,
    dialled: Delay<Address, { LOOKUP + READ }>,
    expanded: DFF<Destination>,
    external: DFF<Number>,
    dialled_ssi: Signal<Local, Bits<24>>,
    entry: Signal<Local, DestinationWord>,
}

impl ShortNumber {
    pub const LATENCY: usize = LOOKUP + READ + 1;
}

impl Logic for ShortNumber {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, entries, destinations, looked_up, defined, subscription, dialled);
        dff_setup!(self, clock, expanded, external);
        self.entries.ring_in.next = self.ring_in.val();
        self.destinations.ring_in.next = self.entries.ring_out.val();
        self.ring_out.next = self.destinations.ring_out.val();

        self.dialled_ssi.next = self.address.val().ssi;
        self.entries.read.next = self.valid.val();
        self.entries.set.next = self.list.val();
        self.entries.number.next = self.dialled_ssi.val().get_bits::<8>(16);
        self.dialled.d.next = self.address.val();
        self.subscription.d.next = Outcome::Allow;
        if self.list.val() == 0 {
            self.subscription.d.next = Outcome::SnaNotSubscribed;
        } else if self.list.val().all() {
            self.subscription.d.next = Outcome::AskHost;
        }

        self.looked_up.d.next = self.valid.val();
        self.destinations.read.next = self.looked_up.q.val();
        self.destinations.address.next = self.entries.found.val().value.to_bits();
        self.defined.d.next = self.entries.found.val().hit;

        self.entry.next = self.destinations.word.val();
        self.expanded.d.next = 0.into();
        if self.dialled.q.val().short {
            self.expanded.d.next.outcome = self.subscription.q.val();
            if self.subscription.q.val() == Outcome::Allow && !self.defined.q.val() {
                self.expanded.d.next.outcome = Outcome::SnaNotDefined;
            }
            self.expanded.d.next.ssi = self.entry.val().ssi;
            self.expanded.d.next.mcc = self.entry.val().mcc;
            self.expanded.d.next.mnc = self.entry.val().mnc;
            self.expanded.d.next.entry_external = self.entry.val().has_external;
            self.expanded.d.next.override_barring = self.entry.val().override_barring;
            self.expanded.d.next.override_cad = self.entry.val().override_cad;
            self.expanded.d.next.override_incoming = self.entry.val().override_incoming;
            self.expanded.d.next.emergency = self.entry.val().emergency;
            self.expanded.d.next.group_emergency = self.entry.val().group_emergency;
        } else {
            self.expanded.d.next.ssi = self.dialled.q.val().ssi;
            self.expanded.d.next.mcc = self.dialled.q.val().mcc;
            self.expanded.d.next.mnc = self.dialled.q.val().mnc;
        }
        self.external.d.next.digits = self.entry.val().external;
        self.external.d.next.irregular = self.entry.val().irregular;
        self.destination.next = self.expanded.q.val();
        self.number.next = self.external.q.val();
    }
}
