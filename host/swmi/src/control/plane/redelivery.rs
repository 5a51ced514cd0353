//! Keeps deliveries true across an operator's edit: a definition that changes is sent again, and nothing else is.
//!
//! A DEFINE needs none of this, since it says itself whether it is to be delivered.

use std::collections::{BTreeSet, HashMap};
use std::ptr;

use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::{Ssi, SsiRange, Tsi};

use crate::control::common::service::ServedUser;
use crate::control::common::users::{record, with_gaps};
use crate::control::services::service;
use crate::{AreaEntry, Change, Delivery, Network, Profile, Progress, Subject};

/// How far the deliveries that an edit lists are taken at their word, where their definitions have not changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restated {
    /// They are requests. Those that are left out go on, and progress stays as it is.
    Requests,
    /// The same, but one that is listed as waiting starts again.
    Restarts,
    /// They are all the requests, so those that are left out end. Progress stays as it is.
    AllRequests,
    /// They hold as they stand.
    Everything,
}

#[doc(hidden)]
impl Network {
    /// Whether a PDU can hold the definition of `subject` that `profile` has.
    pub fn can_deliver(&self, profile: &Profile, subject: Subject) -> bool {
        service(subject.service()).is_some_and(|service| service.can_deliver(self, profile, subject))
    }

    /// The changes that give each profile in `range` what `edit` makes of it. `edit` runs once for each distinct one.
    pub fn edits(&self, range: SsiRange, mut edit: impl FnMut(&Profile) -> Profile) -> Vec<Change> {
        let (mut edited, mut changes) = (HashMap::new(), Vec::new());
        for (run, old) in self.runs_within(range) {
            let new =
                edited.entry(ptr::from_ref(old)).or_insert_with(|| Some(edit(old)).filter(|new| new != old));
            new.iter().for_each(|new| record(&mut changes, run, new));
        }
        changes
    }

    /// What must change in the deliveries of this network, or excerpt of one, if it takes the place of `old`.
    pub fn redeliveries(&self, old: Option<&Self>, restated: Restated) -> Vec<Change> {
        let has_any =
            |network: &Self| network.profiles().any(|(profile, _)| profile.admin.deliveries.is_some());
        if !has_any(self)
            && !old.is_some_and(has_any)
            && self.profiles().all(|(profile, _)| assigned(profile).next().is_none())
        {
            return Vec::new();
        }
        let (mut followed, mut changes) = (HashMap::new(), Vec::new());
        for (run, new) in self.runs() {
            for (piece, was) in with_gaps(run, old.into_iter().flat_map(|old| old.runs_within(run))) {
                let profile =
                    followed.entry((was.map(ptr::from_ref), ptr::from_ref(new))).or_insert_with(|| {
                        Some(self.following(new, old.zip(was), restated)).filter(|profile| profile != new)
                    });
                profile.iter().for_each(|profile| record(&mut changes, piece, profile));
            }
        }
        changes
    }

    /// `new`, with the deliveries that it must have in this network if it takes the place of a profile of another.
    pub fn following(&self, new: &Profile, old: Option<(&Self, &Profile)>, restated: Restated) -> Profile {
        let user = |network, profile| ServedUser { network, identity: anyone(network), profile };
        let is_same_user = |old: &Profile| (old.kind, old.admin.visitor) == (new.kind, new.admin.visitor);
        let old = old.filter(|(_, old)| is_same_user(old)).map(|(network, old)| user(network, old));
        let has_same_settings = old.is_some_and(|old| old.network.settings() == self.settings());
        let edit = Edit {
            old,
            new: user(self, new),
            restated,
            has_same_settings,
            whole_list: old.and_then(whole_list),
        };

        let listed = old.iter().flat_map(|old| old.profile.deliveries()).chain(new.deliveries());
        let subjects: BTreeSet<_> = (listed.map(|(subject, _)| subject).chain(assigned(new)))
            .chain(short_numbers(new).filter(|_| edit.whole_list.is_some()))
            .collect();
        let mut profile = new.clone();
        subjects.into_iter().for_each(|subject| profile.set_delivery(subject, edit.delivery(subject)));
        profile
    }
}

/// Notices are compared apart from whom they name.
fn anyone(network: &Network) -> Tsi {
    Tsi { mni: network.settings().home, ssi: Ssi::MIN }
}

/// The areas whose `assignment` asks for a delivery.
fn assigned(profile: &Profile) -> impl Iterator<Item = Subject> {
    let entries = profile.areas.iter().flat_map(|areas| areas.entries());
    entries
        .filter(|(_, entry)| entry.assignment() != Assignment::NotRequested)
        .map(|(number, _)| Subject::Area(number))
}

