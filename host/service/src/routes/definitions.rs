//! The named definitions: `/v1/barring/{name}`, and likewise `short_numbers`, `areas` and `access_priority`.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use serde_json::{Value, json};
use tetrascreen_screener::Screener;
use tetrascreen_screener::network_file::directory::Directory;
use tetrascreen_screener::store::Author;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::change::{self, Change, DryRun, Outcome};
use super::conditions::{self, Conditions};
use super::input::{JsonBody, Path, Query};
use super::{Routes, Shared, description};
use crate::reply::{self, Refusal, Reply};
use crate::search::Needle;
use crate::service::Service;
use crate::spreadsheet;
use crate::translate::{self, Toml};

/// Declares the four routes of one table, which differ only in their paths and examples.
macro_rules! table {
    ($table:ident, $all:literal, $one:literal, $list:ident $get:ident $put:ident $delete:ident, $($example:tt)*) => {
        /// List and search the definitions of this kind
        #[utoipa::path(
            get, path = $all, security(("token" = ["viewer"])),
            params(
                ("name" = Option<String>, Query, description = "A part of the name, in any letter case."),
                ("omit" = Option<String>, Query, pattern = "^(users|definition|users,definition)$", description = "Keys to leave out of JSON. Counting the users reads every entry of the network."),
                ("format" = Option<String>, Query, pattern = "^(json|csv)$"),
            ),
            responses((
                status = 200, description = "By name. CSV has a row for each key.",
                content((Listed = "application/json"), (String = "text/csv")),
            )),
        )]
        async fn $list(State(service): Shared, query: Query) -> Reply {
            list(&service, stringify!($table), &query).await
        }

        /// Read a named definition
        #[utoipa::path(
            get, path = $one, security(("token" = ["viewer"])), params(("name" = String, Path, example = "night")),
            responses((status = 200, description = "A piece of a network file.", body = description::NamedDefinition, headers(("ETag" = String)))),
        )]
        async fn $get(State(service): Shared, Path([name]): Path) -> Reply {
            let read = move |service: &Service| {
                show(&Directory::new(service.screener.snapshot().named_network()), stringify!($table), &name)
            };
            service.in_background(read).await
        }

        /// Add a named definition, or replace it for all its users
        #[utoipa::path(
            put, path = $one, params(("name" = String, Path, example = "night"), Change, Conditions),
            request_body(content = description::NamedDefinition, example = json!($($example)*)),
            responses(
                (status = 200, description = "Replaced, durable and in force.", body = description::NamedDefinition, headers(("ETag" = String))),
                (status = 201, description = "Added.", body = description::NamedDefinition, headers(("ETag" = String))),
                (status = 202, description = "A dry run.", body = DryRun),
            ),
        )]
        async fn $put(Path([name]): Path, change: Change, conditions: Conditions, JsonBody(body): JsonBody) -> Reply {
            change.alone().make(move |it, author| put(it, author, stringify!($table), &name, &conditions, &body)).await
        }

        /// Remove a named definition that nobody uses
        #[utoipa::path(
            delete, path = $one, params(("name" = String, Path, example = "night"), Change, Conditions),
            responses((status = 204, description = "Removed."), (status = 202, description = "A dry run.", body = DryRun)),
        )]
        async fn $delete(Path([name]): Path, change: Change, conditions: Conditions) -> Reply {
            change.alone().make(move |it, author| delete(it, author, stringify!($table), &name, &conditions)).await
        }

        fn $table() -> Routes {
            Routes::new().routes(routes!($list)).routes(routes!($get, $put, $delete))
        }
    };
}

table!(barring, "/v1/barring", "/v1/barring/{name}", list_barring get_barring put_barring delete_barring,
    {"barring": {"night": {"external": {"bar": ["00"]}}}});
table!(areas, "/v1/areas", "/v1/areas/{name}", list_areas get_area put_area delete_area,
    {"areas": {"night": {"sites": [1, 2]}}});
table!(short_numbers, "/v1/short_numbers", "/v1/short_numbers/{name}",
    list_short_numbers get_short_numbers put_short_numbers delete_short_numbers,
    {"short_numbers": {"night": {"1": {"ssi": 100}}}});
table!(access_priority, "/v1/access_priority", "/v1/access_priority/{name}",
    list_access_priority get_access_priority put_access_priority delete_access_priority,
    {"access_priority": {"night": {"speech": {"low": 1, "high": 2}}}});

pub fn routes() -> Routes {
    barring().merge(areas()).merge(short_numbers()).merge(access_priority())
}

#[derive(Serialize, ToSchema)]
struct Listed {
    definitions: Vec<Definition>,
}

