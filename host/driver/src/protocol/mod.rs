//! The link protocol. Only this file touches the link.

mod exchange;
mod frame;

use tetrascreen_layout::link::Command;

use self::exchange::{Exchange, Line};
pub use self::frame::Reply;
use crate::{Error, Link};

/// A link with the protocol running over it.
#[derive(Debug)]
pub struct Connection<L> {
    pub link: L,
    line: Line,
    /// The generation that the updates sent so far lead to.
    pub generation: u16,
}

impl<L: Link> Connection<L> {
    pub fn new(link: L) -> Self {
        Self { link, line: Line::default(), generation: 0 }
    }

    pub fn set_window(&mut self, bytes: usize) {
        self.line.window = bytes;
    }

    /// Sends `command` with each payload, as many at once as the window allows, and returns a reply for each.
    pub fn exchange(&mut self, command: Command, payloads: &[Vec<u8>]) -> Result<Vec<Reply>, Error> {
        let mut exchange = Exchange::new(&mut self.line, command, self.generation, payloads);
        if matches!(command, Command::Restart | Command::Update) {
            // Even if the exchange fails, so that no generation ever names two different sets of tables.
            self.generation = self.generation.wrapping_add(payloads.len() as u16);
        }
        let mut buffer = [0; frame::MAX_BYTES];
        while !exchange.is_finished() {
            while let Some(bytes) = exchange.poll_transmit() {
                self.link.send(&bytes).map_err(Error::Link)?;
            }
            match self.link.receive(&mut buffer).map_err(Error::Link)? {
                0 => exchange.handle_time_out()?,
                count => exchange.handle_bytes(&buffer[..count])?,
            }
        }
        Ok(exchange.into_replies())
    }

    /// An exchange of one frame.
    pub fn ask(&mut self, command: Command, payload: Vec<u8>) -> Result<Reply, Error> {
        self.exchange(command, &[payload])?.pop().ok_or(Error::NoAnswer)
    }
}
