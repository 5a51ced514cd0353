//! Assignment, at the SwMI where the served user is registered (5.4.2.1.2).

use tetrascreen_pdu::ss::area_selection::{Assign, AssignAck};
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{Repeated, SsType};
use tetrascreen_pdu::{AreaNumber, BitBuf};

use super::lists::{numbered, pack};
use crate::control::common::encode::fitting;
use crate::control::common::service::{self, Context};
use crate::{Delivery, Kind, Profile, Subject};

pub(super) fn request_delivery(profile: &mut Profile, number: AreaNumber, assignment: Assignment) {
    let delivery =
        Delivery::requested(assignment != Assignment::NotRequested, assignment == Assignment::Acknowledged);
    profile.set_delivery(Subject::Area(number), delivery);
}

/// The areas that wait to be delivered, and whether each is to be acknowledged.
pub(super) fn waiting(profile: &Profile) -> impl Iterator<Item = (AreaNumber, bool)> {
    service::waiting(profile, SsType::AS)
        .filter_map(|(subject, acknowledge)| Some((area_of(subject)?, acknowledge)))
}

fn area_of(subject: Subject) -> Option<AreaNumber> {
    if let Subject::Area(number) = subject { Some(number) } else { None }
}

fn assigns(profile: &Profile, numbers: impl Iterator<Item = AreaNumber>, acknowledge: bool) -> Vec<Assign> {
    let areas: Vec<_> = numbers.map(|number| numbered(profile, number)).collect();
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
