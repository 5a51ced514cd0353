//! The boundary of a polygon area.

use std::hash::{Hash, Hasher};

/// Longitude and latitude, in units of 1e-7 degree.
pub type Vertex = [i64; 2];

/// Polygons, each an outer ring and then its holes. A ring does not repeat its first vertex.
///
/// The standard has no polygon. So screening and the radios get the list of the sites inside, and this is kept to
/// work that list out again when sites change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline(pub Vec<Vec<Vec<Vertex>>>);

/// A profile is hashed at each change, so this reads only the start of the first ring.
impl Hash for Outline {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ring = self.0.iter().flatten().next().map_or(&[][..], Vec::as_slice);
        (ring.len(), &ring[..ring.len().min(4)]).hash(state);
    }
}
