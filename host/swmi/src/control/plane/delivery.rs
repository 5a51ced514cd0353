//! Sends definitions to the radios that they are about: SNA's and AS's ASSIGN, BOC's INFORM-USER and AP's DEFINE2.
//!
//! What is to be sent is in the profiles, where it is durable and a range costs what one identity does. Kept here
//! are only the ranges still to be scanned, and the notices whose acknowledgement is awaited.

use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use tetrascreen_pdu::ss::SsType;
use tetrascreen_pdu::{BitBuf, Ssi, SsiRange};

use super::in_flight::{InFlight, topic};
use super::isi::Transport;
use super::{ControlPlane, Job};
use crate::control::common::acks::hull;
use crate::control::common::authority::Sender;
use crate::control::common::encode::is_sendable;
use crate::control::common::service::{ServedUser, Service, waiting};
use crate::control::common::users::record;
use crate::control::services::SERVICES;
use crate::{Change, Delivery, Kind, Network, Placement, Profile, Progress, SiteId, Subject};

/// The most ranges that wait to be scanned. More are merged, which costs only a longer scan.
const MAX_RANGES: usize = 1024;

/// The most identities whose acknowledgement is awaited. Other deliveries wait for a place.
const MAX_AWAITED: usize = 4096;

/// The window of the rate limit on deliveries.
const RATE_PERIOD: Duration = Duration::from_secs(1);

/// The wait before a profile that did not get through is sent again.
const PROFILE_RETRY_DELAY: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Default)]
pub(super) struct DeliveryQueue {
    /// Served round-robin, an identity from each, so that a long range holds up nobody else.
    due: VecDeque<SsiRange>,
    /// The end of the present period, and how many identities have been served in it.
    period: Option<(Instant, u16)>,
    /// What becomes due after a pause, and when.
    later: Option<(Instant, VecDeque<SsiRange>)>,
    /// The notices that are out, in the order of [`SERVICES`].
    awaited: BTreeMap<Ssi, [Option<SentNotices>; SERVICES.len()]>,
    in_flight: InFlight,
    /// The time of day to the minute, if it is known.
    minute: Option<SystemTime>,
    /// What has just been sent. It is stored as one change, once nothing more is due.
    attempts: BTreeMap<Ssi, Vec<Subject>>,
}

/// One service's notices to one identity.
#[derive(Clone, Debug)]
struct SentNotices {
    /// What waited for an acknowledgement when they were built. They may cover only the first of these.
    subjects: Vec<Subject>,
    notices: Vec<BitBuf>,
    retries: u8,
    deadline: Instant,
}

impl SentNotices {
    /// Whether no definition has overtaken it. If one has, an answer says nothing of what is now to be delivered.
    fn is_current(&self, user: ServedUser<'_>, index: usize) -> bool {
        let (ss_type, service) = SERVICES[index];
        waiting(user.profile, ss_type)
            .all(|(subject, acknowledge)| !acknowledge || self.subjects.contains(&subject))
            && service.notices(user, &self.subjects, true) == self.notices
    }
}

/// Deliveries that have come to an end, which is yet to be stored.
#[derive(Clone, Debug)]
pub(super) struct DeliveryResults {
    pub ssi: Ssi,
    pub results: Vec<(Subject, Progress)>,
    /// Further notices were held back for these, and go once they are stored.
    pub more: bool,
}

impl DeliveryResults {
    pub fn change(self, network: &Network) -> Option<Change> {
        let old = network.profile(self.ssi)?;
        let mut profile = old.clone();
        for (subject, progress) in self.results {
            if let Some(delivery) =
                old.delivery(subject).filter(|delivery| delivery.progress == Progress::Waiting)
            {
                let progress = if network.can_deliver(old, subject) { progress } else { Progress::Refused };
                profile.set_delivery(subject, Some(delivery.at(progress)));
            }
        }
        (profile != *old).then(|| Change::Profile { identities: self.ssi.into(), profile })
    }
}

/// Whether the user's radios may hear this SwMI.
fn is_here(profile: &Profile, site: Option<SiteId>) -> bool {
    profile.kind == Kind::Group || site.is_some()
}

/// Whether this SwMI can send the service's notices to the user now.
fn reaches(profile: &Profile, site: Option<SiteId>, service: &dyn Service) -> bool {
    let abroad = !profile.admin.visited.is_empty() && !service.delivers_where_registered();
    is_here(profile, site) || abroad
}

