//! Keeps a network in an SQLite database, which `docs/store.md` describes.
//!
//! [`import`] makes a database, and [`Screener::open`](crate::Screener::open) screens from it and writes each
//! change to it. There is one writer at a time, and [`update`], [`replace`], [`undo`] and [`restore`] are writers
//! too. The other functions only read, and work beside a writer.

mod author;
mod backup;
mod checksum;
mod edit;
mod error;
mod files;
mod format;
mod head;
mod history;
mod legacy;
mod state;
mod tables;
mod writer;

use std::borrow::Cow;
use std::path::Path;

use rusqlite::Connection;
use tetrascreen_swmi::{Network, Restated};

pub use self::author::Author;
pub use self::backup::{Report, Restored, backup, restore, verify};
pub use self::edit::Action;
pub(crate) use self::edit::Edit;
use self::error::Fault;
pub use self::error::{Cause, Error};
use self::files::connection::{self, Contents};
use self::files::{Files, lock};
use self::head::Head;
pub use self::history::{Counts, Difference, Filter, Record, Revision, Subject, Time, TimeError, UndoError};
pub(crate) use self::writer::Store;
use crate::named::NamedNetwork;

/// Makes the database at `path` hold `new` and nothing else, all at once or not at all. It is created if need be,
/// and keeps its history and its deliveries. Returns how many differences there were, as [`preview`] lists them.
pub fn import(path: impl AsRef<Path>, new: &NamedNetwork, author: &Author) -> Result<usize, Error> {
    let path = path.as_ref();
    Ok(import_into(path, unless_missing(Store::open(path))?, new, author)?.total() as usize)
}

/// Replaces what the database holds with what `edit` makes of it, all at once or not at all. No other writer can
/// come in between. Returns how many differences there were.
pub fn update<E: From<Error>>(
    path: impl AsRef<Path>,
    author: &Author,
    edit: impl FnOnce(NamedNetwork) -> Result<NamedNetwork, E>,
) -> Result<usize, E> {
    let (store, old) = Store::open(path.as_ref())?;
    let new = edit(old.clone())?;
    Ok(import_into(path.as_ref(), Some((store, old)), &new, author)?.total() as usize)
}

/// [`import`] of what `make` gives for the network that the database holds, if it holds one. No other writer can
/// come in between.
pub fn replace<E: From<Error>>(
    path: impl AsRef<Path>,
    author: &Author,
    make: impl FnOnce(Option<&NamedNetwork>) -> Result<NamedNetwork, E>,
) -> Result<Counts, E> {
    let opened = unless_missing(Store::open(path.as_ref()))?;
    let new = make(opened.as_ref().map(|(_, old)| old))?;
    Ok(import_into(path.as_ref(), opened, &new, author)?)
}

fn import_into(
    path: &Path,
    opened: Option<(Store, NamedNetwork)>,
    new: &NamedNetwork,
    author: &Author,
) -> Result<Counts, Error> {
    let new = imported(opened.as_ref().map(|(_, old)| old), new);
    match opened {
        Some((mut store, old)) => store.commit_counted(&[Edit::import(&old, &new, author)]),
        None => Store::create(path, &new, author),
    }
}

/// `new`, with the deliveries that it must have in the place of `old`.
fn imported<'a>(old: Option<&NamedNetwork>, new: &'a NamedNetwork) -> Cow<'a, NamedNetwork> {
    let mut imported = Cow::Borrowed(new);
    for change in new.network().redeliveries(old.map(NamedNetwork::network), Restated::Requests) {
        imported.to_mut().apply(&change);
    }
    imported
}

/// Passes each thing that [`import`] would change to `show`, and changes nothing.
pub fn preview(
    path: impl AsRef<Path>,
    new: &NamedNetwork,
    show: impl FnMut(Difference),
) -> Result<(), Error> {
    let old = unless_missing(load_named(path))?;
    history::differences_between(old.as_ref(), &imported(old.as_ref(), new)).for_each(show);
    Ok(())
}

/// All that differs between two networks, as [`preview`] would list it.
pub fn compare<'a>(old: &'a NamedNetwork, new: &'a NamedNetwork) -> impl Iterator<Item = Difference> {
    history::differences_between(Some(old), new)
}

/// The network as it stands now.
pub fn load(path: impl AsRef<Path>) -> Result<Network, Error> {
    load_with(path.as_ref(), |db, contents| match contents {
        Contents::Format1 => legacy::network(db),
        Contents::Current(head) => state::network(db, &head),
    })
}

