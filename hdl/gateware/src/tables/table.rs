use std::array::from_fn;

use super::{Message, Node, Word};
use crate::blocks::Ram;
use crate::prelude::*;

/// A table in block RAM, with `PORTS` read ports for the pipeline.
///
/// A word appears three clocks after `read`, and is good for that clock alone. The host gets its turn only when no
/// port is reading, so words that are read on consecutive clocks are all from before a write or all from after it.
#[derive(LogicBlock)]
pub struct Table<T: Word, const PORTS: usize> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub read: [Signal<In, Bit>; PORTS],
    pub address: [Signal<In, Bits<14>>; PORTS],
    pub word: [Signal<Out, T>; PORTS],
    node: Node,
    ram: Ram<T, PORTS>,
    // A table's blocks lie far apart, so nothing but wire stands between these registers and the RAM.
    enables: [DFF<Bit>; PORTS],
    addresses: [DFF<Bits<14>>; PORTS],
    write: DFF<Bit>,
    words: [DFF<T>; PORTS],
    hosts_turn: Signal<Local, Bit>,
}

impl<T: Word, const PORTS: usize> Table<T, PORTS> {
    /// The table of `T`s.
    pub fn new(sizes: &TableSizes) -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            read: from_fn(|_| Signal::default()),
            address: from_fn(|_| Signal::default()),
            word: from_fn(|_| Signal::default()),
            node: Node::new(T::TABLE),
            ram: Ram::new(sizes.words(T::TABLE)),
            enables: from_fn(|_| DFF::default()),
            addresses: from_fn(|_| DFF::default()),
            write: DFF::default(),
            words: from_fn(|_| DFF::default()),
            hosts_turn: Signal::default(),
        }
    }
}

impl<T: Word, const PORTS: usize> Default for Table<T, PORTS> {
    fn default() -> Self {
        Self::new(&TableSizes::ECP5_85F)
    }
}

impl<T: Word, const PORTS: usize> Logic for Table<T, PORTS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node, write);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();

        self.hosts_turn.next = self.node.writing.val() || self.node.reading.val();
        for i in 0..PORTS {
            if self.read[i].val() {
                self.hosts_turn.next = false;
            }
            self.enables[i].clock.next = self.clock.val();
            self.enables[i].d.next = self.read[i].val();
            self.addresses[i].clock.next = self.clock.val();
            self.addresses[i].d.next = self.address[i].val();

            self.ram.clock[i].next = self.clock.val();
            self.ram.enable[i].next = self.enables[i].q.val();
            self.ram.address[i].next = self.addresses[i].q.val();

            self.words[i].clock.next = self.clock.val();
            self.words[i].d.next = self.ram.word[i].val();
            self.word[i].next = self.words[i].q.val();
        }

        if !self.read[0].val() {
            self.enables[0].d.next = self.hosts_turn.val();
            self.addresses[0].d.next = self.node.address.val();
        }
        self.write.d.next = self.hosts_turn.val() && self.node.writing.val();
        self.ram.write.next = self.write.q.val();
        self.ram.written.next = self.node.staged.val().into();
        self.node.granted.next = self.hosts_turn.val();
        self.node.word.next = self.words[0].q.val().to_bits();
    }
}
