//! Which sites an area covers. The software engine's own test decides; this only filters out the distant sites first.

use tetrascreen_swmi::{Area, Network, Site};

/// Less than the length of 1e-5 degree of latitude anywhere on WGS 84.
const METRES_PER_UNIT: f64 = 1.1;
/// More than the engine's arithmetic can be out by.
const SLACK_METRES: f64 = 100.0;

pub(crate) struct Coverage<'a> {
    network: &'a Network,
    south_to_north: Vec<&'a Site>,
}

impl<'a> Coverage<'a> {
    pub fn of(network: &'a Network) -> Self {
        let mut south_to_north: Vec<_> = network.sites().collect();
        south_to_north.sort_by_key(|site| site.position.lat());
        Self { network, south_to_north }
    }

    /// The sites of `area` in ascending order of id, or `None` if they depend on the caller.
    pub fn sites(&self, area: &Area) -> Option<Vec<&'a Site>> {
        let mut sites: Vec<_> = self.search(area)?.collect();
        sites.sort_by_key(|site| site.id);
        Some(sites)
    }

    /// Whether `area` has no site, wherever the caller is.
    pub fn is_empty(&self, area: &Area) -> bool {
        self.search(area).map_or(self.south_to_north.is_empty(), |mut sites| sites.next().is_none())
    }

    fn search(&self, area: &Area) -> Option<impl Iterator<Item = &'a Site>> {
        let (listed, band) = match area {
            Area::Follow(_) => return None,
            Area::Sites(list) => (list.ids(), &[][..]),
            Area::All => (&[][..], &self.south_to_north[..]),
            Area::Rectangle(it) => (&[][..], self.band(it.south(), it.north())),
            Area::Circle(it) => {
                let reach = ((f64::from(it.radius.metres()) + SLACK_METRES) / METRES_PER_UNIT) as i32;
                (&[][..], self.band(it.centre.lat() - reach, it.centre.lat() + reach))
            }
        };
        let candidates = listed.iter().filter_map(|&id| self.network.site(id)).chain(band.iter().copied());
        Some(candidates.filter(|site| self.network.covers(area, site, None) == Some(true)))
    }

    fn band(&self, south: i32, north: i32) -> &[&'a Site] {
        let below = |lat| self.south_to_north.partition_point(|site| site.position.lat() < lat);
        &self.south_to_north[below(south)..below(north + 1)]
    }
}
