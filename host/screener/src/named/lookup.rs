//! Finds subscribers, groups and sites by their names, in any letter case.

use std::fmt::Display;

use tetrascreen_pdu::{Ssi, SsiRange};
use tetrascreen_swmi::{Identities, SiteId};

use super::NamedNetwork;
use crate::text::{excerpt, near_miss};

/// How many matches for one name a message lists.
const MAX_LISTED: usize = 5;

/// Why a name does not pick out one thing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NameError(String);

impl NamedNetwork {
    /// The subscriber or group called `name`. The name of a range stands for its first identity.
    pub fn identity_named(&self, name: &str) -> Result<Ssi, NameError> {
        let labels = self.names.labels_within(SsiRange::ALL);
        let names = labels.filter_map(|(range, label)| Some((range, label.name.as_deref()?)));
        let matches = Identities::from_iter(matches(name, "subscriber or group", names.collect())?);
        only(name, matches.ranges()).map(SsiRange::first)
    }

    /// The site called `name`.
    pub fn site_named(&self, name: &str) -> Result<SiteId, NameError> {
        let names = self.names.sites.iter().map(|(&id, name)| (id, name.as_str()));
        only(name, &matches(name, "site", names.collect())?)
    }
}

fn matches<T: Copy>(name: &str, kind: &str, names: Vec<(T, &str)>) -> Result<Vec<T>, NameError> {
    let folded = |name: &str| name.trim().to_lowercase();
    let wanted = folded(name);
    let matches: Vec<_> =
        names.iter().filter(|(_, candidate)| folded(candidate) == wanted).map(|&(owner, _)| owner).collect();
    if !matches.is_empty() {
        return Ok(matches);
    }
    let meant = near_miss(name, names.iter().map(|&(_, candidate)| candidate));
    let advice = meant.map(|meant| format!(": did you mean \"{}\"?", excerpt(meant))).unwrap_or_default();
    Err(NameError(format!("no {kind} is called \"{}\"{advice}", excerpt(name))))
}

fn only<T: Copy + Display>(name: &str, matches: &[T]) -> Result<T, NameError> {
    if let [only] = matches {
        return Ok(*only);
    }
    let listed = matches.iter().take(MAX_LISTED).map(T::to_string).collect::<Vec<_>>().join(", ");
    let more = if matches.len() > MAX_LISTED { " and others" } else { "" };
    Err(NameError(format!("\"{}\" is the name of {listed}{more}: give a number", excerpt(name))))
}
