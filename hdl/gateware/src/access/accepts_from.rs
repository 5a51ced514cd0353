use crate::blocks::Delay;
use crate::prelude::*;
use crate::tables::{Lists, Message, Table};

const READ: usize = Table::<AcceptsWord>::LATENCY;

/// Says whether the caller is in the called party's `accepts_from`, four ranges a clock.
#[derive(LogicBlock, Default)]
pub struct AcceptsFrom {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub call: Signal<In, Call>,
    /// It means nothing if the called party has no such list in the tables.
    pub accepted: Signal<Out, Bit>,
    lists: Lists<AcceptsWord>,
    /// Clocks 1 and 2, once for each half.
    held: DFF<Bits<24>>,
    caller: Delay<Bits<24>, { READ - 1 }>,
    firsts: Signal<Local, Bits<96>>,
    lasts: Signal<Local, Bits<96>>,
    from_first: [DFF<Bit>; 4],
    to_last: [DFF<Bit>; 4],
    in_half: Signal<Local, Bit>,
    in_first_half: DFF<Bit>,
    in_list: DFF<Bit>,
}

impl AcceptsFrom {
    /// The second of two reads, the comparisons, and their sum.
    pub const LATENCY: usize = (READ + 1) + 1 + 1;
}

impl Logic for AcceptsFrom {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lists, caller);
        dff_setup!(self, clock, held, in_first_half, in_list);
        self.lists.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.lists.ring_out.val();
        self.lists.read.next = self.call.val().valid;
        self.lists.index.next = self.call.val().accepts_from.to_bits();
        if self.call.val().valid {
            self.held.d.next = self.call.val().caller;
        }
        self.caller.d.next = self.held.q.val();

        self.firsts.next = self.lists.half.val().first;
        self.lasts.next = self.lists.half.val().last;
        self.in_half.next = false;
        for i in 0..4 {
            self.from_first[i].clock.next = self.clock.val();
            self.from_first[i].d.next = self.caller.q.val() >= self.firsts.val().get_bits::<24>(24 * i);
            self.to_last[i].clock.next = self.clock.val();
            self.to_last[i].d.next = self.caller.q.val() <= self.lasts.val().get_bits::<24>(24 * i);
            self.in_half.next = self.in_half.val() || (self.from_first[i].q.val() && self.to_last[i].q.val());
        }
        self.in_first_half.d.next = self.in_half.val();
        self.in_list.d.next = self.in_first_half.q.val() || self.in_half.val();
        self.accepted.next = self.in_list.q.val();
    }
}
