//! Restrictions, and all else in a network that depends on the time.
//!
//! A network reads no clock. It is told the time, and works out then what is in force, so that a call need not.

mod index;
mod restriction;
mod window;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use jiff::Timestamp;

use self::index::Index;
pub use self::index::Scope;
pub(crate) use self::index::{Block, Mask};
pub use self::restriction::{Restriction, RestrictionState, Zone};
pub use self::window::Window;
use super::time::Clock;
use crate::{Moment, Network, Profile};

#[derive(Clone, Debug, Default)]
pub(super) struct Restrictions {
    /// Each with its state at the network's time.
    by_name: BTreeMap<Arc<str>, (Arc<Restriction>, RestrictionState)>,
    /// Built when it is first needed, so that a run of changes builds it once.
    index: OnceLock<Arc<Index>>,
    /// For each block of the index. Empty if nothing is in force.
    in_force: Vec<Mask>,
}

impl Restrictions {
    pub fn set(&mut self, name: &Arc<str>, restriction: Option<&Arc<Restriction>>, clock: Clock) {
        match restriction {
            Some(it) => self.by_name.insert(name.clone(), (it.clone(), it.state(clock))),
            None => self.by_name.remove(name),
        };
        self.forget_index();
        self.find_in_force();
    }

    /// For a change to anything that the index is built from.
    pub fn forget_index(&mut self) {
        self.index.take();
    }

    /// Returns whether any state has changed.
    pub fn follow(&mut self, clock: Clock) -> bool {
        let mut has_changed = false;
        for (restriction, state) in self.by_name.values_mut() {
            let old = std::mem::replace(state, restriction.state(clock));
            has_changed |= old != *state;
            if old.is_armed() != state.is_armed() {
                self.index.take();
            }
        }
        if has_changed {
            self.find_in_force();
        }
        has_changed
    }

    fn find_in_force(&mut self) {
        let armed: Vec<_> =
            self.by_name.values().map(|&(_, state)| state).filter(|state| state.is_armed()).collect();
        let mask = |block: &[RestrictionState]| {
            block.iter().rfold(0, |mask, &state| mask << 1 | Mask::from(state == RestrictionState::InForce))
        };
        self.in_force = armed.chunks(Block::SIZE).map(mask).collect();
        if self.in_force.iter().all(|&mask| mask == 0) {
            self.in_force.clear();
        }
    }
}

impl Network {
    /// The restrictions in the order of their names, each with its state at [`Network::time`].
    pub fn restrictions(&self) -> impl Iterator<Item = (&Arc<str>, &Arc<Restriction>, RestrictionState)> {
        self.restrictions.by_name.iter().map(|(name, (restriction, state))| (name, restriction, *state))
    }

    /// The restriction called `name`.
    pub fn restriction(&self, name: &str) -> Option<&Arc<Restriction>> {
        self.restrictions.by_name.get(name).map(|(restriction, _)| restriction)
    }

    /// The time that it was last given, or else the start of 1970.
    pub fn time(&self) -> Timestamp {
        self.clock.now
    }

    /// Puts in force what is due at `time`, which may be earlier than the last. Returns whether that changes the state of
    /// a restriction or a subscriber.
    ///
    /// Call it after changes too: the first call that meets a restriction would otherwise have to index them.
    pub fn set_time(&mut self, time: Timestamp) -> bool {
        let old = std::mem::replace(&mut self.clock, Clock::at(time, self.settings.zone()));
        let has_changed =
            self.restrictions.follow(self.clock) | self.directory.expires_between(old, self.clock);
        self.index();
        has_changed
    }

    /// What [`Network::set_time`] would return.
    #[doc(hidden)]
    pub fn differs_at(&self, time: Timestamp) -> bool {
        let clock = Clock::at(time, self.settings.zone());
        self.restrictions().any(|(_, restriction, state)| restriction.state(clock) != state)
            || self.directory.expires_between(self.clock, clock)
    }

    /// Whether anything depends on the time. Whatever does changes on a whole second.
    pub fn is_timed(&self) -> bool {
        self.directory.has_expiries() || self.restrictions().any(|(_, restriction, _)| restriction.is_timed())
    }

    /// Whether `profile` is suspended, or no longer valid at [`Network::time`].
    #[inline(always)]
    pub fn is_suspended(&self, profile: &Profile) -> bool {
        profile.suspended || profile.valid_until.is_some_and(|until| self.is_past(until))
    }

    #[inline(never)]
    fn is_past(&self, moment: Moment) -> bool {
        self.clock.has_reached(moment.end())
    }

    /// What each [armed](RestrictionState::is_armed) restriction covers. It is the same allocation for as long as it holds.
    #[doc(hidden)]
    pub fn restricted_scopes(&self) -> &Arc<[Scope]> {
        &self.index().scopes
    }

    /// Whether a restriction is in force, or anyone has a `valid_until`.
    #[inline(always)]
    pub(crate) fn has_timed_rules(&self) -> bool {
        self.is_restricted() || self.directory.has_expiries()
    }

    /// Whether any restriction is in force.
    #[inline(always)]
    pub(crate) fn is_restricted(&self) -> bool {
        !self.restrictions.in_force.is_empty()
    }

    /// The blocks of the index, each with those of its restrictions that are in force.
    #[inline]
    pub(crate) fn restrictions_in_force(&self) -> impl Iterator<Item = (&Block, Mask)> {
        self.index().blocks.iter().zip(self.restrictions.in_force.iter().copied())
    }

    #[inline]
    fn index(&self) -> &Index {
        self.restrictions.index.get_or_init(|| {
            let armed = self.restrictions().filter(|(.., state)| state.is_armed());
            Arc::new(Index::new(
                self,
                &armed.map(|(name, restriction, _)| (name, restriction)).collect::<Vec<_>>(),
            ))
        })
    }
}
