//! The rows that hold the network as it stands.

mod ranges;
mod read;
mod shared;
mod write;

use rusqlite::{Connection, Row};

pub(super) use self::ranges::range;
pub(super) use self::read::{Labels, named_network, network, site_id};
pub(super) use self::write::write;
use super::checksum::{self, Sum};
use super::error::Fault;

/// Passes every row of `table` to `take`, and then checks that they have the sum `expected`.
fn scan(
    db: &Connection,
    table: &str,
    expected: Sum,
    mut take: impl FnMut(&Row<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (place, mut sum) = (format!("the table `{table}`"), Sum::default());
    let mut read = || {
        let mut query = db.prepare(&format!("SELECT * FROM {table}"))?;
        let columns = query.column_count();
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            sum.add(checksum::of_row(row, columns));
            take(row)?;
        }
        Ok(())
    };
    read().map_err(|fault: Fault| fault.within(&place))?;
    if sum == expected { Ok(()) } else { Err(Fault::damaged(place, "a row is altered, lost or surplus")) }
}
