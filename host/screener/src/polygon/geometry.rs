//! Checks outlines, and tests sites against them.
//!
//! Coordinates are whole numbers of 1e-7 degree, and `geo`'s predicates are exact. So a site on an edge is found there.

use geo::coordinate_position::{CoordPos, coord_pos_relative_to_ring};
use geo::line_intersection::LineIntersection;
use geo::sweep::Intersections;
use geo::{BoundingRect, Coord, Intersects, LineString, Rect, coord};
use tetrascreen_swmi::{Outline, Site, SiteList, Vertex};

const MAX_VERTICES: usize = 50_000;
const UNITS_PER_DEGREE: f64 = 1e7;
/// A site's position is in units of 1e-5 degree.
const UNITS_PER_SITE_UNIT: f64 = 100.0;
const FULL_TURN: i64 = 360 * UNITS_PER_DEGREE as i64;

pub(crate) fn degrees(units: i64) -> f64 {
    units as f64 / UNITS_PER_DEGREE
}

/// Takes parts of rings of longitudes and latitudes. An error names the ring, and says what is wrong with it.
pub(crate) fn outline(parts: &[Vec<Vec<[f64; 2]>>]) -> Result<Outline, String> {
    if parts.is_empty() || parts.iter().any(Vec::is_empty) {
        return Err("a polygon needs an outer ring".into());
    }
    let checked = parts.iter().enumerate().map(|(part, rings)| {
        let rings = rings.iter().enumerate().map(|(index, points)| {
            ring(points).map_err(|cause| {
                let ring = if index == 0 { "the outer ring".into() } else { format!("hole {index}") };
                let part = if parts.len() > 1 { format!(" of part {}", part + 1) } else { String::new() };
                format!("{ring}{part} {cause}")
            })
        });
        rings.collect()
    });
    // A ring may come with its first point repeated, which does not count.
    let count: usize = parts.iter().flatten().map(|ring| ring.len() - usize::from(is_closed(ring))).sum();
    if count > MAX_VERTICES {
        return Err(format!("this polygon has {count} points, and {MAX_VERTICES} is the most: simplify it"));
    }
    checked.collect::<Result<_, _>>().map(Outline)
}

fn is_closed<T: PartialEq>(ring: &[T]) -> bool {
    ring.len() > 1 && ring.first() == ring.last()
}

fn ring(points: &[[f64; 2]]) -> Result<Vec<Vertex>, String> {
    if let Some([lon, lat]) = points.iter().find(|[lon, lat]| !(lon.abs() <= 360.0 && lat.abs() <= 90.0)) {
        return Err(format!(
            "has the point [{lon}, {lat}]: give the longitude, then the latitude, in degrees"
        ));
    }
    let mut vertices: Vec<Vertex> =
        points.iter().map(|point| point.map(|degrees| (degrees * UNITS_PER_DEGREE).round() as i64)).collect();
    vertices.dedup();
    if is_closed(&vertices) {
        vertices.pop();
    }
    if vertices.len() < 3 {
        return Err("has fewer than 3 points".into());
    }
    let ring = Ring::new(&vertices).ok_or("goes round a pole, or has no width")?;
    let crossing = Intersections::from_iter(ring.line.lines()).find_map(|(.., meeting)| match meeting {
        LineIntersection::SinglePoint { intersection, is_proper: true } => Some(intersection),
        _ => None,
    });
    match crossing.map(|at| at / UNITS_PER_DEGREE) {
        Some(Coord { x, y }) => Err(format!("crosses itself near [{x:.5}, {y:.5}]")),
        None => Ok(vertices),
    }
}

/// Edges count as inside, a hole's too.
pub(crate) fn sites_inside<'a>(outline: &Outline, sites: impl Iterator<Item = &'a Site>) -> SiteList {
    let rings = |part: &Vec<Vec<Vertex>>| part.iter().map(|ring| Ring::new(ring)).collect::<Option<Vec<_>>>();
    let parts: Vec<_> = outline.0.iter().filter_map(rings).collect();
    let is_inside = |site: &&Site| {
        parts.iter().filter_map(|rings| rings.split_first()).any(|(outer, holes)| {
            outer.locate(site).any(|place| place != CoordPos::Outside)
                && !holes.iter().any(|hole| hole.locate(site).any(|place| place == CoordPos::Inside))
        })
    };
    sites.filter(is_inside).map(|site| site.id).collect()
}

/// A ring on the plane: its longitudes run on past the 180th meridian.
struct Ring {
    line: LineString,
    bounds: Rect,
}

impl Ring {
    /// Each edge goes the shorter way. One from -180 to 180 has no length, unless the ring needs it to go right
    /// round the earth, as a band or a cap over a pole does.
    fn new(vertices: &[Vertex]) -> Option<Self> {
        let shorter =
            |step: i64| step - (step as f64 / FULL_TURN as f64).round_ties_even() as i64 * FULL_TURN;
        Self::with_steps(vertices, shorter).or_else(|| {
            Self::with_steps(vertices, |step| if step.abs() == FULL_TURN { step } else { shorter(step) })
        })
    }

    fn with_steps(vertices: &[Vertex], east: impl Fn(i64) -> i64) -> Option<Self> {
        let first = vertices.first()?;
        let (mut given, mut unwrapped) = (first[0], first[0]);
        let points = vertices.iter().chain([first]).map(|&[lon, lat]| {
            unwrapped += east(lon - given);
            given = lon;
            coord! { x: unwrapped as f64, y: lat as f64 }
        });
        let line: LineString = points.collect();
        let bounds = line.bounding_rect().filter(|bounds| bounds.width() > 0.0)?;
        (line.is_closed() && bounds.width() <= FULL_TURN as f64).then_some(Self { line, bounds })
    }

    /// Where `site` is, for each of its longitudes that falls within the ring's bounds.
    fn locate(&self, site: &Site) -> impl Iterator<Item = CoordPos> {
        let [x, y] =
            [site.position.lon(), site.position.lat()].map(|angle| f64::from(angle) * UNITS_PER_SITE_UNIT);
        let points = (-2..=2).map(move |turns| coord! { x: x + (turns * FULL_TURN) as f64, y: y });
        let points = points.filter(|point| self.bounds.intersects(point));
        points.map(|point| coord_pos_relative_to_ring(point, &self.line))
    }
}
