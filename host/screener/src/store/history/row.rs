//! One row of the table `changes`.

use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Params, ToSql, params_from_iter};

use super::Counts;
use crate::store::error::{Cause, Fault};
use crate::store::{Action, checksum};

/// Those that `checksum` covers.
const COLUMNS: usize = 10;
/// A change with more differences is one record.
const MAX_RECORDS: u64 = 1000;

/// All but the differences, which may be large.
pub(super) struct Row {
    pub number: i64,
    pub at: String,
    pub author: String,
    pub action: Action,
    pub counts: Counts,
    pub last_record: i64,
    pub digest: i64,
}

impl Row {
    /// Whether it is one record, rather than one for each difference.
    pub fn is_summarised(&self) -> bool {
        self.counts.total() > MAX_RECORDS && self.action != Action::Migrated
    }

    pub fn records(&self) -> i64 {
        if self.is_summarised() { 1 } else { self.counts.total().cast_signed() }
    }

    pub fn insert(&self, db: &Connection, differences: &[u8]) -> Result<(), Fault> {
        let Counts { added, changed, removed } = self.counts;
        let undoes = if let Action::Undo(number) = self.action { number } else { 0 };
        let texts = [&self.at, &self.author, self.action.word()].map(|text: &str| Value::Text(text.into()));
        let counts = [undoes, added, changed, removed].map(|count| count.cast_signed().into());
        let columns =
            [&[self.number.into()][..], &texts, &counts, &[self.last_record.into(), self.digest.into()]]
                .concat();
        let checksum = checksum::of(&columns);
        let values =
            columns.iter().map(|value| value as &dyn ToSql).chain([&checksum as &dyn ToSql, &differences]);
        let statement = "INSERT INTO changes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        db.prepare_cached(statement)?.execute(params_from_iter(values))?;
        Ok(())
    }

    /// Passes the rows that `clauses` select to `take`, until it returns false.
    pub fn each(
        db: &Connection,
        clauses: &str,
        values: impl Params,
        mut take: impl FnMut(Self) -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        let mut query = db.prepare_cached(&format!(
            "SELECT number, at, author, action, undoes, added, changed, removed, last_record, digest, checksum
             FROM changes {clauses}"
        ))?;
        let mut rows = query.query(values)?;
        while let Some(row) = rows.next()?
            && take(Self::read(row)?)?
        {}
        Ok(())
    }

    pub fn find(db: &Connection, number: u64) -> Result<Option<Self>, Fault> {
        let mut found = None;
        Self::each(db, "WHERE number = ?", [number.cast_signed()], |row| Ok(found.replace(row).is_some()))?;
        Ok(found)
    }

    pub fn differences(&self, db: &Connection) -> Result<Vec<u8>, Fault> {
        let mut query = db.prepare_cached("SELECT differences FROM changes WHERE number = ?")?;
        let bytes: Vec<u8> = query.query_row([self.number], |row| row.get(0))?;
        if digest(&bytes) == self.digest { Ok(bytes) } else { Err(altered(self.number)) }
    }

    fn read(row: &rusqlite::Row<'_>) -> Result<Self, Fault> {
        let number = row.get(0)?;
        if checksum::of_row(row, COLUMNS) != row.get::<_, i64>(COLUMNS)? {
            return Err(altered(number));
        }
        let count = |column| row.get(column).map(i64::cast_unsigned);
        let word: String = row.get(3)?;
        let actions =
            [Action::Edit, Action::Import, Action::Undo(count(4)?), Action::Restore, Action::Migrated];
        let action = actions.into_iter().find(|action| action.word() == word);
        Ok(Self {
            number,
            at: row.get(1)?,
            author: row.get(2)?,
            action: action
                .ok_or_else(|| Cause::Unsupported(format!("the action `{word}` in the history")))?,
            counts: Counts { added: count(5)?, changed: count(6)?, removed: count(7)? },
            last_record: row.get(8)?,
            digest: row.get(9)?,
        })
    }
}

pub(super) fn digest(differences: &[u8]) -> i64 {
    checksum::of([ValueRef::Blob(differences)])
}

fn altered(number: i64) -> Fault {
    Fault::damaged(format_args!("change {number}"), "the checksum does not match")
}
