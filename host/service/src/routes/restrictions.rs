//! `/v1/restrictions`.

use axum::extract::State;
use axum::response::Response;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};
use serde::Serialize;
use serde_json::{Value, json};
use tetrascreen_screener::check::{self, RestrictionStatus};
use tetrascreen_screener::network_file::NamedNetwork;
use tetrascreen_screener::store::Author;
use tetrascreen_screener::swmi::RestrictionState;
use tetrascreen_screener::{Screener, time};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{self, Change, DryRun, Outcome};
use super::conditions::{self, Conditions};
use super::input::{self, JsonBody, Path};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::translate::{self, Toml};

pub fn routes() -> Routes {
    (Routes::new().routes(routes!(list_restrictions))).routes(routes!(
        get_restriction,
        put_restriction,
        patch_restriction,
        delete_restriction
    ))
}

#[derive(Serialize, ToSchema)]
struct Restrictions<'a> {
    /// That of every local time.
    #[schema(required)]
    time_zone: Option<&'a str>,
    /// The time by the service's clock.
    #[schema(format = DateTime)]
    now: String,
    /// By name.
    restrictions: Vec<Restriction>,
}

#[derive(Serialize, ToSchema)]
struct Restriction {
    name: String,
    /// `in_force`, `waiting` (for `from` or for its hours), `ended` or `disabled`.
    state: &'static str,
    in_force: bool,
    /// When `in_force` next changes by itself. Null if it never does.
    #[schema(required, format = DateTime)]
    changes_at: Option<String>,
    #[schema(value_type = description::RestrictionKeys)]
    definition: Value,
}

impl Restriction {
    fn new(named: &NamedNetwork, status: RestrictionStatus) -> Result<Self, Refusal> {
        Ok(Self {
            state: status.state.name(),
            in_force: status.state == RestrictionState::InForce,
            changes_at: status.changes_at.map(|at| at.to_string()),
            definition: translate::document(&current(named, &status.name)?)?,
            name: status.name,
        })
    }
}

/// List the restrictions, and see which are in force
#[utoipa::path(
    get, path = "/v1/restrictions", security(("token" = ["viewer"])),
    responses((status = 200, description = "Each with its state.", body = Restrictions)),
)]
async fn list_restrictions(State(service): Shared) -> Reply {
    let list = |service: &Service| {
        let (snapshot, now) = (service.screener.snapshot(), Timestamp::now());
        let (named, network) = (snapshot.named_network(), snapshot.network());
        let restrictions =
            check::restrictions(network, now).into_iter().map(|status| Restriction::new(named, status));
        Ok(reply::json(&Restrictions {
            time_zone: network.settings().time_zone.as_ref().and_then(|zone| zone.iana_name()),
            now: format!("{now:.0}"),
            restrictions: restrictions.collect::<Result<_, _>>()?,
        }))
    };
    service.in_background(list).await
}

/// Read a restriction
#[utoipa::path(
    get, path = "/v1/restrictions/{name}", security(("token" = ["viewer"])),
    params(("name" = String, Path, example = "incident")),
    responses((status = 200, description = "With its state.", body = Restriction, headers(("ETag" = String)))),
)]
async fn get_restriction(State(service): Shared, Path([name]): Path) -> Reply {
    service.in_background(move |service| show(service.screener.snapshot().named_network(), &name)).await
}

