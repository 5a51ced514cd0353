//! Places and shapes on the earth.
//!
//! Floating point stops at the constructors. Every test is in integers, the same ones that the gateware
//! holds, so the two engines cannot differ at an edge.

/// Latitudes and longitudes are kept in units of 1e-5 degree, about a metre.
const UNITS_PER_DEGREE: f64 = 1e5;
const HALF_TURN: i32 = 18_000_000;
/// Earth-centred coordinates are kept in units of 4 m, so that 500 km fits an 18-bit multiplier.
const METRES_PER_UNIT: f64 = 4.0;

// WGS 84.
const SEMI_MAJOR_AXIS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const MEAN_RADIUS_M: f64 = SEMI_MAJOR_AXIS_M * (1.0 - FLATTENING / 3.0);

/// A place or shape that cannot exist.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// A latitude is beyond a pole, or not a number.
    #[error("latitude {0} is not between -90 and 90 degrees")]
    Latitude(f64),
    /// A longitude is out of range, or not a number.
    #[error("longitude {0} is not between -180 and 180 degrees")]
    Longitude(f64),
    /// A radius is out of range, or not a number.
    #[error("{0} km is not between 0 and 500 km")]
    Radius(f64),
    /// A rectangle is upside down.
    #[error("the south edge is north of the north edge")]
    SouthAboveNorth,
}

fn latitude(degrees: f64) -> Result<i32, GeometryError> {
    units(degrees, 90.0).ok_or(GeometryError::Latitude(degrees))
}

fn longitude(degrees: f64) -> Result<i32, GeometryError> {
    units(degrees, 180.0).ok_or(GeometryError::Longitude(degrees))
}

fn units(degrees: f64, limit: f64) -> Option<i32> {
    (degrees.abs() <= limit).then(|| (degrees * UNITS_PER_DEGREE).round() as i32)
}

/// Gives the 180th meridian one name, -180.
fn normalised(lon: i32) -> i32 {
    if lon == HALF_TURN { -HALF_TURN } else { lon }
}

/// A point on the WGS 84 ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    lat: i32,
    lon: i32,
    xyz: [i32; 3],
}

impl Position {
    /// From degrees north and east.
    pub fn from_degrees(lat: f64, lon: f64) -> Result<Self, GeometryError> {
        let (lat, lon) = (latitude(lat)?, normalised(longitude(lon)?));
        // Working from the rounded angles lets a position be stored as those two integers alone.
        let sin_cos = |units: i32| (f64::from(units) / UNITS_PER_DEGREE).to_radians().sin_cos();
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (sin_cos(lat), sin_cos(lon));
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let normal = SEMI_MAJOR_AXIS_M / (1.0 - eccentricity_squared * sin_lat * sin_lat).sqrt();
        let metres = [
            normal * cos_lat * cos_lon,
            normal * cos_lat * sin_lon,
            normal * (1.0 - eccentricity_squared) * sin_lat,
        ];
        Ok(Self { lat, lon, xyz: metres.map(|axis| (axis / METRES_PER_UNIT).round() as i32) })
    }

    /// The latitude in units of 1e-5 degree, from -9,000,000 to 9,000,000.
    pub fn lat(self) -> i32 {
        self.lat
    }

    /// The longitude in units of 1e-5 degree, from -18,000,000 to 17,999,999.
    pub fn lon(self) -> i32 {
        self.lon
    }

    /// The earth-centred coordinates in units of 4 m. Each fits 22 bits with its sign.
    #[doc(hidden)]
    pub fn xyz(self) -> [i32; 3] {
        self.xyz
    }
}

/// A distance along the ground, to the metre, of at most 500 km.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Radius {
    metres: u32,
    chord_squared: u64,
}

impl Radius {
    /// From kilometres.
    pub fn from_km(km: f64) -> Result<Self, GeometryError> {
        if (0.0..=500.0).contains(&km) {
            Ok(Self::from_metres((km * 1000.0).round() as u32))
        } else {
            Err(GeometryError::Radius(km))
        }
    }

    pub(crate) fn from_metres(metres: u32) -> Self {
        let diameter = 2.0 * MEAN_RADIUS_M;
        let chord = diameter * (f64::from(metres) / diameter).sin() / METRES_PER_UNIT;
        Self { metres, chord_squared: (chord * chord) as u64 }
    }

    /// The distance in metres.
    pub fn metres(self) -> u32 {
        self.metres
    }

    /// The largest dx² + dy² + dz², in the units of [`Position::xyz`], that is within reach. It fits 34 bits.
    #[doc(hidden)]
    pub fn chord_squared(self) -> u64 {
        self.chord_squared
    }
}

/// The points within a distance of a centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Circle {
    /// The centre.
    pub centre: Position,
    /// The distance.
    pub radius: Radius,
}

impl Circle {
    /// Whether `point` is inside or on the edge.
    pub fn contains(&self, point: Position) -> bool {
        let squares =
            self.centre.xyz.into_iter().zip(point.xyz).map(|(a, b)| u64::from(a.abs_diff(b)).pow(2));
        squares.sum::<u64>() <= self.radius.chord_squared
    }
}

/// The points between two parallels and two meridians. Edges are in units of 1e-5 degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rectangle {
    south: i32,
    west: i32,
    north: i32,
    east: i32,
}

impl Rectangle {
    /// From degrees. If `west` is greater than `east`, the rectangle crosses the 180th meridian.
    pub fn from_degrees(south: f64, west: f64, north: f64, east: f64) -> Result<Self, GeometryError> {
        let (south, north) = (latitude(south)?, latitude(north)?);
        if south > north {
            return Err(GeometryError::SouthAboveNorth);
        }
        let (west, east) = match (longitude(west)?, longitude(east)?) {
            whole_circle if whole_circle == (-HALF_TURN, HALF_TURN) => whole_circle,
            (west, east) => (normalised(west), normalised(east)),
        };
        Ok(Self { south, west, north, east })
    }

    /// The south edge.
    pub fn south(&self) -> i32 {
        self.south
    }

    /// The west edge.
    pub fn west(&self) -> i32 {
        self.west
    }

    /// The north edge.
    pub fn north(&self) -> i32 {
        self.north
    }

    /// The east edge. It is +180 degrees only if the rectangle goes right round the earth.
    pub fn east(&self) -> i32 {
        self.east
    }

    /// Whether `point` is inside or on an edge.
    pub fn contains(&self, point: Position) -> bool {
        let (after_west, before_east) = (point.lon >= self.west, point.lon <= self.east);
        (self.south..=self.north).contains(&point.lat)
            && if self.west <= self.east { after_west && before_east } else { after_west || before_east }
    }
}
