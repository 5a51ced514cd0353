//! Resolves a list or range of users, and sorts them by outcome (EN 300 392-9, 8.3.2).
//!
//! The work grows with the number of runs that the network lists in a range, never with the range's length.

use std::collections::HashMap;
use std::ptr;

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::{FailureReason, Repeated};
use tetrascreen_pdu::{Ssi, SsiRange, Tsi};

use super::authority::{Right, Sender};
use crate::{Change, Identities, Network, Profile};

/// The most stretches, each of one outcome, into which a range may fall.
const MAX_STRETCHES: usize = 30;

/// The longest list that an ACK of every service can hold.
const MAX_LIST: usize = 10;

/// The users that a PDU is about.
pub(crate) type Users = Repeated<Address>;

/// An entry for each ACK. Users are named by TSI, except for short numbers that stand for nothing. A list is no
/// longer than that of the request, or than 10 for a range of identities.
pub(crate) type Acks<R> = Vec<(Users, UserResult<R>)>;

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
    /// The change could not be stored, or the range has too many outcomes to report.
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

/// Ascending ranges of identities, each with its outcome.
type Stretches<R> = Vec<(SsiRange, UserResult<R>)>;

/// Runs `edit` for the users over whom `sender` has `right`. With nowhere to put `changes`, an edit that changes
/// anything fails.
pub(crate) fn visit<R: Clone + PartialEq>(
    network: &Network,
    sender: Sender,
    right: Right,
    users: &Users,
    changes: Option<&mut Vec<Change>>,
    edit: impl FnMut(&mut Profile) -> Option<R>,
) -> Acks<R> {
    let named = |address| sender.resolve(network, address).map_or(address, Address::Tsi);
    let users = match users {
        // It means each short number between its bounds, not the identities between those that they stand for.
        Repeated::Range(Address::Short(_), _) | Repeated::Range(_, Address::Short(_)) => users.clone(),
        _ => users.map(|&address| named(address)),
    };
    let authority = sender.authority(network, right);
    if authority.ranges().is_empty() {
        return vec![(users, UserResult::NotAuthorized)];
    }
    let mut visit = Visit { network, authority, edit, seen: HashMap::new(), changes };
    let results = match users {
        Repeated::List(ref list) if !list.is_empty() => Ok(visit.list(list)),
        Repeated::Range(Address::Tsi(first), Address::Tsi(last)) => visit.range(first, last),
        Repeated::Range(Address::Short(_), _) if users.count().is_some() => {
            Ok(visit.list(&Vec::from_iter(users.iter().map(named))))
        }
        _ => Err(UserResult::InvalidRange),
    };
    results.unwrap_or_else(|result| {
        visit.changes.into_iter().for_each(Vec::clear);
        vec![(users, result)]
    })
}

struct Visit<'a, R, F> {
    network: &'a Network,
    authority: Identities,
    edit: F,
    /// The outcome for each profile so far, and what it becomes. A network keeps equal profiles at one address.
    seen: HashMap<*const Profile, (UserResult<R>, Option<Profile>)>,
    changes: Option<&'a mut Vec<Change>>,
}

