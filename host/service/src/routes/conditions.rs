//! ETags, and the conditions of RFC 9110, 13.1.

use std::hash::{DefaultHasher, Hash, Hasher};

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::header::{ETAG, HeaderMap};
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use serde_json::Value;

use crate::reply::{self, Refusal};

/// Made from the contents, a tag follows changes over the air too, and outlasts a restart.
pub fn digest(contents: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    contents.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

pub fn tagged(tag: &str, body: &Value) -> Response {
    ([(ETAG, format!("\"{tag}\""))], reply::json(body)).into_response()
}

/// The tags in a request's `If-Match` and `If-None-Match`.
#[derive(Clone)]
pub struct Conditions {
    if_match: Vec<String>,
    if_none_match: Vec<String>,
}

impl<S: Send + Sync> FromRequestParts<S> for Conditions {
    type Rejection = Refusal;

    async fn from_request_parts(Parts { headers, .. }: &mut Parts, _: &S) -> Result<Self, Refusal> {
        Ok(Self { if_match: tags(headers, "If-Match")?, if_none_match: tags(headers, "If-None-Match")? })
    }
}

impl Conditions {
    /// `tag` is that of what is there now, if anything is.
    pub fn check(&self, tag: Option<&str>) -> Result<(), Refusal> {
        self.check_by(tag.map(|tag| move |given: &str| given == tag))
    }

    /// The same, with a test of whether a tag, without its quotes, is current.
    pub fn check_by(&self, is_current: Option<impl Fn(&str) -> bool>) -> Result<(), Refusal> {
        let names_it = |given: &str| {
            let tag = given.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            is_current.as_ref().is_some_and(|is_current| given == "*" || tag.is_some_and(is_current))
        };
        let cause = if !self.if_match.is_empty() && !self.if_match.iter().any(|given| names_it(given)) {
            "this has changed since it was read: If-Match does not name its ETag"
        } else if self.if_none_match.iter().any(|given| names_it(given.trim_start_matches("W/"))) {
            "this is already listed, which If-None-Match rules out"
        } else {
            return Ok(());
        };
        Err(Refusal::new(StatusCode::PRECONDITION_FAILED, cause))
    }
}

/// A condition that cannot be read is refused, since passing over it would lose the update that it guards.
fn tags(headers: &HeaderMap, name: &str) -> Result<Vec<String>, Refusal> {
    let items = headers.get_all(name).iter().flat_map(|value| value.as_bytes().split(|&byte| byte == b','));
    let read = |item: &[u8]| match item.strip_prefix(b"W/").unwrap_or(item) {
        b"*" | [b'"', .., b'"'] => Ok(String::from_utf8_lossy(item).into()),
        _ => Err(Refusal::bad(format!("{name} takes * or an ETag with its quotes"))),
    };
    items.map(<[u8]>::trim_ascii).map(read).collect()
}
