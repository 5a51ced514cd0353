//! What turns the core into a board: the serial port, reset, LEDs, and a top block for each board.
//!
//! The PLL and the pins are in `constraints`.

mod ecpix5;
mod lamps;
mod reset;
mod uart;
mod ulx3s;

pub use ecpix5::Ecpix5;
use lamps::{Lamps, Lit};
use reset::Reset;
pub use uart::{UartReceiver, UartTransmitter};
pub use ulx3s::Ulx3s;

use crate::Core;
use crate::prelude::*;

/// The core behind a serial port, with its reset and its lamps.
#[derive(LogicBlock)]
struct SerialCore {
    clock: Signal<In, Clock>,
    /// From the PLL. It need not be in step with the clock.
    locked: Signal<In, Bit>,
    uart_rx: Signal<In, Bit>,
    uart_tx: Signal<Out, Bit>,
    lit: Signal<Out, Lit>,
    reset: Reset,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    screener: Core,
    lamps: Lamps,
}

impl SerialCore {
    fn new(clock_khz: u32, baud: u32) -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            lit: Signal::default(),
            reset: Reset::default(),
            receiver: UartReceiver::new(clock_khz, baud),
            transmitter: UartTransmitter::new(clock_khz, baud),
            screener: Core::new(clock_khz, &TableSizes::ECP5_85F),
            lamps: Lamps::default(),
        }
    }
}

impl Logic for SerialCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reset, receiver, transmitter, screener, lamps);
        self.reset.locked.next = self.locked.val();
        self.screener.reset.next = self.reset.reset.val();

        self.receiver.line.next = self.uart_rx.val();
        self.screener.received.next = self.receiver.bytes.val();
        self.transmitter.bytes.next = self.screener.sent.val();
        self.screener.sent_ready.next = self.transmitter.ready.val();
        self.uart_tx.next = self.transmitter.line.val();

        self.screener.requests.next = 0.into();
        self.screener.verdicts_ready.next = true;

        self.lamps.reset.next = self.reset.reset.val();
        self.lamps.status.next = self.screener.status.val();
        self.lit.next = self.lamps.lit.val();
    }
}
