//! Why the store cannot be used.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{error, fmt, io};

use super::format::VERSION;

/// The wrapper keeps [`Error`] unwind-safe, as it was released. Nothing mutates an error.
type Source = Arc<AssertUnwindSafe<Box<dyn error::Error + Send + Sync>>>;

/// Why a database was not read or written. A write that fails changes nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// The database.
    pub path: PathBuf,
    /// What is wrong.
    pub cause: Cause,
    source: Option<Source>,
}

impl Error {
    /// The same error, of another file.
    pub(super) fn of(self, path: &Path) -> Self {
        Self { path: path.into(), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.cause)
    }
}

impl error::Error for Error {
    /// The error of the system or of SQLite, if there was one.
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

/// What is wrong with a database.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// There is no such file, or nothing has been imported into it.
    #[error("there is no network here yet")]
    Missing,
    /// The file is something else.
    #[error("this is not a tetrascreen database")]
    Foreign,
    /// The file has this format version, which a later release wrote.
    #[error("this database has format {0}, and this tetrascreen reads up to format {VERSION}")]
    Newer(i32),
    /// The file is intact, but holds a key or a kind of definition that this release does not know.
    #[error("this database holds something that this tetrascreen does not know: {0}")]
    Unsupported(String),
    /// Something else has it open for writing.
    #[error("the database is in use by another writer")]
    InUse,
    /// There is no room to write.
    #[error("the disk is full")]
    Full,
    /// Its contents fail a checksum or make no sense, in the way described.
    #[error("the database is damaged: {0}")]
    Damaged(String),
    /// The same of the history, which screening does not read.
    #[error("the history is damaged: {0}")]
    DamagedHistory(String),
    /// Another file has been put in the database's place, and the write-ahead log of the earlier one is still there.
    #[error("the database has been replaced, but the write-ahead log beside it belongs to the earlier file")]
    StrayLog,
    /// This many acknowledged changes, registrations included, are no longer in the database. It still opens.
    #[error(
        "acknowledged changes are missing (the latest {0}): the write-ahead log was damaged or deleted, or an older \
         copy has been put in the database's place"
    )]
    Lost(u64),
    /// This file of the database has been deleted, renamed or replaced since the writer opened it.
    #[error("{} has been deleted, renamed or replaced while in use", .0.display())]
    Displaced(PathBuf),
    /// A change holds a value that a network file cannot, as described.
    #[error("the change cannot be stored: {0}")]
    Unstorable(String),
    /// The system or SQLite gave this error.
    #[error("{0}")]
    Io(String),
}

/// An [`Error`] that has no path yet. SQLite's errors convert to it, and so stay out of the public interface.
#[derive(Debug)]
pub(super) struct Fault {
    pub cause: Cause,
    source: Option<Source>,
}

impl Fault {
    pub fn damaged(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Cause::Damaged(format!("in {place}, {cause}")).into()
    }

    pub fn at(self, path: &Path) -> Error {
        Error { path: path.into(), cause: self.cause, source: self.source }
    }

    /// Says where the damage is, if SQLite found some.
    pub fn within(mut self, place: &str) -> Self {
        if let (Cause::Damaged(cause), Some(_)) = (&mut self.cause, &self.source) {
            *cause = format!("in {place}, {cause}");
        }
        self
    }

    /// Puts any damage down to the history.
    pub fn in_history(mut self) -> Self {
        if let Cause::Damaged(cause) = self.cause {
            self.cause = Cause::DamagedHistory(cause);
        }
        self
    }

    fn with_source(cause: Cause, source: impl error::Error + Send + Sync + 'static) -> Self {
        Self { cause, source: Some(Arc::new(AssertUnwindSafe(Box::new(source)))) }
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { cause, source: None }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        let is_full = error.kind() == io::ErrorKind::StorageFull;
        Self::with_source(if is_full { Cause::Full } else { Cause::Io(error.to_string()) }, error)
    }
}

#[cfg(feature = "store")]
impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ErrorCode;

        // A damaged schema can put any bytes into the message.
        let message = error.to_string().chars().map(crate::text::printable).collect();
        let cause = match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Cause::Foreign,
            Some(ErrorCode::DatabaseBusy) => Cause::InUse,
            Some(ErrorCode::DiskFull) => Cause::Full,
            Some(ErrorCode::TooBig) => Cause::Unstorable(message),
            // The last three are a table, a column or a row that is not as it was written.
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown | ErrorCode::ConstraintViolation) | None => {
                Cause::Damaged(message)
            }
            Some(_) => Cause::Io(message),
        };
        Self::with_source(cause, error)
    }
}
