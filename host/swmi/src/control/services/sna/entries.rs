//! Converts between a stored list of short numbers and the entries of a PDU.

use tetrascreen_pdu::ss::sna::{Assignment, Entry};
use tetrascreen_pdu::{Mni, ShortNumber};

use crate::{Delivery, Profile};

/// How many entries go into one PDU. The longest has 169 bits, so a twelfth might not fit.
pub(super) const ENTRIES_PER_PDU: usize = 11;

pub(super) fn all_numbers() -> impl Iterator<Item = ShortNumber> {
    (0..=u8::MAX).map(ShortNumber)
}

/// What `number` stands for in `profile`, which is kept in the network `home`.
pub(super) fn entry(profile: &Profile, number: ShortNumber, home: Mni) -> Entry {
    let stored = profile.short_numbers.as_ref().and_then(|list| list.get(number));
    Entry { number, definition: stored.map(|entry| entry.definition(home)) }
}

pub(super) fn delivery(assignment: Assignment) -> Option<Delivery> {
    Delivery::requested(assignment != Assignment::NotRequested, assignment == Assignment::Acknowledged)
}

pub(super) fn assignment(delivery: Option<Delivery>) -> Assignment {
    match delivery {
        None => Assignment::NotRequested,
        Some(Delivery { acknowledge: false, .. }) => Assignment::Unacknowledged,
        Some(Delivery { acknowledge: true, .. }) => Assignment::Acknowledged,
    }
}

/// Sorts entries into PDUs, each of which has one "assignment requested" for all that it holds.
pub(super) fn batches(
    entries: impl IntoIterator<Item = (Assignment, Entry)>,
) -> Vec<(Assignment, Vec<Entry>)> {
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.sort_by_key(|&(assignment, _)| assignment);
    entries
        .chunk_by(|one, other| one.0 == other.0)
        .flat_map(|alike| alike.chunks(ENTRIES_PER_PDU))
        .map(|batch| (batch[0].0, batch.iter().map(|&(_, entry)| entry).collect()))
        .collect()
}
