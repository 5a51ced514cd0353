use std::sync::Arc;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_swmi::pdu::SsiRange;
use tetrascreen_swmi::{Change, ClosedUserGroup, Identities, Kind, Network, SiteId, Touched};

use crate::{barring, edit, network, place, range, site, ssi};

fn runs(network: &Network, within: SsiRange) -> Vec<(SsiRange, u16)> {
    network
        .runs_within(within)
        .map(|(run, profile)| (run, profile.closed_user_group.map_or(0, |group| group.0)))
        .collect()
}

#[test]
fn the_directory_agrees_with_a_plain_array() {
    // A window round the middle identity crosses a boundary on every level of the trie.
    const BASE: u32 = (1 << 23) - 5_000;
    let (mut network, mut model, mut rng) = (network(), [None; 10_000], ChaCha8Rng::seed_from_u64(1));
    for _ in 0..2_000 {
        let mut random_range = || {
            let (first, longest) = (rng.random_range(0..10_000), [1, 70, 9_000][rng.random_range(0..3)]);
            (first, 9_999.min(first + rng.random_range(0..longest)))
        };
        let ((first, last), (from, to)) = (random_range(), random_range());
        let group = Some(rng.random_range(0..4)).filter(|&group| group > 0);
        model[first as usize..=last as usize].fill(group);
        let identities = range(BASE + first, BASE + last);
        match group {
            Some(group) => edit(&mut network, identities, |profile| {
                profile.closed_user_group = Some(ClosedUserGroup(group))
            }),
            None => network.apply(&Change::RemoveIdentities(identities)),
        }

        let mut next = BASE + from;
        let expected = model[from as usize..=to as usize].chunk_by(|a, b| a == b).filter_map(|run| {
            next += run.len() as u32;
            Some((range(next - run.len() as u32, next - 1), run[0]?))
        });
        assert_eq!(runs(&network, range(BASE + from, BASE + to)), expected.collect::<Vec<_>>());
        let found = network.profile(ssi(BASE + from)).and_then(|profile| profile.closed_user_group);
        assert_eq!(found, model[from as usize].map(ClosedUserGroup));
    }
}

#[test]
fn neighbours_keep_their_own_sites_however_many_differ() {
    let (mut network, mut model, mut rng) = (network(), [None; 200], ChaCha8Rng::seed_from_u64(2));
    edit(&mut network, range(0, 199), |_| {});
    for sites in [2, 8000, 1] {
        for _ in 0..2_000 {
            let number = rng.random_range(0..200);
            let site = SiteId::new(rng.random_range(0..sites)).filter(|_| rng.random_ratio(4, 5));
            model[number as usize] = site;
            network.apply(&Change::Registration { identities: ssi(number).into(), site });
            assert!((0..200).map(|number| network.registration(ssi(number))).eq(model));
        }
    }
}

#[test]
fn a_range_of_every_identity_can_be_split_and_joined() {
    let mut network = network();
    edit(&mut network, SsiRange::ALL, |_| {});
    edit(&mut network, ssi(77), |profile| profile.closed_user_group = Some(ClosedUserGroup(1)));
    assert_eq!(
        runs(&network, SsiRange::ALL),
        [(range(0, 76), 0), (range(77, 77), 1), (range(78, 0xff_ffff), 0)]
    );
    edit(&mut network, ssi(77), |profile| profile.closed_user_group = None);
    assert_eq!(runs(&network, SsiRange::ALL), [(SsiRange::ALL, 0)]);
}

#[test]
fn equal_definitions_are_stored_once_and_dropped_with_their_last_user() {
    let mut network = network();
    for number in [1, 2] {
        edit(&mut network, ssi(number), |profile| {
            (profile.closed_user_group, profile.barring) =
                (Some(ClosedUserGroup(number as u16)), barring(|_| {}))
        });
    }
    let [one, two] =
        [1, 2].map(|number| Arc::downgrade(network.profile(ssi(number)).unwrap().barring.as_ref().unwrap()));
    assert!(one.ptr_eq(&two));
    network.apply(&Change::RemoveIdentities(ssi(1).into()));
    assert!(one.upgrade().is_some());
    network.apply(&Change::Barring { identities: SsiRange::ALL, barring: None });
    assert!(one.upgrade().is_none());
}

#[test]
fn barring_and_registration_change_listed_subscribers_only() {
    let mut network = network();
    edit(&mut network, range(1, 2), |_| {});
    edit(&mut network, ssi(3), |profile| profile.kind = Kind::Group);
    let change = Change::Barring { identities: range(2, 9), barring: barring(|_| {}) };
    assert_eq!(change.touches(), Touched::Identities(range(2, 9)));
    network.apply(&change);
    for number in [1, 3, 4] {
        network.apply(&Change::Registration { identities: ssi(number).into(), site: Some(site(1)) });
    }
    let found = [1, 2, 3, 4].map(ssi).map(|ssi| {
        (network.profile(ssi).map(|profile| profile.barring.is_some()), network.registration(ssi))
    });
    assert_eq!(found, [(Some(false), Some(site(1))), (Some(true), None), (Some(false), None), (None, None)]);
}

#[test]
fn a_registration_outlasts_a_new_profile_and_ends_with_the_subscriber() {
    let mut network = network();
    place(&mut network, range(1, 9), site(0));
    place(&mut network, ssi(2), site(8191));
    place(&mut network, ssi(3), None);
    edit(&mut network, range(1, 4), |profile| profile.barring = barring(|_| {}));
    edit(&mut network, ssi(6), |profile| profile.kind = Kind::Group);
    network.apply(&Change::RemoveIdentities(ssi(8).into()));
    edit(&mut network, range(6, 8), |profile| profile.kind = Kind::Subscriber);

    assert_eq!(runs(&network, SsiRange::ALL), [(range(1, 4), 0), (range(5, 9), 0)]);
    let placed = network
        .placements()
        .map(|placement| (placement.identities.last().get(), placement.site.map(SiteId::get)));
    let (lowest, highest) = (Some(0), Some(8191));
    assert_eq!(
        placed.collect::<Vec<_>>(),
        [
            (1, lowest),
            (2, highest),
            (3, None),
            (4, lowest),
            (5, lowest),
            (6, None),
            (7, lowest),
            (8, None),
            (9, lowest)
        ]
    );
}

#[test]
fn sites_come_and_go() {
    let mut network = network();
    network.apply(&Change::RemoveSite(site(2)));
    assert_eq!(network.sites().map(|site| site.id.get()).collect::<Vec<_>>(), [1, 3, 4]);
    assert_eq!((network.site(site(2)), network.site(site(8191))), (None, None));
}

#[test]
fn a_set_of_identities_joins_its_ranges() {
    let set = Identities::from_iter([range(20, 30), range(5, 9), range(1, 4), range(22, 23)]);
    assert_eq!(set.ranges(), [range(1, 9), range(20, 30)]);
    assert_eq!([0, 9, 10, 20, 31].map(|number| set.contains(ssi(number))), [false, true, false, true, false]);
}
