use super::{PhyManager, SerialCore};
use crate::Config;
use crate::ethernet::{Ethernet, Rgmii};
use crate::prelude::*;
use crate::tables::Node;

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
    /// The PLL's output, at [`Self::CLOCK_KHZ`].
    pub clock: Signal<In, Clock>,
    /// The PLL's lock output. The core is in reset without it.
    pub locked: Signal<In, Bit>,
    /// The UART's RX pin, at [`Self::BAUD`].
    pub uart_rx: Signal<In, Bit>,
    /// Its TX pin.
    pub uart_tx: Signal<Out, Bit>,
    /// The red of each RGB LED, active low.
    pub red: Signal<Out, Bits<4>>,
    /// The green.
    pub green: Signal<Out, Bits<4>>,
    /// The blue.
    pub blue: Signal<Out, Bits<4>>,
    /// The PHY's receive clock, which may stop.
    pub rx_clock: Signal<In, Clock>,
    /// From the DDR input cells, on `rx_clock`.
    pub rx: Signal<In, Rgmii>,
    /// To the DDR output cells, on `clock`.
    pub tx: Signal<Out, Rgmii>,
    /// Low on a real board. See [`PhyManager`], whose ports this and the next five are.
    pub fast_simulation: Signal<In, Bit>,
    /// The PHY's reset pin, active low.
    pub phy_reset_n: Signal<Out, Bit>,
    /// The MDC pin.
    pub mdc: Signal<Out, Bit>,
    /// The level of the MDIO pin.
    pub mdio_in: Signal<In, Bit>,
    /// The level to put on it.
    pub mdio_out: Signal<Out, Bit>,
    /// The output enable for `mdio_out`.
    pub mdio_drive: Signal<Out, Bit>,
    serial: SerialCore,
    ethernet: Ethernet,
    phy: PhyManager,
    /// Lets the host read the PHY's status. Writes are ignored.
    phy_table: Node<PhyWord>,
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
            fast_simulation: Signal::default(),
            phy_reset_n: Signal::default(),
            mdc: Signal::default(),
            mdio_in: Signal::default(),
            mdio_out: Signal::default(),
            mdio_drive: Signal::default(),
            ethernet: Ethernet::default(),
            phy: PhyManager::default(),
            phy_table: Node::new(layout::tables::TableId::Phy, 1),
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
        clock!(self, clock, serial, ethernet, phy, phy_table);
        self.serial.locked.next = self.locked.val();
        self.serial.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.serial.uart_tx.val();

        self.ethernet.reset.next = self.serial.in_reset.val();
        self.ethernet.ring_in.next = self.serial.ring_out.val();
        self.phy_table.ring_in.next = self.ethernet.ring_out.val();
        self.serial.ring_in.next = self.phy_table.ring_out.val();
        self.serial.requests.next = self.ethernet.requests.val();
        self.ethernet.requests_ready.next = self.serial.requests_ready.val();
        self.ethernet.verdicts.next = self.serial.verdicts.val();
        self.serial.verdicts_ready.next = self.ethernet.verdicts_ready.val();
        self.ethernet.rx_clock.next = self.rx_clock.val();
        self.ethernet.rx.next = self.rx.val();
        self.tx.next = self.ethernet.tx.val();

        self.phy.fast_simulation.next = self.fast_simulation.val();
        self.phy.mdio_in.next = self.mdio_in.val();
        self.phy_reset_n.next = self.phy.phy_reset_n.val();
        self.mdc.next = self.phy.mdc.val();
        self.mdio_out.next = self.phy.mdio_out.val();
        self.mdio_drive.next = self.phy.mdio_drive.val();
        self.phy_table.granted.next = self.phy_table.writing.val() || self.phy_table.reading.val();
        self.phy_table.word.next = self.phy.status.val();

        self.reds.next = 0.into();
        self.greens.next = 0.into();
        self.blues.next = 0.into();
        self.greens.next.first = self.serial.indicators.val().heartbeat;
        self.greens.next.second = self.serial.indicators.val().in_force;
        self.blues.next.second = self.serial.indicators.val().busy;
        self.greens.next.third = self.serial.indicators.val().screening;
        self.reds.next.third = self.serial.indicators.val().fault;
        self.greens.next.fourth = self.ethernet.link_up.val();
        self.blues.next.fourth = self.ethernet.enabled.val();
        self.red.next = !self.reds.val().to_bits::<4>();
        self.green.next = !self.greens.val().to_bits::<4>();
        self.blue.next = !self.blues.val().to_bits::<4>();
    }
}
