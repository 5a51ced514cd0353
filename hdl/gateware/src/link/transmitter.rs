use crate::blocks::{ByteFifo, Crc32, Serializer};
use crate::prelude::*;

choice! {
    /// What goes on the line next.
    Next {
        /// A COBS code byte.
        Code,
        /// A byte of the run that it counts.
        Run,
        /// The zero that ends a frame.
        Delimiter,
    }
}

/// Adds the CRC to a frame and sends it COBS-encoded.
///
/// A code byte goes before the run that it counts, so runs wait in one queue until their codes are in another.
#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: Signal<In, Clock>,
    /// Drops all that has not been sent, in one clock.
    pub reset: Signal<In, Bit>,
    /// The reply's bytes. They are always taken, and `last` is ignored.
    pub frame: Signal<In, Beat>,
    /// Ends the frame: at least a clock after its last byte, and six before the next frame's first.
    pub seal: Signal<In, Bit>,
    /// There is room for the reply to any `Screen` frame.
    pub room: Signal<Out, Bit>,
    /// The encoded bytes. Each holds until `line_ready`, and `last` marks the delimiter.
    pub line: Signal<Out, Beat>,
    /// Takes the byte on offer.
    pub line_ready: Signal<In, Bit>,
    crc: Crc32,
    /// The CRC, and then a zero that is marked `last`. That zero closes the last run, and is not part of the frame.
    trailer: Serializer<40>,
    plain: DFF<Beat>,
    /// One more than the length of the run so far.
    code: DFF<Bits<8>>,
    to_runs: DFF<Beat>,
    to_codes: DFF<Beat>,
    runs: ByteFifo,
    codes: ByteFifo,
    next: DFF<Next>,
    left: DFF<Bits<8>>,
    last_run: DFF<Bit>,
}

impl Default for Transmitter {
    fn default() -> Self {
        // Verdicts are shorter than requests, which leaves room for the header and the CRC.
        let queue = || ByteFifo::new(2048, layout::link::MAX_PAYLOAD_BYTES);
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            frame: Signal::default(),
            seal: Signal::default(),
            room: Signal::default(),
            line: Signal::default(),
            line_ready: Signal::default(),
            crc: Crc32::default(),
            trailer: Serializer::default(),
            plain: DFF::default(),
            code: DFF::default(),
            to_runs: DFF::default(),
            to_codes: DFF::default(),
            runs: queue(),
            codes: queue(),
            next: DFF::default(),
            left: DFF::default(),
            last_run: DFF::default(),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc, trailer, runs, codes);
        dff_setup!(self, clock, plain, code, to_runs, to_codes, next, left, last_run);
        self.crc.clear.next = self.seal.val() || self.reset.val();
        self.crc.valid.next = self.frame.val().valid;
        self.crc.data.next = self.frame.val().data;
        self.trailer.reset.next = self.reset.val();
        self.trailer.load.next = self.seal.val();
        self.trailer.word.next = self.crc.crc.val().to_bits();
        self.trailer.count.next = 5.into();
        self.plain.d.next = self.frame.val();
        self.plain.d.next.last = false;
        if self.trailer.bytes.val().valid {
            self.plain.d.next = self.trailer.bytes.val();
        }

        self.to_runs.d.next = self.plain.q.val();
        self.to_runs.d.next.valid = self.plain.q.val().valid && self.plain.q.val().data != 0;
        self.to_codes.d.next = self.plain.q.val();
        self.to_codes.d.next.data = self.code.q.val();
        if self.plain.q.val().valid {
            self.code.d.next = 1.into();
            if self.plain.q.val().data != 0 && self.code.q.val() == 254 {
                self.to_codes.d.next.data = 255.into();
            } else if self.plain.q.val().data != 0 {
                self.to_codes.d.next.valid = false;
                self.code.d.next = self.code.q.val() + 1;
            }
        }

        self.runs.reset.next = self.reset.val();
        self.runs.incoming.next = self.to_runs.q.val();
        self.runs.commit.next = true;
        self.runs.discard.next = false;
        self.codes.reset.next = self.reset.val();
        self.codes.incoming.next = self.to_codes.q.val();
        self.codes.commit.next = true;
        self.codes.discard.next = false;
        self.room.next = self.runs.room.val() && self.codes.room.val();

        self.codes.ready.next = self.line_ready.val() && self.next.q.val() == Next::Code;
        self.runs.ready.next = self.line_ready.val() && self.next.q.val() == Next::Run;
        match self.next.q.val() {
            Next::Code => {
                self.line.next = self.codes.outgoing.val();
                self.left.d.next = self.codes.outgoing.val().data;
                self.last_run.d.next = self.codes.outgoing.val().last;
                if self.line_ready.val() && self.codes.outgoing.val().valid {
                    if self.codes.outgoing.val().data != 1 {
                        self.next.d.next = Next::Run;
                    } else if self.codes.outgoing.val().last {
                        self.next.d.next = Next::Delimiter;
                    }
                }
            }
            Next::Run => {
                self.line.next = self.runs.outgoing.val();
                if self.line_ready.val() && self.runs.outgoing.val().valid {
                    self.left.d.next = self.left.q.val() - 1;
                    if self.left.q.val() == 2 && self.last_run.q.val() {
                        self.next.d.next = Next::Delimiter;
                    } else if self.left.q.val() == 2 {
                        self.next.d.next = Next::Code;
                    }
                }
            }
            _ => {
                self.line.next = 0.into();
                self.line.next.valid = true;
                if self.line_ready.val() {
                    self.next.d.next = Next::Code;
                }
            }
        }
        self.line.next.last = self.next.q.val() == Next::Delimiter;

        if self.reset.val() {
            self.plain.d.next.valid = false;
            self.to_runs.d.next.valid = false;
            self.to_codes.d.next.valid = false;
            self.code.d.next = 1.into();
            self.next.d.next = Next::Code;
        }
    }
}