fn short_numbers(profile: &Profile) -> impl Iterator<Item = Subject> {
    profile.subjects().take_while(|subject| matches!(subject, Subject::ShortNumber(_)))
}

/// If each of a user's short numbers has a delivery, the one that a number gets which joins them.
fn whole_list(user: ServedUser<'_>) -> Option<Delivery> {
    let each: Vec<_> =
        short_numbers(user.profile).map(|subject| user.profile.delivery(subject)).collect::<Option<_>>()?;
    Delivery::requested(!each.is_empty(), each.iter().any(|delivery| delivery.acknowledge))
}

fn area(profile: &Profile, subject: Subject) -> Option<&AreaEntry> {
    let Subject::Area(number) = subject else { return None };
    profile.areas.as_ref()?.entry(number)
}

/// One profile, before and after.
struct Edit<'a> {
    old: Option<ServedUser<'a>>,
    new: ServedUser<'a>,
    restated: Restated,
    has_same_settings: bool,
    whole_list: Option<Delivery>,
}

impl Edit<'_> {
    fn delivery(&self, subject: Subject) -> Option<Delivery> {
        let had = self.old.and_then(|old| old.profile.delivery(subject));
        let is_changed = self.old.is_some_and(|old| differs(old, self.new, subject, self.has_same_settings));
        let wanted = self.request(subject, had, is_changed)?;
        let Some(had) = had else {
            return Some(if is_changed { wanted.at(Progress::Waiting) } else { wanted });
        };
        let kept = Delivery { acknowledge: wanted.acknowledge, ..had };
        Some(match self.restated {
            _ if is_changed => {
                Delivery { resets: had.resets || self.drops_levels(subject), ..kept.at(Progress::Waiting) }
            }
            Restated::Everything => wanted,
            Restated::Restarts
                if wanted.progress == Progress::Waiting && had.progress != Progress::Waiting =>
            {
                kept.at(Progress::Waiting)
            }
            _ if wanted.acknowledge && !had.acknowledge => kept.at(Progress::Waiting),
            _ => kept,
        })
    }

    /// Whether `subject` is to be delivered from now on, and with an acknowledgement.
    fn request(&self, subject: Subject, had: Option<Delivery>, is_changed: bool) -> Option<Delivery> {
        let stated = self.new.profile.delivery(subject);
        if had.is_none() && stated.is_some() {
            return stated;
        }
        let goes_on = is_changed || matches!(self.restated, Restated::Requests | Restated::Restarts);
        let standing = stated.or(had.filter(|_| goes_on));
        let old_area = self.old.and_then(|old| area(old.profile, subject));
        match (subject, area(self.new.profile, subject).filter(|&new| Some(new) != old_area)) {
            (Subject::ShortNumber(_), _) => standing.or(self.whole_list.filter(|_| is_changed)),
            (_, Some(new)) => {
                let assignment = new.assignment();
                let asked = Delivery::requested(
                    assignment != Assignment::NotRequested,
                    assignment == Assignment::Acknowledged,
                );
                if old_area.map(AreaEntry::assignment) == Some(assignment) {
                    standing.or(asked)
                } else {
                    asked
                }
            }
            _ => standing,
        }
    }

    fn drops_levels(&self, subject: Subject) -> bool {
        let mut had =
            self.old.iter().flat_map(|old| &old.profile.access_priority).flat_map(|levels| levels.iter());
        let levels = self.new.profile.access_priority.as_ref();
        subject == Subject::AccessPriority
            && had.any(|(service, _)| levels.is_none_or(|levels| levels.get(service).is_none()))
    }
}

/// Whether a radio would be told otherwise of `subject`.
fn differs(old: ServedUser<'_>, new: ServedUser<'_>, subject: Subject, has_same_settings: bool) -> bool {
    let notice = |user: ServedUser<'_>| {
        let notices = service(subject.service()).map(|service| service.notices(user, &[subject], false));
        (notices, user.network.can_deliver(user.profile, subject))
    };
    let (was, is) = (old.profile, new.profile);
    let is_same = match subject {
        Subject::ShortNumber(number) => {
            let [was, is] =
                [was, is].map(|profile| profile.short_numbers.as_ref().and_then(|list| list.get(number)));
            was == is
        }
        Subject::Area(_) => area(was, subject) == area(is, subject),
        Subject::Barring => (&was.barring, was.suspended) == (&is.barring, is.suspended),
        // Its notice depends on `resets` too, which is no part of the definition.
        Subject::AccessPriority => return was.access_priority != is.access_priority,
    };
    !(is_same && has_same_settings) && notice(old) != notice(new)
}
