//! The sites file.

use std::collections::HashMap;

use tetrascreen_swmi::{Change, LocationArea, Position, Site, SiteId};

use super::layout::Layout;
use super::sheet::{Row, Sheet};
use super::{cells, coordinates};
use crate::named::NamedNetwork;
use crate::network_file::spelling::degrees;
use crate::polygon::follow_sites;

pub(super) const LAYOUT: Layout = Layout {
    name: "sites",
    columns: &[
        &["id", "site_id", "site"],
        &["name", "site_name"],
        &["lat", "latitude"],
        &["lon", "longitude", "long", "lng"],
        &["location_area", "la"],
    ],
    fallbacks: &[
        &["id", "site_number", "site_no", "site_nr", "site_dec"],
        &["lat", "lat_dd", "lat_deg", "latitude_dd", "latitude_deg"],
        &["lon", "lon_dd", "lon_deg", "longitude_dd", "longitude_deg"],
    ],
    restrictions: &[],
    has_areas: false,
};

pub(super) fn merge(sheet: &Sheet<'_>, named: &mut NamedNetwork) {
    let has_positions = ["lat", "lon"].iter().all(|key| sheet.header.index(key).is_some());
    let mut rows = HashMap::new();
    for row in sheet.rows() {
        let Some(id) = row.filled("id", cells::site_id) else { continue };
        if let Some(earlier) = rows.insert(id, row.number) {
            row.refuse::<()>("id", format_args!("site {id} is in row {earlier} too"));
        } else if !has_positions && named.network.site(id).is_none() {
            row.refuse::<()>(
                "id",
                format_args!("site {id} is new, so the file needs columns `lat` and `lon`"),
            );
        } else {
            merge_row(&row, id, named);
        }
    }
    follow_sites(&mut named.network);
}

fn merge_row(row: &Row<'_>, id: SiteId, named: &mut NamedNetwork) -> Option<()> {
    let old = named.network.site(id);
    let mut name = named.names.sites.remove(&id);
    row.get("name", cells::name).update(&mut name);
    let lat = row.filled("lat", coordinates::latitude);
    let lon = row.filled("lon", coordinates::longitude);
    let mut location_area = old.and_then(|site| site.location_area);
    row.get("location_area", |cell| cells::small(cell, LocationArea::MAX.get(), LocationArea::new))
        .update(&mut location_area);

    let lat = lat.or(old.map(|site| degrees(site.position.lat())))?;
    let lon = lon.or(old.map(|site| degrees(site.position.lon())))?;
    let position = Position::from_degrees(lat, lon).map_or_else(|cause| row.refuse("lat", cause), Some)?;
    named.network.apply(&Change::Site(Site::new(id, position, location_area)));
    named.names.sites.extend(name.map(|name| (id, name)));
    Some(())
}
