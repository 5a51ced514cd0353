//! Definition and interrogation of areas, at the home SwMI (EN 300 392-12-8, 5.4.11).

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use tetrascreen_pdu::AreaNumber;
use tetrascreen_pdu::cmce::Address;
use tetrascreen_pdu::ss::area_selection::{Define, DefineAck, Found, InterrogateAck, NumberedArea};
use tetrascreen_pdu::ss::sna::Assignment;
use tetrascreen_pdu::ss::{FailureReason, Masked, Repeated};

use super::assignment::request_delivery;
use super::lists::{Edit, edits, pack};
use crate::control::common::acks::AckFormat;
use crate::control::common::service::Context;
use crate::control::common::users::NOBODY;
use crate::{AreaEntry, AreaSet};

/// As it is sent, where 0 is `None`.
type Number = Option<AreaNumber>;

/// The valid areas of a list are defined even if others are not, and each kind gets its own ACK.
pub(super) fn define(cx: &mut Context<'_>, request: &Define) {
    let numbers = request.areas.map(|area| area.number);
    let (valid, invalid) = sort(&request.areas);
    let edits = valid.as_ref().and_then(|valid| edits(valid, request.assignment)).unwrap_or_default();

    // Profiles that differ in other ways share their areas, and go on sharing them.
    let mut edited = HashMap::new();
    let results = cx.define(&request.users, AckFormat::MASKED, |profile| {
        if !edits.is_empty() {
            let old = profile.areas.as_ref();
            profile.areas = edited.entry(old.map(Arc::as_ptr)).or_insert_with(|| apply(old, &edits)).clone();
            edits.iter().for_each(|(number, _)| request_delivery(profile, *number, request.assignment));
        }
        Some(())
    });

    let verdicts = [(valid, Ok(())), (invalid, Err(FailureReason::INVALID_CONTENTS))];
    let mut acks = Vec::new();
    for (users, result) in results {
        let mut ack = |numbers, result| acks.push(define_ack(users.clone(), numbers, result));
        match result.into_result() {
            Ok(()) => {
                for (areas, result) in &verdicts {
                    areas.iter().for_each(|areas| ack(areas.map(|area| area.number), *result));
                }
            }
            Err(reason) => ack(numbers.clone(), Err(reason)),
        }
    }
    let everyone = cx.named(&request.users, AckFormat::MASKED).into_iter();
    cx.answer_all(
        acks,
        everyone.map(|users| define_ack(users, numbers.clone(), Err(FailureReason::REJECTED))),
    );
}

fn define_ack(
    users: Masked<Address>,
    numbers: Repeated<Number>,
    result: Result<(), FailureReason>,
) -> DefineAck {
    DefineAck {
        users: if users.among.sent().next().is_some() { users } else { Repeated::one(NOBODY).into() },
        numbers: or_if_empty(numbers, Repeated::one(None)),
        result,
    }
}

/// An ACK's range type is never 0 (5.2.2.12), even if the request's was.
fn or_if_empty<E>(elements: Repeated<E>, otherwise: Repeated<E>) -> Masked<E> {
    if elements.sent().next().is_some() { elements.into() } else { otherwise.into() }
}

/// The valid areas and the invalid ones, where there are any. A range is one or the other as a whole.
fn sort(areas: &Repeated<NumberedArea>) -> (Option<Repeated<NumberedArea>>, Option<Repeated<NumberedArea>>) {
    let is_valid = |areas: &Repeated<NumberedArea>| edits(areas, Assignment::NotRequested).is_some();
    match areas {
        _ if is_valid(areas) => (Some(areas.clone()), None),
        Repeated::List(list) => {
            let (valid, invalid): (Vec<_>, _) =
                list.iter().cloned().partition(|area| is_valid(&Repeated::one(area.clone())));
            ((!valid.is_empty()).then_some(Repeated::List(valid)), Some(Repeated::List(invalid)))
        }
        Repeated::Range(..) => (None, Some(areas.clone())),
    }
}

