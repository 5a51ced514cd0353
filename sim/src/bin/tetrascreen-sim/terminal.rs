//! The virtual board's serial port.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, mem};

use anyhow::{Context, Result, ensure};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use serialport::{SerialPort, TTYPort};

/// How long a client may leave its buffer full before its bytes are dropped.
const WRITE_WAIT: Duration = Duration::from_secs(1);

/// A pseudo-terminal that outlives its clients, and that none of them can hold up.
pub struct Terminal {
    board_end: TTYPort,
    /// Held open and never read. Without it the board's end would hang up between clients.
    client_end: TTYPort,
    path: PathBuf,
    symlink: Option<PathBuf>,
    /// The last write found no room.
    overflowing: bool,
}

impl Terminal {
    pub fn open() -> Result<Self> {
        let (board_end, client_end) = TTYPort::pair()?;
        fcntl(board_end.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        let path = client_end.name().context("it has no name")?.into();
        Ok(Self { board_end, client_end, path, symlink: None, overflowing: false })
    }

    /// The port that clients open.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Keeps a link to the port until this is dropped. It replaces nothing but a link to a pseudo-terminal, such as
    /// a killed board leaves.
    pub fn link_from(&mut self, link: &Path) -> Result<()> {
        if link.symlink_metadata().is_ok() {
            let name = |port: &Path| port.to_string_lossy().trim_end_matches(char::is_numeric).to_owned();
            let is_ours = link.read_link().is_ok_and(|target| name(&target) == name(&self.path));
            ensure!(is_ours, "something else has that name; remove it, or choose another");
            fs::remove_file(link)?;
        }
        symlink(&self.path, link)?;
        self.symlink = Some(link.to_owned());
        Ok(())
    }

    /// Waits up to `wait` for bytes from the client, and returns how many came.
    pub fn receive(&mut self, buffer: &mut [u8], wait: Duration) -> Result<usize> {
        // A killed client leaves the terminal marked as exclusive, which would shut out the next. Closing any
        // `TTYPort` on it clears the mark. A live client still has its file lock.
        drop(self.client_end.try_clone_native()?);
        self.board_end.set_timeout(wait)?;
        Ok(unless_waiting(self.board_end.read(buffer))?)
    }

    /// Like a UART without flow control, this loses the bytes that the client has no room for.
    pub fn send(&mut self, mut bytes: &[u8]) -> Result<()> {
        let wait = if mem::take(&mut self.overflowing) { Duration::ZERO } else { WRITE_WAIT };
        self.board_end.set_timeout(wait)?;
        while !bytes.is_empty() && !self.overflowing {
            let count = unless_waiting(self.board_end.write(bytes))?;
            self.overflowing = count == 0;
            bytes = &bytes[count..];
        }
        Ok(())
    }
}

impl AsRawFd for Terminal {
    fn as_raw_fd(&self) -> RawFd {
        self.board_end.as_raw_fd()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // A later board may have taken the link over.
        if let Some(link) = &self.symlink
            && link.read_link().is_ok_and(|target| target == self.path)
        {
            let _ = fs::remove_file(link);
        }
    }
}

/// The bytes moved, which are none if the wait for them ended first.
fn unless_waiting(moved: io::Result<usize>) -> io::Result<usize> {
    match moved.as_ref().map_err(io::Error::kind) {
        Err(ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(0),
        _ => moved,
    }
}
