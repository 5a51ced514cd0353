//! Tables that are kept in flip-flops, because all of their words are read all the time.

use std::array::from_fn;

use super::{Contents, Message, Node};
use crate::blocks::Multiplexer;
use crate::prelude::*;

/// A table of one word. Reset clears it.
#[derive(LogicBlock)]
pub struct Register<T: Contents> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Always valid.
    pub word: Signal<Out, T::Word>,
    node: Node<T::Word>,
    kept: DFF<T::Word>,
}

impl<T: Contents> Default for Register<T> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            word: Signal::default(),
            node: Node::new(T::TABLE, 1),
            kept: DFF::default(),
        }
    }
}

impl<T: Contents> Logic for Register<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, kept);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.kept.q.val();
        if self.reset.val() {
            self.kept.d.next = 0.into();
        } else if self.node.writing.val() {
            self.kept.d.next = self.node.staged.val();
        }
        self.word.next = self.kept.q.val();
    }
}

/// A table of `N` words, at most 16.
#[derive(LogicBlock)]
pub struct Registers<T: Contents, const N: usize> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Always valid.
    pub words: [Signal<Out, T::Word>; N],
    node: Node<T::Word>,
    kept: [DFF<T::Word>; N],
    /// Bit `n` enables the write of word `n`.
    writes: DFF<Bits<N>>,
    selected: DFF<Bits<4>>,
    readback: Multiplexer<T::Word, N>,
    chosen: DFF<T::Word>,
    first: Const<N, 1>,
}

impl<T: Contents, const N: usize> Default for Registers<T, N> {
    fn default() -> Self {
        const { assert!(N == T::TABLE.words()) };
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            words: from_fn(|_| Signal::default()),
            node: Node::new(T::TABLE, 2),
            kept: from_fn(|_| DFF::default()),
            writes: DFF::default(),
            selected: DFF::default(),
            readback: Multiplexer::default(),
            chosen: DFF::default(),
            first: Const::default(),
        }
    }
}

impl<T: Contents, const N: usize> Logic for Registers<T, N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, writes, selected, chosen);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.chosen.q.val();

        self.selected.d.next = self.node.address.val().get_bits::<4>(0);
        self.writes.d.next = 0.into();
        if self.node.writing.val() {
            self.writes.d.next = self.first.val() << self.node.address.val().get_bits::<4>(0);
        }
        for i in 0..N {
            self.kept[i].clock.next = self.clock.val();
            self.kept[i].d.next = self.kept[i].q.val();
            if self.writes.q.val().get_bit(i) {
                self.kept[i].d.next = self.node.staged.val();
            }
            self.words[i].next = self.kept[i].q.val();
            self.readback.inputs[i].next = self.kept[i].q.val();
        }
        self.readback.select.next = self.selected.q.val();
        self.chosen.d.next = self.readback.chosen.val();
    }
}
