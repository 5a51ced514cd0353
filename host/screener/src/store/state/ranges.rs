//! Tables whose rows give a value to ranges of identities that do not overlap.

use rusqlite::types::Value;
use rusqlite::{Connection, Row, params_from_iter};
use tetrascreen_pdu::{Ssi, SsiRange};

use crate::store::checksum::{self, Sum};
use crate::store::error::Fault;

/// How many new rows one statement inserts.
const BATCH: usize = 128;

/// From the first two columns.
pub(in crate::store) fn range(row: &Row<'_>) -> Result<SsiRange, Fault> {
    let ends = Ssi::new(row.get(0)?).zip(Ssi::new(row.get(1)?));
    let range = ends.and_then(|(first, last)| SsiRange::new(first, last));
    range.ok_or_else(|| Fault::damaged("a range of identities", "a number is out of range"))
}

/// [`super::scan`] for a table of ranges.
pub(super) fn scan(
    db: &Connection,
    table: &str,
    expected: Sum,
    mut take: impl FnMut(SsiRange, &Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut previous = None;
    super::scan(db, table, expected, |row| {
        let range = range(row)?;
        if previous.replace(range.last()) >= Some(range.first()) {
            return Err(Fault::damaged(
                format_args!("the table `{table}`"),
                "rows overlap or are out of order",
            ));
        }
        take(range, row)
    })
}

/// Changes one table, which has `N` columns after `first` and `last`.
pub(super) struct Ranges<'a, const N: usize> {
    db: &'a Connection,
    table: &'static str,
    sum: &'a mut Sum,
    /// The columns of new rows that wait for a full batch.
    added: Vec<Value>,
    statements: Statements,
}

struct Statements {
    around: String,
    delete: String,
    insert: String,
}

impl<'a, const N: usize> Ranges<'a, N> {
    const COLUMNS: usize = 2 + N;

    pub fn new(db: &'a Connection, table: &'static str, sum: &'a mut Sum) -> Self {
        let statements = Statements {
            around: format!(
                "SELECT * FROM {table}
                 WHERE first BETWEEN coalesce((SELECT max(first) FROM {table} WHERE first < ?1), ?1) AND ?2 + 1"
            ),
            delete: format!("DELETE FROM {table} WHERE first BETWEEN ? AND ?"),
            insert: Self::insertion(table, 1),
        };
        Self { db, table, sum, added: Vec::new(), statements }
    }

    /// Gives `value` to a range that has none.
    pub fn add(&mut self, range: SsiRange, value: [Value; N]) -> Result<(), Fault> {
        let start = self.added.len();
        self.added.extend([range.first().get().into(), range.last().get().into()].into_iter().chain(value));
        self.sum.add(checksum::of(&self.added[start..]));
        if self.added.len() == BATCH * Self::COLUMNS {
            let mut insert = self.db.prepare_cached(&Self::insertion(self.table, BATCH))?;
            insert.execute(params_from_iter(self.added.drain(..)))?;
        }
        Ok(())
    }

    /// Gives `value`, or none, to a range that has one throughout. `displaced` is told of each old value, and how
    /// many identities lose it. Neighbours with the same value join the new row, so that changes leave no splinters.
    pub fn replace(
        &mut self,
        range: SsiRange,
        value: Option<[Value; N]>,
        mut displaced: impl FnMut(&[Value; N], u32),
    ) -> Result<(), Fault> {
        let (mut joined, mut found, mut deleted, mut rests) = (range, 0, None::<[u32; 2]>, Vec::new());
        for (row, old) in self.around(range)? {
            let overlap = row.intersection(range).map_or(0, SsiRange::count);
            let union = joined.union(row).filter(|_| value.as_ref() == Some(&old));
            if overlap == 0 && union.is_none() {
                continue;
            }
            deleted = Some([deleted.map_or(row.first().get(), |[first, _]| first), row.first().get()]);
            self.sum.remove(checksum::of(&Self::columns(row, &old)));
            displaced(&old, overlap);
            found += overlap;
            match union {
                Some(union) => joined = union,
                None => rests.extend(outside(row, range).map(|rest| (rest, old.clone()))),
            }
        }
        // A damaged B-tree can hide a row from a search, and still show it to the next start's scan.
        if found != range.count() {
            let place = format_args!("the table `{}`", self.table);
            return Err(Fault::damaged(place, format_args!("a row for {range} is lost")));
        }
        deleted.map_or(Ok(0), |ends| self.db.prepare_cached(&self.statements.delete)?.execute(ends))?;
        let mut rows = rests.into_iter().chain(value.map(|value| (joined, value)));
        rows.try_for_each(|(range, value)| self.insert(range, &value))
    }

