//! The restrictions: what is in force, and what could never be.

use jiff::Timestamp;
use tetrascreen_swmi::{Network, RestrictionState, Zone};

use super::Finding;
use crate::network_file::restrictions::TABLE;
use crate::text::some_of;

/// Where a restriction stands at one time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RestrictionStatus {
    /// Its name.
    pub name: String,
    /// Whether it is in force.
    pub state: RestrictionState,
    /// When it next comes into force or leaves it by itself, if it ever does.
    pub changes_at: Option<Timestamp>,
    /// The same in words, in the network's time zone: `in force until 2026-03-01 21:30 CET`.
    pub summary: String,
}

/// Where each restriction stands at `time`, in the order of their names.
pub fn restrictions(network: &Network, time: Timestamp) -> Vec<RestrictionStatus> {
    let zone = network.settings().zone();
    let statuses = network.restrictions().map(|(name, restriction, _)| {
        let (state, changes_at) = (restriction.state_at(time, zone), restriction.next_change(time, zone));
        let shown =
            changes_at.map(|at| at.to_zoned_datetime(zone.clone()).strftime("%F %H:%M %Z").to_string());
        let summary = match (state, shown) {
            (RestrictionState::InForce, Some(end)) => format!("in force until {end}"),
            (RestrictionState::InForce, None) => "in force, with no end".into(),
            (RestrictionState::Waiting, Some(start)) => format!("not in force until {start}"),
            (RestrictionState::Waiting, None) => "enabled, but never to be in force".into(),
            _ => state.name().into(),
        };
        RestrictionStatus { name: name.to_string(), state, changes_at, summary }
    });
    statuses.collect()
}

/// No warning depends on the time, so a network that passes today passes tomorrow.
pub(super) fn check(network: &Network, found: &mut Vec<Finding>) {
    for (name, restriction, _) in network.restrictions() {
        let mut warn =
            |code, key, message: &str| found.push(Finding::of_definition(code, &[TABLE, name, key], message));
        if restriction.covered_callers().ranges().is_empty() {
            warn("never_applies", "except_callers", "`except_callers` leaves it nobody to cover");
        }
        if let Some(Zone::Sites(list)) = &restriction.zone
            && let Some(unknown) = some_of(list.ids().iter().filter(|&&id| network.site(id).is_none()))
        {
            warn("unknown_site", "sites", &format!("it names sites that are not listed: {unknown}"));
        }
        if restriction.until.is_some() && restriction.hours.is_empty() && !restriction.except_hours.is_empty()
        {
            let message = "after `until` it bars nothing, at any hour. To end the exception instead, give that a `last_day`";
            warn("opens_at_end", "until", message);
        }
    }
}
