use super::SerialCore;
use crate::Config;
use crate::prelude::*;

/// The top block for Radiona's ULX3S 85F.
#[derive(LogicBlock)]
pub struct Ulx3s {
    /// The PLL's output, at [`Self::CLOCK_KHZ`].
    pub clock: Signal<In, Clock>,
    /// The PLL's lock output. The core is in reset without it.
    pub locked: Signal<In, Bit>,
    /// The UART's RX pin, at [`Self::BAUD`].
    pub uart_rx: Signal<In, Bit>,
    /// Its TX pin.
    pub uart_tx: Signal<Out, Bit>,
    /// The fields of `Indicators`, in order, from LED 0. Active high.
    pub led: Signal<Out, Bits<8>>,
    serial: SerialCore,
}

impl Ulx3s {
    /// What the board's PLL gives. Its part is of a slower grade than the ECPIX-5's.
    pub const CLOCK_KHZ: u32 = 75_000;
    /// The most that its FT231XS can do.
    pub const BAUD: u32 = 3_000_000;

    /// With the given build number.
    pub fn new(build: u32) -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            led: Signal::default(),
            serial: SerialCore::new(&Config::new(build, Self::CLOCK_KHZ), Self::BAUD),
        }
    }
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serial);
        self.serial.locked.next = self.locked.val();
        self.serial.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.serial.uart_tx.val();
        self.serial.requests.next = 0.into();
        self.serial.verdicts_ready.next = true;
        self.serial.ring_in.next = 0.into();
        self.led.next = self.serial.indicators.val().to_bits();
    }
}
