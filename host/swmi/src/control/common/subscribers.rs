//! The users of a request as BOC and AP name them: always by TSI.

use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::boc::Subscribers;

use super::users::{Acks, UserResult, Users};

pub(crate) fn users(subscribers: &Subscribers) -> Users {
    match *subscribers {
        Subscribers::List(ref list) => Users::List(list.iter().copied().map(Address::Tsi).collect()),
        Subscribers::Range(first, last) => Users::Range(Address::Tsi(first), Address::Tsi(last)),
    }
}

/// The results for [`users`], each with the subscribers of its ACK.
pub(crate) fn by_subscribers<R>(results: Acks<R>) -> impl Iterator<Item = (Subscribers, UserResult<R>)> {
    let identity = |address| if let Address::Tsi(tsi) = address { Some(tsi) } else { None };
    results.into_iter().filter_map(move |(users, result)| {
        let subscribers = match users.among {
            Users::List(list) => Subscribers::List(list.into_iter().map(identity).collect::<Option<_>>()?),
            Users::Range(first, last) => Subscribers::Range(identity(first)?, identity(last)?),
        };
        Some((subscribers, result))
    })
}
