//! Assignment, at the SwMI where the served user is registered (5.4.2.1.2).

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::sna::{Assign, AssignAck, Entry};
use tetrascreen_pdu::{BitBuf, Bits, Pdu};

use super::entries::{ENTRIES_PER_PDU, entry};
use super::operation::{is_limited, supported};
use crate::Subject;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, ServedUser};

/// The ASSIGNs for the present definitions of `subjects`.
pub(super) fn assigns(user: ServedUser<'_>, subjects: &[Subject], acknowledge: bool) -> Vec<BitBuf> {
    let settings = user.network.settings();
    let entries: Vec<_> = subjects
        .iter()
        .filter_map(|subject| match *subject {
            Subject::ShortNumber(number) => Some(entry(user.profile, number, settings.home)),
            _ => None,
        })
        .collect();
    let assign = |entries: &[Entry]| {
        let limited = entries
            .iter()
            .filter_map(|entry| entry.definition)
            .any(|definition| is_limited(definition.control, settings));
        let support = limited.then(|| supported(settings).into());
        fitting(&Assign { entries: Repeated::List(entries.to_vec()), acknowledge, support })
    };
    entries.chunks(ENTRIES_PER_PDU).filter_map(assign).collect()
}

/// Takes an ASSIGN ACK, which need not match any one ASSIGN (5.2.1.2).
pub(super) fn acknowledge(cx: &mut Context<'_>, pdu: Bits<'_>) {
    if let Ok(AssignAck { successful, numbers }) = AssignAck::parse(pdu) {
        cx.acknowledged(numbers.iter().map(Subject::ShortNumber), successful);
    }
}
