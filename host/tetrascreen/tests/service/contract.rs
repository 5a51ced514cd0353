//! Holds replies to the OpenAPI document, with a JSON Schema validator.

use std::collections::HashMap;
use std::sync::LazyLock;

use boon::{Compiler, SchemaIndex, Schemas};
use serde_json::Value;

use crate::support::Reply;

pub static DOCUMENT: LazyLock<Value> = LazyLock::new(|| tetrascreen_service::openapi().clone());

/// The schema of each response that has one, by its pointer.
static SCHEMAS: LazyLock<(Schemas, HashMap<String, SchemaIndex>)> = LazyLock::new(|| {
    let (mut compiler, mut schemas, mut indices) = (Compiler::new(), Schemas::new(), HashMap::new());
    compiler.enable_format_assertions();
    compiler.add_resource("urn:openapi", DOCUMENT.clone()).unwrap();
    for (template, method) in operations() {
        for status in DOCUMENT["paths"][template][method]["responses"].as_object().unwrap().keys() {
            let response = response(template, method, status).unwrap();
            let schema = format!("{response}/content/application~1json/schema");
            if DOCUMENT.pointer(&schema).is_some() {
                let url = format!("urn:openapi#{}", schema.replace('{', "%7B").replace('}', "%7D"));
                indices.insert(response, compiler.compile(&url, &mut schemas).unwrap());
            }
        }
    }
    (schemas, indices)
});

/// A request of each operation, as in its examples: the template, method, path and body. What adds comes first, and
/// what removes comes last.
pub fn examples() -> Vec<(&'static str, String, String, String)> {
    let mut all = Vec::new();
    for wanted in ["put", "patch", "post", "get", "delete"] {
        for (template, method) in operations().filter(|(_, method)| *method == wanted) {
            let operation = &DOCUMENT["paths"][template][method];
            let parameters = operation["parameters"].as_array().into_iter().flatten();
            let path = parameters.fold(template.to_owned(), |path, it| {
                path.replace(
                    &format!("{{{}}}", it["name"].as_str().unwrap()),
                    &it["example"].to_string().replace('"', ""),
                )
            });
            let body = &operation["requestBody"]["content"]["application/json"]["example"];
            all.push((template, method.to_uppercase(), path, body.to_string()));
        }
    }
    all
}

/// Each path's template, with each of its methods.
pub fn operations() -> impl Iterator<Item = (&'static str, &'static str)> {
    DOCUMENT["paths"].as_object().unwrap().iter().flat_map(|(template, item)| {
        let methods = item.as_object().unwrap().keys().filter(|key| *key != "parameters");
        methods.map(|method| (template.as_str(), method.as_str()))
    })
}

fn response(template: &str, method: &str, status: &str) -> Option<String> {
    let pointer = format!("/paths/{}/{method}/responses/{status}", template.replace('/', "~1"));
    Some(DOCUMENT.pointer(&pointer)?["$ref"].as_str().map_or(pointer, |target| target[1..].into()))
}

pub fn check(method: &str, path: &str, reply: &Reply) {
    let (method, path) = (method.to_lowercase(), path.split('?').next().unwrap());
    let fits = |template: &str| {
        let (wanted, given) = (template.split('/'), path.split('/'));
        wanted.clone().count() == given.clone().count()
            && wanted.zip(given).all(|(it, given)| it == given || it.starts_with('{'))
    };
    let response = match operations().find(|&(template, it)| it == method && fits(template)) {
        Some((template, _)) => [reply.status.to_string(), format!("{}XX", reply.status / 100)]
            .iter()
            .find_map(|status| response(template, &method, status))
            .unwrap_or_else(|| panic!("{method} {path} has no status {}: {}", reply.status, reply.text)),
        None => "/components/responses/Refused".into(),
    };
    let (schemas, indices) = &*SCHEMAS;
    if let Some(content) = DOCUMENT.pointer(&format!("{response}/content")) {
        let media_type = reply.header("content-type").split(';').next().unwrap();
        assert!(content.get(media_type).is_some(), "{method} {path} gave {media_type}");
    }
    if let Some(&index) =
        indices.get(&response).filter(|_| reply.header("content-type") == "application/json")
        && let Err(error) = schemas.validate(&reply.json, index)
    {
        panic!("{method} {path} gave {}: {error:#}", reply.text);
    }
}
