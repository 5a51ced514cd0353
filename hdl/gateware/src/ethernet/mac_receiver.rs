use super::{Octet, Rgmii};
use crate::blocks::Crossing;
use crate::prelude::*;

/// Takes frames from the PHY on its clock, and hands them over on the core's, from the first address to the FCS.
///
/// The PHY's clock may be a little faster than the core's: the gaps between frames make that up.
#[derive(LogicBlock, Default)]
pub struct MacReceiver {
    pub rx_clock: Signal<In, Clock>,
    pub rx: Signal<In, Rgmii>,
    pub clock: Signal<In, Clock>,
    /// At least eight idle clocks follow each frame, however short the gap on the wire.
    pub octets: Signal<Out, Octet>,
    /// The PHY has a full-duplex link at 1 Gbit/s, which is the only kind that works.
    pub link_up: Signal<Out, Bit>,

    line: DFF<Rgmii>,
    in_frame: DFF<Bit>,
    /// Its top bit cuts a frame off, so that one which never ends cannot fill the crossing.
    length: DFF<Bits<12>>,
    /// A byte waits here until the next shows whether it was the last.
    held: DFF<Octet>,
    crossed: DFF<Octet>,
    status: DFF<Bit>,
    crossing: Crossing<{ Octet::BITS }>,

    pause: DFF<Bits<8>>,
    passed: DFF<Octet>,
    status_seen: DFF<Bits<2>>,
    oldest: Signal<Local, Octet>,
    preamble: Const<8, 0x55>,
    start_of_frame: Const<8, 0xd5>,
    /// Between frames the data pins tell of the link: full duplex, 125 MHz, up.
    gigabit_link: Const<4, 0b1101>,
}

impl Logic for MacReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, rx_clock, line, in_frame, length, held, crossed, status);
        self.line.d.next = self.rx.val();
        self.crossed.d.next = self.held.q.val();
        self.crossed.d.next.last = !self.line.q.val().control_rising || self.length.q.val().get_bit(11);
        self.held.d.next.data = self.line.q.val().data;
        self.held.d.next.valid = false;
        if !self.line.q.val().control_rising {
            self.in_frame.d.next = false;
            self.length.d.next = 0.into();
            self.held.d.next.error = false;
            if !self.line.q.val().control_falling {
                self.status.d.next =
                    self.line.q.val().to_bits::<4>().get_bits::<4>(0) == self.gigabit_link.val();
            }
        } else if self.in_frame.q.val() {
            if !self.length.q.val().get_bit(11) {
                self.length.d.next = self.length.q.val() + 1;
                self.held.d.next.valid = true;
            }
            self.held.d.next.error = self.held.q.val().error || !self.line.q.val().control_falling;
        } else if self.line.q.val().data != self.preamble.val() {
            self.in_frame.d.next = true;
            self.held.d.next.error = self.line.q.val().data != self.start_of_frame.val();
        }
        self.crossing.write_clock.next = self.rx_clock.val();
        self.crossing.write.next = self.crossed.q.val().valid;
        self.crossing.written.next = self.crossed.q.val().to_bits();

        dff_setup!(self, clock, pause, passed, status_seen);
        self.crossing.read_clock.next = self.clock.val();
        self.crossing.ready.next = !self.pause.q.val().get_bit(0);
        self.oldest.next = self.crossing.word.val().into();
        self.passed.d.next = self.oldest.val();
        self.passed.d.next.valid = false;
        self.pause.d.next = self.pause.q.val() >> 1;
        if self.crossing.valid.val() && !self.pause.q.val().get_bit(0) {
            self.passed.d.next.valid = true;
            if self.oldest.val().last {
                self.pause.d.next = 0xff.into();
            }
        }
        self.octets.next = self.passed.q.val();
        self.status_seen.d.next = (self.status_seen.q.val() << 1) | self.status.q.val().to_bits();
        self.link_up.next = self.status_seen.q.val().get_bit(1);
    }
}
