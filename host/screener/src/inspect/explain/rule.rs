//! The definitions that steps rest on, and where a network file has them.

use std::path::Path;

use serde::Serialize;
use tetrascreen_pdu::{Digits, Ssi};
use tetrascreen_swmi::Kind;

use super::Explanation;
use crate::network_file::keys::key;
use crate::network_file::lines::{self, Locator};
use crate::network_file::{Error, NamedNetwork};
use crate::text::printable;

/// The most that is quoted of a line, in characters.
const MAX_QUOTED: usize = 200;

/// A definition or setting.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// Such as `barring.staff`, `network.emergency` or `subscriber 2001`.
    pub name: String,
    /// Its line of the network file. A setting that is left at its default has none.
    #[serde(flatten)]
    pub quotation: Option<Quotation>,
    #[serde(skip)]
    locator: Locator,
}

/// A line of a network file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Quotation {
    /// The file's path.
    pub file: String,
    /// The line's number, from 1.
    pub line: usize,
    /// The line, cut after 200 characters.
    pub text: String,
}

impl Rule {
    /// What the keys `within` lead to in `table.name`.
    pub(super) fn at(table: &str, name: &str, within: &[&str]) -> Self {
        let locator = Locator::at(&[&[table, name], within].concat());
        Self { name: format!("{table}.{}", key(name)), quotation: None, locator }
    }

    pub(super) fn emergency(ssi: Option<Ssi>, external: Option<Digits>) -> Self {
        Self { name: "network.emergency".into(), quotation: None, locator: Locator::Emergency(ssi, external) }
    }

    pub(super) fn listing(kind: Kind, ssi: Ssi) -> Self {
        let kind = if kind == Kind::Group { "group" } else { "subscriber" };
        Self { name: format!("{kind} {ssi}"), quotation: None, locator: Locator::Identity(ssi) }
    }
}

/// The text of a network file, from which rules can be quoted.
pub struct NetworkText {
    file: String,
    text: String,
}

impl NetworkText {
    /// Loads the network file at `path`, and keeps its text.
    pub fn load(path: impl AsRef<Path>) -> Result<(NamedNetwork, Self), Error> {
        let (named, text) = lines::load_with_text(path.as_ref())?;
        Ok((named, Self { file: path.as_ref().display().to_string(), text }))
    }

    /// Gives each rule its line. `explanation` must come from the network that was loaded with this text.
    pub fn quote(&self, explanation: &mut Explanation) {
        let of_steps = explanation.steps.iter_mut().map(|step| &mut step.rule);
        let rules: Vec<_> = of_steps.chain([&mut explanation.rule]).flatten().collect();
        let lines = lines::find(&self.text, rules.iter().map(|rule| rule.locator.clone()));
        for rule in rules {
            rule.quotation = lines.get(&rule.locator).and_then(|&line| self.line(line));
        }
    }

    fn line(&self, line: usize) -> Option<Quotation> {
        let mut chars = self.text.lines().nth(line - 1)?.trim().chars();
        let mut text: String = chars.by_ref().take(MAX_QUOTED).map(printable).collect();
        text.extend(chars.next().map(|_| "..."));
        Some(Quotation { file: self.file.clone(), line, text })
    }
}
