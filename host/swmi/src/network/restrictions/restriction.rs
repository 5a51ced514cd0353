//! One restriction: whom it covers, where and when.

use std::sync::Arc;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use tetrascreen_pdu::{Ssi, SsiRange};

use super::Window;
use crate::network::time::{Clock, DAY, Edge, day_number};
use crate::{Area, AreaEntry, Barring, Identities, Moment, Network, SiteId, SiteList};

/// A barring list that holds on top of the callers' own, for some callers, at some sites, at some times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restriction {
    /// What it bars.
    pub barring: Arc<Barring>,
    /// The name of that list.
    pub barring_name: String,
    /// Where the caller must be, if not anywhere.
    pub zone: Option<Zone>,
    /// Whom it covers, if not everyone.
    pub callers: Option<Identities>,
    /// Whom it leaves alone.
    pub except_callers: Identities,
    /// It is in force only in these, if there are any.
    pub hours: Vec<Window>,
    /// It is not in force in these.
    pub except_hours: Vec<Window>,
    /// When it begins.
    pub from: Option<Moment>,
    /// When it ends.
    pub until: Option<Moment>,
    /// Whether it is switched on.
    pub enabled: bool,
}

/// The sites that a [`Restriction`] covers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zone {
    /// These, listed or not.
    Sites(SiteList),
    /// Those of the area with this name. One that follows the caller has none.
    Area(String, Arc<AreaEntry>),
}

/// Whether a [`Restriction`] is in force, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RestrictionState {
    /// It is in force.
    InForce,
    /// It has not begun, or this is outside its hours.
    Waiting,
    /// Its end has passed, or the last of its hours.
    Ended,
    /// It is switched off.
    Disabled,
}

impl RestrictionState {
    /// The name in results and documents, such as `in_force`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::InForce => "in_force",
            Self::Waiting => "waiting",
            Self::Ended => "ended",
            Self::Disabled => "disabled",
        }
    }

    /// Whether it is in force, or may come into force with no change to it.
    pub const fn is_armed(self) -> bool {
        matches!(self, Self::InForce | Self::Waiting)
    }
}

impl Zone {
    /// Its sites, in ascending order.
    pub fn sites(&self, network: &Network) -> Vec<SiteId> {
        match self {
            Self::Sites(list) => list.ids().into(),
            Self::Area(_, area) if let Area::Sites(list) = &**area.area() => list.ids().into(),
            Self::Area(..) => {
                network.sites().map(|site| site.id).filter(|&id| self.has(network, id)).collect()
            }
        }
    }

    fn has(&self, network: &Network, id: SiteId) -> bool {
        match self {
            Self::Sites(list) => list.ids().binary_search(&id).is_ok(),
            Self::Area(_, area) if let Area::Sites(list) = &**area.area() => {
                list.ids().binary_search(&id).is_ok()
            }
            Self::Area(_, area) => {
                network.site(id).and_then(|site| network.covers(area.area(), site, None)) == Some(true)
            }
        }
    }
}

impl Restriction {
    /// One that is always in force, for everyone and everywhere.
    pub fn new(barring_name: impl Into<String>, barring: Arc<Barring>) -> Self {
        Self {
            barring,
            barring_name: barring_name.into(),
            zone: None,
            callers: None,
            except_callers: Identities::default(),
            hours: Vec::new(),
            except_hours: Vec::new(),
            from: None,
            until: None,
            enabled: true,
        }
    }

    /// Whether it covers `caller` at `site`, when it is in force.
    pub fn covers(&self, network: &Network, caller: Ssi, site: Option<SiteId>) -> bool {
        self.callers.as_ref().is_none_or(|callers| callers.contains(caller))
            && !self.except_callers.contains(caller)
            && self.zone.as_ref().is_none_or(|zone| site.is_some_and(|site| zone.has(network, site)))
    }

    /// Its `callers`, less its `except_callers`.
    pub fn covered_callers(&self) -> Identities {
        let everyone = [SsiRange::ALL].into_iter().collect();
        self.callers.as_ref().unwrap_or(&everyone).without(&self.except_callers)
    }

    /// Whether it depends on the time zone.
    pub fn has_local_times(&self) -> bool {
        self.windows().next().is_some() || self.from.into_iter().chain(self.until).any(Moment::is_local)
    }

    /// Its state at `time`.
    pub fn state_at(&self, time: Timestamp, zone: &TimeZone) -> RestrictionState {
        self.state(Clock::at(time, zone))
    }

    /// When it next comes into force or leaves it after `time`, if it ever does.
    pub fn next_change(&self, time: Timestamp, zone: &TimeZone) -> Option<Timestamp> {
        let is_in_force = |time| self.state_at(time, zone) == RestrictionState::InForce;
        let ends = self.from.map(Moment::start).into_iter().chain(self.until.map(Moment::end));
        let mut changes: Vec<_> = ends.filter_map(|edge| edge.instant(zone)).chain([time]).collect();

        // The hours repeat each week between these days, so a change that is to come does so soon after one of them.
        let dates = self.windows().flat_map(|window| [window.first_day, window.last_day]).flatten();
        let days = changes.iter().map(|&time| Clock::at(time, zone).local.div_euclid(DAY));
        let mut days: Vec<_> = days.chain(dates.map(day_number)).flat_map(|day| day - 1..=day + 15).collect();
        days.sort_unstable();
        days.dedup();
        let open = days.into_iter().flat_map(|day| self.windows().filter_map(move |window| window.on(day)));
        changes.extend(
            open.flat_map(|span| [span.start, span.end]).filter_map(|local| Edge::Local(local).instant(zone)),
        );
        changes.sort_unstable();
        let was_in_force = is_in_force(time);
        changes.into_iter().find(|&change| change > time && is_in_force(change) != was_in_force)
    }

    /// Whether its state depends on the time.
    pub(super) fn is_timed(&self) -> bool {
        self.enabled && (self.windows().next().is_some() || self.from.or(self.until).is_some())
    }

    pub(super) fn state(&self, clock: Clock) -> RestrictionState {
        let is_within = |windows: &[Window]| windows.iter().any(|window| window.contains(clock.local));
        let has_hours = !self.hours.is_empty();
        if !self.enabled {
            RestrictionState::Disabled
        } else if self.until.is_some_and(|until| clock.has_reached(until.end()))
            || (has_hours && self.hours.iter().all(|window| window.is_over(clock.local)))
        {
            RestrictionState::Ended
        } else if self.from.is_some_and(|from| !clock.has_reached(from.start()))
            || (has_hours && !is_within(&self.hours))
            || is_within(&self.except_hours)
        {
            RestrictionState::Waiting
        } else {
            RestrictionState::InForce
        }
    }

    fn windows(&self) -> impl Iterator<Item = &Window> {
        self.hours.iter().chain(&self.except_hours)
    }
}
