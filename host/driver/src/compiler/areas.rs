//! Area sets and their areas (AS).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_layout::Record;
use tetrascreen_layout::hash::member_key;
use tetrascreen_layout::tables::{
    AREA_ON_HOST, AREA_SITES, AREAS_ON_HOST, AreaWord, Circle, Rectangle, Shape, SiteList, TableId,
};
use tetrascreen_swmi::{Area, AreaSet, Follow, Radius};

use super::cuckoo::Cuckoo;
use super::mirror::Mirror;
use super::pool::{Handle, Pool, Store};
use super::sites::{axes, latitude, longitude};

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
    pub fn pool(nearby: Radius) -> Pool<Self> {
        let table = Cuckoo::new(TableId::Bindings);
        let areas = Pool::new(Areas { nearby }, 0..AREA_ON_HOST);
        Pool::new(Self { table, bindings: BTreeMap::new(), areas }, 1..AREAS_ON_HOST)
    }

    /// Writes the waiting areas that now fit, and points their bindings at them.
    pub fn place_waiting_areas(&mut self, mirror: &mut Mirror) {
        if self.areas.place_waiting(mirror) {
            for (&(set, number), &area) in &self.bindings {
                self.table.replace(member_key(set, number), self.index(area), mirror);
            }
        }
    }

    fn index(&self, area: Option<Handle>) -> u16 {
        area.and_then(|handle| self.areas.index(handle)).unwrap_or(AREA_ON_HOST)
    }
}

impl Store for AreaSets {
    type Definition = Arc<AreaSet>;

    fn write(&mut self, set: u16, areas: &Arc<AreaSet>, mirror: &mut Mirror) -> bool {
        let fits = areas.iter().len() <= self.table.room()
            && areas.iter().all(|(number, area)| {
                let area = (!is_too_long(area)).then(|| self.areas.intern(area, mirror));
                area.into_iter().for_each(|handle| self.areas.count_users(handle, 1));
                self.bindings.insert((set, number.get()), area);
                self.table.insert(member_key(set, number.get()), self.index(area), mirror)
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
                self.areas.count_users(area, -1);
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
    matches!(area, Area::Sites(list) if list.ids().len() > AREA_SITES)
}

impl Store for Areas {
    type Definition = Arc<Area>;

    fn write(&mut self, index: u16, area: &Arc<Area>, mirror: &mut Mirror) -> bool {
        let circle = |[x, y, z]: [u32; 3], radius: Radius| Circle { x, y, z, limit: radius.chord_squared() };
        let plain = |shape| [AreaWord { shape, ..AreaWord::default() }; 2];
        let halves = match &**area {
            Area::Sites(list) if list.ids().is_empty() => plain(Shape::Nowhere),
            Area::Sites(list) => [0, AREA_SITES / 2].map(|start| {
                let sites = std::array::from_fn(|place| list.ids()[(start + place) % list.ids().len()].get());
                word(Shape::SiteList, SiteList { sites })
            }),
            Area::Circle(area) => [word(Shape::Circle, circle(axes(area.centre), area.radius)); 2],
            Area::Rectangle(area) => {
                let (south, north) = (latitude(area.south()), latitude(area.north()));
                let (west, east) = (longitude(area.west()), longitude(area.east()));
                [word(Shape::Rectangle, Rectangle { south, north, west, east }); 2]
            }
            Area::Follow(Follow::Cell) => plain(Shape::Cell),
            Area::Follow(Follow::LocationArea) => plain(Shape::LocationArea),
            Area::Follow(Follow::Nearby) => [word(Shape::Nearby, circle([0; 3], self.nearby)); 2],
            Area::All => plain(Shape::Everywhere),
        };
        mirror.write_from(TableId::Areas, 2 * usize::from(index), halves);
        true
    }
}

fn word<E: Record>(shape: Shape, extent: E) -> AreaWord {
    let mut word = AreaWord { shape, ..AreaWord::default() };
    word.extent[..E::BYTES].copy_from_slice(extent.to_bytes().as_ref());
    word
}
