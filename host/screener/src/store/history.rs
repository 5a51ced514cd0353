//! The record of who changed what, and when.

use rusqlite::Connection;

use super::error::Fault;
use super::{Author, Difference};

/// Older records are dropped, so that no sender can fill the disk by changing one definition for ever.
const MAX_RECORDS: i64 = 1_000_000;
/// The most differences that one change or import records singly.
const MAX_PER_CHANGE: usize = 1000;

/// One entry of the history.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// Its number, which rises with time.
    pub id: i64,
    /// When, in UTC, as in `2026-03-01T09:30:00.250Z`.
    pub at: String,
    /// Who, as an [`Author`] displays.
    pub author: String,
    /// What.
    pub difference: Difference,
}

pub(super) fn record(
    db: &Connection,
    author: &Author,
    mut differences: impl Iterator<Item = Difference>,
) -> Result<(), Fault> {
    let at: String = db.query_row("SELECT strftime('%Y-%m-%dT%H:%M:%fZ')", [], |row| row.get(0))?;
    let mut insert = db.prepare_cached("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?)")?;
    let mut insert =
        |it: Difference| insert.execute((&at, author.to_string(), it.subject, it.before, it.after));
    for difference in differences.by_ref().take(MAX_PER_CHANGE) {
        insert(difference)?;
    }
    if differences.next().is_some() {
        insert(Difference { subject: "more".into(), before: None, after: None })?;
    }
    db.prepare_cached("DELETE FROM history WHERE id <= (SELECT max(id) FROM history) - ?")?
        .execute([MAX_RECORDS])?;
    Ok(())
}

pub(super) fn read(db: &Connection, after: i64, limit: u32) -> Result<Vec<Record>, Fault> {
    let mut query = db.prepare(
        "SELECT id, at, author, subject, before, after FROM history WHERE id > ? ORDER BY id LIMIT ?",
    )?;
    let records = query.query_map((after, limit), |row| {
        let (id, at, author, subject, before, after) = row.try_into()?;
        Ok(Record { id, at, author, difference: Difference { subject, before, after } })
    })?;
    Ok(records.collect::<Result<_, _>>()?)
}
