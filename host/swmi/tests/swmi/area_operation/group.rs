//! Setting group calls up: the originating, group home, group controlling and participating SwMIs.

use super::*;

fn qualifier() -> BitBuf {
    bits("001000 01011 0")
}

fn confirm() -> IsiSignal {
    IsiSignal::Facility(vec![bits("001000 01101 0")])
}

#[test]
fn participating_swmis_offer_the_call_inside_the_area_only() {
    let mut world = World::new();
    world.dial(1, &call(A, GROUP).area(SOUTH));
    world.route(A, members_in([B, C]));
    let initiate = IsiSignal::Initiate(IsiCall::group(Tsi { mni: A, ssi: GROUP }), vec![invoke_south(0)]);
    assert_eq!(world.between(A, C), [initiate]);
    for swmi in [A, B, C] {
        assert_eq!(world.events(swmi), [at([1, 2])]);
    }
}

#[test]
fn a_swmi_wholly_outside_the_area_takes_no_part() {
    let mut world = World::new();
    world.dial(1, &call(A, GROUP).area(SITES_1_2));
    world.route(A, members_in([B, C]));
    assert_eq!(world.events(A), [at([1, 2])]);
    assert_eq!(world.sent, []);
}

#[test]
fn the_controlling_swmi_waits_for_invoke_confirm() {
    let mut world = calling_b(World::new(), 1, SOUTH);
    let mut header = IsiCall::group(Tsi { mni: B, ssi: GROUP });
    header.area = AreaNumber::new(SOUTH);
    assert_eq!(world.between(A, B), [IsiSignal::Setup(header, vec![qualifier()])]);

    // The first INVOKE CONFIRM is lost, and no SwMI but the originating one can stand in for it.
    world.deaf = Some(B);
    world.route(B, members_in([C]));
    assert_eq!(world.between(B, A), [IsiSignal::Facility(vec![invoke_south(0)])]);
    assert_eq!(world.between(A, B).last(), Some(&confirm()));
    assert_eq!(world.tell(B, CallInput::Received(C, confirm())), Err(CallError::Stranger(C)));
    assert_eq!((world.events(B), world.events(C)), (vec![], vec![]));

    world.deaf = None;
    world.route(B, members_in([C]));
    assert_eq!((world.events(B), world.events(C)), (vec![at([1, 2])], vec![at([1, 2])]));
}

#[test]
fn a_caller_outside_the_area_clears_the_call_everywhere() {
    let mut world = calling_b(World::new(), 4, SOUTH);
    world.route(B, members_in([C]));
    assert_eq!(world.events(A), [released(Outside::Caller)]);
    assert_eq!(world.events(B), [released(Outside::Caller)]);
    assert_eq!(world.between(B, C), []);

    // With members of its own, the originating SwMI is asked as a participating one, and the others have begun.
    let mut world = calling_b(World::new(), 4, SOUTH);
    world.route(B, members_in([A, C]));
    assert_eq!(world.events(A), [released(Outside::Caller)]);
    assert_eq!(world.events(C), [at([1, 2]), released(Outside::Caller)]);
}

#[test]
fn an_originating_swmi_wholly_outside_needs_inhibition() {
    let mut world = calling_b(World::inhibiting([A]), 1, SITES_1_2);
    world.route(B, members_in([A]));
    assert_eq!(world.events(A), [released(Outside::Caller)]);

    let mut world = calling_b(World::inhibiting([A, B]), 1, SITES_1_2);
    world.route(B, members_in([A]));
    let all_areas_inhibited = bits("001000 01110 00000001 000000011 111 1 0");
    assert_eq!(world.between(B, A), [IsiSignal::Facility(vec![all_areas_inhibited])]);
    assert_eq!((world.events(A), world.events(B)), (vec![], vec![at([1, 2])]));

    // One that cannot inhibit hears nothing of the area.
    let mut world = calling_b(World::inhibiting([B]), 1, SITES_1_2);
    world.route(B, members_in([A]));
    assert_eq!((world.between(B, A), world.events(B)), (vec![], vec![at([1, 2])]));
}

#[test]
fn inhibition_across_the_isi_takes_both_swmis() {
    for (world, expected) in [
        (World::inhibiting([A, B]), at([1, 2])),
        (World::inhibiting([A]), released(Outside::Caller)),
        (World::inhibiting([B]), released(Outside::Caller)),
    ] {
        let mut world = calling_b(world, 4, SOUTH);
        world.route(B, members_in([]));
        assert_eq!(world.events(B).last(), Some(&expected));
    }
}

#[test]
fn inhibition_overrules_the_verdict_on_a_group_call_only() {
    let rejected = Outcome::Reject(Reason::OutsideArea);
    for (mut world, called, expected) in [
        (World::new(), GROUP, rejected),
        (World::inhibiting([A]), GROUP, Outcome::Allow),
        (World::inhibiting([A]), USER, rejected),
    ] {
        let Swmi { network, control, .. } = world.swmi(A);
        place(network, USER, site(4));
        let pdu = call(A, called).area(SITES_1_2).bits();
        let request = Request::new(CALLER, pdu.as_bits()).at(site(4));
        let verdict = screen(network, &request);
        assert_eq!((verdict.outcome, control.outcome(network, &request, &verdict)), (rejected, expected));

        control.handle_request(Instant::now(), network, &request, &verdict);
        let sites = Some(Event::AreaSites(vec![site(1), site(2)]));
        assert_eq!(control.poll_event(network) == sites, expected == Outcome::Allow);
        assert_eq!(control.poll_event(network), None);
        let taken_up =
            control.handle_call(Instant::now(), network, ID, CallInput::Originated(request, verdict));
        assert_eq!(taken_up.is_ok(), expected == Outcome::Allow);
    }
}

