//! The sites in an area, which take a test of every site to find.

use std::sync::{Arc, Mutex};

use hashbrown::HashMap;

use crate::{Area, Network, Site, SiteId};

/// The cache is cleared when it holds this many areas, or this many sites in all.
const MAX_AREAS: usize = 1 << 14;
const MAX_SITES: usize = 1 << 22;

/// The sites of the areas that group calls have selected. It is valid until a site or the settings change.
#[derive(Debug, Default)]
pub struct AreaSiteCache(Mutex<Cached>);

#[derive(Debug, Default)]
struct Cached {
    /// By the area's address, and the caller's site if the area follows it.
    by_area: HashMap<(usize, Option<SiteId>), Entry>,
    sites: usize,
}

#[derive(Debug)]
struct Entry {
    /// Keeps the address from being given to another area.
    _area: Arc<Area>,
    sites: Vec<SiteId>,
}

impl AreaSiteCache {
    /// Like [`sites_in`]. It bypasses the cache if another thread holds the lock.
    pub(crate) fn sites_in(&self, network: &Network, area: &Arc<Area>, caller: Option<&Site>) -> Vec<SiteId> {
        let Ok(mut cached) = self.0.try_lock() else { return sites_in(network, area, caller) };
        let centre = caller.filter(|_| matches!(**area, Area::Follow(_))).map(|site| site.id);
        let key = (Arc::as_ptr(area).addr(), centre);
        if let Some(entry) = cached.by_area.get(&key) {
            return entry.sites.clone();
        }
        if cached.by_area.len() >= MAX_AREAS || cached.sites >= MAX_SITES {
            *cached = Cached::default();
        }
        let sites = sites_in(network, area, caller);
        cached.sites += sites.len();
        cached.by_area.insert(key, Entry { _area: area.clone(), sites: sites.clone() });
        sites
    }
}

/// The sites in `area` for a caller at `caller`, in ascending order.
pub(crate) fn sites_in(network: &Network, area: &Area, caller: Option<&Site>) -> Vec<SiteId> {
    let inside = network.sites().filter(|site| network.covers(area, site, caller) == Some(true));
    inside.map(|site| site.id).collect()
}
