//! Definition and interrogation of access priority (prETS 300 392-12-9, 6.3.2).

use std::sync::Arc;

use tetrascreen_pdu::ss::ap::{
    Action, Define1, Define1Ack, Define2, Define2Ack, Definition, DefinitionResult, Interrogate,
    InterrogateAck, InterrogationResult, Level, Levels, Service as BasicService,
};
use tetrascreen_pdu::{BitBuf, Bits, Fault, Pdu};

use crate::control::common::acks::AckFormat;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, ServedUser, Service, Support};
use crate::control::common::subscribers::{by_subscribers, users};
use crate::control::common::users::UserResult;
use crate::{AccessPriority, Delivery, Profile, Progress, Subject};

/// The highest level that a user may grant, unless it has the emergency level itself.
const HIGHEST_ROUTINE: Level = Level::new(6).unwrap();

/// The highest levels that give no PDU a higher priority than a radio with none does (EN 300 392-2, table 14.2).
const DEFAULTS: [(BasicService, Levels); 3] = [
    (BasicService::All, levels(2, 4)),
    (BasicService::ShortData, levels(1, 4)),
    (BasicService::Status, levels(1, 4)),
];

const fn levels(low: u8, high: u8) -> Levels {
    Levels { low: Level::new(low).unwrap(), high: Level::new(high).unwrap() }
}

pub(super) struct Ap;

impl Service for Ap {
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support {
        match Action::of(pdu) {
            Some(Action::Definition) => define(cx, pdu),
            Some(Action::Interrogation) => interrogate(cx, pdu),
            Some(Action::Activation) => acknowledge(cx, pdu),
            None => return Support::ActionNotSupported,
        }
        Support::Handled
    }

    fn notices(&self, user: ServedUser<'_>, _: &[Subject], _: bool) -> Vec<BitBuf> {
        let mut definitions = definitions_of(user.profile);
        if definitions.is_empty() || resets(user.profile) {
            let own = user.profile.access_priority.iter().flat_map(|levels| levels.iter());
            definitions = DEFAULTS.into_iter().chain(own).collect::<AccessPriority>().definitions();
        }
        let define = Define2 { subscribers: user.identity.into(), definitions };
        fitting(&define).into_iter().collect()
    }
}

fn resets(profile: &Profile) -> bool {
    profile.delivery(Subject::AccessPriority).is_some_and(|delivery| delivery.resets)
}

fn definitions_of(profile: &Profile) -> Vec<Definition> {
    profile.access_priority.as_ref().map(|levels| levels.definitions()).unwrap_or_default()
}

fn define(cx: &mut Context<'_>, pdu: Bits<'_>) {
    let Ok(subscribers) = Define1::subscribers_of(pdu) else { return };
    let asked = Define1::parse(pdu).map(|define| define.definitions);
    let granted = asked.clone().map(|asked| within_rights(cx, asked));
    let results = cx.define(&users(&subscribers), AckFormat::UNMASKED, |profile| {
        Some(granted.as_ref().map(|granted| grant(profile, granted)).map_err(|error| error.fault))
    });
    let acks = by_subscribers(results).map(|(subscribers, result)| {
        let result = match result {
            UserResult::Done(Ok(())) if granted == asked => DefinitionResult::Accepted,
            UserResult::Done(Ok(())) => DefinitionResult::AcceptedWithChanges,
            UserResult::Done(Err(Fault::Truncated { .. })) => DefinitionResult::InsufficientInformation,
            UserResult::Done(Err(_)) | UserResult::InvalidRange => DefinitionResult::InvalidParameters,
            UserResult::NotAuthorized => DefinitionResult::NotAuthorized,
            UserResult::UnknownIdentity => DefinitionResult::UnknownIdentity,
            UserResult::Failed => DefinitionResult::Failed,
        };
        let changed = granted.iter().flatten().filter(|_| result == DefinitionResult::AcceptedWithChanges);
        Define1Ack { subscribers, result, definitions: changed.cloned().collect() }
    });
    cx.answer_all(
        acks,
        [Define1Ack { subscribers, result: DefinitionResult::Failed, definitions: Vec::new() }],
    );
}

/// Lowers the emergency level, which would let routine traffic crowd out calls for help, unless the sender has it.
fn within_rights(cx: &Context<'_>, mut definitions: Vec<Definition>) -> Vec<Definition> {
    let own = cx
        .sender
        .local
        .and_then(|ssi| cx.network.profile(ssi))
        .filter(|profile| profile.admin.visitor.is_none());
    let own = own.and_then(|profile| profile.access_priority.as_deref());
    let highest = own
        .iter()
        .flat_map(|priority| priority.iter())
        .map(|(_, levels)| levels.low.max(levels.high))
        .fold(HIGHEST_ROUTINE, Level::max);
    for Definition { levels, .. } in &mut definitions {
        *levels = Levels { low: levels.low.min(highest), high: levels.high.min(highest) };
    }
    definitions
}

fn grant(profile: &mut Profile, definitions: &[Definition]) {
    let pairs = definitions
        .iter()
        .flat_map(|definition| definition.services.iter().map(|&service| (service, definition.levels)));
    Arc::make_mut(profile.access_priority.get_or_insert_default()).extend(pairs);
    let delivery = Delivery { resets: resets(profile), ..Delivery::new(true, Progress::Waiting) };
    profile.set_delivery(Subject::AccessPriority, Some(delivery));
}

fn interrogate(cx: &mut Context<'_>, pdu: Bits<'_>) {
    let Ok(Interrogate { subscribers }) = Interrogate::parse(pdu) else { return };
    let results = cx.interrogate(&users(&subscribers), AckFormat::UNMASKED, |profile| Some(report(profile)));
    let acks = by_subscribers(results).map(|(subscribers, result)| {
        let (result, definitions) = match result {
            UserResult::Done(report) => report,
            UserResult::NotAuthorized => (InterrogationResult::NotAuthorized, Vec::new()),
            UserResult::UnknownIdentity => (InterrogationResult::UnknownIdentity, Vec::new()),
            UserResult::InvalidRange => (InterrogationResult::InvalidParameters, Vec::new()),
            UserResult::Failed => (InterrogationResult::Failed, Vec::new()),
        };
        InterrogateAck { subscribers, result, definitions }
    });
    let failed = InterrogateAck { subscribers, result: InterrogationResult::Failed, definitions: Vec::new() };
    cx.answer_all(acks, [failed]);
}

fn report(profile: &Profile) -> (InterrogationResult, Vec<Definition>) {
    let definitions = definitions_of(profile);
    let result = match profile.delivery(Subject::AccessPriority).map(|delivery| delivery.progress) {
        _ if definitions.is_empty() => InterrogationResult::NotDefined,
        Some(Progress::Waiting) => InterrogationResult::Pending,
        Some(Progress::Refused) => InterrogationResult::NotDelivered,
        Some(Progress::Delivered) | None => InterrogationResult::Accepted,
    };
    (result, definitions)
}

/// A radio that answers for one of its groups has said nothing of its own levels.
fn acknowledge(cx: &mut Context<'_>, pdu: Bits<'_>) {
    let Ok(Define2Ack { subscribers, result }) = Define2Ack::parse(pdu) else { return };
    if subscribers.contains(cx.sender.identity) {
        cx.acknowledged([Subject::AccessPriority], result == DefinitionResult::Accepted);
    }
}
