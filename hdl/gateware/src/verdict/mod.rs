//! The last stage: a call becomes a verdict, and is counted.

use crate::blocks::{Fifo, Serializer};
use crate::prelude::*;
use crate::tables::{Counters, Message};

const OUTCOMES: usize = layout::screening::Outcome::ALL.len();

/// Sends a call's verdict, from two clocks after it arrives.
#[derive(LogicBlock, Default)]
pub struct Verdicts {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Whether the tables are still in force.
    pub in_force: Signal<In, Bit>,
    /// The count that the call's arrival was noted from.
    pub now: Signal<In, Bits<7>>,
    pub arriving: Signal<In, Call>,
    /// `last` ends the verdict of a request that ended a batch.
    pub bytes: Signal<Out, Beat>,
    /// The bytes are for the link.
    pub to_link: Signal<Out, Bit>,
    counters: Counters<{ layout::tables::TableId::OutcomeCounters as usize }, OUTCOMES>,
    serializer: Serializer<{ Verdict::BITS }>,
    call: DFF<Call>,
    clocks: DFF<Bits<7>>,
    ends_batch: DFF<Bit>,
    from_link: DFF<Bit>,
    verdict: Signal<Local, Verdict>,
    one_outcome: Const<OUTCOMES, 1>,
    verdict_bytes: Const<5, { layout::screening::Verdict::BYTES as u128 }>,
    /// The clocks that the count misses: the arbiter's one before the parser, two here, and the output queue's.
    unseen_clocks: Const<7, { 1 + 2 + Fifo::LATENCY }>,
}

impl Logic for Verdicts {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, counters, serializer);
        dff_setup!(self, clock, call, clocks, ends_batch, from_link);
        self.counters.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.counters.ring_out.val();

        self.call.d.next = self.arriving.val();
        if !self.arriving.val().in_force || !self.in_force.val() {
            self.call.d.next.outcome = Outcome::AskHost;
        }
        self.clocks.d.next = self.now.val() - self.arriving.val().arrived + self.unseen_clocks.val();

        self.verdict.next = 0.into();
        self.verdict.next.tag = self.call.q.val().tag;
        self.verdict.next.generation = self.call.q.val().generation;
        self.verdict.next.clocks = self.clocks.q.val();
        self.verdict.next.outcome = self.call.q.val().outcome;
        if self.call.q.val().outcome == Outcome::Allow
            || self.call.q.val().outcome == Outcome::BarredOutsideGroup
            || self.call.q.val().outcome == Outcome::BarredService
            || self.call.q.val().outcome == Outcome::BarredAddress
            || self.call.q.val().outcome == Outcome::OutsideArea
        {
            self.verdict.next.area = self.call.q.val().area;
            self.verdict.next.emergency = self.call.q.val().emergency;
            self.verdict.next.entry_external = self.call.q.val().entry_external;
            self.verdict.next.override_barring = self.call.q.val().override_barring;
            self.verdict.next.override_cad = self.call.q.val().override_cad;
            self.verdict.next.other_facility = self.call.q.val().other_facility;
            self.verdict.next.ssi = self.call.q.val().ssi;
            self.verdict.next.mcc = self.call.q.val().mcc;
            self.verdict.next.mnc = self.call.q.val().mnc;
        }

        self.serializer.load.next = self.call.q.val().valid;
        self.serializer.word.next = self.verdict.val().to_bits();
        self.serializer.count.next = self.verdict_bytes.val();
        self.counters.events.next = 0.into();
        if self.call.q.val().valid {
            self.counters.events.next = self.one_outcome.val() << self.call.q.val().outcome.to_bits::<4>();
            self.ends_batch.d.next = self.call.q.val().last;
            self.from_link.d.next = self.call.q.val().from_link;
        }
        self.bytes.next = self.serializer.bytes.val();
        self.bytes.next.last = self.serializer.bytes.val().last && self.ends_batch.q.val();
        self.to_link.next = self.from_link.q.val();
    }
}
