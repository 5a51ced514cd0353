//! How a service plugs into the control plane.
//!
//! A service is a unit struct that implements [`Service`] and is listed in `SERVICES`. It has no state: whatever
//! lasts is in a [`Profile`]. It reads and writes its own PDUs, and leaves the rest to its [`Context`].
//!
//! | On | The service calls | The control plane then |
//! |---|---|---|
//! | DEFINE | [`Context::define`], with an edit of one profile | Checks authority, stores, answers, delivers |
//! | INTERROGATE | [`Context::interrogate`], with a reading of one profile | Checks authority, answers |
//! | A radio's ACK | [`Context::acknowledged`] | Stops the timer, and records the result |
//!
//! To have a definition sent to its user, the edit calls [`Profile::set_delivery`]. [`Service::notices`] is asked
//! for the PDUs once the user can be reached, and again for each retry.

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::isi::ProfileStatus;
use tetrascreen_pdu::ss::{Masked, SsType};
use tetrascreen_pdu::{BitBuf, Bits, Pdu, Tsi};

use super::acks::AckFormat;
use super::authority::{Right, Sender};
use super::encode::{MAX_ANSWERS, fitting};
use super::users::{self, Acks, Users};
use crate::{Change, Network, Profile, Progress, Subject};

/// Whether a service knows an SS PDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Support {
    /// It has been acted on, or is too damaged to answer.
    Handled,
    /// The sender is to get "action not supported".
    ActionNotSupported,
}

/// The SwMI's side of one supplementary service.
pub(crate) trait Service {
    /// Acts on an SS PDU from a radio, here or beyond the ISI. If its changes cannot be stored this is called
    /// again, and [`Context::define`] then finds [`users::UserResult::Failed`].
    fn handle(&self, cx: &mut Context<'_>, pdu: Bits<'_>) -> Support;

    /// A request that is about to cross the ISI, with [`Context::translate`] applied to the users that it names.
    /// `None` leaves it as it is.
    fn translated(&self, _cx: &Context<'_>, _pdu: Bits<'_>) -> Option<BitBuf> {
        None
    }

    /// The SS PDUs that tell `user` the present definition of `subjects`, or that there is none. The subjects are
    /// this service's, in ascending order.
    fn notices(&self, _user: ServedUser<'_>, _subjects: &[Subject], _acknowledge: bool) -> Vec<BitBuf> {
        Vec::new()
    }

    /// Whether the notice of `subject` gives its definition. It does not if no PDU can hold that.
    fn can_deliver(&self, _network: &Network, _profile: &Profile, _subject: Subject) -> bool {
        true
    }

    /// Whether a visited SwMI sends the notices, on the strength of the profile that it is given. Otherwise the
    /// home SwMI sends them across the ISI, and whatever a visitor sends for this service is routed home.
    fn delivers_where_registered(&self) -> bool {
        false
    }

    /// All that a visited SwMI must know of `user`, in as many parts as it takes. That includes each subject
    /// whose delivery is [`Progress::Waiting`], defined or not. `None` if the user does not have the service.
    fn export_profile(&self, _user: ServedUser<'_>) -> Option<Vec<BitBuf>> {
        None
    }

    /// Replaces, or updates, this service's share of a visitor's `profile` with what [`Service::export_profile`]
    /// gave at its home. The edit is kept only if the result is accepted.
    fn import_profile(
        &self,
        _network: &Network,
        _user: Tsi,
        _profile: &mut Profile,
        _status: ProfileStatus,
        _parts: Option<&[BitBuf]>,
    ) -> Imported {
        Imported::default()
    }
}

/// A subscriber or group, of this network or visiting it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ServedUser<'a> {
    pub network: &'a Network,
    /// Its identity at home.
    pub identity: Tsi,
    pub profile: &'a Profile,
}

/// What a visited SwMI makes of one service's profile.
#[derive(Debug, Default)]
pub(crate) struct Imported {
    pub accepted: bool,
    /// The service's profile ACK, for the home SwMI.
    pub ack: BitBuf,
    /// SS PDUs for the visitor's radio, other than notices.
    pub to_user: Vec<BitBuf>,
}

/// What came of one SS PDU.
#[derive(Debug, Default)]
pub(crate) struct Effects {
    pub changes: Vec<Change>,
    pub answers: Vec<BitBuf>,
    pub acknowledged: Vec<(Subject, Progress)>,
}

