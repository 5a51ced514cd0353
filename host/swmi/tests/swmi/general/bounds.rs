//! Work, memory and replies are bounded. Allocations stand in for work, so that nothing is timed.

use allocation_counter::measure;
use tetrascreen_swmi::pdu::ss::isi::{Profile as IsiProfile, ProfileStatus};

use super::*;

/// Has nobody registered, so that nothing is delivered.
fn quiet() -> World {
    let mut world = world(0);
    world.place(HOME, RADIO, None);
    world.input(HOME, |control, now, _| control.handle_start(now));
    world
}

/// The number of changes in each store.
fn stores(world: &mut World) -> Vec<usize> {
    let size = |event| if let Event::Store { changes, .. } = event { Some(changes.len()) } else { None };
    world.events(HOME).into_iter().filter_map(size).collect()
}

#[test]
fn sixteen_million_identities_cost_what_a_thousand_do() {
    let [few, all] = [10_999, LAST].map(|last| {
        let mut world = quiet();
        world.edit(HOME, range(10_000, last), |profile| profile.short_numbers = Some(Arc::default()));
        let pdus = [defines(10_000, last), interrogates(10_000, last)].concat();
        let cost = measure(|| assert_eq!(dispatch(&mut world, pdus).len(), 8));
        assert_eq!(stores(&mut world), [1; 4]);
        assert!(world.network(HOME).profile(ssi(last)).unwrap().barring.is_some());
        cost
    });
    assert!(all.count_total <= few.count_total + 10, "{few:?} {all:?}");
    assert!(all.bytes_max < 32 << 10, "{all:?}");
}

#[test]
fn the_cost_of_a_range_grows_only_with_the_runs_in_it() {
    let [few, many] = [500, 5000].map(|runs| {
        let mut world = quiet();
        for run in 0..runs {
            world.edit(HOME, range(10_000 + 3000 * run, 12_999 + 3000 * run), |profile| {
                profile.closed_user_group = Some(ClosedUserGroup(run as u16));
                profile.short_numbers = Some(Arc::default());
            });
        }
        let last = 9999 + 3000 * runs;
        let pdus = [defines(10_000, last), interrogates(10_000, last)].concat();
        let cost = measure(|| assert_eq!(dispatch(&mut world, pdus).len(), 8));
        assert_eq!(stores(&mut world), [runs as usize; 4]);
        cost
    });
    assert!(many.count_total < 11 * few.count_total, "{few:?} {many:?}");
    assert!(many.bytes_max < 5000 * 4096, "{many:?}");
}

#[test]
fn a_range_with_too_many_outcomes_fails_early_and_changes_nothing() {
    let mut world = quiet();
    for run in 0..5000 {
        world.edit(HOME, ssi(10_000 + 2000 * run), |profile| {
            profile.short_numbers = (run % 2 == 0).then(Arc::default);
            profile.barring =
                crate::barring(|barring| barring.tetra = crate::strings(&[&run.to_string()], &[]));
        });
    }
    let everyone = Repeated::Range(Address::Tsi(tsi(HOME, 0)), Address::Tsi(tsi(HOME, LAST)));
    let pdus = vec![defines(0, LAST).remove(0), interrogates(0, LAST).remove(1)];
    let mut answers = Vec::new();
    let cost = measure(|| answers = dispatch(&mut world, pdus));
    let [defined, read] = answers.try_into().unwrap();
    let defined = sna::DefineAck::parse(defined.as_bits()).unwrap();
    assert_eq!((defined.users, defined.result), (everyone.into(), Err(FailureReason::REJECTED)));
    assert_eq!(boc::InterrogateAck::parse(read.as_bits()).unwrap().result, boc::InterrogationResult::Failed);
    assert_eq!(stores(&mut world), []);
    assert!(cost.count_total < 5000, "{cost:?}");
}