/// Add or replace a restriction
#[utoipa::path(
    put, path = "/v1/restrictions/{name}", params(("name" = String, Path, example = "incident"), Change, Conditions),
    request_body(
        content = description::RestrictionKeys,
        example = json!({"barring": "staff", "sites": [4], "callers": ["2900-2999"], "enabled": false}),
    ),
    responses(
        (status = 200, description = "Replaced, durable and in force.", body = Restriction, headers(("ETag" = String))),
        (status = 201, description = "Added.", body = Restriction, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn put_restriction(
    Path([name]): Path,
    change: Change,
    conditions: Conditions,
    JsonBody(body): JsonBody,
) -> Reply {
    let keys = object(&body)?;
    let edit = move |screener: &mut Screener, author: &Author| {
        let old = screener.named_network().restriction(&name).map(conditions::digest);
        conditions.check(old.as_deref())?;
        let (events, reply) = set(screener, author, &name, &keys)?;
        Ok((events, change::created_if(old.is_none(), reply)))
    };
    change.make(edit).await
}

/// Switch a restriction on or off, or change some of its keys
///
/// The body is a JSON merge patch (RFC 7396) of its definition: `null` removes a key. One whose `until` has passed is
/// not switched on without a new `until`, or `null`.
#[utoipa::path(
    patch, path = "/v1/restrictions/{name}", params(("name" = String, Path, example = "incident"), Change, Conditions),
    request_body(content = Object, example = json!({"enabled": true, "until": "2h"})),
    responses(
        (status = 200, description = "Durable and in force.", body = Restriction, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn patch_restriction(
    Path([name]): Path,
    change: Change,
    conditions: Conditions,
    JsonBody(body): JsonBody,
) -> Reply {
    let patch = object(&body)?;
    let edit = move |screener: &mut Screener, author: &Author| {
        let old = current(screener.named_network(), &name)?;
        conditions.check(Some(&conditions::digest(&old)))?;
        let mut keys = translate::document(&old)?;
        translate::merge_patch(&mut keys, &patch);
        // In an incident, a reply of 200 must not leave the operator thinking that it is on.
        if patch["enabled"] == true
            && let Some(until) = keys["until"].as_str()
            && time::parse_end(until, screener.network().settings()).is_ok_and(|end| end <= Timestamp::now())
        {
            let cause = format!("`until` is {until}, which has passed: give a later one, or null for no end");
            return Err(Refusal::mistake("/until", cause));
        }
        set(screener, author, &name, &keys)
    };
    change.make(edit).await
}

/// Remove a restriction
#[utoipa::path(
    delete, path = "/v1/restrictions/{name}", params(("name" = String, Path, example = "incident"), Change, Conditions),
    responses((status = 204, description = "Removed."), (status = 202, description = "A dry run.", body = DryRun)),
)]
async fn delete_restriction(Path([name]): Path, change: Change, conditions: Conditions) -> Reply {
    let edit = move |screener: &mut Screener, author: &Author| {
        conditions.check(Some(&conditions::digest(current(screener.named_network(), &name)?)))?;
        Ok((screener.remove_restriction(&name, author)?, change::no_content()))
    };
    change.make(edit).await
}

/// The keys in `body`. An `until` that is a duration counts from now.
fn object(body: &[u8]) -> Result<Value, Refusal> {
    // This refuses a repeated key, of which a `Value` would keep only one.
    Toml::from_json(body)?.check_syntax()?;
    let mut keys: Value = input::object(body)?;
    // jiff would read `18:00:00` as 18 hours.
    let span = keys["until"]
        .as_str()
        .filter(|text| !text.contains(':'))
        .and_then(|text| text.trim().parse::<Span>().ok());
    if let Some(end) =
        span.and_then(|span| Timestamp::now().to_zoned_datetime(TimeZone::UTC).checked_add(span).ok())
    {
        keys["until"] = format!("{:.0}", end.timestamp()).into();
    }
    Ok(keys)
}

fn set(screener: &mut Screener, author: &Author, name: &str, keys: &Value) -> Outcome {
    let toml = Toml::from_json(keys.to_string().as_bytes())?;
    let events = screener.set_restriction(name, &toml.text, author).map_err(|error| toml.refusal(error))?;
    Ok((events, show(screener.named_network(), name)?))
}

fn current(named: &NamedNetwork, name: &str) -> Result<String, Refusal> {
    named.restriction(name).ok_or_else(|| missing(name))
}

fn missing(name: &str) -> Refusal {
    Refusal::not_found(format!("there is no restrictions.{name}"))
}

fn show(named: &NamedNetwork, name: &str) -> Result<Response, Refusal> {
    let status =
        check::restrictions(named.network(), Timestamp::now()).into_iter().find(|status| status.name == name);
    let restriction = Restriction::new(named, status.ok_or_else(|| missing(name))?)?;
    Ok(conditions::tagged(&conditions::digest(current(named, name)?), &json!(restriction)))
}
