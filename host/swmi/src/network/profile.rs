//! What a subscriber or group has.

use std::sync::Arc;

use tetrascreen_pdu::{Ssi, SsiRange};

use crate::{
    AccessPriority, AreaSet, Barring, Deliveries, Delivery, Moment, SharedAdmin, ShortNumbers, Subject,
};

/// Whether an identity is one user's or a group's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An individual subscriber.
    Subscriber,
    /// A group.
    Group,
}

/// The number of a closed user group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClosedUserGroup(pub u16);

/// The services of a subscriber or group. A network stores equal profiles, and equal parts of them, once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Profile {
    /// Subscriber or group.
    pub kind: Kind,
    /// Whether it may call emergency destinations and nothing else, as befits a stolen radio.
    pub suspended: bool,
    /// After this it [counts as suspended](crate::Network::is_suspended).
    pub valid_until: Option<Moment>,
    /// Whom it takes calls and messages from, if not everyone. An empty set admits nobody.
    pub accepts_from: Option<Arc<Identities>>,
    /// The closed user group that it belongs to.
    pub closed_user_group: Option<ClosedUserGroup>,
    /// What it may not call (BOC).
    pub barring: Option<Arc<Barring>>,
    /// Its short numbers (SNA). An empty list still counts as a subscription.
    pub short_numbers: Option<Arc<ShortNumbers>>,
    /// Its areas (AS). An empty set does not count as a subscription.
    pub areas: Option<Arc<AreaSet>>,
    /// Its access priority levels (AP).
    pub access_priority: Option<Arc<AccessPriority>>,
    /// The rest, which screening never reads.
    pub admin: SharedAdmin,
}

impl Profile {
    /// A profile with no services.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            suspended: false,
            valid_until: None,
            accepts_from: None,
            closed_user_group: None,
            barring: None,
            short_numbers: None,
            areas: None,
            access_priority: None,
            admin: SharedAdmin::default(),
        }
    }

    /// What was asked for the delivery of `subject`, if anything, and how far it has got.
    pub fn delivery(&self, subject: Subject) -> Option<Delivery> {
        self.admin.deliveries.as_ref()?.get(subject)
    }

    /// Records the delivery of `subject`, or with `None` that none is wanted.
    pub fn set_delivery(&mut self, subject: Subject, delivery: Option<Delivery>) {
        Deliveries::set(&mut self.admin.deliveries, subject, delivery);
    }
}

/// A set of identities, collected from ranges in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Identities(Vec<SsiRange>);

impl Identities {
    /// The set as ascending ranges with gaps between them.
    pub fn ranges(&self) -> &[SsiRange] {
        &self.0
    }

    /// Whether `ssi` is in the set.
    pub fn contains(&self, ssi: Ssi) -> bool {
        self.0
            .get(self.0.partition_point(|range| range.last() < ssi))
            .is_some_and(|range| range.contains(ssi))
    }

    /// Those that are not in `others`.
    pub(super) fn without(&self, others: &Self) -> Self {
        let part = |first, end: u32| SsiRange::new(Ssi::new(first)?, Ssi::new(end.checked_sub(1)?)?);
        let mut rest = Vec::new();
        for range in &self.0 {
            let mut next = range.first().get();
            let later = &others.0[others.0.partition_point(|other| other.last() < range.first())..];
            for hole in later.iter().take_while(|other| other.first() <= range.last()) {
                rest.extend(part(next, hole.first().get()));
                next = hole.last().get() + 1;
            }
            rest.extend(part(next, range.last().get() + 1));
        }
        Self(rest)
    }
}

impl FromIterator<SsiRange> for Identities {
    fn from_iter<I: IntoIterator<Item = SsiRange>>(ranges: I) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| kept.union(*next).map(|both| *kept = both).is_some());
        Self(ranges)
    }
}
