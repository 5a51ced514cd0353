//! Checks, copies and restores whole databases.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tempfile::TempDir;
use tetrascreen_swmi::{Network, Restated};

use super::error::{Cause, Error, Fault};
use super::files::connection::{self, Contents};
use super::files::lock::{self, Lock};
use super::files::{Files, JOURNAL, LOG, LOG_INDEX};
use super::{Action, Author, Edit, Store, history, read_named, snapshot, with_history};

/// What [`verify`] found in a database that can be screened from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// False for format 1, in which only damage that makes no sense is found.
    pub has_checksums: bool,
    /// The number of the latest change in the history.
    pub revision: u64,
    /// Damage that alters no verdict, and acknowledged changes that are missing.
    pub findings: Vec<Error>,
}

/// Checks all of a database, its history and SQLite's own structures included. It is an error if
/// [`Screener::open`](crate::Screener::open) would refuse it.
pub fn verify(path: impl AsRef<Path>) -> Result<Report, Error> {
    let path = path.as_ref();
    let acknowledged = Files::at(path).map_or(0, |files| lock::acknowledged(&files));
    snapshot(path, |db, contents| {
        read_named(db, contents)?;
        let history =
            with_history(db, contents, |db, head| history::verify(db, head).map(|()| head.revision));
        let revision = *history.as_ref().unwrap_or(&contents.head().revision);
        let damage = history.and_then(|_| check_structure(db)).err().map(|fault| fault.at(path));
        Ok(Report {
            has_checksums: matches!(contents, Contents::Current(_)),
            revision: revision.cast_unsigned(),
            findings: damage.into_iter().chain(super::loss(path, acknowledged, contents)).collect(),
        })
    })
}

fn check_structure(db: &Connection) -> Result<(), Fault> {
    match db.query_row("PRAGMA integrity_check(1)", [], |row| row.get::<_, String>(0))? {
        verdict if verdict == "ok" => Ok(()),
        problem => Err(Fault::damaged("SQLite's structures", problem.lines().last().unwrap_or_default())),
    }
}

/// Copies the database at `path`, as it is at one moment and with its history, to the new file `to`. The copy is
/// verified and synced before it gets that name, and needs no other file.
pub fn backup(path: impl AsRef<Path>, to: impl AsRef<Path>) -> Result<Report, Error> {
    let (path, to) = (path.as_ref(), to.as_ref());
    let at_target = |error: io::Error| Fault::from(error).at(to);
    let target = Files::at(to).map_err(at_target)?;
    // A log of that name would be laid over the copy.
    if let Some(taken) =
        ["", LOG, JOURNAL].map(|suffix| target.beside(suffix)).iter().find(|path| path.exists())
    {
        return Err(Fault::from(Cause::Io("the file exists, and a backup replaces none".into())).at(taken));
    }
    let copy = Copy::make(path, &target)?;
    let report = copy.verify(path)?;
    copy.rename(&target).map_err(at_target)?;
    Ok(report)
}

/// What [`restore`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Restored {
    /// What [`verify`] found in the backup.
    pub backup: Report,
    /// The new name of the database that was there.
    pub replaced: Option<PathBuf>,
}

/// Puts a copy of the backup `from` in the place of the database at `path`, which may be damaged or missing but must
/// have no writer. What was there is kept under another name, with its log.
pub fn restore(path: impl AsRef<Path>, from: impl AsRef<Path>, author: &Author) -> Result<Restored, Error> {
    let (path, from) = (path.as_ref(), from.as_ref());
    let at_target = |error: io::Error| Fault::from(error).at(path);
    let target = Files::at(path).map_err(at_target)?;
    if target.0.is_dir() {
        return Err(Fault::from(Cause::Foreign).at(path));
    }
    let copy = Copy::make(from, &target)?;
    let backup = copy.verify(from)?;
    let mut lock = Lock::claim(&target).map_err(|fault| fault.at(path))?;
    copy.record_restore(super::load(path).ok(), author).map_err(|error| error.of(path))?;

    // The main file goes first and comes last, so a crash leaves no database beside another's log.
    copy.take_over_access(&target.0).map_err(at_target)?;
    let replaced = set_aside(&target).map_err(at_target)?;
    lock.acknowledge(0);
    copy.rename(&target).map_err(at_target)?;
    Ok(Restored { backup, replaced })
}

