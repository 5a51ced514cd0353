//! What the identities' records refer to.

use tetrascreen_layout::tables::{
    ACCEPTS_ON_HOST, AREAS_ON_HOST, BARRING_ON_HOST, CLOSED_USER_GROUP_ON_HOST, IdentityWord,
    SHORT_NUMBERS_ON_HOST, SITE_ON_HOST, Standing,
};
use tetrascreen_swmi::{Settings, SiteId};

use super::accepts::{self, AcceptedCallers};
use super::areas::AreaSets;
use super::barring::{self, BarringLists, ClosedUserGroups};
use super::mirror::Mirror;
use super::pool::{Handle, Pool, Store};
use super::short_numbers::ShortNumberLists;
use super::source::{Registration, Run};

/// A record, with handles in place of indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Services {
    pub registration: Registration,
    standing: Standing,
    /// The host decides the calls to these identities, so `accepts_from` has no handle.
    called_on_host: bool,
    accepts_from: Option<Handle>,
    closed_user_group: Option<Handle>,
    /// A restriction covers these identities, so `barring` has no handle.
    barring_on_host: bool,
    barring: Option<Handle>,
    short_numbers: Option<Handle>,
    areas: Option<Handle>,
}

impl Services {
    /// The same, registered elsewhere.
    pub fn at(self, registration: Registration) -> Self {
        Self { registration, ..self }
    }

    /// As [`Run::is_guarded`].
    pub fn is_guarded(self) -> bool {
        self.called_on_host || self.accepts_from.is_some()
    }
}

#[derive(Debug)]
pub struct Definitions {
    accepts_from: Pool<AcceptedCallers>,
    closed_user_groups: Pool<ClosedUserGroups>,
    barring: Pool<BarringLists>,
    short_numbers: Pool<ShortNumberLists>,
    areas: Pool<AreaSets>,
    /// One of the sites that are handed back, if any is. See [`Restricted::stand_in`](super::restricted::Restricted::stand_in).
    pub stand_in: Option<SiteId>,
}

impl Definitions {
    pub fn new(settings: &Settings) -> Self {
        Self {
            accepts_from: AcceptedCallers::pool(),
            closed_user_groups: ClosedUserGroups::pool(),
            barring: BarringLists::pool(settings),
            short_numbers: ShortNumberLists::pool(settings),
            areas: AreaSets::pool(settings.nearby),
            stand_in: None,
        }
    }

    /// Finds each of the run's definitions, and writes the new ones into free slots.
    pub fn services(&mut self, run: &Run<'_>, registration: Registration, mirror: &mut Mirror) -> Services {
        let profile = run.profile;
        let accepts_from = profile.and_then(|profile| profile.accepts_from.as_ref());
        let called_on_host =
            run.called_on_host || accepts_from.is_some_and(|list| accepts::is_too_long(list));
        let group = profile.and_then(|profile| profile.closed_user_group);
        let barring = profile.and_then(|profile| profile.barring.as_ref());
        let short_numbers = profile.and_then(|profile| profile.short_numbers.as_ref());
        let areas = profile.and_then(|profile| profile.areas.as_ref());
        Services {
            registration,
            standing: run.standing,
            called_on_host,
            accepts_from: accepts_from
                .filter(|_| !called_on_host)
                .map(|list| self.accepts_from.intern(list, mirror)),
            closed_user_group: group.map(|group| self.closed_user_groups.intern(&group, mirror)),
            barring_on_host: run.barring_on_host,
            barring: barring
                .filter(|list| !run.barring_on_host && barring::bars_anything(list))
                .map(|list| self.barring.intern(list, mirror)),
            short_numbers: short_numbers.map(|list| self.short_numbers.intern(list, mirror)),
            areas: areas.filter(|set| !set.is_empty()).map(|set| self.areas.intern(set, mirror)),
        }
    }

    /// Counts more identities, or fewer, as having `services`.
    pub fn count_users(&mut self, services: Services, change: i64) {
        services.accepts_from.into_iter().for_each(|handle| self.accepts_from.count_users(handle, change));
        (services.closed_user_group.into_iter())
            .for_each(|handle| self.closed_user_groups.count_users(handle, change));
        services.barring.into_iter().for_each(|handle| self.barring.count_users(handle, change));
        services.short_numbers.into_iter().for_each(|handle| self.short_numbers.count_users(handle, change));
        services.areas.into_iter().for_each(|handle| self.areas.count_users(handle, change));
    }

    pub fn record(&self, services: Services) -> IdentityWord {
        let (registered, site) = match services.registration {
            Registration::Nowhere => (false, 0),
            Registration::At(site) => (true, site.get()),
            Registration::OnHost => self.stand_in.map_or((false, SITE_ON_HOST), |site| (true, site.get())),
        };
        let accepts_from = reference(&self.accepts_from, services.accepts_from, ACCEPTS_ON_HOST.into()) as u8;
        let barring = reference(&self.barring, services.barring, BARRING_ON_HOST.into()) as u8;
        let group = services.closed_user_group;
        IdentityWord {
            standing: services.standing,
            registered,
            site,
            closed_user_group: reference(&self.closed_user_groups, group, CLOSED_USER_GROUP_ON_HOST),
            barring: if services.barring_on_host { BARRING_ON_HOST } else { barring },
            accepts_from: if services.called_on_host { ACCEPTS_ON_HOST } else { accepts_from },
            short_numbers: reference(&self.short_numbers, services.short_numbers, SHORT_NUMBERS_ON_HOST),
            areas: reference(&self.areas, services.areas, AREAS_ON_HOST),
        }
    }

    /// After a commit, gives the room of unused definitions to those that wait for it. Returns whether that has
    /// changed any record.
    pub fn recycle(&mut self, mirror: &mut Mirror) -> bool {
        let sets_erased = self.areas.collect(mirror);
        if sets_erased {
            self.areas.store.place_waiting_areas(mirror);
        }
        (sets_erased && self.areas.place_waiting(mirror))
            | self.accepts_from.recycle(mirror)
            | self.closed_user_groups.recycle(mirror)
            | self.barring.recycle(mirror)
            | self.short_numbers.recycle(mirror)
    }
}

fn reference(pool: &Pool<impl Store>, handle: Option<Handle>, on_host: u16) -> u16 {
    handle.map_or(0, |handle| pool.index(handle).unwrap_or(on_host))
}
