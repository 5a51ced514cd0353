//! Conversions between an [`Area`] and its definition on the air (EN 300 392-12-8, 5.2.2.13).

use tetrascreen_pdu::ss::area_selection::{AreaDefinition, Point, SiteNumber};

use crate::{Area, Circle, Follow, Position, Radius, Rectangle, SiteId};

/// In half minutes, as all angles here are unless they are called units.
const DEGREE: i32 = 120;
const TURN: i32 = 360 * DEGREE;
const TURN_UNITS: i32 = 36_000_000;

impl Area {
    /// The area that `definition` describes. `None` if a point is not on earth or a radius exceeds 500 km.
    ///
    /// A rectangle takes the shorter way round the earth, and on a tie runs east from its first corner.
    pub fn from_definition(definition: &AreaDefinition) -> Option<Self> {
        Some(match definition {
            AreaDefinition::Sites(sites) => {
                Self::Sites(sites.iter().map(|site| SiteId::new(site.get())).collect::<Option<_>>()?)
            }
            AreaDefinition::Circle { centre, radius_km } => {
                let (north, east) = centre.half_minutes()?;
                let centre = Position::from_degrees(degrees(north), degrees(east)).ok()?;
                Self::Circle(Circle { centre, radius: Radius::from_km((*radius_km).into()).ok()? })
            }
            AreaDefinition::Line(corners) | AreaDefinition::Rectangle(corners) => {
                Self::Rectangle(between(*corners)?)
            }
            AreaDefinition::RegisteredCell => Self::Follow(Follow::Cell),
            AreaDefinition::RegisteredLocationArea => Self::Follow(Follow::LocationArea),
            AreaDefinition::DefinedBySwmi => Self::Follow(Follow::Nearby),
            AreaDefinition::All => Self::All,
        })
    }

    /// The definition nearest to the area: angles to the half minute, and a radius to the kilometre.
    ///
    /// `None` for more than 31 sites, a rectangle wider than 180 degrees, or a shape that rounding would flatten.
    pub fn to_definition(&self) -> Option<AreaDefinition> {
        Some(match self {
            Self::Sites(list) if list.ids().len() > AreaDefinition::MAX_SITES => return None,
            Self::Sites(list) => AreaDefinition::Sites(
                list.ids().iter().map(|id| SiteNumber::new(id.get())).collect::<Option<_>>()?,
            ),
            Self::Circle(Circle { radius, .. }) if (1..500).contains(&radius.metres()) => return None,
            Self::Circle(Circle { centre, radius }) => AreaDefinition::Circle {
                centre: Point::from_half_minutes(nearest(centre.lat()), nearest(centre.lon()))?,
                radius_km: ((radius.metres() + 500) / 1000) as u16,
            },
            Self::Rectangle(rectangle) => AreaDefinition::Rectangle(corners(rectangle)?),
            Self::Follow(Follow::Cell) => AreaDefinition::RegisteredCell,
            Self::Follow(Follow::LocationArea) => AreaDefinition::RegisteredLocationArea,
            Self::Follow(Follow::Nearby) => AreaDefinition::DefinedBySwmi,
            Self::All => AreaDefinition::All,
        })
    }
}

fn degrees(half_minutes: i32) -> f64 {
    f64::from(half_minutes) / f64::from(DEGREE)
}

/// Ties all go the same way, so that rounding never takes a rectangle past 180 degrees of width.
fn nearest(units: i32) -> i32 {
    let (units, turn, turn_units) = (i64::from(units), i64::from(TURN), i64::from(TURN_UNITS));
    (units * turn + turn_units / 2).div_euclid(turn_units) as i32
}

fn between([one, two]: [Point; 2]) -> Option<Rectangle> {
    let ((lat_one, lon_one), (lat_two, lon_two)) = (one.half_minutes()?, two.half_minutes()?);
    let (west, east) = match (lon_two - lon_one).rem_euclid(TURN) {
        // 180 W and 180 E are one meridian, which `Rectangle` would read as the whole way round.
        0 => (lon_one, lon_one),
        eastward if eastward <= TURN / 2 => (lon_one, lon_two),
        _ => (lon_two, lon_one),
    };
    let [south, west, north, east] = [lat_one.min(lat_two), west, lat_one.max(lat_two), east].map(degrees);
    Rectangle::from_degrees(south, west, north, east).ok()
}

/// The south-west and north-east corners.
fn corners(rectangle: &Rectangle) -> Option<[Point; 2]> {
    let units = [rectangle.south(), rectangle.west(), rectangle.north(), rectangle.east()];
    let [south_units, west_units, north_units, east_units] = units;
    let [south, west, north, east] = units.map(nearest);
    let width_units = east_units - west_units + if east_units < west_units { TURN_UNITS } else { 0 };
    let flattened =
        (south == north && south_units != north_units) || ((east - west) % TURN == 0 && width_units != 0);
    if flattened || width_units > TURN_UNITS / 2 {
        return None;
    }
    Some([Point::from_half_minutes(south, west)?, Point::from_half_minutes(north, east)?])
}
