//! Definition and interrogation, at the served user's home SwMI (5.4.7).

use std::sync::Arc;

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::sna::{
    Assignment, Define, DefineAck, Definition, Entry, Interrogate, InterrogateAck, Listing, ServiceControl,
};
use tetrascreen_pdu::ss::{FailureReason, Repeated};
use tetrascreen_pdu::{Bits, Mni, Pdu, ShortNumber};

use super::{all_numbers, assignment, batches, delivery, entry};
use crate::control::service::Context;
use crate::control::users::{Finding, Users};
use crate::{Kind, Profile, Settings, ShortNumberEntry, Subject};

type Outcome<T> = Result<T, FailureReason>;

/// The short numbers of an ACK whose failure is not theirs.
const NO_NUMBERS: Repeated<ShortNumber> = Repeated::List(Vec::new());

pub(super) fn define(cx: &mut Context<'_>, pdu: Bits<'_>) {
    // An ACK must name its users, so without them there is none to send.
    let Ok(users) = Define::users_of(pdu) else { return };
    let settings = cx.network.settings();
    let request = Define::parse(pdu)
        .map_err(|_| FailureReason::INVALID_CONTENTS)
        .and_then(|define| define.entries.count().map(|_| define).ok_or(FailureReason::RANGE_NOT_SUPPORTED));
    let findings = cx.define(&users, |profile| {
        is_user(profile).then(|| apply(request.as_ref().map_err(|&reason| reason)?, settings, profile))
    });
    for (users, finding) in findings {
        let result = outcome(finding);
        let defined = result.and(request.as_ref().map_err(|&reason| reason)).ok();
        cx.answer(&DefineAck {
            users: users.into(),
            numbers: defined.map_or(NO_NUMBERS, |define| define.entries.map(|entry| entry.number)).into(),
            result,
            accepted: defined.map(|define| judgements(&define.entries, settings)).unwrap_or_default(),
        });
    }
}

/// A served user is never a group (4.2.4).
fn is_user(profile: &Profile) -> bool {
    profile.kind == Kind::Subscriber
}

fn outcome<T>(finding: Finding<Outcome<T>>) -> Outcome<T> {
    match finding {
        Finding::Done(outcome) => outcome,
        Finding::NotAuthorized => Err(FailureReason::NOT_AUTHORIZED),
        Finding::UnknownIdentity => Err(FailureReason::UNKNOWN_IDENTITY),
        Finding::InvalidRange => Err(FailureReason::INVALID_CONTENTS),
        Finding::Failed => Err(FailureReason::REJECTED),
    }
}

fn apply(define: &Define, settings: &Settings, profile: &mut Profile) -> Outcome<()> {
    let list = Arc::make_mut(profile.short_numbers.as_mut().ok_or(FailureReason::NOT_SUBSCRIBED)?);
    for Entry { number, definition } in define.entries.iter() {
        let stored = definition.map(|asked| {
            let control = asked.control.intersection(acceptable(&asked, settings));
            ShortNumberEntry::defined(Definition { control, ..asked }, settings.home, settings.home)
        });
        list.set(number, stored);
    }
    for entry in define.entries.iter() {
        profile.set_delivery(Subject::ShortNumber(entry.number), delivery(define.assignment));
    }
    Ok(())
}

/// What this SwMI lets a definition do. To override CAD is to override the barring beneath it, and TPI is not
/// for external numbers (5.2.2.15).
fn acceptable(definition: &Definition, settings: &Settings) -> ServiceControl {
    let allowed = settings.short_number_control;
    ServiceControl {
        override_incoming_cad: allowed.override_incoming_cad && allowed.override_bic,
        override_outgoing_cad: allowed.override_outgoing_cad && allowed.override_boc,
        invoke_tpi: allowed.invoke_tpi.filter(|_| definition.external.is_none()),
        ..allowed
    }
}

/// "Rejection of other supplementary service control", if anything was rejected.
fn judgements(entries: &Repeated<Entry>, settings: &Settings) -> Vec<ServiceControl> {
    let judge = |entry: &Entry| {
        entry.definition.map_or(ServiceControl::ALL, |it| it.control.judged_by(acceptable(&it, settings)))
    };
    let judgements = match entries {
        Repeated::List(list) => list.iter().map(judge).collect(),
        Repeated::Range(first, _) => vec![judge(first)],
    };
    if judgements.iter().all(|&it| it == ServiceControl::ALL) { Vec::new() } else { judgements }
}

pub(super) fn interrogate(cx: &mut Context<'_>, pdu: Bits<'_>) {
    let Ok(asked) = Interrogate::user_of(pdu) else { return };
    let home = cx.network.settings().home;
    let numbers =
        Interrogate::parse(pdu).ok().map(|it| it.numbers).filter(|numbers| numbers.count().is_some());
    let findings = cx.interrogate(&Users::one(asked), |profile| {
        is_user(profile)
            .then(|| read(profile, numbers.as_ref().ok_or(FailureReason::INVALID_CONTENTS)?, home))
    });
    for (users, finding) in findings {
        let user = users.sent().next().copied().unwrap_or(asked);
        for ack in acks(user, outcome(finding)) {
            cx.answer(&ack);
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

fn acks(user: Address, outcome: Outcome<Vec<(Assignment, Entry)>>) -> Vec<InterrogateAck> {
    let ack = |numbers: Repeated<_>, result| InterrogateAck { user, numbers: numbers.into(), result };
    match outcome {
        Err(reason) => vec![ack(NO_NUMBERS, Err(reason))],
        // A positive answer must name a short number (table 14, note 3), so it says that none is defined.
        Ok(entries) if entries.is_empty() => {
            let definitions = all_numbers().map(|_| None).collect();
            let listing = Listing { definitions, assignment: Assignment::NotRequested };
            vec![ack(Repeated::Range(ShortNumber(0), ShortNumber(u8::MAX)), Ok(listing))]
        }
        Ok(entries) => Vec::from_iter(batches(entries).into_iter().map(|(assignment, entries)| {
            let (numbers, definitions) = entries.iter().map(|it| (it.number, it.definition)).unzip();
            ack(Repeated::List(numbers), Ok(Listing { definitions, assignment }))
        })),
    }
}
