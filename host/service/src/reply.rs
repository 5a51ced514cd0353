//! Replies, and the one form that all errors take.

use hyper::header::{ALLOW, CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use hyper::{Response, StatusCode};
use serde::Serialize;

pub type Reply = Response<String>;

pub const JSON: &str = "application/json";

pub fn text(content_type: &'static str, body: String) -> Reply {
    let mut reply = Response::new(body);
    reply.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    reply
}

pub fn json(body: &impl Serialize) -> Reply {
    text(JSON, serde_json::to_string(body).expect("every key is a string") + "\n")
}

pub fn with_status(status: StatusCode, mut reply: Reply) -> Reply {
    *reply.status_mut() = status;
    reply
}

/// Why a request was not carried out. It has changed nothing.
#[derive(Debug, Serialize)]
pub struct Refusal {
    #[serde(skip)]
    status: StatusCode,
    #[serde(skip)]
    allow: Option<&'static str>,
    error: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    mistakes: Vec<Mistake>,
}

/// One thing that is wrong with a definition. Its places are JSON pointers into the request's body.
#[derive(Debug, Serialize)]
pub struct Mistake {
    pub at: String,
    pub cause: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clashes_with: Option<String>,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl ToString) -> Self {
        Self { status, allow: None, error: cause.to_string(), mistakes: Vec::new() }
    }

    pub fn bad(cause: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause)
    }

    pub fn not_found(cause: impl ToString) -> Self {
        Self::new(StatusCode::NOT_FOUND, cause)
    }

    pub fn unavailable(cause: impl ToString) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, cause)
    }

    pub fn wrong_method(allow: &'static str) -> Self {
        Self {
            allow: Some(allow),
            ..Self::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route takes {allow}"))
        }
    }

    pub fn mistakes(mistakes: Vec<Mistake>) -> Self {
        let cause =
            if mistakes.len() == 1 { "the definition has a mistake" } else { "the definition has mistakes" };
        Self { mistakes, ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, cause) }
    }

    pub fn into_reply(self) -> Reply {
        let mut reply = with_status(self.status, json(&self));
        let challenge = (self.status == StatusCode::UNAUTHORIZED).then_some((WWW_AUTHENTICATE, "Bearer"));
        for (name, value) in self.allow.map(|methods| (ALLOW, methods)).into_iter().chain(challenge) {
            reply.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        reply
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        let what = if error.is_data() { "has the wrong form" } else { "is not JSON" };
        Self::bad(format!("the body {what}: {error}"))
    }
}
