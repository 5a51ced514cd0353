//! Resolves a list or range of users, and finds the result of a request for each.
//!
//! The work grows with the number of runs that the network lists in a range, never with the range's length.

use std::collections::HashMap;
use std::ptr;

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::{FailureReason, Masked, Repeated};
use tetrascreen_pdu::{Ssi, SsiRange, Tsi};

use super::acks::{AckFormat, RangeAcks, TooManyAcks};
use super::authority::{Right, Sender};
use crate::{Change, Identities, Network, Profile};

/// Takes the place of a short number that stands for nobody, since no ACK may hold a short number (EN 300 392-9,
/// table 14, note 1).
pub(crate) const NOBODY: Address = Address::Ssi(Ssi::MIN);

/// The users that a PDU is about.
pub(crate) type Users = Repeated<Address>;

/// An entry for each ACK. Each user of the request is in exactly one, by its TSI or as [`NOBODY`].
pub(crate) type Acks<R> = Vec<(Masked<Address>, UserResult<R>)>;

/// The outcome for some of the users of a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum UserResult<R> {
    /// What the service made of their profile.
    Done(R),
    /// The sender is not authenticated, or has no authority over them. Nothing is said of whether they exist.
    NotAuthorized,
    UnknownIdentity,
    /// The list is empty, or the bounds enclose nothing.
    InvalidRange,
    /// The change could not be stored, or the range needs too many ACKs.
    Failed,
}

impl<R> UserResult<R> {
    /// In the terms of the services that use EN 300 392-9's failure reasons (8.4.5).
    pub fn into_result(self) -> Result<R, FailureReason> {
        match self {
            Self::Done(result) => Ok(result),
            Self::NotAuthorized => Err(FailureReason::NOT_AUTHORIZED),
            Self::UnknownIdentity => Err(FailureReason::UNKNOWN_IDENTITY),
            Self::InvalidRange => Err(FailureReason::INVALID_CONTENTS),
            Self::Failed => Err(FailureReason::REJECTED),
        }
    }
}

impl<R> From<TooManyAcks> for UserResult<R> {
    fn from(_: TooManyAcks) -> Self {
        Self::Failed
    }
}

/// Runs `edit` for the users over whom `sender` has `right`. With nowhere to put `changes`, an edit that changes
/// anything fails.
pub(crate) fn visit<R: Clone + PartialEq>(
    network: &Network,
    sender: Sender,
    right: Right,
    users: &Users,
    format: AckFormat,
    changes: Option<&mut Vec<Change>>,
    edit: impl FnMut(&mut Profile) -> Option<R>,
) -> Acks<R> {
    let all_alike = |result: UserResult<R>| {
        named(network, sender, users, format).into_iter().map(|users| (users, result.clone())).collect()
    };
    let authority = sender.authority(network, right);
    if authority.ranges().is_empty() {
        return all_alike(UserResult::NotAuthorized);
    }
    let mut visit = Visit { network, authority, format, edit, seen: HashMap::new(), changes };
    let acks = match identities(network, sender, users) {
        Repeated::Range(Address::Tsi(first), Address::Tsi(last)) => visit.range(first, last),
        Repeated::List(list) if users.count().is_some_and(|count| count > 0) => Ok(visit.list(&list)),
        _ => Err(UserResult::InvalidRange),
    };
    acks.unwrap_or_else(|result| {
        visit.changes.into_iter().for_each(Vec::clear);
        all_alike(result)
    })
}

/// `users` as a range of TSIs, or as a list of any length with no short number and no repetition.
fn identities(network: &Network, sender: Sender, users: &Users) -> Users {
    let identity = |address| sender.resolve(network, address).map_or(NOBODY, Address::Tsi);
    let named: Vec<_> = match *users {
        // It means each short number between its bounds, not the identities between those that they stand for.
        Repeated::Range(Address::Short(_), _) if users.count().is_some() => users.iter().collect(),
        Repeated::Range(Address::Short(_), _) | Repeated::Range(_, Address::Short(_)) | Repeated::List(_) => {
            users.sent().copied().collect()
        }
        Repeated::Range(first, last) => return Repeated::Range(identity(first), identity(last)),
    };
    let mut list = Vec::new();
    for user in named.into_iter().map(identity) {
        if !list.contains(&user) {
            list.push(user);
        }
    }
    Repeated::List(list)
}

/// The users of each ACK, if all of `users` have one result.
pub(crate) fn named(
    network: &Network,
    sender: Sender,
    users: &Users,
    format: AckFormat,
) -> Vec<Masked<Address>> {
    match identities(network, sender, users) {
        Repeated::List(list) if list.len() > format.max_list => {
            list.chunks(format.max_list).map(|list| Repeated::List(list.to_vec()).into()).collect()
        }
        users => vec![users.into()],
    }
}

