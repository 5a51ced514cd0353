//! What a direct client of the core gets for the calls that restrictions cover.

use std::sync::Arc;

use tetrascreen::driver::translate;
use tetrascreen::swmi::{Change, Identities, Kind, Profile, Restriction, RestrictionState, Zone, screen};
use tetrascreen::time::Timestamp;
use tetrascreen::{Network, Outcome, SiteId, Ssi, SsiRange, Verdict, network_file};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::{seeds, small_rig, traffic};

fn hour(number: i64) -> Timestamp {
    Timestamp::from_second(4_000_000_000 + 3600 * number).unwrap()
}

fn set(name: &str, restriction: Option<Restriction>) -> Change {
    Change::Restriction { name: name.into(), restriction: restriction.map(Arc::new) }
}

/// The gateware's own verdicts. `None` is "ask the host".
fn direct(rig: &mut Rig, calls: &[Call]) -> Vec<Option<Verdict>> {
    rig.offer(&mut Random::new(0), calls);
    rig.collect(calls.len()).into_iter().map(|reply| translate::decision(reply.verdict)).collect()
}

/// With one of the network's own lists, for a few callers or sites, and perhaps from hour 1 to hour 2.
fn restriction(random: &mut Random, network: &Network) -> Restriction {
    let Population { identities, sites } = Population::of(network);
    let list = random.choose(network.runs().filter_map(|(_, profile)| profile.barring.clone())).unwrap();
    let callers =
        |random: &mut Random| -> Identities { (0..4).map(|_| random.pick(&identities).into()).collect() };
    let mut it = Restriction::new("list", list);
    it.zone = random.one_in(2).then(|| Zone::Sites((0..2).map(|_| random.pick(&sites)).collect()));
    it.callers = (it.zone.is_none() || random.one_in(2)).then(|| callers(random));
    it.except_callers = callers(random);
    if random.one_in(2) {
        (it.from, it.until) = (Some(hour(1).into()), Some(hour(2).into()));
    }
    it
}

/// The outcome by the rule as it is stated: each covering list in turn is tried as the caller's own, in `plain`, which has no
/// restrictions.
fn expected(network: &Network, plain: &mut Network, call: &Call) -> Outcome {
    let own = screen(plain, &call.request());
    if matches!(own.outcome, Outcome::Reject(_)) && own.area.is_none() {
        return own.outcome;
    }
    let site = call.site.or(network.registration(call.sender));
    let identities = SsiRange::from(call.sender);
    let original = plain.profile(call.sender).cloned();
    let covering = (network.restrictions()).filter(|(_, it, state)| {
        *state == RestrictionState::InForce && it.covers(network, call.sender, site)
    });
    let mut outcomes =
        covering.map(|(_, restriction, _)| {
            let unlisted = || Profile::new(Kind::Group);
            let mut profile = original.clone().unwrap_or_else(unlisted);
            profile.barring = Some(restriction.barring.clone());
            plain.apply(&Change::Profile { identities, profile });
            let outcome = screen(plain, &call.request()).outcome;
            plain.apply(&original.clone().map_or(Change::RemoveIdentities(identities), |profile| {
                Change::Profile { identities, profile }
            }));
            outcome
        });
    outcomes.find(|&outcome| outcome != own.outcome).unwrap_or(own.outcome)
}

#[test]
fn any_number_of_restrictions_bar_what_their_lists_would_one_by_one() {
    for (mut random, count) in seeds(2600..2604).zip([1, 10, 128, 300]) {
        let rig = small_rig(&mut random);
        let (mut plain, mut network) = (rig.network.clone(), rig.network.clone());
        (0..count)
            .for_each(|n| network.apply(&set(&format!("r{n}"), Some(restriction(&mut random, &plain)))));
        let calls: Vec<_> = Population::of(&plain).any_traffic(&mut random, &plain).take(3000).collect();
        let mut restricted = 0;
        for time in [0, 1, 2] {
            network.set_time(hour(time));
            for call in &calls {
                let outcome = screen(&network, &call.request()).outcome;
                assert_eq!(outcome, expected(&network, &mut plain, call), "{call:?}");
                restricted += usize::from(outcome != screen(&plain, &call.request()).outcome);
            }
        }
        assert!(restricted >= count, "{restricted} calls met one of {count} restrictions");
    }
}

