//! Taking areas to where their user is: ASSIGN to radios, and profiles to a visited SwMI (EN 300 392-12-8,
//! 5.4.2.1.2 and 5.6.1).

use std::collections::BTreeMap;
use std::sync::Arc;

use tetrascreen_pdu::ss::area_selection::{
    Assign, AssignAck, IsiProfile, IsiProfileAck, NumberedArea, SupportedAreas,
};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{Repeated, SsType};
use tetrascreen_pdu::{AreaNumber, BitBuf, Pdu};

use super::delivery;
use super::service::{Context, Imported, fitting};
use crate::{AreaEntry, AreaSet, Delivery, Kind, Profile, Subject};

/// A number and its new entry, or `None` to delete it.
pub(super) type Edit = (AreaNumber, Option<AreaEntry>);

/// What `areas` asks for. `None` if it is empty, or holds number 0, an impossible area or bounds that disagree.
pub(super) fn edits(areas: &Repeated<NumberedArea>, assignment: Assignment) -> Option<Vec<Edit>> {
    let entry = |area: &NumberedArea| match &area.definition {
        Some(definition) => AreaEntry::from_definition(definition, assignment).map(Some),
        None => Some(None),
    };
    let edits: Option<Vec<Edit>> = match areas {
        Repeated::List(list) => list.iter().map(|area| Some((area.number?, entry(area)?))).collect(),
        Repeated::Range(first, last) if first.definition == last.definition => {
            let entry = entry(first)?;
            areas.map(|area| area.number).iter().map(|number| Some((number?, entry.clone()))).collect()
        }
        Repeated::Range(..) => None,
    };
    edits.filter(|edits| !edits.is_empty())
}

/// Puts `areas`, in order, into as few PDUs as will hold them.
pub(super) fn pack<P: Pdu>(mut areas: &[NumberedArea], pdu: impl Fn(&[NumberedArea]) -> P) -> Vec<P> {
    let mut pdus = Vec::new();
    while !areas.is_empty() {
        let len = (2..=areas.len()).take_while(|&len| fitting(&pdu(&areas[..len])).is_some()).last();
        let (these, rest) = areas.split_at(len.unwrap_or(1));
        pdus.push(pdu(these));
        areas = rest;
    }
    pdus
}

pub(super) fn request_delivery(profile: &mut Profile, number: AreaNumber, assignment: Assignment) {
    let delivery =
        Delivery::requested(assignment != Assignment::NotRequested, assignment == Assignment::Acknowledged);
    profile.set_delivery(Subject::Area(number), delivery);
}

/// The areas that wait to be delivered, and whether each is to be acknowledged.
fn waiting(profile: &Profile) -> impl Iterator<Item = (AreaNumber, bool)> {
    delivery::waiting(profile, SsType::AS)
        .filter_map(|(subject, acknowledge)| Some((area_of(subject)?, acknowledge)))
}

fn area_of(subject: Subject) -> Option<AreaNumber> {
    if let Subject::Area(number) = subject { Some(number) } else { None }
}

/// An area that the air cannot carry goes as not defined, so that no older one stands in for it.
fn numbered(profile: &Profile, number: AreaNumber) -> NumberedArea {
    let definition = profile.areas.as_ref().and_then(|areas| areas.entry(number)?.definition());
    NumberedArea { number: Some(number), definition }
}

fn assigns(profile: &Profile, numbers: impl Iterator<Item = AreaNumber>, acknowledge: bool) -> Vec<Assign> {
    let areas = Vec::from_iter(numbers.map(|number| numbered(profile, number)));
    pack(&areas, |areas| Assign { areas: Repeated::List(areas.to_vec()), acknowledge })
}

/// ASSIGN ACK does not say what it answers, so only one ASSIGN at a time asks a subscriber for it.
pub(super) fn notices(profile: &Profile, subjects: &[Subject], acknowledge: bool) -> Vec<BitBuf> {
    let numbers = subjects.iter().copied().filter_map(area_of);
    let at_once = if acknowledge && profile.kind == Kind::Subscriber { 1 } else { usize::MAX };
    assigns(profile, numbers, acknowledge).iter().take(at_once).filter_map(fitting).collect()
}

pub(super) fn acknowledge(cx: &mut Context<'_>, ack: AssignAck) {
    let Some(profile) = cx.sender.local.and_then(|ssi| cx.network.profile(ssi)) else { return };
    let awaited = waiting(profile).filter_map(|(number, acknowledge)| acknowledge.then_some(number));
    if let Some(assign) = assigns(profile, awaited, true).first() {
        cx.acknowledged(
            assign.areas.sent().filter_map(|area| area.number.map(Subject::Area)),
            ack.successful,
        );
    }
}

/// Every area of the user. Only those that its radio has yet to get ask for assignment.
pub(super) fn export(profile: &Profile) -> Option<Vec<BitBuf>> {
    let defined =
        profile.areas.iter().flat_map(|it| it.iter()).map(|(number, _)| (number, Assignment::NotRequested));
    let waiting = waiting(profile).map(|(number, acknowledge)| {
        (number, if acknowledge { Assignment::Acknowledged } else { Assignment::Unacknowledged })
    });
    let mut by_assignment = BTreeMap::<_, Vec<_>>::new();
    for (number, assignment) in BTreeMap::from_iter(defined.chain(waiting)) {
        by_assignment.entry(assignment).or_default().push(numbered(profile, number));
    }
    let parts = by_assignment.into_iter().flat_map(|(assignment, areas)| {
        pack(&areas, |areas| IsiProfile { areas: Repeated::List(areas.to_vec()), assignment })
    });
    Some(Vec::from_iter(parts.filter_map(|part| fitting(&part)))).filter(|parts| !parts.is_empty())
}

/// Takes all of `parts` or none.
pub(super) fn import(profile: &mut Profile, status: ProfileStatus, parts: Option<&[BitBuf]>) -> Imported {
    let old = profile.areas.iter().filter(|_| status == ProfileStatus::Update && parts.is_some());
    let kept = old
        .flat_map(|it| it.entries())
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
        let assignment = received.get(&number).map_or(Assignment::NotRequested, |&(_, it)| it);
        // The home SwMI asks only once, so a delivery outlives later profiles that leave its area alone.
        if assignment != Assignment::NotRequested || old.entry(number) != new.entry(number) {
            request_delivery(profile, number, assignment);
        }
    }
    profile.areas = (!new.is_empty()).then(|| Arc::new(new));
}
