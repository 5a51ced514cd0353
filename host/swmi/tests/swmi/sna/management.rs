//! Definition and interrogation (5.4.7).

use tetrascreen_swmi::Kind;
use tetrascreen_swmi::pdu::cmce::UFacility;
use tetrascreen_swmi::pdu::{Pdu, SsiRange};

use super::*;
use crate::{ABROAD, bits, digits};

fn refusal(user: Address, reason: FailureReason) -> InterrogateAck {
    InterrogateAck { user, numbers: numbers(&[]).into(), result: Err(reason) }
}

#[test]
fn sna_a_definition_decides_the_next_call() {
    let mut world = fleet(0);
    assert_eq!(dial(&mut world, HOME, RADIO, 5), NOT_DEFINED);
    assert_eq!(dial(&mut world, HOME, ssi(2006), 5), Err(Reason::SnaNotSubscribed));
    assert_eq!(listed(&mut world, 2001), []);

    let ssi_alone = Entry::new(ShortNumber(5), Definition::new(ssi(2002)));
    define(&mut world, &[ssi_alone, entry(255, 2003)], Assignment::NotRequested);
    world.restart(HOME);
    assert_eq!(dial(&mut world, HOME, RADIO, 5), Ok(tsi(HOME, 2002)));
    assert_eq!(dial(&mut world, HOME, ssi(2002), 5), NOT_DEFINED);
    assert_eq!(listed(&mut world, 2001), [entry(5, 2002), entry(255, 2003)]);

    define(&mut world, &[deletion(5), entry(255, 2004)], Assignment::NotRequested);
    assert_eq!(
        [5, 255].map(|number| dial(&mut world, HOME, RADIO, number)),
        [NOT_DEFINED, Ok(tsi(HOME, 2004))]
    );
}

#[test]
fn sna_a_repeated_define_is_acknowledged_and_changes_nothing() {
    let mut world = fleet(0);
    world.register(HOME, RADIO, site(1));
    define(&mut world, &[entry(5, 2002)], Assignment::Acknowledged);
    world.events(HOME);
    define(&mut world, &[entry(5, 2002)], Assignment::Acknowledged);
    assert_eq!((stores(&mut world), world.received(HOME, RADIO).len()), (0, 1));
}

#[test]
fn sna_a_range_of_numbers_is_defined_for_a_range_of_users() {
    let mut world = fleet(0);
    let define = Define {
        users: Repeated::Range(home(2001), home(2005)),
        entries: Repeated::Range(entry(10, 2010), entry(19, 2019)),
        assignment: Assignment::NotRequested,
    };
    assert_eq!(submit(&mut world, &define), [success(&define)]);
    let calls = [9, 10, 14, 19, 20].map(|number| dial(&mut world, HOME, ssi(2005), number).ok());
    assert_eq!(
        calls,
        [None, Some(2010), Some(2014), Some(2019), None].map(|called| Some(tsi(HOME, called?)))
    );
}

#[test]
fn sna_an_interrogation_gives_each_number_with_its_assignment() {
    let mut world = fleet(0);
    define(&mut world, &[entry(1, 2002), entry(4, 2002)], Assignment::Acknowledged);
    define(&mut world, &[entry(2, 2003)], Assignment::NotRequested);
    let found = |list, entries: &[Entry], assignment| {
        let definitions = entries.iter().map(|entry| entry.definition).collect();
        let result = Ok(Listing { definitions, assignment });
        InterrogateAck { user: home(2001), numbers: numbers(list).into(), result }
    };
    let expected = [
        found(&[2, 3], &[entry(2, 2003), deletion(3)], Assignment::NotRequested),
        found(&[1], &[entry(1, 2002)], Assignment::Acknowledged),
    ];
    let question = Interrogate { user: home(2001), numbers: Repeated::Range(ShortNumber(1), ShortNumber(3)) };
    assert_eq!(ask(&mut world, &question), expected);
    world.send(HOME, RADIO, SameSwmi, &question);
    assert_eq!(world.received_as::<InterrogateAck>(HOME, RADIO), expected, "a user may read its own");
}