/// The harness checks the size of each PDU, and of each attachment.
#[test]
fn long_answers_are_spread_over_pdus_that_fit() {
    let mut world = quiet();
    let mut entry = ShortNumberEntry::new(RADIO);
    entry.external = Some(digits(&"9".repeat(24)));
    let list = (0..=255).map(|number| (ShortNumber(number), entry)).collect();
    world.edit(HOME, RADIO, |profile| profile.short_numbers = Some(Arc::new(list)));
    let question = interrogates(2001, 2001).remove(0);

    let answers = dispatch(&mut world, vec![question.clone()]);
    assert_eq!(answers.len(), 24);
    assert_eq!(ask(&mut world, ABROAD, DISPATCHER, Routeing::Other(HOME), vec![question.clone()]), answers);
    world.uplink(HOME, DISPATCHER, &SetupBuilder::to(5).facility(Routeing::SameSwmi, question).0);
    assert_eq!(world.received(HOME, DISPATCHER), answers);
}

#[test]
fn a_delivery_to_sixteen_million_radios_is_paced_and_awaits_a_bounded_number() {
    let mut world = quiet();
    world.configure(HOME, |settings| settings.deliveries_per_second = 1000.try_into().unwrap());
    world.place(HOME, range(10_000, LAST), site(1));
    world.send(HOME, DISPATCHER, Routeing::SameSwmi, &boc_define(10_000, LAST, "00", true));
    let notices = |world: &mut World| {
        let is_notice = |event: &Event| matches!(event, Event::Transmit { to, .. } if *to != DISPATCHER);
        world.events(HOME).into_iter().filter(is_notice).count()
    };
    assert_eq!(notices(&mut world), 1000);
    world.wait(10);
    assert_eq!(notices(&mut world), 4096 - 1000);
}

#[test]
fn a_peer_that_floods_and_never_listens_holds_bounded_memory() {
    let world = quiet();
    let (network, mut control) = (world.network(HOME), ControlPlane::new());
    let request = unrelated(IsiRoute::FromUser(tsi(ABROAD, 900).into()), interrogates(2001, 2001));
    let mut flood = |ids: std::ops::Range<u16>| {
        let held = measure(|| {
            for id in ids {
                let message = IsiMessage::Request(InvokeId(id), request.clone());
                control.handle_isi(world.now, network, ABROAD, &message);
                assert!(std::iter::from_fn(|| control.poll_event(network)).count() <= 2);
            }
        });
        held.bytes_current
    };
    assert!(flood(0..300) < 256 << 10);
    assert_eq!(flood(300..1500), 0);
}

#[test]
fn a_radio_that_floods_a_dead_link_is_refused_once_the_queue_is_full() {
    let mut world = quiet();
    world.isi = DOWN;
    let mut send = || ask(&mut world, HOME, RADIO, Routeing::Other(ABROAD), vec![bits(FORWARDING)]).len();
    assert_eq!((0..260).map(|_| send()).collect::<Vec<_>>(), [vec![0; 256], vec![1; 4]].concat());
    world.wait(15);
    assert_eq!(world.received(HOME, RADIO), vec![bits("000100 00010 0"); 256]);
    assert!(world.is_idle());
}

#[test]
fn a_profile_of_too_many_parts_is_refused() {
    let mut world = quiet();
    let user = tsi(ABROAD, 2001);
    world.mobility(HOME, Mobility::Arrived { user, alias: ALIAS, site: Some(site(1)) });
    let entries = Repeated::one(sna::Entry::new(ShortNumber(1), sna::Definition::new(RADIO)));
    let contents = sna::IsiProfile { entries, assignment: sna::Assignment::NotRequested }.emit().unwrap();
    let part = IsiProfile { service: SsType::SNA, status: ProfileStatus::Replacement, contents };
    for (parts, accepted) in [(1025, false), (1024, true)] {
        let (subscribed, profiles) = (vec![SsType::SNA], vec![part.clone(); parts]);
        let response =
            invoke(&mut world, HOME, ABROAD, IsiRequest::ProfileUpdate { user, subscribed, profiles });
        assert!(matches!(response, Some(IsiResponse::Profile(acks)) if acks[0].accepted == accepted));
        assert_eq!(world.network(HOME).profile(ALIAS).unwrap().short_numbers.is_some(), accepted);
    }
}
