//! `/v1/network`, `/v1/settings`, `/v1/check` and `/v1/export`.

use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use tetrascreen_screener::network_file::directory::Directory;
use tetrascreen_screener::network_file::{self, NamedNetwork, Part};
use tetrascreen_screener::store::Author;
use tetrascreen_screener::{Network, Screener, check, map};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{Change, DryRun, Outcome};
use super::conditions::{self, Conditions};
use super::input::{self, JsonBody, Query};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::translate::{self, Toml};

pub fn routes() -> Routes {
    (Routes::new().routes(routes!(get_network)).routes(routes!(get_settings, put_settings, patch_settings)))
        .routes(routes!(check_network))
        .routes(routes!(export))
}

/// Read the settings and every site
#[utoipa::path(
    get, path = "/v1/network", security(("token" = ["viewer"])),
    responses((status = 200, description = "With the network file's keys.", body = description::Network)),
)]
async fn get_network(State(service): Shared) -> Reply {
    let read = |service: &Service| {
        let snapshot = service.screener.snapshot();
        let (named, mut settings) = (snapshot.named_network(), Vec::new());
        let alone = Network::new(named.network().settings().clone()).into();
        network_file::write(&alone, &mut settings).map_err(Refusal::internal)?;
        let mut text = String::from_utf8(settings).map_err(Refusal::internal)?;
        text.extend(named.network().sites().filter_map(|site| named.part(Part::Site(site.id))));
        drop(snapshot);
        Ok(reply::json(&translate::document(&text)?))
    };
    service.in_background(read).await
}

/// Read the settings
#[utoipa::path(
    get, path = "/v1/settings", security(("token" = ["viewer"])),
    responses((status = 200, description = "The `[network]` table.", body = description::Settings, headers(("ETag" = String)))),
)]
async fn get_settings(State(service): Shared) -> Reply {
    service.in_background(|service| show_settings(service.screener.snapshot().named_network())).await
}

/// Replace the settings
///
/// A key that is left out gets its default.
#[utoipa::path(
    put, path = "/v1/settings", params(Change, Conditions),
    request_body(content = description::Settings, example = json!({"network": {"mcc": 901, "mnc": 4000}})),
    responses(
        (status = 200, description = "Durable and in force.", body = description::Settings, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn put_settings(change: Change, conditions: Conditions, JsonBody(body): JsonBody) -> Reply {
    change.make(move |screener, author| set_settings(screener, author, &conditions, &body)).await
}

/// Change some of the settings
///
/// The body is a JSON merge patch (RFC 7396) of what GET gives: `null` restores a key's default.
#[utoipa::path(
    patch, path = "/v1/settings", params(Change, Conditions),
    request_body(content = Object, example = json!({"network": {"inhibition": false}})),
    responses(
        (status = 200, description = "Durable and in force.", body = description::Settings, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn patch_settings(change: Change, conditions: Conditions, JsonBody(body): JsonBody) -> Reply {
    let edit = move |screener: &mut Screener, author: &Author| {
        // This refuses a repeated key, of which a `Value` would keep only one.
        Toml::from_json(&body)?.check_syntax()?;
        let mut settings = translate::document(&Directory::new(screener.named_network()).settings())?;
        translate::merge_patch(&mut settings, &input::object(&body)?);
        set_settings(screener, author, &conditions, settings.to_string().as_bytes())
    };
    change.make(edit).await
}

fn set_settings(screener: &mut Screener, author: &Author, conditions: &Conditions, body: &[u8]) -> Outcome {
    let toml = Toml::from_json(body)?;
    conditions.check(Some(&conditions::digest(Directory::new(screener.named_network()).settings())))?;
    let events = screener.set_settings(&toml.text, author).map_err(|error| toml.refusal(error))?;
    Ok((events, show_settings(screener.named_network())?))
}

fn show_settings(named: &NamedNetwork) -> Result<Response, Refusal> {
    let text = Directory::new(named).settings();
    Ok(conditions::tagged(&conditions::digest(&text), &translate::document(&text)?))
}

#[derive(Serialize, ToSchema)]
struct Warning {
    /// The kind of warning, as `tetrascreen check` has it.
    code: &'static str,
    /// Such as `network`, `site 3`, `barring.staff` or `subscribers 1000-1099`.
    subject: String,
    message: String,
}

#[derive(Serialize, ToSchema)]
struct Warnings {
    warnings: Vec<Warning>,
}

/// Find what is probably not meant
#[utoipa::path(
    get, path = "/v1/check", security(("token" = ["viewer"])),
    responses((status = 200, description = "The warnings of `tetrascreen check`.", body = Warnings)),
)]
async fn check_network(State(service): Shared) -> Reply {
    let find = |service: &Service| {
        let findings = check::warnings(service.screener.snapshot().named_network()).into_iter();
        let warnings = findings.map(|finding| Warning {
            code: finding.code,
            subject: finding.subject,
            message: finding.message,
        });
        Ok(reply::json(&Warnings { warnings: warnings.collect() }))
    };
    service.in_background(find).await
}

/// Read the whole network
#[utoipa::path(
    get, path = "/v1/export", security(("token" = ["viewer"])),
    params(("format" = Option<String>, Query, pattern = "^(toml|geojson)$")),
    responses((
        status = 200, description = "A network file, or its sites and areas by RFC 7946.",
        content((String = "application/toml"), (Object = "application/geo+json")),
    )),
)]
async fn export(State(service): Shared, query: Query) -> Reply {
    let is_geojson = query.get("format", |text| match text {
        "toml" | "geojson" => Ok(text == "geojson"),
        _ => Err("toml or geojson"),
    })?;
    let write = move |service: &Service| {
        let (snapshot, mut text) = (service.screener.snapshot(), Vec::new());
        let (content_type, written) = match is_geojson {
            Some(true) => ("application/geo+json", map::write_geojson(snapshot.named_network(), &mut text)),
            _ => ("application/toml", network_file::write(snapshot.named_network(), &mut text)),
        };
        written.map(|()| reply::text(content_type, text)).map_err(Refusal::internal)
    };
    service.in_background(write).await
}
