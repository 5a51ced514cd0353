//! The definitions that calls are screened against.
//!
//! They hold only what decides a call. Names and places in a file belong in tables beside them, keyed by
//! identity or site, so that two definitions that differ only in name are still stored once.

mod access_priority;
mod admin;
mod area;
mod area_definition;
mod barring;
mod change;
mod delivery;
mod dial_plan;
mod directory;
mod leaf;
mod number;
mod outline;
mod profile;
mod profiles;
mod restrictions;
mod settings;
mod short_numbers;
mod site;
mod string_index;
mod strings;
mod time;
mod trie;

use std::collections::BTreeSet;
use std::sync::Arc;

use tetrascreen_pdu::{Ssi, SsiRange, Tsi};

pub use self::access_priority::*;
pub use self::admin::{Admin, SharedAdmin};
pub use self::area::{Area, AreaEntry, AreaSet, Follow, SiteList};
pub use self::barring::{Barring, Services};
pub use self::change::{Change, Touched};
pub use self::delivery::{Deliveries, Delivery, Progress, Subject};
pub use self::dial_plan::{CountryCode, DialPlan, DialPlanError, DialPrefix, Numbering, TrunkPrefix};
use self::directory::Directory;
pub use self::directory::Placement;
pub use self::number::FullNumber;
#[doc(hidden)]
pub use self::outline::{Outline, Vertex};
pub use self::profile::{ClosedUserGroup, Identities, Kind, Profile};
use self::restrictions::Restrictions;
pub(crate) use self::restrictions::{Block, Mask};
pub use self::restrictions::{Restriction, RestrictionState, Scope, Window, Zone};
pub use self::settings::{
    EmergencyDestination, ForeignAuthority, InternationalPrefix, Retry, Settings, Unlisted,
};
pub use self::short_numbers::{ShortNumberEntry, ShortNumbers};
pub use self::site::{LocationArea, Site, SiteId};
pub use self::strings::{ComparedString, Role, StringMatch, Strings};
use self::time::Clock;
pub use self::time::Moment;

/// Everything that is defined for one SwMI: its settings, sites, subscribers, groups and restrictions.
#[derive(Clone, Debug)]
pub struct Network {
    settings: Settings,
    /// Indexed by site id.
    sites: Vec<Option<Site>>,
    directory: Directory,
    /// Each visitor, with the identity lent to it. This only indexes the directory.
    aliases: BTreeSet<(Tsi, Ssi)>,
    restrictions: Restrictions,
    clock: Clock,
}

impl Network {
    /// A network with no sites and no identities.
    pub fn new(settings: Settings) -> Self {
        Self {
            clock: Clock::at(Default::default(), settings.zone()),
            settings,
            sites: Vec::new(),
            directory: Directory::default(),
            aliases: BTreeSet::new(),
            restrictions: Restrictions::default(),
        }
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A site, if it is listed.
    pub fn site(&self, id: SiteId) -> Option<&Site> {
        self.sites.get(usize::from(id.get()))?.as_ref()
    }

    /// The sites, in ascending order of id.
    pub fn sites(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().flatten()
    }

    /// Whether `site` is in `area` for a caller at `caller`. `None` if that depends on the caller, and there is none.
    pub fn covers(&self, area: &Area, site: &Site, caller: Option<&Site>) -> Option<bool> {
        area.contains(site, caller, self.settings.nearby)
    }

    /// The profile of a subscriber or group, if it is listed. This takes the same time in any network.
    #[inline]
    pub fn profile(&self, ssi: Ssi) -> Option<&Profile> {
        self.directory.profile(ssi)
    }

    /// Whom `called` takes calls from, if it is a user or group of this network that does not take everyone's.
    #[inline(always)]
    pub(crate) fn accepts_from(&self, called: Tsi) -> Option<&Identities> {
        // A network that has no such list is spared the look-up.
        let may_have = self.directory.has_accepts_from() && called.mni == self.settings.home;
        may_have.then(|| self.profile(called.ssi))??.accepts_from.as_deref()
    }

    /// Whether anyone has a polygon area.
    #[doc(hidden)]
    pub fn has_polygons(&self) -> bool {
        self.directory.has_polygons()
    }

    /// The site at which a subscriber is registered, if it is. That site need not be listed.
    #[inline]
    pub fn registration(&self, ssi: Ssi) -> Option<SiteId> {
        self.directory.site(ssi)
    }

    /// The identity that `user` has here: its own if this is its home, and otherwise the one lent to it, if any.
    pub fn local_identity(&self, user: Tsi) -> Option<Ssi> {
        if user.mni == self.settings.home {
            return Some(user.ssi);
        }
        self.aliases.range((user, Ssi::MIN)..=(user, Ssi::MAX)).next().map(|&(_, alias)| alias)
    }

    /// Who has the identity `ssi` here: a visitor, or else a user of this network.
    pub fn full_identity(&self, ssi: Ssi) -> Tsi {
        self.profile(ssi)
            .and_then(|profile| profile.admin.visitor)
            .unwrap_or(Tsi { mni: self.settings.home, ssi })
    }

    /// The listed identities in ascending order, as the longest runs that share a profile.
    pub fn runs(&self) -> impl Iterator<Item = (SsiRange, &Profile)> {
        self.runs_within(SsiRange::ALL)
    }

    /// Each distinct profile, with how many identities have it, in no order. This reads no identity.
    #[doc(hidden)]
    pub fn profiles(&self) -> impl Iterator<Item = (&Profile, u32)> {
        self.directory.profiles()
    }

    /// [`Network::runs`], cut to `range`.
    pub fn runs_within(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &Profile)> {
        self.directory.runs(range)
    }

    /// [`Network::runs`], divided wherever neighbours are registered at different sites.
    pub fn placements(&self) -> impl Iterator<Item = Placement<'_>> {
        self.placements_within(SsiRange::ALL)
    }

