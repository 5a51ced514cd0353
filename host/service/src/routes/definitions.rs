//! `/v1/network`, `/v1/sites/{id}` and `/v1/identities/{range}`.

use std::hash::{DefaultHasher, Hash, Hasher};

use hyper::StatusCode;
use hyper::header::{ETAG, HeaderMap};
use tetrascreen_screener::network_file::{self, Part};
use tetrascreen_screener::store::{self, Author, Cause};
use tetrascreen_screener::{ChangeError, Network};

use crate::desk::Desk;
use crate::reply::{self, Refusal, Reply};
use crate::translate::{self, Toml};

/// The most entries in a range that is read or changed at once. No call is screened meanwhile.
const MAX_ENTRIES: usize = 1000;

/// The settings and the sites.
pub fn network(desk: &mut Desk) -> Result<Reply, Refusal> {
    let network = desk.screener.network();
    let mut settings = Vec::new();
    network_file::write(&Network::new(network.settings().clone()).into(), &mut settings).map_err(internal)?;
    let mut text = String::from_utf8(settings).map_err(internal)?;
    text.extend(network.sites().filter_map(|site| desk.screener.get(Part::Site(site.id))));
    show(&text)
}

pub fn get(desk: &Desk, part: Part) -> Result<Reply, Refusal> {
    show_tagged(&current(desk, part)?.ok_or_else(not_listed)?)
}

pub fn read(body: &[u8]) -> Result<Toml, Refusal> {
    Ok(Toml::from_json(body)?)
}

/// A change to a part, on the conditions of RFC 9110, 13.1.
pub struct Edit {
    part: Part,
    author: Author,
    if_match: Vec<String>,
    if_none_match: Vec<String>,
}

impl Edit {
    pub fn new(part: Part, author: Author, headers: &HeaderMap) -> Result<Self, Refusal> {
        let (if_match, if_none_match) = (tags(headers, "If-Match")?, tags(headers, "If-None-Match")?);
        Ok(Self { part, author, if_match, if_none_match })
    }

    pub fn put(&self, desk: &mut Desk, toml: &Toml) -> Result<Reply, Refusal> {
        let old = current(desk, self.part)?;
        self.check(old.as_deref())?;
        let events = desk.screener.set(self.part, &toml.text, &self.author).map_err(|error| match error {
            ChangeError::Text(network_file::Error::Invalid { problems, .. }) => {
                Refusal::mistakes(problems.iter().map(|problem| toml.locate(problem)).collect())
            }
            ChangeError::Store(store::Error { cause: cause @ Cause::Unstorable(_), .. }) => {
                Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, cause)
            }
            ChangeError::Store(error) => desk.store_failed(&error),
            other => internal(other),
        })?;
        desk.note_change("operator");
        desk.publish(events);
        let reply = show_tagged(&desk.screener.get(self.part).unwrap_or_default())?;
        Ok(reply::with_status(if old.is_some() { StatusCode::OK } else { StatusCode::CREATED }, reply))
    }

    pub fn delete(&self, desk: &mut Desk) -> Result<Reply, Refusal> {
        self.check(Some(&current(desk, self.part)?.ok_or_else(not_listed)?))?;
        let events =
            desk.screener.remove(self.part, &self.author).map_err(|error| desk.store_failed(&error))?;
        desk.note_change("operator");
        desk.publish(events);
        Ok(reply::with_status(StatusCode::NO_CONTENT, Reply::default()))
    }

    fn check(&self, current: Option<&str>) -> Result<(), Refusal> {
        let tag = current.map(tag);
        let names_it = |it: &str| tag.as_ref().is_some_and(|tag| it == "*" || it == tag);
        let cause = if !self.if_match.is_empty() && !self.if_match.iter().any(|it| names_it(it)) {
            "this has changed since it was read: If-Match does not name its ETag"
        } else if self.if_none_match.iter().any(|it| names_it(it.trim_start_matches("W/"))) {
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

fn current(desk: &Desk, part: Part) -> Result<Option<String>, Refusal> {
    if let Part::Identities(range) = part
        && desk.screener.named_network().entries_within(range).nth(MAX_ENTRIES).is_some()
    {
        let cause = format!("{range} holds more than {MAX_ENTRIES} entries: take a narrower range");
        return Err(Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, cause));
    }
    Ok(desk.screener.get(part))
}

fn show(text: &str) -> Result<Reply, Refusal> {
    Ok(reply::json(&translate::document(text).ok_or_else(|| internal("the definition is not TOML"))?))
}

fn show_tagged(text: &str) -> Result<Reply, Refusal> {
    let mut reply = show(text)?;
    reply.headers_mut().insert(ETAG, tag(text).parse().map_err(internal)?);
    Ok(reply)
}

/// Made from the contents, it follows changes over the air too, and outlasts a restart.
fn tag(text: &str) -> String {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    format!("\"{:016x}\"", hasher.finish())
}

fn not_listed() -> Refusal {
    Refusal::not_found("nothing is listed there")
}

fn internal(cause: impl ToString) -> Refusal {
    Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, cause)
}
