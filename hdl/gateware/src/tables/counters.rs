use std::array::from_fn;

use super::{Message, Node};
use crate::prelude::*;

/// `N` counters, at most 16, that the host reads as the table whose code is `TABLE`. Writes are ignored.
#[derive(LogicBlock)]
pub struct Counters<const TABLE: usize, const N: usize> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Bit `n` adds one to counter `n`.
    pub events: Signal<In, Bits<N>>,
    node: Node<CounterWord>,
    happened: DFF<Bits<N>>,
    counts: [DFF<Bits<{ CounterWord::BITS }>>; N],
    /// Bit `n` chooses counter `n`.
    choice: DFF<Bits<N>>,
    chosen: DFF<Bits<{ CounterWord::BITS }>>,
    gathered: Signal<Local, Bits<{ CounterWord::BITS }>>,
    first: Const<N, 1>,
}

impl<const TABLE: usize, const N: usize> Default for Counters<TABLE, N> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            events: Signal::default(),
            node: Node::new(layout::tables::TableId::ALL[TABLE], 2),
            happened: DFF::default(),
            counts: from_fn(|_| DFF::default()),
            choice: DFF::default(),
            chosen: DFF::default(),
            gathered: Signal::default(),
            first: Const::default(),
        }
    }
}

impl<const TABLE: usize, const N: usize> Logic for Counters<TABLE, N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, happened, choice, chosen);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.chosen.q.val().into();

        self.happened.d.next = self.events.val();
        if self.node.reading.val() {
            self.choice.d.next = self.first.val() << self.node.address.val().get_bits::<4>(0);
        }
        self.gathered.next = 0.into();
        for i in 0..N {
            self.counts[i].clock.next = self.clock.val();
            self.counts[i].d.next = self.counts[i].q.val();
            if self.happened.q.val().get_bit(i) {
                self.counts[i].d.next = self.counts[i].q.val() + 1;
            }
            if self.choice.q.val().get_bit(i) {
                self.gathered.next = self.gathered.val() | self.counts[i].q.val();
            }
        }
        self.chosen.d.next = self.gathered.val();
    }
}
