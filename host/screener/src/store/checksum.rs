//! Checksums of rows. They are part of the format.

use rusqlite::Row;
use rusqlite::types::ValueRef;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// XXH3 of each value in turn, seeded with the hash so far plus a number for its type.
pub(super) fn of<'a>(values: impl IntoIterator<Item = impl Into<ValueRef<'a>>>) -> i64 {
    let hash = values.into_iter().fold(0, |hash: u64, value| {
        let add = |tag: u64, bytes: &[u8]| xxh3_64_with_seed(bytes, hash.wrapping_add(tag));
        match value.into() {
            ValueRef::Null => add(1, &[]),
            ValueRef::Integer(number) => add(2, &number.to_le_bytes()),
            ValueRef::Real(number) => add(3, &number.to_le_bytes()),
            ValueRef::Text(bytes) => add(4, bytes),
            ValueRef::Blob(bytes) => add(5, bytes),
        }
    });
    hash.cast_signed()
}

/// Of the first `columns` of `row`.
pub(super) fn of_row(row: &Row<'_>, columns: usize) -> i64 {
    of((0..columns).map_while(|column| row.get_ref(column).ok()))
}

/// The sum of the checksums of a table's rows. It follows a change at the cost of the rows changed, and a row that
/// is lost or surplus upsets it as an altered one does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sum(pub i64);

impl Sum {
    pub fn add(&mut self, checksum: i64) {
        self.0 = self.0.wrapping_add(checksum);
    }

    pub fn remove(&mut self, checksum: i64) {
        self.0 = self.0.wrapping_sub(checksum);
    }
}
