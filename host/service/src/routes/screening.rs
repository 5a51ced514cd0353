//! `/v1/screen` and `/v1/screen/batch`.

use hyper::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use tetrascreen_screener::Decision;
use tetrascreen_screener::calls_file::{BadLine, Call};

use crate::desk::Desk;
use crate::json::Decided;
use crate::metrics::{BAD_CALLS, CALLS};
use crate::reply::{self, Refusal, Reply};

/// Every other client waits while a batch is screened.
const MAX_BATCH: usize = 4096;

type Item = Result<Call, BadLine>;

#[derive(Serialize)]
#[serde(untagged)]
enum Answer {
    Screened(Decided),
    Refused { error: String, index: usize },
}

pub fn read_one(body: &[u8]) -> Result<Item, Refusal> {
    Ok(Call::from_json(serde_json::from_slice::<&RawValue>(body)?.get()))
}

pub fn read_batch(body: &[u8]) -> Result<Vec<Item>, Refusal> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Batch<'a> {
        #[serde(borrow)]
        calls: Vec<&'a RawValue>,
    }

    let Batch { calls } = super::input::object(body)?;
    if calls.len() > MAX_BATCH {
        let cause = format!("a batch is at most {MAX_BATCH} calls, and this has {}", calls.len());
        return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, cause));
    }
    Ok(calls.iter().map(|call| Call::from_json(call.get())).collect())
}

pub fn one(desk: &mut Desk, item: Item) -> Result<Reply, Refusal> {
    let call = item.map_err(Refusal::bad).inspect_err(|_| desk.metrics.add(BAD_CALLS, &[], 1))?;
    let decision = desk.screener.screen(&call.request());
    Ok(reply::json(&screened(desk, &decision)))
}

pub fn batch(desk: &mut Desk, items: &[Item]) -> Reply {
    #[derive(Serialize)]
    struct Results {
        results: Vec<Answer>,
    }

    let requests = Vec::from_iter(items.iter().flatten().map(Call::request));
    desk.metrics.add(BAD_CALLS, &[], (items.len() - requests.len()) as u64);
    let mut decisions = desk.screener.screen_all(&requests).into_iter();
    let results = items.iter().enumerate().map(|(index, item)| match item {
        Ok(_) => screened(desk, &decisions.next().expect("each request gets one")),
        Err(cause) => Answer::Refused { error: cause.to_string(), index },
    });
    reply::json(&Results { results: results.collect() })
}

fn screened(desk: &mut Desk, decision: &Decision) -> Answer {
    let result = Decided::from(decision);
    let reason = result.reason.unwrap_or_default();
    desk.metrics.add(
        CALLS,
        &[("verdict", result.verdict), ("reason", reason), ("decided_by", result.decided_by)],
        1,
    );
    desk.note_stores(&decision.events);
    Answer::Screened(result)
}
