//! `/v1/isi`, `/v1/migrations` and `/v1/visitors`: other SwMIs, and the users who move between them and this one.

use axum::extract::State;
use serde::Deserialize;
use tetrascreen_screener::swmi::{IsiMessage, Mobility};
use tetrascreen_screener::{Mni, Network, SiteId, Ssi, Tsi};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::input::{self, JsonBody, Path};
use super::registrations::{Recorded, record};
use super::{Routes, Shared, change, description};
use crate::json::isi::{self, Message};
use crate::reply::{Refusal, Reply};
use crate::service::Service;

pub fn routes() -> Routes {
    (Routes::new().routes(routes!(take_message)))
        .routes(routes!(migrate, withdraw))
        .routes(routes!(arrive, depart))
}

/// Pass on a message from another SwMI
///
/// The body is the `message` of that SwMI's `isi` event. What follows from it, its response too, goes to /v1/events.
#[utoipa::path(
    post, path = "/v1/isi/{network}", security(("token" = ["switch"])),
    params(("network" = String, Path, description = "The sender, as MCC-MNC.", example = "901-4001")),
    request_body(content = Message, example = json!({"id": 0, "body": {"type": "result", "pdus": []}})),
    responses((status = 204, description = "It has been acted on, and any change is durable.")),
)]
async fn take_message(State(service): Shared, Path([from]): Path, JsonBody(body): JsonBody) -> Reply {
    let (from, message) = (network(&from)?, IsiMessage::from(input::object::<Message>(&body)?));
    if !service.status.carries_isi {
        return Err(Refusal::conflict("no response could be sent: start the service with --isi"));
    }
    if !service.screener.snapshot().network().settings().peers.contains(&from) {
        return Err(Refusal::conflict(format!("{from} is not one of this network's `peers`")));
    }
    service
        .screener
        .submit_with_events(false, move |screener| (screener.handle_isi(from, &message), ()))?
        .await?;
    Ok(change::no_content())
}

/// Record that a subscriber has migrated to another SwMI, or a group is attached there
///
/// If that SwMI is a peer, the user's profile goes to it. Tell it of the arrival first.
#[utoipa::path(
    put, path = "/v1/migrations/{ssi}/{network}", security(("token" = ["switch"])),
    params(
        ("ssi" = description::Ssi, Path, example = 2002),
        ("network" = String, Path, description = "The visited SwMI, as MCC-MNC.", example = "901-4001"),
    ),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn migrate(State(service): Shared, Path([ssi, to]): Path<2>) -> Reply {
    let (ssi, to) = (input::ssi(&ssi)?, other_network(&service, &to)?);
    record(&service, Mobility::Migrated { ssi, to }, move |network| {
        let own = network.profile(ssi).filter(|profile| profile.admin.visitor.is_none());
        own.map(|profile| profile.admin.visited.contains(&to))
    })
    .await
}

/// Record that a subscriber or group is no longer in another SwMI
///
/// A subscriber that registers at home needs no such request.
#[utoipa::path(
    delete, path = "/v1/migrations/{ssi}/{network}", security(("token" = ["switch"])),
    params(
        ("ssi" = description::Ssi, Path, example = 2002),
        ("network" = String, Path, description = "The visited SwMI, as MCC-MNC.", example = "901-4001"),
    ),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn withdraw(State(service): Shared, Path([ssi, from]): Path<2>) -> Reply {
    let (ssi, from) = (input::ssi(&ssi)?, other_network(&service, &from)?);
    let is_done =
        move |network: &Network| network.profile(ssi).map(|profile| !profile.admin.visited.contains(&from));
    record(&service, Mobility::Withdrawn { ssi, from }, is_done).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Arrival {
    /// The identity lent to the visitor, by which calls and events name it here.
    #[serde(deserialize_with = "input::ssi_number")]
    #[schema(value_type = description::Ssi)]
    alias: Ssi,
    /// Where a subscriber is registered.
    #[schema(value_type = Option<description::SiteId>)]
    site: Option<Site>,
    /// It is a group, and so has no site.
    #[serde(default)]
    group: bool,
}

#[derive(Deserialize)]
struct Site(#[serde(deserialize_with = "input::site_number")] SiteId);

/// Record that a subscriber or group of another network is here
///
/// It has no services until its home sends its profile.
#[utoipa::path(
    put, path = "/v1/visitors/{user}", security(("token" = ["switch"])),
    params(("user" = String, Path, description = "Who it is at home, as MCC-MNC-SSI.", example = "901-4001-17")),
    request_body(content = Arrival, example = json!({"alias": 900001, "site": 3})),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn arrive(State(service): Shared, Path([user]): Path, JsonBody(body): JsonBody) -> Reply {
    let (user, Arrival { alias, site, group }) = (visitor(&service, &user)?, input::object(&body)?);
    let site = site.map(|Site(site)| site);
    if site.is_some() == group {
        return Err(Refusal::mistake("/site", "give either the subscriber's `site`, or `\"group\": true`"));
    }
    let is_done = move |network: &Network| {
        Some(network.local_identity(user) == Some(alias) && network.registration(alias) == site)
    };
    record(&service, Mobility::Arrived { user, alias, site }, is_done).await
}

/// Record that a visitor has left
///
/// All that was known of it is forgotten.
#[utoipa::path(
    delete, path = "/v1/visitors/{user}", security(("token" = ["switch"])),
    params(("user" = String, Path, description = "Who it is at home, as MCC-MNC-SSI.", example = "901-4001-17")),
    responses((status = 200, description = "Durable and in force.", body = Recorded)),
)]
async fn depart(State(service): Shared, Path([user]): Path) -> Reply {
    let user = visitor(&service, &user)?;
    record(&service, Mobility::Departed(user), move |network| Some(network.local_identity(user).is_none()))
        .await
}

fn network(text: &str) -> Result<Mni, Refusal> {
    let mni = text.split_once('-').and_then(|(mcc, mnc)| Mni::new(mcc.parse().ok()?, mnc.parse().ok()?));
    mni.ok_or_else(|| Refusal::bad(format!("a network is MCC-MNC, up to 1023-16383, not `{text}`")))
}

fn other_network(service: &Service, text: &str) -> Result<Mni, Refusal> {
    let mni = network(text)?;
    let is_other = mni != service.screener.snapshot().network().settings().home;
    is_other.then_some(mni).ok_or_else(|| Refusal::conflict(format!("{mni} is this network, not another")))
}

fn visitor(service: &Service, text: &str) -> Result<Tsi, Refusal> {
    let user =
        isi::user(text).ok_or_else(|| Refusal::bad(format!("a visitor is MCC-MNC-SSI, not `{text}`")))?;
    other_network(service, &user.mni.to_string()).map(|_| user)
}
