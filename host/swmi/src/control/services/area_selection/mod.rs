//! Area selection (EN 300 392-12-8).

mod assignment;
mod lists;
mod management;
mod migration;
mod operation;

use tetrascreen_pdu::ss::area_selection::{AssignAck, Define, Interrogate};
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{Repeated, SsPduType};
use tetrascreen_pdu::{BitBuf, Bits, Pdu, Tsi};

pub(crate) use self::operation::AreaOperation;
use crate::control::common::encode::fitting;
use crate::control::common::service::{Context, Imported, ServedUser, Service, Support};
use crate::control::common::users::Users;
use crate::{Network, Profile, Subject};

pub(super) struct AreaSelection;

impl Service for AreaSelection {
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support {
        if let Ok(users) = Define::users_of(pdu) {
            // One that is damaged after its users is refused as one with no areas is.
            let empty =
                Define { users, areas: Repeated::List(Vec::new()), assignment: Assignment::NotRequested };
            management::define(cx, &Define::parse(pdu).unwrap_or(empty));
        } else if let Ok(user) = Interrogate::user_of(pdu) {
            management::interrogate(cx, user, Interrogate::parse(pdu).ok().map(|question| question.numbers));
        } else if let Ok(ack) = AssignAck::parse(pdu) {
            assignment::acknowledge(cx, ack);
        } else if !SsPduType::of(pdu)
            .is_some_and(|action| [Define::TYPE, Interrogate::TYPE, AssignAck::TYPE].contains(&action))
        {
            return Support::ActionNotSupported;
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
        assignment::notices(user.profile, subjects, acknowledge)
    }

    fn can_deliver(&self, _: &Network, profile: &Profile, subject: Subject) -> bool {
        let Subject::Area(number) = subject else { return false };
        !profile.defines(subject) || lists::numbered(profile, number).definition.is_some()
    }

    fn delivers_where_registered(&self) -> bool {
        true
    }

    fn export_profile(&self, user: ServedUser<'_>) -> Option<Vec<BitBuf>> {
        migration::export(user.profile)
    }

    fn import_profile(
        &self,
        _: &Network,
        _: Tsi,
        profile: &mut Profile,
        status: ProfileStatus,
        parts: Option<&[BitBuf]>,
    ) -> Imported {
        migration::import(profile, status, parts)
    }
}
