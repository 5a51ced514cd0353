use super::Rgmii;
use crate::blocks::Crc32;
use crate::prelude::*;

choice! {
    /// The parts of a frame on the wire.
    Part {
        /// Nothing, for at least 12 clocks.
        Gap,
        /// Seven bytes of preamble.
        Preamble,
        /// The start-of-frame delimiter.
        Delimiter,
        /// The frame.
        Data,
        /// Zeros, up to 60 bytes.
        Padding,
        /// The four bytes of the FCS.
        Fcs,
    }
}

/// Puts frames on the wire, at the least gap if they keep coming.
#[derive(LogicBlock, Default)]
pub struct MacTransmitter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Once a frame has been offered, a byte must be there whenever `ready` is high.
    pub frame: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub tx: Signal<Out, Rgmii>,
    part: DFF<Part>,
    taking: DFF<Bit>,
    /// The clocks left in this part, or until the frame is long enough. It stops at 0.
    left: DFF<Bits<6>>,
    // The CRC runs one clock behind.
    last_part: DFF<Part>,
    last_left: DFF<Bits<2>>,
    last_byte: DFF<Bits<8>>,
    crc: Crc32,
    sent: DFF<Rgmii>,
    over: Signal<Local, Bit>,
    /// A signal of its own, because Verilog does not widen the operands of a shift's amount.
    bits_to_follow: Signal<Local, Bits<5>>,
    fcs: Signal<Local, Bits<32>>,
}

impl Logic for MacTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc);
        dff_setup!(self, clock, part, taking, left, last_part, last_left, last_byte, sent);
        self.over.next = self.left.q.val() == 0;
        if !self.over.val() {
            self.left.d.next = self.left.q.val() - 1;
        }
        self.last_byte.d.next = 0.into();
        match self.part.q.val() {
            Part::Gap => {
                if self.over.val() && self.frame.val().valid {
                    self.part.d.next = Part::Preamble;
                    self.left.d.next = (7 - 1).into();
                }
            }
            Part::Preamble => {
                self.last_byte.d.next = 0x55.into();
                if self.over.val() {
                    self.part.d.next = Part::Delimiter;
                }
            }
            Part::Delimiter => {
                self.last_byte.d.next = 0xd5.into();
                self.part.d.next = Part::Data;
                self.taking.d.next = true;
                self.left.d.next = (60 - 1).into();
            }
            Part::Fcs => {
                if self.over.val() {
                    self.part.d.next = Part::Gap;
                    self.left.d.next = (12 - 1).into();
                }
            }
            _ => {
                if self.taking.q.val() {
                    self.last_byte.d.next = self.frame.val().data;
                }
                if !self.taking.q.val() || self.frame.val().last {
                    self.taking.d.next = false;
                    self.part.d.next = Part::Padding;
                    if self.over.val() {
                        self.part.d.next = Part::Fcs;
                        self.left.d.next = (4 - 1).into();
                    }
                }
            }
        }
        self.ready.next = self.taking.q.val();
        self.last_part.d.next = self.part.q.val();
        self.last_left.d.next = self.left.q.val().get_bits::<2>(0);

        self.crc.clear.next = self.last_part.q.val() == Part::Delimiter;
        self.crc.valid.next = self.last_part.q.val() == Part::Data || self.last_part.q.val() == Part::Padding;
        self.crc.data.next = self.last_byte.q.val();
        self.bits_to_follow.next = self.last_left.q.val().to_bits::<5>() << 3;
        self.fcs.next = self.crc.crc.val() << self.bits_to_follow.val();
        self.sent.d.next.data = self.last_byte.q.val();
        if self.last_part.q.val() == Part::Fcs {
            self.sent.d.next.data = self.fcs.val().get_bits::<8>(24);
        }
        self.sent.d.next.control_rising = self.last_part.q.val() != Part::Gap;
        self.sent.d.next.control_falling = self.last_part.q.val() != Part::Gap;
        self.tx.next = self.sent.q.val();

        if self.reset.val() {
            self.part.d.next = Part::Gap;
            self.taking.d.next = false;
        }
    }
}