impl<R: Clone + PartialEq, F: FnMut(&mut Profile) -> Option<R>> Visit<'_, R, F> {
    fn list(&mut self, list: &[Address]) -> Acks<R> {
        let mut results = Acks::new();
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
            add_to_list(&mut results, address, result, Users::MAX_LIST);
        }
        results
    }

    fn range(&mut self, first: Tsi, last: Tsi) -> Result<Acks<R>, UserResult<R>> {
        let range = SsiRange::new(first.ssi, last.ssi).filter(|_| first.mni == last.mni);
        let range = range.ok_or(UserResult::InvalidRange)?;
        if first.mni != self.network.settings().home {
            return Err(UserResult::NotAuthorized);
        }
        let known = self.known(range)?;
        let allowed = self.allowed(range).into_iter().flat_map(|allowed| {
            let inside = known.iter().filter_map(|(run, it)| Some((run.intersection(allowed)?, it.clone())));
            with_gaps(allowed, inside, &UserResult::UnknownIdentity)
        });
        let stretches = with_gaps(range, allowed, &UserResult::NotAuthorized);
        let stretches = if stretches.len() <= MAX_STRETCHES { stretches } else { spanning_gaps(stretches)? };

        let address = |ssi| Address::Tsi(Tsi { mni: first.mni, ssi });
        let mut results = Acks::new();
        for (part, result) in stretches {
            if part.count() == 1 && first != last {
                add_to_list(&mut results, address(part.first()), result, MAX_LIST);
            } else {
                results.push((Repeated::Range(address(part.first()), address(part.last())), result));
            }
        }
        Ok(results)
    }

    fn allowed(&self, range: SsiRange) -> Vec<SsiRange> {
        self.authority.ranges().iter().filter_map(|allowed| allowed.intersection(range)).collect()
    }

    /// The outcomes for the listed identities. It gives up as soon as they are too many to report.
    fn known(&mut self, range: SsiRange) -> Result<Stretches<R>, UserResult<R>> {
        let (network, allowed) = (self.network, self.allowed(range));
        if allowed.len() > MAX_STRETCHES {
            return Err(UserResult::Failed);
        }
        let (mut known, mut outcomes) = (Stretches::new(), 0);
        for (run, profile) in allowed.into_iter().flat_map(|allowed| network.runs_within(allowed)) {
            let result = self.run(run, profile);
            if result == UserResult::UnknownIdentity {
                continue;
            }
            let crowded = known.len() > MAX_STRETCHES;
            match known.last_mut().filter(|(_, last)| *last == result) {
                Some((last, _)) if crowded || last.union(run).is_some() => *last = hull(*last, run),
                Some(_) => known.push((run, result)),
                None if outcomes == MAX_STRETCHES => return Err(UserResult::Failed),
                None => {
                    outcomes += 1;
                    known.push((run, result));
                }
            }
        }
        Ok(known)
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
fn record(changes: &mut Vec<Change>, run: SsiRange, new: &Profile) {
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
fn add_to_list<R: PartialEq>(results: &mut Acks<R>, user: Address, result: UserResult<R>, limit: usize) {
    for (users, known) in results.iter_mut() {
        if let Repeated::List(list) = users
            && list.len() < limit
            && *known == result
        {
            return list.push(user);
        }
    }
    results.push((Repeated::one(user), result));
}

/// `parts` of `whole`, with `gap` as the outcome of whatever they leave out.
fn with_gaps<R: Clone>(
    whole: SsiRange,
    parts: impl IntoIterator<Item = (SsiRange, UserResult<R>)>,
    gap: &UserResult<R>,
) -> Stretches<R> {
    let between = |from: u32, end: u32| SsiRange::new(Ssi::new(from)?, Ssi::new(end.checked_sub(1)?)?);
    let (mut stretches, mut next) = (Stretches::new(), whole.first().get());
    for (part, result) in parts {
        stretches.extend(between(next, part.first().get()).map(|range| (range, gap.clone())));
        stretches.push((part, result));
        next = part.last().get() + 1;
    }
    stretches.extend(between(next, whole.last().get() + 1).map(|range| (range, gap.clone())));
    stretches
}

/// Leaves out the unknown identities. An ACK is about the users in its range, so it may span them.
fn spanning_gaps<R: PartialEq>(mut stretches: Stretches<R>) -> Result<Stretches<R>, UserResult<R>> {
    stretches.retain(|(_, result)| *result != UserResult::UnknownIdentity);
    stretches.dedup_by(|(next, result), (kept, known)| {
        (result == known).then(|| *kept = hull(*kept, *next)).is_some()
    });
    if stretches.len() <= MAX_STRETCHES { Ok(stretches) } else { Err(UserResult::Failed) }
}

/// The shortest range that holds both.
pub(crate) fn hull(one: SsiRange, other: SsiRange) -> SsiRange {
    SsiRange::new(one.first().min(other.first()), one.last().max(other.last())).unwrap_or(one)
}
