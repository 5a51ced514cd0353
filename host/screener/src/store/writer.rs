//! The one writer of a database: it loads everything, and commits numbered changes.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use rusqlite::{Connection, TransactionBehavior};

use super::error::{Cause, Error, Fault};
use super::files::Files;
use super::files::connection::{self, Contents};
use super::files::lock::{self, Lock};
use super::files::log::{self, Checkpoint};
use super::files::watch::Watch;
use super::format::VERSION;
use super::head::Head;
use super::history::{self, Counts, UndoError};
use super::{Action, Author, Edit, legacy, state};
use crate::named::NamedNetwork;

/// A database, held as its one writer.
pub(crate) struct Store {
    /// As the user gave it.
    path: PathBuf,
    files: Files,
    db: Connection,
    contents: Contents,
    session: Session,
    watch: Watch,
    /// Why the latest commit failed, unless its edits were to blame.
    failure: Option<Error>,
    /// Dropped after the connection.
    lock: Lock,
}

/// Ties the log to the main file. A writer's first commit gives the file a random schema cookie, and once that is
/// in the main file each commit names it. A backup has another cookie, so a log that is left beside one is known.
#[derive(Clone, Copy)]
enum Session {
    /// The database may have a rollback journal yet, as a backup does.
    Opened,
    Logging,
    Marked(i32),
    Tied(i32),
}

impl Store {
    /// Loads everything, and checks it against its checksums.
    pub fn open(path: &Path) -> Result<(Self, NamedNetwork), Error> {
        let open = || {
            let files = Files::at(path)?;
            // No lock file is made beside a file that is not ours.
            connection::reading(&files, |db| Contents::of(&*db.transaction()?, &files))?;
            let lock = Lock::claim(&files)?;
            let mut db = connection::for_writing(&files, false)?;
            let snapshot = db.transaction()?;
            let contents = Contents::of(&snapshot, &files)?;
            let named = super::read_named(&snapshot, contents)?;
            drop(snapshot);
            let (watch, session) = (Watch::new(files.clone()), Session::Opened);
            Ok((Self { path: path.into(), files, db, contents, session, watch, failure: None, lock }, named))
        };
        let (mut store, named) = open().map_err(|fault: Fault| fault.at(path))?;
        tracing::debug!(revision = store.revision(), "loaded {}", path.display());
        if let Some(loss) = super::loss(path, lock::acknowledged(&store.files), store.contents) {
            tracing::warn!("{loss}");
        }
        // A full disk or a read-only file must not keep calls from being screened.
        if let Err(fault) = store.prepare() {
            let error = store.failure.insert(fault.at(path));
            tracing::warn!("changes are refused until the database can be written: {error}");
        }
        Ok((store, named))
    }

    /// Makes a database that holds `new`, where there is none or a blank one.
    pub(super) fn create(path: &Path, new: &NamedNetwork, author: &Author) -> Result<Counts, Error> {
        let create = || {
            let files = Files::at(path)?;
            drop(connection::for_writing(&files, true)?);
            let mut lock = Lock::claim(&files)?;
            let mut db = connection::for_writing(&files, false)?;
            // With a rollback journal, new pages are written once. The log would take each a second time.
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if Contents::of(&transaction, &files).is_ok() {
                return Err(Cause::InUse.into());
            }
            connection::create_schema(&transaction)?;
            let mut head = Head { edits: 1, ..Head::default() };
            state::write(&transaction, &mut head, None, new)?;
            let counts = history::record(&transaction, &mut head, None, new, author, Action::Import)?;
            head.write(&transaction)?;
            transaction.commit()?;
            lock.acknowledge(head.edits);
            // The import is durable, and the next writer tries this again.
            let _ = db.pragma_update(None, "journal_mode", "WAL");
            Ok(counts)
        };
        create().map_err(|fault: Fault| fault.at(path))
    }

