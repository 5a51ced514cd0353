//! Reads definitions back out of the tables, as the gateware would reach them.

use std::collections::{BTreeSet, HashMap, HashSet};

use tetrascreen_layout::Record;
use tetrascreen_layout::hash::{buckets, member_key};
use tetrascreen_layout::tables::*;
use tetrascreen_swmi::pdu::{AreaNumber, Mni, ShortNumber};
use tetrascreen_swmi::{
    Area, Barring, ClosedUserGroup, Follow, FullNumber, Identities, Kind, Network, Profile, ShortNumberEntry,
    Unlisted,
};

use crate::networks::{digits, site_id, ssi};
use crate::tables::Tables;

/// The short numbers or area numbers to look up: the lowest few, and those that are defined.
fn numbers(lowest: u8, defined: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
    (lowest..=6).chain(defined.filter(|&number| number > 6))
}

pub struct Reader<'a> {
    tables: &'a Tables,
    network: &'a Network,
    /// The words that were read.
    pub reached: HashSet<(TableId, usize)>,
    /// How often the tables said "on the host".
    pub on_host: usize,
    groups: HashMap<u16, ClosedUserGroup>,
}

/// Whether `pattern`, of `width` digits, fits `number`.
pub fn fits(pattern: u128, width: usize, number: FullNumber) -> bool {
    let mut codes = number.codes();
    (0..width)
        .rev()
        .all(|place| [ANY, codes.next().unwrap_or(END)].contains(&((pattern >> (4 * place)) as u8 & 0xf)))
}

impl<'a> Reader<'a> {
    pub fn new(tables: &'a Tables, network: &'a Network) -> Self {
        Self { tables, network, reached: HashSet::new(), on_host: 0, groups: HashMap::new() }
    }

    /// The record of the entry that covers `ssi`.
    pub fn search(&mut self, ssi: u32) -> Option<IdentityWord> {
        let child = |limits: &[u32]| limits.iter().position(|&limit| ssi <= limit).unwrap_or(limits.len());
        let bank = usize::from(self.settings().bank);
        let branch = 8 * bank + child(&self.read::<BranchWord>(TableId::Root, bank).limits);
        let twig = 8 * branch + child(&self.read::<BranchWord>(TableId::Branches, branch).limits);
        let twig: TwigWord = self.read(TableId::Twigs, twig);
        let row = twig.leaves[child(&twig.limits)].into();
        let leaf: LeafWord = self.read(TableId::Leaves, row);
        let place = leaf.keys.iter().position(|&key| ssi <= key)?;
        (leaf.keys[place] == ssi || leaf.extends >> place & 1 == 1)
            .then(|| self.read(TableId::Identities, 32 * row + place))
    }

    /// Whether the tables say of `number` what the network has, apart from what they leave to the host.
    pub fn identity_is_right(&mut self, number: u32) -> bool {
        let (network, unlisted) = (self.network, Profile::new(Kind::Group));
        let profile = network.profile(ssi(number)).unwrap_or(&unlisted);
        let settings = self.settings();
        let Some(word) = self.search(number).or(settings.identities_complete.then(IdentityWord::default))
        else {
            self.on_host += 1;
            return !settings.accepts_complete || profile.accepts_from.is_none();
        };
        let standing_is_right = match word.standing {
            Standing::OnHost => self.leaves_to_host(),
            Standing::Suspended => profile.suspended,
            Standing::Listed => !profile.suspended && profile.kind == Kind::Subscriber,
            Standing::Unlisted => {
                !profile.suspended
                    && (profile.kind == Kind::Group || network.settings().unlisted == Unlisted::Allow)
            }
        };
        let site_is_right = match (word.registered, word.site) {
            (false, SITE_ON_HOST) => self.leaves_to_host(),
            (registered, site) => {
                registered.then(|| site_id(site.into())) == network.registration(ssi(number))
            }
        };
        standing_is_right
            && site_is_right
            && self.group_is(word.closed_user_group, profile.closed_user_group)
            && self.accepts_are(word.accepts_from, profile.accepts_from.as_deref())
            && self.barring_is(word.barring, profile.barring.as_deref().unwrap_or(&Barring::default()))
            && self.short_numbers_are(word.short_numbers, profile)
            && self.areas_are(word.areas, profile)
    }

