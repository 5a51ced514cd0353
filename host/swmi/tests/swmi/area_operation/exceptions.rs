//! The exceptional procedures, and input that makes no sense.

use tetrascreen_swmi::pdu::ss::area_selection::SupportedAreas;

use super::*;

fn forwarded(call: &SetupBuilder) -> World {
    let mut world = World::new();
    world.dial(1, call);
    world.route(A, forward(B));
    world
}

#[test]
fn a_home_without_the_definition_says_so_once_and_the_call_goes_on() {
    for (called, route) in [(USER, user_at(4)), (GROUP, members_in([]))] {
        let mut world = forwarded(&call(B, called).invoke(Routeing::CalledHomeSwmi, UNDEFINED));
        world.route(B, route.clone());
        assert_eq!((world.events(A), world.events(B)), (vec![told(1)], vec![CallEvent::Proceed]));

        let mut world = World::new();
        edit(&mut world.swmi(B).network, called, |profile| profile.areas = None);
        world.dial(1, &call(B, called).invoke(Routeing::CalledHomeSwmi, SOUTH));
        world.route(A, forward(B));
        world.route(B, route);
        assert_eq!((world.events(A), world.events(B)), (vec![told(0)], vec![CallEvent::Proceed]));
    }
}

#[test]
fn a_terminating_swmi_known_to_lack_the_area_is_not_sent_it() {
    let site_lists = AreaSupport::Only(SupportedAreas::new(0b001).unwrap());
    let bare = [IsiSignal::Setup(IsiCall::individual(Tsi { mni: B, ssi: USER }), vec![])];
    for (support, cause) in [(AreaSupport::None, 4), (site_lists, 10)] {
        let mut world = forwarded(&call(B, USER).area(SOUTH));
        world.route(B, Route::Forward(peer(C, support)));
        assert_eq!((world.events(A), world.between(B, C)), (vec![told(cause)], bare.to_vec()));

        let mut world = forwarded(&call(B, USER).area(SOUTH));
        world.route(B, Route::Redirect(peer(C, support)));
        assert_eq!(world.between(B, A), [IsiSignal::Redirect(vec![failure(cause)])]);
        world.route(A, forward(C));
        assert_eq!((world.events(A), world.between(A, C)), (vec![told(cause)], bare.to_vec()));
    }
}

#[test]
fn a_definition_that_cannot_be_used_is_reported() {
    let off_the_earth = "000101011 001 0 1111111 000000 0 1 00000100 000000 0 000001010 0 0";
    for (header, route, definition, cause) in [
        (IsiCall::individual(Tsi { mni: B, ssi: USER }), user_at(4), "000000011 100 0 0", 10),
        (IsiCall::individual(Tsi { mni: B, ssi: USER }), user_at(4), "000101011 001", 10),
        (IsiCall::group(Tsi { mni: B, ssi: GROUP }), members_in([]), off_the_earth, 11),
    ] {
        let mut world = World::new();
        let pdus = vec![bits(&format!("001000 01110 00000001 {definition}"))];
        world.tell(B, CallInput::Received(A, IsiSignal::Setup(header, pdus))).unwrap();
        world.route(B, route);
        assert_eq!(world.between(B, A), [IsiSignal::Facility(vec![failure(cause)])]);
        assert_eq!(world.events(B), [CallEvent::Proceed]);
    }
}

#[test]
fn an_area_number_may_stand_in_for_invoke() {
    let mut header = IsiCall::individual(Tsi { mni: B, ssi: USER });
    let no_definition = IsiSignal::Setup(header, vec![bits("001000 01110 00000001 000000000 0 0")]);
    header.area = AreaNumber::new(SITES_1_2);
    for setup in [IsiSignal::Setup(header, vec![]), no_definition] {
        let mut world = World::new();
        world.tell(B, CallInput::Received(A, setup)).unwrap();
        world.route(B, user_at(3));
        assert_eq!(world.events(B), [released(Outside::Called)]);
    }
}

#[test]
fn a_rose_error_for_invoke_reaches_the_caller() {
    for called in [USER, GROUP] {
        for (error, cause) in [(IsiSignal::ServiceNotSupported, 2), (IsiSignal::ActionNotSupported, 3)] {
            let mut world = forwarded(&call(B, called).invoke(Routeing::CalledHomeSwmi, SOUTH));
            world.tell(A, CallInput::Received(B, error)).unwrap();
            assert_eq!(world.events(A), [told(cause)]);
        }
    }
}

#[test]
fn a_rose_error_for_invoke_ext_counts_only_if_the_home_keeps_the_call() {
    for (called, cause) in [(USER, 4), (GROUP, 5)] {
        let refused = || {
            let mut world = forwarded(&call(B, called).invoke(Routeing::SameSwmi, SOUTH));
            world.tell(A, CallInput::Received(B, IsiSignal::ServiceNotSupported)).unwrap();
            world
        };
        let mut world = refused();
        world.tell(A, CallInput::Connecting).unwrap();
        assert_eq!(world.events(A), [told(2)]);

        let mut world = refused();
        world.tell(A, CallInput::Received(B, IsiSignal::Redirect(vec![]))).unwrap();
        world.route(A, forward(C));
        assert!(
            matches!(&world.between(A, C)[..], [IsiSignal::Setup(_, pdus)] if *pdus == [invoke_south(0)])
        );
        world.tell(A, CallInput::Received(C, IsiSignal::ServiceNotSupported)).unwrap();
        assert_eq!(world.events(A), [told(cause)]);
    }
}