struct Visit<'a, R, F> {
    network: &'a Network,
    authority: Identities,
    format: AckFormat,
    edit: F,
    /// The outcome for each profile so far, and what it becomes. A network keeps equal profiles at one address.
    seen: HashMap<*const Profile, (UserResult<R>, Option<Profile>)>,
    changes: Option<&'a mut Vec<Change>>,
}

impl<R: Clone + PartialEq, F: FnMut(&mut Profile) -> Option<R>> Visit<'_, R, F> {
    fn list(&mut self, list: &[Address]) -> Acks<R> {
        let mut acks = Acks::new();
        for &address in list {
            let result = match address {
                Address::Tsi(Tsi { mni, ssi })
                    if mni == self.network.settings().home && self.authority.contains(ssi) =>
                {
                    let profile = self.network.profile(ssi);
                    profile.map_or(UserResult::UnknownIdentity, |profile| self.run(ssi.into(), profile))
                }
                Address::Tsi(_) => UserResult::NotAuthorized,
                _ => UserResult::UnknownIdentity,
            };
            add_to_list(&mut acks, address, result, self.format.max_list);
        }
        acks
    }

    fn range(&mut self, first: Tsi, last: Tsi) -> Result<Acks<R>, UserResult<R>> {
        let range = SsiRange::new(first.ssi, last.ssi).filter(|_| first.mni == last.mni);
        let range = range.ok_or(UserResult::InvalidRange)?;
        if first.mni != self.network.settings().home {
            return Err(UserResult::NotAuthorized);
        }
        let network = self.network;
        let allowed: Vec<_> =
            self.authority.ranges().iter().filter_map(|allowed| allowed.intersection(range)).collect();
        let mut acks = RangeAcks::new(self.format);
        for (part, is_allowed) in with_gaps(range, allowed.into_iter().map(|part| (part, ()))) {
            if is_allowed.is_none() {
                acks.push(part, UserResult::NotAuthorized)?;
                continue;
            }
            for (run, profile) in with_gaps(part, network.runs_within(part)) {
                acks.push(
                    run,
                    profile.map_or(UserResult::UnknownIdentity, |profile| self.run(run, profile)),
                )?;
            }
        }
        Ok(acks.finish(first.mni)?)
    }

    fn run(&mut self, run: SsiRange, old: &Profile) -> UserResult<R> {
        let (result, new) = self.seen.entry(ptr::from_ref(old)).or_insert_with(|| {
            let mut new = old.clone();
            // A visitor's definitions belong to its home SwMI.
            match old.admin.visitor.is_none().then(|| (self.edit)(&mut new)).flatten() {
                Some(result) => (UserResult::Done(result), (new != *old).then_some(new)),
                None => (UserResult::UnknownIdentity, None),
            }
        });
        match (new, &mut self.changes) {
            (Some(new), Some(changes)) => record(changes, run, new),
            (Some(_), None) => return UserResult::Failed,
            (None, _) => {}
        }
        result.clone()
    }
}

/// Neighbours that end up alike share a change.
pub(crate) fn record(changes: &mut Vec<Change>, run: SsiRange, new: &Profile) {
    if let Some(Change::Profile { identities, profile }) = changes.last_mut()
        && let Some(both) = identities.union(run)
        && profile == new
    {
        *identities = both;
    } else {
        changes.push(Change::Profile { identities: run, profile: new.clone() });
    }
}

/// Adds `user` to a list that has its outcome and room for it, or else starts one.
fn add_to_list<R: PartialEq>(acks: &mut Acks<R>, user: Address, result: UserResult<R>, limit: usize) {
    for (users, known) in acks.iter_mut() {
        if let Repeated::List(list) = &mut users.among
            && list.len() < limit
            && *known == result
        {
            return list.push(user);
        }
    }
    acks.push((Repeated::one(user).into(), result));
}

/// All of `whole`: its ascending `parts`, and with `None` whatever they leave out.
pub(crate) fn with_gaps<T>(
    whole: SsiRange,
    parts: impl Iterator<Item = (SsiRange, T)>,
) -> impl Iterator<Item = (SsiRange, Option<T>)> {
    let (mut parts, mut next) = (parts.peekable(), Some(whole.first()));
    std::iter::from_fn(move || {
        let first = next.filter(|&first| first <= whole.last())?;
        let (range, value) = match parts.next_if(|(part, _)| part.first() == first) {
            Some((part, value)) => (part, Some(value)),
            None => {
                let before_part = parts.peek().map(|(part, _)| Ssi::from_low_bits(part.first().get() - 1));
                (SsiRange::new(first, before_part.unwrap_or(whole.last()))?, None)
            }
        };
        next = Ssi::new(range.last().get() + 1);
        Some((range, value))
    })
}
