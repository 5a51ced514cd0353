//! Label placement on an occupancy grid. A label that does not fit is left out, so none overlap.

use super::canvas::{HEIGHT, Point, WIDTH};

/// The map is divided into squares of this many pixels, each of them free or taken.
const CELL: f64 = 2.0;
const COLUMNS: usize = (WIDTH / CELL) as usize;
const ROWS: usize = (HEIGHT / CELL) as usize;

/// How far text reaches above and below its baseline, in pixels.
const ASCENT: f64 = 11.0;
const DESCENT: f64 = 3.0;
/// The gap that is kept beside a label, in pixels.
const GAP: f64 = 2.0;

pub(super) struct LabelGrid(Vec<bool>);

impl LabelGrid {
    pub fn new() -> Self {
        Self(vec![false; COLUMNS * ROWS])
    }

    /// Keeps labels off a box.
    pub fn reserve(&mut self, top_left: Point, bottom_right: Point) {
        cells(top_left, bottom_right).for_each(|cell| self.0[cell] = true);
    }

    /// Takes the first free one of `starts` for text of `width`.
    pub fn take(&mut self, width: f64, starts: impl IntoIterator<Item = Point>) -> Option<Point> {
        let corners = |start: Point| (start.plus(-GAP, -ASCENT), start.plus(width + GAP, DESCENT));
        let start = starts.into_iter().find(|&start| {
            let (from, to) = corners(start);
            from.is_on_map() && to.is_on_map() && cells(from, to).all(|cell| !self.0[cell])
        })?;
        let (from, to) = corners(start);
        self.reserve(from, to);
        Some(start)
    }
}

fn cells(from: Point, to: Point) -> impl Iterator<Item = usize> {
    let span =
        |from: f64, to: f64, count: usize| (from / CELL) as usize..count.min((to / CELL).ceil() as usize);
    let columns = span(from.x, to.x, COLUMNS);
    span(from.y, to.y, ROWS).flat_map(move |row| columns.clone().map(move |column| row * COLUMNS + column))
}

/// Where text of `width` may start, to stand `clearance` from `point`: beside it, else above or below.
pub(super) fn around(point: Point, clearance: f64, width: f64) -> [Point; 8] {
    let clearance = clearance + CELL;
    let (right, left, centred) = (clearance + GAP, -clearance - GAP - width, -width / 2.0);
    let (level, above, below) = ((ASCENT - DESCENT) / 2.0, -clearance - DESCENT, clearance + ASCENT);
    [
        (right, level),
        (left, level),
        (centred, above),
        (centred, below),
        (0.0, above),
        (-width, above),
        (0.0, below),
        (-width, below),
    ]
    .map(|(x, y)| point.plus(x, y))
}
