//! A UART with eight data bits, no parity and one stop bit.
//!
//! Bit times come from a phase accumulator, so the clock need not be a multiple of the baud rate. It must be at
//! least eight times as fast.

use crate::prelude::*;

/// A bit's time in the accumulator's units.
const BIT_TIME: u64 = 1 << 16;

/// What the accumulator gains on each clock.
fn phase_step(clock_khz: u32, baud: u32) -> u64 {
    let (clock, baud) = (1000 * u64::from(clock_khz), u64::from(baud));
    let step = (baud * BIT_TIME + clock / 2) / clock;
    // Below 128, rounding alone could cost more than 0.4%.
    assert!((128..=BIT_TIME / 8).contains(&step), "{baud} baud cannot be made from {clock_khz} kHz");
    step
}

/// Samples each bit in its middle, and listens for the next byte from the middle of the stop bit on, so a sender
/// that is some percent fast can send back to back. A byte without a stop bit is dropped.
#[derive(LogicBlock, Default)]
pub struct UartReceiver {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// The RX pin, which need not be synchronous.
    pub line: Signal<In, Bit>,
    /// Valid for one clock, in the middle of the stop bit. There is no back-pressure.
    pub bytes: Signal<Out, Beat>,
    /// A two-stage synchronizer, and a third stage for edge detection.
    history: DFF<Bits<3>>,
    receiving: DFF<Bit>,
    /// The top bit is high for one clock in the middle of each bit.
    phase: DFF<Bits<17>>,
    sampled: DFF<Bits<4>>,
    byte_so_far: DFF<Bits<8>>,
    complete: DFF<Bit>,
    level: Signal<Local, Bit>,
    step: Const<17>,
    first_phase: Const<17>,
}

impl UartReceiver {
    /// For a line at `baud`.
    pub fn new(clock_khz: u32, baud: u32) -> Self {
        let step = phase_step(clock_khz, baud);
        // Half a bit, less the two clocks that finding the edge and the middle take on average.
        let first_phase = BIT_TIME / 2 + 2 * step;
        Self { step: Const::new(step.into()), first_phase: Const::new(first_phase.into()), ..Self::default() }
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, receiving, phase, sampled, byte_so_far, complete);
        self.history.d.next = (self.history.q.val() << 1) | self.line.val().to_bits();
        self.level.next = self.history.q.val().get_bit(1);
        self.phase.d.next = self.phase.q.val().get_bits::<16>(0).to_bits::<17>() + self.step.val();
        self.complete.d.next = false;

        if !self.receiving.q.val() {
            self.receiving.d.next = self.history.q.val().get_bit(2) && !self.level.val();
            self.phase.d.next = self.first_phase.val();
            self.sampled.d.next = 0.into();
        } else if self.phase.q.val().get_bit(16) {
            self.sampled.d.next = self.sampled.q.val() + 1;
            if self.sampled.q.val() == 0 {
                // A start bit that has not lasted was a glitch.
                self.receiving.d.next = !self.level.val();
            } else if self.sampled.q.val() == 9 {
                self.receiving.d.next = false;
                self.complete.d.next = self.level.val();
            } else {
                self.byte_so_far.d.next =
                    (self.byte_so_far.q.val() >> 1) | (self.level.val().to_bits::<8>() << 7);
            }
        }
        self.bytes.next.data = self.byte_so_far.q.val();
        self.bytes.next.last = false;
        self.bytes.next.valid = self.complete.q.val();
    }
}

/// Sends bytes back to back for as long as they are offered.
#[derive(LogicBlock, Default)]
pub struct UartTransmitter {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// Taken on a clock when it is valid and `ready` is high.
    pub bytes: Signal<In, Beat>,
    /// The one-byte holding register is empty. It does not depend on `bytes`.
    pub ready: Signal<Out, Bit>,
    /// The TX pin, high when idle.
    pub line: Signal<Out, Bit>,
    waiting: DFF<Beat>,
    /// The top bit is high for one clock at the start of each bit.
    phase: DFF<Bits<17>>,
    /// The data bits that have yet to go, under the stop bit. All zeros when there are none.
    rest: DFF<Bits<9>>,
    /// Flip-flops start low, and the line must start high.
    low: DFF<Bit>,
    step: Const<17>,
}

impl UartTransmitter {
    /// For a line at `baud`.
    pub fn new(clock_khz: u32, baud: u32) -> Self {
        Self { step: Const::new(phase_step(clock_khz, baud).into()), ..Self::default() }
    }
}

impl Logic for UartTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, phase, rest, low);
        self.ready.next = !self.waiting.q.val().valid;
        if self.ready.val() {
            self.waiting.d.next = self.bytes.val();
        }
        self.phase.d.next = self.phase.q.val().get_bits::<16>(0).to_bits::<17>() + self.step.val();
        if self.phase.q.val().get_bit(16) {
            if self.rest.q.val() != 0 {
                self.low.d.next = !self.rest.q.val().get_bit(0);
                self.rest.d.next = self.rest.q.val() >> 1;
            } else if self.waiting.q.val().valid {
                self.low.d.next = true;
                self.rest.d.next = self.waiting.q.val().data.to_bits::<9>() | 0x100;
                self.waiting.d.next.valid = false;
            }
        }
        self.line.next = !self.low.q.val();
    }
}
