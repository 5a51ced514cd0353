//! `/v1/sites/{id}` and `/v1/identities/{range}`.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use axum::extract::State;
use serde_json::{Value, json};
use tetrascreen_screener::network_file::directory::Directory;
use tetrascreen_screener::network_file::{NamedNetwork, Part};
use tetrascreen_screener::store::Author;
use tetrascreen_screener::{Screener, SsiRange};
use utoipa_axum::routes;

use super::change::{self, Change, DryRun, Outcome};
use super::conditions::{self, Conditions};
use super::input::{self, JsonBody, Path};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::service::Service;
use crate::translate::{self, Toml};

/// The most entries in a range that is read or replaced at once.
const MAX_ENTRIES: usize = 1000;
/// The most different profiles in a range that is patched. Other changes wait while each is read.
const MAX_PROFILES: usize = 10_000;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_site, put_site, delete_site)).routes(routes!(
        get_identities,
        put_identities,
        patch_identities,
        delete_identities
    ))
}

/// Read a site
#[utoipa::path(
    get, path = "/v1/sites/{id}", security(("token" = ["viewer"])),
    params(("id" = description::SiteId, Path, example = 5)),
    responses((status = 200, description = "What is listed there.", body = description::Sites, headers(("ETag" = String)))),
)]
async fn get_site(State(service): Shared, Path([id]): Path) -> Reply {
    get(&service, Part::Site(input::site(&id)?)).await
}

/// Add or replace a site
///
/// The body lists that site and no other.
#[utoipa::path(
    put, path = "/v1/sites/{id}", params(("id" = description::SiteId, Path, example = 5), Change, Conditions),
    request_body(content = description::Sites, example = json!({"sites": [{"id": 5, "lat": 46.6, "lon": 8.0}]})),
    responses(
        (status = 200, description = "Replaced, durable and in force.", body = description::Sites, headers(("ETag" = String))),
        (status = 201, description = "Added, durable and in force.", body = description::Sites, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn put_site(
    Path([id]): Path,
    change: Change,
    conditions: Conditions,
    JsonBody(body): JsonBody,
) -> Reply {
    let part = Part::Site(input::site(&id)?);
    change.make(move |screener, author| put(screener, author, part, &conditions, &body)).await
}

/// Remove a site
#[utoipa::path(
    delete, path = "/v1/sites/{id}", params(("id" = description::SiteId, Path, example = 5), Change, Conditions),
    responses((status = 204, description = "Removed."), (status = 202, description = "A dry run.", body = DryRun)),
)]
async fn delete_site(Path([id]): Path, change: Change, conditions: Conditions) -> Reply {
    let part = Part::Site(input::site(&id)?);
    change.make(move |screener, author| delete(screener, author, part, &conditions)).await
}

/// Read subscribers and groups, with the definitions that they use
#[utoipa::path(
    get, path = "/v1/identities/{range}", security(("token" = ["viewer"])),
    params(("range" = description::Range, Path, example = "2000-2499")),
    responses((status = 200, description = "What is listed there.", body = description::Definitions, headers(("ETag" = String)))),
)]
async fn get_identities(State(service): Shared, Path([range]): Path) -> Reply {
    get(&service, Part::Identities(input::identities(&range)?)).await
}

