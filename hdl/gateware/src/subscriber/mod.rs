//! The two stages that look an identity up: the caller, and after short-number expansion the called party.

mod called;
mod caller;

use called::Called;
use caller::Caller;

use crate::prelude::*;
use crate::tables::{HashTable, Message};

/// Both stages, and the table that they share. Each has its own port, and takes nine clocks.
#[derive(LogicBlock, Default)]
pub struct Subscribers {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<In, SettingsWord>,
    pub caller_arriving: Signal<In, Call>,
    pub caller_leaving: Signal<Out, Call>,
    pub called_arriving: Signal<In, Call>,
    pub called_leaving: Signal<Out, Call>,
    identities: HashTable<SubscriberWord, 2>,
    caller: Caller,
    called: Called,
}

impl Subscribers {
    /// With a table of the given size.
    pub fn new(sizes: &TableSizes) -> Self {
        Self { identities: HashTable::new(sizes), ..Self::default() }
    }
}

impl Logic for Subscribers {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, identities, caller, called);
        self.identities.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.identities.ring_out.val();

        self.identities.start[0].next = self.caller_arriving.val().valid;
        self.identities.key[0].next = self.caller_arriving.val().caller;
        self.caller.arriving.next = self.caller_arriving.val();
        self.caller.settings.next = self.settings.val();
        self.caller.found.next = self.identities.found[0].val();
        self.caller_leaving.next = self.caller.leaving.val();

        self.identities.start[1].next = self.called_arriving.val().valid;
        self.identities.key[1].next = self.called_arriving.val().ssi;
        self.called.arriving.next = self.called_arriving.val();
        self.called.settings.next = self.settings.val();
        self.called.found.next = self.identities.found[1].val();
        self.called_leaving.next = self.called.leaving.val();
    }
}
