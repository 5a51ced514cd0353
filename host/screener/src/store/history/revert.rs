//! Reverts a change key by key, as an editor of the network file would.
//!
//! Keys that the change did not touch keep their present values, and whoever uses a reverted definition by its name
//! follows it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use tetrascreen_pdu::SsiRange;
use tetrascreen_swmi::{Change, Kind, Profile};

use super::Difference;
use super::compare::KeyCache;
use super::delta::{self, Delta, Key, KeyList, Side, Value};
use crate::formats::time::NO_TIME_ZONE;
use crate::named::ranges::overlay;
use crate::named::{Choices, Label, NamedNetwork};
use crate::network_file::bodies::{self, Catalogue};
use crate::network_file::keys::{Keys, quoted};
use crate::network_file::spelling;
use crate::polygon::follow_sites;
use crate::store::tables::{self, Place};

/// Keys that the control plane changes with no record. Like a registration, one that has moved on stays as it is.
const VOLATILE: [&str; 2] = ["deliveries", "visited"];
const MAX_CONFLICTS: usize = 100;

pub(super) enum Obstacle {
    ChangedSince(Vec<Difference>),
    /// The result would be no network, for this reason.
    Invalid(String),
}

/// What is there now is not what the change left.
#[derive(Clone, Copy)]
struct Conflict;

pub(super) fn revert(current: &NamedNetwork, deltas: &[Delta]) -> Result<NamedNetwork, Obstacle> {
    let mut reverter = Reverter { current, new: current.clone(), conflicts: Vec::new() };
    let mut redefines = false;
    for delta in deltas {
        if let Delta::Table(place, sides) = delta {
            redefines |= tables::is_definition(place);
            reverter.table(place, sides).map_err(|cause| invalid(tables::subject(place), cause))?;
        }
    }
    let identities = deltas.iter().filter_map(|delta| match delta {
        Delta::Identities(range, sides) => Some((*range, sides)),
        _ => None,
    });
    let reverted = reverter.identities(identities, redefines);
    let Reverter { mut new, conflicts, .. } = reverter;
    if !conflicts.is_empty() {
        return Err(Obstacle::ChangedSince(conflicts));
    }
    reverted?;
    new.rebind_restrictions().map_err(Obstacle::Invalid)?;
    if let Some(user) = new.network.settings().time_zone.is_none().then(|| new.user_of_time_zone()).flatten()
    {
        return Err(invalid(user, NO_TIME_ZONE.into()));
    }

    for delta in deltas {
        if let Delta::Registration(range, [before, after]) = *delta {
            let unmoved = new.network.placements_within(range).filter(|placement| placement.site == after);
            let unmoved: Vec<_> = unmoved.map(|placement| placement.identities).collect();
            unmoved
                .into_iter()
                .for_each(|identities| new.apply(&Change::Registration { identities, site: before }));
        }
    }
    follow_sites(&mut new.network);
    Ok(new)
}

fn invalid(subject: String, cause: String) -> Obstacle {
    Obstacle::Invalid(format!("in {subject}, {cause}"))
}

struct Reverter<'a> {
    current: &'a NamedNetwork,
    new: NamedNetwork,
    conflicts: Vec<Difference>,
}