#[test]
fn a_forward_switching_home_turns_a_rose_error_into_a_failure() {
    let mut world = forwarded(&call(B, USER).area(SOUTH));
    world.route(B, forward(C));
    world.tell(B, CallInput::Received(C, IsiSignal::ServiceNotSupported)).unwrap();
    assert_eq!(world.events(A), [told(4)]);
}

#[test]
fn a_participating_swmi_without_the_service_may_be_critical() {
    for (critical, at_origin, at_controller) in
        [(false, CallEvent::Tell(None, failure(7)), at([1, 2])), (true, told(6), CallEvent::Proceed)]
    {
        let mut world = forwarded(&call(B, GROUP).area(SOUTH));
        let mut lacking = peer(C, AreaSupport::None);
        lacking.critical = critical;
        world.route(B, Route::Group(vec![lacking]));
        let expected = [vec![at_origin], vec![at_controller], vec![CallEvent::Proceed]];
        assert_eq!([A, B, C].map(|swmi| world.events(swmi)), expected);
    }
}

#[test]
fn an_originating_swmi_without_the_service_does_not_hold_the_call_up() {
    for (route, cause, events) in
        [(members_in([]), 9, vec![at([1, 2])]), (Route::Redirect(Peer::new(C)), 8, vec![])]
    {
        let mut world = forwarded(&call(B, GROUP).area(SOUTH));
        world.deaf = Some(A);
        world.route(B, route);
        world.tell(B, CallInput::Received(A, IsiSignal::ServiceNotSupported)).unwrap();
        assert_eq!(world.between(B, A).last(), Some(&IsiSignal::Facility(vec![failure(cause)])));
        assert_eq!(world.events(B), events);
    }
}

#[test]
fn a_linked_groups_site_list_cannot_be_passed_on() {
    let mut world = forwarded(&call(B, GROUP).area(SITES_1_2));
    world.route(B, Route::Redirect(Peer::new(C)));
    world.route(A, forward(C));
    world.route(C, members_in([]));
    assert_eq!((world.events(A), world.events(C)), (vec![told(11)], vec![CallEvent::Proceed]));
}

#[test]
fn a_definition_that_the_call_never_passes_is_reported() {
    for routeing in [Routeing::CalledHomeSwmi, Routeing::Other(C)] {
        let mut world = World::new();
        world.dial(1, &call(B, USER).invoke(routeing, SOUTH));
        world.route(A, user_at(4));
        assert_eq!(world.events(A), [told(3), CallEvent::Proceed]);
    }
}

#[test]
fn a_participating_swmi_cannot_clear_or_widen_a_call() {
    let mut world = World::new();
    world.dial(1, &call(A, GROUP).area(SOUTH));
    world.route(A, members_in([B]));
    let all_areas = bits("001000 01110 00000010 000000011 111 0 0");
    for signal in [IsiSignal::Facility(vec![all_areas, failure(6)]), IsiSignal::Release(Outside::Caller)] {
        assert_eq!(world.tell(A, CallInput::Received(C, signal.clone())), Err(CallError::Stranger(C)));
        world.tell(A, CallInput::Received(B, signal)).unwrap();
    }
    assert_eq!(world.events(A), [at([1, 2])]);
    assert_eq!(world.restore(A, USER, 4), Outcome::Reject(Reason::OutsideArea));
}

#[test]
fn a_failure_found_by_screening_is_reported_once() {
    let mut world = World::new();
    world.dial(1, &call(B, USER).area(UNDEFINED));
    world.route(A, forward(B));
    world.tell(A, CallInput::Connecting).unwrap();
    assert_eq!(world.events(A), [told(1)]);
    assert_eq!(
        world.between(A, B),
        [IsiSignal::Setup(IsiCall::individual(Tsi { mni: B, ssi: USER }), vec![])]
    );
}

#[test]
fn a_rectangle_goes_as_a_line_to_a_swmi_that_lists_its_types() {
    let corners = "0 0110100 000000 0 1 00000011 000000 0  0 0110100 001111 0 1 00000101 000000 0";
    let line = bits(&format!("001000 01110 00000001 001000001 010 {corners} 0 0"));
    for (types, pdus, failure) in [(0b100, vec![line], None), (0b011, vec![], Some(told(10)))] {
        let mut world = World::new();
        let rectangle = Area::Rectangle(Rectangle::from_degrees(52.0, 3.0, 52.25, 5.0).unwrap());
        edit(&mut world.swmi(A).network, CALLER, |profile| profile.areas = areas([rectangle]));
        world.dial(1, &call(A, USER).area(1));
        world.route(A, Route::Forward(peer(C, AreaSupport::Only(SupportedAreas::new(types).unwrap()))));
        let header = IsiCall::individual(Tsi { mni: A, ssi: USER });
        assert_eq!(world.between(A, C), [IsiSignal::Setup(header, pdus)]);
        assert_eq!(world.events(A), Vec::from_iter(failure));
    }
}
