use tetrascreen_swmi::pdu::cmce::UFacility;
use tetrascreen_swmi::pdu::ss::Reject;
use tetrascreen_swmi::pdu::{Pdu, ShortNumber};
use tetrascreen_swmi::{Area, Event, Follow, ForeignAuthority, ShortNumberEntry};

use super::*;
use crate::world::{Faults, tsi};
use crate::{ABROAD, areas, range};

const QUIETLY: Assignment = Assignment::NotRequested;

type Answer = (u8, Result<(Option<AreaDefinition>, Assignment), FailureReason>);

fn interrogate(world: &mut World, request: &Interrogate) -> Vec<InterrogateAck> {
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, request);
    world.received_as(HOME, DISPATCHER)
}

/// What is said of each of the caller's numbers, in their order.
fn ask(world: &mut World, numbers: &[u8]) -> Vec<Answer> {
    let mut answers = Vec::new();
    for ack in
        interrogate(world, &Interrogate::new(Address::Ssi(CALLER), numbers.iter().copied().map(number)))
    {
        assert!(ack.numbers.mask.is_some() || ack.numbers.among.count() == Some(1) || ack.result.is_err());
        answers.extend(ack.numbers.iter().enumerate().map(|(index, n)| {
            (
                n.unwrap().get(),
                ack.result.clone().map(|found| (found.definitions[index].clone(), found.assignment)),
            )
        }));
    }
    answers.sort_by_key(|&(n, _)| n);
    answers
}

fn stores(world: &mut World) -> usize {
    world.events(HOME).iter().filter(|event| matches!(event, Event::Store { .. })).count()
}

#[test]
fn a_defined_area_decides_the_next_call() {
    let mut world = world(0);
    assert_eq!(call(&mut world, HOME, CALLER, 1), Some(AreaResult::NotSubscribed));
    for (new, expected) in [
        (area(1, circle(22)), AreaResult::Outside),
        (area(1, circle(23)), AreaResult::Inside),
        (NumberedArea::deleted(number(1)), AreaResult::NotSubscribed),
    ] {
        accept(&mut world, &request(CALLER, new, QUIETLY));
        assert_eq!(call(&mut world, HOME, CALLER, 1), Some(expected));
    }
}

#[test]
fn each_type_of_area_is_returned_as_it_was_defined() {
    let corners =
        [(6300, 470), (6200, 490)].map(|(north, east)| Point::from_half_minutes(north, east).unwrap());
    let definitions = [
        sites([3, 1, 3]),
        circle(500),
        AreaDefinition::Line(corners),
        AreaDefinition::Rectangle(corners),
        AreaDefinition::RegisteredCell,
        AreaDefinition::RegisteredLocationArea,
        AreaDefinition::DefinedBySwmi,
        AreaDefinition::All,
    ];
    let assignments = [QUIETLY, Assignment::Unacknowledged, Assignment::Acknowledged].into_iter().cycle();
    let (mut world, mut expected) = (world(0), Vec::new());
    for (n, (definition, assignment)) in (1..).zip(definitions.into_iter().zip(assignments)) {
        accept(&mut world, &request(CALLER, area(n, definition.clone()), assignment));
        expected.push((n, Ok((Some(definition), assignment))));
    }
    assert_eq!(ask(&mut world, &[]), expected);
    assert_eq!(ask(&mut world, &[9, 2]), [expected[1].clone(), (9, Ok((None, QUIETLY)))]);
}

#[test]
fn a_user_without_areas_has_every_number_undefined() {
    assert_eq!(ask(&mut world(0), &[]), (1..=255).map(|n| (n, Ok((None, QUIETLY)))).collect::<Vec<_>>());
}

#[test]
fn an_area_that_the_air_cannot_carry_fails_alone() {
    let mut world = world(0);
    let long = Area::Sites((1..=32).map(site).collect());
    world.edit(HOME, CALLER, |profile| profile.areas = areas([long, Area::Follow(Follow::Cell)]));
    let cell = Ok((Some(AreaDefinition::RegisteredCell), QUIETLY));
    assert_eq!(ask(&mut world, &[]), [(1, Err(FailureReason::REJECTED)), (2, cell)]);
}

