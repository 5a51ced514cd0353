//! Finds the line numbers of keys and entries in a network file that has no mistakes.

use std::collections::BTreeMap;
use std::path::Path;

use tetrascreen_pdu::{Digits, Ssi};

use super::identities::LISTINGS;
use super::numbers::{digits, ssi, ssi_range};
use super::problem::Problems;
use super::syntax::{self, Document};
use super::value::Value;
use super::{Error, KIND, NamedNetwork, open, read_named};
use crate::telephone;
use crate::text::read_whole;

/// Identifies a key or an entry of a network file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Locator {
    /// The keys that lead to it. An item of a list goes by its digits or its word, else by its `id`, else
    /// by its index.
    Path(Vec<String>),
    /// The entry that lists this identity.
    Identity(Ssi),
    /// The entry of `network.emergency` with this `ssi` and `external`.
    Emergency(Option<Ssi>, Option<Digits>),
}

impl Locator {
    pub fn at(path: &[&str]) -> Self {
        Self::Path(path.iter().map(|&step| step.into()).collect())
    }
}

/// The network at `path`, and its text. The file is read once, so it may be a pipe.
pub(crate) fn load_with_text(path: &Path) -> Result<(NamedNetwork, String), Error> {
    let bytes = read_whole(open(path)?, KIND).map_err(|source| Error::Io { path: path.into(), source })?;
    Ok((read_named(&bytes[..], path)?, String::from_utf8(bytes).unwrap_or_default()))
}

/// The line of each of `locators` that `text` has.
pub(crate) fn find(text: &str, locators: impl Iterator<Item = Locator>) -> BTreeMap<Locator, usize> {
    let mut offsets = Offsets(locators.map(|locator| (locator, None)).collect());
    if offsets.0.is_empty() {
        return BTreeMap::new();
    }
    let problems = Problems::new(text);
    let parts = syntax::split(text, &LISTINGS.map(|(key, _)| key));
    let wants_identities = offsets.0.keys().any(|locator| matches!(locator, Locator::Identity(_)));
    let entries =
        parts.entries.iter().filter(|_| wants_identities).map(|span| (&text[span.clone()], span.start));
    for (part, start) in entries.chain([(&*parts.rest, 0)]) {
        if let Some(document) = Document::parse(part, start, &problems) {
            document.root().entries().for_each(|table| offsets.visit_top(table));
        }
    }

    let mut found: Vec<_> = offsets.0.into_iter().filter_map(|(locator, at)| Some((at?, locator))).collect();
    found.sort_unstable();
    let (mut line, mut counted) = (1, 0);
    let lines = found.into_iter().map(|(offset, locator)| {
        line += text.as_bytes()[counted..offset].iter().filter(|&&byte| byte == b'\n').count();
        counted = offset;
        (locator, line)
    });
    lines.collect()
}

/// Where each wanted locator starts, once it has been seen.
struct Offsets(BTreeMap<Locator, Option<usize>>);

impl Offsets {
    fn visit_top(&mut self, table: Value<'_>) {
        if !LISTINGS.iter().any(|(key, _)| table.is(key)) {
            return self.visit(table, table.key_span().start, vec![table.key().to_ascii_lowercase()]);
        }
        for written in table.items().flat_map(Value::entries).filter(|field| field.is("ssi")) {
            let Some(range) = ssi_range(written) else { continue };
            let listed = self.0.range_mut(Locator::Identity(range.first())..=Locator::Identity(range.last()));
            listed.for_each(|(_, offset)| *offset = Some(written.span().start));
        }
    }

    fn visit(&mut self, value: Value<'_>, start: usize, path: Vec<String>) {
        let below = |step: String| [&path[..], &[step]].concat();
        if value.is_table() {
            let holds_names = path.len() == 1 && path[0] != "network";
            let step = |key: &str| if holds_names { key.into() } else { key.to_ascii_lowercase() };
            value
                .entries()
                .for_each(|child| self.visit(child, child.key_span().start, below(step(child.key()))));
        } else if path == ["network", "emergency"] {
            for item in value.items() {
                let get = |key| item.entries().find(|entry| entry.is(key));
                let locator = Locator::Emergency(get("ssi").and_then(ssi), get("external").and_then(digits));
                self.0.entry(locator).and_modify(|offset| *offset = Some(item.span().start));
            }
        } else if value.is_list() {
            for (index, item) in value.items().enumerate() {
                let id = item.is_table().then(|| item.entries().find(|field| field.is("id"))).flatten();
                let number = id.and_then(Value::as_integer).unwrap_or(index as i64);
                let step =
                    item.as_text().map_or_else(|| number.to_string(), telephone::keys).to_ascii_lowercase();
                self.visit(item, id.unwrap_or(item).span().start, below(step));
            }
        }
        self.0.entry(Locator::Path(path)).and_modify(|offset| *offset = Some(start));
    }
}
