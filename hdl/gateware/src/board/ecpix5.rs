use super::SerialCore;
use crate::Config;
use crate::ethernet::{Ethernet, Rgmii};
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
    pub rx_clock: Signal<In, Clock>,
    pub rx: Signal<In, Rgmii>,
    pub tx: Signal<Out, Rgmii>,
    /// Low for the first 2^21 clocks, or 17 ms, to reset the PHY.
    pub phy_running: Signal<Out, Bit>,
    serial: SerialCore,
    ethernet: Ethernet,
    age: DFF<Bits<22>>,
    reds: Signal<Local, Leds>,
    greens: Signal<Local, Leds>,
    blues: Signal<Local, Leds>,
}

impl Ecpix5 {
    /// What the board's PLL gives.
    pub const CLOCK_KHZ: u32 = 125_000;
    /// The most that its FT2232H can do.
    pub const BAUD: u32 = 12_000_000;

    /// With the given build number.
    pub fn new(build: u32) -> Self {
        let config = Config { ethernet: true, ..Config::new(build, Self::CLOCK_KHZ) };
        Self {
            clock: Signal::default(),
            locked: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            red: Signal::default(),
            green: Signal::default(),
            blue: Signal::default(),
            rx_clock: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            phy_running: Signal::default(),
            ethernet: Ethernet::default(),
            age: DFF::default(),
            serial: SerialCore::new(&config, Self::BAUD),
            reds: Signal::default(),
            greens: Signal::default(),
            blues: Signal::default(),
        }
    }
}

impl Logic for Ecpix5 {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, serial, ethernet);
        dff_setup!(self, clock, age);
        self.serial.locked.next = self.locked.val();
        self.serial.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.serial.uart_tx.val();

        self.ethernet.reset.next = self.serial.in_reset.val();
        self.ethernet.ring_in.next = self.serial.ring_out.val();
        self.serial.ring_in.next = self.ethernet.ring_out.val();
        self.serial.requests.next = self.ethernet.requests.val();
        self.ethernet.requests_ready.next = self.serial.requests_ready.val();
        self.ethernet.verdicts.next = self.serial.verdicts.val();
        self.serial.verdicts_ready.next = self.ethernet.verdicts_ready.val();
        self.ethernet.rx_clock.next = self.rx_clock.val();
        self.ethernet.rx.next = self.rx.val();
        self.tx.next = self.ethernet.tx.val();
        self.phy_running.next = self.age.q.val().get_bit(21);
        if !self.phy_running.val() {
            self.age.d.next = self.age.q.val() + 1;
        }

        self.reds.next = 0.into();
        self.greens.next = 0.into();
        self.blues.next = 0.into();
        self.greens.next.first = self.serial.lit.val().heartbeat;
        self.greens.next.second = self.serial.lit.val().in_force;
        self.blues.next.second = self.serial.lit.val().busy;
        self.greens.next.third = self.serial.lit.val().screening;
        self.reds.next.third = self.serial.lit.val().fault;
        self.greens.next.fourth = self.ethernet.link_up.val();
        self.blues.next.fourth = self.ethernet.enabled.val();
        self.red.next = !self.reds.val().to_bits::<4>();
        self.green.next = !self.greens.val().to_bits::<4>();
        self.blue.next = !self.blues.val().to_bits::<4>();
    }
}
