//! Opens the main file, and finds out whose it is and which format it has.

use std::fmt::Write;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use super::{Files, JOURNAL, LOG};
use crate::store::error::{Cause, Fault};
use crate::store::format::VERSION;
use crate::store::head::Head;

/// "TSCR" in ASCII.
const APPLICATION_ID: i32 = 0x5453_4352;
/// How long to wait for another connection's opening or closing, which is all that should ever be in the way.
pub(super) const BUSY_TIMEOUT: Duration = Duration::from_secs(2);
/// How often a reader starts again because a writer has come or gone.
const ATTEMPTS: usize = 5;

/// What a database holds.
#[derive(Clone, Copy)]
pub(in crate::store) enum Contents {
    Format1,
    Current(Head),
}

impl Contents {
    /// Within a transaction. A blank database is [`Cause::Missing`].
    pub fn of(db: &Connection, files: &Files) -> Result<Self, Fault> {
        let marks = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                     FROM pragma_application_id, pragma_user_version";
        let head = match db.query_row(marks, [], |row| row.try_into())? {
            (0, 0, 0) => return Err(Cause::Missing.into()),
            (APPLICATION_ID, 1, _) => return Ok(Self::Format1),
            (APPLICATION_ID, VERSION, _) => Head::read(db)?,
            (APPLICATION_ID, newer @ 1.., _) => return Err(Cause::Newer(newer).into()),
            _ => return Err(Cause::Foreign.into()),
        };
        // SQLite lays a log over whichever file has the right name.
        if head.log_base != 0
            && files.has_log()
            && cookie(files).is_some_and(|cookie| cookie != head.log_base)
        {
            return Err(Cause::StrayLog.into());
        }
        Ok(Self::Current(head))
    }

    /// Format 1 counted nothing.
    pub fn head(self) -> Head {
        match self {
            Self::Format1 => Head::default(),
            Self::Current(head) => head,
        }
    }
}

/// Gives a database the tables of the current format.
pub(in crate::store) fn create_schema(db: &Connection) -> Result<(), Fault> {
    db.execute_batch(include_str!("../schema.sql"))?;
    db.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(db.pragma_update(None, "user_version", VERSION)?)
}

/// The schema cookie in the main file's own header, whatever the log says.
pub(super) fn cookie(files: &Files) -> Option<i64> {
    without_log(files).ok()?.pragma_query_value(None, "schema_version", |row| row.get(0)).ok()
}

/// The main file alone. This takes no lock and makes no file.
pub(super) fn without_log(files: &Files) -> rusqlite::Result<Connection> {
    Connection::open_with_flags(uri(files, "immutable=1"), OpenFlags::SQLITE_OPEN_READ_ONLY | flags())
}

/// Opens the main file as a writer does. With `may_create`, a missing one is made blank.
pub(in crate::store) fn for_writing(files: &Files, may_create: bool) -> Result<Connection, Fault> {
    if !may_create || files.0.exists() {
        require_file(files)?;
    }
    let mode = if may_create { "mode=rwc" } else { "mode=rw" };
    let db = connect(files, mode, "NORMAL").or_else(|error| {
        // A full disk has no room for the index that connections share. Calls must be screened even so.
        if lacks_log_index(&error) { connect(files, mode, "EXCLUSIVE") } else { Err(error) }
    })?;
    // A writer makes its own checkpoints, and the checksums leave nothing for foreign keys to guard.
    db.execute_batch(
        "PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = 8388608; PRAGMA fullfsync = ON;
         PRAGMA foreign_keys = OFF",
    )?;
    Ok(db)
}

/// Runs `read` on a connection that needs no right to write, and leaves no file of its own behind.
pub(in crate::store) fn reading<T>(
    files: &Files,
    mut read: impl FnMut(&mut Connection) -> Result<T, Fault>,
) -> Result<T, Fault> {
    require_file(files)?;
    for _ in 0..ATTEMPTS {
        let stamp = files.stamp();
        let unlocked = if [LOG, JOURNAL].iter().any(|suffix| files.beside(suffix).exists()) {
            match connect(files, "mode=rw", "NORMAL") {
                Ok(mut db) => {
                    keep_log(&db, true)?;
                    return read(&mut db);
                }
                // With no locks to share, the log's index can be kept in memory.
                Err(error) if lacks_log_index(&error) => connect(files, "mode=ro&vfs=unix-none", "EXCLUSIVE"),
                Err(error) => Err(error),
            }
        } else {
            without_log(files)
        };
        let result = unlocked.map_err(Fault::from).and_then(|mut db| read(&mut db));
        // No lock has kept a writer from starting meanwhile.
        if files.stamp() == stamp {
            return result;
        }
    }
    Err(Cause::InUse.into())
}

/// Whether closing `db` leaves the log as it is, rather than moving it into the main file.
pub(in crate::store) fn keep_log(db: &Connection, keep: bool) -> rusqlite::Result<()> {
    db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keep).map(drop)
}

fn require_file(files: &Files) -> Result<(), Fault> {
    match files.0.try_exists()? {
        false => Err(Cause::Missing.into()),
        true if files.0.is_dir() => Err(Cause::Foreign.into()),
        true => Ok(()),
    }
}

fn connect(files: &Files, options: &str, locking_mode: &str) -> rusqlite::Result<Connection> {
    let access = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
    let db = Connection::open_with_flags(uri(files, options), access | flags())?;
    // The log may prove to be another file's.
    keep_log(&db, files.has_log())?;
    db.busy_timeout(BUSY_TIMEOUT)?;
    db.pragma_update(None, "locking_mode", locking_mode)?;
    db.pragma_update(None, "synchronous", "FULL")?;
    db.set_prepared_statement_cache_capacity(64);
    Ok(db)
}

fn lacks_log_index(error: &rusqlite::Error) -> bool {
    error.sqlite_error().is_some_and(|error| {
        matches!(error.code, ErrorCode::CannotOpen | ErrorCode::ReadOnly)
            || matches!(error.extended_code.get(), ffi::SQLITE_IOERR_SHMOPEN | ffi::SQLITE_IOERR_SHMSIZE)
    })
}

fn flags() -> OpenFlags {
    OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX
}

fn uri(files: &Files, options: &str) -> String {
    let mut uri = String::from("file:");
    for byte in files.0.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02X}");
    }
    uri + "?" + options
}
