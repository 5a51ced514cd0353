use tetrascreen_swmi::Mobility;

use super::*;

fn assigns(world: &mut World, user: Ssi) -> Vec<Assign> {
    world.received_as(HOME, user)
}

fn answer(world: &mut World, successful: bool) {
    world.send(HOME, CALLER, Routeing::SameSwmi, &AssignAck { successful });
}

fn numbers(assigns: &[Assign]) -> Vec<u8> {
    assigns.iter().flat_map(|assign| assign.areas.sent()).map(|area| area.number.unwrap().get()).collect()
}

#[test]
fn areas_and_their_deletion_are_assigned_only_on_request() {
    let mut world = world(0);
    accept(&mut world, &request(CALLER, area(2, circle(5)), Assignment::NotRequested));
    assert_eq!(assigns(&mut world, CALLER), []);
    for area in [area(1, circle(5)), NumberedArea::deleted(number(2))] {
        accept(&mut world, &request(CALLER, area.clone(), Assignment::Unacknowledged));
        assert_eq!(assigns(&mut world, CALLER), [Assign { areas: Repeated::one(area), acknowledge: false }]);
    }
    assert!(world.is_idle());
}

#[test]
fn an_area_is_assigned_again_until_the_radio_answers() {
    for (successful, end) in [(true, Progress::Delivered), (false, Progress::Refused)] {
        let mut world = world(0);
        accept(&mut world, &request(CALLER, area(1, circle(5)), Assignment::Acknowledged));
        world.send_unauthenticated(HOME, CALLER, Routeing::SameSwmi, &AssignAck { successful });
        world.wait(30);
        let assign = Assign { areas: Repeated::one(area(1, circle(5))), acknowledge: true };
        assert_eq!(assigns(&mut world, CALLER), [assign.clone(), assign]);

        answer(&mut world, successful);
        assert_eq!(progress(&world, HOME, CALLER, 1), Some(end));
        assert!(world.is_idle());
    }
}

#[test]
fn the_latest_area_waits_through_a_restart_for_its_user_to_register() {
    let mut world = world(0);
    world.mobility(HOME, Mobility::Deregistered(CALLER));
    for km in [5, 6] {
        accept(&mut world, &request(CALLER, area(1, circle(km)), Assignment::Unacknowledged));
    }
    world.restart(HOME);
    assert_eq!(assigns(&mut world, CALLER), []);
    world.register(HOME, CALLER, site(2));
    assert_eq!(
        assigns(&mut world, CALLER),
        [Assign { areas: Repeated::one(area(1, circle(6))), acknowledge: false }]
    );
}

#[test]
fn an_ack_counts_only_for_the_areas_of_one_assign() {
    let mut world = world(0);
    accept(&mut world, &request_up_to(CALLER, 20, AreaDefinition::All, Assignment::Acknowledged));
    assert_eq!(numbers(&assigns(&mut world, CALLER)), (1..=14).collect::<Vec<_>>());
    answer(&mut world, true);
    assert_eq!(
        [14, 15].map(|n| progress(&world, HOME, CALLER, n).unwrap()),
        [Progress::Delivered, Progress::Waiting]
    );

    assert_eq!(numbers(&assigns(&mut world, CALLER)), (15..=20).collect::<Vec<_>>());
    answer(&mut world, true);
    assert!(world.is_idle());
}

#[test]
fn a_group_is_assigned_all_its_areas_at_its_own_address() {
    let mut world = world(0);
    accept(&mut world, &request_up_to(GROUP, 20, sites(1..=31), Assignment::Acknowledged));
    assert_eq!(numbers(&assigns(&mut world, GROUP)), (1..=20).collect::<Vec<_>>());
    world.wait(600);
    assert_eq!(progress(&world, HOME, GROUP, 20), Some(Progress::Delivered));
    assert!(world.is_idle());
}

#[test]
fn a_repeated_ack_does_not_count_for_areas_that_were_never_sent() {
    let mut world = world(0);
    accept(&mut world, &request_up_to(CALLER, 40, AreaDefinition::All, Assignment::Acknowledged));
    answer(&mut world, true);
    answer(&mut world, true);
    let delivered = (1..=40).filter(|&n| progress(&world, HOME, CALLER, n) == Some(Progress::Delivered));
    assert_eq!(delivered.collect::<Vec<_>>(), (1..=28).collect::<Vec<_>>());
    assert_eq!(numbers(&assigns(&mut world, CALLER)), (1..=40).collect::<Vec<_>>());
}

#[test]
fn a_radio_that_answers_is_assigned_every_area_whatever_the_retries() {
    let mut world = world(0);
    world.configure(HOME, |settings| settings.delivery_retry.retries = 0);
    accept(&mut world, &request_up_to(CALLER, 255, AreaDefinition::All, Assignment::Acknowledged));
    let mut assigned = Vec::new();
    for _ in 0..255_u32.div_ceil(14) {
        assigned.extend(numbers(&assigns(&mut world, CALLER)));
        answer(&mut world, true);
    }
    assert_eq!(assigned, (1..=255).collect::<Vec<_>>());
    assert_eq!(progress(&world, HOME, CALLER, 255), Some(Progress::Delivered));
    assert!(world.is_idle());
}
