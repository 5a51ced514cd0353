//! What a network would take of a board, worked out with no board.

use std::collections::{BTreeSet, HashMap};

use tetrascreen_layout::Record;
use tetrascreen_layout::tables::{
    AREA_ON_HOST, AREAS_ON_HOST, BARRING_ON_HOST, BindingWord, CLOSED_USER_GROUP_ON_HOST,
    SHORT_NUMBERS_ON_HOST, SettingsWord, SiteWord, Sizes, SubscriberWord, TableId,
};
use tetrascreen_swmi::Network;
use tetrascreen_swmi::pdu::{AreaNumber, Ssi};

use super::tables::{self, Fill};
use crate::Compiler;
use crate::compiler::{self, has_services};

const SIZES: Sizes = Sizes::ECP5_85F;

/// What loading a network would put on an ECP5 85F, and what it would leave to the host. It is read from the very
/// words that would be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Footprint {
    /// Each table. Its capacity here is the number of entries that the driver would put in it at most.
    pub tables: Vec<Fill>,
    /// How many subscribers and groups would need a slot and get none.
    pub identities_on_host: usize,
    /// How many sites would get no slot.
    pub sites_on_host: usize,
    /// Whether there are more emergency destinations than the board holds.
    pub emergency_on_host: bool,
    /// The parts of identities on the board that would stay on the host, in ascending order of identity.
    pub parts_on_host: Vec<(Ssi, Part)>,
}

/// A part of a profile that stays on the host. Unless it is `too_long` ever to fit, its table is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The closed user group.
    ClosedUserGroup,
    /// The barring list.
    Barring {
        /// It has too many strings, or too long a one.
        too_long: bool,
    },
    /// The short numbers.
    ShortNumbers,
    /// All the areas.
    Areas,
    /// One area.
    Area {
        /// The number that selects it.
        number: AreaNumber,
        /// It lists too many sites.
        too_long: bool,
    },
}

impl Footprint {
    /// Compiles `network`, and reads the result.
    pub fn of(network: &Network) -> Self {
        let compiled = Compiler::new(SIZES, network);
        let mut residents = Vec::from_iter(words::<SubscriberWord>(&compiled, TableId::Subscribers));
        residents.retain(|word| word.used);
        residents.sort_by_key(|word| word.ssi);
        let needy = network.placements().filter(has_services);
        let sites = words::<SiteWord>(&compiled, TableId::Sites).filter(|word| word.used);

        let tables = tables::varying().map(|(table, name)| {
            let fill = Fill::of(SIZES, table, name, compiled.words(table, 0..SIZES.words(table)));
            let capacity = match table {
                TableId::Subscribers | TableId::ShortNumbers | TableId::Bindings | TableId::Sites => {
                    compiler::room(fill.capacity)
                }
                TableId::Areas => fill.capacity.min(AREA_ON_HOST.into()),
                _ => fill.capacity,
            };
            Fill { capacity, ..fill }
        });
        let indices = 1..CLOSED_USER_GROUP_ON_HOST;
        let groups = residents.iter().map(|word| word.closed_user_group).filter(|it| indices.contains(it));
        let groups = Fill {
            table: "closed user groups",
            used: BTreeSet::from_iter(groups).len(),
            capacity: indices.len(),
        };
        Self {
            tables: tables.chain([groups]).collect(),
            identities_on_host: needy.map(|it| it.identities.count() as usize).sum::<usize>()
                - residents.len(),
            sites_on_host: network.sites().count() - sites.count(),
            emergency_on_host: words::<SettingsWord>(&compiled, TableId::Settings)
                .any(|it| !it.emergency_complete),
            parts_on_host: parts_on_host(network, &compiled, &residents),
        }
    }
}

fn words<W: Record>(compiled: &Compiler, table: TableId) -> impl Iterator<Item = W> {
    compiled.words(table, 0..SIZES.words(table)).chunks_exact(table.word_bytes()).filter_map(W::from_bytes)
}

fn parts_on_host(network: &Network, compiled: &Compiler, residents: &[SubscriberWord]) -> Vec<(Ssi, Part)> {
    let mut unbound = HashMap::<_, BTreeSet<_>>::new();
    for word in
        words::<BindingWord>(compiled, TableId::Bindings).filter(|it| it.used && it.area == AREA_ON_HOST)
    {
        unbound.entry(word.set).or_default().extend(AreaNumber::new(word.number));
    }
    let prefix = network.settings().international_prefix;
    let mut parts = Vec::new();
    for word in residents {
        let ssi = Ssi::from_low_bits(word.ssi);
        let Some(profile) = network.profile(ssi) else { continue };
        let barring = profile.barring.as_ref().filter(|_| word.barring == BARRING_ON_HOST);
        let whole = [
            (word.closed_user_group == CLOSED_USER_GROUP_ON_HOST).then_some(Part::ClosedUserGroup),
            barring.map(|list| Part::Barring { too_long: compiler::barring_rows(list, prefix).is_none() }),
            (word.short_numbers == SHORT_NUMBERS_ON_HOST).then_some(Part::ShortNumbers),
            (word.areas == AREAS_ON_HOST).then_some(Part::Areas),
        ];
        let areas = unbound.get(&word.areas).into_iter().flatten().filter_map(|&number| {
            Some(Part::Area { number, too_long: compiler::is_too_long(profile.areas.as_ref()?.get(number)?) })
        });
        parts.extend(whole.into_iter().flatten().chain(areas).map(|part| (ssi, part)));
    }
    parts
}
