//! Keeps the write-ahead log small, and free of commits that were refused.

use std::fs::File;
use std::time::Duration;

use rusqlite::Connection;

use super::connection::BUSY_TIMEOUT;
use super::{Files, LOG};
use crate::store::error::Fault;

/// The log's size at which a checkpoint is made, when there is plenty of room.
const CHECKPOINT_BYTES: u64 = 4 << 20;
/// The log may take this fraction of the free room.
const SHARE_OF_ROOM: u64 = 4;
const HEADER_BYTES: u64 = 32;
const FRAME_HEADER_BYTES: u64 = 24;

#[derive(Clone, Copy)]
pub(in crate::store) enum Checkpoint {
    /// Keeps the file for reuse, which makes syncs cheaper.
    Restart,
    /// Gives its room back.
    Truncate,
}

impl Checkpoint {
    pub fn due(db: &Connection, files: &Files) -> Option<Self> {
        let (used, allowed) = (committed_bytes(db).ok()?, room(files) / SHARE_OF_ROOM);
        match used {
            _ if used >= allowed.min(2 * CHECKPOINT_BYTES) => Some(Self::Truncate),
            CHECKPOINT_BYTES.. => Some(Self::Restart),
            _ => None,
        }
    }

    /// Whether the whole log is now in the main file. It waits for no reader: a later checkpoint does the rest.
    pub fn make(self, db: &Connection) -> bool {
        let pragma = match self {
            Self::Restart => "PRAGMA wal_checkpoint(RESTART)",
            Self::Truncate => "PRAGMA wal_checkpoint(TRUNCATE)",
        };
        let is_busy =
            db.busy_timeout(Duration::ZERO).and_then(|()| db.query_row(pragma, [], |row| row.get(0)));
        let _ = db.busy_timeout(BUSY_TIMEOUT);
        !is_busy.inspect_err(|error| tracing::debug!(%error, "a checkpoint failed")).unwrap_or(true)
    }
}

/// Lets the database grow by half of the free room. A new page is written to the log and then to the main file, so
/// a larger commit would leave a log that could never be emptied.
pub(in crate::store) fn limit_growth(db: &Connection, files: &Files) -> Result<(), Fault> {
    let size = files.0.metadata().map_or(0, |file| file.len());
    let pages = u32::try_from((size + room(files) / 2) / page_bytes(db)?).unwrap_or(u32::MAX - 1);
    Ok(db.pragma_update(None, "max_page_count", pages.max(1))?)
}

/// Cuts off what a failed commit wrote. After a failed sync all of it is there, and recovery would replay it.
pub(in crate::store) fn discard_uncommitted(db: &Connection, files: &Files) -> Result<(), Fault> {
    let (log, end) = (File::options().write(true).open(files.beside(LOG))?, committed_bytes(db)?);
    if log.metadata()?.len() > end {
        log.set_len(end)?;
        log.sync_all()?;
    }
    Ok(())
}

fn committed_bytes(db: &Connection) -> Result<u64, Fault> {
    let frames: u32 = db.query_row("PRAGMA wal_checkpoint(NOOP)", [], |row| row.get(1))?;
    Ok(if frames == 0 {
        0
    } else {
        HEADER_BYTES + u64::from(frames) * (FRAME_HEADER_BYTES + page_bytes(db)?)
    })
}

fn page_bytes(db: &Connection) -> Result<u64, Fault> {
    Ok(db.pragma_query_value(None, "page_size", |row| row.get::<_, u32>(0))?.into())
}

/// The free bytes on the database's disk. Where that is unknown, a failed write is what frees the log.
fn room(files: &Files) -> u64 {
    #[cfg(unix)]
    if let Ok(disk) = rustix::fs::statvfs(files.folder())
        && disk.f_blocks > 0
    {
        return disk.f_bavail.saturating_mul(disk.f_frsize);
    }
    u64::MAX
}
