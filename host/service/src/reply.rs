//! Replies, and the one form that all errors take.

use axum::body::Body;
use axum::http::header::{CONTENT_TYPE, WWW_AUTHENTICATE, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use tetrascreen_screener::realtime::Unavailable;
use tetrascreen_screener::store::{self, Cause};
use utoipa::ToSchema;

/// What every handler returns.
pub type Reply = Result<Response, Refusal>;

pub const JSON: &str = "application/json";

pub fn text(content_type: &'static str, body: impl Into<Body>) -> Response {
    let mut response = Response::new(body.into());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

pub fn json(body: &impl Serialize) -> Response {
    text(JSON, serde_json::to_string(body).expect("every key is a string") + "\n")
}

/// Why a request was not carried out. It has changed nothing.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Error)]
pub struct Refusal {
    #[serde(skip)]
    status: StatusCode,
    /// The failure of the database behind it, which the operator is to hear of.
    #[serde(skip)]
    pub store_error: Option<Box<store::Error>>,
    error: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    mistakes: Vec<Mistake>,
}

/// One thing that is wrong with a definition.
#[derive(Debug, Serialize, ToSchema)]
pub struct Mistake {
    /// A JSON pointer into the request's body.
    pub at: String,
    pub cause: String,
    /// The other place, if two clash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clashes_with: Option<String>,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl ToString) -> Self {
        Self { status, store_error: None, error: cause.to_string(), mistakes: Vec::new() }
    }

    pub fn bad(cause: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause)
    }

    pub fn not_found(cause: impl ToString) -> Self {
        Self::new(StatusCode::NOT_FOUND, cause)
    }

    pub fn conflict(cause: impl ToString) -> Self {
        Self::new(StatusCode::CONFLICT, cause)
    }

    pub fn unprocessable(cause: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, cause)
    }

    pub fn internal(cause: impl ToString) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause)
    }

    pub fn unavailable(cause: impl ToString) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, cause)
    }

    pub fn mistakes(mistakes: Vec<Mistake>) -> Self {
        let cause =
            if mistakes.len() == 1 { "the definition has a mistake" } else { "the definition has mistakes" };
        Self { mistakes, ..Self::unprocessable(cause) }
    }

    pub fn mistake(at: impl Into<String>, cause: impl ToString) -> Self {
        Self::mistakes(vec![Mistake { at: at.into(), cause: cause.to_string(), clashes_with: None }])
    }

    /// For a body that was read as the value at one of `prefixes` of a larger document.
    pub fn within(mut self, prefixes: &[&str]) -> Self {
        for Mistake { at, clashes_with, .. } in &mut self.mistakes {
            for pointer in [at].into_iter().chain(clashes_with) {
                *pointer = prefixes
                    .iter()
                    .find_map(|prefix| pointer.strip_prefix(prefix))
                    .unwrap_or_default()
                    .into();
            }
        }
        self
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let challenge = (self.status == StatusCode::UNAUTHORIZED).then_some([(WWW_AUTHENTICATE, "Bearer")]);
        (self.status, challenge, json(&self)).into_response()
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        let what = if error.is_data() { "has the wrong form" } else { "is not JSON" };
        Self::bad(format!("the body {what}: {error}"))
    }
}

impl From<Unavailable> for Refusal {
    fn from(error: Unavailable) -> Self {
        Self::unavailable(error)
    }
}

/// For a write. The client is not told the database's path.
impl From<store::Error> for Refusal {
    fn from(error: store::Error) -> Self {
        if let Cause::Unstorable(_) = error.cause {
            return Self::unprocessable(error.cause);
        }
        let refusal = Self::unavailable(format!("nothing was changed: {}", error.cause));
        Self { store_error: Some(Box::new(error)), ..refusal }
    }
}