#[derive(Serialize, ToSchema)]
struct Definition {
    /// One that came over the air or with a PUT of identities is called after its first user, as in `of_2001`.
    name: String,
    /// How many subscribers and groups use it.
    #[serde(skip_serializing_if = "Option::is_none")]
    users: Option<u32>,
    /// Its keys, as in a network file.
    #[serde(skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Object)]
    definition: Value,
}

async fn list(service: &Arc<Service>, table: &'static str, query: &Query) -> Reply {
    let (needle, wants_csv) = (Needle::new(query.text("name").unwrap_or_default()), query.wants_csv()?);
    let omitted = query.get("omit", |text| match text {
        "users" => Ok((true, false)),
        "definition" => Ok((false, true)),
        "users,definition" => Ok((true, true)),
        _ => Err("users, definition, or users,definition"),
    })?;
    let (omits_users, omits_keys) = omitted.filter(|_| !wants_csv).unwrap_or_default();
    let list = move |service: &Service| {
        let snapshot = service.screener.snapshot();
        let directory = Directory::new(snapshot.named_network());
        let users = (!omits_users).then(|| directory.users(table));
        let definitions =
            directory.definitions(table).filter(|(name, _)| needle.is_in(name)).map(|(name, body)| {
                let users = users.as_ref().map(|users| users.get(name).copied().unwrap_or(0));
                let definition = if omits_keys { Value::Null } else { translate::document(body)? };
                Ok(Definition { name: name.into(), users, definition })
            });
        let definitions = definitions.collect::<Result<Vec<_>, Refusal>>()?;
        if !wants_csv {
            return Ok(reply::json(&Listed { definitions }));
        }
        let mut text = spreadsheet::header(["name", "users", "key", "value"]);
        for Definition { name, users, definition } in definitions {
            let rows = leaves("", definition)
                .into_iter()
                .map(|(key, value)| [json!(name), json!(users), key.into(), value]);
            spreadsheet::append(&mut text, rows);
        }
        Ok(reply::text(spreadsheet::CONTENT_TYPE, text))
    };
    service.in_background(list).await
}

/// Each value that is no table or list, with its dotted key. An empty table counts as one with no value.
fn leaves(key: &str, value: Value) -> Vec<(String, Value)> {
    let below = |inner: &str| if key.is_empty() { inner.into() } else { format!("{key}.{inner}") };
    let all: Vec<_> = match value {
        Value::Object(table) => {
            table.into_iter().flat_map(|(inner, value)| leaves(&below(&inner), value)).collect()
        }
        Value::Array(items) => items.into_iter().flat_map(|item| leaves(key, item)).collect(),
        leaf => return vec![(key.into(), leaf)],
    };
    if all.is_empty() { vec![(key.into(), Value::Null)] } else { all }
}

fn show(directory: &Directory<'_>, table: &str, name: &str) -> Result<Response, Refusal> {
    let text = current(directory, table, name)?;
    Ok(conditions::tagged(&conditions::digest(&text), &translate::document(&text)?))
}

fn current(directory: &Directory<'_>, table: &str, name: &str) -> Result<String, Refusal> {
    directory.definition(table, name).ok_or_else(|| Refusal::not_found(format!("there is no {table}.{name}")))
}

fn put(
    screener: &mut Screener,
    author: &Author,
    table: &str,
    name: &str,
    conditions: &Conditions,
    body: &[u8],
) -> Outcome {
    let toml = Toml::from_json(body)?;
    let old = Directory::new(screener.named_network()).definition(table, name).map(conditions::digest);
    conditions.check(old.as_deref())?;
    let events = screener.define(table, name, &toml.text, author).map_err(|error| toml.refusal(error))?;
    Ok((
        events,
        change::created_if(old.is_none(), show(&Directory::new(screener.named_network()), table, name)?),
    ))
}

fn delete(
    screener: &mut Screener,
    author: &Author,
    table: &str,
    name: &str,
    conditions: &Conditions,
) -> Outcome {
    let directory = Directory::new(screener.named_network());
    conditions.check(Some(&conditions::digest(current(&directory, table, name)?)))?;
    if let Some(users) = directory.users(table).get(name) {
        return Err(Refusal::conflict(format!(
            "{table}.{name} is in use, by {users} in all: /v1/identities?uses={table}.{name} lists them"
        )));
    }
    if let users @ [_, ..] = &screener.named_network().restrictions_using(table, name)[..] {
        return Err(Refusal::conflict(format!(
            "{table}.{name} is in use, by the restrictions {}",
            users.join(", ")
        )));
    }
    Ok((screener.undefine(table, name, author)?, change::no_content()))
}
