//! The grid, the scale bar and the legend.

use tetrascreen_swmi::{Area, Follow};

use super::Layer;
use super::canvas::{Canvas, HEIGHT, Point, WIDTH, shortened, text_width};
use super::earth::Patch;
use super::labels::LabelGrid;
use super::view::View;
use crate::network_file::spelling::km;
use crate::text::counted;

/// In pixels.
const LONGEST_SCALE_BAR: f64 = 180.0;
const ROW_HEIGHT: f64 = 20.0;
const INSET: f64 = 16.0;
const LONGEST_NAME: f64 = 130.0;

/// The largest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no more than `limit`.
fn round_number(limit: f64) -> f64 {
    let power = 10.0_f64.powf(limit.log10().floor());
    [5.0, 2.0].into_iter().map(|factor| factor * power).find(|&length| length <= limit).unwrap_or(power)
}

/// The parallels and meridians at round degrees, each with its label.
pub(super) fn grid(view: &View) -> Vec<(String, Vec<Point>)> {
    let window = view.window;
    let marks = |low: f64, high: f64, [negative, positive]: [&'static str; 2]| {
        let limit = (high - low) / 6.0;
        let step = if limit >= 30.0 { 30.0 } else { round_number(limit.min(10.0)) };
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        ((low / step).ceil() as i64..=(high / step).floor() as i64).map(move |index| {
            let at = index as f64 * step;
            let named = (at + 180.0).rem_euclid(360.0) - 180.0;
            let has_side = (step / 2.0..180.0 - step / 2.0).contains(&named.abs());
            let side = if !has_side {
                ""
            } else if named < 0.0 {
                negative
            } else {
                positive
            };
            (format!("{:.decimals$}°{side}", named.abs()), at)
        })
    };
    let parallels = marks(window.south, window.north, ["S", "N"])
        .map(|(label, lat)| (label, view.line(Patch { south: lat, north: lat, ..window })));
    // On a globe, a window that goes right round ends at the meridian where it began.
    let meridians = marks(window.west, window.east, ["W", "E"])
        .filter(|&(_, lon)| view.is_whole_earth() || lon < window.west + 360.0)
        .map(|(label, lon)| (label, view.line(Patch { west: lon, east: lon, ..window })));
    parallels.chain(meridians).collect()
}

/// Labels each line of the grid near the border, if it gets there.
pub(super) fn label_grid(canvas: &mut Canvas, labels: &mut LabelGrid, grid: &[(String, Vec<Point>)]) {
    const TRIES: usize = 6;
    for (label, line) in grid {
        let width = text_width(label) * 10.0 / 12.0;
        let mut points: Vec<_> =
            line.iter().filter(|point| point.is_on_map()).map(|point| point.plus(3.0, -3.0)).collect();
        if label.ends_with(['E', 'W']) || label.starts_with("180") {
            let outward = |point: &Point| (point.x - WIDTH / 2.0).hypot(point.y - HEIGHT / 2.0);
            // Meridians meet at a pole, so they are labelled from the end that is clearly further out.
            if points.first().zip(points.last()).is_some_and(|(a, b)| outward(b) > 1.5 * outward(a)) {
                points.reverse();
            }
        }
        if let Some(at) = labels.take(width, points.into_iter().take(TRIES)) {
            canvas.text("degrees faint halo", at, label);
        }
    }
}

pub(super) fn scale_bar(canvas: &mut Canvas, labels: &mut LabelGrid, view: &View) {
    let metres = round_number(LONGEST_SCALE_BAR * view.metres_per_pixel);
    let length = metres / view.metres_per_pixel;
    let mut label =
        if metres < 1000.0 { format!("{metres:.0} m") } else { format!("{:.0} km", metres / 1e3) };
    if view.is_whole_earth() {
        label += " at the equator";
    }
    let start = Point { x: INSET, y: HEIGHT - INSET - 8.0 };
    let bar = vec![start.plus(0.0, -5.0), start, start.plus(length, 0.0), start.plus(length, -5.0)];
    canvas.lines("scale", &[bar], false);
    canvas.text("halo", start.plus(length + 6.0, 1.0), &label);
    labels.reserve(start.plus(-INSET, -12.0), start.plus(length + 10.0 + text_width(&label), 6.0));
}

/// Draws the legend below the map, with `notes` under it. Returns the height of the whole picture.
pub(super) fn legend(canvas: &mut Canvas, layers: &[Layer<'_>], bare_sites: usize, notes: &[String]) -> f64 {
    let border = Point { x: 0.0, y: HEIGHT };
    canvas.lines("grid", &[vec![border, border.plus(WIDTH, 0.0)]], false);
    let slot = |index: usize| {
        border.plus(INSET + (index % 2) as f64 * WIDTH / 2.0, (index / 2 + 1) as f64 * ROW_HEIGHT + 4.0)
    };
    for (index, layer) in layers.iter().enumerate() {
        let (at, name) = (slot(index), shortened(layer.name, LONGEST_NAME));
        if layer.sites.is_some() {
            canvas.dot(at.plus(6.0, -4.0), 6.0, &[index], layer.name);
        }
        canvas.text("", at.plus(20.0, 0.0), &format!("{name}: {}", description(layer)));
    }
    let mut slots = layers.len();
    if bare_sites > 0 {
        let text = format!("in no area shown: {}", counted(bare_sites, "site"));
        canvas.dot(slot(slots).plus(6.0, -4.0), 4.5, &[], &text);
        canvas.text("", slot(slots).plus(20.0, 0.0), &text);
        slots += 1;
    }
    let rows = slots.div_ceil(2);
    for (row, note) in (rows..).zip(notes) {
        canvas.text("faint", slot(2 * row), note);
    }
    HEIGHT + (rows + notes.len()) as f64 * ROW_HEIGHT + INSET
}

fn description(layer: &Layer<'_>) -> String {
    let sites = counted(layer.sites.as_ref().map_or(0, Vec::len), "site");
    match &**layer.area {
        Area::Sites(_) if layer.polygon.is_some() => format!("{sites} in a polygon"),
        Area::Sites(_) => format!("{sites}, listed"),
        Area::Circle(circle) => format!("{sites} within {} km", km(circle.radius)),
        Area::Rectangle(_) => format!("{sites} in a rectangle"),
        Area::All => format!("{sites}, the whole network"),
        Area::Follow(Follow::Cell) => "the caller's site (not drawn)".into(),
        Area::Follow(Follow::LocationArea) => "the caller's location area (not drawn)".into(),
        Area::Follow(Follow::Nearby) => "the sites near the caller (not drawn)".into(),
    }
}
