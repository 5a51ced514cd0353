//! An area's `polygon`.

use tetrascreen_swmi::{Outline, Vertex};

use super::keys::list;
use super::numbers::latitude;
use super::value::Value;
use crate::polygon::geometry;

/// A list of parts, each a list of rings. One part, or one ring, may stand alone.
pub(super) fn read(value: Value<'_>) -> Option<Outline> {
    let part = |part: Value<'_>| part.items().map(ring).collect::<Option<Vec<_>>>();
    let first_items =
        std::iter::successors(Some(value), |item| item.is_list().then(|| item.items().next())?);
    let parts = match first_items.take_while(|item| item.is_list()).count() {
        2 => vec![vec![ring(value)?]],
        3 => vec![part(value)?],
        4 => value.items().map(part).collect::<Option<_>>()?,
        _ => {
            return value
                .refuse("this needs a list of points, such as [[13.3, 52.5], [13.4, 52.5], [13.4, 52.6]]");
        }
    };
    value.accept(geometry::outline(&parts))
}

fn ring(value: Value<'_>) -> Option<Vec<[f64; 2]>> {
    let point = |point: Value<'_>| match point.items().collect::<Vec<_>>()[..] {
        [lon, lat] => Some([lon.measure("degrees", -360.0..=360.0)?, latitude(lat)?]),
        _ => point.refuse("a point is [longitude, latitude]"),
    };
    value.items().map(point).collect()
}

pub(super) fn spell(Outline(parts): &Outline) -> String {
    let ring = |ring: &Vec<Vertex>| list(ring.iter().map(|vertex| list(vertex.map(geometry::degrees))));
    list(parts.iter().map(|rings| list(rings.iter().map(ring))))
}
