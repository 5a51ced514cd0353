//! Why the store cannot be used.

use std::path::{Path, PathBuf};

use super::format::VERSION;

/// Why a database was not read or written. A write that fails changes nothing.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
#[non_exhaustive]
pub struct Error {
    /// The database.
    pub path: PathBuf,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with a database.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// There is no such file, or nothing has been imported into it.
    #[error("there is no network here yet: make one with `tetrascreen import`")]
    Missing,
    /// The file is something else.
    #[error("this is not a tetrascreen database")]
    Foreign,
    /// The file has this format version, which a later release wrote.
    #[error(
        "this database has format {0}, and this tetrascreen reads up to format {VERSION}: install a newer one"
    )]
    Newer(i32),
    /// Something else has it open for writing.
    #[error("the database is in use by another writer: stop that one first")]
    InUse,
    /// There is no room to write.
    #[error("the disk is full")]
    Full,
    /// Its contents make no sense, in the way described.
    #[error("the database is damaged: {0}")]
    Damaged(String),
    /// A change holds a value that a network file cannot, as described.
    #[error("the change cannot be stored: {0}")]
    Unstorable(String),
    /// The system or SQLite gave this error.
    #[error("{0}")]
    Io(String),
}

/// A [`Cause`] within the store. SQLite's errors convert to it, and so stay out of the public interface.
pub(super) struct Fault(pub Cause);

impl Fault {
    pub fn at(self, path: &Path) -> Error {
        Error { path: path.into(), cause: self.0 }
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self(Cause::Io(error.to_string()))
    }
}

#[cfg(feature = "store")]
impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ErrorCode;

        Self(match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Cause::Foreign,
            Some(ErrorCode::DatabaseBusy) => Cause::InUse,
            Some(ErrorCode::DiskFull) => Cause::Full,
            // With no code, a row was missing or had a value out of range.
            Some(ErrorCode::DatabaseCorrupt) | None => Cause::Damaged(error.to_string()),
            Some(_) => Cause::Io(error.to_string()),
        })
    }
}
