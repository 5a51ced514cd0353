//! The right to write a database, and the count of acknowledged edits that is kept in the lock file.
//!
//! A writer screens from its own copy of the network, so it must keep others out between its transactions too.

use std::fs::{self, File, TryLockError};
use std::io::{Seek, Write};
use std::sync::{Mutex, PoisonError};

use rusqlite::types::ValueRef;

use super::{FileId, Files, LOCK};
use crate::store::checksum;
use crate::store::error::{Cause, Fault};

/// The main files that this process has locked. Opening one again to try its lock would not do: closing any
/// descriptor of a file drops all of the process's POSIX locks on it, which are SQLite's.
static HELD: Mutex<Vec<FileId>> = Mutex::new(Vec::new());

/// Held until it is dropped or the process ends. It must outlive the connection.
pub(in crate::store) struct Lock {
    file: Locked,
    /// Keeps others out when the lock file has been deleted, or the database has another name.
    main: Option<(FileId, Locked)>,
}

impl Lock {
    pub fn claim(files: &Files) -> Result<Self, Fault> {
        let path = files.beside(LOCK);
        let opened = File::options().write(true).create(true).truncate(false).open(&path);
        let file = Locked::new(opened.or_else(|error| File::open(&path).or(Err(error)))?)?;
        // Elsewhere, this kind of lock would be in the way of SQLite's.
        let Some(id) = FileId::of(&files.0).filter(|_| cfg!(target_os = "linux")) else {
            return Ok(Self { file, main: None });
        };
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        if held.contains(&id) {
            return Err(Cause::InUse.into());
        }
        let main = Locked::new(File::open(&files.0)?)?;
        held.push(id);
        Ok(Self { file, main: Some((id, main)) })
    }

    /// Notes how many edits the database has. With no sync, a power cut can only make the count too low.
    pub fn acknowledge(&mut self, edits: i64) {
        let file = &mut self.file.0;
        if let Err(error) = file.rewind().and_then(|()| file.write_all(line(edits).as_bytes())) {
            tracing::debug!(%error, "cannot note the acknowledged changes");
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((id, _closed_here)) = self.main.take() {
            held.retain(|other| *other != id);
        }
    }
}

/// How many edits the database had when the latest was acknowledged, or 0 if that is not known.
pub(in crate::store) fn acknowledged(files: &Files) -> i64 {
    let text = fs::read_to_string(files.beside(LOCK)).unwrap_or_default();
    let edits = text.split_once(' ').and_then(|(edits, _)| edits.parse().ok());
    edits.filter(|&edits| text.starts_with(&line(edits))).unwrap_or(0)
}

/// Its length is fixed, so that it is rewritten in place on a full disk too.
fn line(edits: i64) -> String {
    format!("{edits:019} {:016x}\n", checksum::of([ValueRef::Integer(edits)]))
}

struct Locked(File);

impl Locked {
    fn new(file: File) -> Result<Self, Fault> {
        match file.try_lock() {
            Ok(()) => Ok(Self(file)),
            Err(TryLockError::WouldBlock) => Err(Cause::InUse.into()),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }
}

impl Drop for Locked {
    /// Closing the file would not do while another thread is starting a child process, which shares it.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}
