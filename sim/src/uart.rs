//! The host's end of a serial line, a clock at a time. It shares no code with the gateware's UART.

use std::collections::VecDeque;

/// Eight data bits, no parity, one stop bit.
pub struct Uart {
    /// Bytes to send, which go back to back.
    pub to_send: VecDeque<u8>,
    /// Bytes that have arrived with their stop bit.
    pub received: VecDeque<u8>,
    bits_per_clock: f64,
    /// How far into the first byte of `to_send` the line is, in bits.
    sent_bits: f64,
    /// How far into a byte the receiver is, and the bits that it has sampled, the start bit first.
    receiving: Option<(f64, Vec<bool>)>,
}

impl Uart {
    pub fn new(baud: f64, clock_hz: f64) -> Self {
        let (to_send, received) = Default::default();
        Self { to_send, received, bits_per_clock: baud / clock_hz, sent_bits: 0.0, receiving: None }
    }

    /// Whether a byte is on either wire, or waiting to be.
    pub fn is_busy(&self) -> bool {
        !self.to_send.is_empty() || self.receiving.is_some()
    }

    /// The level to drive on this clock.
    pub fn drive(&mut self) -> bool {
        let Some(&byte) = self.to_send.front() else {
            self.sent_bits = 0.0;
            return true;
        };
        let start_data_stop = 1 << 9 | u16::from(byte) << 1;
        let level = start_data_stop >> self.sent_bits as u32 & 1 == 1;
        self.sent_bits += self.bits_per_clock;
        if self.sent_bits >= 10.0 {
            self.sent_bits -= 10.0;
            self.to_send.pop_front();
        }
        level
    }

    /// Takes the level that the far end drives on this clock.
    pub fn sense(&mut self, level: bool) {
        let Some((elapsed, bits)) = &mut self.receiving else {
            self.receiving = (!level).then(|| (self.bits_per_clock, Vec::new()));
            return;
        };
        *elapsed += self.bits_per_clock;
        if *elapsed >= bits.len() as f64 + 0.5 {
            bits.push(level);
        }
        if let [start, data @ .., stop] = &bits[..]
            && data.len() == 8
        {
            if !start && *stop {
                self.received.push_back(data.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit)));
            }
            self.receiving = None;
        }
    }
}
