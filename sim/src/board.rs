//! A Verilated board, reached through its UART, RGMII and MDIO pins.

use std::io::{self, Read};
use std::path::Path;

use tetrascreen::driver::Link;
use tetrascreen_gateware::board::Ecpix5;

use crate::mdio::{Management, MdioPins, Partner};
use crate::model::{Model, Port, designs};
use crate::phy::Phy;
use crate::uart::Uart;

/// A board's top block, with a host on its serial port. The clock runs only while the host waits for something.
pub struct Board {
    model: Model,
    uart: Uart,
    ethernet: Option<Plugged>,
    management: Option<Managed>,
    clock: Port,
    locked: Port,
    uart_rx: Port,
    uart_tx: Port,
    /// The port with the LED that shows the link to be busy, its bit there, and its level when lit.
    busy_led: (Port, u32, bool),
    now: u64,
    /// Clocks since anything happened.
    quiet: u32,
}

struct Plugged {
    phy: Phy,
    rx_clock: Port,
    rx: Port,
    tx: Port,
}

/// A PHY's registers, and the board's ports that lead to them.
struct Managed {
    phy: Management,
    /// The reset pin, MDC, MDIO's output enable, its output and its input.
    ports: [Port; 5],
}

impl Board {
    /// Longer than the board can take to start a byte once its link is idle.
    const QUIET_CLOCKS: u32 = 512;

    /// An ECPIX-5 that has come out of reset, with no cable in its Ethernet port.
    /// The host's baud rate is the board's times `baud_ratio`.
    pub fn ecpix5(baud_ratio: f64, vcd: Option<&Path>) -> io::Result<Self> {
        let mut model = match vcd {
            Some(path) => Model::tracing(&designs::ECPIX5, path)?,
            None => Model::new(&designs::ECPIX5),
        };
        let busy_led = (model.port("blue"), 1, false);
        model.set(model.port("fast_simulation"), true);
        let ports = ["phy_reset_n", "mdc", "mdio_drive", "mdio_out", "mdio_in"].map(|name| model.port(name));
        let mut board =
            Self::around(model, Ecpix5::CLOCK_KHZ, f64::from(Ecpix5::BAUD) * baud_ratio, busy_led);
        board.management =
            Some(Managed { phy: Management::new(Some(1), Management::KSZ9031, Partner::None), ports });
        board.negotiate(Partner::None);
        Ok(board)
    }

    /// The same for a ULX3S.
    #[cfg(feature = "stages")]
    pub fn ulx3s(baud_ratio: f64) -> Self {
        use tetrascreen_gateware::board::Ulx3s;
        let model = Model::new(&designs::ULX3S);
        let busy_led = (model.port("led"), 4, true);
        Self::around(model, Ulx3s::CLOCK_KHZ, f64::from(Ulx3s::BAUD) * baud_ratio, busy_led)
    }

    fn around(model: Model, clock_khz: u32, baud: f64, busy_led: (Port, u32, bool)) -> Self {
        let mut board = Self {
            uart: Uart::new(baud, 1e3 * f64::from(clock_khz)),
            ethernet: None,
            management: None,
            clock: model.port("clock"),
            locked: model.port("locked"),
            uart_rx: model.port("uart_rx"),
            uart_tx: model.port("uart_tx"),
            model,
            busy_led,
            now: 0,
            quiet: 0,
        };
        board.reset();
        board
    }

    /// Takes the PLL out of lock for a moment, and waits until the board is ready again.
    pub fn reset(&mut self) {
        self.model.set(self.locked, false);
        (0..8).for_each(|_| self.tick());
        self.model.set(self.locked, true);
        while self.quiet < Self::QUIET_CLOCKS {
            self.tick();
        }
    }

