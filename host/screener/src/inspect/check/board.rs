//! Names what a board would leave to the host.

use std::collections::BTreeSet;

use tetrascreen_driver::{Footprint, Part};

use super::Finding;
use crate::named::NamedNetwork;
use crate::network_file::inventory::Inventory;
use crate::network_file::lines::Locator;

pub(super) fn on_host(
    named: &NamedNetwork,
    inventory: &Inventory<'_>,
    footprint: &Footprint,
) -> Vec<Finding> {
    let mut found = Vec::new();
    let mut groups = BTreeSet::new();
    let mut accepting = Vec::new();
    let mut definitions = BTreeSet::new();
    for &(ssi, part) in &footprint.parts_on_host {
        let Some(class) = inventory.class_of(named, ssi) else { continue };
        let (keys, too_long) = match part {
            Part::Barring { too_long } => ("barring".into(), too_long),
            Part::ShortNumbers => ("short_numbers".into(), false),
            Part::Area { number, too_long } => (format!("areas.{}", number.get()), too_long),
            Part::Areas => ("areas".into(), false),
            Part::AcceptsFrom { too_long } => {
                accepting.push(too_long);
                continue;
            }
            _ => {
                groups.extend(class.first.profile.closed_user_group);
                continue;
            }
        };
        let meant =
            class.references.iter().filter(|reference| reference.key == keys || reference.table == keys);
        definitions
            .extend(meant.map(|reference| (reference.table, &reference.name, too_long, part == Part::Areas)));
    }

    let crowded = [
        ("subscribers", footprint.identities_on_host, "subscriber or group", "subscribers and groups"),
        ("sites", footprint.sites_on_host, "site's position", "sites' positions"),
        ("subscribers", footprint.registrations_on_host, "subscriber's site", "subscribers' sites"),
        ("subscribers", groups.len(), "closed user group", "closed user groups"),
    ];
    for (subject, count, one, many) in crowded.into_iter().filter(|&(_, count, ..)| count > 0) {
        let message = format!("there is no room for {count} {}", if count == 1 { one } else { many });
        found.push(Finding::new("no_room", subject, Locator::at(&[]), message));
    }
    if accepting.contains(&true) {
        let message = "an `accepts_from` has more ranges than a board's list holds, so the host decides the calls to it";
        found.push(Finding::new("too_long", "subscribers", Locator::at(&[]), message));
    }
    if accepting.contains(&false) {
        let message = "there is no room for every `accepts_from`";
        found.push(Finding::new("no_room", "subscribers", Locator::at(&[]), message));
    }
    for &key in &footprint.settings_on_host {
        let message = format!(
            "a board cannot hold all of `{key}`, so the host decides the calls that the rest could affect"
        );
        found.push(Finding::new("no_room", "network", Locator::at(&["network", key]), message));
    }
    found.extend(definitions.into_iter().map(|(table, name, too_long, unbound)| {
        let (code, message) = match (table, too_long) {
            ("barring", true) => {
                ("too_long", "it has more strings, or a longer one, than a board's list holds, so the host decides some numbers")
            }
            (_, true) => ("too_long", "it names more sites than a board's area holds"),
            _ if unbound => ("no_room", "there is no room to bind all its users' area numbers"),
            _ => ("no_room", "there is no room for it"),
        };
        Finding::of_definition(code, &[table, name], message)
    }));
    found
}
