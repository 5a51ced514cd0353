//! Interns profiles and their parts, with reference counts: each distinct one is stored once.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use std::ops::Bound;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::admin::{Admin, SharedAdmin};
use super::time::{Clock, Edge};
use crate::{AccessPriority, AreaSet, Barring, Identities, Numbering, Profile, ShortNumbers};

/// A profile's place in [`Profiles`].
pub(super) type ProfileId = u32;

/// Aligns a profile so that it does not straddle two cache lines, which would cost a second miss.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct CacheLine(Option<Profile>);
const _: () = assert!(size_of::<CacheLine>() == 64);

#[derive(Clone, Debug, Default)]
pub(super) struct Profiles {
    by_id: Vec<CacheLine>,
    /// How many identities have each profile.
    users: Vec<u32>,
    free: Vec<ProfileId>,
    by_content: HashTable<ProfileId>,
    hasher: DefaultHashBuilder,
    /// Each is indexed for the network's [`Numbering`].
    barring: Pool<Barring>,
    accepts_from: Pool<Identities>,
    short_numbers: Pool<ShortNumbers>,
    areas: Pool<AreaSet>,
    access_priority: Pool<AccessPriority>,
    admin: Pool<Admin>,
    /// How many profiles stop being valid at each time.
    expiries: BTreeMap<Edge, u32>,
}

impl Profiles {
    #[inline]
    pub fn get(&self, id: ProfileId) -> Option<&Profile> {
        self.by_id[id as usize].0.as_ref()
    }

    /// Each profile, with how many identities have it.
    pub fn iter(&self) -> impl Iterator<Item = (&Profile, u32)> {
        self.by_id.iter().zip(&self.users).filter_map(|(line, &users)| Some((line.0.as_ref()?, users)))
    }

    #[inline]
    pub fn has_accepts_from(&self) -> bool {
        !self.accepts_from.0.is_empty()
    }

    pub fn has_polygons(&self) -> bool {
        self.areas.0.keys().flat_map(|areas| areas.entries()).any(|(_, entry)| entry.outline().is_some())
    }

    #[inline]
    pub fn has_expiries(&self) -> bool {
        !self.expiries.is_empty()
    }

    /// Whether some profile is valid at one of two times, and not at the other.
    pub fn expires_between(&self, one: Clock, other: Clock) -> bool {
        one.edges().into_iter().zip(other.edges()).any(|(one, other)| {
            self.expiries
                .range((Bound::Excluded(one.min(other)), Bound::Included(one.max(other))))
                .next()
                .is_some()
        })
    }

    /// Indexes all barring strings again, for another dial plan or international prefix.
    pub fn reindex(&mut self, numbering: Numbering<'_>) {
        self.barring = Pool::default();
        for profile in self.by_id.iter_mut().filter_map(|line| line.0.as_mut()) {
            profile.barring = self.barring.acquire_indexed(&profile.barring, numbering);
        }
    }

    /// Counts `users` more identities as having `profile`.
    pub fn acquire(&mut self, profile: &Profile, users: u32, numbering: Numbering<'_>) -> ProfileId {
        let hash = self.hasher.hash_one(Some(profile));
        let known = self.by_content.find(hash, |&id| self.get(id) == Some(profile)).copied();
        let id = known.unwrap_or_else(|| self.insert(profile, hash, numbering));
        self.users[id as usize] += users;
        id
    }

    fn insert(&mut self, profile: &Profile, hash: u64, numbering: Numbering<'_>) -> ProfileId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.by_id.push(CacheLine(None));
            self.users.push(0);
            (self.by_id.len() - 1) as ProfileId
        });
        self.by_id[id as usize].0 = Some(Profile {
            accepts_from: self.accepts_from.acquire(&profile.accepts_from),
            barring: self.barring.acquire_indexed(&profile.barring, numbering),
            short_numbers: self.short_numbers.acquire(&profile.short_numbers),
            areas: self.areas.acquire(&profile.areas),
            access_priority: self.access_priority.acquire(&profile.access_priority),
            admin: SharedAdmin(self.admin.acquire(&profile.admin.unless_empty())),
            ..*profile
        });
        if let Some(until) = profile.valid_until {
            *self.expiries.entry(until.end()).or_default() += 1;
        }
        self.by_content
            .insert_unique(hash, id, |&id| self.hasher.hash_one(self.by_id[id as usize].0.as_ref()));
        id
    }

    /// Counts `users` fewer identities as having a profile, and drops it with its last user.
    pub fn release(&mut self, id: ProfileId, users: u32) {
        let left = &mut self.users[id as usize];
        *left -= users;
        let Some(profile) = self.by_id[id as usize].0.take_if(|_| *left == 0) else { return };
        if let Ok(entry) =
            self.by_content.find_entry(self.hasher.hash_one(Some(&profile)), |&stored| stored == id)
        {
            entry.remove();
        }
        self.free.push(id);
        if let Some(end) = profile.valid_until.map(|until| until.end()) {
            self.expiries.entry(end).and_modify(|profiles| *profiles -= 1);
            self.expiries.extract_if(end..=end, |_, profiles| *profiles == 0).for_each(drop);
        }
        self.accepts_from.release(&profile.accepts_from);
        self.barring.release(&profile.barring);
        self.short_numbers.release(&profile.short_numbers);
        self.areas.release(&profile.areas);
        self.access_priority.release(&profile.access_priority);
        self.admin.release(&profile.admin.0);
    }
}

/// Definitions of one kind, each with the number of profiles that have it.
#[derive(Clone, Debug, Default)]
struct Pool<T>(HashMap<Arc<T>, u32>);

impl Pool<Barring> {
    fn acquire_indexed(
        &mut self,
        barring: &Option<Arc<Barring>>,
        numbering: Numbering<'_>,
    ) -> Option<Arc<Barring>> {
        match barring {
            Some(new) if !self.0.contains_key(new) => self.acquire(&Some(new.indexed(numbering))),
            known => self.acquire(known),
        }
    }
}

impl<T: Eq + Hash> Pool<T> {
    fn acquire(&mut self, definition: &Option<Arc<T>>) -> Option<Arc<T>> {
        let entry = self.0.entry(definition.clone()?);
        let mut stored = entry.or_insert_entry(0);
        *stored.get_mut() += 1;
        Some(Arc::clone(stored.key()))
    }

    fn release(&mut self, definition: &Option<Arc<T>>) {
        if let Some(definition) = definition {
            let entry = self.0.entry(Arc::clone(definition));
            entry.and_replace_entry_with(|_, users| (users > 1).then(|| users - 1));
        }
    }
}
