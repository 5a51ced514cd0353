//! Notices when a writer's files are deleted, renamed or replaced. Its descriptors go on working regardless.

use std::path::PathBuf;

use super::{FileId, Files, LOCK, LOG, LOG_INDEX, Stamp, connection};
use crate::store::head::Head;

/// A file that is no longer the writer's.
pub(in crate::store) struct Displaced {
    pub path: PathBuf,
    /// The open main file and the open log still belong together, and to this writer alone.
    pub may_checkpoint: bool,
}

pub(in crate::store) struct Watch {
    files: Files,
    ids: Vec<(PathBuf, FileId)>,
    stamp: Option<Stamp>,
    version: Option<Version>,
}

/// What the main file holds without its log.
#[derive(Clone, Copy)]
struct Version {
    cookie: i64,
    edits: Option<i64>,
}

impl Version {
    fn of(files: &Files) -> Option<Self> {
        let head = connection::without_log(files).ok().and_then(|db| Head::read(&db).ok());
        Some(Self { cookie: connection::cookie(files)?, edits: head.map(|head| head.edits) })
    }
}

impl Watch {
    pub fn new(files: Files) -> Self {
        let mut watch = Self { files, ids: Vec::new(), stamp: None, version: None };
        watch.note_own_write();
        watch
    }

    /// Takes in files that the writer has made, and what it has written to the main file.
    pub fn note_own_write(&mut self) {
        for path in ["", LOG, LOG_INDEX, LOCK].map(|suffix| self.files.beside(suffix)) {
            if self.ids.iter().all(|(known, _)| *known != path) {
                self.ids.extend(FileId::of(&path).map(|id| (path, id)));
            }
        }
        (self.stamp, self.version) = (self.files.stamp(), Version::of(&self.files));
    }

    pub fn check(&mut self) -> Result<(), Displaced> {
        let gone: Vec<_> = self
            .ids
            .iter()
            .filter(|(path, id)| FileId::of(path) != Some(*id))
            .map(|(path, _)| path.clone())
            .collect();
        let main = self.files.0.clone();
        if gone.contains(&main) {
            // With the lock file gone too, the new database may have a writer that shares this one's log.
            let may_checkpoint = !(main.exists() && gone.contains(&self.files.beside(LOCK)));
            return Err(Displaced { path: main, may_checkpoint });
        }
        if self.is_overwritten() {
            return Err(Displaced { path: main, may_checkpoint: false });
        }
        gone.into_iter().next().map_or(Ok(()), |path| Err(Displaced { path, may_checkpoint: true }))
    }

    /// `cp` keeps a file's identity. `touch`, or a checkpoint by another program, does no harm.
    fn is_overwritten(&mut self) -> bool {
        let stamp = self.files.stamp();
        if stamp == self.stamp {
            return false;
        }
        let versions = self.version.zip(Version::of(&self.files));
        let is_harmless =
            versions.is_some_and(|(old, new)| old.cookie == new.cookie && old.edits <= new.edits);
        if is_harmless {
            self.stamp = stamp;
        }
        !is_harmless
    }
}