#[test]
fn the_largest_set_of_areas_is_returned_whole() {
    let mut world = world(0);
    accept(&mut world, &request_up_to(CALLER, 255, sites(1..=31), QUIETLY));
    assert_eq!(
        ask(&mut world, &[]),
        (1..=255).map(|n| (n, Ok((Some(sites(1..=31)), QUIETLY)))).collect::<Vec<_>>()
    );
}

#[test]
fn each_outcome_of_a_definition_has_its_own_ack() {
    let mut world = world(0);
    let zero = NumberedArea { number: None, definition: Some(circle(1)) };
    let request = Define {
        users: Repeated::List(vec![Address::Ssi(CALLER), Address::Ssi(ssi(7)), Address::Ssi(GROUP)]),
        areas: Repeated::List(vec![area(1, circle(501)), area(2, circle(5)), zero]),
        assignment: QUIETLY,
    };
    let ack = |users: &[u32], numbers: &[u8], result| DefineAck {
        users: Repeated::List(users.iter().map(|&user| Address::Tsi(tsi(HOME, user))).collect()).into(),
        numbers: Repeated::List(numbers.iter().copied().map(AreaNumber::new).collect()).into(),
        result,
    };
    let expected = [
        ack(&[1001, 5000], &[2], Ok(())),
        ack(&[1001, 5000], &[1, 0], Err(FailureReason::INVALID_CONTENTS)),
        ack(&[7], &[1, 2, 0], Err(FailureReason::UNKNOWN_IDENTITY)),
    ];
    assert_eq!(define(&mut world, &request), expected);
    assert_eq!(ask(&mut world, &[]), [(2, Ok((Some(circle(5)), QUIETLY)))]);
}

