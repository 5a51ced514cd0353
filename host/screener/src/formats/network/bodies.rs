//! Reads tables one at a time, without their headers, which is how the store keeps them.

use tetrascreen_swmi::{Profile, Settings, Site, SiteId};

use super::definitions::Definitions;
use super::identities::{self, LISTINGS};
use super::problem::Problems;
use super::settings;
use super::syntax::Document;
use super::value::Value;

/// The body of `[network]`. An error is the first mistake's cause.
pub(crate) fn settings(body: &str) -> Result<Settings, String> {
    parse(body, settings::table)
}

/// The body of an entry of `[[sites]]` that has no `id`. Gives the site and its name.
pub(crate) fn site(id: SiteId, body: &str) -> Result<(Site, Option<String>), String> {
    parse(&format!("[[sites]]\nid = {id}\n{body}"), |root| {
        let (site, name) = settings::sites(&root.fields(&["sites"])?).next()?;
        Some((site, name.map(Into::into)))
    })
}

/// The body of a definition in `table`, as it would be written.
pub(crate) fn definition(table: &str, body: &str) -> Result<String, String> {
    let mut catalogue = Catalogue::new();
    catalogue.define(table, "", body)?;
    Ok(catalogue.0.bodies().into_values().collect())
}

/// Definitions, and the profiles that refer to them.
pub(crate) struct Catalogue(pub(super) Definitions);

impl Catalogue {
    pub fn new() -> Self {
        Self(Definitions::new())
    }

    /// Takes the body of `[table.name]`.
    pub fn define(&mut self, table: &str, name: &str, body: &str) -> Result<(), String> {
        parse(body, |value| self.0.add(table, name, value))
    }

    /// Reads the body of a `[[listing]]` that has no `ssi` or `site`.
    pub fn profile(&self, listing: &str, body: &str) -> Result<Profile, String> {
        let (_, kind) = LISTINGS.into_iter().find(|(key, _)| *key == listing).ok_or("unknown kind")?;
        parse(body, |value| Some(identities::profile(&identities::fields(value, kind)?, kind, &self.0)))
    }
}

pub(super) fn parse<T>(body: &str, read: impl FnOnce(Value<'_>) -> Option<T>) -> Result<T, String> {
    let problems = Problems::new(body);
    let value = Document::parse(body, 0, &problems).and_then(|document| read(document.root()));
    match problems.into_sorted().into_iter().next() {
        Some(problem) => Err(problem.cause),
        None => value.ok_or_else(|| "it cannot be read".into()),
    }
}
