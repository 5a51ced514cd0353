//! Definitions for area selection (AS).
//!
//! Short lists are kept in place: in a large network, each pointer on the way to an area is a cache miss.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;
use tetrascreen_pdu::AreaNumber;
use tetrascreen_pdu::ss::area_selection::AreaDefinition;
use tetrascreen_pdu::ss::sna::Assignment;

use crate::{Circle, Outline, Radius, Rectangle, Site, SiteId};

/// A set of sites to which a call can be confined. The standard's eight types of area all come to one of these,
/// so the set is closed.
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
pub struct SiteList(SmallVec<[SiteId; 32]>);

impl SiteList {
    /// The ids, in ascending order.
    pub fn ids(&self) -> &[SiteId] {
        &self.0
    }
}

impl FromIterator<SiteId> for SiteList {
    fn from_iter<I: IntoIterator<Item = SiteId>>(ids: I) -> Self {
        let mut ids = SmallVec::from_iter(ids);
        ids.sort_unstable();
        ids.dedup();
        Self(ids)
    }
}

/// An area, and what INTERROGATE must be able to say of how it was defined. Screening reads the area alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AreaEntry {
    area: Arc<Area>,
    origin: Option<Arc<Origin>>,
    assignment: Assignment,
}

/// What an area was made from, where the area alone does not tell.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Origin {
    Sent(AreaDefinition),
    Polygon(Outline),
}

impl AreaEntry {
    /// An entry for `area`.
    pub fn new(area: Arc<Area>, assignment: Assignment) -> Self {
        Self { area, origin: None, assignment }
    }

    /// A polygon, with no site in it until [`Self::with_sites_inside`] says which are.
    #[doc(hidden)]
    pub fn polygon(outline: Outline, assignment: Assignment) -> Self {
        let area = Arc::new(Area::Sites(SiteList::default()));
        Self { area, origin: Some(Arc::new(Origin::Polygon(outline))), assignment }
    }

    /// The boundary, if this is a polygon.
    #[doc(hidden)]
    pub fn outline(&self) -> Option<&Outline> {
        match self.origin.as_deref()? {
            Origin::Polygon(outline) => Some(outline),
            Origin::Sent(_) => None,
        }
    }

    /// This polygon, with `sites` in it. Any other area stays as it is.
    #[doc(hidden)]
    pub fn with_sites_inside(&self, sites: SiteList) -> Self {
        let area = self.outline().map_or_else(|| self.area.clone(), |_| Arc::new(Area::Sites(sites)));
        Self { area, ..self.clone() }
    }

    /// An entry that gives `definition` back bit for bit. `None` as for [`Area::from_definition`].
    pub fn from_definition(definition: &AreaDefinition, assignment: Assignment) -> Option<Self> {
        let area = Area::from_definition(definition)?;
        let is_reworded = area.to_definition().as_ref() != Some(definition);
        let origin = is_reworded.then(|| Arc::new(Origin::Sent(definition.clone())));
        Some(Self { area: Arc::new(area), origin, assignment })
    }

    /// The area.
    pub fn area(&self) -> &Arc<Area> {
        &self.area
    }

    /// Whether the entry is downloaded to radios.
    pub fn assignment(&self) -> Assignment {
        self.assignment
    }

    /// The definition that made the entry, if [`Area::to_definition`] would put it otherwise: a line, other
    /// corners, or sites out of order. A store keeps its bits, and restores it with [`Self::from_definition`].
    pub fn as_sent(&self) -> Option<&AreaDefinition> {
        match self.origin.as_deref()? {
            Origin::Sent(definition) => Some(definition),
            Origin::Polygon(_) => None,
        }
    }

    /// The area as it goes over the air or the ISI. `None` as for [`Area::to_definition`].
    pub fn definition(&self) -> Option<AreaDefinition> {
        self.as_sent().cloned().or_else(|| self.area.to_definition())
    }
}

/// The areas of a subscriber or group, collected from pairs. Of two areas for one number, the later stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct AreaSet(SmallVec<[(AreaNumber, AreaEntry); 4]>);

impl AreaSet {
    /// The area that `number` selects.
    pub fn get(&self, number: AreaNumber) -> Option<&Arc<Area>> {
        self.entry(number).map(AreaEntry::area)
    }

    /// The areas, in ascending order of number.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (AreaNumber, &Arc<Area>)> {
        self.entries().map(|(number, entry)| (number, entry.area()))
    }

    /// The entry for `number`.
    pub fn entry(&self, number: AreaNumber) -> Option<&AreaEntry> {
        let index = self.0.binary_search_by_key(&number, |&(number, _)| number).ok()?;
        Some(&self.0[index].1)
    }

    /// The entries, in ascending order of number.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (AreaNumber, &AreaEntry)> {
        self.0.iter().map(|(number, entry)| (*number, entry))
    }

    /// Whether there are no areas.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<(AreaNumber, AreaEntry)> for AreaSet {
    fn from_iter<I: IntoIterator<Item = (AreaNumber, AreaEntry)>>(entries: I) -> Self {
        Self(BTreeMap::from_iter(entries).into_iter().collect())
    }
}

impl FromIterator<(AreaNumber, Arc<Area>)> for AreaSet {
    fn from_iter<I: IntoIterator<Item = (AreaNumber, Arc<Area>)>>(areas: I) -> Self {
        let entry = |area| AreaEntry::new(area, Assignment::NotRequested);
        areas.into_iter().map(|(number, area)| (number, entry(area))).collect()
    }
}
