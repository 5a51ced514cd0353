//! Lays out the SVG.

use tetrascreen_swmi::{Area, Site};

use super::canvas::{Canvas, HEIGHT, Point, WIDTH, shortened, text_width};
use super::earth::{self, Patch, Place};
use super::labels::{LabelGrid, around};
use super::view::{self, View};
use super::{Layer, legend};
use crate::named::NamedNetwork;
use crate::text::counted;

/// An outline is kept whole if it reaches no more than this many times as far as the sites do, or [`NEAR_METRES`].
/// A larger one would squeeze them into a spot.
const OUTLINE_REACH: f64 = 3.0;
const NEAR_METRES: f64 = 30_000.0;
/// In pixels.
const LONGEST_LABEL: f64 = 190.0;
/// Bold text is this much wider.
const BOLD: f64 = 1.15;
/// With more sites than this in view, labels would hide the picture, and names show only under the pointer.
const MAX_LABELLED: usize = 400;

/// A site that is in view.
struct Dot {
    at: Point,
    label: String,
    /// The indices of the layers that cover it.
    layers: Vec<usize>,
}

/// `close_up` fits the view to the layers' sites instead of all. `left_out` is the number of areas not shown.
pub(super) fn draw(named: &NamedNetwork, layers: &[Layer<'_>], close_up: bool, left_out: usize) -> String {
    let network = named.network();
    let view = View::of(&places_to_show(named, layers, close_up));
    let dots = network.sites().map(|site| dot(named, site, layers, &view));
    let mut dots: Vec<_> = dots.filter(|dot| dot.at.is_on_map()).collect();
    // Covered sites get the first choice of room for a label, and lie on top.
    dots.sort_by_key(|dot| dot.layers.is_empty());
    let radius = (0.2 * (WIDTH * HEIGHT / dots.len() as f64).sqrt()).clamp(2.0, 6.0);

    let (mut canvas, mut labels) = (Canvas::default(), LabelGrid::new());
    let grid = legend::grid(&view);
    let outlines: Vec<_> = layers.iter().map(|layer| view.rings(layer)).collect();
    canvas.markup(r#"<g clip-path="url(#map)">"#);
    canvas.lines("grid", &grid.iter().map(|(_, line)| line.clone()).collect::<Vec<_>>(), false);
    for (index, rings) in outlines.iter().enumerate().filter(|(_, rings)| !rings.is_empty()) {
        canvas.lines(&format!("shape f{index} s{index}"), rings, true);
    }
    for dot in dots.iter().rev() {
        let names = dot.layers.iter().map(|&index| layers[index].name).collect::<Vec<_>>().join(", ");
        let (title, size) = match &dot.layers[..] {
            [] => (dot.label.clone(), 0.75 * radius),
            _ => (format!("{}: in {names}", dot.label), radius),
        };
        canvas.dot(dot.at, size, &dot.layers, &title);
    }
    canvas.markup("</g>");

    legend::scale_bar(&mut canvas, &mut labels, &view);
    let to_label = if dots.len() <= MAX_LABELLED { &dots[..] } else { &[] };
    to_label
        .iter()
        .for_each(|dot| labels.reserve(dot.at.plus(-radius, -radius), dot.at.plus(radius, radius)));
    for (index, (layer, rings)) in layers.iter().zip(&outlines).enumerate() {
        label_outline(&mut canvas, &mut labels, index, layer.name, rings);
    }
    let labelled = label_sites(&mut canvas, &mut labels, to_label, radius);
    legend::label_grid(&mut canvas, &mut labels, &grid);

    let notes = [
        (left_out, "area", "not shown: pick others by name"),
        (network.sites().count() - dots.len(), "site", "beyond the edge"),
        (dots.len() - labelled, "site", "without room for a label: point at one for its name"),
    ];
    let notes = notes.into_iter().filter(|&(count, ..)| count > 0);
    let notes: Vec<_> = notes.map(|(count, noun, rest)| format!("{} {rest}", counted(count, noun))).collect();
    let bare = dots.iter().filter(|dot| dot.layers.is_empty()).count();
    let height = legend::legend(&mut canvas, layers, bare, &notes);
    canvas.finish(height, &format!("Sites and areas of network {}", network.settings().home))
}

fn dot(named: &NamedNetwork, site: &Site, layers: &[Layer<'_>], view: &View) -> Dot {
    let covers = |sites: &Vec<&Site>| sites.binary_search_by_key(&site.id, |listed| listed.id).is_ok();
    Dot {
        at: view.point(site.position.into()),
        label: named.site_name(site.id).map_or(site.id.to_string(), |name| format!("{} {name}", site.id)),
        layers: (0..layers.len()).filter(|&index| layers[index].sites.as_ref().is_some_and(covers)).collect(),
    }
}

fn places_to_show(named: &NamedNetwork, layers: &[Layer<'_>], close_up: bool) -> Vec<Place> {
    let covered = layers.iter().flat_map(|layer| layer.sites.iter().flatten());
    let mut places: Vec<_> = covered.filter(|_| close_up).map(|site| Place::from(site.position)).collect();
    if places.is_empty() {
        places.extend(named.network().sites().map(|site| Place::from(site.position)));
    }
    let centre = view::centre(&places);
    let reach = |places: &[Place]| {
        places.iter().filter_map(|&place| Some(centre?.course_to(place).0)).fold(0.0, f64::max)
    };
    let limit = (OUTLINE_REACH * reach(&places)).max(NEAR_METRES);
    for layer in layers {
        let outline = match &**layer.area {
            Area::Circle(circle) => earth::rim(circle),
            Area::Rectangle(rectangle) => Patch::from(rectangle).edges(8).concat(),
            _ if let Some(rings) = &layer.polygon => rings.concat(),
            _ => continue,
        };
        // Whoever picks an area that has no sites wants to see where it went.
        if reach(&outline) <= limit || (close_up && layer.sites.as_ref().is_some_and(Vec::is_empty)) {
            places.extend(outline);
        }
    }
    places
}

/// Returns how many got a label.
fn label_sites(canvas: &mut Canvas, labels: &mut LabelGrid, dots: &[Dot], radius: f64) -> usize {
    let mut labelled = 0;
    for dot in dots {
        let label = shortened(&dot.label, LONGEST_LABEL);
        let width = text_width(&label);
        if let Some(start) = labels.take(width, around(dot.at, radius, width)) {
            // The width is a generous guess, so text to the left of its site is set from its end.
            match (start.x + width / 2.0 - dot.at.x) / width {
                ..-0.25 => canvas.text("halo end", start.plus(width, 0.0), &label),
                0.25.. => canvas.text("halo", start, &label),
                _ => canvas.text("halo middle", start.plus(width / 2.0, 0.0), &label),
            }
            labelled += 1;
        }
    }
    labelled
}

/// Puts an area's name just above its outline, as high up as there is room.
fn label_outline(
    canvas: &mut Canvas,
    labels: &mut LabelGrid,
    index: usize,
    name: &str,
    rings: &[Vec<Point>],
) {
    let name = shortened(name, LONGEST_LABEL);
    let width = BOLD * text_width(&name);
    let mut points = rings.concat();
    points.sort_by_key(|point| (point.y * 10.0) as i64);
    if let Some(start) = labels.take(width, points.iter().map(|point| point.plus(-width / 2.0, -6.0))) {
        canvas.text(&format!("name halo middle f{index}"), start.plus(width / 2.0, 0.0), &name);
    }
}
