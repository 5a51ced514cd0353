//! The OpenAPI description, which is generated from the handlers and their types.

use std::sync::LazyLock;

use serde_json::{Value, json};
use utoipa::openapi::{Object, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::reply::{JSON, Mistake, Refusal};

/// The schemas of what the file readers parse, and no Rust type mirrors: a line of a calls file, and the pieces of a
/// network file.
const FILE_SCHEMAS: &str = include_str!("file_schemas.json");

/// Declares a name by which a handler's description refers to one of [`FILE_SCHEMAS`].
macro_rules! file_schemas {
    ($($name:ident),*) => {$(
        pub enum $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                Object::new().into()
            }
        }

        impl ToSchema for $name {}
    )*};
}

file_schemas!(
    Batch,
    Call,
    Definitions,
    Explanation,
    Keys,
    Listing,
    NamedDefinition,
    Network,
    Range,
    RestrictionKeys,
    Settings,
    SiteId,
    Sites,
    Ssi,
    SsiOrRange
);

/// The description of every route.
pub fn openapi() -> &'static Value {
    static DESCRIPTION: LazyLock<Value> = LazyLock::new(describe);
    &DESCRIPTION
}

fn describe() -> Value {
    let mut description = json!(super::all().into_openapi());
    description["info"] = json!({
        "title": "tetrascreen",
        "version": "1",
        "description": "Screens outgoing calls in a TETRA network. Later releases may add keys to replies, and types \
                        of event.",
        "license": { "name": "MIT OR Apache-2.0", "identifier": "MIT OR Apache-2.0" },
    });

    let components = &mut description["components"];
    let file_schemas: serde_json::Map<_, _> = serde_json::from_str(FILE_SCHEMAS).expect("a test reads it");
    let errors = [(Refusal::name(), Refusal::schema()), (Mistake::name(), Mistake::schema())];
    for (name, schema) in
        errors.map(|(name, schema)| (name.into(), json!(schema))).into_iter().chain(file_schemas)
    {
        components["schemas"][name] = schema;
    }
    components["securitySchemes"]["token"] = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "Needed if the service was given any token. Each operation lists the roles that it admits.",
    });
    let error = |text| json!({ "description": text, "content": { JSON: { "schema": { "$ref": "#/components/schemas/Error" } } } });
    components["responses"] = json!({
        "Refused": error(
            "400 bad input, 401 no valid token, 403 the wrong role or another site's page, 404 nothing there, 408 too \
             slow, 409 a conflict, 412 changed since it was read, 413 too large, 415 not application/json, 422 \
             mistakes. Nothing was changed."
        ),
        "Unavailable": error("A database failed, or too many changes are waiting. Nothing was changed."),
    });

    let items = description["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    items.filter_map(Value::as_object_mut).flat_map(|item| item.values_mut()).for_each(complete);
    description
}

/// Adds what all operations share. A handler that names no role is for operators, and `security(())` marks a
/// public one.
fn complete(operation: &mut Value) {
    operation["responses"]["4XX"] = json!({ "$ref": "#/components/responses/Refused" });
    operation["responses"]["503"] = json!({ "$ref": "#/components/responses/Unavailable" });
    operation["security"] = match operation["security"].take() {
        public if public == json!([{}]) => json!([]),
        declared => {
            let roles = declared[0]["token"].as_array().into_iter().flatten().filter_map(Value::as_str);
            roles.chain(["operator"]).map(|role| json!({ "token": [role] })).chain([json!({})]).collect()
        }
    };
    if let Some(operation) = operation.as_object_mut() {
        operation.remove("tags");
    }
}
