//! Holes in the policy as a whole: calls for help that may be refused, and barred numbers that may get through.

use std::collections::BTreeSet;
use std::fmt::Display;

use tetrascreen_pdu::{Digits, Ssi, Tsi};
use tetrascreen_swmi::{Barring, Network, Profile, Settings, Unlisted};

use super::Finding;
use crate::network_file::inventory::Inventory;
use crate::network_file::keys::key;
use crate::network_file::lines::Locator;
use crate::text::some_of;

pub(super) fn check(network: &Network, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    let settings = network.settings();
    let bars_numbers = inventory.classes.iter().find_map(|class| {
        class.first.profile.barring.as_ref().filter(|list| list.external.bars_anything())?;
        class.name_at("barring")
    });
    let bars_numbers = bars_numbers.or_else(|| {
        network
            .restrictions()
            .find(|(_, restriction, _)| restriction.barring.external.bars_anything())
            .map(|(_, restriction, _)| &*restriction.barring_name)
    });
    no_emergency(network, inventory, bars_numbers, found);
    unknown_emergency(network, found);
    partial_emergency(settings, &dialled_through(settings, inventory), found);
    listed_gateway(network, found);
    if let Some(list) = bars_numbers {
        ways_round_barring(settings, list, found);
    }
    wildcards(settings, found);
}

/// The identities that an emergency entry or a short number uses as a gateway.
pub(super) fn dialled_through(settings: &Settings, inventory: &Inventory<'_>) -> BTreeSet<Ssi> {
    let entries = inventory.definitions.short_numbers.values().flat_map(|list| list.iter());
    let at_home = entries.filter(|(_, entry)| entry.mni.is_none_or(|mni| mni == settings.home));
    (at_home.map(|(_, entry)| (entry.ssi, entry.external)))
        .chain(settings.emergency.iter().map(|entry| (entry.ssi, entry.external)))
        .filter_map(|(ssi, external)| external.and(Some(ssi)))
        .collect()
}

fn of_setting(code: &'static str, path: &[&str], message: impl Into<String>) -> Finding {
    Finding::new(code, "network", Locator::at(&[&["network"], path].concat()), message)
}

/// The entries of `emergency`, as the file has them.
fn emergencies(settings: &Settings) -> impl Iterator<Item = (Option<Ssi>, Option<Digits>)> {
    (settings.emergency.iter().map(|entry| (Some(entry.ssi), entry.external)))
        .chain(settings.emergency_numbers.iter().map(|&number| (None, Some(number))))
}

fn no_emergency(
    network: &Network,
    inventory: &Inventory<'_>,
    bars_numbers: Option<&str>,
    found: &mut Vec<Finding>,
) {
    let settings = network.settings();
    let is_restricted = |profile: &Profile| {
        profile.suspended
            || profile.valid_until.is_some()
            || profile.barring.as_deref().is_some_and(|list| *list != Barring::default())
    };
    let restricts = settings.unlisted == Unlisted::Reject
        || network.restrictions().next().is_some()
        || inventory.classes.iter().any(|class| is_restricted(class.first.profile));
    if restricts && emergencies(settings).next().is_none() {
        let (path, excuse): (&[&str], _) = match settings.priority_15_is_emergency {
            true => (&[], "a radio that dials for help does not use priority 15"),
            false => (&["priority_15_is_emergency"], "priority 15 is not exempt"),
        };
        let message = format!("barring can stop a call for help: {excuse}, and `emergency` is empty");
        found.push(of_setting("no_emergency", path, message));
    } else if let Some(list) = bars_numbers
        && emergencies(settings).all(|(_, external)| external.is_none())
    {
        let message = format!(
            "barring.{} bars telephone numbers, and `emergency` has none: add one, such as {{ external = \"112\" }}",
            key(list)
        );
        found.push(of_setting("no_emergency", &["emergency"], message));
    }
}

