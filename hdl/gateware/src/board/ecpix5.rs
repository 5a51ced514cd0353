use super::SerialCore;
use crate::prelude::*;

record! {
    /// One colour of the four RGB LEDs.
    Leds {
        /// LED 0.
        first: bool,
        /// LED 1.
        second: bool,
        /// LED 2.
        third: bool,
        /// LED 3.
        fourth: bool,
    }
}

/// The top block for LambdaConcept's ECPIX-5 85F.
#[derive(LogicBlock)]
pub struct Ecpix5 {
    pub clock: Signal<In, Clock>,
    pub locked: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    /// The LEDs are lit by a low level.
    pub red: Signal<Out, Bits<4>>,
    pub green: Signal<Out, Bits<4>>,
    pub blue: Signal<Out, Bits<4>>,
    serial: SerialCore,
    reds: Signal<Local, Leds>,
    greens: Signal<Local, Leds>,
    blues: Signal<Local, Leds>,
}

impl Ecpix5 {
    /// What the board's PLL gives.
    pub const CLOCK_KHZ: u32 = 125_000;
    /// The most that its FT2232H can do.
    pub const BAUD: u32 = 12_000_000;
}

impl Default for Ecpix5 {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            red: Signal::default(),
            green: Signal::default(),
            blue: Signal::default(),
            serial: SerialCore::new(Self::CLOCK_KHZ, Self::BAUD),
            reds: Signal::default(),
            greens: Signal::default(),
            blues: Signal::default(),
        }
    }
}

impl Logic for Ecpix5 {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serial);
        self.serial.locked.next = self.locked.val();
        self.serial.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.serial.uart_tx.val();

        self.reds.next = 0.into();
        self.greens.next = 0.into();
        self.blues.next = 0.into();
        self.greens.next.first = self.serial.lit.val().heartbeat;
        self.greens.next.second = self.serial.lit.val().in_force;
        self.blues.next.second = self.serial.lit.val().busy;
        self.greens.next.third = self.serial.lit.val().screening;
        self.reds.next.third = self.serial.lit.val().fault;
        self.red.next = !self.reds.val().to_bits::<4>();
        self.green.next = !self.greens.val().to_bits::<4>();
        self.blue.next = !self.blues.val().to_bits::<4>();
    }
}
