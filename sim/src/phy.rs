//! The far side of a board's RGMII pins: a PHY's data path, and the wire behind it.

use std::collections::VecDeque;

use crc::{CRC_32_ISO_HDLC, Crc};

use crate::Partner;

// The control pin at each edge, above the byte.
const RISING: u16 = 1 << 8;
const FALLING: u16 = 1 << 9;
const PREAMBLE: [u8; 8] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xd5];
const FCS: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What the board has put on the wire.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transmission {
    /// From the preamble to the FCS.
    pub wire: Vec<u8>,
    /// The core's clock on which the preamble began.
    pub began: u64,
}

impl Transmission {
    /// The frame without its FCS, if that, its preamble and its length are as they should be.
    pub fn frame(&self) -> Option<&[u8]> {
        let (frame, fcs) = self.wire.strip_prefix(&PREAMBLE)?.split_last_chunk()?;
        (frame.len() >= 60 && FCS.checksum(frame).to_le_bytes() == *fcs).then_some(frame)
    }
}

/// Frames to and from a board.
#[derive(Debug)]
pub struct Phy {
    /// What the board has sent.
    pub sent: VecDeque<Transmission>,
    /// The core's clock on which the last byte of the latest frame reached the board.
    pub last_delivery: u64,
    pub(crate) partner: Partner,
    /// The PHY's clock over the core's.
    ratio: f64,
    phase: f64,
    symbols: VecDeque<u16>,
    sending: Option<Transmission>,
    last_active: u64,
}

impl Phy {
    /// The least gap between frames, in bytes.
    pub const GAP: usize = 12;
    /// Longer than the board takes to start the reply to the longest frame.
    const REST_CLOCKS: u64 = 4096;

    /// A PHY whose clock is `ppm` parts in a million faster than the core's.
    pub fn new(ppm: f64) -> Self {
        let (sent, symbols) = Default::default();
        Self {
            sent,
            last_delivery: 0,
            partner: Partner::Gigabit,
            ratio: 1.0 + ppm / 1e6,
            phase: 0.0,
            symbols,
            sending: None,
            last_active: 0,
        }
    }

    /// The same with something other than a gigabit port at the far end.
    pub fn facing(self, partner: Partner) -> Self {
        Self { partner, ..self }
    }

    /// A frame as it goes on the wire: behind a preamble, padded to `least` bytes, and with its FCS.
    pub fn wire(frame: &[u8], least: usize) -> Vec<u8> {
        let mut frame = frame.to_vec();
        frame.resize(frame.len().max(least), 0);
        [&PREAMBLE[..], &frame, &FCS.checksum(&frame).to_le_bytes()].concat()
    }

    /// Queues a frame that has no FCS yet, and the least gap after it.
    pub fn send(&mut self, frame: &[u8]) {
        self.send_wire(&Self::wire(frame, 60), None);
        self.pause(Self::GAP);
    }

    /// Queues any bytes, with no gap after them. The PHY reports an error on the one at `error_at`.
    pub fn send_wire(&mut self, wire: &[u8], error_at: Option<usize>) {
        let control = |index| if Some(index) == error_at { RISING } else { RISING | FALLING };
        for (index, byte) in wire.iter().map(|&byte| u16::from(byte)).enumerate() {
            match self.partner {
                Partner::Gigabit => self.symbols.push_back(control(index) | byte),
                // At 100 Mbit/s a nibble takes a whole clock.
                Partner::Fast => self
                    .symbols
                    .extend([byte & 0xf, byte >> 4].map(|nibble| control(index) | (nibble * 0x11))),
                Partner::None => {}
            }
        }
    }

    /// Queues a gap.
    pub fn pause(&mut self, bytes: usize) {
        self.symbols.extend(std::iter::repeat_n(self.idle(), bytes));
    }

    /// The bytes, gaps included, that have yet to reach the board.
    pub fn backlog(&self) -> usize {
        self.symbols.len()
    }

    /// Between frames the data pins carry link (bit 0), speed (bits 2 and 1) and full duplex (bit 3).
    fn idle(&self) -> u16 {
        match self.partner {
            Partner::Gigabit => 0xdd,
            Partner::Fast => 0xbb,
            Partner::None => 0,
        }
    }

    pub(crate) fn is_at_rest(&self, now: u64) -> bool {
        self.symbols.is_empty() && now > self.last_active + Self::REST_CLOCKS
    }

    /// The PHY's clock edges during the core's next clock: now and then none, or two.
    pub(crate) fn edges(&mut self) -> u32 {
        self.phase += self.ratio;
        let edges = self.phase.floor();
        self.phase -= edges;
        edges as u32
    }

    /// What the receive pins carry on the PHY's next clock.
    pub(crate) fn drive(&mut self, now: u64) -> u16 {
        let symbol = self.symbols.pop_front().unwrap_or(self.idle());
        if symbol & RISING != 0 {
            (self.last_delivery, self.last_active) = (now, now);
        }
        symbol
    }

    /// Takes what the transmit pins carry on one of the core's clocks.
    pub(crate) fn sense(&mut self, now: u64, symbol: u16) {
        if symbol & (RISING | FALLING) == RISING | FALLING {
            self.sending.get_or_insert(Transmission { wire: Vec::new(), began: now }).wire.push(symbol as u8);
            self.last_active = now;
        } else {
            self.sent.extend(self.sending.take());
        }
    }
}
