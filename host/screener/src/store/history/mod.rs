//! The record of who changed what, and when.

mod codec;
mod compare;
mod delta;
mod difference;
mod filter;
mod query;
mod revert;
mod row;
mod undo;

use rusqlite::{Connection, OptionalExtension};

use self::codec::Encoder;
use self::compare::compare;
use self::delta::{Delta, Joiner};
pub use self::difference::{Counts, Difference};
pub use self::filter::{Filter, Subject, Time, TimeError};
pub use self::query::{Record, Revision};
pub(super) use self::query::{differences, records, revisions, verify};
use self::row::Row;
pub use self::undo::UndoError;
pub(super) use self::undo::undone;
use super::error::Fault;
use super::head::Head;
use super::{Action, Author};
use crate::named::NamedNetwork;

/// Older changes are dropped, so that no sender can fill the disk by changing one definition for ever.
const MAX_CHANGES: i64 = 1_000_000;
const MAX_BYTES: i64 = 1 << 30;

/// All that differs, registrations included, in the order of a network file. With no `old`, everything is new.
pub(super) fn differences_between<'a>(
    old: Option<&'a NamedNetwork>,
    new: &'a NamedNetwork,
) -> impl Iterator<Item = Difference> {
    compare(old, new).flat_map(|delta| delta.differences())
}

/// Records the change from `old` to `new`, if there is one. Counts what [`differences_between`] would list.
pub(super) fn record(
    db: &Connection,
    head: &mut Head,
    old: Option<&NamedNetwork>,
    new: &NamedNetwork,
    author: &Author,
    action: Action,
) -> Result<Counts, Fault> {
    let (mut all, mut change, mut joiner) = (Counts::default(), Change::default(), Joiner::default());
    for delta in compare(old, new) {
        delta.count(&mut all);
        let Delta::Identities(range, mut sides) = delta else {
            change.push(delta);
            continue;
        };
        let sites = sides.each_mut().map(|side| side.as_mut()?.site.take());
        if sides[0].is_some() && sites[0] != sites[1] {
            change.push(Delta::Registration(range, sites));
        }
        joiner.push(range, sides).into_iter().for_each(|delta| change.push(delta));
    }
    joiner.finish().into_iter().for_each(|delta| change.push(delta));

    let is_recorded = match action {
        Action::Edit => change.counts.total() > 0,
        // An import that only moves registrations lists nothing, but can be undone.
        Action::Import => all.total() > 0,
        _ => true,
    };
    if is_recorded {
        let at = db.query_row("SELECT strftime(?)", [filter::TIME_FORMAT], |row| row.get(0))?;
        let mut row = change.row(head, at, author.to_string(), action);
        row.last_record += row.records();
        change.append(db, head, &row).map_err(Fault::in_history)?;
    }
    Ok(all)
}

/// Records what format 1 had, up to the record `head.last_record`.
pub(super) fn record_migrated(
    db: &Connection,
    head: &mut Head,
    at: String,
    author: String,
    differences: Vec<Difference>,
) -> Result<(), Fault> {
    let mut change = Change::default();
    differences.into_iter().for_each(|difference| change.push(Delta::Migrated(difference)));
    change.append(db, head, &change.row(head, at, author, Action::Migrated))
}

/// The differences of a change that is being recorded.
#[derive(Default)]
struct Change {
    encoder: Encoder,
    counts: Counts,
}

impl Change {
    fn push(&mut self, delta: Delta) {
        delta.count(&mut self.counts);
        self.encoder.push(&delta);
    }

    fn row(&self, head: &Head, at: String, author: String, action: Action) -> Row {
        let (number, digest) = (head.revision + 1, row::digest(&self.encoder.bytes));
        Row { number, at, author, action, counts: self.counts, last_record: head.last_record, digest }
    }

    fn append(&self, db: &Connection, head: &mut Head, row: &Row) -> Result<(), Fault> {
        row.insert(db, &self.encoder.bytes)?;
        (head.revision, head.last_record) = (row.number, row.last_record);
        head.history_bytes += self.encoder.bytes.len() as i64;
        prune(db, head, MAX_CHANGES, MAX_BYTES)
    }
}

/// The latest change stays, whatever its size.
fn prune(db: &Connection, head: &mut Head, max_changes: i64, max_bytes: i64) -> Result<(), Fault> {
    while head.revision - head.pruned > if head.history_bytes > max_bytes { 1 } else { max_changes } {
        head.pruned += 1;
        let mut delete =
            db.prepare_cached("DELETE FROM changes WHERE number = ? RETURNING length(differences)")?;
        head.history_bytes -= delete.query_row([head.pruned], |row| row.get(0)).optional()?.unwrap_or(0);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::files::connection;

    #[test]
    fn the_oldest_changes_go_when_there_are_too_many_or_they_are_too_large() -> Result<(), Fault> {
        let (db, mut head) = (Connection::open_in_memory()?, Head::default());
        connection::create_schema(&db)?;
        for _ in 0..10 {
            // 100 bytes: a tag, a length, the subject and two absent sides.
            let difference = Difference { subject: "x".repeat(96), before: None, after: None };
            record_migrated(&db, &mut head, String::new(), String::new(), vec![difference])?;
        }
        for (max_changes, max_bytes, kept) in [(10, 1000, 10), (8, 1000, 8), (8, 599, 5), (8, 0, 1)] {
            prune(&db, &mut head, max_changes, max_bytes)?;
            let numbers: Vec<_> =
                revisions(&db, &Filter::default(), 99)?.iter().map(|change| change.number).collect();
            assert_eq!(numbers, (11 - kept..=10).rev().collect::<Vec<_>>());
            verify(&db, &head)?;
        }
        Ok(())
    }
}
