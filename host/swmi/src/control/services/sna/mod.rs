//! Short number addressing in the control plane (prETS 300 392-12-7, 5.4 and 5.6).

mod assignment;
mod entries;
mod management;
mod migration;
mod operation;

use tetrascreen_pdu::ss::SsPduType;
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::{Define, Interrogate, pdu_type};
use tetrascreen_pdu::{BitBuf, Bits, Pdu, Tsi};

pub(crate) use self::operation::control_event;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, Imported, ServedUser, Service, Support};
use crate::control::common::users::Users;
use crate::{Network, Profile, Subject};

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

    fn notices(&self, user: ServedUser<'_>, subjects: &[Subject], acknowledge: bool) -> Vec<BitBuf> {
        assignment::assigns(user, subjects, acknowledge)
    }

    fn delivers_where_registered(&self) -> bool {
        true
    }

    fn export_profile(&self, user: ServedUser<'_>) -> Option<Vec<BitBuf>> {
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
