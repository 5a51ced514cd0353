//! A PHY's management interface, written from IEEE 802.3 clause 22. It shares nothing with the gateware's master.

use std::collections::BTreeMap;

// The limits of 22.2.2.13 and 22.3.4, in nanoseconds.
const MIN_PERIOD: u64 = 400;
const MIN_HIGH_OR_LOW: u64 = 160;
const MIN_SETUP_OR_HOLD: u64 = 10;
const MAX_OUTPUT_DELAY: u64 = 300;
// The KSZ9031's own, from its data sheet.
const MIN_RESET: u64 = 10_000_000;
const MIN_RESET_TO_MDIO: u64 = 100_000;

const PREAMBLE_BITS: u32 = 32;

/// What is at the far end of the Ethernet cable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partner {
    /// Nothing: there is no cable.
    None,
    /// A port that offers every mode up to 100 Mbit/s.
    Fast,
    /// A port that offers every mode up to 1 Gbit/s.
    Gigabit,
}

/// What the board does with the management pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MdioPins {
    /// The reset pin, active low.
    pub reset_n: bool,
    /// MDC.
    pub mdc: bool,
    /// The level that the board drives onto MDIO, if it does.
    pub mdio: Option<bool>,
}

/// A PHY's registers, behind its MDC and MDIO pins. It notes each way in which the board breaks the standard.
#[derive(Debug)]
pub struct Management {
    /// Its address. It does not answer if this is `None`.
    pub address: Option<u8>,
    /// Register 2 above register 3.
    pub id: u32,
    /// The cable's other end.
    pub partner: Partner,
    /// The idle error count is stuck at 255, until the next reset.
    pub stuck: bool,
    /// Whether to check times, and to take as long over a read as the standard allows.
    pub timed: bool,
    /// Each register that has been written since the last reset, and its data.
    pub writes: Vec<(u8, u16)>,
    /// The registers behind annex 22D's window, by device and address.
    pub mmd: BTreeMap<(u16, u16), u16>,
    /// How often the reset pin has been let go.
    pub resets: u32,
    /// How often the status register has been read.
    pub status_reads: u32,
    /// What the board has done wrong.
    pub violations: Vec<String>,
    mmd_control: u16,
    mmd_address: u16,
    link_was_down: bool,
    pins: MdioPins,
    edges: Edges,
    ones: u32,
    /// The bits of the frame so far, from ST on.
    frame: Vec<bool>,
    reply: Option<u16>,
    output: Option<bool>,
    /// What `output` becomes once the delay after MDC's rise has passed.
    next_output: Option<bool>,
}

/// When each pin last changed, in nanoseconds.
#[derive(Debug, Default)]
struct Edges {
    reset: u64,
    mdc_rise: u64,
    mdc_fall: u64,
    mdio: u64,
}

impl Management {
    /// The identifier of a KSZ9031 of revision 2.
    pub const KSZ9031: u32 = 0x0022_1622;

    /// A PHY that is in reset. Times are not checked.
    pub fn new(address: Option<u8>, id: u32, partner: Partner) -> Self {
        Self {
            address,
            id,
            partner,
            stuck: false,
            timed: false,
            writes: Vec::new(),
            mmd: BTreeMap::new(),
            resets: 0,
            status_reads: 0,
            violations: Vec::new(),
            mmd_control: 0,
            mmd_address: 0,
            link_was_down: true,
            pins: MdioPins::default(),
            edges: Edges::default(),
            ones: 0,
            frame: Vec::new(),
            reply: None,
            output: None,
            next_output: None,
        }
    }

