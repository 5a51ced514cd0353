//! Reads a request's path, query and body.

use std::ops::RangeInclusive;
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::StatusCode;
use hyper::body::Incoming;
use hyper::header::{CONTENT_TYPE, HeaderMap};
use serde::Deserialize;
use tetrascreen_screener::network_file::Part;
use tetrascreen_screener::{SiteId, Ssi, SsiRange};
use tokio::time;

use crate::reply::{JSON, Refusal};

const MAX_BODY_BYTES: usize = 1 << 20;

/// A web page can send a form or plain text anywhere, but JSON only where the server has agreed to it.
pub async fn body(headers: &HeaderMap, body: Incoming, patience: Duration) -> Result<Vec<u8>, Refusal> {
    let late =
        |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, format!("the body took over {patience:?} to arrive"));
    let mut bytes = time::timeout(patience, collect(body)).await.map_err(late)??;
    let media_type = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()?.split(';').next());
    if !media_type.is_some_and(|it| it.trim().eq_ignore_ascii_case(JSON)) {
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
        .map_err(|it| Refusal::bad(format!("the body is not UTF-8, at byte {}", it.valid_up_to())))?;
    Ok(bytes)
}

/// Too long a body is still read to its end, since most clients cannot take a reply before they have sent it all.
async fn collect(mut body: Incoming) -> Result<Vec<u8>, Refusal> {
    let mut kept = Some(Vec::new());
    while let Some(frame) = body.frame().await {
        let frame = frame.map_err(|error| Refusal::bad(format!("the body is broken: {error}")))?;
        let data = frame.into_data().unwrap_or_default();
        kept.take_if(|bytes| bytes.len() + data.len() > MAX_BODY_BYTES);
        kept.iter_mut().for_each(|bytes| bytes.extend_from_slice(&data));
    }
    kept.ok_or_else(|| {
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, format!("a body is at most {MAX_BODY_BYTES} bytes"))
    })
}

/// By itself, serde would take a list for a struct too.
pub fn object<'a, T: Deserialize<'a>>(body: &'a [u8]) -> Result<T, Refusal> {
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(Refusal::bad("the body is not a JSON object"));
    }
    Ok(serde_json::from_slice(body)?)
}

pub fn ssi(text: &str) -> Result<Ssi, Refusal> {
    let ssi = text.parse().ok().and_then(Ssi::new);
    ssi.ok_or_else(|| Refusal::bad(format!("an identity is 0 to {}, not `{text}`", Ssi::MAX)))
}

pub fn identities(text: &str) -> Result<Part, Refusal> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = SsiRange::new(ssi(first)?, ssi(last)?).map(Part::Identities);
    range.ok_or_else(|| Refusal::bad(format!("this range runs backwards: write {last}-{first}")))
}

pub fn site(text: &str) -> Result<Part, Refusal> {
    let site = text.parse().ok().and_then(SiteId::new).map(Part::Site);
    site.ok_or_else(|| Refusal::bad(format!("a site is 0 to 8191, not `{text}`")))
}

/// The values of a query's `keys`. Any other key is refused: with a misspelt `after`, a client would start again.
pub fn query<'a, const N: usize>(query: &'a str, keys: [&str; N]) -> Result<[Option<&'a str>; N], Refusal> {
    let mut values = [None; N];
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let Some(index) = keys.iter().position(|known| *known == key) else {
            return Err(Refusal::bad(format!(
                "unknown parameter `{key}`: this route takes {}",
                keys.join(", ")
            )));
        };
        if values[index].replace(value).is_some() {
            return Err(Refusal::bad(format!("`{key}` is given twice")));
        }
    }
    Ok(values)
}

pub fn number(key: &str, value: Option<&str>, range: RangeInclusive<u64>) -> Result<Option<u64>, Refusal> {
    let read = |text: &str| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            Refusal::bad(format!("`{key}` takes {} to {}, not `{text}`", range.start(), range.end()))
        })
    };
    value.map(read).transpose()
}