#[test]
fn a_linked_group_takes_its_homes_area_to_the_controlling_swmi() {
    let mut world = calling_b(World::new(), 1, SOUTH);
    world.route(B, Route::Redirect(Peer::new(C)));
    assert_eq!(world.between(B, A), [IsiSignal::Redirect(vec![invoke_south(0)])]);
    world.route(A, forward(C));
    let setup = IsiSignal::Setup(IsiCall::group(Tsi { mni: B, ssi: GROUP }), vec![invoke_south(0)]);
    assert_eq!(world.between(A, C), [setup]);
    world.route(C, members_in([A]));
    assert_eq!((world.events(A), world.events(C)), (vec![at([1, 2])], vec![at([1, 2])]));
}

#[test]
fn the_callers_own_sites_stay_in_the_callers_swmi() {
    let mut world = World::new();
    world.dial(1, &call(B, GROUP).invoke(Routeing::SameSwmi, SITES_1_2));
    world.route(A, forward(B));
    world.route(B, members_in([A, C]));
    assert_eq!([A, B, C].map(|swmi| world.events(swmi)), [vec![at([1, 2])], vec![at([])], vec![]]);
}

#[test]
fn a_lost_refusal_of_the_caller_is_given_again() {
    let mut world = calling_b(World::new(), 4, SOUTH);
    world.deaf = Some(B);
    world.route(B, members_in([C]));
    world.deaf = None;
    world.route(B, members_in([C]));
    let cleared = || vec![released(Outside::Caller)];
    assert_eq!([A, B, C].map(|swmi| world.events(swmi)), [cleared(), cleared(), vec![]]);
}

#[test]
fn a_refusal_of_the_caller_does_not_touch_the_next_call() {
    for (emergency, ended, seconds) in [(true, false, 0), (false, true, 0), (false, false, 60)] {
        let mut world = calling_b(World::new(), 4, SOUTH);
        world.route(B, members_in([A]));
        world.events(A);
        if ended {
            world.tell(A, CallInput::Ended).unwrap();
        }
        world.now += Duration::from_secs(seconds);
        let mut header = IsiCall::group(Tsi { mni: B, ssi: GROUP });
        header.emergency = emergency;
        world.tell(A, CallInput::Received(B, IsiSignal::Initiate(header, vec![]))).unwrap();
        assert_eq!(world.events(A), [CallEvent::Proceed]);
    }
}

#[test]
fn a_group_call_takes_the_identifier_of_one_whose_end_was_never_reported() {
    let mut world = World::new();
    world.dial(1, &call(A, USER).area(SITES_1_2));
    let mut header = IsiCall::group(Tsi { mni: B, ssi: GROUP });
    header.emergency = true;
    world.tell(A, CallInput::Received(B, IsiSignal::Initiate(header, vec![]))).unwrap();
    assert_eq!(world.events(A), [CallEvent::Proceed]);
}

#[test]
fn the_home_of_a_linked_group_takes_part_in_its_call() {
    let mut world = calling_b(World::new(), 1, SOUTH);
    world.route(B, Route::Redirect(Peer::new(C)));
    world.route(A, forward(C));
    world.route(C, members_in([B]));
    assert_eq!(world.events(B), [at([1, 2])]);
}

#[test]
fn a_participating_swmi_finds_a_bare_number_in_the_groups_profile() {
    let group = Tsi { mni: B, ssi: ssi(77) };
    let (bare, mut numbered) = (IsiCall::group(group), IsiCall::group(group));
    numbered.area = AreaNumber::new(SOUTH);
    let no_definition = vec![bits("001000 01110 00000010 000000000 0 0")];
    for initiate in [IsiSignal::Initiate(numbered, vec![]), IsiSignal::Initiate(bare, no_definition)] {
        let mut world = World::new();
        world.tell(A, CallInput::Received(B, initiate.clone())).unwrap();
        assert_eq!(world.between(A, B), [IsiSignal::Facility(vec![failure(7)])]);
        assert_eq!(world.events(A), [CallEvent::Proceed]);

        let mut world = World::new();
        edit(&mut world.swmi(A).network, GROUP, |profile| profile.admin.visitor = Some(group));
        world.tell(A, CallInput::Received(B, initiate)).unwrap();
        assert_eq!((world.events(A), world.between(A, B)), (vec![at([1, 2])], vec![]));
    }
}

#[test]
fn a_failure_in_place_of_invoke_confirm_does_not_hold_the_call_up() {
    let mut world = calling_b(World::new(), 1, SOUTH);
    world.deaf = Some(A);
    world.route(B, members_in([]));
    world.tell(B, CallInput::Received(A, IsiSignal::Facility(vec![failure(9)]))).unwrap();
    assert_eq!(world.events(B), [at([1, 2])]);
}

#[test]
fn a_rose_error_for_the_qualifier_costs_the_call_nothing() {
    let mut world = calling_b(World::new(), 1, SOUTH);
    world.tell(A, CallInput::Received(B, IsiSignal::ActionNotSupported)).unwrap();
    assert_eq!(world.events(A), []);

    let mut world = World::inhibiting([A]);
    world.dial(1, &call(A, GROUP).area(SOUTH));
    world.route(A, members_in([B]));
    world.tell(B, CallInput::Received(A, IsiSignal::ActionNotSupported)).unwrap();
    world.tell(B, CallInput::Connecting).unwrap();
    assert_eq!(world.restore(B, USER, 4), Outcome::Reject(Reason::OutsideArea));
}
