use super::{Contents, Message, Table};
use crate::prelude::*;

/// A table whose entries are two words long. That halves its width, and the logic that looks at it.
#[derive(LogicBlock)]
pub struct Lists<T: Contents> {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    /// Reads both halves of entry `index`. Not on consecutive clocks.
    pub read: Signal<In, Bit>,
    pub index: Signal<In, Bits<9>>,
    /// The first half [`Table::LATENCY`] clocks after `read`, and the second on the next clock.
    pub half: Signal<Out, T::Word>,
    words: Table<T>,
    /// Clock 1.
    reading_second: DFF<Bit>,
    second_index: DFF<Bits<9>>,
}

impl<T: Contents> Default for Lists<T> {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            read: Signal::default(),
            index: Signal::default(),
            half: Signal::default(),
            words: Table::default(),
            reading_second: DFF::default(),
            second_index: DFF::default(),
        }
    }
}

impl<T: Contents> Logic for Lists<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words, reading_second, second_index);
        self.words.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.words.ring_out.val();

        self.reading_second.d.next = self.read.val();
        self.second_index.d.next = self.index.val();
        self.words.read.next = self.read.val() || self.reading_second.q.val();
        self.words.address.next = (self.second_index.q.val().to_bits::<14>() << 1) | 1;
        if self.read.val() {
            self.words.address.next = self.index.val().to_bits::<14>() << 1;
        }
        self.half.next = self.words.word.val();
    }
}
