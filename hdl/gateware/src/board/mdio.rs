//! An MDIO master, as IEEE 802.3 clause 22 has it.

use crate::prelude::*;

record! {
    /// One access to a PHY's register.
    MdioRequest {
        /// It is a write.
        write: bool,
        /// The PHY's address.
        phy: u8[5],
        /// The register's address.
        register: u8[5],
        /// What to write.
        data: u16[16],
    }
}

in_wire_order! {
    /// A management frame after its preamble (table 22-12).
    Frame {
        /// ST: always 01.
        start: u8[2],
        /// OP: 01 writes, and 10 reads.
        operation: u8[2],
        /// PHYAD.
        phy: u8[5],
        /// REGAD.
        register: u8[5],
        /// TA: 10 in a write. In a read the master lets go, and the PHY drives the second bit low.
        turnaround: u8[2],
        /// DATA.
        data: u16[16],
    }
}

/// Sends one frame at a time: an idle bit, 32 bits of preamble, and the 32 of a [`Frame`].
///
/// MDC takes 64 clocks, so the clock may be up to 160 MHz. MDIO changes as MDC falls and is sampled just before MDC
/// rises, which leaves the PHY the 300 ns that 22.3.4 allows it. A frame takes as long whether or not a PHY answers.
#[derive(LogicBlock, Default)]
pub struct MdioMaster {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// MDC takes 8 clocks, which is too few for a real PHY.
    pub fast_simulation: Signal<In, Bit>,
    /// High for one clock to start a frame, but not between an earlier `start` and its `done`.
    pub start: Signal<In, Bit>,
    /// Taken with `start`.
    pub request: Signal<In, MdioRequest>,
    /// High for one clock at the end of the frame.
    pub done: Signal<Out, Bit>,
    /// A PHY answered the read. Valid from `done` to the next `start`.
    pub answered: Signal<Out, Bit>,
    /// What it read, likewise.
    pub data: Signal<Out, Bits<16>>,
    /// The MDC pin. It rests low between frames.
    pub mdc: Signal<Out, Bit>,
    /// The level of the MDIO pin, which need not be synchronous.
    pub mdio_in: Signal<In, Bit>,
    /// The level to put on it.
    pub mdio_out: Signal<Out, Bit>,
    /// The output enable for `mdio_out`.
    pub mdio_drive: Signal<Out, Bit>,

    divider: DFF<Bits<5>>,
    /// MDC changes after this clock.
    half_period: DFF<Bit>,
    busy: DFF<Bit>,
    mdc_high: DFF<Bit>,
    /// The bits that have been put on the line. The idle bit is not counted.
    sent: DFF<Bits<7>>,
    in_preamble: DFF<Bit>,
    past_address: DFF<Bit>,
    writing: DFF<Bit>,
    outgoing: DFF<Bits<32>>,
    /// The second turnaround bit, above the data.
    incoming: DFF<Bits<17>>,
    synchronizer: DFF<Bits<2>>,
    level: DFF<Bit>,
    driving: DFF<Bit>,
    finished: DFF<Bit>,
    frame: Signal<Local, Frame>,
    /// The preamble, ST, OP, PHYAD and REGAD.
    bits_to_turnaround: Const<7, { 32 + 14 }>,
}

impl Logic for MdioMaster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, divider, half_period, busy, mdc_high, sent, in_preamble, past_address);
        dff_setup!(self, clock, writing, outgoing, incoming, synchronizer, level, driving, finished);
        self.synchronizer.d.next = (self.synchronizer.q.val() << 1) | self.mdio_in.val().to_bits();
        self.divider.d.next = self.divider.q.val() + 1;
        self.half_period.d.next = self.busy.q.val()
            && self.divider.q.val().get_bits::<2>(0).all()
            && (self.divider.q.val().get_bits::<3>(2).all() || self.fast_simulation.val());
        self.in_preamble.d.next = !self.sent.q.val().get_bit(5);
        if self.sent.q.val() == self.bits_to_turnaround.val() {
            self.past_address.d.next = true;
        }

        self.finished.d.next = false;
        if self.half_period.q.val() {
            self.mdc_high.d.next = !self.mdc_high.q.val();
            if !self.mdc_high.q.val() {
                self.incoming.d.next =
                    (self.incoming.q.val() << 1) | self.synchronizer.q.val().get_bit(1).to_bits();
            } else if self.sent.q.val().get_bit(6) {
                self.driving.d.next = false;
                self.busy.d.next = false;
                self.finished.d.next = true;
            } else {
                self.sent.d.next = self.sent.q.val() + 1;
                self.driving.d.next = self.writing.q.val() || !self.past_address.q.val();
                self.level.d.next = self.in_preamble.q.val() || self.outgoing.q.val().get_bit(31);
                if !self.in_preamble.q.val() {
                    self.outgoing.d.next = self.outgoing.q.val() << 1;
                }
            }
        }

        self.frame.next = 0.into();
        self.frame.next.start = 0b01.into();
        self.frame.next.operation = 0b10.into();
        if self.request.val().write {
            self.frame.next.operation = 0b01.into();
        }
        self.frame.next.phy = self.request.val().phy;
        self.frame.next.register = self.request.val().register;
        self.frame.next.turnaround = 0b10.into();
        self.frame.next.data = self.request.val().data;
        if self.start.val() {
            self.busy.d.next = true;
            self.divider.d.next = 0.into();
            self.sent.d.next = 0.into();
            self.past_address.d.next = false;
            self.writing.d.next = self.request.val().write;
            self.outgoing.d.next = self.frame.val().to_bits();
        }

        self.done.next = self.finished.q.val();
        self.answered.next = !self.incoming.q.val().get_bit(16);
        self.data.next = self.incoming.q.val().get_bits::<16>(0);
        self.mdc.next = self.mdc_high.q.val();
        self.mdio_out.next = self.level.q.val();
        self.mdio_drive.next = self.driving.q.val();
    }
}
