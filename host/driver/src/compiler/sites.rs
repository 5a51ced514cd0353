//! The site index, and the sites' positions.

use std::collections::{BTreeSet, HashMap};

use tetrascreen_layout::tables::{
    AXIS_OFFSET, LATITUDE_OFFSET, LONGITUDE_OFFSET, Listing, SiteIndexWord, SiteWord, TableId,
};
use tetrascreen_swmi::{LocationArea, Position, Site, SiteId};

use super::mirror::Mirror;
use super::source::Source;

#[derive(Debug)]
pub struct Sites {
    addresses: HashMap<SiteId, u16>,
    free: Vec<u16>,
    /// Addresses that the index leads to until the next commit.
    retired: Vec<u16>,
    /// The listed sites whose positions have no room.
    waiting: BTreeSet<SiteId>,
}

impl Sites {
    pub fn new() -> Self {
        let free = (0..TableId::Sites.words() as u16).rev().collect();
        Self { addresses: HashMap::new(), free, retired: Vec::new(), waiting: BTreeSet::new() }
    }

    /// Reads one site again.
    pub fn update(&mut self, source: Source<'_>, id: SiteId, mirror: &mut Mirror) {
        self.waiting.remove(&id);
        let is_handed_back = source.handed_back.restricted.sites.contains(&id);
        let (listing, address) = match source.network.site(id).filter(|_| !is_handed_back) {
            Some(site) => self.locate(site, mirror).map_or((Listing::Listed, 0), |at| (Listing::Located, at)),
            None => {
                self.retired.extend(self.addresses.remove(&id));
                (if is_handed_back { Listing::OnHost } else { Listing::Unlisted }, 0)
            }
        };
        mirror.stage(TableId::SiteIndex, id.get().into(), &SiteIndexWord { listing, address });
    }

    /// After a commit, gives the room of removed sites to those that wait for it.
    pub fn recycle(&mut self, source: Source<'_>, mirror: &mut Mirror) {
        self.free.append(&mut self.retired);
        while !self.free.is_empty()
            && let Some(id) = self.waiting.pop_first()
        {
            self.update(source, id, mirror);
            mirror.commit();
        }
    }

    /// Writes where `site` is, and returns the word's address unless the table is full.
    fn locate(&mut self, site: &Site, mirror: &mut Mirror) -> Option<u16> {
        if let Some(&address) = self.addresses.get(&site.id) {
            mirror.stage(TableId::Sites, address.into(), &word(site));
            return Some(address);
        }
        let Some(address) = self.free.pop() else {
            self.waiting.insert(site.id);
            return None;
        };
        self.addresses.insert(site.id, address);
        mirror.write(TableId::Sites, address.into(), &word(site));
        Some(address)
    }
}

fn word(site: &Site) -> SiteWord {
    let [x, y, z] = axes(site.position);
    SiteWord {
        has_location_area: site.location_area.is_some(),
        location_area: site.location_area.map_or(0, LocationArea::get),
        latitude: latitude(site.position.lat()),
        longitude: longitude(site.position.lon()),
        x,
        y,
        z,
    }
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
