//! The table of sites.

use std::collections::BTreeSet;

use tetrascreen_layout::tables::{AXIS_OFFSET, LATITUDE_OFFSET, LONGITUDE_OFFSET, SiteWord, Sizes, TableId};
use tetrascreen_swmi::{LocationArea, Network, Position, Site, SiteId};

use super::cuckoo::Cuckoo;
use super::mirror::Mirror;

#[derive(Debug)]
pub struct Sites {
    table: Cuckoo,
    /// The listed sites that the table lacks.
    missing: BTreeSet<SiteId>,
}

impl Sites {
    pub fn new(sizes: Sizes) -> Self {
        Self { table: Cuckoo::new(TableId::Sites, sizes), missing: BTreeSet::new() }
    }

    pub fn is_complete(&self) -> bool {
        self.missing.is_empty()
    }

    /// Reads one site from `network` again.
    pub fn update(&mut self, network: &Network, id: SiteId, mirror: &mut Mirror) {
        self.missing.remove(&id);
        if let Some(site) = network.site(id) {
            if !put(&mut self.table, site, mirror) {
                self.missing.insert(id);
            }
        } else {
            self.table.remove(id.get().into(), mirror);
            self.missing
                .retain(|&id| network.site(id).is_none_or(|site| !put(&mut self.table, site, mirror)));
        }
    }
}

fn put(table: &mut Cuckoo, site: &Site, mirror: &mut Mirror) -> bool {
    let [x, y, z] = axes(site.position);
    let word = SiteWord {
        used: true,
        site: site.id.get(),
        has_location_area: site.location_area.is_some(),
        location_area: site.location_area.map_or(0, LocationArea::get),
        latitude: latitude(site.position.lat()),
        longitude: longitude(site.position.lon()),
        x,
        y,
        z,
    };
    table.put(word.site.into(), &word, mirror)
}

pub fn axes(position: Position) -> [u32; 3] {
    position.xyz().map(|axis| (axis + AXIS_OFFSET).cast_unsigned())
}

pub fn latitude(signed: i32) -> u32 {
    (signed + LATITUDE_OFFSET).cast_unsigned()
}

pub fn longitude(signed: i32) -> u32 {
    (signed + LONGITUDE_OFFSET).cast_unsigned()
}
