//! What the service says of itself. None of it waits for the writer or a disk.

use axum::Extension;
use axum::extract::State;
use serde::Serialize;
use tetrascreen_screener::swmi::RestrictionState;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, Shared, openapi};
use crate::access::{Client, Role};
use crate::reply::{self, Refusal, Reply};

pub fn routes() -> Routes {
    (Routes::new().routes(routes!(get_health)).routes(routes!(get_metrics)))
        .routes(routes!(get_session))
        .routes(routes!(get_open_api))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// `ok`, or `degraded` if any other key shows trouble.
    status: &'static str,
    /// `none`, `in_use` or `away`.
    device: &'static str,
    /// While the device is in use, the generation that its verdicts name. It is up to half a second old.
    #[serde(skip_serializing_if = "Option::is_none")]
    generation: Option<i64>,
    /// `none`, `ok` or `failing`.
    store: &'static str,
    /// With --decisions, `ok` or `failing`.
    #[serde(skip_serializing_if = "Option::is_none")]
    decisions: Option<&'static str>,
    /// `stalled`, while changes have been waiting for 10 s or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    writer: Option<&'static str>,
    /// If any is defined, the names of the restrictions in force.
    #[serde(skip_serializing_if = "Option::is_none")]
    restrictions: Option<Vec<String>>,
}

/// See that calls are being screened
#[utoipa::path(
    get, path = "/v1/health", security(()),
    responses((status = 200, description = "Verdicts are right even when it is `degraded`.", body = Health)),
)]
async fn get_health(State(service): Shared) -> Reply {
    let (status, metrics) = (&service.status, &service.status.metrics);
    let condition = |is_failing| if is_failing == 0 { "ok" } else { "failing" };
    let device = match metrics.device_in_use.get() {
        _ if !status.has_device => "none",
        0 => "away",
        _ => "in_use",
    };
    let store = if status.has_store { condition(metrics.store_failing.get()) } else { "none" };
    let decisions = service.decisions.as_ref().map(|_| condition(metrics.decision_log_failing.get()));
    let writer = (metrics.writer_stalled.get() != 0).then_some("stalled");
    let is_degraded =
        device == "away" || store == "failing" || decisions == Some("failing") || writer.is_some();
    let snapshot = service.screener.snapshot();
    let all = || snapshot.network().restrictions();
    let in_force =
        all().filter(|&(.., state)| state == RestrictionState::InForce).map(|(name, ..)| name.to_string());
    Ok(reply::json(&Health {
        status: if is_degraded { "degraded" } else { "ok" },
        device,
        generation: (device == "in_use").then(|| metrics.device_generation.get()),
        store,
        decisions,
        writer,
        restrictions: all().next().map(|_| in_force.collect()),
    }))
}

/// Read the metrics
#[utoipa::path(
    get, path = "/v1/metrics", security(("token" = ["viewer"])),
    responses((status = 200, description = "Prometheus's text format.", body = String, content_type = "text/plain")),
)]
async fn get_metrics(State(service): Shared) -> Reply {
    // Not in the background, whose threads may all be busy.
    let (status, snapshot) = (service.status.clone(), service.screener.snapshot());
    let count = move || status.metrics.count_deliveries(snapshot.network());
    tokio::task::spawn_blocking(count).await.map_err(Refusal::internal)?;
    let metrics = &service.status.metrics;
    let snapshot = service.screener.snapshot();
    metrics.revision.set(snapshot.revision().cast_signed());
    metrics.note_restrictions(snapshot.network());
    Ok(reply::text("text/plain; version=0.0.4; charset=utf-8", metrics.render().map_err(Refusal::internal)?))
}

#[derive(Serialize, ToSchema)]
struct Session<'a> {
    /// The token's name, or `loopback`.
    name: &'a str,
    role: Role,
    /// The number of the latest change of a definition.
    revision: u64,
    /// Whether there is a database, and so a history.
    history: bool,
    /// What the decision log holds: `all`, `rejections` or `off`.
    decisions: &'static str,
    version: &'static str,
}

/// See whose the token is, and what the service keeps
#[utoipa::path(
    get, path = "/v1/session", security(("token" = ["switch", "viewer"])),
    responses((status = 200, description = "The client and the service.", body = Session)),
)]
async fn get_session(State(service): Shared, Extension(client): Extension<Client>) -> Reply {
    Ok(reply::json(&Session {
        name: &client.name,
        role: client.role,
        revision: service.screener.snapshot().revision(),
        history: service.db.is_some(),
        decisions: service.decisions_kept(),
        version: env!("CARGO_PKG_VERSION"),
    }))
}

/// Read this description
#[utoipa::path(
    get, path = "/v1/openapi.json", security(("token" = ["switch", "viewer"])),
    responses((status = 200, description = "OpenAPI 3.1.", body = Object)),
)]
async fn get_open_api(State(service): Shared) -> Reply {
    service.in_background(|_| Ok(reply::json(openapi()))).await
}
