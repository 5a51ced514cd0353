use super::{Contents, Message, Node};
use crate::blocks::TableRam;
use crate::prelude::*;

/// A table in RAM, which the pipeline can read on every clock.
///
/// The host gets its turn only when `read` is low, so words that are read on consecutive clocks are all from before
/// a write or all from after it.
#[derive(LogicBlock)]
pub struct Table<T: Contents> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Reads the word at `address`. It is never refused.
    pub read: Signal<In, Bit>,
    pub address: Signal<In, Bits<14>>,
    /// Valid [`Table::LATENCY`] clocks after `read`.
    pub word: Signal<Out, T::Word>,
    node: Node<T::Word>,
    ram: TableRam<T::Word>,
    // A table's blocks lie far apart, so nothing but wire stands between these registers and the RAM.
    ram_address: DFF<Bits<14>>,
    write: DFF<Bit>,
}

impl<T: Contents> Table<T> {
    pub const LATENCY: usize = 1 + TableRam::<T::Word>::latency(T::TABLE.words());
}

impl<T: Contents> Default for Table<T> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            read: Signal::default(),
            address: Signal::default(),
            word: Signal::default(),
            node: Node::new(T::TABLE, Self::LATENCY),
            ram: TableRam::new(T::TABLE.words()),
            ram_address: DFF::default(),
            write: DFF::default(),
        }
    }
}

impl<T: Contents> Logic for Table<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node, ram, ram_address, write);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();

        self.node.granted.next = !self.read.val() && (self.node.writing.val() || self.node.reading.val());
        self.write.d.next = !self.read.val() && self.node.writing.val();
        self.ram_address.d.next = self.node.address.val();
        if self.read.val() {
            self.ram_address.d.next = self.address.val();
        }
        self.ram.address.next = self.ram_address.q.val();
        self.ram.write.next = self.write.q.val();
        self.ram.written.next = self.node.staged.val();
        self.node.word.next = self.ram.word.val();
        self.word.next = self.ram.word.val();
    }
}
