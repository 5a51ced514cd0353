//! What each identity has, and where it is registered.
//!
//! The two are kept apart. A fleet then shares one profile however its members roam, and most calls, which need
//! no registration, read far less memory.

use tetrascreen_pdu::{Ssi, SsiRange};

use super::profiles::Profiles;
use super::time::Clock;
use super::trie::Trie;
use crate::{Change, Kind, Numbering, Profile, SiteId};

/// Consecutive identities that have one profile, and are registered at one site or at none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement<'a> {
    /// Who.
    pub identities: SsiRange,
    /// What each of them has.
    pub profile: &'a Profile,
    /// Where they are registered. A group never is.
    pub site: Option<SiteId>,
}

impl Placement<'_> {
    /// The changes that give another network the same.
    pub fn changes(self) -> [Change; 2] {
        let Self { identities, profile, site } = self;
        [Change::Profile { identities, profile: profile.clone() }, Change::Registration { identities, site }]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Directory {
    profile_ids: Trie,
    profiles: Profiles,
    /// Of listed subscribers only.
    sites: Trie,
}

impl Directory {
    #[inline]
    pub fn profile(&self, ssi: Ssi) -> Option<&Profile> {
        self.profiles.get(self.profile_ids.get(ssi)?)
    }

    pub fn profiles(&self) -> impl Iterator<Item = (&Profile, u32)> {
        self.profiles.iter()
    }

    #[inline]
    pub fn has_accepts_from(&self) -> bool {
        self.profiles.has_accepts_from()
    }

    pub fn has_polygons(&self) -> bool {
        self.profiles.has_polygons()
    }

    #[inline]
    pub fn has_expiries(&self) -> bool {
        self.profiles.has_expiries()
    }

    pub fn expires_between(&self, one: Clock, other: Clock) -> bool {
        self.profiles.expires_between(one, other)
    }

    pub fn reindex(&mut self, numbering: Numbering<'_>) {
        self.profiles.reindex(numbering);
    }

    #[inline]
    pub fn site(&self, ssi: Ssi) -> Option<SiteId> {
        self.sites.get(ssi).and_then(site_id)
    }

    pub fn runs(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &Profile)> {
        self.profile_ids.runs(range).filter_map(|(run, id)| Some((run, self.profiles.get(id?)?)))
    }

    pub fn placements(&self, range: SsiRange) -> impl Iterator<Item = Placement<'_>> {
        self.runs(range).flat_map(|(run, profile)| {
            let sites = self.sites.runs(run);
            sites.map(move |(identities, site)| Placement {
                identities,
                profile,
                site: site.and_then(site_id),
            })
        })
    }

    pub fn set(&mut self, range: SsiRange, profile: Option<&Profile>, numbering: Numbering<'_>) {
        let id = profile.map(|profile| self.profiles.acquire(profile, range.count(), numbering));
        self.profile_ids.set(range, id, |old, users| self.profiles.release(old, users));
        if profile.is_none_or(|profile| profile.kind == Kind::Group) {
            self.sites.set(range, None, |_, _| {});
        }
    }

    pub fn register(&mut self, range: SsiRange, site: Option<SiteId>) {
        if site.is_none() {
            return self.sites.set(range, None, |_, _| {});
        }
        for (run, id) in self.profile_ids.runs(range) {
            if id.and_then(|id| self.profiles.get(id)).is_some_and(|profile| profile.kind == Kind::Subscriber)
            {
                self.sites.set(run, site.map(|site| site.get().into()), |_, _| {});
            }
        }
    }
}

#[inline]
fn site_id(number: u32) -> Option<SiteId> {
    SiteId::new(number as u16)
}
