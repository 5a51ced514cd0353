//! Shows sites and areas as a picture or as GeoJSON, which `docs/maps.md` describes.
//!
//! Which sites an area covers is decided by the software engine's own test, never by the drawn outline.

mod canvas;
mod earth;
mod geojson;
mod labels;
mod legend;
mod picture;
mod view;

use std::sync::Arc;

use tetrascreen_swmi::{Area, Site};

use self::earth::Place;
pub use self::geojson::write_geojson;
use crate::inspect::coverage::Coverage;
use crate::named::NamedNetwork;
use crate::network_file::inventory::Inventory;
use crate::text::{excerpt, near_miss};

/// How many areas one picture shows. More colours than this cannot be told apart.
const MAX_AREAS: usize = canvas::PALETTE.len();

/// Why a map was not drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The network has no area of a name that was asked for.
    #[error("there is no area \"{}\"{}", excerpt(name), advice(meant.as_deref()))]
    #[non_exhaustive]
    UnknownArea {
        /// The name.
        name: String,
        /// A name that is much like it.
        meant: Option<String>,
    },
    /// More areas were asked for than there are colours.
    #[error("a map shows at most {MAX_AREAS} areas")]
    TooManyAreas,
}

fn advice(meant: Option<&str>) -> String {
    meant.map(|meant| format!(": did you mean \"{}\"?", excerpt(meant))).unwrap_or_default()
}

/// An area as it is shown.
struct Layer<'a> {
    name: &'a str,
    area: &'a Arc<Area>,
    /// The rings of a polygon's parts and holes.
    polygon: Option<Vec<Vec<Place>>>,
    /// In ascending order of id. `None` if they depend on the caller.
    sites: Option<Vec<&'a Site>>,
}

/// An SVG document of the areas named, and the sites in and around them. With no names, it shows every site and
/// the first 8 areas.
pub fn svg(named: &NamedNetwork, picked: &[impl AsRef<str>]) -> Result<String, Error> {
    let areas = Inventory::of(named).definitions.areas;
    let mut shown = Vec::new();
    for name in picked.iter().map(AsRef::as_ref) {
        let area = areas.get_key_value(name).ok_or_else(|| Error::UnknownArea {
            name: name.into(),
            meant: near_miss(name, areas.keys().map(String::as_str)).map(String::from),
        })?;
        if !shown.contains(&area) {
            shown.push(area);
        }
    }
    if shown.len() > MAX_AREAS {
        return Err(Error::TooManyAreas);
    }
    let mut left_out = 0;
    if picked.is_empty() {
        shown.extend(areas.iter().take(MAX_AREAS));
        left_out = areas.len() - shown.len();
    }
    let coverage = Coverage::of(named.network());
    let layers = shown.into_iter().map(|(name, entry)| Layer {
        name,
        area: entry.area(),
        polygon: entry.outline().map(|outline| earth::polygon_parts(outline).concat()),
        sites: coverage.sites(entry.area()),
    });
    Ok(picture::draw(named, &layers.collect::<Vec<_>>(), !picked.is_empty(), left_out))
}
