//! The files of a database, and who may write them.

pub(super) mod connection;
pub(super) mod lock;
pub(super) mod log;
pub(super) mod watch;

use std::fs::Metadata;
use std::io;
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

/// The suffixes of the files beside a database.
pub(super) const LOG: &str = "-wal";
pub(super) const LOG_INDEX: &str = "-shm";
pub(super) const JOURNAL: &str = "-journal";
pub(super) const LOCK: &str = "-lock";

/// A database's absolute path, with symbolic links resolved as SQLite resolves them.
#[derive(Clone)]
pub(super) struct Files(pub PathBuf);

impl Files {
    pub fn at(path: &Path) -> io::Result<Self> {
        path.canonicalize().or_else(|_| path::absolute(path)).map(Self)
    }

    pub fn beside(&self, suffix: &str) -> PathBuf {
        let mut name = self.0.clone().into_os_string();
        name.push(suffix);
        name.into()
    }

    pub fn folder(&self) -> &Path {
        self.0.parent().unwrap_or(&self.0)
    }

    /// Whether the log may hold commits.
    pub fn has_log(&self) -> bool {
        self.beside(LOG).metadata().is_ok_and(|log| log.len() > 0)
    }

    /// Changes whenever the main file is written.
    pub fn stamp(&self) -> Option<Stamp> {
        let file = self.0.metadata().ok()?;
        Some(Stamp(FileId::from(&file), file.len(), file.modified().ok()?))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp(FileId, u64, SystemTime);

/// Tells one file from another that has taken its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FileId(u64, u64);

impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().as_ref().map(Self::from)
    }
}

impl From<&Metadata> for FileId {
    #[cfg(unix)]
    fn from(file: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Self(file.dev(), file.ino())
    }

    /// Windows lets nobody delete or rename a file that SQLite has open.
    #[cfg(not(unix))]
    fn from(_: &Metadata) -> Self {
        Self(0, 0)
    }
}
