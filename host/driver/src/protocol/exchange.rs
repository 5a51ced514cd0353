//! Gets a series of frames answered, in order, over a link that may lose any of them. It does no I/O.
//!
//! The method is go-back-N. Each transmission has a sequence number of its own, and the device answers in order,
//! so a reply that comes early shows a loss without the wait for a time-out.

use std::collections::VecDeque;

use tetrascreen_layout::link::{Command, CommandHeader, ReplyHeader};

use super::frame::{self, Decoder, Reply};
use crate::Error;

/// How many time-outs in a row show that the device is gone.
const MAX_TIME_OUTS: u32 = 3;
/// How often one frame may be lost while those after it get through.
const MAX_ROUNDS: u32 = 16;
/// This many bytes without a reply among them count as a time-out, so that noise cannot keep us waiting.
const MAX_NOISE_BYTES: usize = 16 * frame::MAX_BYTES;

/// Full frames enough for 20 ms at 12 Mbaud, which covers a USB adapter's 16 ms.
const MAX_IN_FLIGHT: usize = 24;

/// What outlasts an exchange.
#[derive(Debug, Default)]
pub struct Line {
    /// The device's credit window in bytes. One frame may always be sent.
    pub window: usize,
    sequence: u16,
    in_flight: VecDeque<Transmission>,
    decoder: Decoder,
    /// The device is known to be between frames.
    in_step: bool,
}

impl Line {
    /// Assumes nothing about what is on the line, or in the device's queue.
    pub fn forget(&mut self) {
        *self = Self { window: self.window, sequence: self.sequence, ..Self::default() };
    }
}

/// A frame that may be in the device's queue.
#[derive(Debug)]
struct Transmission {
    sequence: u16,
    command: Command,
    bytes: usize,
    /// Which payload it holds. `None` once we have gone back, and no longer want its reply.
    index: Option<usize>,
}

/// One command, sent once with each of its payloads.
#[derive(Debug, Default)]
pub struct Exchange {
    pub line: Line,
    command: Command,
    /// The generation that the first update starts from.
    generation: u16,
    pub payloads: Vec<Vec<u8>>,
    replies: Vec<Reply>,
    /// The payload to send next.
    next: usize,
    /// How many of the payloads have been sent at least once.
    sent: usize,
    // These count from the last reply.
    rounds: u32,
    time_outs: u32,
    noise_bytes: usize,
}

impl Exchange {
    /// Starts again, with no payloads yet.
    pub fn begin(&mut self, command: Command, generation: u16) {
        *self = Self { line: std::mem::take(&mut self.line), command, generation, ..Self::default() };
        self.abandon_in_flight();
    }

    pub fn writes(&self) -> bool {
        matches!(self.command, Command::Restart | Command::Update)
    }

    pub fn answered(&self) -> usize {
        self.replies.len()
    }

    pub fn is_finished(&self) -> bool {
        self.replies.len() == self.payloads.len()
    }

    /// Ends the exchange.
    pub fn take_replies(&mut self) -> Vec<Reply> {
        self.payloads.clear();
        std::mem::take(&mut self.replies)
    }

    /// The next bytes to send, if the window has room for them.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        let payload = self.payloads.get(self.next)?;
        let bytes = frame::wire_bytes(payload.len());
        if !self.has_room_for(bytes) {
            return None;
        }
        if !std::mem::replace(&mut self.line.in_step, true) {
            return Some(vec![frame::DELIMITER]);
        }
        let (sequence, generation) = (self.line.sequence, self.generation_before(self.next));
        self.line.sequence = sequence.wrapping_add(1);
        self.line.in_flight.push_back(Transmission {
            sequence,
            command: self.command,
            bytes,
            index: Some(self.next),
        });
        self.next += 1;
        self.sent = self.sent.max(self.next);
        Some(frame::encode(CommandHeader { command: self.command as u8, sequence, generation }, payload))
    }

    fn has_room_for(&self, bytes: usize) -> bool {
        let in_flight = &self.line.in_flight;
        // Screen frames are answered faster than they arrive. After a loss, though, a long queue delays the retry.
        let needs_no_credit = self.command == Command::Screen
            && self.rounds == 0
            && in_flight.iter().all(|sent| sent.command == Command::Screen);
        let has_credit = in_flight.iter().map(|sent| sent.bytes).sum::<usize>() + bytes <= self.line.window;
        in_flight.is_empty() || (in_flight.len() < MAX_IN_FLIGHT && (needs_no_credit || has_credit))
    }

    pub fn handle_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.noise_bytes += bytes.len();
        for &byte in bytes {
            if let Some(reply) = self.line.decoder.push(byte) {
                self.handle_reply(reply)?;
            }
        }
        if self.noise_bytes > MAX_NOISE_BYTES { self.handle_time_out() } else { Ok(()) }
    }

    pub fn handle_time_out(&mut self) -> Result<(), Error> {
        self.line.forget();
        self.noise_bytes = 0;
        self.time_outs += 1;
        if self.time_outs < MAX_TIME_OUTS { self.go_back() } else { Err(Error::NoAnswer) }
    }

    fn handle_reply(&mut self, reply: Reply) -> Result<(), Error> {
        let in_flight = &mut self.line.in_flight;
        let Some(place) = in_flight.iter().position(|sent| sent.sequence == reply.header.sequence) else {
            return Ok(());
        };
        self.noise_bytes = 0;
        let index = in_flight[place].index;
        in_flight.drain(..=place);
        match index {
            None => Ok(()),
            Some(index) if index == self.replies.len() => {
                self.check(index, reply.header)?;
                self.replies.push(reply);
                (self.rounds, self.time_outs) = (0, 0);
                Ok(())
            }
            Some(_) => self.go_back(),
        }
    }

    /// Whether the device has done what payload `index` asks.
    fn check(&self, index: usize, header: ReplyHeader) -> Result<(), Error> {
        if self.command == Command::Update {
            // An update whose reply was lost is refused when it comes again. The generation shows that it is done.
            let updates_done = usize::from(header.generation.wrapping_sub(self.generation_before(index)));
            if header.was_reset || !(1..=self.sent - index).contains(&updates_done) {
                return Err(Error::TablesLost);
            }
        } else if header.refused && self.command == Command::Renew {
            return Err(Error::TablesLost);
        } else if header.refused {
            return Err(Error::Protocol("it refused a command that it must know"));
        }
        Ok(())
    }

    fn generation_before(&self, index: usize) -> u16 {
        match self.command {
            Command::Restart | Command::Update => self.generation.wrapping_add(index as u16),
            Command::Renew => self.generation,
            _ => 0,
        }
    }

    fn go_back(&mut self) -> Result<(), Error> {
        self.abandon_in_flight();
        self.next = self.replies.len();
        self.rounds += 1;
        if self.rounds < MAX_ROUNDS { Ok(()) } else { Err(Error::NoAnswer) }
    }

    fn abandon_in_flight(&mut self) {
        self.line.in_flight.iter_mut().for_each(|sent| sent.index = None);
    }
}
