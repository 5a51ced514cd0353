//! Keeps a network in an SQLite database, which `docs/store.md` describes.
//!
//! [`import`] makes a database, and [`Screener::open`](crate::Screener::open) screens from it and writes each
//! change to it. There is one such writer at a time. The other functions only read, and work beside a writer.

mod author;
mod difference;
#[allow(dead_code, reason = "the screener does not commit in groups yet")]
mod edit;
mod error;
mod file;
mod format;
mod history;
mod read;
mod write;

use std::path::{Path, PathBuf};

use rusqlite::{Connection, TransactionBehavior};
use tetrascreen_swmi::Network;

pub use self::author::Author;
pub use self::difference::{Counts, Difference};
pub(crate) use self::edit::Edit;
use self::error::Fault;
pub use self::error::{Cause, Error};
pub use self::history::Record;
use self::write::Writer;
use crate::named::NamedNetwork;

/// Makes the database at `path` hold `new` and nothing else, all at once or not at all. It is created if need be,
/// and keeps its history. Returns how many differences there were, as [`preview`] lists them.
pub fn import(path: impl AsRef<Path>, new: &NamedNetwork, author: &Author) -> Result<usize, Error> {
    let path = path.as_ref();
    let import = || {
        let mut db = file::open_or_create(path)?;
        let _lock = file::claim(&db, path)?;
        let db = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let old = file::holds_network(&db)?.then(|| read::named_network(&db)).transpose()?;
        if old.is_none() {
            file::create_schema(&db)?;
        }
        Writer::new(&db).replace_all(new)?;
        let mut count = 0;
        let mut differences = difference::between(old.as_ref(), new).inspect(|_| count += 1);
        history::record(&db, author, &mut differences)?;
        differences.for_each(drop);
        db.commit()?;
        Ok(count)
    };
    import().map_err(|fault: Fault| fault.at(path))
}

/// Replaces what the database holds with what `edit` makes of it, all at once or not at all. No other writer can
/// come in between. Returns how many differences there were.
pub fn update<E: From<Error>>(
    path: impl AsRef<Path>,
    author: &Author,
    edit: impl FnOnce(NamedNetwork) -> Result<NamedNetwork, E>,
) -> Result<usize, E> {
    let (mut store, old) = Store::open(path.as_ref())?;
    let new = edit(old.clone())?;
    store.commit(&old, &new, author)?;
    Ok(difference::between(Some(&old), &new).count())
}

/// [`import`] of what `make` gives for the network that the database holds, if it holds one.
pub fn replace<E: From<Error>>(
    path: impl AsRef<Path>,
    author: &Author,
    make: impl FnOnce(Option<&NamedNetwork>) -> Result<NamedNetwork, E>,
) -> Result<Counts, E> {
    let (store, old) = match Store::open(path.as_ref()) {
        Err(Error { cause: Cause::Missing, .. }) => None,
        opened => Some(opened?),
    }
    .unzip();
    let new = make(old.as_ref())?;
    drop(store);
    import(path, &new, author)?;
    let mut counts = Counts::default();
    difference::between(old.as_ref(), &new).for_each(|difference| counts.add(&difference));
    Ok(counts)
}

/// Passes each thing that [`import`] would change to `show`, and changes nothing.
pub fn preview(
    path: impl AsRef<Path>,
    new: &NamedNetwork,
    show: impl FnMut(Difference),
) -> Result<(), Error> {
    let old = match load_named(path) {
        Err(Error { cause: Cause::Missing, .. }) => None,
        loaded => Some(loaded?),
    };
    difference::between(old.as_ref(), new).for_each(show);
    Ok(())
}

/// The network as it stands now.
pub fn load(path: impl AsRef<Path>) -> Result<Network, Error> {
    snapshot(path.as_ref(), read::network)
}

/// [`load`], with the names. [`network_file::write`](crate::network_file::write) exports the result.
pub fn load_named(path: impl AsRef<Path>) -> Result<NamedNetwork, Error> {
    snapshot(path.as_ref(), read::named_network)
}

/// Up to `limit` records of the history that follow number `after`, oldest first. The first of all follows 0.
pub fn history(path: impl AsRef<Path>, after: i64, limit: u32) -> Result<Vec<Record>, Error> {
    snapshot(path.as_ref(), |db| history::read(db, after, limit))
}

fn snapshot<T>(path: &Path, read: impl FnOnce(&Connection) -> Result<T, Fault>) -> Result<T, Error> {
    file::open(path).and_then(|mut db| read(&*db.transaction()?)).map_err(|fault| fault.at(path))
}

/// A database, held as its one writer.
pub(crate) struct Store {
    path: PathBuf,
    db: Connection,
    /// Dropped after the connection.
    _lock: file::Lock,
}

impl Store {
    pub fn open(path: &Path) -> Result<(Self, NamedNetwork), Error> {
        let open = || {
            let mut db = file::open(path)?;
            let lock = file::claim(&db, path)?;
            let named = read::named_network(&*db.transaction()?)?;
            Ok((Self { path: path.into(), db, _lock: lock }, named))
        };
        open().map_err(|fault: Fault| fault.at(path))
    }

    /// Replaces `before`, an excerpt of what the store holds, with `after`: durably, and all or none.
    pub fn commit(
        &mut self,
        before: &NamedNetwork,
        after: &NamedNetwork,
        author: &Author,
    ) -> Result<(), Error> {
        self.commit_group(&[Edit::import(before, after, author)]).map(drop)
    }

    /// Makes all of `edits` durable with one sync, or none. Returns the revision.
    pub fn commit_group(&mut self, edits: &[Edit<'_>]) -> Result<u64, Error> {
        let mut commit = || {
            let db = self.db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for Edit { before, after, author, .. } in edits {
                Writer::new(&db).replace(before, after)?;
                // Registrations and deliveries would soon push every definition out of the history.
                if *author != Author::Swmi {
                    history::record(&db, author, difference::between(Some(before), after))?;
                }
            }
            Ok(db.commit()?)
        };
        commit().map_err(|fault: Fault| fault.at(&self.path))?;
        Ok(self.revision())
    }

    /// The number of the latest change in the history.
    pub fn revision(&self) -> u64 {
        self.db.query_row("SELECT max(id) FROM history", [], |row| row.get(0)).map_or(0, i64::cast_unsigned)
    }

    /// Whether the database is still there to take changes.
    #[allow(dead_code, reason = "the screener does not report its health yet")]
    pub fn check(&mut self) -> Result<(), Error> {
        self.path.metadata().map(drop).map_err(|error| Fault::from(error).at(&self.path))
    }
}