#[test]
fn a_range_of_areas_needs_bounds_that_agree() {
    let mut world = world(0);
    for areas in [
        Repeated::Range(area(1, circle(1)), area(3, circle(2))),
        Repeated::Range(area(3, circle(1)), area(1, circle(1))),
        Repeated::List(Vec::new()),
    ] {
        let request = Define { users: Repeated::one(Address::Ssi(CALLER)), areas, assignment: QUIETLY };
        assert_eq!(results(define(&mut world, &request)), [Err(FailureReason::INVALID_CONTENTS)]);
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn a_short_number_names_the_user_of_an_area() {
    let mut world = world(0);
    let list = [(ShortNumber(4), ShortNumberEntry::new(CALLER))].into_iter().collect();
    world.edit(HOME, DISPATCHER, |profile| profile.short_numbers = Some(Arc::new(list)));
    accept(&mut world, &Define::new(Address::Short(ShortNumber(4)), area(1, circle(1))));
    let acks = interrogate(&mut world, &Interrogate::new(Address::Short(ShortNumber(4)), []));
    assert_eq!(acks[0].user, Address::Tsi(tsi(HOME, 1001)));
    assert_eq!(acks[0].result.as_ref().unwrap().definitions, [Some(circle(1))]);
}

#[test]
fn without_authority_nothing_is_changed_or_learnt_of_areas() {
    let mut world = world(0);
    accept(&mut world, &request(ssi(2001), area(1, circle(1)), QUIETLY));
    world.events(HOME);
    for user in [ssi(2001), ssi(7)] {
        let (definition, question) =
            (request(user, area(1, circle(0)), QUIETLY), Interrogate::new(Address::Ssi(user), []));
        world.send(HOME, CALLER, Routeing::SameSwmi, &definition);
        world.send_unauthenticated(HOME, DISPATCHER, Routeing::SameSwmi, &definition);
        for sender in [CALLER, DISPATCHER] {
            assert_eq!(results(world.received_as(HOME, sender)), [Err(FailureReason::NOT_AUTHORIZED)]);
        }
        world.send(HOME, CALLER, Routeing::SameSwmi, &question);
        world.send_unauthenticated(HOME, DISPATCHER, Routeing::SameSwmi, &question);
        for sender in [CALLER, DISPATCHER] {
            let acks = world.received_as::<InterrogateAck>(HOME, sender);
            assert_eq!(
                acks.into_iter().map(|ack| ack.result).collect::<Vec<_>>(),
                [Err(FailureReason::NOT_AUTHORIZED)]
            );
        }
    }
    assert_eq!(stores(&mut world), 0);

    world.send(HOME, ssi(2001), Routeing::SameSwmi, &Interrogate::new(Address::Ssi(ssi(2001)), []));
    assert!(
        world.received_as::<InterrogateAck>(HOME, ssi(2001))[0].result.is_ok(),
        "a user may read its own"
    );
}

#[test]
fn areas_for_16_million_identities_take_one_store_however_often_they_come() {
    let mut world = world(0);
    world.edit(HOME, range(10_000, Ssi::MAX.get()), |_| {});
    let users = Repeated::Range(Address::Ssi(Ssi::MIN), Address::Ssi(Ssi::MAX));
    let request = Define { users, ..request_up_to(CALLER, 255, circle(9), QUIETLY) };
    let acks = define(&mut world, &request);
    let defined = acks.iter().filter(|ack| ack.result.is_ok()).filter_map(|ack| ack.users.among.count());
    assert_eq!(defined.sum::<usize>(), (1 << 24) - 10_000 + 4);
    assert!(acks.len() <= 10, "{} ACKs", acks.len());
    assert_eq!(world.network(HOME).profile(Ssi::MAX).unwrap().areas.as_ref().unwrap().iter().len(), 255);

    assert_eq!(define(&mut world, &request), acks);
    assert_eq!(stores(&mut world), 1);
}

#[test]
fn an_area_that_cannot_be_stored_is_refused() {
    let mut world = world(0);
    world.swmi(HOME).disk_full = true;
    let acks = define(&mut world, &request(CALLER, area(1, circle(1)), Assignment::Acknowledged));
    assert_eq!(results(acks), [Err(FailureReason::REJECTED)]);
    assert_eq!(world.received(HOME, CALLER), []);
    assert_eq!(ask(&mut world, &[1]), [(1, Ok((None, QUIETLY)))]);
}

#[test]
fn areas_are_defined_and_read_from_another_swmi() {
    for seed in 0..20 {
        let mut world = world(seed);
        let mut authority = ForeignAuthority::new(tsi(ABROAD, 900));
        authority.may_define = [CALLER.into()].into_iter().collect();
        world.configure(HOME, |settings| {
            (settings.foreign_authorities, settings.isi_retry.retries) = (vec![authority], 30)
        });
        world.configure(ABROAD, |settings| settings.isi_retry.retries = 30);
        world.place(ABROAD, DISPATCHER, site(1));
        world.isi = Faults { loss: 0.3, repetition: 0.3 };

        world.send(ABROAD, DISPATCHER, Routeing::Other(HOME), &request(CALLER, area(1, circle(5)), QUIETLY));
        world.wait(600);
        assert_eq!(results(world.received_as(ABROAD, DISPATCHER)), [Ok(())], "seed {seed}");
        world.send(ABROAD, DISPATCHER, Routeing::Other(HOME), &Interrogate::new(Address::Ssi(CALLER), []));
        world.wait(600);
        let expected = InterrogateAck {
            user: Address::Tsi(tsi(HOME, 1001)),
            numbers: Repeated::one(Some(number(1))).into(),
            result: Ok(Found { definitions: vec![Some(circle(5))], assignment: QUIETLY }),
        };
        assert_eq!(world.received_as::<InterrogateAck>(ABROAD, DISPATCHER), [expected], "seed {seed}");
    }
}

#[test]
fn a_radio_cannot_assign_areas() {
    let mut world = world(0);
    let assign = Assign { areas: Repeated::one(area(1, circle(1))), acknowledge: false };
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, &assign);
    assert!(matches!(world.received_as(HOME, DISPATCHER)[..], [Reject::ActionNotSupported(..)]));
}

#[test]
fn an_area_definition_that_is_cut_short_changes_nothing() {
    let mut world = world(0);
    let whole = request(CALLER, area(1, circle(1)), Assignment::Acknowledged).emit().unwrap();
    // Only the closing O-bit may be missing.
    for len in 1..whole.len() - 1 {
        let cut = whole.as_bits().split_at(len).unwrap().0.into();
        world.uplink(HOME, DISPATCHER, &UFacility::new(Routeing::SameSwmi, vec![cut]));
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn an_ack_has_no_empty_list_though_the_definition_had() {
    let request =
        Define { users: Repeated::List(vec![]), areas: Repeated::List(vec![]), assignment: QUIETLY };
    let expected = DefineAck {
        users: Repeated::one(Address::Ssi(Ssi::MIN)).into(),
        numbers: Repeated::one(None).into(),
        result: Err(FailureReason::INVALID_CONTENTS),
    };
    assert_eq!(define(&mut world(0), &request), [expected]);
}
