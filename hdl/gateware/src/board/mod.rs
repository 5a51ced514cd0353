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

use crate::prelude::*;
use crate::tables::Message;
use crate::{Config, Core};

/// The core behind a serial port, with its reset and its lamps.
#[derive(LogicBlock)]
struct SerialCore {
    clock: Signal<In, Clock>,
    /// From the PLL. It need not be in step with the clock.
    locked: Signal<In, Bit>,
    uart_rx: Signal<In, Bit>,
    uart_tx: Signal<Out, Bit>,
    lit: Signal<Out, Lit>,
    // The core's own ports, for a board that has Ethernet.
    in_reset: Signal<Out, Bit>,
    requests: Signal<In, Beat>,
    requests_ready: Signal<Out, Bit>,
    verdicts: Signal<Out, Beat>,
    verdicts_ready: Signal<In, Bit>,
    ring_out: Signal<Out, Message>,
    ring_in: Signal<In, Message>,
    reset: Reset,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    screener: Core,
    lamps: Lamps,
}

impl SerialCore {
    fn new(config: &Config, baud: u32) -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            lit: Signal::default(),
            in_reset: Signal::default(),
            requests: Signal::default(),
            requests_ready: Signal::default(),
            verdicts: Signal::default(),
            verdicts_ready: Signal::default(),
            ring_out: Signal::default(),
            ring_in: Signal::default(),
            reset: Reset::default(),
            receiver: UartReceiver::new(config.clock_khz, baud),
            transmitter: UartTransmitter::new(config.clock_khz, baud),
            screener: Core::new(config),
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

        self.in_reset.next = self.reset.reset.val();
        self.screener.requests.next = self.requests.val();
        self.requests_ready.next = self.screener.requests_ready.val();
        self.verdicts.next = self.screener.verdicts.val();
        self.screener.verdicts_ready.next = self.verdicts_ready.val();
        self.ring_out.next = self.screener.ring_out.val();
        self.screener.ring_in.next = self.ring_in.val();

        self.lamps.reset.next = self.reset.reset.val();
        self.lamps.status.next = self.screener.status.val();
        self.lit.next = self.lamps.lit.val();
    }
}
