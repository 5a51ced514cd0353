//! The definitions that calls are screened against.
//!
//! They hold only what decides a call. Names and places in a file belong in tables beside them, keyed by
//! identity or site, so that two definitions that differ only in name are still stored once.

mod area;
mod area_definition;
mod barring;
mod change;
mod directory;
mod profile;
mod profiles;
mod settings;
mod short_numbers;
mod site;

use tetrascreen_pdu::{Ssi, SsiRange};

pub use self::area::{Area, AreaEntry, AreaSet, Follow, SiteList};
pub use self::barring::{Barring, FullNumber, Services, Strings};
pub use self::change::{Change, Touched};
use self::directory::Directory;
pub use self::profile::{ClosedUserGroup, Identities, Kind, Profile};
pub use self::settings::{EmergencyDestination, InternationalPrefix, Settings};
pub use self::short_numbers::{ShortNumberEntry, ShortNumbers};
pub use self::site::{LocationArea, Site, SiteId};

/// Everything that is defined for one SwMI: its settings, sites, subscribers and groups.
#[derive(Clone, Debug)]
pub struct Network {
    settings: Settings,
    /// Indexed by site id.
    sites: Vec<Option<Site>>,
    directory: Directory,
}

impl Network {
    /// A network with no sites and no identities.
    pub fn new(settings: Settings) -> Self {
        Self { settings, sites: Vec::new(), directory: Directory::default() }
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

    /// The profile of a subscriber or group, if it is listed. This takes the same time in any network.
    #[inline]
    pub fn profile(&self, ssi: Ssi) -> Option<&Profile> {
        self.directory.get(ssi)
    }

    /// The listed identities in ascending order, as the longest runs that share a profile.
    pub fn runs(&self) -> impl Iterator<Item = (SsiRange, &Profile)> {
        self.runs_within(SsiRange::ALL)
    }

    /// [`Network::runs`], cut to `range`.
    pub fn runs_within(&self, range: SsiRange) -> impl Iterator<Item = (SsiRange, &Profile)> {
        self.directory.runs(range)
    }

    /// Makes a change. This is the only way in which a network changes, and it cannot fail.
    pub fn apply(&mut self, change: &Change) {
        match change {
            Change::Settings(settings) => self.settings.clone_from(settings),
            Change::Site(site) => *self.site_slot(site.id) = Some(*site),
            Change::RemoveSite(id) => *self.site_slot(*id) = None,
            Change::Profile { identities, profile } => self.directory.set(*identities, Some(profile)),
            Change::RemoveIdentities(identities) => self.directory.set(*identities, None),
            Change::Registration { ssi, site } => self.edit_subscribers((*ssi).into(), |it| it.site = *site),
            Change::Barring { identities, barring } => {
                self.edit_subscribers(*identities, |it| it.barring.clone_from(barring));
            }
        }
    }

    fn site_slot(&mut self, id: SiteId) -> &mut Option<Site> {
        let index = usize::from(id.get());
        self.sites.resize(self.sites.len().max(index + 1), None);
        &mut self.sites[index]
    }

    fn edit_subscribers(&mut self, identities: SsiRange, edit: impl Fn(&mut Profile)) {
        let mut rest = Some(identities);
        while let Some((run, profile)) = rest.and_then(|rest| self.runs_within(rest).next()) {
            if profile.kind == Kind::Subscriber {
                let mut profile = profile.clone();
                edit(&mut profile);
                self.directory.set(run, Some(&profile));
            }
            rest = Ssi::new(run.last().get() + 1).and_then(|next| SsiRange::new(next, identities.last()));
        }
    }
}
