//! Without the feature `polygons`, no polygon can be read.

use tetrascreen_swmi::{Outline, Site, SiteList};

pub(crate) fn outline(_: &[Vec<Vec<[f64; 2]>>]) -> Result<Outline, String> {
    Err("polygons need the feature `polygons` of tetrascreen-screener".into())
}

pub(crate) fn sites_inside<'a>(_: &Outline, _: impl Iterator<Item = &'a Site>) -> SiteList {
    SiteList::default()
}

pub(crate) fn degrees(units: i64) -> f64 {
    units as f64 / 1e7
}
