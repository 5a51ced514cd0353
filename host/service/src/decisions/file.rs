//! Writes the log's file, and keeps it within its limits.

use std::collections::BTreeMap;
use std::fs::OpenOptions;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use jiff::Timestamp;
use rusqlite::{Connection, ErrorCode, Row, params};
use serde_json::Value;

use super::record::{Dialled, Record};
use crate::json::Called;

/// "TSDL"
const APPLICATION_ID: i32 = 0x5453_444c;
const FORMAT: i32 = 1;

pub(super) const MINUTE: i64 = 60_000_000;
/// The rows that one step of pruning deletes.
const PRUNE_STEP: i64 = 2000;
/// The log stops growing when its disk has less than this free, since the definitions may be on the same one.
const RESERVED_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub struct Retention {
    pub days: u32,
    pub bytes: u64,
    pub is_rejections_only: bool,
}

pub(super) struct LogFile {
    db: Connection,
    path: PathBuf,
    retention: Retention,
}

/// Whether `db` holds a log yet. It is an error if it holds something else.
pub(super) fn holds_log(db: &Connection) -> Result<bool> {
    let header = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) \
                  FROM pragma_application_id, pragma_user_version";
    match db.query_row(header, [], |row| <(i32, i32, i64)>::try_from(row)) {
        Ok((0, 0, 0)) => Ok(false),
        Ok((APPLICATION_ID, FORMAT, _)) => Ok(true),
        Ok((APPLICATION_ID, newer, _)) => {
            bail!(
                "this log has format {newer}, and this tetrascreen reads format {FORMAT}: install a newer one"
            )
        }
        Err(error) if error.sqlite_error_code() != Some(ErrorCode::NotADatabase) => Err(error.into()),
        _ => Err(NotALog.into()),
    }
}

/// The file is something else, and is left as it is.
#[derive(Debug, thiserror::Error)]
#[error("this is not a decision log")]
pub(super) struct NotALog;

impl LogFile {
    pub fn open(path: &Path, retention: Retention) -> Result<Self> {
        // Opening and closing a file that SQLite has open in this process would drop its locks.
        if !path.exists() {
            let mut options = OpenOptions::new();
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
            options.append(true).create(true).open(path)?;
        }
        let db = Connection::open(path)?;
        db.busy_timeout(Duration::from_secs(1))?;
        let is_made = holds_log(&db)?;
        // A power cut may lose the latest decisions, and cannot damage the file.
        db.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 4194304;
             PRAGMA secure_delete = ON",
        )?;
        if !is_made {
            let schema = include_str!("schema.sql");
            db.execute_batch(&format!(
                "BEGIN; {schema} PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}; COMMIT"
            ))?;
        }
        Ok(Self { db, path: path.into(), retention })
    }

    /// Writes all of `records` or none.
    pub fn append(&mut self, records: &[Record]) -> Result<()> {
        ensure!(self.path.exists(), "the file has been moved or deleted");
        ensure!(
            free_bytes(&self.path).is_none_or(|free| free >= RESERVED_BYTES),
            "its disk has less than {} MiB free",
            RESERVED_BYTES >> 20
        );
        let db = self.db.transaction()?;
        let mut counts = BTreeMap::<_, i64>::new();
        for record in records {
            // After the clock is set back, a microsecond may be taken.
            let mut id = record.id;
            while !insert(&db, id, record)? {
                id += 1;
            }
            let reason = record.reason.as_deref().unwrap_or_default();
            *counts.entry((id / MINUTE, &record.verdict, reason, &record.decided_by)).or_default() += 1;
        }
        for ((minute, verdict, reason, decided_by), count) in counts {
            db.prepare_cached(
                "INSERT INTO counts VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count",
            )?
            .execute((minute, verdict, reason, decided_by, count))?;
        }
        Ok(db.commit()?)
    }

    /// Deletes some of what is too old or too much, and says whether more may be.
    pub fn prune(&mut self) -> Result<bool> {
        let used = "SELECT (page_count - freelist_count) * page_size \
                    FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
        let used: i64 = self.db.query_row(used, [], |row| row.get(0))?;
        let oldest_kept = match used.unsigned_abs() > self.retention.bytes {
            true => i64::MAX,
            false => Timestamp::now().as_microsecond() - i64::from(self.retention.days) * 24 * 60 * MINUTE,
        };
        let deleted = self
            .db
            .prepare_cached("DELETE FROM decisions WHERE id IN (SELECT id FROM decisions WHERE id < ? ORDER BY id LIMIT ?)")?
            .execute([oldest_kept, PRUNE_STEP])?;
        if deleted > 0 {
            let older =
                "DELETE FROM counts WHERE minute < ifnull((SELECT min(id) FROM decisions) / ?, minute + 1)";
            self.db.execute(older, [MINUTE])?;
        }
        Ok(deleted as i64 == PRUNE_STEP)
    }
}

/// `false` if `id` is taken.
fn insert(db: &Connection, id: i64, record: &Record) -> rusqlite::Result<bool> {
    let Record { call, called, .. } = record;
    let (to, called) = (call.to.as_ref(), called.as_ref());
    let mut insert = db.prepare_cached(
        "INSERT INTO decisions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT DO NOTHING",
    )?;
    let inserted = insert.execute(params![
        id,
        call.from,
        call.site,
        to.and_then(Value::as_i64),
        to.and_then(Value::as_str),
        call.short,
        call.external,
        call.service,
        call.group,
        call.area,
        call.priority,
        call.status,
        called.map(|called| called.mcc),
        called.map(|called| called.mnc),
        called.map(|called| called.ssi),
        called.and_then(|called| called.external.as_deref()),
        record.verdict,
        record.reason,
        record.emergency,
        record.rule,
        record.revision,
        record.decided_by,
    ])?;
    Ok(inserted == 1)
}

/// The reverse of [`insert`].
pub(super) fn read(row: &Row<'_>) -> rusqlite::Result<Record> {
    let id = row.get(0)?;
    let (ssi, tsi): (Option<u32>, Option<String>) = (row.get(3)?, row.get(4)?);
    let called = match row.get(14)? {
        Some(ssi) => Some(Called { mcc: row.get(12)?, mnc: row.get(13)?, ssi, external: row.get(15)? }),
        None => None,
    };
    Ok(Record {
        id,
        at: Timestamp::from_microsecond(id).unwrap_or_default(),
        call: Dialled {
            from: row.get(1)?,
            site: row.get(2)?,
            to: ssi.map(Value::from).or(tsi.map(Value::from)),
            short: row.get(5)?,
            external: row.get(6)?,
            service: row.get(7)?,
            group: row.get(8)?,
            area: row.get(9)?,
            priority: row.get(10)?,
            status: row.get(11)?,
        },
        called,
        verdict: row.get(16)?,
        reason: row.get(17)?,
        emergency: row.get(18)?,
        rule: row.get(19)?,
        revision: row.get(20)?,
        decided_by: row.get(21)?,
    })
}

#[cfg(target_os = "linux")]
fn free_bytes(path: &Path) -> Option<u64> {
    rustix::fs::statvfs(path).ok().map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(target_os = "linux"))]
fn free_bytes(_: &Path) -> Option<u64> {
    None
}