    /// Takes the pins as they are at `now` nanoseconds, and returns the level of MDIO, which has a pull-up.
    pub fn step(&mut self, now: u64, pins: MdioPins) -> bool {
        let before = std::mem::replace(&mut self.pins, pins);
        self.link_was_down |= self.partner == Partner::None;
        if pins.reset_n != before.reset_n {
            if pins.reset_n {
                self.at_least("the reset", now - self.edges.reset, MIN_RESET);
                self.leave_reset();
            }
            self.edges.reset = now;
        }
        if pins.mdio != before.mdio {
            self.at_least("MDIO's hold time", now - self.edges.mdc_rise, MIN_SETUP_OR_HOLD);
            self.edges.mdio = now;
        }
        if !self.timed || now - self.edges.mdc_rise >= MAX_OUTPUT_DELAY {
            self.output = self.next_output;
        }
        if pins.mdio.is_some() && self.output.is_some() {
            self.violations.push(format!("both ends drive MDIO at {now} ns"));
        }
        let line = pins.mdio.or(self.output).unwrap_or(true);
        if before.mdc && !pins.mdc {
            self.at_least("MDC's high time", now - self.edges.mdc_rise, MIN_HIGH_OR_LOW);
            self.edges.mdc_fall = now;
        } else if pins.mdc && !before.mdc {
            self.at_least("MDC's low time", now - self.edges.mdc_fall, MIN_HIGH_OR_LOW);
            self.at_least("MDC's period", now - self.edges.mdc_rise, MIN_PERIOD);
            self.at_least("MDIO's setup time", now - self.edges.mdio, MIN_SETUP_OR_HOLD);
            self.at_least("the wait after reset", now - self.edges.reset, MIN_RESET_TO_MDIO);
            self.edges.mdc_rise = now;
            if pins.reset_n {
                self.take_bit(line);
            }
        }
        // The output may change as soon as MDC has risen, so a master that samples late must not see it.
        if self.output.is_some() && self.output != self.next_output { !line } else { line }
    }

    fn at_least(&mut self, what: &str, nanoseconds: u64, least: u64) {
        if self.timed && nanoseconds < least {
            self.violations.push(format!("{what} was {nanoseconds} ns, not {least}"));
        }
    }

    fn leave_reset(&mut self) {
        self.resets += 1;
        self.writes.clear();
        self.mmd.clear();
        self.frame.clear();
        (self.stuck, self.link_was_down, self.ones, self.next_output) = (false, true, 0, None);
    }

    /// Follows table 22-12: PRE, ST, OP, PHYAD, REGAD, TA, DATA, IDLE.
    fn take_bit(&mut self, bit: bool) {
        if self.frame.is_empty() {
            if bit {
                // The pull-up's ones are idle, not preamble.
                self.ones += u32::from(self.pins.mdio.is_some());
                return;
            }
            if std::mem::take(&mut self.ones) < PREAMBLE_BITS {
                self.violations.push("a frame had a short preamble".into());
            }
        }
        self.frame.push(bit);
        let [start, operation, phy, register, turnaround, data] = [0..2, 2..4, 4..9, 9..14, 14..16, 16..32]
            .map(|field| {
                self.frame
                    .get(field)
                    .unwrap_or_default()
                    .iter()
                    .fold(0, |value, &bit| value << 1 | u16::from(bit))
            });
        let (is_ours, is_read) = (self.address == Some(phy as u8), operation == 0b10);
        match self.frame.len() {
            14 => {
                if start != 0b01 || !(is_read || operation == 0b01) {
                    self.violations.push(format!("a frame began {start:02b} {operation:02b}"));
                }
                self.reply = (is_ours && is_read).then(|| self.read(register));
            }
            15.. if is_read && self.pins.mdio.is_some() => {
                self.violations.push("the board drove MDIO after a read's address".into());
            }
            16 if !is_read && turnaround != 0b10 => {
                self.violations.push(format!("a write's turnaround was {turnaround:02b}"));
            }
            32 if is_ours && !is_read => self.write(register, data),
            _ => {}
        }
        self.next_output = match self.frame.len() {
            15 => self.reply.map(|_| false),
            taken @ 16..32 => self.reply.map(|data| data >> (31 - taken) & 1 == 1),
            _ => None,
        };
        if self.frame.len() == 32 {
            self.frame.clear();
        }
    }

    /// The registers of 22.2.4, 28.2.4.1 and 40.5.1.1.
    fn read(&mut self, register: u16) -> u16 {
        match (register, self.partner) {
            (0, _) => 0x1140,
            (1, _) => {
                self.status_reads += 1;
                if std::mem::take(&mut self.link_was_down) { 0x7949 } else { 0x796d }
            }
            (2, _) => (self.id >> 16) as u16,
            (3, _) => self.id as u16,
            (4, _) => 0x01e1,
            (5, Partner::Fast | Partner::Gigabit) => 0xc1e1,
            (9, _) => 0x0300,
            (10, Partner::Gigabit) if self.stuck => 0x3cff,
            (10, Partner::Gigabit) => 0x3c00,
            _ => 0,
        }
    }

    fn write(&mut self, register: u16, data: u16) {
        self.writes.push((register as u8, data));
        match (register, self.mmd_control >> 14) {
            (13, _) => self.mmd_control = data,
            (14, 0) => self.mmd_address = data,
            (14, _) => _ = self.mmd.insert((self.mmd_control & 0x1f, self.mmd_address), data),
            _ => {}
        }
    }
}
