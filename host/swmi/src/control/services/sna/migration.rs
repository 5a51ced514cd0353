//! The profile that follows a migrated user to the visited SwMI (5.6.2).

use std::sync::Arc;

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::{Assignment, Entry, IsiProfile, IsiProfileAck, SupportInfo};
use tetrascreen_pdu::{BitBuf, Pdu, ShortNumber, Tsi};

use super::entries::{all_numbers, assignment, batches, delivery, entry};
use super::operation::{is_limited, supported};
use crate::control::common::encode::fitting;
use crate::control::common::service::{Imported, ServedUser};
use crate::{Profile, Progress, Settings, ShortNumberEntry, ShortNumbers, Subject};

/// The whole list, and the deletions that the radio has yet to hear of.
pub(super) fn export(ServedUser { network, profile, .. }: ServedUser<'_>) -> Option<Vec<BitBuf>> {
    profile.short_numbers.as_ref()?;
    let entries = all_numbers().filter_map(|number| {
        let waiting = profile
            .delivery(Subject::ShortNumber(number))
            .filter(|delivery| delivery.progress == Progress::Waiting);
        let entry = entry(profile, number, network.settings().home);
        (entry.definition.is_some() || waiting.is_some()).then(|| (assignment(waiting), entry))
    });
    let part = |(assignment, entries)| IsiProfile { entries: Repeated::List(entries), assignment };
    let mut parts: Vec<_> = batches(entries).into_iter().map(part).collect();
    if parts.is_empty() {
        // A profile must name a short number (table 28, note 1), so an empty list deletes them all.
        let [first, last] = [0, u8::MAX].map(|number| Entry::deletion(ShortNumber(number)));
        parts
            .push(IsiProfile { entries: Repeated::Range(first, last), assignment: Assignment::NotRequested });
    }
    parts.iter().map(fitting).collect()
}

/// Replaces or updates a visitor's list. With no `parts`, the visitor does not have the service.
pub(super) fn import(
    settings: &Settings,
    user: Tsi,
    profile: &mut Profile,
    status: ProfileStatus,
    parts: Option<&[BitBuf]>,
) -> Imported {
    let ack = fitting(&IsiProfileAck).unwrap_or_default();
    let parse =
        |bits: &BitBuf| IsiProfile::parse(bits.as_bits()).ok().filter(|part| part.entries.count().is_some());
    let Some(received) = parts.unwrap_or_default().iter().map(parse).collect::<Option<Vec<_>>>() else {
        return Imported { ack, ..Imported::default() };
    };
    let entries =
        || received.iter().flat_map(|part| part.entries.iter().map(|entry| (part.assignment, entry)));

    let old = profile.short_numbers.take().unwrap_or_default();
    let keeps_old = status == ProfileStatus::Update && parts.is_some();
    let mut new = if keeps_old { ShortNumbers::clone(&old) } else { ShortNumbers::default() };
    for (_, Entry { number, definition }) in entries() {
        new.set(number, definition.map(|given| ShortNumberEntry::defined(given, user.mni, settings.home)));
    }
    // The home SwMI asks for an assignment once, so one that is under way goes on unless its entry has changed.
    for number in all_numbers().filter(|&number| parts.is_none() || old.get(number) != new.get(number)) {
        profile.set_delivery(Subject::ShortNumber(number), None);
    }
    for (assignment, entry) in entries().filter(|&(assignment, _)| assignment != Assignment::NotRequested) {
        profile.set_delivery(Subject::ShortNumber(entry.number), delivery(assignment));
    }

    let to_user: Vec<_> =
        support_info(&old, &new, profile, settings).and_then(|info| fitting(&info)).into_iter().collect();
    profile.short_numbers = parts.map(|_| Arc::new(new));
    Imported { accepted: true, ack, to_user }
}

/// A visitor hears of limitations once: when its list first meets them, unless an ASSIGN will say so (5.2.1.7).
fn support_info(
    old: &ShortNumbers,
    new: &ShortNumbers,
    profile: &Profile,
    settings: &Settings,
) -> Option<SupportInfo> {
    let limited = |list: &ShortNumbers| -> Vec<_> {
        list.iter()
            .filter(|(_, entry)| is_limited(entry.control(), settings))
            .map(|(number, _)| number)
            .collect()
    };
    let (before, now) = (limited(old), limited(new));
    let assigned = now.iter().any(|&number| profile.delivery(Subject::ShortNumber(number)).is_some());
    (before.is_empty() && !now.is_empty() && !assigned)
        .then(|| SupportInfo { support: supported(settings).into() })
}
