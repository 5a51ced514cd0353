//! ANF-ISISS and its exceptional cases (clauses 9.2, 10 and 11).

use tetrascreen_swmi::pdu::ss::isi::Unsupported;

use super::*;

fn outcome(outcome: IsiOutcome) -> Option<IsiResponse> {
    Some(IsiResponse::Outcome(outcome))
}

fn to_user(user: Tsi) -> IsiRequest {
    unrelated(IsiRoute::ToUser(user.into()), vec![bits(FORWARDING)])
}

#[test]
fn an_ss_pdu_follows_a_migrated_user_through_its_home() {
    let mut world = world(0);
    world.migrate(tsi(HOME, 2001), THIRD, ALIAS, site(1));
    assert_eq!(
        invoke(&mut world, HOME, ABROAD, to_user(tsi(HOME, 2001))),
        outcome(IsiOutcome::Result(vec![]))
    );
    assert_eq!((world.received(HOME, RADIO), world.received(THIRD, ALIAS)), (vec![], vec![bits(FORWARDING)]));
}

#[test]
fn a_user_who_is_not_here_is_unreachable() {
    let mut world = world(0);
    world.migrate(tsi(HOME, 2001), THIRD, ALIAS, site(1));
    for user in [tsi(ABROAD, 2001), tsi(HOME, 2001)] {
        assert_eq!(invoke(&mut world, HOME, THIRD, to_user(user)), outcome(IsiOutcome::Unreachable));
    }
}

#[test]
fn only_its_home_may_address_a_group() {
    let (mut world, group) = (world(0), tsi(HOME, 5000));
    world.migrate(group, THIRD, ALIAS, None);
    for at in [HOME, THIRD] {
        assert_eq!(invoke(&mut world, at, ABROAD, to_user(group)), outcome(IsiOutcome::Unreachable));
    }
    assert_eq!((world.received(HOME, GROUP), world.received(THIRD, ALIAS)), (vec![], vec![]));

    dispatch(&mut world, vec![defines(5000, 5000).remove(3)]);
    let notices = world.received(HOME, GROUP);
    assert_eq!((services(&notices), world.received(THIRD, ALIAS)), (vec![SsType::AP], notices));
}

#[test]
fn only_its_home_may_send_a_users_profile() {
    let mut world = world(0);
    dispatch(&mut world, defines(2001, 2001));
    world.migrate(tsi(HOME, 2001), THIRD, ALIAS, site(1));
    let before = SWMIS.map(|at| profiles(&world, at));
    let empty = IsiRequest::ProfileUpdate { user: tsi(HOME, 2001), subscribed: vec![], profiles: vec![] };
    for at in [HOME, THIRD] {
        assert_eq!(invoke(&mut world, at, ABROAD, empty.clone()), outcome(IsiOutcome::Unreachable));
    }
    assert_eq!(SWMIS.map(|at| profiles(&world, at)), before);
}

#[test]
fn what_the_far_swmi_does_not_support_is_reported_to_the_radio() {
    let mut world = world(0);
    let pdus = vec![bits(FORWARDING), bits("000111 11111 0"), interrogates(2001, 2001).remove(1)];
    let answers = ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), pdus);
    assert_eq!(answers[..2], ["000100 00000 0", "000111 00001 11111 0"].map(bits));
    assert_eq!(services(&answers[2..]), [SsType::BOC]);

    let between_swmis = unrelated(IsiRoute::BetweenSwmis, vec![bits(FORWARDING)]);
    let forwarding = Unsupported::Service(SsType::new(4).unwrap());
    assert_eq!(
        invoke(&mut world, HOME, ABROAD, between_swmis),
        outcome(IsiOutcome::RequestNotSupported(vec![forwarding]))
    );
}