fn unknown_emergency(network: &Network, found: &mut Vec<Finding>) {
    for entry in &network.settings().emergency {
        if entry.external.is_none() && network.profile(entry.ssi).is_none() {
            let message = format!(
                "emergency destination {} is no listed subscriber or group. If it is a gateway, no call that \
                 dials a number matches: give that number as `external`",
                entry.ssi
            );
            let locator = Locator::Emergency(Some(entry.ssi), None);
            found.push(Finding::new("unknown_emergency", "network", locator, message));
        }
    }
}

fn partial_emergency(settings: &Settings, used: &BTreeSet<Ssi>, found: &mut Vec<Finding>) {
    let mut seen = BTreeSet::new();
    for (ssi, external) in emergencies(settings) {
        let Some(number) = external.filter(|&number| seen.insert(number)) else { continue };
        let passes =
            |ssi| settings.is_emergency_destination(Tsi { mni: settings.home, ssi }, external, false);
        // A number with no `ssi` passes at all the declared gateways, of which there may be millions.
        let declared =
            if settings.emergency_numbers.contains(&number) { &[] } else { settings.gateways.ranges() };
        let mut all = declared.iter().flat_map(|range| range.iter()).chain(used.iter().copied());
        if let Some(other) = all.find(|&gateway| !passes(gateway)) {
            let message = format!(
                "{number} is no emergency number at gateway {other}: list every gateway in `gateways`, and give the \
                 number no `ssi`"
            );
            found.push(Finding::new(
                "partial_emergency",
                "network",
                Locator::Emergency(ssi, external),
                message,
            ));
        }
    }
}

fn listed_gateway(network: &Network, found: &mut Vec<Finding>) {
    let ranges = network.settings().gateways.ranges().iter();
    if let Some(listed) = some_of(ranges.flat_map(|&range| network.runs_within(range)).map(|(run, _)| run)) {
        let message = format!(
            "`gateways` takes in subscribers or groups, which any radio can reach by adding an emergency number: \
             {listed}"
        );
        found.push(of_setting("listed_gateway", &["gateways"], message));
    }
}

/// `list` is the name of one that bars telephone numbers.
fn ways_round_barring(settings: &Settings, list: &str, found: &mut Vec<Finding>) {
    let mut warn = |code, message: &str| {
        found.push(Finding::of_definition(code, &["barring", list, "external"], message));
    };
    match &settings.dial_plan {
        None => warn(
            "no_dial_plan",
            "with no [network.dial_plan], a barred number gets through in international form or behind a prefix",
        ),
        Some(plan) if plan.country_code.is_none() => warn(
            "no_dial_plan",
            "with no `country_code` in the dial plan, a barred number gets through in international form",
        ),
        Some(_) => {}
    }
    if settings.priority_15_is_emergency && settings.priority_15_reaches_outside {
        warn(
            "priority_15_opens",
            "any radio can call a barred number at priority 15: set `priority_15_reaches_outside = false`",
        );
    }
}

fn wildcards(settings: &Settings, found: &mut Vec<Finding>) {
    for (ssi, number) in emergencies(settings).filter_map(|(ssi, external)| Some((ssi, external?))) {
        if has_wildcard(number) {
            let message = format!("\"{number}\" in `emergency` {STAR_IS_A_KEY}: list each number in full");
            found.push(Finding::new("wildcard", "network", Locator::Emergency(ssi, Some(number)), message));
        }
    }
    let Some(plan) = &settings.dial_plan else { return };
    for (list, prefixes) in [("outside_line", &plan.outside_line), ("strip", &plan.strip)] {
        for prefix in prefixes.iter().filter(|prefix| has_wildcard(prefix)) {
            let message = format!("\"{prefix}\" in `{list}` {STAR_IS_A_KEY}: write ? for any one digit");
            found.push(of_setting("wildcard", &["dial_plan", list], message));
        }
    }
}

pub(super) const STAR_IS_A_KEY: &str = "has a *, which is a dialled key and no wildcard";

/// Service codes such as `*21*` start with `*` or `#`. After digits, a star was probably meant as a pattern.
pub(super) fn has_wildcard(keys: impl Display) -> bool {
    let keys = keys.to_string();
    keys.contains('*') && !keys.starts_with(['*', '#'])
}
