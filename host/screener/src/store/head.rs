//! The one row that every commit rewrites: the counters, and the checksums of the other tables.

use rusqlite::types::ValueRef;
use rusqlite::{Connection, params_from_iter};

use super::checksum::{self, Sum};
use super::error::Fault;

const FIELDS: usize = 11;

/// `schema.sql` describes the fields.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub edits: i64,
    pub revision: i64,
    pub pruned: i64,
    pub last_record: i64,
    pub history_bytes: i64,
    pub log_base: i64,
    pub tables: Sum,
    pub shared: Sum,
    pub identities: Sum,
    pub registrations: Sum,
    pub labels: Sum,
}

impl Head {
    pub fn read(db: &Connection) -> Result<Self, Fault> {
        let mut head = Self::default();
        let stored = db.query_one("SELECT * FROM head", [], |row| {
            for (index, field) in head.fields().into_iter().enumerate() {
                *field = row.get(1 + index)?;
            }
            row.get::<_, i64>(1 + FIELDS)
        });
        if stored.map_err(|error| Fault::from(error).within("the head"))? != head.checksum() {
            return Err(Fault::damaged("the head", "the checksum does not match"));
        }
        Ok(head)
    }

    pub fn write(mut self, db: &Connection) -> Result<(), Fault> {
        let values = self.fields().map(|field| *field).into_iter().chain([self.checksum()]);
        let statement = "REPLACE INTO head VALUES (1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        db.prepare_cached(statement)?.execute(params_from_iter(values))?;
        Ok(())
    }

    fn checksum(mut self) -> i64 {
        checksum::of(self.fields().map(|field| ValueRef::Integer(*field)))
    }

    /// In the order of the columns.
    fn fields(&mut self) -> [&mut i64; FIELDS] {
        [
            &mut self.edits,
            &mut self.revision,
            &mut self.pruned,
            &mut self.last_record,
            &mut self.history_bytes,
            &mut self.log_base,
            &mut self.tables.0,
            &mut self.shared.0,
            &mut self.identities.0,
            &mut self.registrations.0,
            &mut self.labels.0,
        ]
    }
}
