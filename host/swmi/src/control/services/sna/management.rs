//! Definition and interrogation, at the served user's home SwMI (5.4.7).

use std::sync::Arc;

use tetrascreen_pdu::ss::sna::{
    Assignment, Define, DefineAck, Definition, Entry, Interrogate, InterrogateAck, Listing, ServiceControl,
};
use tetrascreen_pdu::ss::{FailureReason, Repeated};
use tetrascreen_pdu::{Bits, Mni, Pdu, ShortNumber};

use super::entries::{all_numbers, assignment, batches, delivery, entry};
use crate::control::common::acks::AckFormat;
use crate::control::common::service::Context;
use crate::control::common::users::{NOBODY, UserResult, Users};
use crate::{Delivery, Kind, Network, Profile, Settings, ShortNumberEntry, Subject};

type Outcome<T> = Result<T, FailureReason>;

/// The short numbers of an ACK whose failure is not theirs.
const NO_NUMBERS: Repeated<ShortNumber> = Repeated::List(Vec::new());

pub(super) fn define(cx: &mut Context<'_>, pdu: Bits<'_>) {
    // An ACK must name its users, so without them there is none to send.
    let Ok(users) = Define::users_of(pdu) else { return };
    let (network, request) = (cx.network, Define::parse(pdu).ok());
    let granted =
        request.as_ref().ok_or(FailureReason::INVALID_CONTENTS).and_then(|define| grant(define, network));
    let results = cx.define(&users, AckFormat::MASKED, |profile| {
        is_user(profile).then(|| apply(granted.as_ref().map_err(|&reason| reason)?, profile))
    });
    for (users, result) in results {
        let entries = request.as_ref().filter(|_| is_about_numbers(&result)).map(|define| &define.entries);
        let result = result.into_result().flatten();
        cx.answer(&DefineAck {
            users,
            numbers: entries.map_or(NO_NUMBERS, |entries| entries.map(|entry| entry.number)).into(),
            result,
            accepted: entries
                .filter(|_| result.is_ok())
                .map(|entries| judgements(entries, network))
                .unwrap_or_default(),
        });
    }
}

/// A served user is never a group (4.2.4).
fn is_user(profile: &Profile) -> bool {
    profile.kind == Kind::Subscriber
}

/// Whether an ACK names the short numbers of its request. It does unless the failure is the user's (table 12,
/// note 6).
fn is_about_numbers<T>(result: &UserResult<Outcome<T>>) -> bool {
    matches!(result, UserResult::Done(outcome) if !matches!(outcome, Err(FailureReason::NOT_SUBSCRIBED)))
}

/// What a DEFINE stores for each of its users.
struct Grant {
    entries: Vec<(ShortNumber, Option<ShortNumberEntry>)>,
    delivery: Option<Delivery>,
}

fn grant(define: &Define, network: &Network) -> Outcome<Grant> {
    define.entries.map(|entry| entry.number).count().ok_or(FailureReason::INVALID_CONTENTS)?;
    define.entries.count().ok_or(FailureReason::RANGE_NOT_SUPPORTED)?;
    let home = network.settings().home;
    let stored = |asked: Definition| {
        let control = asked.control.intersection(acceptable(&asked, network));
        ShortNumberEntry::defined(Definition { control, ..asked }, home, home)
    };
    let entries = define.entries.iter().map(|entry| (entry.number, entry.definition.map(stored))).collect();
    Ok(Grant { entries, delivery: delivery(define.assignment) })
}

fn apply(grant: &Grant, profile: &mut Profile) -> Outcome<()> {
    let list = Arc::make_mut(profile.short_numbers.as_mut().ok_or(FailureReason::NOT_SUBSCRIBED)?);
    for &(number, entry) in &grant.entries {
        list.set(number, entry);
    }
    for &(number, _) in &grant.entries {
        profile.set_delivery(Subject::ShortNumber(number), grant.delivery);
    }
    Ok(())
}

