//! `/v1/health` and `/v1/metrics`. Both are answered at the desk, so a reply shows that calls are being screened.

use serde_json::json;

use crate::desk::Desk;
use crate::metrics::flag;
use crate::reply::{self, Refusal, Reply};

/// Verdicts are right with no device and with a full disk, so neither is a reason to take the service out of use.
pub fn health(desk: &mut Desk) -> Result<Reply, Refusal> {
    let device = match desk.screener.device().map(|device| device.is_in_use()) {
        None => "none",
        Some(true) => "in_use",
        Some(false) => "away",
    };
    desk.is_store_failing = desk.screener.check_store().is_err();
    let store = match desk.db {
        None => "none",
        Some(_) if desk.is_store_failing => "failing",
        Some(_) => "ok",
    };
    let status = if device == "away" || desk.is_store_failing { "degraded" } else { "ok" };
    Ok(reply::json(&json!({ "status": status, "device": device, "store": store })))
}

pub fn metrics(desk: &mut Desk) -> Result<Reply, Refusal> {
    let is_in_use = desk.screener.device().is_some_and(|device| device.is_in_use());
    desk.is_store_failing = desk.screener.check_store().is_err();
    let text = [
        desk.metrics.render(),
        flag("device_in_use", "Whether a board or the simulator decides calls.", is_in_use),
        flag("store_failing", "Whether the latest write to the database failed.", desk.is_store_failing),
    ];
    Ok(reply::text("text/plain; version=0.0.4; charset=utf-8", text.concat()))
}
