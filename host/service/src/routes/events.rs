//! `/v1/events`.

use std::time::Duration;

use axum::extract::State;
use tokio::time;
use utoipa_axum::routes;

use super::input::Query;
use super::{Routes, Shared};
use crate::events::Page;
use crate::reply::{self, Reply};

const MAX_WAIT_SECONDS: i64 = 60;
/// A longer page gets a thread of its own.
const MAX_INLINE_EVENTS: usize = 16;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_events))
}

/// Collect what timers, registrations and changes produce
///
/// Reading removes nothing.
#[utoipa::path(
    get, path = "/v1/events", security(("token" = ["switch"])),
    params(
        ("after" = Option<String>, Query, pattern = "^[0-9a-f]{8}-[0-9]{1,19}$", description = "The last reply's `cursor`."),
        ("limit" = Option<u16>, Query, minimum = 1, maximum = 1000),
        ("wait" = Option<u8>, Query, maximum = 60, description = "Seconds to wait if there is none yet."),
    ),
    responses((status = 200, description = "The events after the cursor, oldest first.", body = Page)),
)]
async fn get_events(State(service): Shared, query: Query) -> Reply {
    let after = query.get("after", |text| text.parse().map_err(|()| "the `cursor` of an earlier reply"))?;
    let limit = query.page_size()?;
    let wait = Duration::from_secs(query.number("wait", 0..=MAX_WAIT_SECONDS)?.unwrap_or(0).unsigned_abs());

    let queue = &service.status.events;
    // When the time is up, the page is simply empty.
    drop(time::timeout(wait, queue.subscribe().wait_for(|queue| queue.has_news(after))).await);
    let page = queue.borrow().page(after, limit);
    if page.events.len() <= MAX_INLINE_EVENTS {
        return Ok(reply::json(&page));
    }
    // Not behind the searches of the background: the switch is waiting to send these.
    tokio::task::spawn_blocking(move || reply::json(&page)).await.map_err(reply::Refusal::internal)
}
