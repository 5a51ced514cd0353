//! The link protocol. Only this file moves bytes over the link.

mod exchange;
mod frame;

use std::time::Duration;

use tetrascreen_layout::link::Command;

use self::exchange::Exchange;
pub use self::frame::{CRC, Reply};
use crate::{Error, Link};

/// A link with the protocol running over it, one exchange at a time.
#[derive(Debug)]
pub struct Connection<L> {
    pub link: L,
    exchange: Exchange,
    /// When the oldest unanswered frame times out. Only its reply puts this off, so noise cannot.
    due: Option<Duration>,
    /// The generation that the updates so far lead to.
    pub generation: u16,
}

impl<L: Link> Connection<L> {
    pub fn new(link: L) -> Self {
        Self { link, exchange: Exchange::default(), due: None, generation: 0 }
    }

    pub fn set_window(&mut self, bytes: usize) {
        self.exchange.line.window = bytes;
    }

    pub fn reopen(&mut self) -> Result<(), Error> {
        self.exchange.line.forget();
        self.link.reopen().map_err(Error::Link)
    }

    /// Gives up the exchange under way, and starts one that sends `command` with each payload.
    pub fn begin(&mut self, command: Command, payloads: Vec<Vec<u8>>) {
        self.exchange.begin(command, self.generation);
        self.due = None;
        self.extend(payloads);
    }

    /// Adds to the exchange under way.
    pub fn extend(&mut self, payloads: Vec<Vec<u8>>) {
        if self.exchange.writes() {
            // Even if the exchange fails, so that no generation ever names two different sets of tables.
            self.generation = self.generation.wrapping_add(payloads.len() as u16);
        }
        self.exchange.payloads.extend(payloads);
    }

    /// The length of the exchange under way.
    pub fn frames(&self) -> usize {
        self.exchange.payloads.len()
    }

    /// Moves the exchange on, and says whether it is finished. After `patience` it takes only what has arrived.
    pub fn drive(&mut self, patience: Duration) -> Result<bool, Error> {
        let start = self.link.elapsed();
        let mut buffer = [0; frame::MAX_BYTES];
        while !self.exchange.is_finished() {
            while let Some(bytes) = self.exchange.poll_transmit() {
                self.link.send(&bytes).map_err(Error::Link)?;
            }
            let now = self.link.elapsed();
            let due = *self.due.get_or_insert(now.saturating_add(self.link.time_out()));
            let waits = now.saturating_sub(start) < patience;
            let wait = if waits { due.saturating_sub(now) } else { Duration::ZERO };
            let answered = self.exchange.answered();
            match self.link.receive_within(&mut buffer, wait).map_err(Error::Link)? {
                0 if !waits && now < due => return Ok(false),
                0 => {
                    self.due = None;
                    self.exchange.handle_time_out()?;
                }
                count => self.exchange.handle_bytes(&buffer[..count])?,
            }
            if self.exchange.answered() > answered {
                self.due = None;
            }
        }
        Ok(true)
    }

    /// The replies to a finished exchange, in the order of its payloads.
    pub fn take_replies(&mut self) -> Vec<Reply> {
        self.exchange.take_replies()
    }

    /// Runs a whole exchange.
    pub fn exchange(&mut self, command: Command, payloads: Vec<Vec<u8>>) -> Result<Vec<Reply>, Error> {
        self.begin(command, payloads);
        self.drive(Duration::MAX)?;
        Ok(self.take_replies())
    }

    /// An exchange of one frame.
    pub fn ask(&mut self, command: Command, payload: Vec<u8>) -> Result<Reply, Error> {
        self.exchange(command, vec![payload])?.pop().ok_or(Error::NoAnswer)
    }

    /// Whether `reply` came from the tables that this connection wrote.
    pub fn check_tables(&self, reply: &Reply) -> Result<(), Error> {
        let ours = !reply.header.was_reset && reply.header.generation == self.generation;
        if ours { Ok(()) } else { Err(Error::TablesLost) }
    }
}
