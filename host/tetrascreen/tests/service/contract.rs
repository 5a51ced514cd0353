//! Holds replies to the OpenAPI document, with a JSON Schema validator.

use std::collections::HashMap;
use std::sync::LazyLock;

use boon::{Compiler, SchemaIndex, Schemas};
use serde_json::Value;

use crate::support::Reply;

pub static DOCUMENT: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(tetrascreen_service::OPENAPI).unwrap());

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
        template.split_once('{').map_or(template == path, |(stem, _)| path.starts_with(stem))
    };
    let response = match operations().find(|&(template, it)| it == method && fits(template)) {
        Some((template, _)) => [reply.status.to_string(), format!("{}XX", reply.status / 100)]
            .iter()
            .find_map(|status| response(template, &method, status))
            .unwrap_or_else(|| panic!("{method} {path} has no status {}: {}", reply.status, reply.text)),
        None => "/components/responses/Refused".into(),
    };
    let (schemas, indices) = &*SCHEMAS;
    if let Some(&index) = indices.get(&response) {
        assert_eq!(reply.header("content-type"), "application/json");
        if let Err(error) = schemas.validate(&reply.json, index) {
            panic!("{method} {path} gave {}: {error:#}", reply.text);
        }
    }
}
