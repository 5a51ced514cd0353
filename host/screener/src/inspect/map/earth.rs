//! The outlines of areas on WGS 84.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use tetrascreen_swmi::{Area, Circle, Outline, Position, Rectangle, Vertex};

use crate::network_file::spelling::degrees;
use crate::polygon::geometry;

static WGS_84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A circle has at least this many sides, which then stray from it by 0.016% of its radius at most.
const SIDES: u32 = 180;
/// Near a pole a side is halved, up to this many times, until it spans no more than [`SIDE_SPAN`] of longitude.
const HALVINGS: u32 = 12;
const SIDE_SPAN: f64 = 1.0;
/// An edge along a parallel has a point at least this often, in degrees, so that none is taken the short way round.
const EDGE_STEP: f64 = 10.0;

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub lat: f64,
    pub lon: f64,
}

impl From<Position> for Place {
    fn from(position: Position) -> Self {
        Self { lat: degrees(position.lat()), lon: degrees(position.lon()) }
    }
}

impl Place {
    /// The length in metres of the geodesic to `other`, and the azimuth in degrees at which it sets out.
    pub fn course_to(self, other: Self) -> (f64, f64) {
        let (metres, azimuth, _, _) = WGS_84.inverse(self.lat, self.lon, other.lat, other.lon);
        (metres, azimuth)
    }

    fn travel(self, azimuth: f64, metres: f64) -> Self {
        let (lat, lon) = WGS_84.direct(self.lat, self.lon, azimuth, metres);
        Self { lat, lon }
    }
}

/// An angle as -180 to 180 degrees.
fn wrapped(degrees: f64) -> f64 {
    (degrees + 180.0).rem_euclid(360.0) - 180.0
}

/// The part of the earth between two parallels and two meridians. `east` is not below `west`, so it may pass 180.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Patch {
    pub south: f64,
    pub west: f64,
    pub north: f64,
    pub east: f64,
}

impl From<&Rectangle> for Patch {
    fn from(rectangle: &Rectangle) -> Self {
        let [south, west, north, east] =
            [rectangle.south(), rectangle.west(), rectangle.north(), rectangle.east()].map(degrees);
        Self { south, west, north, east: if east < west { east + 360.0 } else { east } }
    }
}

impl Patch {
    pub const EARTH: Self = Self { south: -90.0, west: -180.0, north: 90.0, east: 180.0 };

    pub fn goes_round(self) -> bool {
        self.east - self.west >= 360.0
    }

    /// The pieces that lie within `window`, in its longitudes. Merely touching its side makes no piece.
    pub fn within(self, window: Self) -> impl Iterator<Item = Self> {
        [0.0, -360.0, 360.0].into_iter().filter_map(move |turn| {
            let (south, north) = (self.south.max(window.south), self.north.min(window.north));
            let (west, east) = ((self.west + turn).max(window.west), (self.east + turn).min(window.east));
            let is_meridian = self.west == self.east && west == east && east < window.east;
            (south <= north && (west < east || is_meridian)).then_some(Self { south, west, north, east })
        })
    }

    /// The south, east, north and west edges, anticlockwise, each as `steps` steps.
    pub fn edges(self, steps: u32) -> [Vec<Place>; 4] {
        let Self { south, west, north, east } = self;
        let corners = [(south, west), (south, east), (north, east), (north, west), (south, west)];
        std::array::from_fn(|edge| {
            let (from, to) = (corners[edge], corners[edge + 1]);
            let along = |from: f64, to: f64, step| from + (to - from) * f64::from(step) / f64::from(steps);
            (0..=steps)
                .map(|index| Place { lat: along(from.0, to.0, index), lon: along(from.1, to.1, index) })
                .collect()
        })
    }
}

/// The points at a circle's distance from its centre, anticlockwise.
pub(super) fn rim(circle: &Circle) -> Vec<Place> {
    let (centre, metres) = (Place::from(circle.centre), f64::from(circle.radius.metres()));
    let step = 360.0 / f64::from(SIDES);
    let (mut azimuth, mut rim) = (360.0, vec![centre.travel(0.0, metres)]);
    while azimuth > 0.0 {
        let last = rim[rim.len() - 1];
        let mut turn = step.min(azimuth);
        let mut next = centre.travel(azimuth - turn, metres);
        for _ in 0..HALVINGS {
            if wrapped(next.lon - last.lon).abs() <= SIDE_SPAN {
                break;
            }
            turn /= 2.0;
            next = centre.travel(azimuth - turn, metres);
        }
        azimuth -= turn;
        rim.push(next);
    }
    rim.pop();
    rim
}

