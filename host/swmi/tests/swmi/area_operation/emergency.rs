//! No role lets an area stop a call for help.

use super::*;

#[test]
fn an_emergency_call_leaves_its_area_behind() {
    let mut world = World::new();
    world.dial(1, &call(B, USER).area(SITES_1_2).with(|setup| setup.priority = CallPriority::EMERGENCY));
    world.route(A, forward(B));
    let mut header = IsiCall::individual(Tsi { mni: B, ssi: USER });
    header.emergency = true;
    assert_eq!(world.between(A, B), [IsiSignal::Setup(header, vec![])]);
    assert_eq!(world.tell(A, CallInput::Clear(Outside::Called)), Err(CallError::Emergency));
    assert_eq!(world.events(A), []);
}

#[test]
fn an_emergency_call_that_arrives_with_an_area_is_not_stopped() {
    // It is one by its priority, or by a destination that only the far SwMI knows for one.
    for by_priority in [true, false] {
        let mut world = World::new();
        let listed = (!by_priority).then_some(EmergencyDestination::new(USER, None));
        configure(&mut world.swmi(B).network, |settings| settings.emergency.extend(listed));
        let mut header = IsiCall::individual(Tsi { mni: B, ssi: USER });
        // An ordinary call whose end was never reported has the identifier.
        world.tell(B, CallInput::Received(A, IsiSignal::Setup(header, vec![invoke_south(0)]))).unwrap();
        header.emergency = by_priority;
        world.tell(B, CallInput::Received(A, IsiSignal::Setup(header, vec![invoke_south(0)]))).unwrap();
        world.route(B, user_at(4));
        assert_eq!(world.events(B), [CallEvent::Proceed]);
    }
}

#[test]
fn an_emergency_group_call_reaches_every_swmi() {
    for home in [A, B] {
        let mut world = World::new();
        world.dial(
            4,
            &call(home, GROUP).area(SITES_1_2).with(|setup| setup.priority = CallPriority::EMERGENCY),
        );
        if home == B {
            world.route(A, forward(B));
        }
        world.route(home, members_in([A, B, C]));
        for swmi in [A, B, C] {
            assert_eq!(world.events(swmi), [CallEvent::Proceed]);
            assert_eq!(world.restore(swmi, USER, 4), Outcome::Pass);
        }
    }
}

#[test]
fn a_call_that_becomes_an_emergency_loses_nobody() {
    let mut world = under_way(World::new(), SITES_1_2);
    world.tell(A, CallInput::Emergency).unwrap();
    assert_eq!(world.restore(A, USER, 4), Outcome::Pass);
    world.tell(A, CallInput::Migrated(Peer::new(C), Standing::Member)).unwrap();
    assert_eq!(world.events(C), [CallEvent::Proceed]);
}

#[test]
fn a_call_that_becomes_an_emergency_is_offered_everywhere() {
    let mut world = under_way(World::new(), SITES_1_2);
    world.tell(A, CallInput::Emergency).unwrap();
    assert_eq!(world.events(A), [CallEvent::Proceed]);
    world.route(A, members_in([B]));
    assert_eq!([A, B].map(|swmi| world.events(swmi)), [[CallEvent::Proceed], [CallEvent::Proceed]]);
}

#[test]
fn a_call_that_becomes_an_emergency_waits_for_no_invoke_confirm() {
    let mut world = calling_b(World::new(), 4, SOUTH);
    world.deaf = Some(A);
    world.route(B, members_in([C]));
    world.tell(B, CallInput::Emergency).unwrap();
    assert_eq!([B, C].map(|swmi| world.events(swmi)), [[CallEvent::Proceed], [CallEvent::Proceed]]);
}

#[test]
fn a_home_that_knows_its_user_for_an_emergency_has_the_caller_drop_the_area() {
    let mut world = World::new();
    configure(&mut world.swmi(B).network, |settings| {
        settings.emergency.push(EmergencyDestination::new(USER, None))
    });
    world.dial(1, &call(B, USER).area(SOUTH));
    world.route(A, forward(B));
    world.route(B, Route::Redirect(Peer::new(C)));
    world.route(A, forward(C));
    world.route(C, user_at(4));
    assert_eq!((world.events(A), world.events(C)), (vec![told(3)], vec![CallEvent::Proceed]));
}

#[test]
fn an_emergency_call_reaches_any_number_of_swmis() {
    let mut world = World::new();
    world.dial(1, &call(A, GROUP).with(|setup| setup.priority = CallPriority::EMERGENCY));
    let peer = |mnc| Peer::new(Mni::new(1, mnc).unwrap());
    let (now, Swmi { network, control, .. }) = (world.now, world.swmi(A));
    let route = CallInput::Route(Route::Group((0..100).map(peer).collect()));
    for input in [route, CallInput::Migrated(peer(100), Standing::Member)] {
        control.handle_call(now, network, ID, input).unwrap();
    }
    assert_eq!(world.poll(A).len(), 101);
}

/// Inputs in any order, sensible or not, end in silence, and never clear or thin an emergency call.
#[test]
fn no_order_of_inputs_stops_an_emergency_call() {
    let mut state = 1_u64;
    let mut pick = move |n: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % n
    };
    let mut refusals = [0, 0];
    for round in 0..2000 {
        let (emergency, called) = (round % 2 == 1, [USER, GROUP][pick(2)]);
        let (mut world, home) = (World::new(), [A, B, C][pick(3)]);
        let priority = CallPriority::new(if emergency { 15 } else { 0 }).unwrap();
        world.dial(1, &call(home, called).area(1 + pick(3) as u8).with(|setup| setup.priority = priority));
        for _ in 0..20 {
            let ([mni, other], place) = ([(); 2].map(|()| [A, B, C][pick(3)]), site(1 + pick(4) as u16));
            let pdus = vec![[invoke_south(0), failure(pick(16) as u8), bits("001000 0111")][pick(3)].clone()];
            let input = match pick(11) {
                0 => CallInput::Route(Route::User(Some(place))),
                1 => CallInput::Route(members_in([other])),
                2 | 3 => CallInput::Route(forward(other)),
                4 => CallInput::Route(Route::Redirect(Peer::new(other))),
                5 => CallInput::Moved([USER, CALLER][pick(2)], place),
                6 => CallInput::Migrated(Peer::new(other), Standing::Caller),
                7 => CallInput::Received(other, IsiSignal::Facility(pdus)),
                8 => CallInput::Received(other, IsiSignal::Redirect(pdus)),
                9 => CallInput::Received(other, IsiSignal::ServiceNotSupported),
                _ => CallInput::Received(other, IsiSignal::Release(Outside::Called)),
            };
            world.tell(mni, input).ok();
        }
        let refusal = |event: &&CallEvent| {
            matches!(event, CallEvent::Release(..) | CallEvent::Exclude(_) | CallEvent::ExcludeSwmi(_))
        };
        let events = world.swmis.values().flat_map(|swmi| &swmi.events);
        refusals[usize::from(emergency)] += events.filter(refusal).count();
    }
    assert!(refusals[0] > 100, "{refusals:?}");
    assert_eq!(refusals[1], 0);
}