/// [`load`], with the names. [`network_file::write`](crate::network_file::write) exports the result.
pub fn load_named(path: impl AsRef<Path>) -> Result<NamedNetwork, Error> {
    load_with(path.as_ref(), read_named)
}

/// Up to `limit` records of the history that follow number `after`, oldest first. The first of all follows 0.
pub fn history(path: impl AsRef<Path>, after: i64, limit: u32) -> Result<Vec<Record>, Error> {
    read_history(path.as_ref(), |db| history::records(db, after, limit as usize))
}

/// Up to `limit` changes that pass `filter`, newest first.
pub fn revisions(path: impl AsRef<Path>, filter: &Filter, limit: usize) -> Result<Vec<Revision>, Error> {
    read_history(path.as_ref(), |db| history::revisions(db, filter, limit))
}

/// Up to `limit` of the differences that change `number` made to `subject`, or to anything, after the first `skip`.
/// `None` if the history has no such change.
pub fn differences(
    path: impl AsRef<Path>,
    number: u64,
    subject: Option<&Subject>,
    skip: usize,
    limit: usize,
) -> Result<Option<Vec<Difference>>, Error> {
    read_history(path.as_ref(), |db| history::differences(db, number, subject, skip, limit))
}

/// Reverts change `number`, or with `None` the latest that has not been reverted and is not itself an undo. That is
/// a change too, and it is returned.
pub fn undo(path: impl AsRef<Path>, number: Option<u64>, author: &Author) -> Result<Revision, UndoError> {
    let (mut store, current) = Store::open(path.as_ref())?;
    let (new, undone) = store.undone(&current, number)?;
    store.commit_group(&[Edit { action: Action::Undo(undone), ..Edit::import(&current, &new, author) }])?;
    revisions(path, &Filter::default(), 1)?.pop().ok_or(UndoError::NothingToUndo)
}

fn unless_missing<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error { cause: Cause::Missing, .. }) => Ok(None),
        other => other.map(Some),
    }
}

fn read_named(db: &Connection, contents: Contents) -> Result<NamedNetwork, Fault> {
    match contents {
        Contents::Format1 => legacy::named_network(db),
        Contents::Current(head) => state::named_network(db, &head),
    }
}

/// Runs `read` within a transaction, so that all that it reads is of one moment.
fn snapshot<T>(path: &Path, read: impl Fn(&Connection, Contents) -> Result<T, Fault>) -> Result<T, Error> {
    let snapshot = || {
        let files = Files::at(path)?;
        connection::reading(&files, |db| {
            let transaction = db.transaction()?;
            read(&transaction, Contents::of(&transaction, &files)?)
        })
    };
    snapshot().map_err(|fault| fault.at(path))
}

/// A [`snapshot`] that warns of missing changes.
fn load_with<T>(path: &Path, read: impl Fn(&Connection, Contents) -> Result<T, Fault>) -> Result<T, Error> {
    // Read first: a writer's commits raise it.
    let acknowledged = Files::at(path).map_or(0, |files| lock::acknowledged(&files));
    let (loaded, contents) = snapshot(path, |db, contents| Ok((read(db, contents)?, contents)))?;
    if let Some(loss) = loss(path, acknowledged, contents) {
        tracing::warn!("{loss}");
    }
    Ok(loaded)
}

fn loss(path: &Path, acknowledged: i64, contents: Contents) -> Option<Error> {
    let lost = u64::try_from(acknowledged - contents.head().edits).ok().filter(|&lost| lost > 0)?;
    Some(Fault::from(Cause::Lost(lost)).at(path))
}

fn read_history<T>(path: &Path, read: impl Fn(&Connection) -> Result<T, Fault>) -> Result<T, Error> {
    snapshot(path, |db, contents| with_history(db, contents, |db, _| read(db)))
}

/// Runs `read` on the history in the current format. A reader migrates that of format 1 in memory.
fn with_history<T>(
    db: &Connection,
    contents: Contents,
    read: impl FnOnce(&Connection, &Head) -> Result<T, Fault>,
) -> Result<T, Fault> {
    match contents {
        Contents::Current(head) => read(db, &head).map_err(Fault::in_history),
        Contents::Format1 => {
            let (memory, mut head) = (Connection::open_in_memory()?, Head::default());
            connection::create_schema(&memory)?;
            legacy::copy_history(db, &memory, &mut head)?;
            read(&memory, &head)
        }
    }
}
