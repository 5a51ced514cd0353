//! Writes SVG. Whatever text passes through here is escaped.

use std::f64::consts::TAU;
use std::fmt::{self, Display, Write};

use unicode_width::UnicodeWidthChar;

use crate::text::printable;

/// The size of the map, in pixels. The legend adds to the height.
pub(super) const WIDTH: f64 = 880.0;
pub(super) const HEIGHT: f64 = 520.0;

/// Each area's colour on a light background, and on a dark one. The first six are from Okabe and Ito's set for
/// colour-blind readers.
pub(super) const PALETTE: [(&str, &str); 8] = [
    ("#0072b2", "#4aa8e8"),
    ("#d55e00", "#ff8a3d"),
    ("#009e73", "#2fcf9f"),
    ("#cc79a7", "#e89cc6"),
    ("#e69f00", "#f0d442"),
    ("#56b4e9", "#a8e4f5"),
    ("#6f42c1", "#a884f3"),
    ("#7a5230", "#b9926b"),
];

/// The background, text, faint text and grid. The picture has its own background, to be legible on any page.
const LIGHT: [&str; 4] = ["#fbfbf9", "#1f2328", "#656d76", "#dfe2e5"];
const DARK: [&str; 4] = ["#161b22", "#e6edf3", "#9aa4ae", "#30363d"];

/// Pixels right and down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn plus(self, x: f64, y: f64) -> Self {
        Self { x: self.x + x, y: self.y + y }
    }

    pub fn is_on_map(self) -> bool {
        (0.0..WIDTH).contains(&self.x) && (0.0..HEIGHT).contains(&self.y)
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    /// Markup that holds no user's text.
    pub fn markup(&mut self, markup: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.0, "{markup}");
    }

    pub fn lines(&mut self, class: &str, lines: &[Vec<Point>], closed: bool) {
        let end = if closed { "Z" } else { "" };
        let lines = lines
            .iter()
            .map(|line| format!("M{}{end}", line.iter().map(Point::to_string).collect::<Vec<_>>().join(" ")));
        self.markup(format_args!(r#"<path class="{class}" d="{}"/>"#, lines.collect::<String>()));
    }

    /// Text whose baseline starts `at`.
    pub fn text(&mut self, class: &str, at: Point, text: &str) {
        let Point { x, y } = at;
        self.markup(format_args!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#, escaped(text)));
    }

    /// A disc with a slice for each of `colours`, or a ring if there are none. `title` shows under the pointer.
    pub fn dot(&mut self, at: Point, radius: f64, colours: &[usize], title: &str) {
        let circle = |class: &str| {
            format!(r#"<circle class="{class}" cx="{:.1}" cy="{:.1}" r="{radius:.1}"/>"#, at.x, at.y)
        };
        let rim = |slice: usize| {
            let (sin, cos) = (TAU * slice as f64 / colours.len() as f64).sin_cos();
            at.plus(radius * sin, -radius * cos)
        };
        let mut shapes = circle(&colours.first().map_or("bare".into(), |first| format!("dot f{first}")));
        for (slice, colour) in colours.iter().enumerate().skip(1) {
            let (from, to) = (rim(slice), rim(slice + 1));
            shapes +=
                &format!(r#"<path class="f{colour}" d="M{at} {from}A{radius:.1} {radius:.1} 0 0 1 {to}Z"/>"#);
        }
        self.markup(format_args!("<g><title>{}</title>{shapes}</g>", escaped(title)));
    }

    pub fn finish(self, height: f64, title: &str) -> String {
        let (title, body) = (escaped(title), self.0);
        let (light, dark) = (colours(LIGHT, |pair| pair.0), colours(DARK, |pair| pair.1));
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>{title}</title>
<style>
text{{font:12px sans-serif}} .name{{font-weight:bold}} .degrees{{font-size:10px}} .middle{{text-anchor:middle}} .end{{text-anchor:end}}
.grid,.scale{{fill:none}} .scale{{stroke-width:1.5}} .dot{{stroke-width:.6}}
.shape{{fill-opacity:.13;fill-rule:evenodd;stroke-width:1.5;stroke-linejoin:round}}
.halo{{paint-order:stroke;stroke-width:3;stroke-linejoin:round}}
{light}
@media (prefers-color-scheme:dark){{{dark}}}
</style>
<clipPath id="map"><rect width="{WIDTH}" height="{HEIGHT}"/></clipPath>
<rect class="ground" x=".5" y=".5" width="{}" height="{}" rx="6"/>
{body}</svg>
"#,
            WIDTH - 1.0,
            height - 1.0,
        )
    }
}

fn colours(
    [ground, ink, faint, grid]: [&str; 4],
    pick: fn((&'static str, &'static str)) -> &'static str,
) -> String {
    let areas = PALETTE.into_iter().map(pick).enumerate();
    let areas =
        areas.map(|(index, colour)| format!(".f{index}{{fill:{colour}}}.s{index}{{stroke:{colour}}}"));
    format!(
        "text{{fill:{ink}}}.faint{{fill:{faint}}}.ground{{fill:{ground};stroke:{grid}}}.grid{{stroke:{grid}}}\
         .scale{{stroke:{ink}}}.bare{{fill:{ground};stroke:{faint}}}.halo,.dot{{stroke:{ground}}}{}",
        areas.collect::<String>()
    )
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars().map(printable) {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// About how many pixels `character` takes in the widest of the usual sans-serif fonts.
fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | ':' | '-' => 4.8,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 12.0,
        _ if character.is_uppercase() || character.is_ascii_punctuation() => 9.5,
        _ => 7.7 * character.width().unwrap_or(1) as f64,
    }
}

pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(advance).sum()
}

/// `text`, cut off where it would pass `pixels`.
pub(super) fn shortened(text: &str, pixels: f64) -> String {
    let mut width = 0.0;
    let end = text.char_indices().find(|&(_, character)| {
        width += advance(character);
        width > pixels
    });
    end.map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