/// A service's view of the SwMI while it acts on one SS PDU.
pub(crate) struct Context<'a> {
    pub network: &'a Network,
    pub sender: Sender,
    /// Off on the second run, after the store has failed.
    storable: bool,
    effects: Effects,
}

impl<'a> Context<'a> {
    pub fn new(network: &'a Network, sender: Sender, storable: bool) -> Self {
        Self { network, sender, storable, effects: Effects::default() }
    }

    pub fn finish(self) -> Effects {
        self.effects
    }

    /// Edits the profile of each of `users` that the sender may define for, and gives what each ACK must say.
    /// Call it once for a PDU.
    ///
    /// `edit` runs once for each distinct profile, however many share it. To refuse, it leaves the profile as it
    /// is and says so in its result. `None` means that the service has no such user, as BOC has no groups.
    pub fn define<R: Clone + PartialEq>(
        &mut self,
        users: &Users,
        format: AckFormat,
        edit: impl FnMut(&mut Profile) -> Option<R>,
    ) -> Acks<R> {
        let changes = self.storable.then_some(&mut self.effects.changes);
        users::visit(self.network, self.sender, Right::Define, users, format, changes, edit)
    }

    /// Like [`Context::define`], for reading. Users for whom `read` gives equal results share an ACK.
    pub fn interrogate<R: Clone + PartialEq>(
        &self,
        users: &Users,
        format: AckFormat,
        mut read: impl FnMut(&Profile) -> Option<R>,
    ) -> Acks<R> {
        users::visit(self.network, self.sender, Right::Interrogate, users, format, None, |profile| {
            read(profile)
        })
    }

    /// Answers the sender, once any changes are stored. A PDU that does not fit its fields is not sent.
    pub fn answer(&mut self, pdu: &impl Pdu) {
        self.effects.answers.extend(fitting(pdu));
    }

    /// Answers with all of `pdus`. If there are over [`MAX_ANSWERS`], or one does not fit, it answers with
    /// `otherwise` instead, and drops any changes.
    pub fn answer_all<P: Pdu>(
        &mut self,
        pdus: impl IntoIterator<Item = P>,
        otherwise: impl IntoIterator<Item = P>,
    ) {
        let answers: Option<Vec<_>> =
            pdus.into_iter().take(MAX_ANSWERS + 1).map(|pdu| fitting(&pdu)).collect();
        match answers.filter(|answers| answers.len() <= MAX_ANSWERS) {
            Some(answers) => self.effects.answers.extend(answers),
            None => {
                self.effects.changes.clear();
                otherwise.into_iter().for_each(|pdu| self.answer(&pdu));
            }
        }
    }

    /// The users of each ACK, if the request has one result for all of `users`.
    pub fn named(&self, users: &Users, format: AckFormat) -> Vec<Masked<Address>> {
        users::named(self.network, self.sender, users, format)
    }

    /// The sender has accepted, or refused, its notices of `subjects`. Any that is not awaited is ignored.
    pub fn acknowledged(&mut self, subjects: impl IntoIterator<Item = Subject>, accepted: bool) {
        let progress = if accepted { Progress::Delivered } else { Progress::Refused };
        self.effects.acknowledged.extend(subjects.into_iter().map(|subject| (subject, progress)));
    }

    /// The identity that the sender means by `address`.
    pub fn resolve(&self, address: Address) -> Option<Tsi> {
        self.sender.resolve(self.network, address)
    }

    /// `users` with identities in place of short numbers, which no other SwMI need know (prETS 300 392-12-7, 5.6).
    /// `None` if that changes nothing, or they are too many for a list.
    pub fn translate(&self, users: &Users) -> Option<Users> {
        let identity = |address| match address {
            Address::Short(_) => self.resolve(address).map_or(address, Address::Tsi),
            _ => address,
        };
        let translated = match users {
            Users::List(_) => users.map(|&address| identity(address)),
            Users::Range(Address::Short(_), _) if users.count()? <= Users::MAX_LIST => {
                Users::List(users.iter().map(identity).collect())
            }
            Users::Range(..) => return None,
        };
        (translated != *users).then_some(translated)
    }
}

/// A service's subjects that wait, each with whether it is to be acknowledged.
pub(crate) fn waiting(profile: &Profile, service: SsType) -> impl Iterator<Item = (Subject, bool)> {
    profile
        .deliveries()
        .filter(move |(subject, delivery)| {
            subject.service() == service && delivery.progress == Progress::Waiting
        })
        .map(|(subject, delivery)| (subject, delivery.acknowledge))
}