#[test]
fn sna_the_longest_list_is_read_in_pdus_that_fit() {
    let mut world = fleet(0);
    let control = ServiceControl { invoke_tpi: None, ..ServiceControl::ALL };
    let external = Some(digits(&"9".repeat(24)));
    let longest = Definition { mni: Some(ABROAD), external, control, ..Definition::new(ssi(1)) };
    let entries: Vec<_> = (0..=255).map(|number| Entry::new(ShortNumber(number), longest)).collect();
    entries.chunks(8).for_each(|some| define(&mut world, some, Assignment::Unacknowledged));
    assert_eq!(ask(&mut world, &Interrogate::all(home(2001))).len(), 24);
    assert_eq!(listed(&mut world, 2001), entries);

    world.register(HOME, RADIO, site(1));
    let assigns = world.received_as::<Assign>(HOME, RADIO);
    assert_eq!(assigns.iter().flat_map(|assign| assign.entries.iter()).collect::<Vec<_>>(), entries);
    world.migrate(tsi(HOME, 2001), ABROAD, ALIAS, site(1));
    assert_eq!(
        world.network(ABROAD).profile(ALIAS).unwrap().short_numbers.as_ref().unwrap().iter().len(),
        256
    );
}

#[test]
fn sna_all_identities_take_few_answers() {
    let mut world = World::new();
    world.edit(HOME, SsiRange::ALL, |profile| profile.short_numbers = Some(Arc::default()));
    world.edit(HOME, DISPATCHER, |profile| {
        profile.admin.may_define = Some(Arc::new([SsiRange::ALL].into_iter().collect()))
    });
    let users = Repeated::Range(home(0), home(Ssi::MAX.get()));
    let define = Define { users, ..request(&[entry(1, 112)], Assignment::Acknowledged) };
    assert_eq!(submit(&mut world, &define), [success(&define)]);
    assert_eq!(dial(&mut world, HOME, Ssi::MAX, 1), Ok(tsi(HOME, 112)));
    assert_eq!(world.network(HOME).runs().count(), 3);
}

#[test]
fn sna_each_failure_has_its_cause() {
    let mut world = fleet(0);
    world.edit(HOME, ssi(2005), |profile| profile.kind = Kind::Group);
    let one = request(&[entry(5, 2002)], Assignment::NotRequested);
    let list = |users: &[u32]| Repeated::List(users.iter().copied().map(home).collect());
    let expected = [
        success(&one),
        failure(list(&[2006]), FailureReason::NOT_SUBSCRIBED),
        failure(list(&[2005, 2900]), FailureReason::UNKNOWN_IDENTITY),
        failure(list(&[3000]), FailureReason::NOT_AUTHORIZED),
    ];
    assert_eq!(submit(&mut world, &Define { users: list(&[2001, 2006, 2005, 3000, 2900]), ..one }), expected);

    for (user, reason) in [
        (2006, FailureReason::NOT_SUBSCRIBED),
        (2005, FailureReason::UNKNOWN_IDENTITY),
        (2900, FailureReason::UNKNOWN_IDENTITY),
        (3000, FailureReason::NOT_AUTHORIZED),
    ] {
        assert_eq!(ask(&mut world, &Interrogate::all(home(user))), [refusal(home(user), reason)]);
    }
}

