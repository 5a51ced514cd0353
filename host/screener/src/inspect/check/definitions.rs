//! The sites and the named definitions.

use std::collections::HashSet;

use tetrascreen_swmi::{Area, Follow, Network};

use super::{Finding, policy, strings};
use crate::inspect::coverage::Coverage;
use crate::network_file::inventory::Inventory;
use crate::network_file::lines::Locator;
use crate::network_file::restrictions;
use crate::text::some_of;

pub(super) fn check(network: &Network, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    policy::check(network, inventory, found);
    for site in network.sites().filter(|site| (site.position.lat(), site.position.lon()) == (0, 0)) {
        let id = site.id.to_string();
        let message = "it stands at 0°, 0°, in the Atlantic, so circles and rectangles will miss it";
        found.push(Finding::new("site_at_zero", format!("site {id}"), Locator::at(&["sites", &id]), message));
    }
    areas(network, inventory, found);
    for (name, list) in &inventory.definitions.barring {
        strings::check(name, list, network.settings().numbering(), found);
    }
    short_numbers(network, inventory, found);
    unused(network, inventory, found);
}

fn areas(network: &Network, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    let coverage = Coverage::of(network);
    let has_location_areas = network.sites().any(|site| site.location_area.is_some());
    for (name, entry) in &inventory.definitions.areas {
        let mut warn =
            |code, message: &str| found.push(Finding::of_definition(code, &["areas", name], message));
        let area = &**entry.area();
        if coverage.is_empty(area) {
            warn("empty_area", "it covers no site");
        } else if *area == Area::Follow(Follow::LocationArea) && !has_location_areas {
            warn("no_location_areas", "no site has a `location_area`, so this is the caller's site alone");
        }
        if let Area::Sites(list) = area
            && let Some(unknown) = some_of(list.ids().iter().filter(|&&id| network.site(id).is_none()))
        {
            warn("unknown_site", &format!("it names sites that are not listed: {unknown}"));
        }
    }
}

fn short_numbers(network: &Network, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    let settings = network.settings();
    let entries = inventory
        .definitions
        .short_numbers
        .iter()
        .flat_map(|(name, list)| list.iter().map(move |entry| (name, entry)));
    // Gateways are not listed, and a short number may leave the digits to the caller.
    let dialled_through = policy::dialled_through(settings, inventory);
    let is_gateway = |ssi| settings.gateways.contains(ssi) || dialled_through.contains(&ssi);
    for (name, (number, entry)) in
        entries.filter(|(_, (_, entry))| entry.mni.is_none_or(|mni| mni == settings.home))
    {
        if network.profile(entry.ssi).is_none() && !is_gateway(entry.ssi) {
            let (number, ssi) = (number.0.to_string(), entry.ssi);
            let message =
                format!("short number {number} leads to {ssi}, which is no listed subscriber or group");
            found.push(Finding::of_definition(
                "unknown_destination",
                &["short_numbers", name, &number],
                message,
            ));
        }
    }
}

fn unused(network: &Network, inventory: &Inventory<'_>, found: &mut Vec<Finding>) {
    let references = inventory.classes.iter().flat_map(|class| &class.references);
    let restricting =
        network.restrictions().flat_map(|(_, restriction, _)| restrictions::references(restriction));
    let used: HashSet<_> =
        references.map(|reference| (reference.table, reference.name.as_str())).chain(restricting).collect();
    let defined = (inventory.definitions.areas.keys().map(|name| ("areas", name)))
        .chain(inventory.definitions.barring.keys().map(|name| ("barring", name)))
        .chain(inventory.definitions.short_numbers.keys().map(|name| ("short_numbers", name)))
        .chain(inventory.definitions.access_priority.keys().map(|name| ("access_priority", name)));
    for (table, name) in defined.filter(|&(table, name)| !used.contains(&(table, name.as_str()))) {
        found.push(Finding::of_definition("unused", &[table, name], "no subscriber or group has it"));
    }
}