#[test]
fn each_isi_error_is_retried_or_reported_as_clause_11_says() {
    let (not_supported, isi_problem) = ("000100 00000 0", "000100 00010 0");
    for (error, sendings, reply) in [
        (IsiOutcome::Unreachable, 1, isi_problem),
        (IsiOutcome::UnrecognizedOperation, 1, not_supported),
        (IsiOutcome::IncompleteTetraPdu, 3, isi_problem),
        (IsiOutcome::InvalidInfoElement, 3, isi_problem),
        (IsiOutcome::Unspecified, 3, isi_problem),
        (IsiOutcome::InvalidInvoke, 3, isi_problem),
    ] {
        let mut world = world(0);
        world.isi = DOWN;
        ask(&mut world, HOME, RADIO, Routeing::Other(ABROAD), vec![bits(FORWARDING)]);
        for _ in 0..5 {
            arrive(
                &mut world,
                HOME,
                ABROAD,
                &IsiMessage::Response(InvokeId(0), IsiResponse::Outcome(error.clone())),
            );
        }
        assert_eq!(requests(&mut world, HOME).len(), sendings, "{error:?}");
        assert_eq!(world.received(HOME, RADIO), [bits(reply)], "{error:?}");
    }
}

#[test]
fn a_silent_link_is_an_isi_problem_after_its_retries() {
    let mut world = world(0);
    world.isi = DOWN;
    ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), defines(2001, 2001));
    world.wait(14);
    assert_eq!((requests(&mut world, ABROAD).len(), world.received(ABROAD, DISPATCHER)), (3, vec![]));
    world.wait(1);
    assert_eq!(world.received_as::<Reject>(ABROAD, DISPATCHER), IN_ORDER.map(Reject::IsiProblem));
    assert!(world.is_idle());
}

#[test]
fn a_late_copy_of_a_definition_does_not_undo_the_next() {
    let mut world = world(0);
    for string in ["1", "2"] {
        world.send(ABROAD, DISPATCHER, Routeing::Other(HOME), &boc_define(2001, 2001, string, false));
    }
    let (before, first) = (profiles(&world, HOME), requests(&mut world, ABROAD).remove(0));
    world.wait(10);
    arrive(&mut world, HOME, ABROAD, &first);
    assert_eq!((profiles(&world, HOME), world.received(ABROAD, DISPATCHER).len()), (before, 2));
}

#[test]
fn a_request_whose_users_cannot_be_read_is_an_invalid_element() {
    let mut world = world(0);
    for pdu in [defines(2001, 2001), interrogates(2001, 2001)].concat() {
        let cut = vec![BitBuf::from_iter(pdu.as_bits().iter().take(20))];
        assert_eq!(dispatch(&mut world, cut.clone()), []);
        let problem = Reject::IsiProblem(services(&cut)[0]).emit().unwrap();
        assert_eq!(ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), cut), [problem]);
    }
    for damaged in [
        IsiRequest::CallUnrelated(bits("111")),
        IsiRequest::CallRelated { party: tsi(HOME, 1), pdu: bits("0") },
    ] {
        assert_eq!(invoke(&mut world, HOME, ABROAD, damaged), outcome(IsiOutcome::InvalidInfoElement));
    }
}

#[test]
fn a_result_reaches_the_radio_only_as_far_as_it_fits() {
    let mut world = world(0);
    world.isi = DOWN;
    ask(&mut world, HOME, RADIO, Routeing::Other(ABROAD), vec![bits(FORWARDING)]);
    let answers = [vec![BitBuf::new(), bits(&"1".repeat(2048))], vec![bits(FORWARDING); 1000]].concat();
    let response = IsiMessage::Response(InvokeId(0), IsiResponse::Outcome(IsiOutcome::Result(answers)));
    arrive(&mut world, HOME, ABROAD, &response);
    assert_eq!(world.received(HOME, RADIO), vec![bits(FORWARDING); 118]);
}

#[test]
fn an_unknown_service_is_passed_on_only_for_a_user_that_the_peer_may_speak_for() {
    let mut world = world(0);
    world.configure(HOME, |settings| settings.pass_unknown_services = true);
    for (user, passed) in [(tsi(ABROAD, 2001), true), (tsi(HOME, 2001), false)] {
        invoke(&mut world, HOME, ABROAD, unrelated(IsiRoute::FromUser(user.into()), vec![bits(FORWARDING)]));
        let event = Event::UnknownServiceOverIsi { from: user, via: ABROAD, pdu: bits(FORWARDING) };
        assert_eq!(world.events(HOME).contains(&event), passed);
    }
}
