//! Definitions for area selection (AS).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_pdu::AreaNumber;

use crate::{Circle, Radius, Rectangle, Site, SiteId};

/// A set of sites to which a call can be confined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Area {
    /// The sites named.
    Sites(SiteList),
    /// The sites in a circle.
    Circle(Circle),
    /// The sites in a rectangle.
    Rectangle(Rectangle),
    /// Sites chosen by where the caller is.
    Follow(Follow),
    /// Every site of this SwMI.
    All,
}

/// An area that moves with the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Follow {
    /// The caller's site.
    Cell,
    /// The sites of the caller's location area.
    LocationArea,
    /// The sites within [`Settings::nearby`](crate::Settings::nearby) of the caller's.
    Nearby,
}

impl Area {
    /// Whether `site` is in the area. `None` if that depends on the caller's site, and it is unknown.
    pub(crate) fn contains(&self, site: &Site, caller: Option<&Site>, nearby: Radius) -> Option<bool> {
        Some(match self {
            Self::Sites(list) => list.0.binary_search(&site.id).is_ok(),
            Self::Circle(circle) => circle.contains(site.position),
            Self::Rectangle(rectangle) => rectangle.contains(site.position),
            Self::Follow(Follow::Cell) => site.id == caller?.id,
            Self::Follow(Follow::LocationArea) => site.shares_location_area_with(caller?),
            Self::Follow(Follow::Nearby) => {
                Circle { centre: caller?.position, radius: nearby }.contains(site.position)
            }
            Self::All => true,
        })
    }
}

/// A set of site ids, collected in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SiteList(Vec<SiteId>);

impl SiteList {
    /// The ids, in ascending order.
    pub fn ids(&self) -> &[SiteId] {
        &self.0
    }
}

impl FromIterator<SiteId> for SiteList {
    fn from_iter<I: IntoIterator<Item = SiteId>>(ids: I) -> Self {
        let mut ids = Vec::from_iter(ids);
        ids.sort_unstable();
        ids.dedup();
        Self(ids)
    }
}

/// The areas of a subscriber or group, collected from pairs. Of two areas for one number, the later stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct AreaSet(BTreeMap<AreaNumber, Arc<Area>>);

impl AreaSet {
    /// The area that `number` selects.
    pub fn get(&self, number: AreaNumber) -> Option<&Arc<Area>> {
        self.0.get(&number)
    }

    /// The areas, in ascending order of number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (AreaNumber, &Arc<Area>)> {
        self.0.iter().map(|(&number, area)| (number, area))
    }

    /// Whether there are no areas.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<(AreaNumber, Arc<Area>)> for AreaSet {
    fn from_iter<I: IntoIterator<Item = (AreaNumber, Arc<Area>)>>(areas: I) -> Self {
        Self(areas.into_iter().collect())
    }
}
