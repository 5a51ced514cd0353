//! Opens the database file: whose it is, which format it has, and who may write it.

use std::fs::{File, TryLockError};
use std::path::{self, Path};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags, ffi};

use super::error::{Cause, Fault};
use super::format::VERSION;

/// "TSCR" in ASCII.
const APPLICATION_ID: i32 = 0x5453_4352;
/// How long to wait for another connection's opening or closing, which is all that should ever be in the way.
const PATIENCE: Duration = Duration::from_secs(2);

/// Opens a database that holds a network.
pub(super) fn open(path: &Path) -> Result<Connection, Fault> {
    if !path.try_exists()? {
        return Err(Cause::Missing.into());
    }
    let db = connect(path, OpenFlags::empty())?;
    if holds_network(&db)? { Ok(db) } else { Err(Cause::Missing.into()) }
}

/// Opens a database that is ours or blank, and makes a blank one if there is none.
pub(super) fn open_or_create(path: &Path) -> Result<Connection, Fault> {
    let db = connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
    holds_network(&db)?;
    Ok(db)
}

fn connect(path: &Path, flags: OpenFlags) -> Result<Connection, Fault> {
    if path.is_dir() {
        return Err(Cause::Foreign.into());
    }
    // SQLite gives relative names such as ":memory:" and "file:x" other meanings.
    let path = path::absolute(path)?;
    let connect = |locking_mode| {
        // A reader too asks for write access, to tidy the log away if it is the last to close.
        let db = Connection::open_with_flags(&path, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        db.busy_timeout(PATIENCE)?;
        db.pragma_update(None, "locking_mode", locking_mode)?;
        db.pragma_update(None, "synchronous", "FULL")?;
        db.set_prepared_statement_cache_capacity(64);
        Ok::<_, rusqlite::Error>(db)
    };
    Ok(connect("NORMAL").or_else(|error| match error.sqlite_error().map(|it| it.extended_code.get()) {
        // A full disk has no room for the index that connections share. Calls must be screened even so.
        Some(ffi::SQLITE_IOERR_SHMOPEN | ffi::SQLITE_IOERR_SHMSIZE) => connect("EXCLUSIVE"),
        _ => Err(error),
    })?)
}

/// False for a blank database, and an error for one that is not ours to read.
pub(super) fn holds_network(db: &Connection) -> Result<bool, Fault> {
    let marks = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                 FROM pragma_application_id, pragma_user_version";
    match db.query_row(marks, [], |row| row.try_into())? {
        (0, 0, 0) => Ok(false),
        (APPLICATION_ID, 1..=VERSION, _) => Ok(true),
        (APPLICATION_ID, newer @ 1.., _) => Err(Cause::Newer(newer).into()),
        _ => Err(Cause::Foreign.into()),
    }
}

/// The right to write a database.
pub(super) struct Lock(File);

impl Drop for Lock {
    /// Closing the file would not do while another thread is starting a child process, which shares it.
    fn drop(&mut self) {
        let _ = self.0.unlock();
    }
}

/// Makes `db` the one writer of `path`, until the lock is dropped or the process ends.
///
/// A writer screens from its own copy of the network, so it must keep others out between its transactions too.
/// The lock is on a file of its own, because closing a second handle on the database would drop SQLite's locks.
pub(super) fn claim(db: &Connection, path: &Path) -> Result<Lock, Fault> {
    let mut name = path.canonicalize()?.into_os_string();
    name.push("-lock");
    let lock = File::open(&name).or_else(|_| File::options().append(true).create(true).open(&name))?;
    let lock = match lock.try_lock() {
        Ok(()) => Lock(lock),
        Err(TryLockError::WouldBlock) => return Err(Cause::InUse.into()),
        Err(TryLockError::Error(error)) => return Err(error.into()),
    };
    db.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608; PRAGMA fullfsync = ON",
    )?;
    Ok(lock)
}

/// Gives a blank database its tables.
pub(super) fn create_schema(db: &Connection) -> Result<(), Fault> {
    db.execute_batch(include_str!("schema.sql"))?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(db.pragma_update(None, "user_version", VERSION)?)
}
