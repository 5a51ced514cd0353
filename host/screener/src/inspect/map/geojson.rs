//! GeoJSON (RFC 7946).

use std::io::{self, BufWriter, Write};

use serde_json::{Value, json};
use tetrascreen_swmi::{Area, AreaEntry, Site};

use super::earth::{self, Place};
use crate::inspect::coverage::Coverage;
use crate::network_file::inventory::Inventory;
use crate::network_file::spelling::{degrees, km};
use crate::network_file::{NamedNetwork, words};

/// Writes a feature collection: the areas, then the sites, a line for each.
pub fn write_geojson(named: &NamedNetwork, out: impl Write) -> io::Result<()> {
    let (areas, coverage) = (Inventory::of(named).definitions.areas, Coverage::of(named.network()));
    let areas = areas.iter().map(|(name, entry)| area(name, entry, coverage.sites(entry.area())));
    let sites = named.network().sites().map(|listed| site(listed, named.site_name(listed.id)));

    let mut out = BufWriter::new(out);
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (index, feature) in areas.chain(sites).enumerate() {
        write!(out, "{}\n{feature}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")?;
    out.flush()
}

fn site(site: &Site, name: Option<&str>) -> Value {
    let location_area = site.location_area.map(|area| area.get());
    json!({
        "type": "Feature",
        "id": format!("sites.{}", site.id),
        "geometry": geometry("Point", vec![position(site.position.into())]),
        "properties": { "kind": "site", "site": site.id.get(), "name": name, "location_area": location_area },
    })
}

fn area(name: &str, entry: &AreaEntry, sites: Option<Vec<&Site>>) -> Value {
    let area = &**entry.area();
    let points =
        || geometry("Point", sites.iter().flatten().map(|site| position(site.position.into())).collect());
    let (geometry, mut properties) = match area {
        Area::Sites(_) if let Some(outline) = entry.outline() => {
            let parts = earth::polygon_parts(outline).into_iter();
            let parts = parts.map(|rings| rings.iter().map(|ring| closed(ring)).collect());
            (geometry("Polygon", parts.collect()), json!({ "shape": "polygon" }))
        }
        Area::Sites(_) => (points(), json!({ "shape": "sites" })),
        Area::All => (points(), json!({ "shape": "all" })),
        Area::Circle(it) => {
            let Place { lat, lon } = it.centre.into();
            (outline(area), json!({ "shape": "circle", "lat": lat, "lon": lon, "radius_km": km(it.radius) }))
        }
        Area::Rectangle(it) => {
            let [south, west, north, east] = [it.south(), it.west(), it.north(), it.east()].map(degrees);
            let edges =
                json!({ "shape": "rectangle", "south": south, "west": west, "north": north, "east": east });
            (outline(area), edges)
        }
        Area::Follow(follow) => {
            let word = words::FOLLOW.into_iter().find(|(_, meaning)| meaning == follow).map(|(word, _)| word);
            (Value::Null, json!({ "shape": "follow", "follow": word }))
        }
    };
    properties["kind"] = "area".into();
    properties["name"] = name.into();
    properties["sites"] =
        sites.map(|sites| sites.iter().map(|site| site.id.get()).collect::<Vec<_>>()).into();
    json!({ "type": "Feature", "id": format!("areas.{name}"), "geometry": geometry, "properties": properties })
}

fn outline(area: &Area) -> Value {
    let rings = earth::chart_rings(area);
    let line = |ring: &Vec<Place>| Value::from_iter(ring.iter().copied().map(position));
    let polygon = |ring: &Vec<Place>| json!([closed(ring)]);
    match rings.first().map_or(0, Vec::len) {
        1 => geometry("Point", rings.iter().map(|ring| position(ring[0])).collect()),
        2 => geometry("LineString", rings.iter().map(line).collect()),
        _ => geometry("Polygon", rings.iter().map(polygon).collect()),
    }
}

fn closed(ring: &[Place]) -> Value {
    ring.iter().chain(ring.first()).copied().map(position).collect()
}

/// Nothing, one `kind`, or several.
fn geometry(kind: &str, parts: Vec<Value>) -> Value {
    match &parts[..] {
        [] => Value::Null,
        [one] => json!({ "type": kind, "coordinates": one }),
        _ => json!({ "type": format!("Multi{kind}"), "coordinates": parts }),
    }
}

/// Seven decimals are a centimetre, which keeps the corners of the smallest circle apart.
fn position(Place { lat, lon }: Place) -> Value {
    json!([lon, lat].map(|degrees| (degrees * 1e7).round() / 1e7))
}