impl Reverter<'_> {
    fn table(&mut self, place: &Place, sides: &[Option<KeyList>; 2]) -> Result<(), String> {
        let now: Option<KeyList> =
            tables::get(self.current, place).map(|body| delta::keys_of(&body).collect());
        let [before, after] = sides.each_ref().map(Option::as_ref);
        let Ok(keys) = self.keys(now.as_ref(), before, after) else {
            let now = now.map(|now| touched(&now, before, after));
            self.conflict(&Delta::Table(place.clone(), [after.cloned(), now]));
            return Ok(());
        };
        let mut body = keys.map(|keys| delta::spell(&keys).lines());
        if let Some(body) = body.as_mut().filter(|_| tables::is_definition(place)) {
            *body = bodies::definition(&place.0, body)?;
        }
        tables::set(&mut self.new, place, body)
    }

    /// With `redefines`, entries that the change did not list may have to follow a definition.
    fn identities<'d>(
        &mut self,
        deltas: impl Iterator<Item = (SsiRange, &'d [Option<Side>; 2])>,
        redefines: bool,
    ) -> Result<(), Obstacle> {
        let (mut cache, mut builder) = (KeyCache::new(self.current), Builder::new(self.current, &self.new));
        let mut known = HashMap::new();
        for (range, entry, sides) in
            overlay(self.current.entries().map(|entry| (entry.identities, entry)), deltas)
        {
            if sides.is_none() && !redefines {
                continue;
            }
            let now = entry.map(|entry| cache.side(entry));
            let reverted = sides.map_or(Ok(now.clone()), |sides| self.side(now.as_ref(), sides, &mut known));
            match reverted {
                Ok(Some(side)) => {
                    let subject = || format!("{} {range}", spelling::listing(side.kind));
                    let (profile, choices) =
                        builder.build(&side).map_err(|cause| invalid(subject(), cause))?;
                    if entry.is_none_or(|entry| entry.profile != profile) {
                        self.new.apply(&Change::Profile { identities: range, profile: profile.clone() });
                    }
                    let label = Label { name: side.name, choices: choices.clone() };
                    if entry.and_then(|entry| entry.label) != Some(&label) {
                        self.new.names.replace_label(range, label);
                    }
                }
                Ok(None) => self.new.apply(&Change::RemoveIdentities(range)),
                Err(Conflict) => {
                    let [before, after] = sides.cloned().unwrap_or_default();
                    let [old_keys, keys] = [&before, &after].map(|side| side.as_ref().map(|side| &side.keys));
                    let now =
                        now.map(|now| Side { site: None, keys: touched(&now.keys, old_keys, keys), ..now });
                    self.conflict(&Delta::Identities(range, [after, now]));
                }
            }
        }
        Ok(())
    }

    /// `known` has the results of [`Self::keys`], by the addresses of its arguments.
    fn side(
        &self,
        now: Option<&Side>,
        [before, after]: &[Option<Side>; 2],
        known: &mut HashMap<[Option<usize>; 3], Result<Option<KeyList>, Conflict>>,
    ) -> Result<Option<Side>, Conflict> {
        let (before, after) = (before.as_ref(), after.as_ref());
        let kind = |side: Option<&Side>| side.map(|side| side.kind);
        let name = |side: Option<&Side>| side.and_then(|side| side.name.clone());
        // Two sides of one kind hold only what differs. Any others are whole.
        let partial = before.filter(|_| kind(before) == kind(after));
        let is_renamed = partial.is_none() || name(before) != name(after);
        if kind(now) != kind(after) || (is_renamed && name(now) != name(after)) {
            return Err(Conflict);
        }
        let lists = [now, partial, after].map(|side| side.map(|side| &side.keys));
        let keys = known.entry(lists.map(|keys| keys.map(delta::address)));
        let keys = keys.or_insert_with(|| self.keys(lists[0], lists[1], lists[2])).clone()?;
        Ok(before.map(|before| Side {
            name: name(if is_renamed { Some(before) } else { now }),
            keys: keys.unwrap_or_else(|| before.keys.clone()),
            ..*before
        }))
    }

    /// `now`, with the change from `before` to `after` taken back.
    fn keys(
        &self,
        now: Option<&KeyList>,
        before: Option<&KeyList>,
        after: Option<&KeyList>,
    ) -> Result<Option<KeyList>, Conflict> {
        let (now, after) = match (now, after) {
            (None, None) => return Ok(before.cloned()),
            (Some(now), Some(after)) => (now, after),
            _ => return Err(Conflict),
        };
        let mut reverted = HashSet::new();
        for key in before.unwrap_or(now).iter().chain(after.iter()) {
            if find(now, &key.name) == find(after, &key.name) || self.is_only_named(now, after, &key.name) {
                reverted.insert(&key.name);
            } else if !VOLATILE.contains(&key.name.as_str()) {
                return Err(Conflict);
            }
        }
        Ok(before.map(|before| {
            let kept = now.iter().filter(|key| !reverted.contains(&key.name));
            kept.chain(before.iter().filter(|key| reverted.contains(&key.name))).cloned().collect()
        }))
    }

    /// Whether the nameless definition that the change left has done no more than get a name.
    fn is_only_named(&self, now: &KeyList, after: &KeyList, name: &str) -> bool {
        let body = find(now, name).and_then(|key| self.current.names.definitions.get(&key.place()?));
        matches!(find(after, name), Some(Key { value: Value::Nameless(left), .. }) if Some(left) == body)
    }

    fn conflict(&mut self, delta: &Delta) {
        if self.conflicts.len() < MAX_CONFLICTS {
            self.conflicts.extend(delta.differences().into_iter().take(MAX_CONFLICTS - self.conflicts.len()));
        }
    }
}

