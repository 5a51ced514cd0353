//! Finds decisions in the log.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use rusqlite::types::Value;
use rusqlite::{Connection, OpenFlags, params_from_iter};
use tetrascreen_screener::{Reason, Ssi};

use super::file;
use super::record::Record;

/// Which decisions are wanted. Each field that is given must hold.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// The caller.
    pub from: Option<Ssi>,
    /// The subscriber, group or gateway that was called, also by a short number.
    pub to: Option<Ssi>,
    /// The number beyond a gateway, as it was dialled or as a short number gave it.
    pub external: Option<String>,
    /// As [`parse_verdict`] gives it.
    pub verdict: Option<&'static str>,
    /// As [`parse_reason`] gives it.
    pub reason: Option<&'static str>,
    /// From this time on.
    pub since: Option<Timestamp>,
    /// Before this time.
    pub until: Option<Timestamp>,
    /// With a higher id than this.
    pub after: Option<i64>,
    /// With a lower id than this.
    pub before: Option<i64>,
}

/// A verdict that the log holds. An error lists them.
pub fn parse_verdict(text: &str) -> Result<&'static str, String> {
    one_of(text, &["allow", "reject", "malformed"])
}

/// The reason for a rejection. An error lists them.
pub fn parse_reason(text: &str) -> Result<&'static str, String> {
    one_of(text, &Reason::ALL.iter().map(|reason| reason.name()).collect::<Vec<_>>())
}

fn one_of(text: &str, words: &[&'static str]) -> Result<&'static str, String> {
    let word = words.iter().find(|word| word.eq_ignore_ascii_case(text));
    word.copied().ok_or_else(|| format!("one of {}", words.join(", ")))
}

/// Reads a log, also while a service writes it.
pub struct Reader(pub(super) Connection);

impl Reader {
    /// Opens the log at `path`.
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            path.metadata()?;
            let db = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            db.busy_timeout(Duration::from_secs(5))?;
            ensure!(file::holds_log(&db)?, file::NotALog);
            Ok(Self(db))
        };
        open().with_context(|| format!("cannot read {}", path.display()))
    }

    /// The latest `limit` decisions that fit, newest first.
    pub fn search(&self, filter: &Filter, limit: u32) -> Result<Vec<Record>> {
        let ssi = |wanted: Option<Ssi>| wanted.map(|ssi| Value::from(ssi.get()));
        let word = |wanted: Option<&str>| wanted.map(|word| Value::from(word.to_owned()));
        // The most selective first. A `+` keeps SQLite from choosing the index of any other.
        let equalities = [
            ("caller", ssi(filter.from)),
            ("external", word(filter.external.as_deref())),
            ("called", ssi(filter.to)),
            ("reason", word(filter.reason)),
            ("verdict", word(filter.verdict)),
        ];
        let lowest =
            filter.since.map(Timestamp::as_microsecond).max(filter.after.map(|id| id.saturating_add(1)));
        let end = filter.until.map(Timestamp::as_microsecond).into_iter().chain(filter.before).min();

        let mut sql = String::from("SELECT * FROM decisions WHERE id >= ? AND id < ?");
        let mut values = vec![lowest.unwrap_or(0).into(), end.unwrap_or(i64::MAX).into()];
        for (index, (column, value)) in
            equalities.into_iter().filter_map(|(column, value)| Some((column, value?))).enumerate()
        {
            sql += &format!(" AND {}{column} = ?", if index == 0 { "" } else { "+" });
            if index == 0 && column == "verdict" && filter.verdict != Some("allow") {
                sql += " AND verdict <> 'allow'";
            }
            values.push(value);
        }
        let mut query = self.0.prepare_cached(&format!("{sql} ORDER BY id DESC LIMIT {limit}"))?;
        Ok(query.query_map(params_from_iter(values), file::read)?.collect::<Result<_, _>>()?)
    }
}