/// The shape of a circle or rectangle on a chart of -180 to 180 degrees: anticlockwise rings that are not closed,
/// cut at the 180th meridian (RFC 7946, 3.1.6 and 3.1.9). A shape with no extent gives a ring of one or two points.
pub(super) fn chart_rings(area: &Area) -> Vec<Vec<Place>> {
    match area {
        Area::Circle(circle) if circle.radius.metres() == 0 => vec![vec![circle.centre.into()]],
        Area::Circle(circle) => circle_rings(circle),
        Area::Rectangle(rectangle) => Patch::from(rectangle).within(Patch::EARTH).map(patch_ring).collect(),
        _ => Vec::new(),
    }
}

fn patch_ring(patch: Patch) -> Vec<Place> {
    let is_flat = patch.south == patch.north || patch.west == patch.east;
    let steps = if is_flat { 1 } else { ((patch.east - patch.west) / EDGE_STEP).ceil() as u32 };
    let [south, _, north, _] = patch.edges(steps);
    let mut ring = if is_flat { vec![south[0], north[0]] } else { [south, north].concat() };
    ring.dedup();
    ring
}

fn circle_rings(circle: &Circle) -> Vec<Vec<Place>> {
    let centre = Place::from(circle.centre);
    let pole = Place { lat: 90.0_f64.copysign(centre.lat), lon: 0.0 };
    let mut rim = rim(circle);
    if centre.course_to(pole).0 < f64::from(circle.radius.metres()) {
        return vec![cap(rim, pole.lat)];
    }
    rim.iter_mut().for_each(|place| place.lon = centre.lon + wrapped(place.lon - centre.lon));
    if rim.iter().all(|place| place.lon.abs() <= 180.0) {
        return vec![rim];
    }
    let meridian = 180.0_f64.copysign(centre.lon);
    let [near, mut far] = [-1.0, 1.0].map(|outward| cut(&rim, meridian, outward * meridian.signum()));
    far.iter_mut().for_each(|place| place.lon -= 2.0 * meridian);
    [near, far].into_iter().filter(|ring| ring.len() > 2).collect()
}

/// The part of `ring` to the east of `meridian` if `side` is 1, or to the west if it is -1.
fn cut(ring: &[Place], meridian: f64, side: f64) -> Vec<Place> {
    let depth = |place: Place| (place.lon - meridian) * side;
    let mut part = Vec::new();
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        part.extend((depth(from) >= 0.0).then_some(from));
        part.extend((depth(from) * depth(to) < 0.0).then(|| crossing(from, to, meridian)));
    }
    part
}

fn crossing(from: Place, to: Place, lon: f64) -> Place {
    let share = if from.lon == to.lon { 0.0 } else { (lon - from.lon) / (to.lon - from.lon) };
    Place { lat: from.lat + share * (to.lat - from.lat), lon }
}

/// A rim round a pole meets every meridian once, so on a chart it runs from side to side and returns along the pole.
fn cap(mut rim: Vec<Place>, pole: f64) -> Vec<Place> {
    rim.sort_by(|a, b| a.lon.total_cmp(&b.lon));
    let (first, last) = (rim[0], rim[rim.len() - 1]);
    let seam = crossing(last, Place { lon: first.lon + 360.0, ..first }, 180.0).lat;
    rim.insert(0, Place { lat: seam, lon: -180.0 });
    rim.extend(
        [(seam, 180.0), (pole, 180.0), (pole, 0.0), (pole, -180.0)].map(|(lat, lon)| Place { lat, lon }),
    );
    rim.dedup();
    if pole < 0.0 {
        rim.reverse();
    }
    rim
}

/// A polygon's parts, each an outer ring and then its holes.
pub(super) fn polygon_parts(Outline(parts): &Outline) -> Vec<Vec<Vec<Place>>> {
    let place = |&[lon, lat]: &Vertex| Place { lat: geometry::degrees(lat), lon: geometry::degrees(lon) };
    let ring = |ring: &Vec<Vertex>| ring.iter().map(place).collect();
    parts.iter().map(|rings| rings.iter().map(ring).collect()).collect()
}
