//! Single definitions that refer to a network's identities and sites.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use tetrascreen::pdu::{AreaNumber, ShortNumber, SsiRange};
use tetrascreen::swmi::{
    Area, AreaSet, Barring, Circle, DialPlan, EmergencyDestination, Follow, Identities, InternationalPrefix,
    LocationArea, Position, Radius, Rectangle, Settings, ShortNumberEntry, ShortNumbers, Site, Strings,
    Unlisted,
};
use tetrascreen::{Digits, Mni, SiteId, Ssi};
use tetrascreen_layout::tables::{BARRING_DIGITS, PATTERN_DIGITS};

use crate::limits;
use crate::random::Random;

/// Sites gather round these latitudes and longitudes, so that areas hold some and miss some.
const REGIONS: [(f64, f64); 4] = [(52.0, 4.0), (-17.0, 180.0), (89.5, 0.0), (0.0, 0.0)];

const HASH: u8 = 11;

/// What definitions may refer to.
pub struct Cast<'a> {
    pub settings: &'a Settings,
    pub identities: &'a [Ssi],
    pub sites: &'a [SiteId],
    /// Whether definitions may be longer than the gateware holds.
    pub oversized: bool,
}

impl<'a> Cast<'a> {
    pub fn new(settings: &'a Settings, identities: &'a [Ssi], sites: &'a [SiteId]) -> Self {
        Self { settings, identities, sites, oversized: false }
    }

    /// `strings` barred prefixes and as many exceptions, counted over both scopes. An empty one is `bar_all`.
    pub fn barring(&self, random: &mut Random, strings: usize) -> Barring {
        let mut barring = Barring::default();
        barring.outside_closed_user_group = random.one_in(8);
        barring.services.speech = random.one_in(10);
        barring.services.data = random.one_in(6);
        barring.services.short_data = random.one_in(4);

        // Prefixes of a few numbers nest, which is what exceptions are about.
        let (mut identity, mut number) = (self.identity_digits(random), dialled(random, self.settings));
        let [bar, except] = [(); 2].map(|()| {
            let mut scopes = BTreeMap::new();
            while scopes.len() < strings {
                if random.one_in(6) {
                    (identity, number) = (self.identity_digits(random), dialled(random, self.settings));
                }
                let (string, scope) = if random.one_in(3) {
                    let len = random.within(3..=16);
                    (random.continued(identity.codes(), len), Scope::Tetra)
                } else {
                    let len = if random.one_in(2) {
                        random.within(0..=6)
                    } else {
                        random.within(1..=Digits::MAX_LEN)
                    };
                    (random.continued(number.codes(), len), Scope::External)
                };
                // Under a plan the two scopes may read a string differently, so it would take two places.
                let both = random.one_in(5) && self.settings.dial_plan.is_none();
                if self.oversized || self.compared_len(string) < BARRING_DIGITS {
                    scopes.insert(string, (if both { Scope::Both } else { scope }, random.one_in(4)));
                }
            }
            scopes
        });
        let all_but = |other: Scope| {
            let select = |list: &BTreeMap<Digits, (Scope, bool)>, wanted: fn(bool) -> bool| {
                let chosen = list.iter().filter(|(_, (scope, whole))| *scope != other && wanted(*whole));
                chosen.map(|(string, _)| *string).filter(|string| !string.is_empty()).collect::<Vec<_>>()
            };
            Strings::new(select(&bar, |_| true), select(&except, |whole| !whole))
                .with_except_exactly(select(&except, |whole| whole))
                .with_bar_all(bar.get(&Digits::EMPTY).is_some_and(|(scope, _)| *scope != other))
        };
        (barring.tetra, barring.external) = (all_but(Scope::External), all_but(Scope::Tetra));
        barring
    }

    fn compared_len(&self, string: Digits) -> usize {
        let strings = Strings::new([string], []);
        strings.compared(self.settings.numbering()).next().map_or(0, |string| string.digits.len())
    }

