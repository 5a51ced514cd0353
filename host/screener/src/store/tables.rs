//! All of a network but its identities, as tables of a network file: the settings, the sites, the named
//! definitions and the restrictions. Rows, checksums, the history and undo treat them alike, so a new kind is added here alone.

use std::collections::BTreeSet;

use tetrascreen_swmi::{Change, SiteId};

use crate::named::NamedNetwork;
use crate::network_file::keys::key;
use crate::network_file::restrictions::{self, TABLE as RESTRICTIONS};
use crate::network_file::{bodies, spelling};

const SETTINGS: &str = "network";
const SITE: &str = "site";
const DEFINITIONS: [&str; 4] = ["access_priority", "areas", "barring", "short_numbers"];

/// A table's kind and name. The settings have an empty name, and a site has its id.
pub(super) type Place = (String, String);

pub(super) fn settings() -> Place {
    (SETTINGS.into(), String::new())
}

pub(super) fn is_definition((kind, _): &Place) -> bool {
    DEFINITIONS.contains(&kind.as_str())
}

/// As the history and messages call it.
pub(super) fn subject((kind, name): &Place) -> String {
    match kind.as_str() {
        SETTINGS => kind.clone(),
        SITE => format!("{kind} {name}"),
        _ => format!("{kind}.{}", key(name)),
    }
}

/// The body of a table, if there is one.
pub(super) fn get(named: &NamedNetwork, place @ (kind, name): &Place) -> Option<String> {
    match kind.as_str() {
        SETTINGS => Some(spelling::settings(named.network.settings()).lines()),
        SITE => {
            let site = named.network.site(site_id(name)?)?;
            Some(spelling::site(site, named.site_name(site.id)).lines())
        }
        RESTRICTIONS => named.restriction(name),
        _ => named.names.definitions.get(place).cloned(),
    }
}

/// Adds, replaces or removes a table. Those who use a definition keep what they have.
pub(super) fn set(named: &mut NamedNetwork, place: &Place, body: Option<String>) -> Result<(), String> {
    let site = || site_id(&place.1).ok_or("there can be no such site");
    match (place.0.as_str(), body) {
        (SETTINGS, Some(body)) => named.apply(&Change::Settings(bodies::settings(&body)?)),
        (SITE, None) => named.apply(&Change::RemoveSite(site()?)),
        (SITE, Some(body)) => {
            let (site, name) = bodies::site(site()?, &body)?;
            named.names.sites.remove(&site.id);
            named.names.sites.extend(name.map(|name| (site.id, name)));
            named.apply(&Change::Site(site));
        }
        (RESTRICTIONS, body) => {
            let restriction = body.map(|body| restrictions::from_body(&body, &named.names)).transpose()?;
            named.apply(&restrictions::change(&place.1, restriction));
        }
        _ if !is_definition(place) => return Err("the kind is unknown".into()),
        (_, None) => drop(named.names.definitions.remove(place)),
        (_, Some(body)) => drop(named.names.definitions.insert(place.clone(), body)),
    }
    Ok(())
}

/// The tables that differ, in the order of a network file, each with its old and its new body.
pub(super) fn changed<'a>(
    old: Option<&'a NamedNetwork>,
    new: &'a NamedNetwork,
) -> impl Iterator<Item = (Place, Option<String>, Option<String>)> {
    let settings = old.is_none_or(|old| old.network.settings() != new.network.settings()).then(settings);
    let sites = new.site_ids_with(old.unwrap_or(new)).into_iter().map(|id| (SITE.into(), id.to_string()));
    let definitions: BTreeSet<_> =
        old.into_iter().chain([new]).flat_map(|side| side.names.definitions.keys()).collect();
    let restrictions: BTreeSet<_> = old
        .into_iter()
        .chain([new])
        .flat_map(|side| side.network.restrictions())
        .map(|(name, ..)| name)
        .collect();
    let restrictions = restrictions.into_iter().map(|name| (RESTRICTIONS.into(), name.to_string()));
    let places =
        settings.into_iter().chain(sites).chain(definitions.into_iter().cloned()).chain(restrictions);
    places.filter_map(move |place| {
        let (before, after) = (old.and_then(|old| get(old, &place)), get(new, &place));
        (before != after).then_some((place, before, after))
    })
}

fn site_id(name: &str) -> Option<SiteId> {
    SiteId::new(name.parse().ok()?)
}
