use crate::blocks::Crc32;
use crate::prelude::*;

const HEADER_AND_CRC: u128 = layout::link::CommandHeader::BYTES as u128 + 4;

/// Turns bytes from the line into frames: it undoes COBS, checks the CRC and the size, and takes the CRC off.
///
/// A frame's bytes come out as they arrive. Then exactly one of `accepted`, `damaged` and `overrun` says what to do
/// with them. A zero byte ends a frame whatever came before, and leaves no state behind.
#[derive(LogicBlock, Default)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    /// Forgets the frame in hand, in one clock.
    pub reset: Signal<In, Bit>,
    /// The encoded bytes. They are always taken, and `last` is ignored.
    pub line: Signal<In, Beat>,
    /// Bytes of `frame` can be stored.
    pub room: Signal<In, Bit>,
    /// The header and the payload. There is no back-pressure but `room`.
    pub frame: Signal<Out, Beat>,
    /// A pulse with the last byte of a good frame.
    pub accepted: Signal<Out, Bit>,
    /// A pulse at the end of a frame with a wrong CRC, encoding or size.
    pub damaged: Signal<Out, Bit>,
    /// A pulse at the end of a good frame that lost bytes for lack of `room`.
    pub overrun: Signal<Out, Bit>,

    /// Something other than zeros has arrived.
    in_frame: DFF<Bit>,
    /// The bytes until the next code byte.
    run: DFF<Bits<8>>,
    /// That code byte stands for a zero.
    zero_due: DFF<Bit>,
    decoded: DFF<Beat>,
    ended: DFF<Bit>,
    ended_mid_run: DFF<Bit>,

    crc: Crc32,
    /// The last five bytes: they may turn out to be the CRC and the byte to mark `last`.
    delay: DFF<Bits<40>>,
    /// Bit `n` is high once more than `n` bytes have been decoded.
    filled: DFF<Bits<{ HEADER_AND_CRC as usize }>>,
    length: DFF<Bits<11>>,
    too_long: DFF<Bit>,
    lost: DFF<Bit>,
    passed: DFF<Beat>,
    was_damaged: DFF<Bit>,
    was_overrun: DFF<Bit>,
    longest: Const<11, { HEADER_AND_CRC + layout::link::MAX_PAYLOAD_BYTES as u128 }>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc);
        dff_setup!(self, clock, in_frame, run, zero_due, decoded, ended, ended_mid_run);
        dff_setup!(self, clock, delay, filled, length, too_long, lost, passed, was_damaged, was_overrun);

        self.decoded.d.next = 0.into();
        self.ended.d.next = false;
        self.ended_mid_run.d.next = self.run.q.val() != 0;
        if self.reset.val() || (self.line.val().valid && self.line.val().data == 0) {
            self.ended.d.next = self.in_frame.q.val() && !self.reset.val();
            self.in_frame.d.next = false;
            self.run.d.next = 0.into();
            self.zero_due.d.next = false;
        } else if self.line.val().valid && self.run.q.val() == 0 {
            self.decoded.d.next.valid = self.zero_due.q.val();
            self.in_frame.d.next = true;
            self.run.d.next = self.line.val().data - 1;
            self.zero_due.d.next = self.line.val().data != 0xff;
        } else if self.line.val().valid {
            self.decoded.d.next.valid = true;
            self.decoded.d.next.data = self.line.val().data;
            self.run.d.next = self.run.q.val() - 1;
        }

        self.crc.valid.next = self.decoded.q.val().valid;
        self.crc.data.next = self.decoded.q.val().data;
        self.passed.d.next.data = self.delay.q.val().get_bits::<8>(32);
        self.passed.d.next.last = self.ended.q.val();
        self.passed.d.next.valid = false;
        self.was_damaged.d.next = false;
        self.was_overrun.d.next = false;
        if self.decoded.q.val().valid {
            self.delay.d.next = (self.delay.q.val() << 8) | self.decoded.q.val().data.to_bits();
            self.filled.d.next = (self.filled.q.val() << 1) | 1;
            self.length.d.next = self.length.q.val() + 1;
            self.too_long.d.next = self.too_long.q.val() || self.length.q.val() == self.longest.val();
            self.lost.d.next = self.lost.q.val() || !self.room.val();
            self.passed.d.next.valid =
                self.filled.q.val().get_bit(4) && self.room.val() && !self.too_long.q.val();
        } else if self.ended.q.val() {
            if !self.crc.good.val()
                || self.ended_mid_run.q.val()
                || !self.filled.q.val().all()
                || self.too_long.q.val()
            {
                self.was_damaged.d.next = true;
            } else if self.lost.q.val() {
                self.was_overrun.d.next = true;
            } else {
                self.passed.d.next.valid = true;
            }
        }
        self.crc.clear.next = !self.in_frame.q.val();
        if self.ended.q.val() || self.reset.val() {
            self.filled.d.next = 0.into();
            self.length.d.next = 0.into();
            self.too_long.d.next = false;
            self.lost.d.next = false;
        }

        if self.reset.val() {
            self.passed.d.next.valid = false;
            self.was_damaged.d.next = false;
            self.was_overrun.d.next = false;
        }

        self.frame.next = self.passed.q.val();
        self.accepted.next = self.passed.q.val().valid && self.passed.q.val().last;
        self.damaged.next = self.was_damaged.q.val();
        self.overrun.next = self.was_overrun.q.val();
    }
}
