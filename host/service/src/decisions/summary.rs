//! Counts the decisions of a span of time.

use anyhow::Result;
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::file::MINUTE;
use super::search::Reader;
use crate::time;

/// How many of the latest rejections the rankings are taken from.
const SAMPLE: u32 = 100_000;
const RANKED: u32 = 10;

#[derive(Serialize, ToSchema)]
pub struct Summary {
    /// Oldest first. What did not occur is left out.
    counts: Vec<Count>,
    /// The 10 most rejected callers, among the span's latest 100,000 rejections.
    callers: Vec<Ranked>,
    /// The same for what they called.
    destinations: Vec<Ranked>,
}

#[derive(Serialize, ToSchema)]
struct Count {
    /// The start of the step. Steps are counted from 1970.
    #[schema(format = DateTime)]
    at: String,
    verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    decided_by: String,
    count: i64,
}

#[derive(Serialize, ToSchema)]
struct Ranked {
    ssi: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    external: Option<String>,
    count: i64,
}

impl Reader {
    /// The counts are by whole minutes, `minutes` to a step.
    pub(crate) fn summary(&self, since: Timestamp, until: Timestamp, minutes: i64) -> Result<Summary> {
        let (since, until) = (since.as_microsecond(), until.as_microsecond());
        let mut query = self.0.prepare(
            "SELECT minute / ?3 * ?3, verdict, nullif(reason, ''), decided_by, sum(count) FROM counts
             WHERE minute BETWEEN ?1 AND ?2 GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4",
        )?;
        let counts = query.query_map((since / MINUTE, (until - 1) / MINUTE, minutes), |row| {
            let (minute, verdict, reason, decided_by, count): (i64, _, _, _, _) = row.try_into()?;
            let at = time::format(Timestamp::from_microsecond(minute * MINUTE).unwrap_or_default());
            Ok(Count { at, verdict, reason, decided_by, count })
        })?;
        let rank = |ssi: &str, external: &str| -> rusqlite::Result<_> {
            let mut query = self.0.prepare(&format!(
                "SELECT ssi, number, count(*) FROM (
                     SELECT {ssi} AS ssi, {external} AS number FROM decisions
                     WHERE verdict = 'reject' AND verdict <> 'allow' AND id >= ? AND id < ?
                     ORDER BY id DESC LIMIT {SAMPLE})
                 WHERE ssi IS NOT NULL GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2 LIMIT {RANKED}"
            ))?;
            let rows = query.query_map([since, until], |row| row.try_into())?;
            rows.map(|row| row.map(|(ssi, external, count)| Ranked { ssi, external, count })).collect()
        };
        Ok(Summary {
            counts: counts.collect::<Result<_, _>>()?,
            callers: rank("caller", "NULL")?,
            destinations: rank("called", "external")?,
        })
    }
}