    /// [`Ranges::replace`] for each of `pieces`, which follow one another with no gap and differ from their neighbours.
    /// Only the two at the ends can join another row, so the rest are written in bulk.
    pub fn replace_all(
        &mut self,
        pieces: &[(SsiRange, [Value; N])],
        mut displaced: impl FnMut(&[Value; N], u32),
    ) -> Result<(), Fault> {
        let (ends, inner) = match pieces {
            [first, inner @ .., last] => (vec![first, last], inner),
            _ => (pieces.iter().collect(), &[][..]),
        };
        if let Some(span) = inner
            .first()
            .zip(inner.last())
            .and_then(|(one, other)| SsiRange::new(one.0.first(), other.0.last()))
        {
            self.replace(span, None, &mut displaced)?;
        }
        ends.into_iter()
            .try_for_each(|(range, value)| self.replace(*range, Some(value.clone()), &mut displaced))?;
        inner.iter().try_for_each(|(range, value)| self.add(*range, value.clone()))
    }

    pub fn finish(self) -> Result<(), Fault> {
        for row in self.added.chunks(Self::COLUMNS) {
            self.db.prepare_cached(&self.statements.insert)?.execute(params_from_iter(row))?;
        }
        Ok(())
    }

    /// The rows that overlap `range`, and its neighbours.
    fn around(&self, range: SsiRange) -> Result<Vec<(SsiRange, [Value; N])>, Fault> {
        let mut query = self.db.prepare_cached(&self.statements.around)?;
        let rows = query.query_and_then([range.first().get(), range.last().get()], |row| {
            let mut value = [const { Value::Null }; N];
            for (index, column) in value.iter_mut().enumerate() {
                *column = row.get(2 + index)?;
            }
            Ok((self::range(row)?, value))
        })?;
        rows.collect()
    }

    fn insert(&mut self, range: SsiRange, value: &[Value; N]) -> Result<(), Fault> {
        let columns = Self::columns(range, value);
        self.sum.add(checksum::of(&columns));
        self.db.prepare_cached(&self.statements.insert)?.execute(params_from_iter(columns))?;
        Ok(())
    }

    fn columns(range: SsiRange, value: &[Value; N]) -> Vec<Value> {
        [range.first().get().into(), range.last().get().into()].into_iter().chain(value.clone()).collect()
    }

    fn insertion(table: &str, rows: usize) -> String {
        // With the default, ABORT, SQLite would journal each statement so as to undo it alone.
        let row = format!("(?, ?{})", ", ?".repeat(N));
        format!("INSERT OR FAIL INTO {table} VALUES {}", vec![row.as_str(); rows].join(", "))
    }
}

/// The parts of `row` below and above `range`, which overlaps it.
fn outside(row: SsiRange, range: SsiRange) -> impl Iterator<Item = SsiRange> {
    let below =
        range.first().get().checked_sub(1).and_then(|last| SsiRange::new(row.first(), Ssi::new(last)?));
    let above = Ssi::new(range.last().get() + 1).and_then(|first| SsiRange::new(first, row.last()));
    below.into_iter().chain(above)
}