#[test]
fn a_core_whose_host_is_lost_is_never_wrong_and_takes_all_back_when_they_are_gone() {
    for mut random in seeds(2610..2613) {
        let mut rig = small_rig(&mut random);
        rig.network.set_time(hour(0));
        let calls = traffic(&mut random, &rig, 1500);
        let names = ["a", "b", "c", "d"];
        for name in names {
            let change = set(name, Some(restriction(&mut random, &rig.network)));
            rig.change(&change);
        }
        // The core hears nothing more from here on.
        let verdicts = direct(&mut rig, &calls);
        assert!((calls.len() / 2..calls.len()).contains(&verdicts.iter().flatten().count()));
        for time in [0, 1, 2] {
            rig.network.set_time(hour(time));
            for (call, verdict) in calls.iter().zip(&verdicts) {
                assert!(verdict.is_none_or(|it| it == screen(&rig.network, &call.request())), "{call:?}");
            }
            rig.check_link(&calls[..300]);
        }
        names.into_iter().for_each(|name| rig.change(&set(name, None)));
        rig.check_gateware(&calls);
    }
}

#[test]
fn only_what_may_be_covered_is_handed_back_even_from_a_fleet_whose_sites_are_on_the_host() {
    let file = "network = { mcc = 901, mnc = 1, emergency = [{ ssi = 112 }] }
        sites = [{ id = 1, lat = 1, lon = 1 }, { id = 2, lat = 2, lon = 2 }, { id = 3, lat = 3, lon = 3 }]
        barring.all.tetra.bar_all = true
        restrictions.off = { barring = 'all', enabled = false }
        restrictions.few = { barring = 'all', callers = [7], sites = [2, 3], from = 2999-01-01T00:00:00Z }
        subscribers = [{ ssi = '5-9', site = 2 }, { ssi = 10, site = 1 }, { ssi = 11, valid_until = 2999-01-01T00:00:00Z },
                       { ssi = '100000-119999' }]";
    let mut network = network_file::read(file.as_bytes(), "test").unwrap();
    let (ssi, site) = (Ssi::from_low_bits, |id| SiteId::new(id));
    for number in 100_000..120_000 {
        network.apply(&Change::Registration {
            identities: ssi(number).into(),
            site: site(1 + number as u16 % 2),
        });
    }
    network.set_time(hour(0));
    let mut incident = Restriction::new("all", network.restriction("off").unwrap().barring.clone());
    (incident.zone, incident.until) =
        (Some(Zone::Sites(site(1).into_iter().collect())), Some(hour(1).into()));
    let mut rig = Rig::new(network);

    // The caller, the site in its request and whom it calls, and whether the gateware decides before and during the incident.
    let cases = [
        (100_000, None, 5, [true, false]),
        (100_001, None, 5, [true, false]),
        (100_000, site(2), 5, [true, true]),
        (100_001, site(1), 5, [true, false]),
        (100_000, None, 112, [true, true]),
        (10, None, 5, [true, false]),
        (6, None, 5, [true, true]),
        (7, None, 5, [false, false]),
        (7, None, 112, [true, true]),
        (11, site(2), 5, [false, false]),
        (11, site(2), 112, [true, true]),
        (99, None, 5, [true, true]),
    ];
    let calls = cases.map(|(from, site, to, _)| Call { site, ..Call::plain(ssi(from), ssi(to), 0) });
    let check = |rig: &mut Rig, phase: usize| {
        let decided: Vec<_> = direct(rig, &calls).iter().map(Option::is_some).collect();
        assert_eq!(decided, cases.map(|case| case.3[phase]));
        rig.check_link(&calls);
    };
    check(&mut rig, 0);
    rig.change(&set("incident", Some(incident)));
    check(&mut rig, 1);
    assert!(rig.network.set_time(hour(1)));
    rig.device.update_all(&rig.network, &[]);
    check(&mut rig, 0);

    let priority_15 = "00111 0000 0 0 00000000 0 1111 00 01 000000000000000000000101 0".parse().unwrap();
    rig.check_gateware(&[Call { sender: ssi(7), site: None, pdu: priority_15 }]);
}
