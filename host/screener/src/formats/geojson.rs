//! Reads polygon areas from GeoJSON (RFC 7946), as `docs/maps.md` describes.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use geojson::{Feature, GeoJson, GeometryValue, JsonObject, JsonValue, PolygonType};
use tetrascreen_swmi::Outline;

use crate::named::NamedNetwork;
use crate::network_file::editing;
use crate::polygon::geometry;
use crate::text::{self, counted, excerpt, some_of};

const MAX_BYTES: u64 = 64 << 20;

/// Why a GeoJSON file was not loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error("cannot read {}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The file has a mistake.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// Where the first mistake is, and what it is.
        cause: String,
    },
}

/// The polygons of a GeoJSON file, by name.
#[derive(Clone, Debug)]
pub struct AreaFile {
    outlines: BTreeMap<String, Outline>,
    notes: Vec<String>,
}

impl AreaFile {
    /// Reads `source`, which messages call `name`. Each feature's `property` names its area.
    pub fn read(source: impl Read, name: impl AsRef<Path>, property: &str) -> Result<Self, Error> {
        let path = name.as_ref();
        let bytes = text::read_whole(source.take(MAX_BYTES + 1), "a GeoJSON file")
            .map_err(|source| Error::Io { path: path.into(), source })?;
        let mut file =
            parse(&bytes, property).map_err(|cause| Error::Invalid { path: path.into(), cause })?;
        file.notes.iter_mut().for_each(|note| *note = format!("{}: {note}", path.display()));
        Ok(file)
    }

    /// What was left out or joined, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// `network`, with each polygon as the area of its name. An area that is there keeps its users and `assignment`.
    #[must_use]
    pub fn merge_into(&self, network: &NamedNetwork) -> NamedNetwork {
        editing::define_polygons(network, &self.outlines)
    }
}

type Parts = Vec<Vec<Vec<[f64; 2]>>>;

fn parse(bytes: &[u8], property: &str) -> Result<AreaFile, String> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("a GeoJSON file may have at most {} MiB: simplify or split it", MAX_BYTES >> 20));
    }
    let features =
        match serde_json::from_slice(bytes).map_err(|cause| format!("this is not GeoJSON: {cause}"))? {
            GeoJson::FeatureCollection(all) => {
                check_reference_system(all.foreign_members.as_ref())?;
                all.features
            }
            GeoJson::Feature(one) => vec![one],
            GeoJson::Geometry(_) => return Err("a bare geometry has no name: put it in a feature".into()),
        };

    let mut areas = BTreeMap::<String, (Vec<usize>, Parts)>::new();
    let mut others = 0;
    for (number, feature) in (1..).zip(&features) {
        let at_feature = |cause| format!("feature {number} {cause}");
        let parts = feature.geometry.as_ref().map_or(Ok(Parts::new()), |geometry| parts(&geometry.value));
        let parts = parts.map_err(at_feature)?;
        if parts.is_empty() {
            others += 1;
            continue;
        }
        let (numbers, all_parts) = areas.entry(name(feature, property).map_err(at_feature)?).or_default();
        numbers.push(number);
        all_parts.extend(parts);
    }
    if areas.is_empty() {
        return Err("no feature is a Polygon or a MultiPolygon".into());
    }

    let joined = areas.iter().filter(|(_, (numbers, _))| numbers.len() > 1);
    let notes = [
        (others > 0).then(|| format!("left out {} with no polygon", counted(others, "feature"))),
        some_of(joined.map(|(name, _)| excerpt(name)))
            .map(|names| format!("features of one name became the parts of one area: {names}")),
    ];
    let outlines = areas.into_iter().map(|(name, (numbers, parts))| match geometry::outline(&parts) {
        Ok(outline) => Ok((name, outline)),
        Err(cause) => Err(format!("in feature {} (\"{}\"), {cause}", numbers[0], excerpt(&name))),
    });
    Ok(AreaFile {
        outlines: outlines.collect::<Result<_, _>>()?,
        notes: notes.into_iter().flatten().collect(),
    })
}

/// Files from before RFC 7946 may name another reference system. ETRS89 is WGS 84 to within a metre.
fn check_reference_system(members: Option<&JsonObject>) -> Result<(), String> {
    match members.and_then(|members| members.get("crs")?["properties"]["name"].as_str()) {
        Some(name) if !["CRS84", ":4326", ":4258"].iter().any(|known| name.ends_with(known)) => {
            Err(format!("its coordinates are in \"{}\": export it in WGS 84 (EPSG:4326)", excerpt(name)))
        }
        _ => Ok(()),
    }
}

fn name(feature: &Feature, property: &str) -> Result<String, String> {
    match feature.property(property) {
        Some(JsonValue::String(name)) if !name.trim().is_empty() => Ok(name.trim().into()),
        Some(JsonValue::Number(number)) => Ok(number.to_string()),
        _ => {
            let known = some_of(feature.properties_iter().map(|(key, _)| format!("\"{}\"", excerpt(key))));
            let known =
                known.map_or("It has no properties".into(), |known| format!("Its properties are {known}"));
            Err(format!("has no name in the property \"{}\". {known}", excerpt(property)))
        }
    }
}

/// Heights are dropped.
fn parts(geometry: &GeometryValue) -> Result<Parts, String> {
    let part = |rings: &PolygonType| {
        let rings = rings
            .iter()
            .map(|ring| ring.iter().map(|position| position.as_slice().first_chunk().copied()).collect());
        rings.collect::<Option<_>>().ok_or_else(|| String::from("has a point with fewer than two numbers"))
    };
    match geometry {
        GeometryValue::Polygon { coordinates } => Ok(vec![part(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(part).collect(),
        GeometryValue::GeometryCollection { geometries } => Ok(geometries
            .iter()
            .map(|geometry| parts(&geometry.value))
            .collect::<Result<Vec<_>, _>>()?
            .concat()),
        _ => Ok(Parts::new()),
    }
}
