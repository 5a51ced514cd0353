//! Area sets and their areas (AS).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_layout::Record;
use tetrascreen_layout::hash::member_key;
use tetrascreen_layout::tables::{
    AREA_ON_HOST, AREAS_ON_HOST, AreaWord, BindingWord, Circle, Rectangle, SITE_LIST_ROWS, Shape,
    SiteListWord, Sizes, TableId,
};
use tetrascreen_swmi::{Area, AreaSet, Follow, Radius, SiteId};

use super::cuckoo::Cuckoo;
use super::mirror::Mirror;
use super::pool::{Handle, Pool, Store};
use super::sites::{axes, latitude, longitude};

const SITES_IN_ROW: usize = SiteListWord::FIELDS.len();

/// A set has all its bindings on the device or none, because a number that the table lacks is "not defined". Each
/// of its areas may be on the host by itself.
#[derive(Debug)]
pub struct AreaSets {
    table: Cuckoo,
    /// The area of each binding in the table, by set and number. `None` for one that can never fit.
    bindings: BTreeMap<(u16, u8), Option<Handle>>,
    areas: Pool<Areas>,
}

impl AreaSets {
    pub fn pool(sizes: Sizes, nearby: Radius) -> Pool<Self> {
        let table = Cuckoo::new(TableId::Bindings, sizes);
        let areas = Pool::new(Areas { nearby }, 0..sizes.areas.min(AREA_ON_HOST));
        Pool::new(Self { table, bindings: BTreeMap::new(), areas }, 1..AREAS_ON_HOST)
    }

    /// Writes the waiting areas that now fit, and points their bindings at them.
    pub fn place_waiting_areas(&mut self, mirror: &mut Mirror) {
        if self.areas.place_waiting(mirror) {
            for (&(set, number), &area) in &self.bindings {
                self.table.put(member_key(set, number), &self.binding(set, number, area), mirror);
            }
        }
    }

    fn binding(&self, set: u16, number: u8, area: Option<Handle>) -> BindingWord {
        let area = area.and_then(|handle| self.areas.index(handle)).unwrap_or(AREA_ON_HOST);
        BindingWord { used: true, number, set, area }
    }
}

impl Store for AreaSets {
    type Definition = Arc<AreaSet>;

    fn write(&mut self, set: u16, areas: &Arc<AreaSet>, mirror: &mut Mirror) -> bool {
        let fits = areas.iter().len() <= self.table.room()
            && areas.iter().all(|(number, area)| {
                let (number, area) =
                    (number.get(), (!is_too_long(area)).then(|| self.areas.acquire(area, mirror)));
                self.bindings.insert((set, number), area);
                self.table.put(member_key(set, number), &self.binding(set, number, area), mirror)
            });
        if !fits {
            self.erase(set, areas, mirror);
        }
        fits
    }

    fn erase(&mut self, set: u16, areas: &Arc<AreaSet>, mirror: &mut Mirror) {
        for (number, _) in areas.iter() {
            self.table.remove(member_key(set, number.get()), mirror);
            if let Some(Some(area)) = self.bindings.remove(&(set, number.get())) {
                self.areas.release(area);
            }
        }
        // An area is reached only through a set, and no call is reading this one.
        self.areas.collect(mirror);
    }

    fn size(areas: &Arc<AreaSet>) -> usize {
        areas.iter().len()
    }
}

#[derive(Debug)]
struct Areas {
    nearby: Radius,
}

/// Whether `area` lists more sites than the gateware can.
pub fn is_too_long(area: &Area) -> bool {
    matches!(area, Area::Sites(list) if list.ids().len() > SITE_LIST_ROWS * SITES_IN_ROW)
}

impl Store for Areas {
    type Definition = Arc<Area>;

    fn write(&mut self, index: u16, area: &Arc<Area>, mirror: &mut Mirror) -> bool {
        let circle = |[x, y, z]: [u32; 3], radius: Radius| Circle { x, y, z, limit: radius.chord_squared() };
        let (shape, extent) = match &**area {
            Area::Sites(list) if list.ids().is_empty() => (Shape::Nowhere, 0),
            Area::Sites(list) => {
                write_site_list(index, list.ids(), mirror);
                (Shape::SiteList, 0)
            }
            Area::Circle(area) => (Shape::Circle, circle(axes(area.centre), area.radius).to_integer()),
            Area::Rectangle(area) => {
                let (south, north) = (latitude(area.south()), latitude(area.north()));
                let (west, east) = (longitude(area.west()), longitude(area.east()));
                (Shape::Rectangle, Rectangle { south, north, west, east }.to_integer())
            }
            Area::Follow(Follow::Cell) => (Shape::Cell, 0),
            Area::Follow(Follow::LocationArea) => (Shape::LocationArea, 0),
            Area::Follow(Follow::Nearby) => (Shape::Nearby, circle([0; 3], self.nearby).to_integer()),
            Area::All => (Shape::Everywhere, 0),
        };
        mirror.write(TableId::Areas, index.into(), &AreaWord { shape, extent });
        true
    }
}

fn write_site_list(area: u16, sites: &[SiteId], mirror: &mut Mirror) {
    for row in 0..SITE_LIST_ROWS {
        let [first, second, third, fourth] =
            std::array::from_fn(|place| sites[(row * SITES_IN_ROW + place) % sites.len()].get());
        let word = SiteListWord { first, second, third, fourth };
        mirror.write(TableId::SiteLists, usize::from(area) * SITE_LIST_ROWS + row, &word);
    }
}
