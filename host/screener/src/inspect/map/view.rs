//! Which part of the earth a picture shows, and where each place falls in it.

use tetrascreen_swmi::Area;

use super::Layer;
use super::canvas::{HEIGHT, Point, WIDTH};
use super::earth::{self, Patch, Place};

/// Near enough for choosing what to draw.
const METRES_PER_DEGREE: f64 = 111_000.0;
/// A view that reaches further from its centre, in degrees, could take in both a pole and the centre's antipode.
const MAX_REACH: f64 = 55.0;
/// The least width and height of what a view is fitted to, in metres.
const LEAST_SPAN: f64 = 500.0;
/// Room for labels round what a view is fitted to, in pixels.
const MARGIN: Point = Point { x: 110.0, y: 56.0 };
/// How many straight pieces stand for one edge of a rectangle, or one line of the grid.
const STEPS: u32 = 90;

pub(super) struct View {
    /// The centre of an azimuthal equidistant projection, which has no seam and no trouble at a pole. `None` for a
    /// plain chart of the whole earth.
    centre: Option<Place>,
    /// The projected point in the middle of the picture, in metres east and north.
    middle: Point,
    pub metres_per_pixel: f64,
    /// Holds all that is in view.
    pub window: Patch,
}

impl View {
    const EARTH: Self = Self {
        centre: None,
        middle: Point { x: 0.0, y: 0.0 },
        metres_per_pixel: 360.0 * Self::EQUATORIAL_DEGREE / (WIDTH - 40.0),
        window: Patch::EARTH,
    };
    const EQUATORIAL_DEGREE: f64 = 111_319.49;

    /// The closest view of all of `places`.
    pub fn of(places: &[Place]) -> Self {
        let Some(centre) = centre(places) else { return Self::EARTH };
        let points: Vec<_> = places.iter().map(|&place| azimuthal(centre, place)).collect();
        let extent = |axis: fn(&Point) -> f64| {
            let (low, high) = points
                .iter()
                .map(axis)
                .fold((0.0, 0.0), |(low, high), value| (value.min(low), value.max(high)));
            (f64::midpoint(low, high), (high - low).max(LEAST_SPAN))
        };
        let ((x, width), (y, height)) = (extent(|point| point.x), extent(|point| point.y));
        let metres_per_pixel = (width / (WIDTH - 2.0 * MARGIN.x)).max(height / (HEIGHT - 2.0 * MARGIN.y));

        let reach = (x.hypot(y) + metres_per_pixel * WIDTH.hypot(HEIGHT) / 2.0) * 1.02 / METRES_PER_DEGREE;
        if reach > MAX_REACH {
            return Self::EARTH;
        }
        let (south, north) = ((centre.lat - reach).max(-90.0), (centre.lat + reach).min(90.0));
        let mut window = Patch { south, north, ..Patch::EARTH };
        if centre.lat.abs() + reach < 90.0 {
            let half = (reach.to_radians().sin() / centre.lat.to_radians().cos()).asin().to_degrees();
            (window.west, window.east) = (centre.lon - half, centre.lon + half);
        }
        Self { centre: Some(centre), middle: Point { x, y }, metres_per_pixel, window }
    }

    pub fn is_whole_earth(&self) -> bool {
        self.centre.is_none()
    }

    pub fn point(&self, place: Place) -> Point {
        let chart = Point { x: place.lon * Self::EQUATORIAL_DEGREE, y: place.lat * Self::EQUATORIAL_DEGREE };
        let Point { x, y } = self.centre.map_or(chart, |centre| azimuthal(centre, place));
        Point {
            x: WIDTH / 2.0 + (x - self.middle.x) / self.metres_per_pixel,
            y: HEIGHT / 2.0 - (y - self.middle.y) / self.metres_per_pixel,
        }
    }

    fn points(&self, places: &[Place]) -> Vec<Point> {
        places.iter().map(|&place| self.point(place)).collect()
    }

    /// The rings that bound an area, to be filled by the even-odd rule. A rectangle's are cut off out of view.
    pub fn rings(&self, layer: &Layer<'_>) -> Vec<Vec<Point>> {
        let area = &**layer.area;
        let rings = match area {
            _ if let Some(rings) = &layer.polygon => rings.clone(),
            _ if self.is_whole_earth() => earth::chart_rings(area),
            Area::Circle(circle) => {
                // One round the antipode would be drawn inside out.
                let distance = self.centre.map_or(0.0, |centre| centre.course_to(circle.centre.into()).0);
                if distance < 90.0 * METRES_PER_DEGREE { vec![earth::rim(circle)] } else { Vec::new() }
            }
            Area::Rectangle(rectangle) => self.patch_rings(rectangle.into()),
            _ => Vec::new(),
        };
        rings.iter().map(|ring| self.points(ring)).collect()
    }

    fn patch_rings(&self, patch: Patch) -> Vec<Vec<Place>> {
        // With a pole in view, or a patch that goes right round, the other's sides are no edges.
        let (mut patch, mut window) = (patch, self.window);
        if patch.goes_round() {
            (patch.west, patch.east) = (window.west, window.east);
        } else if window.goes_round() {
            (window.west, window.east) = (patch.west, patch.west + 360.0);
        }
        let rings = patch.within(window).flat_map(|piece| match piece.edges(STEPS) {
            [south, _, north, _] if piece.goes_round() => vec![south, north],
            edges => vec![edges.concat()],
        });
        rings.collect()
    }

    /// A parallel or a meridian, or part of one.
    pub fn line(&self, line: Patch) -> Vec<Point> {
        let [along_parallel, along_meridian, ..] = line.edges(STEPS);
        self.points(if line.south == line.north { &along_parallel } else { &along_meridian })
    }
}

/// The direction of the mean of `places`, seen from the middle of the earth.
pub(super) fn centre(places: &[Place]) -> Option<Place> {
    let vectors = places.iter().map(|place| {
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
            (place.lat.to_radians().sin_cos(), place.lon.to_radians().sin_cos());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    });
    let [x, y, z] = vectors.reduce(|a, b| [0, 1, 2].map(|axis| a[axis] + b[axis]))?;
    Some(Place { lat: z.atan2(x.hypot(y)).to_degrees(), lon: y.atan2(x).to_degrees() })
}

fn azimuthal(centre: Place, place: Place) -> Point {
    let (metres, azimuth) = centre.course_to(place);
    let (sin, cos) = azimuth.to_radians().sin_cos();
    Point { x: metres * sin, y: metres * cos }
}
