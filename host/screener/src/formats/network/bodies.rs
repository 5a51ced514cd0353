//! Reads tables one at a time, without their headers, which is how the store keeps them.

use tetrascreen_swmi::{Profile, Settings};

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

fn parse<T>(body: &str, read: impl FnOnce(Value<'_>) -> Option<T>) -> Result<T, String> {
    let problems = Problems::new(body);
    let value = Document::parse(body, 0, &problems).and_then(|document| read(document.root()));
    match problems.into_sorted().into_iter().next() {
        Some(problem) => Err(problem.cause),
        None => value.ok_or_else(|| "it cannot be read".into()),
    }
}