    /// Connects an ECPIX-5 to `phy`. Until then its receive clock stands still.
    pub fn plug_in(&mut self, phy: Phy) {
        let [rx_clock, rx, tx] = ["rx_clock", "rx", "tx"].map(|name| self.model.port(name));
        let partner = phy.partner;
        self.ethernet = Some(Plugged { phy, rx_clock, rx, tx });
        self.negotiate(partner);
    }

    /// Runs until the board has read the link's new state from its PHY.
    fn negotiate(&mut self, partner: Partner) {
        /// The rest of the poll that is under way, a whole one, and the start of the next.
        const READS: u32 = 4;
        const MOST_CLOCKS: u32 = 50_000;
        let Some(Managed { phy, .. }) = &mut self.management else { return };
        (phy.partner, phy.status_reads) = (partner, 0);
        for _ in 0..MOST_CLOCKS {
            if self.management.as_ref().is_some_and(|managed| managed.phy.status_reads > READS) {
                break;
            }
            self.tick();
        }
    }

    /// The PHY.
    ///
    /// # Panics
    ///
    /// If none is plugged in.
    pub fn phy(&mut self) -> &mut Phy {
        &mut self.ethernet.as_mut().expect("a PHY is plugged in").phy
    }

    /// The clocks so far.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// The level of an output, such as a row of LEDs.
    pub fn output(&self, name: &str) -> u64 {
        self.model.get(self.model.port(name))
    }

    /// Runs one clock.
    pub fn tick(&mut self) {
        self.model.set(self.uart_rx, self.uart.drive());
        match &mut self.ethernet {
            None => self.model.tick(self.clock),
            Some(plugged) => plugged.tick(&mut self.model, self.clock, self.now),
        }
        if let Some(Managed { phy, ports: [reset_n, mdc, drive, output, input] }) = &mut self.management {
            let high = |port: &Port| self.model.get(*port) != 0;
            let pins =
                MdioPins { reset_n: high(reset_n), mdc: high(mdc), mdio: high(drive).then(|| high(output)) };
            self.model.set(*input, phy.step(8 * self.now, pins));
        }
        self.uart.sense(self.model.get(self.uart_tx) != 0);
        let (leds, bit, lit) = self.busy_led;
        let busy = self.uart.is_busy() || (self.model.get(leds) >> bit & 1 == 1) == lit;
        self.quiet = if busy { 0 } else { self.quiet.saturating_add(1) };
        self.now += 1;
    }

    /// Takes the bytes that have reached the host, without running the clock.
    pub fn take_arrived(&mut self) -> Vec<u8> {
        self.uart.received.drain(..).collect()
    }

    /// Whether the board will do nothing more until it gets another byte.
    pub fn is_at_rest(&self) -> bool {
        self.quiet >= Self::QUIET_CLOCKS
            && self.ethernet.as_ref().is_none_or(|it| it.phy.is_at_rest(self.now))
    }

    /// Writes out what the trace has buffered.
    pub fn flush_trace(&mut self) {
        self.model.flush_trace();
    }
}

impl Plugged {
    /// One cycle of the core's `clock`, and as many of the PHY's as fall within it.
    fn tick(&mut self, model: &mut Model, clock: Port, now: u64) {
        let edges = self.phy.edges();
        for _ in 1..edges {
            model.set(self.rx, self.phy.drive(now));
            model.tick(self.rx_clock);
        }
        if edges > 0 {
            model.set(self.rx, self.phy.drive(now));
        }
        for level in [false, true] {
            model.set(clock, level);
            model.set(self.rx_clock, level && edges > 0);
            model.eval();
        }
        self.phy.sense(now, model.get(self.tx) as u16);
    }
}

impl Link for Board {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.uart.to_send.extend(bytes);
        self.quiet = 0;
        Ok(())
    }

    /// Runs until a frame has come, or until the board has nothing more to say.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.uart.received.back() != Some(&0) && self.quiet < Self::QUIET_CLOCKS {
            self.tick();
        }
        self.uart.received.read(buffer)
    }
}
