//! Barring lists and closed user groups (BOC).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_layout::tables::{
    ANY, BARRING_DIGITS, BARRING_ON_HOST, BARRING_STRINGS, BarringString, BarringWord,
    CLOSED_USER_GROUP_ON_HOST, END, Ruling, TableId,
};
use tetrascreen_swmi::{Barring, ClosedUserGroup, ComparedString, Numbering, Role, Settings};

use super::mirror::Mirror;
use super::patterns;
use super::pool::{Pool, Store};

/// The digits of an identity, as barring compares it.
const IDENTITY_DIGITS: usize = 15;

/// Whether `barring` can reject any call or message.
pub fn bars_anything(barring: &Barring) -> bool {
    let Barring { outside_closed_user_group, services, tetra, external, .. } = barring;
    let bars_a_service = services.speech || services.data || services.short_data;
    *outside_closed_user_group || bars_a_service || tetra.bars_anything() || external.bars_anything()
}

/// A string, but for its scopes. These sort as in a dictionary.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rule {
    /// Those of a whole number end in `END`.
    digits: Vec<u8>,
    /// Of the rules that fit a number, the greatest in this and then in `ruling` decides.
    rank: u8,
    ruling: Ruling,
    national_only: bool,
}

impl Rule {
    fn new(string: ComparedString) -> Self {
        let is_whole = string.role == Role::ExceptExactly;
        let digits: Vec<_> = string.digits.codes().chain(is_whole.then_some(END)).collect();
        if digits.len() > BARRING_DIGITS {
            return Self::ask_host(&digits[..BARRING_DIGITS]);
        }
        Self {
            digits,
            rank: if is_whole { u8::MAX } else { string.rank },
            ruling: if string.role == Role::Bar { Ruling::Bar } else { Ruling::Pass },
            national_only: string.national_only,
        }
    }

    fn ask_host(prefix: &[u8]) -> Self {
        Self { digits: prefix.to_vec(), rank: u8::MAX, ruling: Ruling::AskHost, national_only: false }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Scopes {
    tetra: bool,
    external: bool,
}

/// The rules in dictionary order. A string in both scopes takes one place.
fn rules(barring: &Barring, numbering: Numbering<'_>) -> Vec<(Rule, Scopes)> {
    let mut rules = BTreeMap::<_, Scopes>::new();
    if barring.tetra.bars_anything() {
        let fits_an_identity = |string: &ComparedString| match string.role {
            Role::ExceptExactly => string.digits.len() == IDENTITY_DIGITS,
            Role::Bar | Role::Except => string.digits.len() <= IDENTITY_DIGITS,
        };
        for string in barring.tetra.compared(numbering.without_plan()).filter(fits_an_identity) {
            rules.entry(Rule::new(string)).or_default().tetra = true;
        }
        // With no international prefix, `+` is a string of no digits. It would fit an identity that has no digits,
        // which only `bar_all` may bar.
        if !barring.tetra.bar_all() && rules.keys().any(|rule| rule.digits.is_empty()) {
            let pass = Rule { digits: vec![END], rank: u8::MAX, ruling: Ruling::Pass, national_only: false };
            rules.entry(pass).or_default().tetra = true;
        }
    }
    if barring.external.bars_anything() {
        for string in barring.external.compared(numbering) {
            rules.entry(Rule::new(string)).or_default().external = true;
        }
        if !rules.values().any(|scopes| scopes.external) {
            // Each string has a stray `+`. They still bar irregular numbers, so the list must show that it has some.
            let pass = Rule { digits: Vec::new(), rank: 0, ruling: Ruling::Pass, national_only: false };
            rules.entry(pass).or_default().external = true;
        }
    }
    rules.into_iter().collect()
}

/// Replaces rules that share a prefix with one that asks the host, the longest prefixes first, until they fit a list.
fn coarsen(mut rules: Vec<(Rule, Scopes)>) -> Vec<(Rule, Scopes)> {
    for depth in (0..=BARRING_DIGITS).rev() {
        let mut surplus = rules.len().saturating_sub(BARRING_STRINGS);
        if surplus == 0 {
            break;
        }
        let mut fewer = Vec::new();
        let share_prefix = |one: &Rule, other: &Rule| {
            one.digits.get(..depth).is_some_and(|prefix| other.digits.starts_with(prefix))
        };
        for group in rules.chunk_by(|(one, _), (other, _)| share_prefix(one, other)) {
            if surplus == 0 || group.len() == 1 {
                fewer.extend_from_slice(group);
                continue;
            }
            surplus = surplus.saturating_sub(group.len() - 1);
            let scopes = Scopes {
                tetra: group.iter().any(|(_, scopes)| scopes.tetra),
                external: group.iter().any(|(_, scopes)| scopes.external),
            };
            fewer.push((Rule::ask_host(&group[0].0.digits[..depth]), scopes));
        }
        rules = fewer;
    }
    rules
}

fn halves(barring: &Barring, numbering: Numbering<'_>) -> [BarringWord; 2] {
    let mut rules = coarsen(rules(barring, numbering));
    rules.sort_by_key(|(rule, _)| (rule.rank, rule.ruling));
    let mut strings = rules.into_iter().map(|(rule, Scopes { tetra, external })| BarringString {
        external,
        tetra,
        national_only: rule.national_only,
        ruling: rule.ruling,
        pattern: patterns::pack(rule.digits, ANY, BARRING_DIGITS),
    });
    std::array::from_fn(|_| BarringWord {
        confined: barring.outside_closed_user_group,
        speech: barring.services.speech,
        data: barring.services.data,
        short_data: barring.services.short_data,
        strings: std::array::from_fn(|_| strings.next().unwrap_or_default()),
    })
}

#[derive(Debug)]
pub struct BarringLists {
    settings: Settings,
}

impl BarringLists {
    pub fn pool(settings: &Settings) -> Pool<Self> {
        Pool::new(Self { settings: settings.clone() }, 1..BARRING_ON_HOST.into())
    }
}

impl Store for BarringLists {
    type Definition = Arc<Barring>;

    fn write(&mut self, index: u16, barring: &Arc<Barring>, mirror: &mut Mirror) -> bool {
        mirror.write_from(
            TableId::Barring,
            2 * usize::from(index),
            halves(barring, self.settings.numbering()),
        );
        true
    }
}

/// A closed user group has no words. The gateware only compares indices.
#[derive(Debug)]
pub struct ClosedUserGroups;

impl ClosedUserGroups {
    pub fn pool() -> Pool<Self> {
        Pool::new(Self, 1..CLOSED_USER_GROUP_ON_HOST)
    }
}

impl Store for ClosedUserGroups {
    type Definition = ClosedUserGroup;

    fn write(&mut self, _: u16, _: &ClosedUserGroup, _: &mut Mirror) -> bool {
        true
    }
}
