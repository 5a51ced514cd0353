//! Short number addressing in the control plane (prETS 300 392-12-7, 5.4 and 5.6).

mod assignment;
mod management;
mod migration;
mod operation;

use tetrascreen_pdu::ss::SsPduType;
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::{Assignment, Define, Entry, Interrogate, pdu_type};
use tetrascreen_pdu::{BitBuf, Bits, Mni, Pdu, ShortNumber, Tsi};

pub(super) use self::operation::control_event;
use super::service::{Context, Imported, Served, Service, Support, fitting};
use super::users::Users;
use crate::{Delivery, Network, Profile, Subject};

/// How many entries go into one PDU. The longest has 169 bits, so a twelfth might not fit.
const ENTRIES_PER_PDU: usize = 11;

pub(super) struct Sna;

impl Service for Sna {
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support {
        match SsPduType::of(pdu) {
            Some(pdu_type::DEFINE) => management::define(cx, pdu),
            Some(pdu_type::INTERROGATE) => management::interrogate(cx, pdu),
            Some(pdu_type::ASSIGN_ACK) => assignment::acknowledge(cx, pdu),
            _ => return Support::ActionNotSupported,
        }
        Support::Handled
    }

    fn translated(&self, cx: &Context<'_>, pdu: Bits<'_>) -> Option<BitBuf> {
        if let Ok(define) = Define::parse(pdu) {
            return fitting(&Define { users: cx.translate(&define.users)?, ..define });
        }
        let question = Interrogate::parse(pdu).ok()?;
        let user = cx.translate(&Users::one(question.user))?.iter().next()?;
        fitting(&Interrogate { user, ..question })
    }

    fn notices(&self, user: Served<'_>, subjects: &[Subject], acknowledge: bool) -> Vec<BitBuf> {
        assignment::assigns(user, subjects, acknowledge)
    }

    fn delivers_where_registered(&self) -> bool {
        true
    }

    fn export_profile(&self, user: Served<'_>) -> Option<Vec<BitBuf>> {
        migration::export(user)
    }

    fn import_profile(
        &self,
        network: &Network,
        user: Tsi,
        profile: &mut Profile,
        status: ProfileStatus,
        parts: Option<&[BitBuf]>,
    ) -> Imported {
        migration::import(network.settings(), user, profile, status, parts)
    }
}

fn all_numbers() -> impl Iterator<Item = ShortNumber> {
    (0..=u8::MAX).map(ShortNumber)
}

/// What `number` stands for in `profile`, which is kept in the network `home`.
fn entry(profile: &Profile, number: ShortNumber, home: Mni) -> Entry {
    let stored = profile.short_numbers.as_ref().and_then(|list| list.get(number));
    Entry { number, definition: stored.map(|entry| entry.definition(home)) }
}

fn delivery(assignment: Assignment) -> Option<Delivery> {
    Delivery::requested(assignment != Assignment::NotRequested, assignment == Assignment::Acknowledged)
}

fn assignment(delivery: Option<Delivery>) -> Assignment {
    match delivery {
        None => Assignment::NotRequested,
        Some(Delivery { acknowledge: false, .. }) => Assignment::Unacknowledged,
        Some(Delivery { acknowledge: true, .. }) => Assignment::Acknowledged,
    }
}

/// Sorts entries into PDUs, each of which has one "assignment requested" for all that it holds.
fn batches(entries: impl IntoIterator<Item = (Assignment, Entry)>) -> Vec<(Assignment, Vec<Entry>)> {
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_key(|&(assignment, _)| assignment);
    entries
        .chunk_by(|one, other| one.0 == other.0)
        .flat_map(|alike| alike.chunks(ENTRIES_PER_PDU))
        .map(|batch| (batch[0].0, batch.iter().map(|&(_, entry)| entry).collect()))
        .collect()
}
