//! What subscriber words refer to.

use tetrascreen_layout::tables::{
    AREAS_ON_HOST, BARRING_ON_HOST, CLOSED_USER_GROUP_ON_HOST, SHORT_NUMBERS_ON_HOST, Sizes, SubscriberWord,
};
use tetrascreen_swmi::{InternationalPrefix, Placement, Settings, SiteId};

use super::areas::AreaSets;
use super::barring::{self, BarringLists, ClosedUserGroups};
use super::mirror::Mirror;
use super::pool::{Handle, Pool, Store};
use super::short_numbers::ShortNumberLists;

/// Whether the gateware would treat these identities differently from one that is not listed.
pub fn has_services(&Placement { profile, site, .. }: &Placement<'_>) -> bool {
    site.is_some()
        || profile.closed_user_group.is_some()
        || profile.barring.as_deref().is_some_and(barring::bars_anything)
        || profile.short_numbers.is_some()
        || profile.areas.as_ref().is_some_and(|areas| !areas.is_empty())
}

/// A registration, and a profile as references to the pools. The default has no services.
#[derive(Clone, Copy, Debug, Default)]
pub struct Services {
    site: Option<SiteId>,
    closed_user_group: Option<Handle>,
    barring: Option<Handle>,
    /// The barring list can never fit, so it has no handle.
    barring_too_long: bool,
    short_numbers: Option<Handle>,
    areas: Option<Handle>,
}

#[derive(Debug)]
pub struct Definitions {
    prefix: InternationalPrefix,
    closed_user_groups: Pool<ClosedUserGroups>,
    barring: Pool<BarringLists>,
    short_numbers: Pool<ShortNumberLists>,
    areas: Pool<AreaSets>,
}

impl Definitions {
    pub fn new(sizes: Sizes, settings: &Settings) -> Self {
        Self {
            prefix: settings.international_prefix,
            closed_user_groups: ClosedUserGroups::pool(),
            barring: BarringLists::pool(sizes),
            short_numbers: ShortNumberLists::pool(sizes, settings.home),
            areas: AreaSets::pool(sizes, settings.nearby),
        }
    }

    /// Counts one more user of each definition in the profile, and writes the new ones into free slots.
    pub fn acquire(
        &mut self,
        Placement { profile, site, .. }: Placement<'_>,
        mirror: &mut Mirror,
    ) -> Services {
        let barring = profile.barring.as_deref().filter(|list| barring::bars_anything(list));
        let rows = barring.and_then(|list| barring::rows(list, self.prefix));
        let areas = profile.areas.as_ref().filter(|areas| !areas.is_empty());
        Services {
            site,
            closed_user_group: profile
                .closed_user_group
                .map(|it| self.closed_user_groups.acquire(&it, mirror)),
            barring: rows.map(|rows| self.barring.acquire(&rows, mirror)),
            barring_too_long: barring.is_some() && rows.is_none(),
            short_numbers: profile
                .short_numbers
                .as_ref()
                .map(|list| self.short_numbers.acquire(list, mirror)),
            areas: areas.map(|areas| self.areas.acquire(areas, mirror)),
        }
    }

    pub fn share(&mut self, services: Services) {
        services.closed_user_group.into_iter().for_each(|handle| self.closed_user_groups.share(handle));
        services.barring.into_iter().for_each(|handle| self.barring.share(handle));
        services.short_numbers.into_iter().for_each(|handle| self.short_numbers.share(handle));
        services.areas.into_iter().for_each(|handle| self.areas.share(handle));
    }

    pub fn release(&mut self, services: Services) {
        services.closed_user_group.into_iter().for_each(|handle| self.closed_user_groups.release(handle));
        services.barring.into_iter().for_each(|handle| self.barring.release(handle));
        services.short_numbers.into_iter().for_each(|handle| self.short_numbers.release(handle));
        services.areas.into_iter().for_each(|handle| self.areas.release(handle));
    }

    pub fn word(&self, ssi: u32, services: Services) -> SubscriberWord {
        let Services { site, closed_user_group, barring, barring_too_long, short_numbers, areas } = services;
        let barring = reference(&self.barring, barring, BARRING_ON_HOST.into()) as u8;
        SubscriberWord {
            used: true,
            ssi,
            registered: site.is_some(),
            site: site.map_or(0, SiteId::get),
            closed_user_group: reference(
                &self.closed_user_groups,
                closed_user_group,
                CLOSED_USER_GROUP_ON_HOST,
            ),
            barring: if barring_too_long { BARRING_ON_HOST } else { barring },
            short_numbers: reference(&self.short_numbers, short_numbers, SHORT_NUMBERS_ON_HOST),
            areas: reference(&self.areas, areas, AREAS_ON_HOST),
        }
    }

    /// Once the calls under way are done, gives the room of unused definitions to those that wait for it.
    /// Returns whether that has changed the word of any subscriber.
    pub fn recycle(&mut self, mirror: &mut Mirror) -> bool {
        mirror.barrier();
        let closed_user_groups = self.closed_user_groups.collect(mirror);
        let barring = self.barring.collect(mirror);
        let short_numbers = self.short_numbers.collect(mirror);
        let areas = self.areas.collect(mirror);
        mirror.barrier();
        if areas {
            self.areas.store.place_waiting_areas(mirror);
        }
        (closed_user_groups && self.closed_user_groups.place_waiting(mirror))
            | (barring && self.barring.place_waiting(mirror))
            | (short_numbers && self.short_numbers.place_waiting(mirror))
            | (areas && self.areas.place_waiting(mirror))
    }
}

fn reference(pool: &Pool<impl Store>, handle: Option<Handle>, on_host: u16) -> u16 {
    handle.map_or(0, |handle| pool.index(handle).unwrap_or(on_host))
}