/// Add or replace subscribers and groups
///
/// Identities of the range that the body leaves out are removed. A definition in the body holds for the body's
/// entries alone. If it differs from the network's of that name, the reply has `warnings`.
#[utoipa::path(
    put, path = "/v1/identities/{range}",
    params(("range" = description::Range, Path, example = "2000-2499"), Change, Conditions),
    request_body(
        content = description::Definitions,
        example = json!({"subscribers": [{"ssi": 2001, "barring": "quiet"}], "barring": {"quiet": {"services": ["speech"]}}}),
    ),
    responses(
        (status = 200, description = "Replaced, durable and in force.", body = description::Definitions, headers(("ETag" = String))),
        (status = 201, description = "Added, durable and in force.", body = description::Definitions, headers(("ETag" = String))),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn put_identities(
    Path([range]): Path,
    change: Change,
    conditions: Conditions,
    JsonBody(body): JsonBody,
) -> Reply {
    let part = Part::Identities(input::identities(&range)?);
    change.make(move |screener, author| put(screener, author, part, &conditions, &body)).await
}

/// Change single keys of every subscriber or group in a range
///
/// The body is a JSON merge patch (RFC 7396) of each entry: `null` removes a key. Registrations stay as they are,
/// and do not count for If-Match. With over 1,000 entries the reply is `{}`.
#[utoipa::path(
    patch, path = "/v1/identities/{range}",
    params(("range" = description::Range, Path, example = "2000-2499"), Change, Conditions),
    request_body(content = description::Keys, example = json!({"suspended": true})),
    responses(
        (status = 200, description = "Durable and in force.", body = description::Definitions),
        (status = 202, description = "A dry run.", body = DryRun),
    ),
)]
async fn patch_identities(
    Path([range]): Path,
    change: Change,
    conditions: Conditions,
    JsonBody(body): JsonBody,
) -> Reply {
    let range = input::identities(&range)?;
    change.make(move |screener, author| patch(screener, author, range, &conditions, &body)).await
}

/// Remove subscribers and groups
#[utoipa::path(
    delete, path = "/v1/identities/{range}",
    params(("range" = description::Range, Path, example = "2000-2499"), Change, Conditions),
    responses((status = 204, description = "Removed."), (status = 202, description = "A dry run.", body = DryRun)),
)]
async fn delete_identities(Path([range]): Path, change: Change, conditions: Conditions) -> Reply {
    let part = Part::Identities(input::identities(&range)?);
    change.make(move |screener, author| delete(screener, author, part, &conditions)).await
}

async fn get(service: &Arc<Service>, part: Part) -> Reply {
    let read = move |service: &Service| {
        let current =
            Current::of(service.screener.snapshot().named_network(), part)?.ok_or_else(not_listed)?;
        Ok(conditions::tagged(&current.tag, &translate::document(&current.text)?))
    };
    service.in_background(read).await
}

fn put(
    screener: &mut Screener,
    author: &Author,
    part: Part,
    conditions: &Conditions,
    body: &[u8],
) -> Outcome {
    let toml = Toml::from_json(body)?;
    let old = Current::of(screener.named_network(), part)?;
    conditions.check(old.as_ref().map(|old| &*old.tag))?;
    let events = screener.set(part, &toml.text, author).map_err(|error| toml.refusal(error))?;

    let new = Current::read(screener.named_network(), part).ok_or_else(not_listed)?;
    let mut document = translate::document(&new.text)?;
    let warnings =
        detachments(screener.named_network(), &serde_json::from_slice(body).unwrap_or_default(), &document);
    if !warnings.is_empty() {
        document["warnings"] = warnings.into();
    }
    Ok((events, change::created_if(old.is_none(), conditions::tagged(&new.tag, &document))))
}

/// A warning for each of the network's named definitions that entries of `sent` refer to, and as `stored` do not use.
fn detachments(named: &NamedNetwork, sent: &Value, stored: &Value) -> Vec<Value> {
    let entries = ["subscribers", "groups"].into_iter().filter_map(|key| sent[key].as_array()).flatten();
    let references = entries.flat_map(|entry| {
        let lists = ["barring", "short_numbers", "access_priority"].map(|table| (table, &entry[table]));
        let areas = entry["areas"].as_object().into_iter().flat_map(|areas| areas.values());
        lists.into_iter().chain(areas.map(|name| ("areas", name)))
    });
    let references: BTreeSet<_> =
        references.filter_map(|(table, name)| Some((table, name.as_str()?))).collect();
    let is_detached = |&(table, name): &(&str, &str)| {
        stored[table][name].is_null() && Directory::new(named).is_named(table, name)
    };
    let warning = |(table, name)| {
        let message = format!(
            "these entries now have a copy of their own, and {table}.{name} is unchanged: to change it for all its \
             users, PUT /v1/{table}/{name}"
        );
        json!({ "code": "detached", "subject": format!("{table}.{name}"), "message": message })
    };
    references.into_iter().filter(is_detached).map(warning).collect()
}

