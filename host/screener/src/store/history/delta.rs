//! A difference as the history keeps it: exact enough to be reverted, and with its keys shared among entries.

use std::rc::Rc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Kind, SiteId};

use super::{Counts, Difference};
use crate::network_file::keys::{Keys, quoted};
use crate::network_file::spelling;
use crate::store::tables::{self, Place};

/// One key of a table or an entry. The history's encoding follows this type and [`Value`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Key {
    pub name: String,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Value {
    Toml(String),
    /// A definition, by its name.
    Named(String),
    /// A definition that has no name, by its body.
    Nameless(String),
}

impl Key {
    /// The kind of definition that it refers to: `areas` for `areas.1`.
    pub fn table(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }

    /// The named definition that it refers to.
    pub fn place(&self) -> Option<Place> {
        match &self.value {
            Value::Named(name) => Some((self.table().into(), name.clone())),
            _ => None,
        }
    }
}

pub(super) type KeyList = Rc<[Rc<Key>]>;

/// Stands for a list's contents while the list is held.
pub(super) fn address(keys: &KeyList) -> usize {
    Rc::as_ptr(keys).addr()
}

pub(super) fn keys_of(body: &str) -> impl Iterator<Item = Rc<Key>> {
    let pairs = body.lines().filter_map(|line| line.split_once(" = "));
    pairs.map(|(name, value)| Rc::new(Key { name: name.into(), value: Value::Toml(value.into()) }))
}

pub(super) fn spell(keys: &[Rc<Key>]) -> Keys {
    keys.iter().fold(Keys::default(), |keys, key| match &key.value {
        Value::Toml(value) => keys.with(&key.name, value),
        Value::Named(name) => keys.with(&key.name, quoted(name)),
        Value::Nameless(body) => keys.with(&key.name, Keys::from_lines(body)),
    })
}

/// What identities have before or after a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Side {
    pub kind: Kind,
    pub name: Option<CompactString>,
    pub site: Option<SiteId>,
    pub keys: KeyList,
}

impl Side {
    fn spell(&self) -> String {
        let own =
            Keys::default().with_some("name", self.name.as_ref().map(quoted)).with_some("site", self.site);
        own.and(spell(&self.keys)).to_string()
    }

    fn is_empty(&self) -> bool {
        self.name.is_none() && self.site.is_none() && self.keys.is_empty()
    }
}

/// Two sides of one kind hold only what differs. A side is `None` where the thing is not there.
#[derive(Clone, Debug)]
pub(super) enum Delta {
    Table(Place, [Option<KeyList>; 2]),
    Identities(SsiRange, [Option<Side>; 2]),
    /// Kept for undo, and never listed.
    Registration(SsiRange, [Option<SiteId>; 2]),
    /// As format 1 recorded it.
    Migrated(Difference),
}

impl Delta {
    /// What it lists. An identity that changes its kind is removed from one listing and added to the other.
    pub fn differences(&self) -> Vec<Difference> {
        match self {
            Self::Table(place, sides) => {
                let [before, after] = sides.each_ref().map(|keys| Some(spell(keys.as_ref()?).to_string()));
                vec![Difference { subject: tables::subject(place), before, after }]
            }
            Self::Identities(range, sides) => (by_kind(sides))
                .map(|(kind, sides)| {
                    let [before, after] = sides.map(|side| side.map(Side::spell));
                    Difference { subject: format!("{} {range}", spelling::listing(kind)), before, after }
                })
                .collect(),
            Self::Registration(..) => Vec::new(),
            Self::Migrated(difference) => vec![difference.clone()],
        }
    }

    /// Counts its differences without spelling them.
    pub fn count(&self, counts: &mut Counts) {
        match self {
            Self::Table(_, [before, after]) => counts.add_sides(before.is_some(), after.is_some()),
            Self::Identities(_, sides) => {
                by_kind(sides)
                    .for_each(|(_, [before, after])| counts.add_sides(before.is_some(), after.is_some()));
            }
            Self::Registration(..) => {}
            Self::Migrated(difference) => counts.add(difference),
        }
    }
}

/// Leaves out a kind in which nothing differs.
pub(super) fn by_kind(sides: &[Option<Side>; 2]) -> impl Iterator<Item = (Kind, [Option<&Side>; 2])> {
    let of_kind = |kind| (kind, sides.each_ref().map(|side| side.as_ref().filter(|side| side.kind == kind)));
    [Kind::Subscriber, Kind::Group].map(of_kind).into_iter().filter(|(_, sides)| match sides {
        [Some(before), Some(after)] => !(before.is_empty() && after.is_empty()),
        [before, after] => before.or(*after).is_some(),
    })
}

/// Joins neighbours that change alike, and drops those that do not change.
#[derive(Default)]
pub(super) struct Joiner(Option<(SsiRange, [Option<Side>; 2])>);

impl Joiner {
    /// Gives back the delta that `range` does not continue.
    pub fn push(&mut self, range: SsiRange, sides: [Option<Side>; 2]) -> Option<Delta> {
        by_kind(&sides).next()?;
        if let Some((open, open_sides)) = &mut self.0
            && let Some(both) = open.union(range)
            && *open_sides == sides
        {
            *open = both;
            return None;
        }
        self.0.replace((range, sides)).map(|(range, sides)| Delta::Identities(range, sides))
    }

    pub fn finish(&mut self) -> Option<Delta> {
        self.0.take().map(|(range, sides)| Delta::Identities(range, sides))
    }
}
