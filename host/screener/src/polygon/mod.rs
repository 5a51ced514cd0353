//! Polygon areas. Each acts as the list of the sites inside it.
//!
//! A polygon is read with an empty list, since its text says nothing of sites. Whatever builds a network or changes
//! its sites fills the lists in through this module.

#[cfg_attr(not(feature = "polygons"), path = "absent.rs")]
pub(crate) mod geometry;

use std::collections::HashMap;
use std::ptr;
use std::sync::Arc;

use tetrascreen_swmi::{AreaEntry, AreaSet, Change, Network, Outline, Profile, Restriction, SiteList, Zone};

/// Works out which of a network's sites are in each polygon, once for each.
pub(crate) struct SiteLists<'a> {
    network: &'a Network,
    known: HashMap<&'a Outline, SiteList>,
}

impl<'a> SiteLists<'a> {
    pub fn of(network: &'a Network) -> Self {
        Self { network, known: HashMap::new() }
    }

    /// `entry`, with the sites that are inside it if it is a polygon.
    pub fn fill(&mut self, entry: &'a AreaEntry) -> AreaEntry {
        let Some(outline) = entry.outline() else { return entry.clone() };
        let inside = || geometry::sites_inside(outline, self.network.sites());
        entry.with_sites_inside(self.known.entry(outline).or_insert_with(inside).clone())
    }

    /// The changes that bring the polygons of `users` up to date. That may be an excerpt.
    pub fn changes(&mut self, users: &'a Network) -> Vec<Change> {
        let restrictions = users.restrictions().filter_map(|(name, old, _)| {
            let new = with_area(old, |entry| self.fill(entry));
            (new != **old)
                .then(|| Change::Restriction { name: name.clone(), restriction: Some(Arc::new(new)) })
        });
        let restrictions: Vec<_> = restrictions.collect();
        if !users.has_polygons() {
            return restrictions;
        }
        // A network keeps one copy of each set of areas.
        let mut sets = HashMap::new();
        let changes = users.runs().filter_map(|(identities, profile)| {
            let old = profile.areas.as_deref()?;
            let new = sets.entry(ptr::from_ref(old)).or_insert_with(|| {
                let new: AreaSet = old.entries().map(|(number, entry)| (number, self.fill(entry))).collect();
                (new != *old).then(|| Arc::new(new))
            });
            let areas = new.clone()?;
            let mut profile = profile.clone();
            profile.areas = Some(areas);
            Some(Change::Profile { identities, profile })
        });
        changes.chain(restrictions).collect()
    }
}

/// Brings the list of each polygon up to date with the sites, and gives the changes that this took.
pub(crate) fn follow_sites(network: &mut Network) -> Vec<Change> {
    let changes = SiteLists::of(network).changes(network);
    changes.iter().for_each(|change| network.apply(change));
    changes
}

/// `profile` as its text is read: with no site in any polygon.
pub(crate) fn as_read(profile: &Profile) -> Profile {
    let mut read = profile.clone();
    let has_polygon = |areas: &&AreaSet| areas.entries().any(|(_, entry)| entry.outline().is_some());
    if let Some(areas) = profile.areas.as_deref().filter(has_polygon) {
        let emptied =
            areas.entries().map(|(number, entry)| (number, entry.with_sites_inside(SiteList::default())));
        read.areas = Some(Arc::new(emptied.collect()));
    }
    read
}

/// The same for a restriction.
pub(crate) fn restriction_as_read(restriction: &Restriction) -> Restriction {
    with_area(restriction, |entry| entry.with_sites_inside(SiteList::default()))
}

fn with_area<'a>(old: &'a Restriction, replace: impl FnOnce(&'a AreaEntry) -> AreaEntry) -> Restriction {
    let mut new = old.clone();
    if let Some(Zone::Area(name, entry)) = &old.zone {
        new.zone = Some(Zone::Area(name.clone(), Arc::new(replace(entry))));
    }
    new
}
