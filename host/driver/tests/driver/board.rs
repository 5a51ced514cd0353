//! A model of the device's end of the link, on a line that can be made to fail.
//!
//! It screens nothing. It allows each call, to the caller's own identity, so that a test can see whose verdict
//! went where.

use std::collections::VecDeque;
use std::io::{self, Read};

use crc::{CRC_32_ISO_HDLC, Crc};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_driver::Link;
use tetrascreen_layout::Record;
use tetrascreen_layout::link::*;
use tetrascreen_layout::screening::{Outcome, RequestHeader, Verdict, request_bytes};

use crate::tables::Tables;

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
pub const WINDOW: usize = 4000;

pub struct Board {
    pub protocol: u8,
    pub tables: Tables,
    pub was_reset: bool,
    pub generation: u16,
    pub plugged_in: bool,
    /// The chance that a frame meets a fault, in each direction.
    pub fault_rate: f64,
    pub faults: usize,
    pub alter_verdict: fn(&mut Verdict),
    /// The most bytes that the host has sent without waiting for a reply.
    pub longest_burst: usize,
    rng: ChaCha8Rng,
    burst: usize,
    from_host: Vec<u8>,
    to_host: VecDeque<u8>,
}

impl Board {
    pub fn new(seed: u64) -> Self {
        Self {
            protocol: PROTOCOL_VERSION,
            tables: Tables::dirty(),
            was_reset: true,
            generation: 0,
            plugged_in: true,
            fault_rate: 0.0,
            faults: 0,
            alter_verdict: |_| {},
            longest_burst: 0,
            rng: ChaCha8Rng::seed_from_u64(seed),
            burst: 0,
            from_host: Vec::new(),
            to_host: VecDeque::new(),
        }
    }

    fn over_the_line(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.rng.random_bool(self.fault_rate) {
            self.faults += 1;
            let place = self.rng.random_range(0..bytes.len());
            match self.rng.random_range(0..6) {
                0 => bytes.clear(),
                1 => bytes.extend_from_within(..),
                2 => bytes.truncate(place),
                3 => _ = bytes.remove(place),
                4 => bytes.insert(place, bytes[place]),
                _ => bytes[place] ^= 1 << self.rng.random_range(0..8),
            }
        }
        bytes
    }

    fn answer(&mut self, encoded: &[u8]) -> Option<Vec<u8>> {
        let frame = cobs::decode_vec(encoded).ok()?;
        let (body, _) =
            frame.split_last_chunk().filter(|(body, crc)| CRC.checksum(body).to_le_bytes() == **crc)?;
        let (header, payload) = (CommandHeader::from_bytes(body)?, &body[CommandHeader::BYTES..]);
        assert!(payload.len() <= MAX_PAYLOAD_BYTES);
        let answer = match Command::ALL[usize::from(header.command)] {
            Command::Identify => {
                let identity = Identity {
                    ethernet: false,
                    protocol: self.protocol,
                    build: 1,
                    window: WINDOW as u16,
                    clock_khz: 1,
                };
                Some(identity.to_bytes().into())
            }
            Command::Screen => Some(self.screen(payload)),
            Command::Update if self.was_reset || header.generation != self.generation => None,
            Command::Update | Command::Restart => {
                self.tables.apply(&[payload.to_vec()]);
                (self.was_reset, self.generation) = (false, header.generation.wrapping_add(1));
                Some(Vec::new())
            }
            _ => None,
        };
        let header = ReplyHeader {
            refused: answer.is_none(),
            was_reset: self.was_reset,
            reserved: 0,
            sequence: header.sequence,
            generation: self.generation,
        };
        Some(framed(&[&header.to_bytes()[..], &answer.unwrap_or_default()].concat()))
    }

    fn screen(&self, mut requests: &[u8]) -> Vec<u8> {
        let mut verdicts = Vec::new();
        while let Some(RequestHeader { tag, caller, pdu_bits, .. }) = RequestHeader::from_bytes(requests) {
            requests = &requests[request_bytes(pdu_bits.into())..];
            let outcome = if self.was_reset { Outcome::AskHost } else { Outcome::Allow };
            let mut verdict = Verdict {
                tag,
                generation: self.generation,
                clocks: 90,
                outcome,
                ssi: caller,
                ..Default::default()
            };
            (self.alter_verdict)(&mut verdict);
            verdicts.extend(verdict.to_bytes());
        }
        verdicts
    }
}

pub fn framed(body: &[u8]) -> Vec<u8> {
    [cobs::encode_vec(&[body, &CRC.checksum(body).to_le_bytes()].concat()), vec![0]].concat()
}

impl Link for Board {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.plugged_in {
            return Err(io::ErrorKind::NotConnected.into());
        }
        self.burst += bytes.len();
        self.longest_burst = self.longest_burst.max(self.burst);
        for byte in self.over_the_line(bytes.to_vec()) {
            if byte != 0 {
                self.from_host.push(byte);
                continue;
            }
            let frame = std::mem::take(&mut self.from_host);
            if let Some(reply) = self.answer(&frame) {
                let reply = self.over_the_line(reply);
                self.to_host.extend(reply);
            }
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.burst = 0;
        let most = self.rng.random_range(1..=buffer.len());
        self.to_host.read(&mut buffer[..most])
    }
}