    /// Ranges that start and end at or beside listed identities.
    pub fn accepts_from(&self, random: &mut Random) -> Identities {
        let ranges = (0..random.within(0..=if self.oversized { 16 } else { 8 })).filter_map(|_| {
            let first = random.pick(self.identities).get() + random.within(0..2);
            SsiRange::new(Ssi::new(first)?, Ssi::new(first + random.pick(&[0, 0, 1, 5, 2_000_000]))?)
        });
        ranges.collect()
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
            entry.external = (random.one_in(3).then(|| dialled(random, self.settings)))
                .filter(|&number| self.oversized || self.settings.numbering().number(number).is_some());
            if random.one_in(10)
                && let Some(destination) = emergency_destination(random, self.settings)
            {
                (entry.ssi, entry.external) = destination;
            }
            (entry.override_barring, entry.override_cad) = (random.one_in(5), random.one_in(8));
            (entry.override_incoming_barring, entry.override_incoming_cad) =
                (random.one_in(5), random.one_in(8));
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

    /// The settings, with `count` more emergency destinations. If they have no gateways, they get some.
    pub fn with_emergency(&self, random: &mut Random, count: usize) -> Settings {
        let mut settings = self.settings.clone();
        if settings.gateways.ranges().is_empty() {
            let ranges = random.within(1..=if self.oversized { 8 } else { 4 });
            settings.gateways = (0..ranges).map(|_| random.pick(self.identities).into()).collect();
        }
        for _ in 0..count {
            let (ssi, number) = (random.pick(self.identities), self.emergency_number(random));
            match random.within(0..3) {
                0 => settings.emergency_numbers.push(number),
                kind => {
                    settings.emergency.push(EmergencyDestination::new(ssi, (kind == 1).then_some(number)))
                }
            }
        }
        settings
    }

    fn emergency_number(&self, random: &mut Random) -> Digits {
        loop {
            let len = random.within(1..=if self.oversized { Digits::MAX_LEN } else { PATTERN_DIGITS });
            let number = random.continued([], len);
            if self.oversized
                || (number.codes().last() != Some(HASH) && limits::is_regular(self.settings, number))
            {
                return number;
            }
        }
    }
}

/// One of the emergency destinations, at one of the gateways if it is at any.
pub fn emergency_destination(random: &mut Random, settings: &Settings) -> Option<(Ssi, Option<Digits>)> {
    let gateway = random.choose(settings.gateways.ranges()).map(|range| range.first());
    let shared = settings.emergency_numbers.iter().filter_map(|&number| Some((gateway?, Some(number))));
    random.choose(settings.emergency.iter().map(|entry| (entry.ssi, entry.external)).chain(shared))
}

/// A telephone number. Under a dial plan, many have the home country's code.
pub fn dialled(random: &mut Random, settings: &Settings) -> Digits {
    let number = random.number();
    let Some(plan) = &settings.dial_plan else { return number };
    let abroad: Vec<_> = settings.international_prefix.digits().codes().collect();
    let code: Vec<_> = plan.country_code.iter().flat_map(|code| code.digits().codes()).collect();
    let start = match random.within(0..6) {
        0 => [abroad, code].concat(),
        1 => [vec![Digits::PLUS], code].concat(),
        2 => abroad,
        3 => plan.trunk_prefix.iter().flat_map(|prefix| prefix.digits().codes()).collect(),
        _ => return number,
    };
    let rest = number.codes().filter(|&code| code != Digits::PLUS);
    Digits::from_codes(start.into_iter().chain(rest).take(Digits::MAX_LEN)).expect("it is short enough")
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

/// Settings without emergency destinations or gateways.
pub fn settings(random: &mut Random, oversized: bool) -> Settings {
    let home = Mni::new(random.within(0..=1023), random.within(0..=10_500)).expect("the codes are in range");
    let mut settings = Settings::new(home);
    settings.dial_plan = random.one_in(2).then(|| dial_plan(random, oversized));
    // The longest prefix and a country code are more than one rewrite holds.
    let longest = if oversized || settings.dial_plan.is_none() { "10101010" } else { "1010" };
    let prefix = random.pick(&["00", "00", "011", "0", "", longest]).parse().expect("these are digits");
    settings.international_prefix = InternationalPrefix::new(prefix).expect("it is short enough");
    settings.nearby = radius(random);
    settings.priority_15_is_emergency = !random.one_in(4);
    settings.priority_15_reaches_outside = !random.one_in(3);
    settings.unlisted = if random.one_in(3) { Unlisted::Reject } else { Unlisted::Allow };
    settings.emergency_statuses = (0..random.within(0..=if oversized { 6 } else { 4 })).rev().collect();
    settings.short_number_control.override_bic = !random.one_in(6);
    settings.inhibition = oversized && random.one_in(4);
    settings
}

fn dial_plan(random: &mut Random, oversized: bool) -> DialPlan {
    let (most, longest) = if oversized { (14, 10) } else { (8, 7) };
    let mut plan = DialPlan::default();
    [plan.outside_line, plan.strip] = [(); 2].map(|()| {
        let prefixes = (0..random.within(0..=most)).map(|_| {
            let keys = (0..random.within(1..=longest)).map(|_| char::from(random.pick(b"0011149*#?")));
            keys.collect::<String>().parse().expect("these are keys")
        });
        prefixes.collect()
    });
    plan.country_code = random.pick(&["44", "1", "101", "none"]).parse().ok();
    plan.trunk_prefix = random.pick(&["0", "0", "1", "06", "0101", "none"]).parse().ok();
    plan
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
