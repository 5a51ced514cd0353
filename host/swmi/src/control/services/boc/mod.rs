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
use self::restrictions::{defined, departs_from, reported};
use crate::control::common::acks::AckFormat;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, Imported, ServedUser, Service, Support};
use crate::control::common::subscribers::{by_subscribers, users};
use crate::control::common::users::UserResult;
use crate::{Delivery, Kind, Network, Profile, Progress, Settings, Subject};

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
        let definition = reported(user.profile, user.network.settings()).map(|restrictions| {
            if user.profile.barring.is_some() {
                Definition::Replacement(restrictions)
            } else {
                Definition::Removal
            }
        });
        let subscribers = user.identity.into();
        definition
            .and_then(|definition| fitting(&InformUser { subscribers, definition, acknowledge }))
            .into_iter()
            .collect()
    }

    fn can_deliver(&self, network: &Network, profile: &Profile, _: Subject) -> bool {
        reported(profile, network.settings()).is_some()
    }

    fn export_profile(&self, user: ServedUser<'_>) -> Option<Vec<BitBuf>> {
        // The visited SwMI is not told when the user's validity ends, only that it has.
        let suspended = user.network.is_suspended(user.profile);
        migration::export(&Profile { suspended, ..user.profile.clone() })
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
    let (define, settings) = (Define::parse(pdu), cx.network.settings());
    let results = cx.define(&users, AckFormat::UNMASKED, |profile| {
        (profile.kind == Kind::Subscriber).then(|| match &define {
            Ok(define) => apply(define, profile, settings),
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

fn apply(define: &Define, profile: &mut Profile, settings: &Settings) -> DefinitionResult {
    let Some(barring) = defined(profile.barring.as_deref(), &define.definition) else {
        return DefinitionResult::InvalidParameters;
    };
    profile.barring = barring.into_shared();
    let deliver = define.deliver && reported(profile, settings).is_some();
    profile.set_delivery(Subject::Barring, Delivery::requested(deliver, define.acknowledge));
    let is_as_asked = deliver == define.deliver && !departs_from(&define.definition, profile);
    if is_as_asked { DefinitionResult::Accepted } else { DefinitionResult::AcceptedWithChanges }
}

/// Interrogation (6.3.2.3).
fn interrogate(cx: &mut Context<'_>, pdu: Bits<'_>) -> Result<(), Error> {
    let users = users(&Interrogate::parse(pdu)?.subscribers);
    let settings = cx.network.settings();
    let read = |profile: &Profile| (profile.kind == Kind::Subscriber).then(|| report(profile, settings));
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

fn report(profile: &Profile, settings: &Settings) -> Option<Report> {
    let delivery = profile.delivery(Subject::Barring);
    Some(Report {
        distribution: match delivery.map(|delivery| delivery.progress) {
            None | Some(Progress::Delivered) => Distribution::Settled,
            Some(Progress::Waiting) => Distribution::Pending,
            Some(Progress::Refused) => Distribution::Refused,
        },
        restrictions: reported(profile, settings)?,
        deliver: delivery.is_some(),
        acknowledge: delivery.is_some_and(|delivery| delivery.acknowledge),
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
