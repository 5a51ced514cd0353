//! Reads a request's path, query and body.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{FromRequest, FromRequestParts, RawPathParams, Request};
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use http_body_util::BodyExt;
use serde::{Deserialize, Deserializer};
use tetrascreen_screener::{SiteId, Ssi, SsiRange};
use tokio::time;

use super::guard::Operation;
use crate::reply::{JSON, Refusal};
use crate::service::Service;

const MAX_BODY_BYTES: usize = 1 << 20;

/// A request's body of `application/json`, in UTF-8 and not yet parsed.
pub struct JsonBody(pub Vec<u8>);

impl FromRequest<Arc<Service>> for JsonBody {
    type Rejection = Refusal;

    async fn from_request(request: Request, service: &Arc<Service>) -> Result<Self, Refusal> {
        body(service, request, MAX_BODY_BYTES).await.map(Self)
    }
}

/// A web page can send a form or plain text anywhere, but JSON only where the server has agreed to it.
pub async fn body(service: &Service, request: Request, max_bytes: usize) -> Result<Vec<u8>, Refusal> {
    let ((Parts { headers, .. }, body), timeout) = (request.into_parts(), service.client_timeout);
    let late =
        |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, format!("the body took over {timeout:?} to arrive"));
    let mut bytes = time::timeout(timeout, collect(body, max_bytes)).await.map_err(late)??;
    let media_type = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()?.split(';').next());
    if !media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case(JSON)) {
        return Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            format!("this needs `Content-Type: {JSON}`"),
        ));
    }
    // Windows saves JSON with a byte-order mark, and often in UTF-16.
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes) {
        let (text, _, is_damaged) = encoding.decode(&bytes);
        if is_damaged {
            return Err(Refusal::bad(format!(
                "the body is not {}, as its byte-order mark says",
                encoding.name()
            )));
        }
        bytes = text.into_owned().into_bytes();
    }
    str::from_utf8(&bytes)
        .map_err(|error| Refusal::bad(format!("the body is not UTF-8, at byte {}", error.valid_up_to())))?;
    Ok(bytes)
}

/// Too long a body is still read to its end, since most clients cannot take a reply before they have sent it all.
async fn collect(mut body: Body, max_bytes: usize) -> Result<Vec<u8>, Refusal> {
    let mut kept = Some(Vec::new());
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|error| Refusal::bad(format!("the body is broken: {error}")))?;
        let data = frame.into_data().unwrap_or_default();
        kept.take_if(|bytes| bytes.len() + data.len() > max_bytes);
        kept.iter_mut().for_each(|bytes| bytes.extend_from_slice(&data));
    }
    kept.ok_or_else(|| {
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("a body is at most {max_bytes} bytes"))
    })
}

/// By itself, serde would take a list for a struct too.
pub fn object<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Result<T, Refusal> {
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(Refusal::bad("the body is not a JSON object"));
    }
    Ok(serde_json::from_slice(body)?)
}

/// For `deserialize_with`. In JSON, `7.0` is the same number as `7`.
pub fn site_number<'de, D: Deserializer<'de>>(json: D) -> Result<SiteId, D::Error> {
    (whole_number(json)?.and_then(|number| SiteId::new(number.try_into().ok()?)))
        .ok_or_else(|| serde::de::Error::custom("`site` takes a whole number from 0 to 8191"))
}

/// Like [`site_number`].
pub fn ssi_number<'de, D: Deserializer<'de>>(json: D) -> Result<Ssi, D::Error> {
    (whole_number(json)?.and_then(|number| Ssi::new(number.try_into().ok()?)))
        .ok_or_else(|| serde::de::Error::custom("an identity is a whole number from 0 to 16777215"))
}

fn whole_number<'de, D: Deserializer<'de>>(json: D) -> Result<Option<i64>, D::Error> {
    let number = serde_json::Value::deserialize(json)?.as_f64();
    Ok(number.filter(|number| number.fract() == 0.0).map(|number| number as i64))
}

/// The values of a path's `N` parameters, percent-decoded.
pub struct Path<const N: usize = 1>(pub [String; N]);

impl<const N: usize, S: Send + Sync> FromRequestParts<S> for Path<N> {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Refusal> {
        let all = RawPathParams::from_request_parts(parts, state).await;
        let all = all.map_err(|_| Refusal::bad("the path is not UTF-8"))?;
        let values: Vec<_> = all.iter().map(|(_, value)| value.to_owned()).collect();
        values.try_into().map(Self).map_err(|_| Refusal::internal("the route has other parameters"))
    }
}

