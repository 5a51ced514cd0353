//! What a network would take of a board, worked out with no board.

use std::collections::{BTreeSet, HashSet};
use std::ops::RangeInclusive;

use tetrascreen_layout::hash::member_key;
use tetrascreen_layout::tables::{
    ACCEPTS_ON_HOST, AREA_ON_HOST, AREAS_ON_HOST, BARRING_ON_HOST, BarringWord, BucketWord,
    CLOSED_USER_GROUP_ON_HOST, IdentityWord, PrefixWord, Ruling, SHORT_NUMBERS_ON_HOST, SITE_ON_HOST,
    SettingsWord, TableId,
};
use tetrascreen_swmi::pdu::{AreaNumber, Ssi, SsiRange};
use tetrascreen_swmi::{Network, Profile};

use super::fill::{Contents, Fill, VARYING};
use crate::{Compiler, compiler};

/// What loading a network would put on an ECP5 85F, and what it would leave to the host. It is read from the very
/// words that would be sent while no restriction is enabled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Footprint {
    /// Each table. Its capacity here is the number of entries that the driver would put in it at most.
    pub tables: Vec<Fill>,
    /// How many subscribers and groups would need an entry and get none.
    pub identities_on_host: usize,
    /// How many subscribers would be in a run that does not say where each is registered.
    pub registrations_on_host: usize,
    /// How many sites would get no position.
    pub sites_on_host: usize,
    /// The keys of `[network]` that the board cannot hold all of.
    pub settings_on_host: Vec<&'static str>,
    /// The parts of runs on the board that would stay on the host, each with the run's first identity.
    pub parts_on_host: Vec<(Ssi, Part)>,
}

/// A part of a profile that stays on the host. Unless it is `too_long` ever to fit, its table is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The closed user group.
    ClosedUserGroup,
    /// The list of accepted callers.
    AcceptsFrom {
        /// It has too many ranges.
        too_long: bool,
    },
    /// The barring list.
    Barring {
        /// It has too many strings, or too long a one, so only some of it is on the board.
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
        let compiled = Compiler::unrestricted(network);
        let contents =
            Contents(TableId::NETWORK.iter().map(|&table| compiled.words(table, 0..table.words())).collect());
        let records: Vec<_> = compiled.residents().records().collect();

        let tables = VARYING.map(|table| {
            let fill = contents.fill(table);
            let capacity = match table {
                TableId::Identities => compiler::MAX_ENTRIES,
                TableId::ShortNumbers | TableId::Bindings => compiler::hashed_room(table),
                _ => fill.capacity,
            };
            Fill { capacity, ..fill }
        });
        let indices = 1..CLOSED_USER_GROUP_ON_HOST;
        let groups = records.iter().map(|(_, record)| record.closed_user_group);
        let groups = Fill {
            table: "closed user groups",
            used: groups.filter(|index| indices.contains(index)).collect::<BTreeSet<_>>().len(),
            capacity: indices.len(),
        };
        let unsplit = records.iter().filter(|(_, record)| !record.registered && record.site == SITE_ON_HOST);
        let bindings = contents.words::<BucketWord>(TableId::Bindings).flat_map(|bucket| bucket.slots);
        let unbound = bindings.filter(|slot| slot.value == AREA_ON_HOST).map(|slot| slot.key).collect();
        let mut parts_on_host = Vec::new();
        for &(span, record) in &records {
            let range = SsiRange::new(Ssi::from_low_bits(*span.start()), Ssi::from_low_bits(*span.end()));
            for (run, profile) in range.into_iter().flat_map(|range| network.runs_within(range)) {
                parts_on_host
                    .extend(parts(record, profile, &contents, &unbound).map(|part| (run.first(), part)));
            }
        }
        Self {
            tables: tables.into_iter().chain([groups]).collect(),
            identities_on_host: compiled.residents().missing().map(count).sum(),
            registrations_on_host: unsplit.map(|(span, _)| count(span)).sum(),
            sites_on_host: network.sites().count() - contents.fill(TableId::Sites).used,
            settings_on_host: settings_on_host(&compiled, &contents),
            parts_on_host,
        }
    }
}

fn count(span: &RangeInclusive<u32>) -> usize {
    (span.end() - span.start() + 1) as usize
}

fn settings_on_host(compiled: &Compiler, contents: &Contents<'_>) -> Vec<&'static str> {
    let settings: SettingsWord = contents.word(TableId::Settings, 0);
    let mut prefixes = contents.words::<PrefixWord>(TableId::Prefixes);
    let keys = [
        ("emergency", !compiled.has_every_emergency_destination()),
        ("gateways", !settings.gateways_complete),
        ("emergency_statuses", !settings.statuses_complete),
        ("dial_plan", prefixes.any(|word| (word.outside_line || word.strip) && word.length == 0)),
    ];
    keys.into_iter().filter_map(|(key, is_partial)| is_partial.then_some(key)).collect()
}

/// What `record` leaves to the host of `profile`. `unbound` has the keys of the bindings whose area is there.
fn parts(
    record: IdentityWord,
    profile: &Profile,
    contents: &Contents<'_>,
    unbound: &HashSet<u32>,
) -> impl Iterator<Item = Part> {
    let accepts_from = profile.accepts_from.as_ref().filter(|_| record.accepts_from == ACCEPTS_ON_HOST);
    let asks_host = |half| {
        let word: BarringWord = contents.word(TableId::Barring, 2 * usize::from(record.barring) + half);
        word.strings.iter().any(|string| string.ruling == Ruling::AskHost)
    };
    let whole = [
        (record.closed_user_group == CLOSED_USER_GROUP_ON_HOST).then_some(Part::ClosedUserGroup),
        accepts_from.map(|callers| Part::AcceptsFrom { too_long: compiler::accepts_too_many(callers) }),
        (record.barring == BARRING_ON_HOST).then_some(Part::Barring { too_long: false }),
        (asks_host(0) || asks_host(1)).then_some(Part::Barring { too_long: true }),
        (record.short_numbers == SHORT_NUMBERS_ON_HOST).then_some(Part::ShortNumbers),
        (record.areas == AREAS_ON_HOST).then_some(Part::Areas),
    ];
    let areas = (profile.areas.iter().flat_map(|areas| areas.iter()))
        .filter(move |(number, _)| unbound.contains(&member_key(record.areas, number.get())))
        .map(|(number, area)| Part::Area { number, too_long: compiler::lists_too_many(area) });
    whole.into_iter().flatten().chain(areas)
}