fn has_work(&Placement { profile, site, .. }: &Placement<'_>) -> bool {
    let due =
        |(ss_type, service)| reaches(profile, site, service) && waiting(profile, ss_type).next().is_some();
    !profile.admin.visited.is_empty() || SERVICES.into_iter().any(due)
}

/// Registrations are read only under a profile that could have work, since a fleet may be at thousands of sites.
fn with_work(network: &Network, range: SsiRange) -> impl Iterator<Item = Placement<'_>> {
    let could_have_work =
        |profile: &Profile| profile.admin.deliveries.is_some() || !profile.admin.visited.is_empty();
    let runs = network.runs_within(range).filter(move |(_, profile)| could_have_work(profile));
    runs.flat_map(|(run, _)| network.placements_within(run)).filter(has_work)
}

fn enqueue(queue: &mut VecDeque<SsiRange>, range: SsiRange) {
    if let Some(last) = queue.get_mut(MAX_RANGES - 1) {
        *last = hull(*last, range);
    } else if !queue.contains(&range) {
        queue.push_back(range);
    }
}

impl DeliveryQueue {
    /// Queues these identities to be scanned for deliveries.
    pub fn schedule(&mut self, ranges: impl IntoIterator<Item = SsiRange>) {
        ranges.into_iter().for_each(|range| enqueue(&mut self.due, range));
    }

    pub fn schedule_later(&mut self, now: Instant, ssi: Ssi) {
        enqueue(
            &mut self.later.get_or_insert_with(|| (now + PROFILE_RETRY_DELAY, VecDeque::new())).1,
            ssi.into(),
        );
    }

    pub fn set_time_of_day(&mut self, time: SystemTime) {
        let minutes = time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() / 60;
        self.minute = Some(UNIX_EPOCH + Duration::from_secs(60 * minutes));
    }

    /// The changes that record when notices were sent.
    pub fn take_attempts(&mut self, network: &Network) -> Vec<Change> {
        let mut changes = Vec::new();
        for (ssi, subjects) in mem::take(&mut self.attempts) {
            let Some(old) = network.profile(ssi) else { continue };
            let mut profile = old.clone();
            for subject in subjects {
                if let Some(delivery) =
                    old.delivery(subject).filter(|delivery| delivery.progress == Progress::Waiting)
                {
                    profile.set_delivery(subject, Some(Delivery { sent: self.minute, ..delivery }));
                }
            }
            if profile != *old {
                record(&mut changes, ssi.into(), &profile);
            }
        }
        changes
    }

    /// Whether one of `subjects` has been asked for anew since it was last sent.
    fn is_restarted(&self, ssi: Ssi, profile: &Profile, subjects: &[Subject]) -> bool {
        let is_untried = |subject: &Subject| {
            profile.delivery(*subject).is_some_and(|delivery| delivery.sent.is_none())
                && self.attempts.get(&ssi).is_none_or(|sent| !sent.contains(subject))
        };
        self.minute.is_some() && subjects.iter().any(is_untried)
    }

    /// Keeps track of notices that ask for an acknowledgement.
    fn await_answer(&mut self, user: ServedUser<'_>, ssi: Ssi, index: usize, sent: SentNotices) {
        match sent.subjects[..] {
            [Subject::ShortNumber(_), ..] => {
                for &subject in &sent.subjects {
                    let notice = SERVICES[index].1.notices(user, &[subject], true);
                    self.in_flight.add(ssi, topic(subject), &notice, sent.deadline);
                }
            }
            _ => self.in_flight.add(ssi, (SERVICES[index].0, None), &sent.notices, sent.deadline),
        }
        if sent.retries == 0 && self.minute.is_some() {
            self.attempts.entry(ssi).or_default().extend(&sent.subjects);
        }
        self.set_sent(ssi, index, Some(sent));
    }

    /// Stops waiting for a user's acknowledgements. Its deliveries stay in its profile.
    pub fn forget(&mut self, ssi: Ssi) {
        self.awaited.remove(&ssi);
    }

    pub fn poll_timeout(&self) -> Option<Instant> {
        let paced = self.period.filter(|_| !self.due.is_empty()).map(|(end, _)| end);
        let by_service = self.awaited.values().flatten().flatten().map(|sent| sent.deadline);
        by_service.chain(paced).chain(self.later.as_ref().map(|&(at, _)| at)).min()
    }

