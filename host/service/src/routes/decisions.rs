//! `/v1/decisions`, which only an operator may read.

use std::sync::Arc;

use axum::extract::State;
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use tetrascreen_screener::calls_file::PlainCall;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::Query;
use super::{Routes, Shared};
use crate::decisions::{self, Filter, Reader, Record, Summary};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::{spreadsheet, time};

const MAX_CSV_ROWS: i64 = 100_000;
const MAX_STEPS: i64 = 2000;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_decisions)).routes(routes!(summarize_decisions))
}

#[derive(Serialize, ToSchema)]
struct Decisions {
    /// Newest first.
    decisions: Vec<Record>,
    /// The next page's `before`. Null on the last page.
    #[schema(required)]
    cursor: Option<i64>,
}

/// Search the decision log
///
/// It needs --decisions. A time is RFC 3339, a date in UTC, or an age such as `24h`.
#[utoipa::path(
    get, path = "/v1/decisions",
    params(
        ("from" = Option<u32>, Query, maximum = 16777215, description = "The caller."),
        ("to" = Option<u32>, Query, maximum = 16777215, description = "Who was called, also by a short number."),
        ("external" = Option<String>, Query, description = "The number beyond a gateway."),
        ("verdict" = Option<String>, Query, pattern = "^(allow|reject|malformed)$"),
        ("reason" = Option<String>, Query),
        ("since" = Option<String>, Query),
        ("until" = Option<String>, Query),
        ("before" = Option<i64>, Query, minimum = 0, description = "Only lower ids: the last reply's `cursor`."),
        ("after" = Option<i64>, Query, minimum = 0, description = "Only higher ids, to follow the log."),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 100000, description = "At most 1,000 for JSON. The default is 100 for JSON, and 100,000 for CSV."),
        ("format" = Option<String>, Query, pattern = "^(json|csv)$"),
    ),
    responses((
        status = 200, description = "The latest decisions that fit.",
        content((Decisions = "application/json"), (String = "text/csv")),
    )),
)]
async fn get_decisions(State(service): Shared, query: Query) -> Reply {
    // The `+` of an international number arrives as a space unless it is escaped.
    let international = |text: &str| text.strip_prefix(' ').map_or(text.into(), |rest| format!("+{rest}"));
    let external = |text: &str| {
        PlainCall::parse_external(&international(text)).ok().flatten().ok_or("a telephone number")
    };
    let filter = Filter {
        from: query.ssi("from")?,
        to: query.ssi("to")?,
        external: query.get("external", external)?.map(|digits| digits.to_string()),
        verdict: query.get("verdict", decisions::parse_verdict)?,
        reason: query.get("reason", decisions::parse_reason)?,
        since: query.get("since", time::parse)?,
        until: query.get("until", time::parse_end)?,
        after: query.number("after", 0..=i64::MAX)?,
        before: query.number("before", 0..=i64::MAX)?,
    };
    if query.wants_csv()? {
        let limit = query.number("limit", 1..=MAX_CSV_ROWS)?.unwrap_or(MAX_CSV_ROWS) as u32;
        return read(&service, move |log| {
            let mut text = Record::csv_header();
            Record::append_csv(&mut text, &log.search(&filter, limit)?);
            Ok(reply::text(spreadsheet::CONTENT_TYPE, text))
        })
        .await;
    }
    let limit = query.page_size()?;
    read(&service, move |log| {
        let mut decisions = log.search(&filter, limit as u32 + 1)?;
        let has_more = decisions.len() > limit;
        decisions.truncate(limit);
        let cursor = decisions.last().filter(|_| has_more).map(|last| last.id);
        Ok(reply::json(&Decisions { decisions, cursor }))
    })
    .await
}

/// Count the logged decisions over time, and rank the most rejected
#[utoipa::path(
    get, path = "/v1/decisions/summary",
    params(
        ("since" = Option<String>, Query, description = "The default is a day before `until`."),
        ("until" = Option<String>, Query),
        ("step" = Option<u32>, Query, minimum = 1, maximum = 527040, description = "In minutes. The default is 60. A span has at most 2,000 steps."),
    ),
    responses((status = 200, description = "The counts.", body = Summary)),
)]
async fn summarize_decisions(State(service): Shared, query: Query) -> Reply {
    let until = query.get("until", time::parse_end)?.unwrap_or_else(Timestamp::now);
    let day_before = until.checked_sub(SignedDuration::from_hours(24)).unwrap_or(until);
    let since = query.get("since", time::parse)?.unwrap_or(day_before);
    let minutes = query.number("step", 1..=366 * 24 * 60)?.unwrap_or(60);
    if until.duration_since(since).as_mins() / minutes > MAX_STEPS {
        return Err(Refusal::bad(format!("this span has more than {MAX_STEPS} steps: give a longer `step`")));
    }
    read(&service, move |log| Ok(reply::json(&log.summary(since, until, minutes)?))).await
}

async fn read(
    service: &Arc<Service>,
    reply: impl FnOnce(Reader) -> anyhow::Result<axum::response::Response> + Send + 'static,
) -> Reply {
    let read = |service: &Service| {
        let log = service
            .decisions
            .as_ref()
            .ok_or_else(|| Refusal::not_found("there is no decision log without --decisions"))?;
        (Reader::open(&log.path).and_then(reply)).map_err(|error| {
            Refusal::unavailable(format!("the decision log cannot be read: {}", error.root_cause()))
        })
    };
    service.in_background(read).await
}
