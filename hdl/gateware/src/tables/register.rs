use super::{Message, Node, Word};
use crate::prelude::*;

/// A table of one word, kept in flip-flops because it is read all the time. Reset clears it.
#[derive(LogicBlock)]
pub struct Register<T: Word> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub word: Signal<Out, T>,
    node: Node,
    kept: DFF<T>,
}

impl<T: Word> Default for Register<T> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            word: Signal::default(),
            node: Node::new(T::TABLE),
            kept: DFF::default(),
        }
    }
}

impl<T: Word> Logic for Register<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, kept);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.kept.q.val().to_bits();
        if self.reset.val() {
            self.kept.d.next = 0.into();
        } else if self.node.writing.val() {
            self.kept.d.next = self.node.staged.val().into();
        }
        self.word.next = self.kept.q.val();
    }
}
