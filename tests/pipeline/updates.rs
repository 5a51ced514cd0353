//! Definitions change while the direct port is saturated with calls that depend on them.

use std::collections::HashMap;
use std::sync::Arc;

use tetrascreen::driver::{Compiler, translate};
use tetrascreen::pdu::{AreaNumber, SsiRange};
use tetrascreen::swmi::{
    Area, Barring, Change, Follow, Kind, Position, Profile, Settings, Site, Touched, screen,
};
use tetrascreen::{Mni, Network, SiteId, Ssi};
use tetrascreen_layout::hash::slots;
use tetrascreen_layout::tables::Sizes;
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::{seeds, small_rig};

/// How the calls went that a change made a difference to.
#[derive(Debug, Default)]
struct Tally {
    old: usize,
    new: usize,
    /// Any call that was left to the host.
    asked_host: usize,
}

impl Tally {
    /// Makes `change` in the midst of `calls`, and checks that each has its old verdict or its new one.
    fn change_under(&mut self, random: &mut Random, rig: &mut Rig, change: &Change, calls: &[Call]) {
        let verdicts = |rig: &Rig| Vec::from_iter(calls.iter().map(|it| screen(&rig.network, &it.request())));
        let old = verdicts(rig);
        rig.offer(random, calls);
        while rig.direct().taken.is_empty() {
            rig.bench().tick();
        }
        (0..random.within(100..132)).for_each(|_| rig.bench().tick());
        rig.change(change);
        let (new, done) = (verdicts(rig), rig.bench().now());
        let replies = rig.collect(calls.len());

        let (first, last) = (replies[0], replies[calls.len() - 1]);
        assert!(last.asked > done, "the calls ran out before {change:?} was done");
        assert!(first.verdict.generation != last.verdict.generation || old == new);
        for (index, reply) in replies.iter().enumerate() {
            let (call, old, new) = (&calls[index], Some(old[index]), Some(new[index]));
            let verdict = translate::decision(reply.verdict);
            if reply.verdict.generation == last.verdict.generation || reply.asked > done {
                assert_eq!(verdict, new, "{call:?} after {change:?}");
            }
            assert!([old, new, None].contains(&verdict), "{call:?} during {change:?}: {verdict:?}");
            self.old += usize::from(old != new && verdict == old);
            self.new += usize::from(old != new && verdict == new);
            self.asked_host += usize::from(verdict.is_none());
        }
    }
}

/// Half of the parties, or of the sites, are the one that `change` touches.
fn focus(everyone: &Population, network: &Network, change: &Change) -> Population {
    let Population { mut identities, mut sites } = everyone.clone();
    match change.touches() {
        Touched::Identities(range) => identities.extend(vec![range.first(); identities.len()]),
        Touched::Site(id) => {
            sites.extend(vec![id; sites.len()]);
            let registered =
                network.placements().filter(|it| it.site == Some(id)).map(|it| it.identities.first());
            identities.extend(Vec::from_iter(registered).repeat(20));
        }
        Touched::Settings => {}
    }
    Population { identities, sites }
}

#[test]
fn each_verdict_is_the_old_definitions_or_the_new_ones() {
    let mut tally = Tally::default();
    for mut random in seeds(3000..3004) {
        let mut rig = small_rig(&mut random);
        let everyone = Population::of(&rig.network);
        for _ in 0..100 {
            let change = changes::change(&mut random, &rig.network, &everyone, Lengths::MIXED);
            let mut after = rig.network.clone();
            after.apply(&change);
            let parties = focus(&everyone, &rig.network, &change);
            let calls = (0..).map(|n| parties.call(&mut random, [&rig.network, &after][n % 2]));
            let calls = Vec::from_iter(calls.filter(|call| call.pdu.len() < 200).take(250));
            tally.change_under(&mut random, &mut rig, &change, &calls);
        }
    }
    println!("{tally:?}");
    assert!(tally.old > 500 && tally.new > 500);
    assert_eq!(tally.asked_host, 0);
}

/// `TETRASCREEN_SOAK` sets the number of requests.
#[test]
fn a_soak_with_updates_under_way_finds_no_disagreement() {
    const CALLS_PER_CHANGE: usize = 1000;
    const CHANGES_PER_NETWORK: usize = 50;
    let requests = std::env::var("TETRASCREEN_SOAK").map_or(100_000, |count| count.parse().unwrap());
    let networks = usize::div_ceil(requests, CALLS_PER_CHANGE * CHANGES_PER_NETWORK);
    let mut tally = Tally::default();
    for mut random in seeds(10_000..10_000 + networks as u64) {
        let scale = Scale::SMALL.times(random.pick(&[1, 2, 5]));
        let mut rig = Rig::new(network(&mut random, Scale { emergency: 3, ..scale }, Lengths::MIXED));
        let everyone = Population::of(&rig.network);
        for _ in 0..CHANGES_PER_NETWORK {
            let change = changes::change(&mut random, &rig.network, &everyone, Lengths::MIXED);
            let calls =
                focus(&everyone, &rig.network, &change).traffic(&mut random, &rig.network, CALLS_PER_CHANGE);
            tally.change_under(&mut random, &mut rig, &change, &calls);
        }
    }
    println!("{} requests: {tally:?}", networks * CHANGES_PER_NETWORK * CALLS_PER_CHANGE);
    assert!(tally.old > 0 && tally.new > 0);
    assert_eq!(tally.asked_host, 0);
}

