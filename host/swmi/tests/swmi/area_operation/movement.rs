//! The area while a group call lasts.

use super::*;

const REFUSED: Outcome = Outcome::Reject(Reason::OutsideArea);

#[test]
fn a_call_is_restored_inside_its_area_only() {
    let mut world = under_way(World::new(), SOUTH);
    for swmi in [A, B] {
        assert_eq!(world.restore(swmi, USER, 2), Outcome::Pass);
        assert_eq!(world.restore(swmi, USER, 3), REFUSED);
        assert_eq!(world.events(swmi), [CallEvent::Admit(USER), CallEvent::Exclude(USER)]);
        assert_eq!(world.swmi(swmi).transmitted, [(USER, d_release())]);
        assert_eq!(
            world.restore(swmi, USER, 99),
            Outcome::Pass,
            "an unlisted site is not known to be outside"
        );
    }
    assert_eq!(world.restore(C, USER, 3), Outcome::Pass, "C has not been told of the call");
    world.tell(A, CallInput::Ended).unwrap();
    assert_eq!(world.restore(A, USER, 3), Outcome::Pass);
}

#[test]
fn late_entry_is_for_those_inside() {
    let mut world = under_way(World::new(), SOUTH);
    for id in [3, 2] {
        world.tell(B, CallInput::LateEntry(USER, site(id))).unwrap();
    }
    assert_eq!(world.events(B), [CallEvent::Exclude(USER), CallEvent::Admit(USER)]);
    assert_eq!(world.swmi(B).transmitted, []);
}

#[test]
fn the_controlling_swmi_hears_of_an_important_user_who_is_lost() {
    let mut world = under_way(World::new(), SOUTH);
    world.tell(B, CallInput::Standing(USER, Standing::Important)).unwrap();
    world.tell(B, CallInput::Moved(USER, site(4))).unwrap();
    assert_eq!(world.between(B, A), [IsiSignal::RestorationFailed(Standing::Important)]);
    assert_eq!(world.events(A).last(), Some(&CallEvent::Lost(Standing::Important)));

    assert_eq!(world.restore(A, CALLER, 4), REFUSED);
    world.tell(A, CallInput::Clear(Outside::Caller)).unwrap();
    let cleared = released(Outside::Caller);
    assert_eq!(
        world.events(A),
        [CallEvent::Exclude(CALLER), CallEvent::Lost(Standing::Caller), cleared.clone()]
    );
    assert_eq!(world.events(B), [CallEvent::Exclude(USER), cleared]);
}

#[test]
fn inhibition_keeps_the_caller_and_important_users_only() {
    let mut world = under_way(World::inhibiting([A, B]), SOUTH);
    assert_eq!(world.restore(A, CALLER, 4), Outcome::Pass);
    assert_eq!(world.restore(B, USER, 4), REFUSED);
    world.tell(B, CallInput::Standing(USER, Standing::Important)).unwrap();
    assert_eq!(world.restore(B, USER, 4), Outcome::Pass);
}

#[test]
fn a_participating_swmi_says_that_it_cannot_inhibit() {
    let mut world = under_way(World::inhibiting([A]), SOUTH);
    assert_eq!(world.between(B, A), [IsiSignal::Facility(vec![bits("001000 01011 0")])]);
    world.tell(B, CallInput::Standing(USER, Standing::Important)).unwrap();
    assert_eq!(world.restore(B, USER, 4), REFUSED);
}

#[test]
fn a_new_participating_swmi_gets_the_area_with_the_user() {
    let migration = CallInput::Migrated(Peer::new(C), Standing::Important);
    let mut world = under_way(World::new(), SOUTH);
    world.tell(A, migration.clone()).unwrap();
    let header = IsiCall::group(Tsi { mni: A, ssi: GROUP });
    assert_eq!(world.between(A, C), [IsiSignal::RestorePrepare(header, vec![invoke_south(0)])]);
    assert_eq!([2, 3].map(|site| world.restore(C, USER, site)), [Outcome::Pass, REFUSED]);

    let mut world = under_way(World::new(), SITES_1_2);
    world.tell(A, migration.clone()).unwrap();
    assert_eq!(world.events(A), [CallEvent::ExcludeSwmi(C), CallEvent::Lost(Standing::Important)]);
    assert_eq!(world.sent, []);

    let mut world = under_way(World::inhibiting([A, C]), SITES_1_2);
    world.tell(A, migration).unwrap();
    let nowhere_inhibited = bits("001000 01110 00000001 000001000 000 00000 1 0");
    assert_eq!(world.between(A, C), [IsiSignal::RestorePrepare(header, vec![nowhere_inhibited])]);
    assert_eq!((world.events(A), world.events(C)), (vec![], vec![at([])]));
    world.tell(C, CallInput::Standing(USER, Standing::Important)).unwrap();
    assert_eq!([USER, ssi(2002)].map(|user| world.restore(C, user, 4)), [Outcome::Pass, REFUSED]);
}

#[test]
fn an_area_follows_the_caller_from_cell_to_cell_and_swmi_to_swmi() {
    let mut world = under_way(World::new(), CELL);
    assert_eq!(world.restore(A, CALLER, 3), Outcome::Pass);
    assert_eq!(world.events(A), [CallEvent::Admit(CALLER), CallEvent::AreaMoved(vec![site(3)])]);
    assert_eq!([1, 3].map(|site| world.restore(A, USER, site)), [REFUSED, Outcome::Pass]);
    world.events(A);

    world.tell(A, CallInput::Migrated(Peer::new(B), Standing::Caller)).unwrap();
    assert_eq!(world.events(A), [CallEvent::AreaMoved(vec![])]);
    world.tell(B, CallInput::Standing(CALLER, Standing::Caller)).unwrap();
    assert_eq!(world.restore(B, CALLER, 2), Outcome::Pass);
    assert_eq!(world.events(B), [at([]), CallEvent::Admit(CALLER), CallEvent::AreaMoved(vec![site(2)])]);

    assert_eq!(world.restore(A, CALLER, 4), Outcome::Pass);
    assert_eq!(world.events(A), [CallEvent::Admit(CALLER), CallEvent::AreaMoved(vec![site(4)])]);
    assert_eq!(world.events(B), [released(Outside::Called)]);
}

#[test]
fn a_call_keeps_the_area_that_it_began_with() {
    let mut world = under_way(World::new(), SITES_1_2);
    edit(&mut world.swmi(A).network, GROUP, |profile| profile.areas = areas([Area::All]));
    assert_eq!(world.restore(A, USER, 4), REFUSED);
}

#[test]
fn what_a_call_remembers_is_bounded() {
    let mut world = under_way(World::new(), SOUTH);
    world.deaf = Some(C);
    let results = (0..100).map(|n| world.tell(B, CallInput::Standing(ssi(n), Standing::Important)));
    assert_eq!(results.filter(|result| *result == Err(CallError::TooManyUsers)).count(), 100 - 64);

    let Swmi { network, control, .. } = world.swmi(A);
    let peers = (0..100).map(|mnc| Peer::new(Mni::new(1, mnc).unwrap()));
    let too_many = control.handle_call(
        Instant::now(),
        network,
        ID,
        CallInput::Route(Route::Group(peers.clone().collect())),
    );
    assert_eq!(too_many, Err(CallError::TooManySwmis));
    let results = peers.map(|peer| {
        control.handle_call(Instant::now(), network, ID, CallInput::Migrated(peer, Standing::Member))
    });
    assert_eq!(results.filter(Result::is_ok).count(), 64 - 1);
}
