use crate::blocks::FifoRam;
use crate::prelude::*;

/// The bits of a verdict that do not fit its first word.
const REST_BITS: usize = Verdict::BITS - 64;

/// Holds verdicts in LUT RAM, and sends each as a packet of two words.
///
/// The pipeline cannot stall, so a place is reserved when a request enters it.
#[derive(LogicBlock)]
pub struct VerdictFifo {
    pub clock: Signal<In, Clock>,
    /// Drops all verdicts and reservations, in one clock.
    pub reset: Signal<In, Bit>,
    /// A pulse for each request that enters the pipeline.
    pub reserve: Signal<In, Bit>,
    /// There is room for [`VerdictFifo::MARGIN`] reservations, counted from the clock before this one.
    pub room: Signal<Out, Bit>,
    /// Stores `verdict`. There is no back-pressure.
    pub write: Signal<In, Bit>,
    /// Valid with `write`.
    pub verdict: Signal<In, Verdict>,
    /// AXI4-Stream, from a register. Bytes outside `keep` are zero.
    pub words: Signal<Out, Word64>,
    /// Takes the word on offer.
    pub ready: Signal<In, Bit>,
    ram: FifoRam<{ Verdict::BITS }>,
    stored: DFF<Bits<7>>,
    read: DFF<Bits<7>>,
    /// Places that are reserved or filled.
    reserved: DFF<Bits<7>>,
    roomy: DFF<Bit>,
    /// The RAM's output holds a verdict. It is read only when it holds none, which is often enough.
    fetched: DFF<Bit>,
    freed: DFF<Bit>,
    word: DFF<Word64>,
    rest: DFF<Bits<REST_BITS>>,
    rest_is_next: DFF<Bit>,
    high_water: Constant<Bits<7>>,
    rest_keep: Const<8, { (1 << (REST_BITS / 8)) - 1 }>,
}

impl VerdictFifo {
    /// Clocks from `write` to the first word, when it is empty.
    pub const LATENCY: usize = 3;
    /// The requests that may yet enter when `room` is found low: those of the 5 clocks that it takes from the
    /// arbiter's input back to its grant, and the packet that is then open.
    pub const MARGIN: usize = 5;

    /// A FIFO of `depth` verdicts, a power of two up to 64.
    pub fn new(depth: usize) -> Self {
        assert!((Self::MARGIN..=64).contains(&depth), "no verdict FIFO can have {depth} places");
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            reserve: Signal::default(),
            room: Signal::default(),
            write: Signal::default(),
            verdict: Signal::default(),
            words: Signal::default(),
            ready: Signal::default(),
            ram: FifoRam::new(depth),
            stored: DFF::default(),
            read: DFF::default(),
            reserved: DFF::default(),
            roomy: DFF::default(),
            fetched: DFF::default(),
            freed: DFF::default(),
            word: DFF::default(),
            rest: DFF::default(),
            rest_is_next: DFF::default(),
            high_water: Constant::new((depth - Self::MARGIN).to_bits()),
            rest_keep: Const::default(),
        }
    }
}

impl Logic for VerdictFifo {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stored, read, reserved, roomy, fetched, freed, word, rest, rest_is_next);
        self.ram.write_clock.next = self.clock.val();
        self.ram.write.next = self.write.val();
        self.ram.write_address.next = self.stored.q.val().to_bits();
        self.ram.written.next = self.verdict.val().to_bits();
        if self.write.val() {
            self.stored.d.next = self.stored.q.val() + 1;
        }

        self.ram.read_clock.next = self.clock.val();
        self.ram.read.next = !self.fetched.q.val();
        self.ram.read_address.next = self.read.q.val().to_bits();
        self.freed.d.next = false;
        if !self.fetched.q.val() {
            self.fetched.d.next = self.read.q.val() != self.stored.q.val();
        }
        if !self.word.q.val().valid || self.ready.val() {
            self.word.d.next.last = self.rest_is_next.q.val();
            self.word.d.next.valid = self.rest_is_next.q.val() || self.fetched.q.val();
            self.rest_is_next.d.next = !self.rest_is_next.q.val() && self.fetched.q.val();
            if self.rest_is_next.q.val() {
                self.word.d.next.data = self.rest.q.val().to_bits();
                self.word.d.next.keep = self.rest_keep.val();
            } else {
                self.word.d.next.data = self.ram.word.val().get_bits::<64>(0);
                self.word.d.next.keep = 0xff.into();
                if self.fetched.q.val() {
                    self.fetched.d.next = false;
                    self.read.d.next = self.read.q.val() + 1;
                    self.freed.d.next = true;
                }
            }
        }
        if !self.rest_is_next.q.val() {
            self.rest.d.next = self.ram.word.val().get_bits::<REST_BITS>(64);
        }
        self.words.next = self.word.q.val();

        if self.reserve.val() && !self.freed.q.val() {
            self.reserved.d.next = self.reserved.q.val() + 1;
        } else if !self.reserve.val() && self.freed.q.val() {
            self.reserved.d.next = self.reserved.q.val() - 1;
        }
        self.roomy.d.next = self.reserved.q.val() <= self.high_water.val();
        self.room.next = self.roomy.q.val();

        if self.reset.val() {
            self.stored.d.next = 0.into();
            self.read.d.next = 0.into();
            self.reserved.d.next = 0.into();
            self.fetched.d.next = false;
            self.freed.d.next = false;
            self.word.d.next.valid = false;
            self.rest_is_next.d.next = false;
        }
    }
}
