//! Finds what is allowed in a network but probably not meant, which `docs/check.md` describes.

mod board;
mod definitions;
mod identities;
mod policy;
mod restrictions;
mod strings;

use std::path::Path;

use jiff::Timestamp;
use tetrascreen_driver::{Fill, Footprint};

pub use self::restrictions::{RestrictionStatus, restrictions};
use crate::network_file::inventory::Inventory;
use crate::network_file::keys::key;
use crate::network_file::lines::{self, Locator};
use crate::network_file::{self, NamedNetwork};

/// Every [`Finding::code`] that a warning may have.
pub const WARNING_CODES: &[&str] = &[
    "barred_short_number",
    "bars_nothing",
    "empty_area",
    "empty_authority",
    "isolated",
    "listed_gateway",
    "never_applies",
    "no_dial_plan",
    "no_emergency",
    "no_location_areas",
    "opens_at_end",
    "partial_emergency",
    "priority_15_opens",
    "redundant_bar",
    "site_at_zero",
    "unknown_destination",
    "unknown_emergency",
    "unknown_site",
    "unused",
    "useless_exception",
    "wildcard",
];

/// A finding about one part of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of finding, as a word that will not change.
    pub code: &'static str,
    /// What it is about: `network`, `site 3`, `barring.staff`, `subscribers 1000-1099` or `groups 50`.
    pub subject: String,
    /// What was found.
    pub message: String,
    /// The line of the network file, if there is a file.
    pub line: Option<usize>,
    locator: Locator,
}

impl Finding {
    fn new(
        code: &'static str,
        subject: impl Into<String>,
        locator: Locator,
        message: impl Into<String>,
    ) -> Self {
        Self { code, subject: subject.into(), message: message.into(), line: None, locator }
    }

    /// About `[table.name]`, or something below it. `path` starts with those two.
    fn of_definition(code: &'static str, path: &[&str], message: impl Into<String>) -> Self {
        Self::new(code, format!("{}.{}", path[0], key(path[1])), Locator::at(path), message)
    }
}

/// The result of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What is probably not meant. For a file, they are in the order of its lines.
    pub warnings: Vec<Finding>,
    /// How full each table of an ECP5 85F would be, as in [`Footprint::tables`].
    pub tables: Vec<Fill>,
    /// What would not fit that board, with the code `too_long` or `no_room`. It costs speed and changes no result.
    pub on_host: Vec<Finding>,
    /// Where each restriction stands now.
    pub restrictions: Vec<RestrictionStatus>,
}

/// Checks a network that has no file.
pub fn network(named: &NamedNetwork) -> Report {
    let inventory = Inventory::of(named);
    let warnings = find_warnings(named, &inventory);
    let footprint = Footprint::of(named.network());
    Report {
        warnings,
        on_host: board::on_host(named, &inventory, &footprint),
        tables: footprint.tables,
        restrictions: restrictions(named.network(), Timestamp::now()),
    }
}

/// The warnings of [`network`] alone, which takes less time.
pub fn warnings(named: &NamedNetwork) -> Vec<Finding> {
    find_warnings(named, &Inventory::of(named))
}

fn find_warnings(named: &NamedNetwork, inventory: &Inventory<'_>) -> Vec<Finding> {
    let mut warnings = Vec::new();
    definitions::check(named.network(), inventory, &mut warnings);
    restrictions::check(named.network(), &mut warnings);
    identities::check(named, inventory, &mut warnings);
    warnings
}

/// Loads and checks a network file.
pub fn file(path: impl AsRef<Path>) -> Result<Report, network_file::Error> {
    let (named, text) = lines::load_with_text(path.as_ref())?;
    let mut report = network(&named);
    drop(named);
    let lines = lines::find(
        &text,
        report.warnings.iter().chain(&report.on_host).map(|finding| finding.locator.clone()),
    );
    for findings in [&mut report.warnings, &mut report.on_host] {
        findings.iter_mut().for_each(|finding| finding.line = lines.get(&finding.locator).copied());
        findings.sort_by_key(|finding| finding.line);
    }
    Ok(report)
}
