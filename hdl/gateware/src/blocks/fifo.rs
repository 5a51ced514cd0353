use super::FifoRam;
use crate::prelude::*;

/// A packet FIFO, which moves a word on every clock at both ends.
///
/// Words can be read only once they are committed, and until then can be discarded, so a frame that turns out to
/// be damaged leaves no trace. For a plain FIFO, hold `commit` high. A committed word is offered after 3 clocks.
#[derive(LogicBlock)]
pub struct Fifo<const BITS: usize> {
    pub clock: Signal<In, Clock>,
    /// Empties it in one clock.
    pub reset: Signal<In, Bit>,
    /// Stores `written`. There is no back-pressure: the writer watches `room`.
    pub write: Signal<In, Bit>,
    /// Valid with `write`.
    pub written: Signal<In, Bits<BITS>>,
    /// Releases all words written, this clock's included.
    pub commit: Signal<In, Bit>,
    /// Drops all words written since the last commit, this clock's included. It outranks `commit`.
    pub discard: Signal<In, Bit>,
    /// The FIFO can take `margin` words, counted from this clock.
    pub room: Signal<Out, Bit>,
    /// `word` is on offer. Both hold until `ready`.
    pub valid: Signal<Out, Bit>,
    /// The oldest committed word.
    pub word: Signal<Out, Bits<BITS>>,
    /// Takes the word on offer.
    pub ready: Signal<In, Bit>,
    ram: FifoRam<BITS>,
    stored: DFF<Bits<14>>,
    committed: DFF<Bits<14>>,
    read: DFF<Bits<14>>,
    level: DFF<Bits<14>>,
    roomy: DFF<Bit>,
    /// The RAM's output holds a word.
    fetched: DFF<Bit>,
    head: DFF<Bits<BITS>>,
    has_head: DFF<Bit>,
    after_write: Signal<Local, Bits<14>>,
    advance: Signal<Local, Bit>,
    waiting: Signal<Local, Bit>,
    high_water: Constant<Bits<14>>,
}

impl<const BITS: usize> Fifo<BITS> {
    /// A FIFO of `words` words, a power of two up to 8,192.
    pub fn new(words: usize, margin: usize) -> Self {
        /// `room` is this many writes out of date.
        const LAG: usize = 2;
        assert!(margin + LAG <= words && words <= 8192, "no FIFO of {words} words has a margin of {margin}");
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            write: Signal::default(),
            written: Signal::default(),
            commit: Signal::default(),
            discard: Signal::default(),
            room: Signal::default(),
            valid: Signal::default(),
            word: Signal::default(),
            ready: Signal::default(),
            ram: FifoRam::new(words),
            stored: DFF::default(),
            committed: DFF::default(),
            read: DFF::default(),
            level: DFF::default(),
            roomy: DFF::default(),
            fetched: DFF::default(),
            head: DFF::default(),
            has_head: DFF::default(),
            after_write: Signal::default(),
            advance: Signal::default(),
            waiting: Signal::default(),
            high_water: Constant::new((words - margin - LAG).to_bits()),
        }
    }
}

impl<const BITS: usize> Logic for Fifo<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stored, committed, read, level, roomy, fetched, head, has_head);
        self.ram.write_clock.next = self.clock.val();
        self.ram.write.next = self.write.val();
        self.ram.write_address.next = self.stored.q.val();
        self.ram.written.next = self.written.val();
        self.after_write.next = self.stored.q.val();
        if self.write.val() {
            self.after_write.next = self.stored.q.val() + 1;
        }
        self.stored.d.next = self.after_write.val();
        if self.discard.val() {
            self.stored.d.next = self.committed.q.val();
        } else if self.commit.val() {
            self.committed.d.next = self.after_write.val();
        }

        self.level.d.next = self.stored.q.val() - self.read.q.val();
        self.roomy.d.next = self.level.q.val() <= self.high_water.val();
        self.room.next = self.roomy.q.val();

        // The RAM's output and `head` are two steps of a pipeline that stalls as one.
        self.advance.next = !self.has_head.q.val() || self.ready.val();
        self.waiting.next = self.read.q.val() != self.committed.q.val();
        self.ram.read_clock.next = self.clock.val();
        self.ram.read.next = self.advance.val();
        self.ram.read_address.next = self.read.q.val();
        if self.advance.val() {
            self.head.d.next = self.ram.word.val();
            self.has_head.d.next = self.fetched.q.val();
            self.fetched.d.next = self.waiting.val();
            if self.waiting.val() {
                self.read.d.next = self.read.q.val() + 1;
            }
        }
        self.valid.next = self.has_head.q.val();
        self.word.next = self.head.q.val();

        if self.reset.val() {
            self.stored.d.next = 0.into();
            self.committed.d.next = 0.into();
            self.read.d.next = 0.into();
            self.fetched.d.next = false;
            self.has_head.d.next = false;
        }
    }
}

/// A [`Fifo`] of [`Beat`]s.
#[derive(LogicBlock)]
pub struct ByteFifo {
    pub clock: Signal<In, Clock>,
    /// Empties it in one clock.
    pub reset: Signal<In, Bit>,
    /// Always taken. The writer watches `room`.
    pub incoming: Signal<In, Beat>,
    /// Releases all bytes written, this clock's included.
    pub commit: Signal<In, Bit>,
    /// Drops all bytes written since the last commit, this clock's included. It outranks `commit`.
    pub discard: Signal<In, Bit>,
    /// The FIFO can take `margin` bytes, counted from this clock.
    pub room: Signal<Out, Bit>,
    /// The oldest committed byte. It holds until `ready`.
    pub outgoing: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub ready: Signal<In, Bit>,
    fifo: Fifo<{ Beat::BITS - 1 }>,
}

impl ByteFifo {
    /// A FIFO of `bytes` bytes, a power of two up to 8,192.
    pub fn new(bytes: usize, margin: usize) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            incoming: Signal::default(),
            commit: Signal::default(),
            discard: Signal::default(),
            room: Signal::default(),
            outgoing: Signal::default(),
            ready: Signal::default(),
            fifo: Fifo::new(bytes, margin),
        }
    }
}

impl Logic for ByteFifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fifo);
        self.fifo.reset.next = self.reset.val();
        self.fifo.write.next = self.incoming.val().valid;
        self.fifo.written.next = self.incoming.val().to_bits();
        self.fifo.commit.next = self.commit.val();
        self.fifo.discard.next = self.discard.val();
        self.room.next = self.fifo.room.val();
        self.outgoing.next = self.fifo.word.val().into();
        self.outgoing.next.valid = self.fifo.valid.val();
        self.fifo.ready.next = self.ready.val();
    }
}
