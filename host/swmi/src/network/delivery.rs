//! Which definitions are to be sent to a radio. The control plane builds each notice from the definition that is
//! in force when it is sent, so only the request is stored.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;

use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::{AreaNumber, ShortNumber};

use crate::Profile;

/// A definition, or its removal, that a radio can be told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Subject {
    /// One short number.
    ShortNumber(ShortNumber),
    /// One area.
    Area(AreaNumber),
    /// The barring.
    Barring,
    /// The access priority levels.
    AccessPriority,
}

impl Subject {
    /// The service that it belongs to.
    pub fn service(self) -> SsType {
        match self {
            Self::ShortNumber(_) => SsType::SNA,
            Self::Area(_) => SsType::AS,
            Self::Barring => SsType::BOC,
            Self::AccessPriority => SsType::AP,
        }
    }
}

/// How far a delivery has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Progress {
    /// It has not been sent, or not been acknowledged.
    Waiting,
    /// It is done, or is now up to a visited SwMI.
    Delivered,
    /// The radio refused it or lacks the service, or no PDU can hold it.
    Refused,
}

/// A request to have a definition sent to its user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Delivery {
    /// Whether the radio is to acknowledge it.
    pub acknowledge: bool,
    /// How far it has got.
    pub progress: Progress,
    /// While it waits, when it was last sent with no answer, not counting retries. It is a whole minute, so that a
    /// silent fleet goes on sharing a few profiles.
    pub sent: Option<SystemTime>,
    /// The radio may hold access priority levels for services that no longer have any. No PDU removes levels, so
    /// those services are given default ones.
    pub resets: bool,
}

impl Delivery {
    /// A delivery that has got as far as `progress`.
    pub fn new(acknowledge: bool, progress: Progress) -> Self {
        Self { acknowledge, progress, sent: None, resets: false }
    }

    /// The same request, at `progress` and with no attempt on record.
    #[must_use]
    pub fn at(self, progress: Progress) -> Self {
        Self { progress, sent: None, resets: self.resets && progress != Progress::Delivered, ..self }
    }

    /// What the two flags of a definition ask for.
    pub(crate) fn requested(deliver: bool, acknowledge: bool) -> Option<Self> {
        deliver.then_some(Self::new(acknowledge, Progress::Waiting))
    }
}

/// The deliveries of a subscriber or group, collected from pairs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Deliveries(Vec<(Subject, Delivery)>);

impl Deliveries {
    /// The delivery of `subject`.
    pub fn get(&self, subject: Subject) -> Option<Delivery> {
        Some(self.0[self.find(subject).ok()?].1)
    }

    /// They are in order of subject. A map's smallest node would be several times their usual size.
    fn find(&self, subject: Subject) -> Result<usize, usize> {
        self.0.binary_search_by_key(&subject, |&(subject, _)| subject)
    }

    /// The deliveries, in ascending order of subject.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Subject, Delivery)> {
        self.0.iter().copied()
    }

    /// Keeps `slot` at `None` while it is empty, so that equal profiles compare equal.
    pub(super) fn set(slot: &mut Option<Arc<Self>>, subject: Subject, delivery: Option<Delivery>) {
        let all = Arc::make_mut(slot.get_or_insert_default());
        match (all.find(subject), delivery) {
            (Ok(index), Some(delivery)) => all.0[index].1 = delivery,
            (Ok(index), None) => _ = all.0.remove(index),
            (Err(index), Some(delivery)) => {
                all.0.reserve_exact(1);
                all.0.insert(index, (subject, delivery));
            }
            (Err(_), None) => {}
        }
        slot.take_if(|deliveries| deliveries.0.is_empty());
    }
}

impl FromIterator<(Subject, Delivery)> for Deliveries {
    fn from_iter<I: IntoIterator<Item = (Subject, Delivery)>>(deliveries: I) -> Self {
        Self(BTreeMap::from_iter(deliveries).into_iter().collect())
    }
}

#[doc(hidden)]
impl Profile {
    /// Its deliveries, in ascending order of subject.
    pub fn deliveries(&self) -> impl Iterator<Item = (Subject, Delivery)> {
        self.admin.deliveries.iter().flat_map(|deliveries| deliveries.iter())
    }

    /// The subjects that it has a definition of, in ascending order.
    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        let numbers = self.short_numbers.iter().flat_map(|list| list.iter());
        let areas = self.areas.iter().flat_map(|areas| areas.iter());
        (numbers.map(|(number, _)| Subject::ShortNumber(number)))
            .chain(areas.map(|(number, _)| Subject::Area(number)))
            .chain(self.barring.as_ref().map(|_| Subject::Barring))
            .chain(self.access_priority.as_ref().map(|_| Subject::AccessPriority))
    }

    /// Whether `subject` is one of [`Profile::subjects`]. If not, its delivery is that of a removal.
    pub fn defines(&self, subject: Subject) -> bool {
        match subject {
            Subject::ShortNumber(number) => {
                self.short_numbers.as_ref().is_some_and(|list| list.get(number).is_some())
            }
            Subject::Area(number) => self.areas.as_ref().is_some_and(|areas| areas.get(number).is_some()),
            Subject::Barring => self.barring.is_some(),
            Subject::AccessPriority => self.access_priority.is_some(),
        }
    }
}