/// What this SwMI lets a definition do. To override CAD is to override the barring beneath it, and TPI is for
/// individuals alone (5.2.2.15).
fn acceptable(definition: &Definition, network: &Network) -> ServiceControl {
    let Settings { home, short_number_control: allowed, .. } = *network.settings();
    let called = definition.mni.is_none_or(|mni| mni == home).then(|| network.profile(definition.ssi));
    let individual = definition.external.is_none() && called.flatten().is_none_or(is_user);
    ServiceControl {
        override_incoming_cad: allowed.override_incoming_cad && allowed.override_bic,
        override_outgoing_cad: allowed.override_outgoing_cad && allowed.override_boc,
        invoke_tpi: allowed.invoke_tpi.filter(|_| individual),
        ..allowed
    }
}

/// "Rejection of other supplementary service control", if anything was rejected.
fn judgements(entries: &Repeated<Entry>, network: &Network) -> Vec<ServiceControl> {
    let each = entries.iter().map(|entry| {
        entry
            .definition
            .map_or(ServiceControl::ALL, |asked| asked.control.judged_by(acceptable(&asked, network)))
    });
    let judgements: Vec<_> = match entries {
        Repeated::List(_) => each.into_iter().collect(),
        Repeated::Range(..) => each.reduce(ServiceControl::intersection).into_iter().collect(),
    };
    if judgements.iter().all(|&judgement| judgement == ServiceControl::ALL) { Vec::new() } else { judgements }
}

pub(super) fn interrogate(cx: &mut Context<'_>, pdu: Bits<'_>) {
    let Ok(asked) = Interrogate::user_of(pdu) else { return };
    let home = cx.network.settings().home;
    let numbers = Interrogate::parse(pdu).ok().map(|question| question.numbers);
    let valid =
        numbers.as_ref().filter(|numbers| numbers.count().is_some()).ok_or(FailureReason::INVALID_CONTENTS);
    let results = cx.interrogate(&Users::one(asked), AckFormat::MASKED, |profile| {
        is_user(profile).then(|| read(profile, valid?, home))
    });
    for (users, result) in results {
        let user = users.iter().next().unwrap_or(NOBODY);
        let named = numbers.clone().filter(|_| is_about_numbers(&result)).unwrap_or(NO_NUMBERS);
        let answers = match result.into_result().flatten() {
            Ok(entries) => listings(entries),
            Err(reason) => vec![(named, Err(reason))],
        };
        for (numbers, result) in answers {
            cx.answer(&InterrogateAck { user, numbers: numbers.into(), result });
        }
    }
}

fn read(profile: &Profile, numbers: &Repeated<ShortNumber>, home: Mni) -> Outcome<Vec<(Assignment, Entry)>> {
    let list = profile.short_numbers.as_ref().ok_or(FailureReason::NOT_SUBSCRIBED)?;
    let report =
        |number| (assignment(profile.delivery(Subject::ShortNumber(number))), entry(profile, number, home));
    Ok(match numbers.count() {
        Some(0) => list.iter().map(|(number, _)| report(number)).collect(),
        _ => numbers.iter().map(report).collect(),
    })
}

/// The short numbers and the result of each positive INTERROGATE ACK.
fn listings(entries: Vec<(Assignment, Entry)>) -> Vec<(Repeated<ShortNumber>, Outcome<Listing>)> {
    // One must name a short number (table 14, note 3), so for an empty list it says that none is defined.
    if entries.is_empty() {
        let definitions = all_numbers().map(|_| None).collect();
        let listing = Listing { definitions, assignment: Assignment::NotRequested };
        return vec![(Repeated::Range(ShortNumber(0), ShortNumber(u8::MAX)), Ok(listing))];
    }
    batches(entries)
        .into_iter()
        .map(|(assignment, entries)| {
            let (numbers, definitions) = entries.iter().map(|entry| (entry.number, entry.definition)).unzip();
            (Repeated::List(numbers), Ok(Listing { definitions, assignment }))
        })
        .collect()
}
