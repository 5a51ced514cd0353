use crate::blocks::Fifo;
use crate::prelude::*;

record! {
    /// A word in 72 bits, which is the width of two block RAMs.
    Stored {
        /// Its bytes.
        data: u64[64],
        /// `keep` without its lowest bit, which is always set.
        upper_keep: u8[7],
        /// It ends a request.
        last: bool,
    }
}

/// Holds a datagram's requests until its checksums have proved good, and while the core pauses for a commit.
///
/// It holds words, so it empties eight times as fast as the wire can fill it. A full frame takes up to 255 of its
/// 512, and the rest last for a pause of 1,400 clocks.
#[derive(LogicBlock)]
pub struct RequestFifo {
    pub clock: Signal<In, Clock>,
    /// Empties it in one clock.
    pub reset: Signal<In, Bit>,
    /// Always taken. The writer watches `room`.
    pub incoming: Signal<In, Word64>,
    /// Releases all words written.
    pub commit: Signal<In, Bit>,
    /// Drops all words written since the last commit.
    pub discard: Signal<In, Bit>,
    /// It can take a word on this clock.
    pub room: Signal<Out, Bit>,
    /// AXI4-Stream, from a register.
    pub outgoing: Signal<Out, Word64>,
    /// Takes the word on offer.
    pub ready: Signal<In, Bit>,
    fifo: Fifo<{ Stored::BITS }>,
    keep: Signal<Local, Bits<8>>,
    written: Signal<Local, Stored>,
    head: Signal<Local, Stored>,
}

impl Default for RequestFifo {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            incoming: Signal::default(),
            commit: Signal::default(),
            discard: Signal::default(),
            room: Signal::default(),
            outgoing: Signal::default(),
            ready: Signal::default(),
            fifo: Fifo::new(512, 1),
            keep: Signal::default(),
            written: Signal::default(),
            head: Signal::default(),
        }
    }
}

impl Logic for RequestFifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fifo);
        self.fifo.reset.next = self.reset.val();
        self.keep.next = self.incoming.val().keep;
        self.written.next.data = self.incoming.val().data;
        self.written.next.upper_keep = self.keep.val().get_bits::<7>(1);
        self.written.next.last = self.incoming.val().last;
        self.fifo.written.next = self.written.val().to_bits();
        self.fifo.write.next = self.incoming.val().valid;
        self.fifo.commit.next = self.commit.val();
        self.fifo.discard.next = self.discard.val();
        self.room.next = self.fifo.room.val();

        self.head.next = self.fifo.word.val().into();
        self.outgoing.next.data = self.head.val().data;
        self.outgoing.next.keep = (self.head.val().upper_keep.to_bits::<8>() << 1) | 1;
        self.outgoing.next.last = self.head.val().last;
        self.outgoing.next.valid = self.fifo.valid.val();
        self.fifo.ready.next = self.ready.val();
    }
}
