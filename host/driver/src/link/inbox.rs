//! Bytes that a thread reads as they come, so that no buffer overflows while the driver is busy.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// More than any replies can come to. It limits what a babbling device can pile up.
const MAX_CHUNKS: usize = 4096;

#[derive(Debug)]
pub struct Inbox {
    chunks: Receiver<io::Result<Vec<u8>>>,
    unread: VecDeque<u8>,
}

impl Inbox {
    /// Reads `source` until it ends or fails.
    pub fn new(mut source: impl Read + Send + 'static) -> Self {
        let (was_read, chunks) = mpsc::sync_channel(MAX_CHUNKS);
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            loop {
                match source.read(&mut buffer) {
                    Ok(count @ 1..) if was_read.send(Ok(buffer[..count].to_vec())).is_ok() => {}
                    Ok(_) => break,
                    Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::TimedOut) => {}
                    Err(error) => return drop(was_read.send(Err(error))),
                }
            }
        });
        Self { chunks, unread: VecDeque::new() }
    }

    /// Returns 0 if nothing comes within `wait`, and an error once the source has ended.
    pub fn take(&mut self, buffer: &mut [u8], wait: Duration) -> io::Result<usize> {
        if self.unread.is_empty() {
            match self.chunks.recv_timeout(wait) {
                Ok(bytes) => self.unread = bytes?.into(),
                Err(RecvTimeoutError::Timeout) => return Ok(0),
                Err(RecvTimeoutError::Disconnected) => return Err(ErrorKind::BrokenPipe.into()),
            }
        }
        self.unread.read(buffer)
    }

    /// Throws bytes away until the source has ended and been dropped.
    pub fn wait_for_end(&mut self) {
        self.chunks.iter().for_each(drop);
    }
}
