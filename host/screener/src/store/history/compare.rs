//! Finds how one network differs from another, as their network files would.
//!
//! An entry refers to a definition by its name. So an edit of a shared list is one difference, however many use it.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::{iter, ptr};

use tetrascreen_swmi::{Delivery, Profile, Restated, Subject};

use super::delta::{self, Delta, Joiner, Key, KeyList, Side, Value};
use crate::named::NamedNetwork;
use crate::named::entries::Entry;
use crate::named::ranges::overlay;
use crate::network_file::spelling;
use crate::network_file::writer::Namer;
use crate::store::tables;

/// All that differs, in the order of a network file. With no `old`, everything is new.
pub(super) fn compare<'a>(
    old: Option<&'a NamedNetwork>,
    new: &'a NamedNetwork,
) -> impl Iterator<Item = Delta> {
    let tables = tables::changed(old, new).map(|(place, before, after)| {
        let sides = match [before, after].map(|body| Some(delta::keys_of(&body?).collect::<KeyList>())) {
            [Some(before), Some(after)] => differing(&before, &after, |one, other| one == other).map(Some),
            sides => sides,
        };
        Delta::Table(place, sides)
    });

    let ranged = |entry: Entry<'a>| (entry.identities, entry);
    let mut pieces =
        overlay(old.into_iter().flat_map(NamedNetwork::entries).map(ranged), new.entries().map(ranged));
    let mut caches = [old.unwrap_or(new), new].map(KeyCache::new);
    let (mut known, mut joiner) = (HashMap::new(), Joiner::default());
    let next = move || {
        for (range, before, after) in pieces.by_ref() {
            let profiles = before.zip(after).map(|(before, after)| [before.profile, after.profile]);
            let mut sides = [0, 1].map(|side| Some(caches[side].side([before, after][side]?)));
            if let [Some(before), Some(after)] = &mut sides
                && before.kind == after.kind
            {
                let keys =
                    known.entry([&before.keys, &after.keys].map(delta::address)).or_insert_with(|| {
                        let keys = differing(&before.keys, &after.keys, |one, other| {
                            one == other || is_naming(one, other, &caches)
                        });
                        let is_listed = |key: &&Rc<Key>| {
                            key.name != "deliveries"
                                || profiles.is_some_and(|both| asks_otherwise(both, &caches))
                        };
                        keys.map(|keys| keys.iter().filter(is_listed).cloned().collect())
                    });
                [before.keys, after.keys] = keys.clone();
                if before.name == after.name {
                    (before.name, after.name) = (None, None);
                }
                if before.site == after.site {
                    (before.site, after.site) = (None, None);
                }
            }
            if let Some(delta) = joiner.push(range, sides) {
                return Some(delta);
            }
        }
        joiner.finish()
    };
    tables.chain(iter::from_fn(next))
}

/// The keys of each side that have no match on the other.
fn differing(before: &KeyList, after: &KeyList, matches: impl Fn(&Key, &Key) -> bool) -> [KeyList; 2] {
    [
        before.iter().filter(|old| !after.iter().any(|new| matches(old, new))).cloned().collect(),
        after.iter().filter(|new| !before.iter().any(|old| matches(old, new))).cloned().collect(),
    ]
}

/// Whether other deliveries are asked for than the change of definitions accounts for. Their progress is no edit.
fn asks_otherwise([before, after]: [&Profile; 2], [old, new]: &[KeyCache<'_>; 2]) -> bool {
    let mut silent = after.clone();
    silent.admin.deliveries = None;
    let implied =
        new.named.network.following(&silent, Some((&old.named.network, before)), Restated::Requests);
    let request = |(subject, delivery): (Subject, Delivery)| (subject, delivery.acknowledge);
    implied.deliveries().map(request).ne(after.deliveries().map(request))
}

/// Whether a nameless definition only gets a new name, as it does from importing an export. The new table says so.
fn is_naming(before: &Key, after: &Key, [old, new]: &[KeyCache<'_>; 2]) -> bool {
    let (Value::Nameless(body), Some(place)) = (&before.value, after.place()) else { return false };
    before.name == after.name
        && !old.named.names.definitions.contains_key(&place)
        && new.named.names.definitions.get(&place) == Some(body)
}

/// Gives the keys of a network's entries. Each profile and each definition is spelt once.
pub(super) struct KeyCache<'a> {
    named: &'a NamedNetwork,
    namer: Namer,
    /// By the addresses of a profile and a label's choices.
    lists: HashMap<(usize, usize), KeyList>,
    /// By key and name.
    references: HashMap<(String, String), Rc<Key>>,
}

impl<'a> KeyCache<'a> {
    pub fn new(named: &'a NamedNetwork) -> Self {
        let namer = Namer::new(named.names.definitions.clone());
        Self { named, namer, lists: HashMap::new(), references: HashMap::new() }
    }

    pub fn side(&mut self, entry: Entry<'a>) -> Side {
        let choices = entry.label.map(|label| &label.choices).filter(|choices| !choices.is_empty());
        let addresses =
            (ptr::from_ref(entry.profile).addr(), choices.map_or(0, |choices| Arc::as_ptr(choices).addr()));
        let keys = self.lists.get(&addresses).cloned().unwrap_or_else(|| {
            let keys = self.keys(entry);
            self.lists.insert(addresses, keys.clone());
            keys
        });
        let name = entry.label.and_then(|label| label.name.clone());
        Side { kind: entry.profile.kind, name, site: entry.site, keys }
    }

    fn keys(&mut self, entry: Entry<'a>) -> KeyList {
        let references = spelling::definitions(entry.profile).map(|(key, definition)| {
            let place = (definition.table().to_owned(), self.namer.name(entry, &key, definition));
            let reference = self.references.entry((key.clone(), place.1.clone())).or_insert_with(|| {
                let value = match self.named.names.definitions.contains_key(&place) {
                    true => Value::Named(place.1),
                    false => Value::Nameless(definition.keys().lines()),
                };
                Rc::new(Key { name: key, value })
            });
            reference.clone()
        });
        delta::keys_of(&spelling::profile(entry.profile).lines()).chain(references).collect()
    }
}
