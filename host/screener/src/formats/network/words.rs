//! The fixed sets of words, for reading and writing alike.

use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_swmi::{Follow, Progress, Services, Unlisted};

use super::keys::quoted;

pub(crate) const FOLLOW: [(&str, Follow); 3] =
    [("cell", Follow::Cell), ("location_area", Follow::LocationArea), ("nearby", Follow::Nearby)];

pub(super) const ASSIGNMENT: [(&str, Assignment); 3] = [
    ("none", Assignment::NotRequested),
    ("unacknowledged", Assignment::Unacknowledged),
    ("acknowledged", Assignment::Acknowledged),
];

pub(super) const PROGRESS: [(&str, Progress); 3] =
    [("waiting", Progress::Waiting), ("delivered", Progress::Delivered), ("refused", Progress::Refused)];

pub(super) const UNLISTED: [(&str, Unlisted); 2] = [("allow", Unlisted::Allow), ("reject", Unlisted::Reject)];

pub(super) fn services(services: &mut Services) -> [(&'static str, &mut bool); 5] {
    [
        ("speech", &mut services.speech),
        ("data", &mut services.data),
        ("connectionless_packet_data", &mut services.connectionless_packet_data),
        ("connection_oriented_packet_data", &mut services.connection_oriented_packet_data),
        ("short_data", &mut services.short_data),
    ]
}

/// The word for `meaning`, in quotes.
pub(super) fn spell<T: PartialEq, const N: usize>(words: [(&str, T); N], meaning: T) -> Option<String> {
    words.into_iter().find(|(_, candidate)| *candidate == meaning).map(|(word, _)| quoted(word))
}