fn apply(old: Option<&Arc<AreaSet>>, edits: &[Edit]) -> Option<Arc<AreaSet>> {
    let kept =
        old.into_iter().flat_map(|set| set.entries()).map(|(number, entry)| (number, Some(entry.clone())));
    let entries: BTreeMap<_, _> = kept.chain(edits.iter().cloned()).collect();
    let set = AreaSet::from_iter(entries.into_iter().filter_map(|(number, entry)| Some((number, entry?))));
    (!set.is_empty()).then(|| Arc::new(set))
}

/// `numbers` is `None` if they could not be read.
pub(super) fn interrogate(cx: &mut Context<'_>, named: Address, numbers: Option<Repeated<Number>>) {
    let refusal = |user, reason| InterrogateAck {
        user,
        numbers: or_if_empty(numbers.clone().unwrap_or_else(every_number), every_number()),
        result: Err(reason),
    };
    let results = cx.interrogate(&Repeated::one(named), AckFormat::MASKED, |profile| {
        Some(profile.areas.clone().unwrap_or_default())
    });
    for (users, result) in results {
        let user = users.iter().next().unwrap_or(NOBODY);
        let acks =
            result.into_result().and_then(|areas| Ok(report(user, &areas, asked(numbers.as_ref(), &areas)?)));
        let acks = acks.unwrap_or_else(|reason| vec![refusal(user, reason)]);
        cx.answer_all(acks, [refusal(user, FailureReason::REJECTED)]);
    }
}

fn every_number() -> Repeated<Number> {
    Repeated::Range(AreaNumber::new(1), AreaNumber::new(u8::MAX))
}

/// An empty list asks for what is defined. If nothing is, the answer says so of every number.
fn asked(numbers: Option<&Repeated<Number>>, areas: &AreaSet) -> Result<BTreeSet<Number>, FailureReason> {
    let numbers = numbers.ok_or(FailureReason::INVALID_CONTENTS)?;
    Ok(match numbers.count().ok_or(FailureReason::INVALID_CONTENTS)? {
        0 if areas.is_empty() => every_number().iter().collect(),
        0 => areas.iter().map(|(number, _)| Some(number)).collect(),
        _ => numbers.iter().collect(),
    })
}

/// The ACKs for each outcome: one of the three assignments, or an area that the air cannot carry.
fn report(user: Address, areas: &AreaSet, numbers: BTreeSet<Number>) -> Vec<InterrogateAck> {
    let mut outcomes = BTreeMap::<_, Vec<_>>::new();
    for number in numbers {
        let entry = number.and_then(|number| areas.entry(number));
        let definition = entry.and_then(AreaEntry::definition);
        let outcome = match entry {
            Some(_) if definition.is_none() => Err(FailureReason::REJECTED),
            _ => Ok(entry.map_or(Assignment::NotRequested, AreaEntry::assignment)),
        };
        outcomes.entry(outcome).or_default().push(NumberedArea { number, definition });
    }
    let acks = |(outcome, areas): (Result<_, _>, Vec<_>)| {
        pack(&areas, |areas| InterrogateAck {
            user,
            numbers: masked(areas),
            result: outcome.map(|assignment| Found {
                definitions: areas.iter().map(|area| area.definition.clone()).collect(),
                assignment,
            }),
        })
    };
    outcomes.into_iter().flat_map(acks).collect()
}

/// Names ascending areas in a way that every reading of table 13 lays out alike: one alone, or several with a mask.
fn masked(areas: &[NumberedArea]) -> Masked<Number> {
    let numbers: Vec<_> = areas.iter().map(|area| area.number).collect();
    let among = match numbers[..] {
        [only] => return Repeated::one(only).into(),
        [first, .., last] if numbers.len() > Repeated::<Number>::MAX_LIST => Repeated::Range(first, last),
        _ => Repeated::List(numbers.clone()),
    };
    let mut masked = Masked::picking(among, |number| numbers.binary_search(&number).is_ok());
    masked.mask.get_or_insert_with(|| numbers.iter().map(|_| true).collect());
    masked
}