#[test]
fn sna_a_range_that_is_refused_is_named_in_the_ack() {
    let mut world = fleet(0);
    for (first, last, reason) in [
        (entry(1, 2001), entry(3, 2009), FailureReason::RANGE_NOT_SUPPORTED),
        (entry(3, 2003), entry(1, 2001), FailureReason::INVALID_CONTENTS),
    ] {
        let define =
            Define { entries: Repeated::Range(first, last), ..request(&[], Assignment::NotRequested) };
        assert_eq!(submit(&mut world, &define), [DefineAck { result: Err(reason), ..success(&define) }]);
    }
    let backwards = Repeated::Range(ShortNumber(3), ShortNumber(1));
    let expected = InterrogateAck {
        numbers: backwards.clone().into(),
        ..refusal(home(2001), FailureReason::INVALID_CONTENTS)
    };
    assert_eq!(ask(&mut world, &Interrogate { user: home(2001), numbers: backwards }), [expected]);
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn sna_a_damaged_or_misdirected_pdu_changes_nothing() {
    let mut world = fleet(0);
    let invalid = FailureReason::INVALID_CONTENTS;
    let define_ack = failure(Repeated::one(home(2001)), invalid).emit().unwrap();
    let radio = format!("01 {:024b}", 2001);
    for (text, answer) in [
        (format!("000111 00111 0001 {radio} 0001 00000101 100 0 0"), Some(define_ack.clone())),
        (format!("000111 00111 0001 {radio} 0001 00000101 000"), Some(define_ack)),
        (format!("000111 01001 {radio} 0010 00000101"), Some(refusal(home(2001), invalid).emit().unwrap())),
        ("000111 00111 0001 01 0000".into(), None),
        ("000111 00101 0001 00000101 111 0 0".into(), Some(bits("000111 00001 00101 0"))),
    ] {
        world.uplink(HOME, DISPATCHER, &UFacility::new(SameSwmi, vec![bits(&text)]));
        assert_eq!(world.received(HOME, DISPATCHER), answer.as_slice(), "{text}");
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn sna_a_stranger_changes_and_learns_nothing() {
    let (mut world, stranger) = (fleet(0), ssi(2002));
    let users = Repeated::List([2001, 2006, 2900].map(home).to_vec());
    let define = Define { users: users.clone(), ..request(&[entry(5, 2002)], Assignment::Acknowledged) };
    world.send(HOME, stranger, SameSwmi, &define);
    world.send(HOME, RADIO, SameSwmi, &define);
    world.send_unauthenticated(HOME, DISPATCHER, SameSwmi, &define);
    for sender in [stranger, RADIO, DISPATCHER] {
        let expected = failure(users.clone(), FailureReason::NOT_AUTHORIZED);
        assert_eq!(world.received_as::<DefineAck>(HOME, sender), [expected]);
    }
    for user in users.iter() {
        world.send(HOME, stranger, SameSwmi, &Interrogate::all(user));
        world.send_unauthenticated(HOME, RADIO, SameSwmi, &Interrogate::all(user));
        for sender in [stranger, RADIO] {
            let expected = refusal(user, FailureReason::NOT_AUTHORIZED);
            assert_eq!(world.received_as::<InterrogateAck>(HOME, sender), [expected]);
        }
    }
    assert_eq!(stores(&mut world), 0);
}

#[test]
fn sna_a_failed_store_gives_a_negative_ack() {
    let mut world = fleet(0);
    world.register(HOME, RADIO, site(1));
    world.swmi(HOME).disk_full = true;
    let acks = submit(&mut world, &request(&[entry(5, 2002)], Assignment::Acknowledged));
    assert_eq!(acks, [failure(Repeated::one(home(2001)), FailureReason::REJECTED)]);
    assert_eq!(world.received(HOME, RADIO), []);
    assert_eq!(dial(&mut world, HOME, RADIO, 5), NOT_DEFINED);
}

#[test]
fn sna_rejected_control_is_reported() {
    let (mut world, all, none) = (fleet(0), ServiceControl::ALL, ServiceControl::NONE);
    world.configure(HOME, |settings| {
        settings.short_number_control = ServiceControl { override_boc: false, ..all }
    });
    let asked = ServiceControl { override_outgoing_cad: true, invoke_colp: true, ..none };
    let define = request(&[controlling(1, 2002, asked), entry(2, 2002)], Assignment::NotRequested);
    let accepted = vec![ServiceControl { override_outgoing_cad: false, ..all }, all];
    assert_eq!(submit(&mut world, &define), [DefineAck { accepted, ..success(&define) }]);
    let left = ServiceControl { invoke_colp: true, ..none };
    assert_eq!(listed(&mut world, 2001), [controlling(1, 2002, left), entry(2, 2002)]);
}

#[test]
fn sna_tpi_is_not_accepted_for_a_group() {
    let mut world = fleet(0);
    world.edit(HOME, ssi(2003), |profile| profile.kind = Kind::Group);
    let tpi = ServiceControl { invoke_tpi: Some(TpiOptions::default()), ..ServiceControl::NONE };
    let entries = Repeated::Range(controlling(2, 2002, tpi), controlling(3, 2003, tpi));
    let define = Define { entries, ..request(&[], Assignment::NotRequested) };
    let accepted = vec![ServiceControl { invoke_tpi: None, ..ServiceControl::ALL }];
    assert_eq!(submit(&mut world, &define), [DefineAck { accepted, ..success(&define) }]);
    assert_eq!(listed(&mut world, 2001), [controlling(2, 2002, tpi), entry(3, 2003)]);
}
