use super::Ram;
use crate::prelude::*;

/// A queue of bytes in block RAM, which moves one on every clock at both ends.
///
/// Bytes can be read only once they are committed, and until then can be discarded, so a frame that turns out to
/// be damaged leaves no trace. For a plain queue, hold `commit` high.
#[derive(LogicBlock)]
pub struct Fifo {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Always taken. The writer watches `room`.
    pub incoming: Signal<In, Beat>,
    /// Releases all bytes written, this clock's included.
    pub commit: Signal<In, Bit>,
    /// Drops all bytes written since the last commit, this clock's included. It outranks `commit`.
    pub discard: Signal<In, Bit>,
    /// The queue can take `margin` bytes, counted from this clock.
    pub room: Signal<Out, Bit>,
    pub outgoing: Signal<Out, Beat>,
    pub ready: Signal<In, Bit>,
    ram: Ram<Bits<9>, 2>,
    written: DFF<Bits<14>>,
    committed: DFF<Bits<14>>,
    read: DFF<Bits<14>>,
    level: DFF<Bits<14>>,
    roomy: DFF<Bit>,
    /// The RAM's output holds a byte.
    fetched: DFF<Bit>,
    head: DFF<Beat>,
    after_write: Signal<Local, Bits<14>>,
    advance: Signal<Local, Bit>,
    waiting: Signal<Local, Bit>,
    high_water: Constant<Bits<14>>,
}

impl Fifo {
    /// Clocks from a committed byte's arrival to its being offered.
    pub const LATENCY: u128 = 3;

    /// A queue of `bytes` bytes, a power of two up to 8,192.
    pub fn new(bytes: usize, margin: usize) -> Self {
        /// `room` is this many writes out of date.
        const LAG: usize = 2;
        assert!(margin + LAG <= bytes && bytes <= 8192, "no queue of {bytes} bytes has a margin of {margin}");
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            incoming: Signal::default(),
            commit: Signal::default(),
            discard: Signal::default(),
            room: Signal::default(),
            outgoing: Signal::default(),
            ready: Signal::default(),
            ram: Ram::new(bytes),
            written: DFF::default(),
            committed: DFF::default(),
            read: DFF::default(),
            level: DFF::default(),
            roomy: DFF::default(),
            fetched: DFF::default(),
            head: DFF::default(),
            after_write: Signal::default(),
            advance: Signal::default(),
            waiting: Signal::default(),
            high_water: Constant::new((bytes - margin - LAG).to_bits()),
        }
    }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, committed, read, level, roomy, fetched, head);
        self.ram.clock[0].next = self.clock.val();
        self.ram.clock[1].next = self.clock.val();

        self.ram.enable[0].next = self.incoming.val().valid;
        self.ram.address[0].next = self.written.q.val();
        self.ram.write.next = true;
        self.ram.written.next = self.incoming.val().to_bits();
        self.after_write.next = self.written.q.val();
        if self.incoming.val().valid {
            self.after_write.next = self.written.q.val() + 1;
        }
        self.written.d.next = self.after_write.val();
        if self.discard.val() {
            self.written.d.next = self.committed.q.val();
        } else if self.commit.val() {
            self.committed.d.next = self.after_write.val();
        }

        self.level.d.next = self.written.q.val() - self.read.q.val();
        self.roomy.d.next = self.level.q.val() <= self.high_water.val();
        self.room.next = self.roomy.q.val();

        // The RAM's output and `head` are two steps of a pipeline that stalls as one.
        self.advance.next = !self.head.q.val().valid || self.ready.val();
        self.waiting.next = self.read.q.val() != self.committed.q.val();
        self.ram.enable[1].next = self.advance.val();
        self.ram.address[1].next = self.read.q.val();
        if self.advance.val() {
            self.head.d.next = self.ram.word[1].val().into();
            self.head.d.next.valid = self.fetched.q.val();
            self.fetched.d.next = self.waiting.val();
            if self.waiting.val() {
                self.read.d.next = self.read.q.val() + 1;
            }
        }
        self.outgoing.next = self.head.q.val();

        if self.reset.val() {
            self.written.d.next = 0.into();
            self.committed.d.next = 0.into();
            self.read.d.next = 0.into();
            self.fetched.d.next = false;
            self.head.d.next.valid = false;
        }
    }
}
