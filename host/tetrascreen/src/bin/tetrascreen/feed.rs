//! Reads calls in a thread of their own, so that a device is looked after while none come.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use tetrascreen::Screener;
use tetrascreen::calls_file::{Line, Reader};

use crate::console;

/// The pause between two steps of a device's upkeep.
const UPKEEP: Duration = Duration::from_millis(20);
/// Enough of the reader's batches, even from a pipe, to make up most of a [`Screener::BATCH`].
const READ_AHEAD: usize = 32;

pub struct Feed(Receiver<io::Result<Vec<Line>>>);

impl Feed {
    pub fn new(input: impl Read + Send + 'static, screener: &Screener) -> Self {
        let (batches, receiver) =
            mpsc::sync_channel(if screener.device().is_some() { READ_AHEAD } else { 0 });
        thread::spawn(move || {
            let read = || {
                let mut reader = Reader::new(input)?;
                loop {
                    let lines = reader.next_batch()?;
                    if lines.is_empty() || batches.send(Ok(lines)).is_err() {
                        return Ok(());
                    }
                }
            };
            read().or_else(|error| batches.send(Err(error)))
        });
        Self(receiver)
    }

    /// Waits for lines, and adds all that are ready to `lines`, even if an error follows them. It adds none at the
    /// end of the input.
    pub fn next(&self, screener: &mut Screener, lines: &mut Vec<Line>) -> io::Result<()> {
        let wait = if screener.device().is_some() { UPKEEP } else { Duration::MAX };
        while lines.is_empty() {
            match self.0.recv_timeout(wait) {
                Ok(batch) => *lines = batch?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                Err(RecvTimeoutError::Timeout) => {
                    screener.maintain();
                    console::notices(screener);
                }
            }
        }
        while lines.len() < Screener::BATCH
            && let Ok(batch) = self.0.try_recv()
        {
            lines.extend(batch?);
        }
        Ok(())
    }
}