    /// Makes all of `edits` durable with one sync, or none. Returns the revision.
    pub fn commit_group(&mut self, edits: &[Edit<'_>]) -> Result<u64, Error> {
        self.commit_counted(edits).map(|_| self.revision())
    }

    /// The same. Returns the differences that the last edit made.
    pub(super) fn commit_counted(&mut self, edits: &[Edit<'_>]) -> Result<Counts, Error> {
        let mut counts = Counts::default();
        let committed = self.prepare().and_then(|()| {
            self.commit_with(|db, head| {
                for Edit { before, after, author, action } in edits {
                    state::write(db, head, Some(before), after)?;
                    // Deliveries would soon push every definition out of the history.
                    if (author, action) != (&Author::Swmi, &Action::Edit) {
                        counts = history::record(db, head, Some(before), after, author, *action)?;
                    }
                    head.edits += 1;
                }
                Ok(())
            })
        });
        let committed = committed.map_err(|fault| fault.at(&self.path));
        let error = committed.as_ref().err().map(tracing::field::display);
        tracing::trace!(edits = edits.len(), revision = self.revision(), error, "a commit ended");
        match &committed {
            Err(Error { cause: Cause::Unstorable(_), .. }) => {}
            other => self.failure = other.clone().err(),
        }
        committed.map(|()| counts)
    }

    /// The whole network `current` without change `number`, or without the latest that is still in force. Gives that
    /// change's number too.
    pub fn undone(
        &self,
        current: &NamedNetwork,
        number: Option<u64>,
    ) -> Result<(NamedNetwork, u64), UndoError> {
        match (self.contents, &self.failure) {
            (Contents::Format1, Some(failure)) => Err(failure.clone().into()),
            _ => history::undone(&self.db, &self.path, current, number),
        }
    }

    /// The number of the latest change in the history.
    pub fn revision(&self) -> u64 {
        self.contents.head().revision.cast_unsigned()
    }

    /// Why a change would be refused now, as far as is known. After a failed write, this tries the disk again.
    pub fn check(&mut self) -> Result<(), Error> {
        match &self.failure {
            None => self.check_files().map_err(|fault| fault.at(&self.path)),
            Some(damage @ Error { cause: Cause::Damaged(_) | Cause::DamagedHistory(_), .. }) => {
                Err(damage.clone())
            }
            Some(_) => self.commit_counted(&[]).map(drop),
        }
    }

    fn check_files(&mut self) -> Result<(), Fault> {
        self.watch.check().map_err(|displaced| {
            // A renamed database, or one whose log is deleted, gets all that has been acknowledged.
            if displaced.may_checkpoint
                && Checkpoint::Truncate.make(&self.db)
                && displaced.path != self.files.0
            {
                self.watch.note_own_write();
            }
            Cause::Displaced(displaced.path).into()
        })
    }

    /// Brings the database to where it can take a commit.
    fn prepare(&mut self) -> Result<(), Fault> {
        self.check_files()?;
        if let Session::Opened = self.session {
            // The log's files are made by the first read.
            let switched = self.db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA schema_version");
            self.watch.note_own_write();
            switched?;
            self.session = Session::Logging;
        }
        if let Contents::Format1 = self.contents {
            self.commit_with(legacy::migrate)?;
            tracing::info!(
                "{} now has format {VERSION}, which earlier releases cannot open",
                self.path.display()
            );
        }
        Ok(())
    }

    fn commit_with(
        &mut self,
        mut write: impl FnMut(&Connection, &mut Head) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let head = self.attempt(&mut write).or_else(|fault| match fault.cause {
            // Emptying the log may have made room.
            Cause::Full | Cause::Io(_) => self.attempt(&mut write),
            _ => Err(fault),
        })?;
        self.contents = Contents::Current(head);
        self.lock.acknowledge(head.edits);
        let due = match self.session {
            Session::Marked(_) => Some(Checkpoint::Truncate),
            _ => Checkpoint::due(&self.db, &self.files),
        };
        due.into_iter().for_each(|checkpoint| self.checkpoint(checkpoint));
        Ok(())
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&Connection, &mut Head) -> Result<(), Fault>,
    ) -> Result<Head, Fault> {
        let mut head = self.contents.head();
        let (session, log_base) = match self.session {
            Session::Opened | Session::Logging => (Session::Marked(random_cookie()), 0),
            Session::Marked(_) => (self.session, 0),
            Session::Tied(cookie) => (self.session, cookie.into()),
        };
        let commit = || -> Result<(), Fault> {
            log::limit_growth(&self.db, &self.files)?;
            let transaction = self.db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            write(&transaction, &mut head)?;
            Head { log_base, ..head }.write(&transaction)?;
            // This puts the header in the log, so that a log over a file of format 1 is known too.
            transaction.pragma_update(None, "user_version", VERSION)?;
            if let Session::Marked(cookie) = session {
                transaction.pragma_update(None, "schema_version", cookie)?;
            }
            Ok(transaction.commit()?)
        };
        if let Err(fault) = commit() {
            if let Err(Fault { cause, .. }) = log::discard_uncommitted(&self.db, &self.files) {
                tracing::debug!(%cause, "cannot cut a refused commit off the log");
            }
            self.checkpoint(Checkpoint::Truncate);
            return Err(fault);
        }
        self.session = session;
        Ok(head)
    }

    fn checkpoint(&mut self, checkpoint: Checkpoint) {
        if self.check_files().is_err() {
            return;
        }
        if let (true, Session::Marked(cookie)) = (checkpoint.make(&self.db), self.session) {
            self.session = Session::Tied(cookie);
        }
        self.watch.note_own_write();
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // Closing makes no checkpoint while a reader has the database open.
        self.checkpoint(Checkpoint::Truncate);
        let _ = connection::keep_log(&self.db, self.watch.check().is_err());
    }
}

/// Far from the small cookies that SQLite counts up, and from overflowing.
fn random_cookie() -> i32 {
    (1 << 29) + (RandomState::new().hash_one(()) >> 35) as i32
}