fn find<'k>(keys: &'k [Rc<Key>], name: &str) -> Option<&'k Key> {
    keys.iter().find(|key| key.name == name).map(|key| &**key)
}

/// The keys of `now` that a change touched: all of them, if it added or removed the thing.
fn touched(now: &KeyList, before: Option<&KeyList>, after: Option<&KeyList>) -> KeyList {
    let Some((before, after)) = before.zip(after) else { return now.clone() };
    now.iter().filter(|key| find(before, &key.name).or(find(after, &key.name)).is_some()).cloned().collect()
}

/// Makes profiles from keys, with the reverted definitions.
struct Builder {
    /// One whose name the undo removes is still here: its users keep it, with no name.
    definitions: BTreeMap<Place, String>,
    synonyms: HashSet<Place>,
    catalogue: Catalogue,
    /// What the catalogue calls each kind and body.
    defined: HashMap<Place, String>,
    /// By the address of the keys, which are held so that it stays theirs.
    built: HashMap<(Kind, usize), (Profile, Choices, KeyList)>,
}

impl Builder {
    fn new(current: &NamedNetwork, new: &NamedNetwork) -> Self {
        let mut definitions = current.names.definitions.clone();
        definitions.extend(new.names.definitions.clone());
        let (synonyms, catalogue) = (new.names.synonyms(), Catalogue::new());
        Self { definitions, synonyms, catalogue, defined: HashMap::new(), built: HashMap::new() }
    }

    fn build(&mut self, side: &Side) -> Result<(&Profile, &Choices), String> {
        let address = (side.kind, delta::address(&side.keys));
        if !self.built.contains_key(&address) {
            let mut keys = Keys::default();
            for key in side.keys.iter() {
                keys = keys.with(&key.name, self.value(key)?);
            }
            let profile = self.catalogue.profile(spelling::listing(side.kind), &keys.lines())?;
            let choices = side.keys.iter().filter_map(|key| {
                let (_, name) = key.place().filter(|place| self.synonyms.contains(place))?;
                Some((key.name.clone(), name))
            });
            self.built.insert(address, (profile, Choices::new(choices.collect()), side.keys.clone()));
        }
        let (profile, choices, _) = &self.built[&address];
        Ok((profile, choices))
    }

    /// As the catalogue reads it.
    fn value(&mut self, key: &Key) -> Result<String, String> {
        let body = match &key.value {
            Value::Toml(value) => return Ok(value.clone()),
            Value::Nameless(body) => body,
            Value::Named(name) => {
                let place = (key.table().into(), name.clone());
                let missing = || format!("{} has been removed since", tables::subject(&place));
                self.definitions.get(&place).ok_or_else(missing)?
            }
        };
        let (text, unused) = ((key.table().to_owned(), body.clone()), self.defined.len().to_string());
        if !self.defined.contains_key(&text) {
            self.catalogue.define(key.table(), &unused, body)?;
        }
        Ok(quoted(self.defined.entry(text).or_insert(unused)))
    }
}
