//! Definition of barring over the air (prETS 300 392-12-18, 6.3.2.1).

use std::collections::BTreeSet;
use std::sync::Arc;

use tetrascreen_pdu::ss::boc::{
    Define, DefineAck, Definition, DefinitionResult, Restrictions, Service, Subscribers,
};
use tetrascreen_pdu::{Bits, Digits, Fault, Mni, Pdu, Ssi, SsiRange, Tsi};

use super::emitted;
use super::facility::{Response, Sender};
use crate::{Barring, Change, Identities, Kind, Network, Strings};

/// The most DEFINE ACKs that answer one DEFINE: two D-FACILITYs full.
const MAX_ACKS: usize = 30;

/// `None` if `pdu` is not a DEFINE.
pub(super) fn respond(network: &Network, sender: Sender, pdu: Bits<'_>) -> Option<Response> {
    let subscribers = match Define::subscribers_of(pdu) {
        Ok(subscribers) => subscribers,
        Err(error) if matches!(error.fault, Fault::OtherPdu(_)) => return None,
        // An ACK must name its subscribers, so there is none to send.
        Err(_) => return Some(Response::default()),
    };
    // EN 300 392-9, 13.1.
    let authority =
        network.profile(sender.ssi).filter(|_| sender.authenticated).and_then(|it| it.may_define.as_deref());
    let Some(authority) = authority else {
        return Some(refusal(subscribers, DefinitionResult::NotAuthorized));
    };
    let definition = match Define::parse(pdu).map_err(|error| error.fault) {
        Ok(define) => define.definition,
        Err(Fault::Truncated { .. }) => {
            return Some(refusal(subscribers, DefinitionResult::InsufficientInformation));
        }
        Err(_) => return Some(refusal(subscribers, DefinitionResult::InvalidParameters)),
    };

    let mut plan = Plan { network, authority, definition, changes: Vec::new() };
    let acks = match subscribers {
        Subscribers::List(ref list) => Ok(plan.list(list)),
        Subscribers::Range(first, last) => plan.range(first, last),
    };
    Some(match acks {
        Ok(acks) => Response { changes: plan.changes, answers: acks.iter().map(emitted).collect() },
        Err(result) => refusal(subscribers, result),
    })
}

fn refusal(subscribers: Subscribers, result: DefinitionResult) -> Response {
    Response { changes: Vec::new(), answers: vec![emitted(&DefineAck { subscribers, result })] }
}

/// A definition by an authorized user, and the changes that it has led to so far.
struct Plan<'a> {
    network: &'a Network,
    authority: &'a Identities,
    definition: Definition,
    changes: Vec<Change>,
}

/// Ascending ranges of identities, each with its result.
type Results = Vec<(SsiRange, DefinitionResult)>;

impl Plan<'_> {
    /// One ACK for each result.
    fn list(&mut self, list: &[Tsi]) -> Vec<DefineAck> {
        let mut by_result: Vec<(DefinitionResult, Vec<Tsi>)> = Vec::new();
        for &identity in list {
            let (_, result) = self.define(identity.mni, identity.ssi.into())[0];
            match by_result.iter_mut().find(|(known, _)| *known == result) {
                Some((_, identities)) => identities.push(identity),
                None => by_result.push((result, vec![identity])),
            }
        }
        by_result
            .into_iter()
            .map(|(result, list)| DefineAck { subscribers: Subscribers::List(list), result })
            .collect()
    }

    /// One ACK for each stretch of the range that has one result.
    fn range(&mut self, first: Tsi, last: Tsi) -> Result<Vec<DefineAck>, DefinitionResult> {
        let (mni, range) = (first.mni, SsiRange::new(first.ssi, last.ssi).filter(|_| first.mni == last.mni));
        let mut results = self.define(mni, range.ok_or(DefinitionResult::InvalidParameters)?);
        if results.len() > MAX_ACKS {
            // Too many gaps to name. An ACK is about the subscribers in its range, so it may span them.
            results = merged(
                results.into_iter().filter(|&(_, result)| result != DefinitionResult::UnknownIdentity),
            );
        }
        if results.len() > MAX_ACKS {
            return Err(DefinitionResult::Failed);
        }
        let ack = |(part, result): (SsiRange, _)| {
            let (from, to) = (Tsi { mni, ssi: part.first() }, Tsi { mni, ssi: part.last() });
            let alone = from == to && first != last;
            DefineAck {
                subscribers: if alone { Subscribers::List(vec![from]) } else { Subscribers::Range(from, to) },
                result,
            }
        };
        Ok(results.into_iter().map(ack).collect())
    }

    /// Plans the definition for `range`, and gives a result for every identity in it.
    fn define(&mut self, mni: Mni, range: SsiRange) -> Results {
        let (network, authority) = (self.network, self.authority);
        let allowed = authority.ranges().iter().filter(|_| mni == network.settings().home);
        let mut results = Results::new();
        for allowed in allowed.filter_map(|allowed| allowed.intersection(range)) {
            let subscribers =
                network.runs_within(allowed).filter(|(_, profile)| profile.kind == Kind::Subscriber);
            let known = subscribers.map(|(run, profile)| (run, self.define_run(run, &profile.barring)));
            results.extend(with_gaps(allowed, known, DefinitionResult::UnknownIdentity));
        }
        merged(with_gaps(range, results, DefinitionResult::NotAuthorized))
    }

    fn define_run(&mut self, run: SsiRange, old: &Option<Arc<Barring>>) -> DefinitionResult {
        let new = match &self.definition {
            Definition::Addition(added) => with_added(&old.as_deref().cloned().unwrap_or_default(), added),
            Definition::Replacement(new) => with_added(&Barring::default(), new),
            Definition::Removal => Some(Barring::default()),
        };
        let Some(new) = new else { return DefinitionResult::InvalidParameters };
        let new = (new != Barring::default()).then(|| Arc::new(new));
        if new != *old {
            self.record(run, new);
        }
        DefinitionResult::Accepted
    }

    /// A range may hold millions of runs. Those that end up alike share a change, or at least its list.
    fn record(&mut self, run: SsiRange, mut new: Option<Arc<Barring>>) {
        if let Some(Change::Barring { identities, barring }) = self.changes.last_mut()
            && *barring == new
        {
            if let Some(both) = identities.union(run) {
                *identities = both;
                return;
            }
            new.clone_from(barring);
        }
        self.changes.push(Change::Barring { identities: run, barring: new });
    }
}

/// `parts` of `whole`, with `gap` as the result of whatever they leave out.
fn with_gaps(
    whole: SsiRange,
    parts: impl IntoIterator<Item = (SsiRange, DefinitionResult)>,
    gap: DefinitionResult,
) -> Results {
    let between = |from: u32, end: u32| SsiRange::new(Ssi::new(from)?, Ssi::new(end.checked_sub(1)?)?);
    let (mut results, mut next) = (Results::new(), whole.first().get());
    for (part, result) in parts {
        results.extend(between(next, part.first().get()).map(|range| (range, gap)));
        results.push((part, result));
        next = part.last().get() + 1;
    }
    results.extend(between(next, whole.last().get() + 1).map(|range| (range, gap)));
    results
}

/// Joins neighbours that have the same result, with whatever lies between them.
fn merged(results: impl IntoIterator<Item = (SsiRange, DefinitionResult)>) -> Results {
    let mut results = Results::from_iter(results);
    results.dedup_by(|(next, result), (kept, kept_result)| {
        let both = SsiRange::new(kept.first(), next.last()).filter(|_| result == kept_result);
        both.map(|both| *kept = both).is_some()
    });
    results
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
