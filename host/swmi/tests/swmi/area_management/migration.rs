use tetrascreen_swmi::pdu::ss::SsType;
use tetrascreen_swmi::pdu::ss::isi::{self, ProfileStatus};
use tetrascreen_swmi::pdu::{BitBuf, Pdu};
use tetrascreen_swmi::{Area, Event, InvokeId, IsiMessage, IsiRequest, IsiResponse, Mobility};

use super::*;
use crate::world::{Faults, SWMIS, THIRD, tsi};
use crate::{ABROAD, areas, bits};

const ALIAS: Ssi = ssi(70_001);

/// What a visited SwMI holds for its visitor.
fn held(world: &World, at: Mni) -> Vec<NumberedArea> {
    let areas = world.network(at).profile(ALIAS).unwrap().areas.clone().unwrap_or_default();
    areas
        .entries()
        .map(|(number, entry)| NumberedArea::defined(number, entry.definition().unwrap()))
        .collect()
}

#[test]
fn areas_follow_a_subscriber_and_are_kept_up_to_date() {
    let mut world = world(0);
    world.place(ABROAD, ssi(2001), site(3));
    accept(&mut world, &request(CALLER, area(1, circle(22)), Assignment::NotRequested));
    world.migrate(tsi(HOME, 1001), ABROAD, ALIAS, site(1));
    assert_eq!(call(&mut world, ABROAD, ALIAS, 1), Some(AreaResult::Outside));

    for (new, expected) in [
        (area(1, circle(23)), AreaResult::Inside),
        (NumberedArea::deleted(number(1)), AreaResult::NotSubscribed),
    ] {
        accept(&mut world, &request(CALLER, new, Assignment::NotRequested));
        assert_eq!(call(&mut world, ABROAD, ALIAS, 1), Some(expected));
    }
}

#[test]
fn the_visited_swmi_assigns_areas_over_a_faulty_isi() {
    for seed in 0..20 {
        let mut world = world(seed);
        world.isi = Faults { loss: 0.3, repetition: 0.3 };
        world.migrate(tsi(HOME, 1001), ABROAD, ALIAS, site(1));
        accept(&mut world, &request(CALLER, area(1, circle(5)), Assignment::Acknowledged));
        world.wait(3600);
        accept(&mut world, &request(CALLER, area(2, circle(6)), Assignment::NotRequested));
        world.wait(3600);
        assert_eq!(held(&world, ABROAD), [area(1, circle(5)), area(2, circle(6))], "seed {seed}");
        assert_eq!(world.received(HOME, CALLER), []);

        world.received(ABROAD, ALIAS);
        world.register(ABROAD, ALIAS, site(2));
        let assign = Assign { areas: Repeated::one(area(1, circle(5))), acknowledge: true };
        assert_eq!(world.received_as::<Assign>(ABROAD, ALIAS), [assign], "seed {seed}");
        world.send(ABROAD, ALIAS, Routeing::SameSwmi, &AssignAck { successful: true });
        assert_eq!(progress(&world, ABROAD, ALIAS, 1), Some(Progress::Delivered));
        assert!(world.is_idle());
    }
}

#[test]
fn a_groups_areas_reach_each_swmi_where_it_is_attached() {
    let mut world = world(0);
    for swmi in [ABROAD, THIRD] {
        world.migrate(tsi(HOME, 5000), swmi, ALIAS, None);
    }
    accept(&mut world, &request_up_to(GROUP, 255, circle(5), Assignment::Unacknowledged));
    world.wait(60);
    let expected: Vec<_> = (1..=255).map(|n| area(n, circle(5))).collect();
    for (swmi, address) in SWMIS.into_iter().zip([GROUP, ALIAS, ALIAS]) {
        let assigns = world.received_as::<Assign>(swmi, address);
        assert!(assigns.iter().flat_map(|assign| assign.areas.sent()).eq(&expected), "{swmi}");
    }
    assert_eq!(held(&world, THIRD), expected);
}

#[test]
fn an_area_that_the_isi_cannot_carry_is_undefined_abroad() {
    let mut world = world(0);
    world.edit(HOME, CALLER, |profile| {
        profile.areas = areas([Area::Sites((1..=32).map(site).collect()), Area::All])
    });
    world.migrate(tsi(HOME, 1001), ABROAD, ALIAS, site(1));
    assert_eq!(held(&world, ABROAD), [area(2, AreaDefinition::All)]);
}

/// Plays a home SwMI of another make, and gives the bits of the profile ACK.
fn offer(world: &mut World, id: u16, status: ProfileStatus, areas: Vec<NumberedArea>) -> Option<BitBuf> {
    let contents =
        IsiProfile { areas: Repeated::List(areas), assignment: Assignment::NotRequested }.emit().unwrap();
    let profiles = vec![isi::Profile { service: SsType::AS, status, contents }];
    let request = IsiRequest::ProfileUpdate { user: tsi(HOME, 1001), subscribed: vec![SsType::AS], profiles };
    let message = IsiMessage::Request(InvokeId(id), request);
    world.input(ABROAD, |control, now, network| control.handle_isi(now, network, HOME, &message));
    world.events(ABROAD).into_iter().find_map(|event| match event {
        Event::Isi { message: IsiMessage::Response(_, IsiResponse::Profile(mut acks)), .. } => {
            Some(acks.pop()?.contents)
        }
        _ => None,
    })
}

#[test]
fn an_area_profile_updates_or_replaces_and_is_taken_whole_or_not_at_all() {
    let mut world = world(0);
    world.mobility(ABROAD, Mobility::Arrived { user: tsi(HOME, 1001), alias: ALIAS, site: Some(site(1)) });
    let [one, two, three] = [1, 2, 3].map(|n| area(n, circle(n.into())));
    let (update, replacement) = (ProfileStatus::Update, ProfileStatus::Replacement);
    let steps = [
        (replacement, vec![one.clone(), two.clone()], "1", vec![one.clone(), two.clone()]),
        (
            update,
            vec![NumberedArea::deleted(number(1)), three.clone()],
            "1",
            vec![two.clone(), three.clone()],
        ),
        (replacement, vec![one.clone(), area(4, circle(501))], "0 00000111", vec![two, three]),
        (replacement, vec![one.clone()], "1", vec![one]),
    ];
    for (id, (status, areas, ack, expected)) in (1..).zip(steps) {
        assert_eq!(offer(&mut world, id, status, areas), Some(bits(ack)));
        assert_eq!(held(&world, ABROAD), expected);
    }
}