fn patch(
    screener: &mut Screener,
    author: &Author,
    range: SsiRange,
    conditions: &Conditions,
    body: &[u8],
) -> Outcome {
    Toml::from_json(body)?.check_syntax()?;
    let patch: Value = input::object(body)?;
    let mut keys = patch.as_object().into_iter().flat_map(|patch| patch.keys());
    if let Some(key) =
        keys.clone().find(|key| ["ssi", "site"].iter().any(|fixed| key.eq_ignore_ascii_case(fixed)))
    {
        let cause = "PATCH changes neither identities nor registrations: use PUT, or /v1/registrations";
        return Err(Refusal::mistake(format!("/{key}"), cause));
    }
    let named = screener.named_network();
    let profiles: HashSet<_> =
        named.network().runs_within(range).map(|(_, profile)| std::ptr::from_ref(profile)).collect();
    match profiles.len() {
        0 => return Err(not_listed()),
        1..=MAX_PROFILES => {}
        _ => {
            return Err(Refusal::unprocessable(format!(
                "{range} holds more than {MAX_PROFILES} different profiles: take a narrower range"
            )));
        }
    }
    let definitions = definitions_digest(named, range);
    conditions.check_by(Some(|tag: &str| tag.starts_with(&definitions)))?;

    let mut toml = Toml::default();
    let edit = |text: &str| {
        let mut document = translate::document(text).unwrap_or_default();
        let listing = if document["groups"].is_null() { "subscribers" } else { "groups" };
        translate::merge_patch(&mut document[listing][0], &patch);
        toml = Toml::from_json(document.to_string().as_bytes()).unwrap_or_default();
        toml.text.clone()
    };
    let renames = keys.any(|key| key.eq_ignore_ascii_case("name"));
    let events = (screener.edit_each(range, renames, edit, author))
        .map_err(|error| toml.refusal(error).within(&["/subscribers/0", "/groups/0"]))?;
    let reply = match Current::of(screener.named_network(), Part::Identities(range)) {
        Ok(Some(new)) => conditions::tagged(&new.tag, &translate::document(&new.text)?),
        _ => reply::json(&json!({})),
    };
    Ok((events, reply))
}

fn delete(screener: &mut Screener, author: &Author, part: Part, conditions: &Conditions) -> Outcome {
    conditions.check(Some(&Current::of(screener.named_network(), part)?.ok_or_else(not_listed)?.tag))?;
    Ok((screener.remove(part, author)?, change::no_content()))
}

/// A part as network-file text, and its ETag.
struct Current {
    text: String,
    /// For identities it starts with a digest that leaves out their registrations, which is all that PATCH compares.
    tag: String,
}

impl Current {
    fn of(named: &NamedNetwork, part: Part) -> Result<Option<Self>, Refusal> {
        if let Part::Identities(range) = part
            && named.entries_within(range).nth(MAX_ENTRIES).is_some()
        {
            let cause = format!("{range} holds more than {MAX_ENTRIES} entries: take a narrower range");
            return Err(Refusal::unprocessable(cause));
        }
        Ok(Self::read(named, part))
    }

    fn read(named: &NamedNetwork, part: Part) -> Option<Self> {
        let text = named.part(part)?;
        let definitions =
            if let Part::Identities(range) = part { definitions_digest(named, range) } else { String::new() };
        Some(Self { tag: definitions + &conditions::digest(&text), text })
    }
}

fn definitions_digest(named: &NamedNetwork, range: SsiRange) -> String {
    let names: Vec<_> = Directory::new(named).names(range).collect();
    conditions::digest((named.network().runs_within(range).collect::<Vec<_>>(), names))
}

fn not_listed() -> Refusal {
    Refusal::not_found("nothing is listed there")
}
