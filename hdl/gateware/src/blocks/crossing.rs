use super::FifoRam;
use crate::prelude::*;

/// An asynchronous FIFO of 32 words in LUT RAM, which can move a word on every clock at both ends.
///
/// Only the two pointers cross, in Gray code, each through two flip-flops. It has no reset, and needs none.
#[derive(LogicBlock)]
pub struct Crossing<const BITS: usize> {
    /// The clock of the next three ports.
    pub write_clock: Signal<In, Clock>,
    /// Stores `written`. Ignored while the FIFO is full.
    pub write: Signal<In, Bit>,
    /// Valid with `write`.
    pub written: Signal<In, Bits<BITS>>,
    /// No word can be stored on this clock.
    pub full: Signal<Out, Bit>,

    /// The clock of the next three ports.
    pub read_clock: Signal<In, Clock>,
    /// `word` is on offer. Both hold until `ready`.
    pub valid: Signal<Out, Bit>,
    /// The oldest word.
    pub word: Signal<Out, Bits<BITS>>,
    /// Takes the word on offer.
    pub ready: Signal<In, Bit>,

    ram: FifoRam<BITS>,
    writer: Pointer,
    reader: Pointer,
    /// The RAM's output holds a word.
    fetched: DFF<Bit>,
    head: DFF<Bits<BITS>>,
    has_head: DFF<Bit>,
    advance: Signal<Local, Bit>,
    waiting: Signal<Local, Bit>,
}

impl<const BITS: usize> Default for Crossing<BITS> {
    fn default() -> Self {
        Self {
            write_clock: Signal::default(),
            write: Signal::default(),
            written: Signal::default(),
            full: Signal::default(),
            read_clock: Signal::default(),
            valid: Signal::default(),
            word: Signal::default(),
            ready: Signal::default(),
            ram: FifoRam::new(32),
            writer: Pointer::default(),
            reader: Pointer::default(),
            fetched: DFF::default(),
            head: DFF::default(),
            has_head: DFF::default(),
            advance: Signal::default(),
            waiting: Signal::default(),
        }
    }
}

impl<const BITS: usize> Logic for Crossing<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, write_clock, writer);
        self.writer.far.next = self.reader.gray.val();
        // In Gray code, a pointer that is one lap ahead differs in its top two bits.
        self.full.next = self.writer.gray.val() == (self.writer.far_seen.val() ^ 0b11_0000);
        self.writer.step.next = self.write.val() && !self.full.val();
        self.ram.write_clock.next = self.write_clock.val();
        self.ram.write.next = self.write.val() && !self.full.val();
        self.ram.write_address.next = self.writer.count.val().to_bits();
        self.ram.written.next = self.written.val();

        clock!(self, read_clock, reader);
        dff_setup!(self, read_clock, fetched, head, has_head);
        self.reader.far.next = self.writer.gray.val();
        self.waiting.next = self.reader.gray.val() != self.reader.far_seen.val();
        self.advance.next = !self.has_head.q.val() || self.ready.val();
        self.reader.step.next = self.advance.val() && self.waiting.val();
        self.ram.read_clock.next = self.read_clock.val();
        self.ram.read.next = self.advance.val();
        self.ram.read_address.next = self.reader.count.val().to_bits();
        if self.advance.val() {
            self.fetched.d.next = self.waiting.val();
            self.has_head.d.next = self.fetched.q.val();
            self.head.d.next = self.ram.word.val();
        }
        self.valid.next = self.has_head.q.val();
        self.word.next = self.head.q.val();
    }
}

/// One end's pointer, which counts twice round the RAM, and its view of the other end's.
#[derive(LogicBlock, Default)]
struct Pointer {
    clock: Signal<In, Clock>,
    step: Signal<In, Bit>,
    count: Signal<Out, Bits<6>>,
    /// Straight from a register.
    gray: Signal<Out, Bits<6>>,
    /// The other end's `gray`.
    far: Signal<In, Bits<6>>,
    far_seen: Signal<Out, Bits<6>>,
    binary: DFF<Bits<6>>,
    coded: DFF<Bits<6>>,
    settling: DFF<Bits<6>>,
    settled: DFF<Bits<6>>,
    following: Signal<Local, Bits<6>>,
}

impl Logic for Pointer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, binary, coded, settling, settled);
        self.following.next = self.binary.q.val() + 1;
        if self.step.val() {
            self.binary.d.next = self.following.val();
            self.coded.d.next = self.following.val() ^ (self.following.val() >> 1);
        }
        self.settling.d.next = self.far.val();
        self.settled.d.next = self.settling.q.val();
        self.count.next = self.binary.q.val();
        self.gray.next = self.coded.q.val();
        self.far_seen.next = self.settled.q.val();
    }
}