pub fn ssi(text: &str) -> Result<Ssi, Refusal> {
    let ssi = text.parse().ok().and_then(Ssi::new);
    ssi.ok_or_else(|| Refusal::bad(format!("an identity is 0 to {}, not `{text}`", Ssi::MAX)))
}

pub fn identities(text: &str) -> Result<SsiRange, Refusal> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    SsiRange::new(ssi(first)?, ssi(last)?)
        .ok_or_else(|| Refusal::bad(format!("this range runs backwards: write {last}-{first}")))
}

pub fn site(text: &str) -> Result<SiteId, Refusal> {
    let site = text.parse().ok().and_then(SiteId::new);
    site.ok_or_else(|| Refusal::bad(format!("a site is 0 to 8191, not `{text}`")))
}

/// A request's query. A key that the route's description lacks is refused: with a misspelt `after` a client would
/// start again, and with a misspelt `dry_run` it would make the change.
///
/// Clients of the first release may send any key with a PUT or DELETE of a site or of identities, so there only a near
/// miss of `dry_run` is refused.
pub struct Query(Vec<(String, String)>);

impl<S: Send + Sync> FromRequestParts<S> for Query {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Refusal> {
        let known =
            parts.extensions.get::<Arc<Operation>>().map_or(&[][..], |operation| &operation.query_keys);
        let mut query = Self::unchecked(parts.uri.query());
        if [Method::PUT, Method::DELETE].contains(&parts.method)
            && ["/v1/sites/", "/v1/identities/"].iter().any(|route| parts.uri.path().starts_with(route))
            && !query.0.iter().any(|(key, _)| resembles_dry_run(key))
        {
            query.0.clear();
        }
        for (index, (key, _)) in query.0.iter().enumerate() {
            if !known.contains(&key.as_str()) {
                let cause = format!("unknown parameter `{key}`: this route takes {}", known.join(", "));
                return Err(Refusal::bad(cause));
            }
            if query.0[..index].iter().any(|(earlier, _)| earlier == key) {
                return Err(Refusal::bad(format!("`{key}` is given twice")));
            }
        }
        Ok(query)
    }
}

/// Up to two slips, in any case and with any separator, or a key that has `dry` as one of its words.
fn resembles_dry_run(key: &str) -> bool {
    let key = key.to_lowercase();
    let words: Vec<_> = key.split(|character: char| !character.is_alphabetic()).collect();
    let letters = words.concat();
    words.contains(&"dry")
        || letters.contains("dryrun")
        || letters.len() <= 8 && strsim::damerau_levenshtein(&letters, "dryrun") <= 2
}

impl Query {
    /// For a route that refuses no call because of its query.
    pub fn unchecked(query: Option<&str>) -> Self {
        Self(form_urlencoded::parse(query.unwrap_or_default().as_bytes()).into_owned().collect())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(given, _)| given == key).map(|(_, value)| value.as_str())
    }

    /// An error of `parse` says what the key takes.
    pub fn get<T, E: Display>(
        &self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, Refusal> {
        let read = |text| {
            parse(text).map_err(|wanted| Refusal::bad(format!("`{key}` takes {wanted}, not `{text}`")))
        };
        self.text(key).map(read).transpose()
    }

    pub fn number(&self, key: &str, range: RangeInclusive<i64>) -> Result<Option<i64>, Refusal> {
        self.get(key, |text| {
            let number = text.parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| format!("{} to {}", range.start(), range.end()))
        })
    }

    pub fn ssi(&self, key: &str) -> Result<Option<Ssi>, Refusal> {
        Ok(self.number(key, 0..=Ssi::MAX.get().into())?.map(|number| Ssi::from_low_bits(number as u32)))
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>, Refusal> {
        self.get(key, |text| text.parse().map_err(|_| "true or false"))
    }

    /// `limit`, for a page of JSON.
    pub fn page_size(&self) -> Result<usize, Refusal> {
        Ok(self.number("limit", 1..=1000)?.unwrap_or(100) as usize)
    }

    pub fn wants_csv(&self) -> Result<bool, Refusal> {
        let format = self.get("format", |text| match text {
            "json" | "csv" => Ok(text == "csv"),
            _ => Err("json or csv"),
        });
        Ok(format?.unwrap_or(false))
    }
}
