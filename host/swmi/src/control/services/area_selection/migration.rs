//! The profile that takes a user's areas to a visited SwMI (5.6.1).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_pdu::ss::Repeated;
use tetrascreen_pdu::ss::area_selection::{IsiProfile, IsiProfileAck, SupportedAreas};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::{AreaNumber, BitBuf, Pdu};

use super::assignment::{request_delivery, waiting};
use super::lists::{edits, numbered, pack};
use crate::control::common::encode::fitting;
use crate::control::common::service::Imported;
use crate::{AreaEntry, AreaSet, Profile};

/// Every area of the user. Only those that its radio has yet to get ask for assignment.
pub(super) fn export(profile: &Profile) -> Option<Vec<BitBuf>> {
    let defined = profile
        .areas
        .iter()
        .flat_map(|areas| areas.iter())
        .map(|(number, _)| (number, Assignment::NotRequested));
    let waiting = waiting(profile).map(|(number, acknowledge)| {
        (number, if acknowledge { Assignment::Acknowledged } else { Assignment::Unacknowledged })
    });
    let mut by_assignment = BTreeMap::<_, Vec<_>>::new();
    for (number, assignment) in defined.chain(waiting).collect::<BTreeMap<_, _>>() {
        by_assignment.entry(assignment).or_default().push(numbered(profile, number));
    }
    let parts = by_assignment.into_iter().flat_map(|(assignment, areas)| {
        pack(&areas, |areas| IsiProfile { areas: Repeated::List(areas.to_vec()), assignment })
    });
    let parts: Vec<_> = parts.filter_map(|part| fitting(&part)).collect();
    (!parts.is_empty()).then_some(parts)
}

/// Takes all of `parts` or none.
pub(super) fn import(profile: &mut Profile, status: ProfileStatus, parts: Option<&[BitBuf]>) -> Imported {
    let old = profile.areas.iter().filter(|_| status == ProfileStatus::Update && parts.is_some());
    let kept = old
        .flat_map(|areas| areas.entries())
        .map(|(number, entry)| (number, (Some(entry.clone()), Assignment::NotRequested)));
    let received = read(kept.collect(), parts.unwrap_or_default());
    let accepted = received.is_some();
    if let Some(received) = received {
        replace(profile, received);
    }
    let ack = IsiProfileAck { result: if accepted { Ok(()) } else { Err(SupportedAreas::ALL) } };
    Imported { accepted, ack: fitting(&ack).unwrap_or_default(), ..Imported::default() }
}

/// Each number's entry, if it has one, and what is asked for its assignment.
type Received = BTreeMap<AreaNumber, (Option<AreaEntry>, Assignment)>;

fn read(mut received: Received, parts: &[BitBuf]) -> Option<Received> {
    for part in parts {
        let IsiProfile { areas, assignment } = IsiProfile::parse(part.as_bits()).ok()?;
        let edits = edits(&areas, Assignment::NotRequested)?;
        received.extend(edits.into_iter().map(|(number, entry)| (number, (entry, assignment))));
    }
    Some(received)
}

fn replace(profile: &mut Profile, received: Received) {
    let new = AreaSet::from_iter(
        received.iter().filter_map(|(&number, (entry, _))| Some((number, entry.clone()?))),
    );
    let old = profile.areas.take().unwrap_or_default();
    for number in (1..=u8::MAX).filter_map(AreaNumber::new) {
        let assignment =
            received.get(&number).map_or(Assignment::NotRequested, |&(_, assignment)| assignment);
        // The home SwMI asks only once, so a delivery outlives later profiles that leave its area alone.
        if assignment != Assignment::NotRequested || old.entry(number) != new.entry(number) {
            request_delivery(profile, number, assignment);
        }
    }
    profile.areas = (!new.is_empty()).then(|| Arc::new(new));
}
