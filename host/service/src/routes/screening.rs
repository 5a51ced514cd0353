//! `/v1/screen`, `/v1/screen/batch` and `/v1/explain`.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{RawQuery, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tetrascreen_screener::calls_file::{BadLine, Call};
use tetrascreen_screener::explain::{Explainer, Explanation};
use tetrascreen_screener::time;
use tokio::{runtime, task};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::{self, JsonBody, Query};
use super::{Routes, Shared, description};
use crate::json::Decided;
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;

const MAX_BATCH: usize = 4096;
/// A longer batch, which is over some 50 calls, gets a thread of its own.
const MAX_INLINE_BYTES: usize = 2048;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(screen)).routes(routes!(screen_batch)).routes(routes!(explain))
}

/// A result, with the steps that led to it if they were asked for.
#[derive(Serialize, ToSchema)]
struct Explained {
    #[serde(flatten)]
    result: Decided,
    #[serde(flatten)]
    #[schema(value_type = description::Explanation)]
    explanation: Option<Explanation>,
}

/// Decide one call
#[utoipa::path(
    post, path = "/v1/screen", security(("token" = ["switch"])),
    params(("explain" = Option<bool>, Query, description = "Give the steps too.")),
    request_body(content = description::Call, example = json!({"from": 2001, "to": 2500})),
    responses((status = 200, description = "The verdict, which may be `reject` or `malformed`.", body = Explained)),
)]
async fn screen(State(service): Shared, RawQuery(query): RawQuery, JsonBody(body): JsonBody) -> Reply {
    let start = Instant::now();
    let call = parse_call(&body)?
        .map_err(Refusal::bad)
        .inspect_err(|_| _ = service.status.metrics.bad_calls.inc())?;
    // First, since the call's own SS PDUs may change the definitions.
    let explanation = match Query::unchecked(query.as_deref()).flag("explain") {
        Ok(Some(true)) => {
            let (snapshot, call) = (service.screener.snapshot(), call.clone());
            let explain = move || Explainer::new(snapshot.named_network()).explain(&call.request());
            task::spawn_blocking(explain).await.ok()
        }
        _ => None,
    };
    let decisions = service.screen(&[call]).await?;
    let reply = reply::json(&Explained { result: Decided::from(&decisions[0]), explanation });
    service.status.metrics.screen_seconds.observe(start.elapsed().as_secs_f64());
    Ok(reply)
}

/// Try a call, step by step
///
/// It is not counted or logged, and its SS PDUs are not acted on. With `at`, it is tried at that time.
#[utoipa::path(
    post, path = "/v1/explain", security(("token" = ["viewer"])),
    request_body(content = description::Call, example = json!({"from": 7001, "to": 2001})),
    responses((status = 200, description = "The verdict that it would get now.", body = Explained)),
)]
async fn explain(State(service): Shared, JsonBody(body): JsonBody) -> Reply {
    let explain = move |service: &Service| {
        let (call, mut snapshot) = (parse_call(&body)?.map_err(Refusal::bad)?, service.screener.snapshot());
        if let Some(at) = Call::at_in_json(&String::from_utf8_lossy(&body)) {
            let at = time::parse(&at, snapshot.network().settings());
            snapshot = Arc::new(snapshot.at(at.map_err(|cause| Refusal::bad(format!("in `at`, {cause}")))?));
        }
        let explanation = Some(Explainer::new(snapshot.named_network()).explain(&call.request()));
        Ok(reply::json(&Explained { result: Decided::from(&snapshot.decide(&call.request())), explanation }))
    };
    service.in_background(explain).await
}

fn parse_call(body: &[u8]) -> Result<Result<Call, BadLine>, Refusal> {
    Ok(Call::from_json(serde_json::from_slice::<&RawValue>(body)?.get()))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Batch<'a> {
    #[serde(borrow)]
    calls: Vec<&'a RawValue>,
}

#[derive(Serialize, ToSchema)]
struct Results {
    results: Vec<Answer>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Answer {
    Screened(Decided),
    BadCall { error: String, index: usize },
}

/// Decide calls in order
///
/// An item that is not a call gets an error of its own, and the others are screened.
#[utoipa::path(
    post, path = "/v1/screen/batch", security(("token" = ["switch"])),
    request_body(
        content = description::Batch,
        example = json!({"calls": [{"from": 2001, "short": 1}, {"from": 7001, "to": 2001}]}),
    ),
    responses((status = 200, description = "A result for each item, in order.", body = Results)),
)]
async fn screen_batch(State(service): Shared, JsonBody(body): JsonBody) -> Reply {
    if body.len() <= MAX_INLINE_BYTES {
        return batch(service, body).await;
    }
    // Not in the background, whose threads may be busy: a batch may hold a call for help.
    let work = || runtime::Handle::current().block_on(batch(service, body));
    task::spawn_blocking(work).await.map_err(Refusal::internal)?
}

async fn batch(service: Arc<Service>, body: Vec<u8>) -> Reply {
    let Batch { calls: items } = input::object(&body)?;
    if items.len() > MAX_BATCH {
        let cause = format!("a batch is at most {MAX_BATCH} calls, and this has {}", items.len());
        return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, cause));
    }
    let mut calls = Vec::with_capacity(items.len());
    let errors: Vec<_> =
        items.iter().map(|item| Call::from_json(item.get()).map(|call| calls.push(call)).err()).collect();
    service.status.metrics.bad_calls.inc_by((items.len() - calls.len()) as u64);

    let mut decisions = service.screen(&calls).await?.into_iter();
    let results = errors.into_iter().enumerate().filter_map(|(index, error)| match error {
        None => Some(Answer::Screened(Decided::from(&decisions.next()?))),
        Some(cause) => Some(Answer::BadCall { error: cause.to_string(), index }),
    });
    Ok(reply::json(&Results { results: results.collect() }))
}
