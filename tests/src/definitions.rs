//! Single definitions that refer to a network's identities and sites.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use tetrascreen::pdu::{AreaNumber, ShortNumber};
use tetrascreen::swmi::{
    Area, AreaSet, Barring, Circle, EmergencyDestination, Follow, InternationalPrefix, LocationArea,
    Position, Radius, Rectangle, Settings, ShortNumberEntry, ShortNumbers, Site, Strings,
};
use tetrascreen::{Digits, Mni, SiteId, Ssi};

use crate::random::Random;

/// Sites gather round these latitudes and longitudes, so that areas hold some and miss some.
const REGIONS: [(f64, f64); 4] = [(52.0, 4.0), (-17.0, 180.0), (89.5, 0.0), (0.0, 0.0)];

/// A string with a `+` still has at most 24 digits once the longest prefix replaces it.
const LONGEST_WITH_PLUS: usize = Digits::MAX_LEN + 1 - InternationalPrefix::MAX_LEN;

/// What definitions may refer to.
pub struct Cast<'a> {
    pub settings: &'a Settings,
    pub identities: &'a [Ssi],
    pub sites: &'a [SiteId],
}

impl Cast<'_> {
    /// `strings` barred prefixes and as many exceptions, counted over both scopes.
    pub fn barring(&self, random: &mut Random, strings: usize) -> Barring {
        let mut barring = Barring::default();
        barring.outside_closed_user_group = random.one_in(8);
        barring.services.speech = random.one_in(10);
        barring.services.data = random.one_in(6);

        // Prefixes of a few numbers nest, which is what exceptions are about.
        let (mut identity, mut number) = (self.identity_digits(random), random.number());
        let [bar, except] = [(); 2].map(|()| {
            let mut scopes = BTreeMap::new();
            while scopes.len() < strings {
                if random.one_in(6) {
                    (identity, number) = (self.identity_digits(random), random.number());
                }
                let (string, scope) = if random.one_in(3) {
                    let len = random.within(3..=16);
                    (random.continued(identity.codes(), len), Scope::Tetra)
                } else {
                    let plus = number.codes().next() == Some(Digits::PLUS);
                    let len = random.within(1..=if plus { LONGEST_WITH_PLUS } else { Digits::MAX_LEN });
                    (random.continued(number.codes(), len), Scope::External)
                };
                scopes.insert(string, if random.one_in(5) { Scope::Both } else { scope });
            }
            scopes
        });
        let all_but = |other: Scope| {
            let [bar, except] = [&bar, &except].map(|list| {
                list.iter().filter(move |(_, scope)| **scope != other).map(|(string, _)| *string)
            });
            Strings::new(bar, except)
        };
        (barring.tetra, barring.external) = (all_but(Scope::External), all_but(Scope::Tetra));
        barring
    }

    fn identity_digits(&self, random: &mut Random) -> Digits {
        let home = self.settings.home;
        let mni = if random.one_in(3) { random.network_near(home) } else { home };
        let ssi = random.pick(self.identities).get();
        format!("{:03}{:04}{ssi:08}", mni.mcc(), mni.mnc()).parse().expect("these are digits")
    }

    pub fn short_numbers(&self, random: &mut Random, len: usize) -> ShortNumbers {
        let mut entries = BTreeMap::new();
        while entries.len() < len {
            let mut entry = ShortNumberEntry::new(random.pick(self.identities));
            entry.mni = random.one_in(5).then(|| random.network_near(self.settings.home));
            entry.external = random.one_in(3).then(|| random.number());
            if random.one_in(10)
                && let Some(emergency) = random.choose(&self.settings.emergency)
            {
                (entry.ssi, entry.external) = (emergency.ssi, emergency.external);
            }
            (entry.override_barring, entry.override_cad) = (random.one_in(5), random.one_in(8));
            entries.insert(ShortNumber(random.within(0..=255)), entry);
        }
        entries.into_iter().collect()
    }

    pub fn area(&self, random: &mut Random, longest_list: usize) -> Area {
        match random.within(0..12) {
            0 => Area::All,
            1 => Area::Follow(Follow::Cell),
            2 => Area::Follow(Follow::LocationArea),
            3 => Area::Follow(Follow::Nearby),
            4 | 5 => Area::Circle(Circle { centre: position(random), radius: radius(random) }),
            6 | 7 => {
                let ((lat, west), (other_lat, east)) = (degrees(random), degrees(random));
                let rectangle = Rectangle::from_degrees(lat.min(other_lat), west, lat.max(other_lat), east);
                Area::Rectangle(rectangle.expect("the corners are on earth"))
            }
            _ => {
                let len = if random.one_in(2) { longest_list } else { random.within(0..=longest_list) };
                let mut ids = BTreeSet::new();
                while ids.len() < len {
                    ids.insert(self.site(random));
                }
                Area::Sites(ids.into_iter().collect())
            }
        }
    }

    /// A site, which now and then is not listed.
    pub fn site(&self, random: &mut Random) -> SiteId {
        if self.sites.is_empty() || random.one_in(10) { random.site_id() } else { random.pick(self.sites) }
    }

    pub fn emergency(&self, random: &mut Random) -> EmergencyDestination {
        let external = (!random.one_in(3)).then(|| random.number());
        EmergencyDestination::new(random.pick(self.identities), external)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Tetra,
    External,
    Both,
}

/// Gives each of `areas` a number. Most are small enough for the area selection field.
pub fn area_set(random: &mut Random, areas: impl IntoIterator<Item = Arc<Area>>) -> AreaSet {
    let mut numbered = BTreeMap::new();
    for area in areas {
        let number = loop {
            let highest = if random.one_in(4) { 255 } else { 15 };
            let number = AreaNumber::new(random.within(1..=highest)).expect("it is not 0");
            if !numbered.contains_key(&number) {
                break number;
            }
        };
        numbered.insert(number, area);
    }
    numbered.into_iter().collect()
}

/// Settings without emergency destinations.
pub fn settings(random: &mut Random) -> Settings {
    let home = Mni::new(random.within(0..=1023), random.within(0..=10_500)).expect("the codes are in range");
    let mut settings = Settings::new(home);
    let prefix = random.pick(&["00", "00", "011", "0", "", "10101010"]).parse().expect("these are digits");
    settings.international_prefix = InternationalPrefix::new(prefix).expect("it is short enough");
    settings.nearby = radius(random);
    settings.priority_15_is_emergency = !random.one_in(4);
    settings
}

pub fn site(random: &mut Random, id: SiteId) -> Site {
    // The last is out of range, which gives a site with no location area.
    Site::new(id, position(random), LocationArea::new(random.pick(&[0, 1, 8192, 16_383, u16::MAX])))
}

fn radius(random: &mut Random) -> Radius {
    Radius::from_km(random.within(0.0..=500.0)).expect("it is at most 500 km")
}

fn position(random: &mut Random) -> Position {
    let (lat, lon) = degrees(random);
    Position::from_degrees(lat, lon).expect("the place is on earth")
}

fn degrees(random: &mut Random) -> (f64, f64) {
    let (lat, lon) = random.pick(&REGIONS);
    let (lat, lon) = (lat + random.within(-2.0..2.0), lon + random.within(-2.0..2.0));
    (lat.min(90.0), if lon > 180.0 { lon - 360.0 } else { lon })
}
