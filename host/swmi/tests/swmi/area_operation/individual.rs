//! Individual calls: the originating, called user home and terminating SwMIs.

use super::*;

#[test]
fn a_deferred_call_is_decided_when_the_user_is_found() {
    for (home, route, expected) in [
        (A, user_at(2), CallEvent::Proceed),
        (A, user_at(3), released(Outside::Called)),
        (B, user_at(2), CallEvent::Proceed),
        (B, user_at(3), released(Outside::Called)),
        (A, user_at(99), CallEvent::Proceed),
        (A, Route::User(None), CallEvent::Proceed),
    ] {
        let mut world = World::new();
        assert_eq!(world.dial(1, &call(home, USER).area(SITES_1_2)).area, Some(AreaResult::Deferred));
        world.route(A, route);
        assert_eq!(world.events(A), [expected]);
        assert_eq!(world.sent, []);
    }
}

#[test]
fn no_isi_call_starts_for_an_area_wholly_within_this_swmi() {
    for area in [SITES_1_2, CELL] {
        let mut world = World::new();
        world.dial(1, &call(B, USER).area(area));
        world.route(A, forward(B));
        assert_eq!(world.events(A), [released(Outside::Called)]);
        assert_eq!(world.sent, []);
    }
}

#[test]
fn the_called_users_home_tests_the_callers_area() {
    let setup = IsiSignal::Setup(IsiCall::individual(Tsi { mni: B, ssi: USER }), vec![invoke_south(0)]);
    for (site, at_home, at_origin) in
        [(2, CallEvent::Proceed, None), (3, released(Outside::Called), Some(released(Outside::Called)))]
    {
        let mut world = World::new();
        world.dial(1, &call(B, USER).area(SOUTH));
        world.route(A, forward(B));
        assert_eq!(world.between(A, B), std::slice::from_ref(&setup));
        world.route(B, user_at(site));
        assert_eq!(world.events(B), [at_home]);
        assert_eq!(world.events(A), Vec::from_iter(at_origin));
    }
}

#[test]
fn a_forward_switched_call_takes_the_called_users_area_to_the_terminating_swmi() {
    let header = IsiCall::individual(Tsi { mni: B, ssi: USER });
    let mut world = World::new();
    world.dial(1, &call(B, USER).invoke(Routeing::CalledHomeSwmi, SOUTH));
    world.route(A, forward(B));
    assert_eq!(world.between(A, B), [IsiSignal::Setup(header, vec![bits("001000 01100 00000010 0 0")])]);
    world.route(B, forward(C));
    assert_eq!(world.between(B, C), [IsiSignal::Setup(header, vec![invoke_south(0)])]);
    world.route(C, user_at(4));
    for swmi in [A, B, C] {
        assert_eq!(world.events(swmi), [released(Outside::Called)]);
    }
}

#[test]
fn a_re_routed_call_brings_the_definition_back_to_the_originating_swmi() {
    // The user is in a third SwMI, or in the caller's own.
    for (terminating, site, expected) in [
        (C, 1, CallEvent::Proceed),
        (C, 3, released(Outside::Called)),
        (A, 1, CallEvent::Proceed),
        (A, 3, released(Outside::Called)),
    ] {
        let mut world = World::new();
        world.dial(1, &call(B, USER).invoke(Routeing::CalledHomeSwmi, SOUTH));
        world.route(A, forward(B));
        world.route(B, Route::Redirect(Peer::new(terminating)));
        assert_eq!(world.between(B, A), [IsiSignal::Redirect(vec![invoke_south(0)])]);
        if terminating != A {
            world.route(A, forward(terminating));
        }
        world.route(terminating, user_at(site));
        assert_eq!(world.events(terminating), [expected]);
    }
}

#[test]
fn the_home_clears_a_call_to_a_swmi_wholly_outside_the_area() {
    for route in [forward(C), Route::Redirect(Peer::new(C))] {
        let mut world = World::new();
        world.dial(1, &call(B, USER).invoke(Routeing::CalledHomeSwmi, SITES_1_2));
        world.route(A, forward(B));
        world.route(B, route);
        assert_eq!(world.events(A), [released(Outside::Called)]);
        assert_eq!(world.between(B, C), []);
    }
}

#[test]
fn the_area_of_an_individual_call_ends_with_its_set_up() {
    let mut world = World::new();
    world.dial(1, &call(A, USER).area(SITES_1_2));
    world.route(A, user_at(2));
    assert_eq!(world.restore(A, USER, 4), Outcome::Pass);
    world.tell(A, CallInput::Connecting).unwrap();
    assert_eq!(world.tell(A, CallInput::Route(user_at(4))), Err(CallError::UnknownCall));
    assert_eq!(world.events(A), [CallEvent::Proceed]);
}

#[test]
fn a_visitor_is_tested_against_the_areas_that_came_with_it() {
    let (visitor, alias) = (Tsi { mni: B, ssi: ssi(77) }, USER);
    let mut world = World::new();
    edit(&mut world.swmi(A).network, alias, |profile| profile.admin.visitor = Some(visitor));
    world.dial(1, &call(B, visitor.ssi).invoke(Routeing::CalledHomeSwmi, SOUTH));
    world.route(A, user_at(4));
    assert_eq!(world.events(A), [released(Outside::Called)]);
}
