//! Reads the history: by change, or as one flat list of records.

use rusqlite::Connection;

use super::row::Row;
use super::{Counts, Difference, Filter, Subject, codec};
use crate::store::Action;
use crate::store::error::{Cause, Fault};
use crate::store::head::Head;

/// How many differences come with a [`Revision`].
const SHOWN: usize = 10;

/// One change: all that one edit, import or undo did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Revision {
    /// Its number. Each change takes the next.
    pub number: u64,
    /// When, in UTC, as in `2026-03-01T09:30:00.250Z`.
    pub at: String,
    /// Who, as an [`Author`](crate::store::Author) displays.
    pub author: String,
    /// How.
    pub action: Action,
    /// How many differences it made in all.
    pub counts: Counts,
    /// The first ten of them that are about the filter's subject. [`differences`](crate::store::differences) has all.
    pub differences: Vec<Difference>,
    /// Whether there are more such.
    pub has_more: bool,
}

/// One difference that a change made. A change of more than 1,000 is one record, whose subject is `changes` and whose
/// `after` has their [`Counts`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// Its number, which rises with time.
    pub id: i64,
    /// The number of its change.
    pub revision: u64,
    /// When, in UTC, as in `2026-03-01T09:30:00.250Z`.
    pub at: String,
    /// Who, as an [`Author`](crate::store::Author) displays.
    pub author: String,
    /// What.
    pub difference: Difference,
}

pub(in crate::store) fn records(db: &Connection, after: i64, limit: usize) -> Result<Vec<Record>, Fault> {
    let mut records = Vec::new();
    Row::each(db, "WHERE last_record > ? ORDER BY last_record", [after], |row| {
        let differences = if row.is_summarised() {
            vec![summary(row.counts)]
        } else {
            list(db, &row, None, 0, usize::MAX)?
        };
        let numbered = (row.last_record - row.records() + 1..).zip(differences).filter(|&(id, _)| id > after);
        let revision = row.number.cast_unsigned();
        let record = |(id, difference)| Record {
            id,
            revision,
            at: row.at.clone(),
            author: row.author.clone(),
            difference,
        };
        records.extend(numbered.take(limit - records.len()).map(record));
        Ok(records.len() < limit)
    })?;
    Ok(records)
}

fn summary(Counts { added, changed, removed }: Counts) -> Difference {
    let counts = format!("{{ added = {added}, changed = {changed}, removed = {removed} }}");
    Difference { subject: "changes".into(), before: None, after: Some(counts) }
}

pub(in crate::store) fn revisions(
    db: &Connection,
    filter: &Filter,
    limit: usize,
) -> Result<Vec<Revision>, Fault> {
    let before = filter.before.and_then(|number| i64::try_from(number).ok()).unwrap_or(i64::MAX);
    let mut revisions = Vec::new();
    Row::each(db, "WHERE number < ? ORDER BY number DESC", [before], |row| {
        if revisions.len() < limit && filter.admits(&row) {
            let mut differences = list(db, &row, filter.subject.as_ref(), 0, SHOWN + 1)?;
            if filter.subject.is_none() || !differences.is_empty() {
                let (Row { number, at, author, action, counts, .. }, has_more) =
                    (row, differences.len() > SHOWN);
                differences.truncate(SHOWN);
                revisions.push(Revision {
                    number: number.cast_unsigned(),
                    at,
                    author,
                    action,
                    counts,
                    differences,
                    has_more,
                });
            }
        }
        Ok(revisions.len() < limit)
    })?;
    Ok(revisions)
}

pub(in crate::store) fn differences(
    db: &Connection,
    number: u64,
    subject: Option<&Subject>,
    skip: usize,
    limit: usize,
) -> Result<Option<Vec<Difference>>, Fault> {
    Row::find(db, number)?.map(|row| list(db, &row, subject, skip, limit)).transpose()
}

fn list(
    db: &Connection,
    row: &Row,
    subject: Option<&Subject>,
    skip: usize,
    limit: usize,
) -> Result<Vec<Difference>, Fault> {
    let (mut listed, mut skip) = (Vec::new(), skip);
    for delta in codec::decode(&row.differences(db)?) {
        let (delta, mut counts) = (delta?, Counts::default());
        // Counting is far quicker than spelling.
        delta.count(&mut counts);
        if subject.is_none() && counts.total() as usize <= skip {
            skip -= counts.total() as usize;
            continue;
        }
        let selected = Subject::select(subject, &delta);
        let skipped = skip.min(selected.len());
        skip -= skipped;
        listed.extend(selected.into_iter().skip(skipped).take(limit - listed.len()));
        if listed.len() == limit {
            break;
        }
    }
    Ok(listed)
}

/// Checks that every change is there, and is as it was written.
pub(in crate::store) fn verify(db: &Connection, head: &Head) -> Result<(), Fault> {
    let mut expected = head.pruned + 1..=head.revision;
    let damaged = |number, cause| Fault::from(Cause::Damaged(format!("change {number} is {cause}")));
    Row::each(db, "ORDER BY number", [], |row| match expected.next() {
        Some(number) if number == row.number => row.differences(db).map(|_| true),
        Some(number) if number < row.number => Err(damaged(number, "lost")),
        _ => Err(damaged(row.number, "surplus")),
    })?;
    expected.next().map_or(Ok(()), |number| Err(damaged(number, "lost")))
}
