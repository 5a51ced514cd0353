//! Reads a subscriber's definitions back out of the tables, as the gateware would reach them.

use std::collections::BTreeSet;

use tetrascreen_layout::Record;
use tetrascreen_layout::tables::*;
use tetrascreen_swmi::pdu::{AreaNumber, Digits, Mni, ShortNumber, Ssi};
use tetrascreen_swmi::{Area, Barring, Follow, Kind, Network, Profile, Settings, ShortNumberEntry};

use crate::tables::Tables;

pub struct Reader<'a> {
    tables: &'a Tables,
    settings: &'a Settings,
    /// The short numbers and area numbers up to this are looked up.
    highest_number: u8,
    /// The words that were reached by their address.
    pub reached: Vec<(TableId, usize)>,
    /// How many references said "on the host".
    pub on_host: usize,
}

impl<'a> Reader<'a> {
    pub fn new(tables: &'a Tables, settings: &'a Settings, highest_number: u8) -> Self {
        Self { tables, settings, highest_number, reached: Vec::new(), on_host: 0 }
    }

    /// Whether `word` leads to what `network` has, apart from what it leaves to the host.
    pub fn reads_as(&mut self, word: SubscriberWord, network: &Network) -> bool {
        let (ssi, unlisted) = (Ssi::from_low_bits(word.ssi), Profile::new(Kind::Subscriber));
        let profile = network.profile(ssi).unwrap_or(&unlisted);
        self.on_host += usize::from(word.closed_user_group == CLOSED_USER_GROUP_ON_HOST);
        word.registered.then_some(word.site) == network.registration(ssi).map(|site| site.get())
            && (word.closed_user_group != 0) == profile.closed_user_group.is_some()
            && self.barring_is(word.barring, profile.barring.as_deref())
            && self.short_numbers_are(word.short_numbers, profile)
            && self.areas_are(word.areas, profile)
    }

    fn barring_is(&mut self, list: u8, barring: Option<&Barring>) -> bool {
        let Some(barring) = barring else { return list == 0 };
        if list == BARRING_ON_HOST {
            self.on_host += 1;
            return true;
        }
        let rows: Vec<BarringWord> = self.rows(TableId::Barring, list.into(), BARRING_ROWS);
        let packed = rows.iter().flat_map(|row| [row.first, row.second]);
        let mut found = BTreeSet::new();
        let mut order = Vec::new();
        for string in packed.map(|bits| BarringString::from_bytes(&bits.to_le_bytes()).unwrap()) {
            let scopes = [(string.tetra, "tetra"), (string.external, "external")];
            for (_, scope) in scopes.into_iter().filter(|&(applies, _)| applies) {
                found.insert((scope, string.bars, text(string.digits)));
                order.push((text(string.digits).len(), string.bars));
            }
        }

        let prefix = self.settings.international_prefix.digits();
        let in_full = |string: &Digits| match string.to_string().strip_prefix('+') {
            Some(rest) => format!("{prefix}{rest}"),
            None => string.to_string(),
        };
        let mut expected = BTreeSet::new();
        for (scope, strings) in [("tetra", &barring.tetra), ("external", &barring.external)] {
            expected.extend(strings.bar().iter().map(|string| (scope, true, in_full(string))));
            expected.extend(strings.except().iter().map(|string| (scope, false, in_full(string))));
        }
        let flags = (barring.outside_closed_user_group, barring.services.speech, barring.services.data);
        found == expected && order.is_sorted() && (rows[0].confined, rows[0].speech, rows[0].data) == flags
    }

    fn short_numbers_are(&mut self, list: u16, profile: &Profile) -> bool {
        let Some(entries) = &profile.short_numbers else { return list == 0 };
        if list == SHORT_NUMBERS_ON_HOST {
            self.on_host += 1;
            return true;
        }
        list != 0
            && (0..=self.highest_number).all(|number| {
                match (self.tables.short_number(list, number), entries.get(ShortNumber(number))) {
                    (Some(word), Some(entry)) => self.destination_is(word.destination, entry),
                    (word, entry) => word.is_none() && entry.is_none(),
                }
            })
    }

    fn destination_is(&mut self, address: u16, entry: &ShortNumberEntry) -> bool {
        let word: DestinationWord = self.rows(TableId::Destinations, address, 1)[0];
        word.ssi == entry.ssi.get()
            && Mni::new(word.mcc, word.mnc) == entry.mni.or(Some(self.settings.home))
            && word.has_external.then(|| text(word.external)) == entry.external.map(|it| it.to_string())
            && word.override_cad == entry.override_cad
            && word.override_barring == (entry.override_barring || entry.override_cad)
    }

    fn areas_are(&mut self, set: u16, profile: &Profile) -> bool {
        let Some(areas) = profile.areas.as_ref().filter(|areas| !areas.is_empty()) else { return set == 0 };
        if set == AREAS_ON_HOST {
            self.on_host += 1;
            return true;
        }
        (1..=self.highest_number).all(|number| {
            match (self.tables.binding(set, number), areas.get(AreaNumber::new(number).unwrap())) {
                (Some(word), Some(area)) => self.area_is(word.area, area),
                (word, area) => word.is_none() && area.is_none(),
            }
        })
    }

    fn area_is(&mut self, address: u16, area: &Area) -> bool {
        if address == AREA_ON_HOST {
            self.on_host += 1;
            return true;
        }
        let word: AreaWord = self.rows(TableId::Areas, address, 1)[0];
        let circle = Circle::from_bytes(&word.extent.to_le_bytes()).unwrap();
        let edges = Rectangle::from_bytes(&word.extent.to_le_bytes()).unwrap();
        match (word.shape, area) {
            (Shape::Nowhere, Area::Sites(list)) => list.ids().is_empty(),
            (Shape::SiteList, Area::Sites(list)) => {
                let rows: Vec<SiteListWord> = self.rows(TableId::SiteLists, address, SITE_LIST_ROWS);
                let sites = rows.iter().flat_map(|row| [row.first, row.second, row.third, row.fourth]);
                BTreeSet::from_iter(sites).into_iter().eq(list.ids().iter().map(|id| id.get()))
            }
            (Shape::Circle, Area::Circle(area)) => {
                [circle.x, circle.y, circle.z].map(|axis| axis as i32 - AXIS_OFFSET) == area.centre.xyz()
                    && circle.limit == area.radius.chord_squared()
            }
            (Shape::Rectangle, Area::Rectangle(area)) => {
                [edges.south, edges.north].map(|it| it as i32 - LATITUDE_OFFSET)
                    == [area.south(), area.north()]
                    && [edges.west, edges.east].map(|it| it as i32 - LONGITUDE_OFFSET)
                        == [area.west(), area.east()]
            }
            (Shape::Nearby, Area::Follow(Follow::Nearby)) => {
                circle.limit == self.settings.nearby.chord_squared()
            }
            (Shape::Cell, Area::Follow(Follow::Cell))
            | (Shape::LocationArea, Area::Follow(Follow::LocationArea))
            | (Shape::Everywhere, Area::All) => true,
            _ => false,
        }
    }

    fn rows<W: Record>(&mut self, table: TableId, index: u16, rows: usize) -> Vec<W> {
        let addresses = (usize::from(index) * rows..).take(rows);
        self.reached.extend(addresses.clone().map(|address| (table, address)));
        addresses.map(|address| self.tables.word(table, address)).collect()
    }
}

fn text(digits: u128) -> String {
    let codes = format!("{digits:024x}");
    codes.trim_end_matches('f').replace('a', "*").replace('b', "#").replace('c', "+")
}
