//! Definition of barring over the air (prETS 300 392-12-18, 6.3.2.1).

use std::collections::BTreeSet;
use std::sync::Arc;

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::boc::{
    Define, DefineAck, Definition, DefinitionResult, Restrictions, Service, Subscribers,
};
use tetrascreen_pdu::{Bits, Digits, Fault, Pdu};

use super::service::{self, Context, Support};
use super::users::{Finding, Users};
use crate::{Barring, Kind, Profile, Strings};

pub(super) struct Boc;

impl service::Service for Boc {
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support {
        let users = match Define::subscribers_of(pdu) {
            Ok(Subscribers::List(list)) => Users::List(list.into_iter().map(Address::Tsi).collect()),
            Ok(Subscribers::Range(first, last)) => Users::Range(Address::Tsi(first), Address::Tsi(last)),
            Err(error) if matches!(error.fault, Fault::OtherPdu(_)) => return Support::ActionNotSupported,
            // An ACK must name its subscribers, so there is none to send.
            Err(_) => return Support::Handled,
        };
        let define = Define::parse(pdu).map_err(|error| error.fault);
        let findings = cx.define(&users, |profile| {
            (profile.kind == Kind::Subscriber).then(|| match &define {
                Ok(define) => apply(&define.definition, profile),
                Err(Fault::Truncated { .. }) => DefinitionResult::InsufficientInformation,
                Err(_) => DefinitionResult::InvalidParameters,
            })
        });
        for (users, finding) in findings {
            let result = match finding {
                Finding::Done(result) => result,
                Finding::NotAuthorized => DefinitionResult::NotAuthorized,
                Finding::UnknownIdentity => DefinitionResult::UnknownIdentity,
                Finding::InvalidRange => DefinitionResult::InvalidParameters,
                Finding::Failed => DefinitionResult::Failed,
            };
            let named = Vec::from_iter(users.sent().filter_map(|&address| cx.resolve(address)));
            let subscribers = match (&users, &named[..]) {
                (Users::Range(..), &[first, last]) => Subscribers::Range(first, last),
                _ => Subscribers::List(named),
            };
            cx.answer(&DefineAck { subscribers, result });
        }
        Support::Handled
    }
}

fn apply(definition: &Definition, profile: &mut Profile) -> DefinitionResult {
    let new = match definition {
        Definition::Addition(added) => {
            with_added(&profile.barring.as_deref().cloned().unwrap_or_default(), added)
        }
        Definition::Replacement(new) => with_added(&Barring::default(), new),
        Definition::Removal => Some(Barring::default()),
    };
    let Some(new) = new else { return DefinitionResult::InvalidParameters };
    profile.barring = (new != Barring::default()).then(|| Arc::new(new));
    DefinitionResult::Accepted
}

/// `None` if the addition takes the strings, or the exceptions, beyond what a PDU can report.
fn with_added(old: &Barring, added: &Restrictions) -> Option<Barring> {
    // A string defined over the air has no scope, so it goes into both.
    let extended = |old: &Strings| {
        Strings::new(
            old.bar().iter().chain(&added.strings).copied(),
            old.except().iter().chain(&added.exceptions).copied(),
        )
    };
    let has = |service| added.services.iter().any(|&it| it == service || it == Service::All);
    let mut new = Barring { tetra: extended(&old.tetra), external: extended(&old.external), ..*old };
    new.outside_closed_user_group |= added.outside_closed_user_group;
    new.services.speech |= has(Service::Speech);
    new.services.data |= has(Service::Data);
    new.services.connectionless_packet_data |= has(Service::ConnectionlessPacketData);
    new.services.connection_oriented_packet_data |= has(Service::ConnectionOrientedPacketData);

    let fits = |list: fn(&Strings) -> &[Digits]| {
        let count =
            |of: &Barring| BTreeSet::from_iter(list(&of.tetra).iter().chain(list(&of.external))).len();
        count(&new) <= count(old).max(Restrictions::MAX_STRINGS)
    };
    (fits(Strings::bar) && fits(Strings::except)).then_some(new)
}
