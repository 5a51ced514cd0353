//! `/v1/history`, `/v1/changes` and `/v1/undo`. They need a database.

use std::path::Path as FilePath;
use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use tetrascreen_screener::store::{self, Filter, Time, UndoError};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{self, Change, DryRun};
use super::input::{self, JsonBody, Path, Query};
use super::{Routes, Shared};
use crate::history::{Difference, Revision};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::time;

pub fn routes() -> Routes {
    (Routes::new().routes(routes!(get_history)).routes(routes!(list_changes)))
        .routes(routes!(get_change))
        .routes(routes!(undo))
}

#[derive(Serialize, ToSchema)]
struct History {
    cursor: i64,
    records: Vec<Record>,
}

#[derive(Serialize, ToSchema)]
struct Record {
    id: i64,
    #[schema(format = DateTime)]
    at: String,
    /// `user MCC-MNC-SSI` or `operator NAME`.
    author: String,
    #[serde(flatten)]
    difference: Difference,
}

/// Follow every difference that is made, oldest first
#[utoipa::path(
    get, path = "/v1/history", security(("token" = ["viewer"])),
    params(
        ("after" = Option<i64>, Query, minimum = 0, description = "The last reply's `cursor`."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
    ),
    responses((status = 200, description = "The records after the cursor.", body = History)),
)]
async fn get_history(State(service): Shared, query: Query) -> Reply {
    let (after, limit) = (query.number("after", 0..=i64::MAX)?.unwrap_or(0), query.page_size()?);
    read(&service, move |db| {
        let records = store::history(db, after, limit as u32)?;
        let cursor = records.last().map_or(after, |last| last.id);
        let records = records.into_iter().map(|store::Record { id, at, author, difference, .. }| Record {
            id,
            at,
            author,
            difference: (&difference).into(),
        });
        Ok(Some(reply::json(&History { cursor, records: records.collect() })))
    })
    .await
}

#[derive(Serialize, ToSchema)]
struct Changes {
    /// Newest first.
    changes: Vec<Revision>,
    /// The next page's `before`. Null on the last page.
    #[schema(required)]
    cursor: Option<u64>,
}

/// Search the changes, newest first
///
/// A time is RFC 3339, a date in UTC, or an age such as `24h`.
#[utoipa::path(
    get, path = "/v1/changes", security(("token" = ["viewer"])),
    params(
        ("subject" = Option<String>, Query, description = "Such as `2001`, `2000-2999`, `site 3`, `barring.staff` or `network`."),
        ("author" = Option<String>, Query, description = "Whole words of the author, in any letter case."),
        ("since" = Option<String>, Query),
        ("until" = Option<String>, Query),
        ("before" = Option<i64>, Query, minimum = 0, description = "The last reply's `cursor`."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
    ),
    responses((status = 200, description = "The changes that fit.", body = Changes)),
)]
async fn list_changes(State(service): Shared, query: Query) -> Reply {
    let moment = |text: &str| {
        text.parse::<Time>()
            .or_else(|_| time::format(time::parse(text)?).parse().map_err(|_| "a later time".to_owned()))
    };
    let mut filter = Filter::default();
    filter.subject = query.get("subject", str::parse)?;
    filter.author = query.text("author").map(Into::into);
    (filter.since, filter.until) = (query.get("since", moment)?, query.get("until", moment)?);
    filter.before = query.number("before", 0..=i64::MAX)?.map(i64::unsigned_abs);
    let limit = query.page_size()?;
    read(&service, move |db| {
        let mut found = store::revisions(db, &filter, limit + 1)?;
        let has_more = found.len() > limit;
        found.truncate(limit);
        let cursor = found.last().filter(|_| has_more).map(|last| last.number);
        Ok(Some(reply::json(&Changes { changes: found.iter().map(Revision::from).collect(), cursor })))
    })
    .await
}

#[derive(Serialize, ToSchema)]
struct Differences {
    differences: Vec<Difference>,
}

/// Read the differences that one change made
#[utoipa::path(
    get, path = "/v1/changes/{number}", security(("token" = ["viewer"])),
    params(
        ("number" = u64, Path, example = 1),
        ("subject" = Option<String>, Query),
        ("skip" = Option<u32>, Query, description = "How many earlier pages held."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
    ),
    responses((status = 200, description = "In the order of a network file.", body = Differences)),
)]
async fn get_change(State(service): Shared, Path([number]): Path, query: Query) -> Reply {
    let number =
        number.parse().map_err(|_| Refusal::bad(format!("a change has a number, not `{number}`")))?;
    let (subject, limit) = (query.get("subject", str::parse)?, query.page_size()?);
    let skip = query.number("skip", 0..=u32::MAX.into())?.unwrap_or(0) as usize;
    read(&service, move |db| {
        let found = store::differences(db, number, subject.as_ref(), skip, limit)?;
        Ok(found.map(|all| reply::json(&Differences { differences: all.iter().map(Into::into).collect() })))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Undo {
    /// The number of the change. The default is the latest that is no undo, and has not been undone.
    change: Option<u64>,
}

/// Revert a change
///
/// That is a change too. It is refused with status 409 if some of what the change did has been changed since.
#[utoipa::path(
    post, path = "/v1/undo", params(Change),
    request_body(content = Undo, example = json!({})),
    responses(
        (status = 204, description = "Reverted, durable and in force."),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn undo(State(service): Shared, change: Change, JsonBody(body): JsonBody) -> Reply {
    let Undo { change: number } = input::object(&body)?;
    database(&service)?;
    if !change.is_dry_run() {
        return change
            .alone()
            .make(move |screener, author| Ok((screener.undo(number, author)?, change::no_content())))
            .await;
    }
    // The copy on which a dry run works has no history.
    let (undone, _) = service.screener.submit_alone(move |screener| screener.preview_undo(number))?.await??;
    change
        .make(move |screener, author| Ok((screener.replace(undone.clone(), author)?, change::no_content())))
        .await
}

impl From<UndoError> for Refusal {
    fn from(error: UndoError) -> Self {
        match &error {
            UndoError::Store(error) => error.clone().into(),
            UndoError::NoSuchChange(_) => Self::not_found(error),
            UndoError::ChangedSince { since, .. } => {
                let subjects: Vec<_> =
                    since.iter().take(10).map(|difference| difference.subject.as_str()).collect();
                Self::conflict(format!("{error}: {}", subjects.join(", ")))
            }
            _ => Self::conflict(error),
        }
    }
}

fn database(service: &Service) -> Result<&FilePath, Refusal> {
    service.db.as_deref().ok_or_else(|| Refusal::not_found("there is no history without --db"))
}

async fn read(
    service: &Arc<Service>,
    reply: impl FnOnce(&FilePath) -> Result<Option<Response>, store::Error> + Send + 'static,
) -> Reply {
    let read = |service: &Service| {
        let reply = reply(database(service)?).map_err(|error| Refusal::unavailable(error.cause))?;
        reply.ok_or_else(|| Refusal::not_found("the history has no such change"))
    };
    service.in_background(read).await
}
