//! Base station sites.

use std::fmt;

use crate::Position;

/// The number of a site, 0 to 8,191.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(u16);

impl SiteId {
    /// The highest id, 8,191.
    pub const MAX: Self = Self(8191);

    /// `None` if `id` needs more than 13 bits.
    pub const fn new(id: u16) -> Option<Self> {
        if id <= Self::MAX.0 { Some(Self(id)) } else { None }
    }

    /// The number.
    pub const fn get(self) -> u16 {
        self.0
    }
}

impl fmt::Display for SiteId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The number of a location area, 0 to 16,383.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocationArea(u16);

impl LocationArea {
    /// The highest number, 16,383.
    pub const MAX: Self = Self(16383);

    /// `None` if `number` needs more than 14 bits.
    pub const fn new(number: u16) -> Option<Self> {
        if number <= Self::MAX.0 { Some(Self(number)) } else { None }
    }

    /// The number.
    pub const fn get(self) -> u16 {
        self.0
    }
}

/// A base station site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Site {
    /// Its number.
    pub id: SiteId,
    /// Where it stands.
    pub position: Position,
    /// Its location area. A site without one is a location area of its own.
    pub location_area: Option<LocationArea>,
}

impl Site {
    /// A site.
    pub fn new(id: SiteId, position: Position, location_area: Option<LocationArea>) -> Self {
        Self { id, position, location_area }
    }

    pub(crate) fn shares_location_area_with(&self, other: &Self) -> bool {
        self.id == other.id || (self.location_area.is_some() && self.location_area == other.location_area)
    }
}