    /// The same for a site.
    pub fn site_is_right(&mut self, number: u32) -> bool {
        let index: SiteIndexWord = self.read(TableId::SiteIndex, number as usize);
        match (index.listing, self.network.site(site_id(number))) {
            (Listing::Unlisted, site) => site.is_none(),
            (Listing::OnHost, _) | (Listing::Listed, Some(_)) => self.leaves_to_host(),
            (Listing::Located, Some(site)) => {
                let word: SiteWord = self.read(TableId::Sites, index.address.into());
                word.latitude as i32 - LATITUDE_OFFSET == site.position.lat()
            }
            (_, None) => false,
        }
    }

    /// What barring list `list` says of a number, as it is compared in one scope.
    pub fn ruling(&mut self, list: u8, number: FullNumber, external: bool) -> Ruling {
        let is_foreign = fits(self.settings().international_prefix.into(), PATTERN_DIGITS, number);
        let halves: [BarringWord; 2] = self.halves(TableId::Barring, list.into());
        let decisive = halves.iter().flat_map(|half| half.strings).rfind(|string| {
            (if external { string.external } else { string.tetra })
                && !(string.national_only && is_foreign)
                && fits(string.pattern, BARRING_DIGITS, number)
        });
        decisive.map_or(Ruling::Pass, |string| string.ruling)
    }

    fn leaves_to_host(&mut self) -> bool {
        self.on_host += 1;
        true
    }

    /// Indices and groups must pair off.
    fn group_is(&mut self, index: u16, group: Option<ClosedUserGroup>) -> bool {
        match (index, group) {
            (0, _) | (_, None) => index == 0 && group.is_none(),
            (CLOSED_USER_GROUP_ON_HOST, _) => self.leaves_to_host(),
            (_, Some(group)) => {
                self.groups.entry(index).or_insert(group);
                self.groups.iter().all(|(&other, &meaning)| (other == index) == (meaning == group))
            }
        }
    }

    fn accepts_are(&mut self, list: u8, callers: Option<&Identities>) -> bool {
        if list == ACCEPTS_ON_HOST {
            return self.leaves_to_host();
        }
        let Some(callers) = callers else { return list == 0 };
        let halves: [AcceptsWord; 2] = self.halves(TableId::AcceptsFrom, list.into());
        let ranges = halves.into_iter().flat_map(|half| half.first.into_iter().zip(half.last));
        let expected = callers.ranges().iter().map(|range| (range.first().get(), range.last().get()));
        list != 0 && ranges.filter(|(first, last)| first <= last).eq(expected)
    }

    /// Tries each string as a number, alone and with a digit more.
    fn barring_is(&mut self, list: u8, barring: &Barring) -> bool {
        if list == BARRING_ON_HOST {
            return self.leaves_to_host();
        }
        let numbering = self.network.settings().numbering();
        let mut probes = Vec::new();
        for string in barring.external.compared(numbering) {
            let numbers = ["", "7"].map(|more| format!("{}{more}", string.digits));
            probes.extend(numbers.into_iter().filter(|it| (1..=24).contains(&it.len())).map(|it| (it, true)));
        }
        let identities = barring.tetra.compared(numbering.without_plan());
        probes.extend(identities.map(|string| (format!("{:7<15.15}", string.digits.to_string()), false)));
        let rulings_are_right = probes.into_iter().all(|(text, external)| {
            let number = FullNumber::from(digits(text));
            let found = match external {
                true => barring.external.find(number, numbering),
                false => barring.tetra.find(number, numbering.without_plan()),
            };
            match self.ruling(list, number, external) {
                Ruling::AskHost => self.leaves_to_host(),
                ruling => (ruling == Ruling::Bar) == found.is_some_and(|found| found.blocks()),
            }
        });
        let services = barring.services;
        let flags = (barring.outside_closed_user_group, services.speech, services.data, services.short_data);
        let halves: [BarringWord; 2] = self.halves(TableId::Barring, list.into());
        let has_strings = halves[0].strings[0] != BarringString::default();
        rulings_are_right
            && halves.iter().all(|half| (half.confined, half.speech, half.data, half.short_data) == flags)
            && has_strings == (barring.tetra.bars_anything() || barring.external.bars_anything())
    }

