//! What turns the core into a board: the serial port, reset, LEDs, the PHY's management, and a top block for each board.
//!
//! The PLL and the pins are in `constraints`.

mod ecpix5;
mod leds;
mod mdio;
mod phy_manager;
mod reset;
mod uart;
mod ulx3s;

pub use ecpix5::Ecpix5;
use leds::{Indicators, StatusLeds};
pub use phy_manager::PhyManager;
use reset::ResetGenerator;
pub use uart::{UartReceiver, UartTransmitter};
pub use ulx3s::Ulx3s;

use crate::prelude::*;
use crate::tables::Message;
use crate::{Config, Core};

/// The core behind a serial port, with its reset and its LEDs.
#[derive(LogicBlock)]
struct SerialCore {
    /// The PLL's output.
    clock: Signal<In, Clock>,
    /// The PLL's lock output, which need not be synchronous.
    locked: Signal<In, Bit>,
    /// The UART's RX pin.
    uart_rx: Signal<In, Bit>,
    /// Its TX pin.
    uart_tx: Signal<Out, Bit>,
    /// What the LEDs should show.
    indicators: Signal<Out, Indicators>,
    /// The core's reset, which lasts at least 256 clocks.
    in_reset: Signal<Out, Bit>,
    // The ports of `Core` with the same names, for a board that has Ethernet.
    requests: Signal<In, Word64>,
    requests_ready: Signal<Out, Bit>,
    verdicts: Signal<Out, Word64>,
    verdicts_ready: Signal<In, Bit>,
    ring_out: Signal<Out, Message>,
    ring_in: Signal<In, Message>,
    reset: ResetGenerator,
    receiver: UartReceiver,
    transmitter: UartTransmitter,
    screener: Core,
    leds: StatusLeds,
}

impl SerialCore {
    fn new(config: &Config, baud: u32) -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            indicators: Signal::default(),
            in_reset: Signal::default(),
            requests: Signal::default(),
            requests_ready: Signal::default(),
            verdicts: Signal::default(),
            verdicts_ready: Signal::default(),
            ring_out: Signal::default(),
            ring_in: Signal::default(),
            reset: ResetGenerator::default(),
            receiver: UartReceiver::new(config.clock_khz, baud),
            transmitter: UartTransmitter::new(config.clock_khz, baud),
            screener: Core::new(config),
            leds: StatusLeds::default(),
        }
    }
}

impl Logic for SerialCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reset, receiver, transmitter, screener, leds);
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

        self.leds.reset.next = self.reset.reset.val();
        self.leds.status.next = self.screener.status.val();
        self.indicators.next = self.leds.indicators.val();
    }
}
