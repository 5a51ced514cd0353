//! `/v1/events` and `/v1/history`, which a client reads a page at a time.

use std::time::Duration;

use serde_json::{Value, json};
use tetrascreen_screener::store::{self, Record};
use tokio::sync::watch;
use tokio::time;

use super::input;
use crate::desk::Inbox;
use crate::events::Queue;
use crate::reply::{self, Refusal, Reply};
use crate::translate;

const MAX_WAIT_SECONDS: u64 = 60;

pub async fn events(queue: &watch::Sender<Queue>, query: &str) -> Result<Reply, Refusal> {
    let [after, limit, wait] = input::query(query, ["after", "limit", "wait"])?;
    let after = after.map(str::parse).transpose();
    let after = after.map_err(|()| Refusal::bad("`after` takes the `cursor` of an earlier reply"))?;
    let limit = page_size(limit)?;
    let wait = Duration::from_secs(input::number("wait", wait, 0..=MAX_WAIT_SECONDS)?.unwrap_or(0));

    // When the time is up, the page is simply empty.
    drop(time::timeout(wait, queue.subscribe().wait_for(|queue| queue.has_news(after))).await);
    Ok(reply::json(&queue.borrow().page(after, limit.into())))
}

pub async fn history(desk: &Inbox, query: &str) -> Result<Reply, Refusal> {
    let [after, limit] = input::query(query, ["after", "limit"])?;
    let after = input::number("after", after, 0..=i64::MAX as u64)?.unwrap_or(0) as i64;
    let limit = page_size(limit)?;
    let page = desk.ask(move |desk| {
        let db = desk.db.as_ref().ok_or_else(|| Refusal::not_found("there is no history without --db"))?;
        let records = store::history(db, after, limit.into()).map_err(|it| Refusal::unavailable(it.cause))?;
        let cursor = records.last().map_or(after, |last| last.id);
        Ok(reply::json(&json!({ "cursor": cursor, "records": Vec::from_iter(records.iter().map(as_json)) })))
    });
    page.await
}

fn page_size(limit: Option<&str>) -> Result<u16, Refusal> {
    Ok(input::number("limit", limit, 1..=1000)?.unwrap_or(100) as u16)
}

fn as_json(Record { id, at, author, difference, .. }: &Record) -> Value {
    let keys = |toml: &Option<String>| toml.as_deref().and_then(translate::value);
    json!({
        "id": id,
        "at": at,
        "author": author,
        "subject": difference.subject,
        "before": keys(&difference.before),
        "after": keys(&difference.after),
    })
}