#[test]
fn calls_go_to_the_host_while_new_settings_reload_the_tables() {
    let mut tally = Tally::default();
    for mut random in seeds(3100..3103) {
        let mut rig = small_rig(&mut random);
        let everyone = Population::of(&rig.network);
        let change = changes::settings(&mut random, &rig.network, &everyone);
        let calls = everyone.traffic(&mut random, &rig.network, 5000);
        tally.change_under(&mut random, &mut rig, &change, &calls);
    }
    assert!(tally.old > 0 && tally.new > 0 && tally.asked_host > 0, "{tally:?}");
}

fn empty_network() -> Network {
    Network::new(Settings::new(Mni::new(901, 9999).unwrap()))
}

fn subscribers(identities: impl Into<SsiRange>, edit: impl FnOnce(&mut Profile)) -> Change {
    let mut profile = Profile::new(Kind::Subscriber);
    edit(&mut profile);
    Change::Profile { identities: identities.into(), profile }
}

/// The call reads the site twice: as the caller's, and as the called user's.
#[test]
fn a_site_that_moves_stays_near_itself() {
    let (mut random, id) = (Random::new(3200), SiteId::MAX);
    let site_at =
        |lat: u8| Change::Site(Site::new(id, Position::from_degrees(lat.into(), 0.0).unwrap(), None));
    let mut rig = Rig::new(empty_network());
    rig.change(&site_at(0));
    let identities = SsiRange::new(Ssi::MIN, Ssi::from_low_bits(1)).unwrap();
    rig.change(&subscribers(identities, |it| {
        let nearby = (AreaNumber::new(1).unwrap(), Arc::new(Area::Follow(Follow::Nearby)));
        it.areas = Some(Arc::new([nearby].into_iter().collect()));
    }));
    rig.change(&Change::Registration { identities, site: Some(id) });
    let calls = vec![Call::plain(Ssi::MIN, Ssi::from_low_bits(1), 1); 60];
    for lat in 1..=90 {
        Tally::default().change_under(&mut random, &mut rig, &site_at(lat), &calls);
    }
}

#[test]
fn cuckoo_moves_in_a_nearly_full_table_never_lift_anyones_barring() {
    const RESIDENTS: usize = 15_000;
    const NEWCOMERS: usize = 300;
    let (mut random, sizes) = (Random::new(3300), Sizes::ECP5_85F);
    let mut no_speech = Barring::default();
    no_speech.services.speech = true;
    let barred = |ssi: Ssi| subscribers(ssi, |it| it.barring = Some(Arc::new(no_speech.clone())));
    let slots_of = |ssi: Ssi| slots(ssi.get(), sizes.subscribers.into());

    let (mut network, mut candidates) = (empty_network(), HashMap::<usize, Vec<Ssi>>::new());
    for ssi in (0..RESIDENTS).map(|_| random.ssi()) {
        network.apply(&barred(ssi));
        slots_of(ssi).into_iter().for_each(|slot| candidates.entry(slot).or_default().push(ssi));
    }
    // A second compiler shows what the driver's writes: more bytes than the fewest mean a move.
    let (mut twin, mut bytes_written) = (Compiler::new(sizes, &network), Vec::new());
    let (mut rig, mut tally) = (Rig::new(network), Tally::default());
    for _ in 0..NEWCOMERS {
        let newcomer = random.ssi();
        let in_the_way = slots_of(newcomer).into_iter().filter_map(|slot| candidates.get(&slot)).flatten();
        let callers = Vec::from_iter(in_the_way.copied().chain([newcomer]));
        let calls = Vec::from_iter((0..80).map(|_| Call::plain(random.pick(&callers), Ssi::MIN, 0)));
        tally.change_under(&mut random, &mut rig, &barred(newcomer), &calls);
        bytes_written.push(twin.update(&rig.network, &barred(newcomer)).concat().len());
    }
    let fewest = bytes_written.iter().filter(|&&bytes| bytes > 0).min().unwrap();
    let with_moves = bytes_written.iter().filter(|&bytes| bytes > fewest).count();
    println!("{with_moves} with moves, {tally:?}");
    assert!(with_moves > NEWCOMERS / 2);
    assert_eq!(tally.asked_host, 0);
}
