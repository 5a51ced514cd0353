//! The procedures of barring of outgoing calls (prETS 300 392-12-18, 6.3.2).
//!
//! Only a user's home SwMI holds its definition and answers for it. Any other SwMI relays (6.3.5), and screens a
//! visitor's calls against a copy.

mod attempt;
mod migration;
mod restrictions;

use tetrascreen_pdu::ss::boc::{
    Define, DefineAck, Definition, DefinitionResult, Distribution, DistributionResult, InformUser,
    InformUserAck, Interrogate, InterrogateAck, InterrogationResult, Report,
};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::{BitBuf, Bits, Error, Fault, Pdu, Tsi};

pub use self::attempt::Attempt;
use self::restrictions::{defined, reported};
use crate::control::common::acks::AckFormat;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, Imported, ServedUser, Service, Support};
use crate::control::common::subscribers::{by_subscribers, users};
use crate::control::common::users::UserResult;
use crate::{Delivery, InternationalPrefix, Kind, Network, Profile, Progress, Subject};

pub(super) struct Boc;

impl Service for Boc {
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support {
        let other_action = |error: &Error| matches!(error.fault, Fault::OtherPdu(_));
        let mut outcome = define(cx, pdu);
        for procedure in [interrogate, acknowledge] {
            if outcome.as_ref().is_err_and(other_action) {
                outcome = procedure(cx, pdu);
            }
        }
        // An ACK must name its subscribers, so there is none for a PDU in which they cannot be read.
        if outcome.as_ref().is_err_and(other_action) { Support::ActionNotSupported } else { Support::Handled }
    }

    /// Distribution (6.3.2.2). It gives the whole barring, so a radio that missed a definition ends up right.
    fn notices(&self, user: ServedUser<'_>, _: &[Subject], acknowledge: bool) -> Vec<BitBuf> {
        let definition = match user.profile.barring {
            Some(_) => reported(user.profile, user.network.settings().international_prefix)
                .map(Definition::Replacement),
            None => Some(Definition::Removal),
        };
        let subscribers = user.identity.into();
        Vec::from_iter(
            definition.and_then(|definition| fitting(&InformUser { subscribers, definition, acknowledge })),
        )
    }

    fn export_profile(&self, user: ServedUser<'_>) -> Option<Vec<BitBuf>> {
        user.profile.barring.as_deref().map(migration::export)
    }

    fn import_profile(
        &self,
        network: &Network,
        user: Tsi,
        profile: &mut Profile,
        status: ProfileStatus,
        parts: Option<&[BitBuf]>,
    ) -> Imported {
        migration::import(network, user, profile, status, parts)
    }
}

/// Definition (6.3.2.1).
fn define(cx: &mut Context<'_>, pdu: Bits<'_>) -> Result<(), Error> {
    let users = users(&Define::subscribers_of(pdu)?);
    let (define, prefix) = (Define::parse(pdu), cx.network.settings().international_prefix);
    let results = cx.define(&users, AckFormat::UNMASKED, |profile| {
        (profile.kind == Kind::Subscriber).then(|| match &define {
            Ok(define) => apply(define, profile, prefix),
            Err(Error { fault: Fault::Truncated { .. }, .. }) => DefinitionResult::InsufficientInformation,
            Err(_) => DefinitionResult::InvalidParameters,
        })
    });
    for (subscribers, result) in by_subscribers(results) {
        let result = match result {
            UserResult::Done(result) => result,
            UserResult::NotAuthorized => DefinitionResult::NotAuthorized,
            UserResult::UnknownIdentity => DefinitionResult::UnknownIdentity,
            UserResult::InvalidRange => DefinitionResult::InvalidParameters,
            UserResult::Failed => DefinitionResult::Failed,
        };
        cx.answer(&DefineAck { subscribers, result });
    }
    Ok(())
}

fn apply(define: &Define, profile: &mut Profile, prefix: InternationalPrefix) -> DefinitionResult {
    let Some(barring) = defined(profile.barring.as_deref(), &define.definition) else {
        return DefinitionResult::InvalidParameters;
    };
    profile.barring = barring.into_shared();
    let deliver = define.deliver && reported(profile, prefix).is_some();
    profile.set_delivery(Subject::Barring, Delivery::requested(deliver, define.acknowledge));
    if deliver == define.deliver { DefinitionResult::Accepted } else { DefinitionResult::AcceptedWithChanges }
}

/// Interrogation (6.3.2.3).
fn interrogate(cx: &mut Context<'_>, pdu: Bits<'_>) -> Result<(), Error> {
    let users = users(&Interrogate::parse(pdu)?.subscribers);
    let prefix = cx.network.settings().international_prefix;
    let read = |profile: &Profile| (profile.kind == Kind::Subscriber).then(|| report(profile, prefix));
    for (subscribers, result) in by_subscribers(cx.interrogate(&users, AckFormat::UNMASKED, read)) {
        let result = match result {
            UserResult::Done(Some(report)) => InterrogationResult::Accepted(report),
            UserResult::Done(None) | UserResult::Failed => InterrogationResult::Failed,
            UserResult::NotAuthorized => InterrogationResult::NotAuthorized,
            UserResult::UnknownIdentity => InterrogationResult::UnknownIdentity,
            UserResult::InvalidRange => InterrogationResult::InvalidParameters,
        };
        cx.answer(&InterrogateAck { subscribers, result });
    }
    Ok(())
}

fn report(profile: &Profile, prefix: InternationalPrefix) -> Option<Report> {
    let delivery = profile.delivery(Subject::Barring);
    Some(Report {
        distribution: match delivery.map(|it| it.progress) {
            None | Some(Progress::Delivered) => Distribution::Settled,
            Some(Progress::Waiting) => Distribution::Pending,
            Some(Progress::Refused) => Distribution::Refused,
        },
        restrictions: reported(profile, prefix)?,
        deliver: delivery.is_some(),
        acknowledge: delivery.is_some_and(|it| it.acknowledge),
    })
}

/// The end of WAIT-FOR-ACK (6.2.3.2). A radio speaks for itself alone, whomever else it names.
fn acknowledge(cx: &mut Context<'_>, pdu: Bits<'_>) -> Result<(), Error> {
    let InformUserAck { subscribers, result } = InformUserAck::parse(pdu)?;
    if subscribers.contains(cx.sender.identity) {
        cx.acknowledged([Subject::Barring], result == DistributionResult::Received);
    }
    Ok(())
}