    fn short_numbers_are(&mut self, list: u16, profile: &Profile) -> bool {
        let Some(entries) = &profile.short_numbers else { return list == 0 };
        if list == SHORT_NUMBERS_ON_HOST {
            return self.leaves_to_host();
        }
        list != 0
            && numbers(0, entries.iter().map(|(number, _)| number.0)).all(|number| {
                match (self.look_up(TableId::ShortNumbers, list, number), entries.get(ShortNumber(number))) {
                    (Some(address), Some(entry)) => self.destination_is(address, entry),
                    (address, entry) => address.is_none() && entry.is_none(),
                }
            })
    }

    fn destination_is(&mut self, address: u16, entry: &ShortNumberEntry) -> bool {
        let word: DestinationWord = self.read(TableId::Destinations, address.into());
        let settings = self.network.settings();
        let compared = entry.external.and_then(|number| settings.numbering().number(number));
        word.ssi == entry.ssi.get()
            && Mni::new(word.mcc, word.mnc) == entry.mni.or(Some(settings.home))
            && word.has_external == entry.external.is_some()
            && fits(word.external, BARRING_DIGITS, compared.unwrap_or_default())
            && word.override_cad == entry.override_cad
            && word.override_barring == (entry.override_barring || entry.override_cad)
    }

    fn areas_are(&mut self, set: u16, profile: &Profile) -> bool {
        let Some(areas) = profile.areas.as_ref().filter(|areas| !areas.is_empty()) else { return set == 0 };
        if set == AREAS_ON_HOST {
            return self.leaves_to_host();
        }
        numbers(1, areas.iter().map(|(number, _)| number.get())).all(|number| {
            match (self.look_up(TableId::Bindings, set, number), areas.get(AreaNumber::new(number).unwrap()))
            {
                (Some(index), Some(area)) => self.area_is(index, area),
                (index, area) => index.is_none() && area.is_none(),
            }
        })
    }

    fn area_is(&mut self, index: u16, area: &Area) -> bool {
        if index == AREA_ON_HOST {
            return self.leaves_to_host();
        }
        let halves @ [word, other]: [AreaWord; 2] = self.halves(TableId::Areas, index.into());
        let circle = Circle::from_bytes(&word.extent).unwrap();
        let edges = Rectangle::from_bytes(&word.extent).unwrap();
        match (word.shape, area) {
            (Shape::SiteList, Area::Sites(list)) => {
                let sites = halves.iter().flat_map(|half| SiteList::from_bytes(&half.extent).unwrap().sites);
                other.shape == word.shape
                    && sites.collect::<BTreeSet<_>>().into_iter().eq(list.ids().iter().map(|id| id.get()))
            }
            _ if word != other => false,
            (Shape::Nowhere, Area::Sites(list)) => list.ids().is_empty(),
            (Shape::Circle, Area::Circle(area)) => {
                [circle.x, circle.y, circle.z].map(|axis| axis as i32 - AXIS_OFFSET) == area.centre.xyz()
                    && circle.limit == area.radius.chord_squared()
            }
            (Shape::Rectangle, Area::Rectangle(area)) => {
                [edges.south, edges.north].map(|edge| edge as i32 - LATITUDE_OFFSET)
                    == [area.south(), area.north()]
                    && [edges.west, edges.east].map(|edge| edge as i32 - LONGITUDE_OFFSET)
                        == [area.west(), area.east()]
            }
            (Shape::Nearby, Area::Follow(Follow::Nearby)) => {
                circle.limit == self.network.settings().nearby.chord_squared()
            }
            (Shape::Cell, Area::Follow(Follow::Cell))
            | (Shape::LocationArea, Area::Follow(Follow::LocationArea))
            | (Shape::Everywhere, Area::All) => true,
            _ => false,
        }
    }

    fn look_up(&mut self, table: TableId, set: u16, number: u8) -> Option<u16> {
        let key = member_key(set, number);
        let slots = buckets(key, table.words()).map(|bucket| self.read::<BucketWord>(table, bucket).slots);
        let mut found = slots.into_iter().flatten().filter(|slot| slot.key == key);
        let first = found.next()?;
        assert!(found.all(|other| other == first), "key {key} has two values in {table:?}");
        Some(first.value)
    }

    fn settings(&mut self) -> SettingsWord {
        self.read(TableId::Settings, 0)
    }

    fn halves<W: Record>(&mut self, table: TableId, index: usize) -> [W; 2] {
        [0, 1].map(|half| self.read(table, 2 * index + half))
    }

    fn read<W: Record>(&mut self, table: TableId, address: usize) -> W {
        self.reached.insert((table, address));
        self.tables.word(table, address)
    }
}
