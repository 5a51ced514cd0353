//! The notices that may yet be acknowledged.
//!
//! An ACK does not say which copy of a notice it answers. If a definition changes while one is on its way, the ACK of
//! the old notice must not count for the new, which may have been lost. A radio answers in order, so an ACK belongs to
//! the oldest copy that is unanswered, or to a later one: it counts only if all of those say the same.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Instant;

use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::{BitBuf, ShortNumber, Ssi};

use crate::Subject;

/// The most copies that are remembered for one radio. An ACK of an older one is taken for that of a later.
const MAX_COPIES: usize = 1024;

/// All that an ACK says of what it answers: the service, and in SNA the short number.
pub(super) type Topic = (SsType, Option<ShortNumber>);

pub(super) fn topic(subject: Subject) -> Topic {
    (subject.service(), if let Subject::ShortNumber(number) = subject { Some(number) } else { None })
}

#[derive(Clone, Copy, Debug)]
struct SentCopy {
    topic: Topic,
    digest: u64,
    /// From then on it counts as lost.
    deadline: Instant,
}

/// Each radio's copies, oldest first.
#[derive(Clone, Debug, Default)]
pub(super) struct InFlight(BTreeMap<Ssi, Vec<SentCopy>>);

impl InFlight {
    pub fn add(&mut self, ssi: Ssi, topic: Topic, notices: &[BitBuf], deadline: Instant) {
        let copies = self.0.entry(ssi).or_default();
        let digest = BuildHasherDefault::<DefaultHasher>::new().hash_one(notices);
        copies.drain(..copies.len().saturating_sub(MAX_COPIES - 1));
        copies.push(SentCopy { topic, digest, deadline });
    }

    /// Takes an ACK, and says whether it is sure to be that of the latest notice.
    pub fn answer(&mut self, now: Instant, ssi: Ssi, topic: Topic) -> bool {
        let Some(copies) = self.0.get_mut(&ssi) else { return true };
        copies.retain(|copy| now < copy.deadline);
        let oldest = copies.iter().position(|copy| copy.topic == topic).map(|index| copies.remove(index));
        let is_sure = oldest.is_none_or(|oldest| {
            copies.iter().all(|copy| copy.topic != topic || copy.digest == oldest.digest)
        });
        if copies.is_empty() {
            self.0.remove(&ssi);
        }
        is_sure
    }

    pub fn expire(&mut self, now: Instant) {
        self.0.retain(|_, copies| copies.iter().any(|copy| now < copy.deadline));
    }
}