    fn sent(&self, ssi: Ssi, index: usize) -> Option<&SentNotices> {
        self.awaited.get(&ssi)?[index].as_ref()
    }

    fn set_sent(&mut self, ssi: Ssi, index: usize, sent: Option<SentNotices>) {
        let by_service = self.awaited.entry(ssi).or_default();
        by_service[index] = sent;
        if by_service.iter().all(Option::is_none) {
            self.forget(ssi);
        }
    }
}

impl ControlPlane {
    /// How many identities wait their turn for a delivery, which
    /// [`Settings::deliveries_per_second`](crate::Settings::deliveries_per_second) paces.
    pub fn queued_deliveries(&self, network: &Network) -> u32 {
        let due = crate::Identities::from_iter(self.deliveries.due.iter().copied());
        let placements = due.ranges().iter().flat_map(|&range| with_work(network, range));
        placements.map(|placement| placement.identities.count()).sum()
    }

    /// Serves the next identity that is due. `false` if there is none, or it must wait.
    pub(super) fn deliver_next(&mut self, now: Instant, network: &Network) -> bool {
        let deliveries = &mut self.deliveries;
        let Some(&range) = deliveries.due.front() else { return false };
        let Some(Placement { identities, profile, .. }) = with_work(network, range).next() else {
            deliveries.due.pop_front();
            return true;
        };
        let ssi = identities.first();
        let from = |first: u32| SsiRange::new(Ssi::new(first)?, range.last());
        deliveries.period.take_if(|&mut (end, _)| end <= now);
        let (_, served) = deliveries.period.get_or_insert((now + RATE_PERIOD, 0));
        if *served >= network.settings().deliveries_per_second.get() {
            deliveries.due[0] = from(ssi.get()).unwrap_or(range);
            return false;
        }
        *served += 1;
        deliveries.due.pop_front();

        let no_place = deliveries.awaited.len() >= MAX_AWAITED && !deliveries.awaited.contains_key(&ssi);
        if no_place || profile.admin.visited.iter().any(|&swmi| self.links.is_busy(swmi)) {
            deliveries.due.extend(from(ssi.get()));
            return true;
        }
        deliveries.due.extend(from(ssi.get() + 1));
        let user = ServedUser { network, identity: network.full_identity(ssi), profile };
        self.export(now, user);
        (0..SERVICES.len()).for_each(|index| self.send_notices(now, user, ssi, index, 0));
        true
    }

    /// Sends what waits of one service, for the first time if `retries` is 0.
    fn send_notices(&mut self, now: Instant, user: ServedUser<'_>, ssi: Ssi, index: usize, retries: u8) {
        let ((ss_type, service), ServedUser { network, profile, .. }) = (SERVICES[index], user);
        let site = network.registration(ssi);
        let subjects = |acknowledge| -> Vec<_> {
            let asked = waiting(profile, ss_type)
                .filter(|&(_, wanted)| wanted == acknowledge && reaches(profile, site, service));
            asked.map(|(subject, _)| subject).collect()
        };
        let notices = |subjects: &[Subject], acknowledge| match subjects {
            [] => Vec::new(),
            _ => service.notices(user, subjects, acknowledge),
        };
        let mut results = Vec::new();
        let mut pdus = Vec::new();
        for acknowledge in [false, true] {
            let subjects = subjects(acknowledge);
            let mut notices = notices(&subjects, acknowledge);
            notices.retain(is_sendable);
            let sendable = !notices.is_empty();
            if !sendable || !acknowledge {
                let progress = if sendable { Progress::Delivered } else { Progress::Refused };
                results.extend(subjects.iter().map(|&subject| (subject, progress)));
            }
            if acknowledge {
                let deliveries = &mut self.deliveries;
                let is_restarted = deliveries.is_restarted(ssi, profile, &subjects);
                let out = deliveries.awaited.get_mut(&ssi).and_then(|by_service| by_service[index].as_mut());
                if let Some(sent) = out.filter(|sent| sent.notices == notices && !is_restarted) {
                    sent.subjects = subjects;
                    continue;
                } else if sendable {
                    let deadline = now + network.settings().delivery_retry.wait();
                    let sent = SentNotices { subjects, notices: notices.clone(), retries, deadline };
                    deliveries.await_answer(user, ssi, index, sent);
                } else {
                    deliveries.set_sent(ssi, index, None);
                }
            }
            pdus.extend(notices);
        }
        for &swmi in profile.admin.visited.iter().filter(|_| !service.delivers_where_registered()) {
            self.send_to_user(now, network, swmi, user.identity, Transport::Unrelated, pdus.clone());
        }
        if is_here(profile, site) {
            self.transmit(ssi, pdus);
        }
        self.record_delivery(ssi, results);
    }