/// Renames a database and its log to `NAME.replaced-N`.
fn set_aside(files: &Files) -> io::Result<Option<PathBuf>> {
    let suffixes = ["", LOG, JOURNAL];
    let mut names = (1..=u32::MAX).map(|number| Files(files.beside(&format!(".replaced-{number}"))));
    let aside = names.find(|name| suffixes.iter().all(|suffix| !name.beside(suffix).exists()));
    let aside = aside.ok_or(io::ErrorKind::AlreadyExists)?;
    let unless_missing = |result: io::Result<()>| match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    };
    for suffix in suffixes {
        unless_missing(fs::rename(files.beside(suffix), aside.beside(suffix)))?;
    }
    unless_missing(fs::remove_file(files.beside(LOG_INDEX)))?;
    sync_folder(files)?;
    Ok(Some(aside.0).filter(|aside| aside.exists()))
}

fn sync_folder(files: &Files) -> io::Result<()> {
    if cfg!(unix) { File::open(files.folder())?.sync_all() } else { Ok(()) }
}

/// A copy of a database in a temporary folder, on the disk where it is to stay.
struct Copy {
    file: PathBuf,
    _folder: TempDir,
}

impl Copy {
    fn make(source: &Path, target: &Files) -> Result<Self, Error> {
        snapshot(source, |_, _| Ok(()))?;
        let folder = TempDir::with_prefix_in(".tetrascreen-", target.folder());
        let folder = folder.map_err(|error| Fault::from(error).at(&target.0))?;
        let copy = Self { file: folder.path().join("copy"), _folder: folder };
        let write = || {
            connection::reading(&Files::at(source)?, |db| {
                File::create(&copy.file)?;
                copy.take_over_access(source)?;
                Ok(db.execute("VACUUM INTO CAST(? AS TEXT)", [copy.file.as_os_str().as_encoded_bytes()])?)
            })
        };
        write().map_err(|fault| {
            let path = if fault.cause == Cause::Full { &target.0 } else { source };
            fault.at(path)
        })?;
        Ok(copy)
    }

    /// What is wrong with the copy is wrong with its `source`.
    fn verify(&self, source: &Path) -> Result<Report, Error> {
        let report = verify(&self.file).map_err(|error| error.of(source))?;
        Ok(Report { findings: report.findings.into_iter().map(|error| error.of(source)).collect(), ..report })
    }

    /// Radios hold what the `replaced` network gave them, so where that can be read, deliveries go on from it.
    fn record_restore(&self, replaced: Option<Network>, author: &Author) -> Result<(), Error> {
        let (mut store, named) = Store::open(&self.file)?;
        let changes = replaced.map(|old| named.network().redeliveries(Some(&old), Restated::AllRequests));
        let deliveries = Edit::of(&named, &changes.unwrap_or_default(), &Author::Swmi);
        store
            .commit_group(&[deliveries, Edit { action: Action::Restore, ..Edit::of(&named, &[], author) }])?;
        drop(store);
        let is_whole = !Files(self.file.clone()).has_log();
        is_whole
            .then_some(())
            .ok_or_else(|| Fault::from(Cause::Io("the copy cannot be written".into())).at(&self.file))
    }

    /// Gives the copy the permissions of `model`, if there is one, and its owner too where that is allowed.
    fn take_over_access(&self, model: &Path) -> io::Result<()> {
        #[cfg(unix)]
        if let Ok(model) = model.metadata() {
            use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

            const OWNER_MAY_WRITE: u32 = 0o600;
            fs::set_permissions(&self.file, fs::Permissions::from_mode(model.mode() | OWNER_MAY_WRITE))?;
            let _ = chown(&self.file, Some(model.uid()), Some(model.gid()));
        }
        Ok(())
    }

    fn rename(self, target: &Files) -> io::Result<()> {
        File::options().write(true).open(&self.file)?.sync_all()?;
        fs::rename(&self.file, &target.0)?;
        sync_folder(target)
    }
}