    /// [`Network::placements`], cut to `range`.
    pub fn placements_within(&self, range: SsiRange) -> impl Iterator<Item = Placement<'_>> {
        self.directory.placements(range)
    }

    /// Makes a change. This is the only way in which its definitions change, and it cannot fail.
    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Settings(settings) => {
                if settings.numbering() != self.settings.numbering() {
                    self.directory.reindex(settings.numbering());
                }
                self.settings.clone_from(settings);
                self.clock = Clock::at(self.clock.now, settings.zone());
                self.restrictions.follow(self.clock);
                self.restrictions.forget_index();
            }
            Change::Site(site) => *self.site_slot(site.id) = Some(*site),
            Change::RemoveSite(id) => *self.site_slot(*id) = None,
            Change::Profile { identities, profile } => self.list(*identities, Some(profile)),
            Change::RemoveIdentities(identities) => self.list(*identities, None),
            Change::Registration { identities, site } => self.directory.register(*identities, *site),
            Change::Barring { identities, barring } => self.bar(*identities, barring),
            Change::Restriction { name, restriction } => {
                self.restrictions.set(name, restriction.as_ref(), self.clock)
            }
        }
    }

    fn list(&mut self, identities: SsiRange, profile: Option<&Profile>) {
        if !self.aliases.is_empty() {
            for (run, old) in self.directory.runs(identities) {
                if let Some(user) = old.admin.visitor {
                    self.aliases
                        .extract_if((user, run.first())..=(user, run.last()), |_| true)
                        .for_each(drop);
                }
            }
        }
        self.aliases
            .extend(profile.and_then(|profile| profile.admin.visitor).map(|user| (user, identities.first())));
        self.directory.set(identities, profile, self.settings.numbering());
    }

    fn site_slot(&mut self, id: SiteId) -> &mut Option<Site> {
        self.restrictions.forget_index();
        let index = usize::from(id.get());
        self.sites.resize(self.sites.len().max(index + 1), None);
        &mut self.sites[index]
    }

    fn bar(&mut self, identities: SsiRange, barring: &Option<Arc<Barring>>) {
        let mut rest = Some(identities);
        while let Some((run, profile)) = rest.and_then(|rest| self.runs_within(rest).next()) {
            if profile.kind == Kind::Subscriber {
                let profile = Profile { barring: barring.clone(), ..profile.clone() };
                self.directory.set(run, Some(&profile), self.settings.numbering());
            }
            rest = Ssi::new(run.last().get() + 1).and_then(|next| SsiRange::new(next, identities.last()));
        }
    }
}