    pub(super) fn expire_deliveries(&mut self, now: Instant, network: &Network) {
        if let Some((_, ranges)) = self.deliveries.later.take_if(|&mut (at, _)| at <= now) {
            self.deliveries.schedule(ranges);
        }
        self.deliveries.in_flight.expire(now);
        let expired = self.deliveries.awaited.iter().flat_map(|(&ssi, by_service)| {
            let by_service =
                by_service.iter().enumerate().filter_map(|(index, sent)| Some((index, sent.as_ref()?)));
            by_service
                .filter(|(_, sent)| sent.deadline <= now)
                .map(move |(index, sent)| (ssi, index, sent.retries))
        });
        for (ssi, index, retries) in expired.collect::<Vec<_>>() {
            self.deliveries.set_sent(ssi, index, None);
            let Some(profile) = network.profile(ssi) else { continue };
            if retries < network.settings().delivery_retry.retries {
                let user = ServedUser { network, identity: network.full_identity(ssi), profile };
                self.send_notices(now, user, ssi, index, retries + 1);
            } else if profile.kind == Kind::Group {
                // Who its members are is not known here, so a group is told as often as retries allow.
                let subjects = waiting(profile, SERVICES[index].0);
                self.record_delivery(
                    ssi,
                    subjects.map(|(subject, _)| (subject, Progress::Delivered)).collect(),
                );
            }
        }
    }

    /// Takes a radio's answer to its own notices.
    pub(super) fn acknowledged(
        &mut self,
        network: &Network,
        sender: Sender,
        mut answers: Vec<(Subject, Progress)>,
    ) {
        let Some(ssi) = sender.local.filter(|_| sender.authenticated && !answers.is_empty()) else { return };
        let Some(profile) = network.profile(ssi).filter(|profile| profile.kind == Kind::Subscriber) else {
            return;
        };
        let (Some(now), in_flight, mut sure) = (self.now, &mut self.deliveries.in_flight, BTreeMap::new())
        else {
            return;
        };
        answers.retain(|&(subject, _)| {
            *sure.entry(topic(subject)).or_insert_with(|| in_flight.answer(now, ssi, topic(subject)))
        });
        let user = ServedUser { network, identity: sender.identity, profile };
        let mut finished = DeliveryResults { ssi, results: Vec::new(), more: false };
        for (index, (ss_type, service)) in SERVICES.into_iter().enumerate() {
            let Some(sent) = self.deliveries.sent(ssi, index) else { continue };
            let results: BTreeMap<_, _> =
                answers.iter().copied().filter(|answer| sent.subjects.contains(&answer.0)).collect();
            if results.is_empty() || !sent.is_current(user, index) {
                continue;
            }
            let more = waiting(profile, ss_type).any(|(subject, _)| !results.contains_key(&subject));
            if !more
                || service.notices(user, &results.keys().copied().collect::<Vec<_>>(), true) == sent.notices
            {
                self.deliveries.set_sent(ssi, index, None);
                finished.more |= more;
            }
            finished.results.extend(results);
        }
        self.jobs.push_front(Job::RecordDelivery(finished));
    }

    /// Handles a radio's report that it does not support a service, or its notices (EN 300 392-9, 8.2).
    pub(super) fn refused(&mut self, network: &Network, sender: Sender, service: SsType) {
        let profile = sender.local.and_then(|ssi| network.profile(ssi));
        let subjects = profile.into_iter().flat_map(|profile| waiting(profile, service));
        self.acknowledged(
            network,
            sender,
            subjects.map(|(subject, _)| (subject, Progress::Refused)).collect(),
        );
    }

    /// This goes ahead of other jobs, which might define the subjects anew.
    fn record_delivery(&mut self, ssi: Ssi, results: Vec<(Subject, Progress)>) {
        if !results.is_empty() {
            self.jobs.push_front(Job::RecordDelivery(DeliveryResults { ssi, results, more: false }));
        }
    }
}
