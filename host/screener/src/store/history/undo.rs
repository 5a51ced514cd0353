//! Chooses the change to revert, and works out the network without it.

use std::collections::HashSet;
use std::path::Path;

use rusqlite::Connection;
use tetrascreen_swmi::Restated;

use super::delta::Delta;
use super::revert::{Obstacle, revert};
use super::row::Row;
use super::{Difference, codec};
use crate::named::NamedNetwork;
use crate::store::error::{Error, Fault};
use crate::store::{Action, tables};

/// Why nothing was undone.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum UndoError {
    /// The database could not be read or written.
    #[error(transparent)]
    Store(#[from] Error),
    /// The history has no change with this number.
    #[error("the history has no change {0}")]
    NoSuchChange(u64),
    /// No change is left that has not been undone.
    #[error("there is nothing to undo")]
    NothingToUndo,
    /// The change cannot be reverted.
    #[error("change {number} cannot be undone: {reason}")]
    #[non_exhaustive]
    Irreversible {
        /// The change.
        number: u64,
        /// Why not.
        reason: String,
    },
    /// Some of what the change did has been changed again, and reverting it would lose that.
    #[error("change {number} cannot be undone: some of what it did has changed since")]
    #[non_exhaustive]
    ChangedSince {
        /// The change.
        number: u64,
        /// Up to 100 things. `before` is how the change left each, and `after` is how it is now.
        since: Vec<Difference>,
    },
}

pub(in crate::store) fn undone(
    db: &Connection,
    path: &Path,
    current: &NamedNetwork,
    number: Option<u64>,
) -> Result<(NamedNetwork, u64), UndoError> {
    let failed = |fault: Fault| fault.in_history().at(path);
    let row = match number {
        Some(number) => Row::find(db, number).map_err(failed)?.ok_or(UndoError::NoSuchChange(number))?,
        None => latest_in_force(db).map_err(failed)?.ok_or(UndoError::NothingToUndo)?,
    };
    let number = row.number.cast_unsigned();
    let irreversible = |reason: &str| UndoError::Irreversible { number, reason: reason.into() };
    match row.action {
        Action::Migrated => return Err(irreversible("an earlier release made it, and recorded too little")),
        Action::Restore => return Err(irreversible("it restored the database from a backup")),
        _ => {}
    }
    let bytes = row.differences(db).map_err(failed)?;
    let deltas: Vec<_> = codec::decode(&bytes).collect::<Result<_, _>>().map_err(failed)?;
    if matches!(deltas.first(), Some(Delta::Table(place, [None, _])) if *place == tables::settings()) {
        return Err(irreversible("it made the network"));
    }
    let mut after = revert(current, &deltas).map_err(|obstacle| match obstacle {
        Obstacle::ChangedSince(since) => UndoError::ChangedSince { number, since },
        Obstacle::Invalid(reason) => irreversible(&reason),
    })?;
    after.follow(Some(current), Restated::AllRequests);
    Ok((after, number))
}

/// Passes over each undo and the change that it reverted, so that repeated undos go further back.
fn latest_in_force(db: &Connection) -> Result<Option<Row>, Fault> {
    let (mut undone, mut found) = (HashSet::new(), None);
    Row::each(db, "ORDER BY number DESC", [], |row| {
        match row.action {
            _ if undone.contains(&row.number) => {}
            Action::Undo(number) => drop(undone.insert(number.cast_signed())),
            Action::Restore => {}
            _ => found = Some(row),
        }
        Ok(found.is_none())
    })?;
    Ok(found)
}
