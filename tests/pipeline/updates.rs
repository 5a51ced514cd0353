//! Definitions change while the direct port is saturated with calls that depend on them.

use std::sync::Arc;

use tetrascreen::driver::{Compiler, translate};
use tetrascreen::pdu::{AreaNumber, SsiRange};
use tetrascreen::swmi::{
    Area, Barring, Change, ClosedUserGroup, Follow, Kind, Position, Profile, Settings, Site, Touched, screen,
};
use tetrascreen::{Mni, Network, SiteId, Ssi};
use tetrascreen_layout::screening::request_bytes;
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::changes;
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::seeds;

/// More than an update needs for a byte. At full rate, each write waits for a forced slot.
const CLOCKS_PER_BYTE: usize = 16;

/// How the calls went.
#[derive(Debug, Default)]
struct Tally {
    requests: usize,
    /// Those that a change made a difference to.
    old: usize,
    new: usize,
    asked_host: usize,
}

/// A core, and a second compiler that shows how much its driver is about to write.
struct Twins {
    rig: Rig,
    twin: Compiler,
}

impl Twins {
    fn new(network: Network) -> Self {
        Self { twin: Compiler::new(&network), rig: Rig::new(network) }
    }
}

impl Tally {
    /// Makes `changes` as one while `calls` are offered over and over at full rate. Checks that the verdicts are the
    /// old ones up to some generation, and the new ones from then on.
    fn change_under(&mut self, random: &mut Random, core: &mut Twins, changes: &[Change], calls: &[Call]) {
        let Twins { rig, twin } = core;
        let verdicts =
            |network: &Network| calls.iter().map(|call| screen(network, &call.request())).collect();
        let old: Vec<_> = verdicts(&rig.network);
        changes.iter().for_each(|change| rig.network.apply(change));
        let new: Vec<_> = verdicts(&rig.network);

        // The traffic has to outlast the writes, unless they are a whole reload: that takes millions of clocks.
        let is_reload = changes.iter().any(|change| change.touches() == Touched::Settings);
        let bytes = twin.update(&rig.network, changes).concat().len();
        let clocks = 2000 + if is_reload { 0 } else { CLOCKS_PER_BYTE * bytes };
        let words: usize = calls.iter().map(|call| request_bytes(call.pdu.len()).div_ceil(8)).sum();
        let count = calls.len() * clocks.div_ceil(words);
        rig.offer(random, &calls.iter().cycle().take(count).cloned().collect::<Vec<_>>());
        (0..random.within(100..132)).for_each(|_| rig.bench().tick());
        rig.device.update_all(&rig.network, changes);
        let done = rig.bench().now();
        let replies = rig.collect(count);
        assert!(
            is_reload || replies[count - 1].asked > done,
            "the calls ran out before {changes:?} was done"
        );

        let (mut last_old, mut switched) = (None, false);
        for (reply, index) in replies.iter().zip((0..calls.len()).cycle()) {
            let (call, old, new, generation) =
                (&calls[index], old[index], new[index], reply.verdict.generation);
            match translate::decision(reply.verdict) {
                None => {
                    assert!(reply.asked <= done, "{call:?} was handed back after {changes:?}");
                    self.asked_host += 1;
                }
                Some(verdict) if verdict == new && verdict == old => {}
                Some(verdict) if verdict == new => {
                    assert_ne!(last_old, Some(generation), "one generation gave both");
                    (switched, self.new) = (true, self.new + 1);
                }
                Some(verdict) => {
                    assert_eq!(verdict, old, "{call:?} during {changes:?}");
                    assert!(!switched && reply.asked <= done, "{call:?} is stale after {changes:?}");
                    (last_old, self.old) = (Some(generation), self.old + 1);
                }
            }
        }
        self.requests += count;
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
fn changes_that_belong_together_take_effect_at_one_instant() {
    let mut tally = Tally::default();
    for mut random in seeds(3000..3004) {
        let mut core = Twins::new(network(&mut random, Scale::SMALL, Lengths::MIXED));
        let everyone = Population::of(&core.rig.network);
        for _ in 0..30 {
            let (before, mut after) = (&core.rig.network, core.rig.network.clone());
            let changes = [(); 3].map(|()| changes::change(&mut random, before, &everyone, Lengths::MIXED));
            changes.iter().for_each(|change| after.apply(change));
            let parties = changes.each_ref().map(|change| focus(&everyone, before, change));
            let calls = (0..).map(|n| parties[n % 3].call(&mut random, [before, &after][n % 2]));
            let calls: Vec<_> = calls.filter(|call| call.pdu.len() < 200).take(250).collect();
            tally.change_under(&mut random, &mut core, &changes, &calls);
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
        let mut core = Twins::new(network(&mut random, scale, Lengths::MIXED));
        let everyone = Population::of(&core.rig.network);
        for _ in 0..CHANGES_PER_NETWORK {
            let network = &core.rig.network;
            let change = changes::change(&mut random, network, &everyone, Lengths::MIXED);
            let calls = focus(&everyone, network, &change).traffic(&mut random, network, CALLS_PER_CHANGE);
            tally.change_under(&mut random, &mut core, &[change], &calls);
        }
    }
    println!("{tally:?}");
    assert!(tally.requests >= requests && tally.old > 0 && tally.new > 0);
    assert_eq!(tally.asked_host, 0);
}

#[test]
fn calls_go_to_the_host_while_new_settings_reload_the_tables() {
    let (mut random, mut tally) = (Random::new(3100), Tally::default());
    let mut core = Twins::new(network(&mut random, Scale::SMALL, Lengths::MIXED));
    let everyone = Population::of(&core.rig.network);
    let change = changes::settings(&mut random, &core.rig.network, &everyone);
    let calls = everyone.traffic(&mut random, &core.rig.network, 3000);
    tally.change_under(&mut random, &mut core, &[change], &calls);
    assert!(tally.old > 0 && tally.asked_host > 0, "{tally:?}");
    core.rig.check_gateware(&calls);
}

fn network_of(changes: impl IntoIterator<Item = Change>) -> Network {
    let mut network = Network::new(Settings::new(Mni::new(901, 9999).unwrap()));
    changes.into_iter().for_each(|change| network.apply(&change));
    network
}

fn subscribers(identities: impl Into<SsiRange>, edit: impl FnOnce(&mut Profile)) -> Change {
    let mut profile = Profile::new(Kind::Subscriber);
    edit(&mut profile);
    Change::Profile { identities: identities.into(), profile }
}

fn range(first: u32, last: u32) -> SsiRange {
    SsiRange::new(Ssi::from_low_bits(first), Ssi::from_low_bits(last)).unwrap()
}

/// The call reads the site twice: as the caller's, and as the called user's.
#[test]
fn a_site_that_moves_stays_near_itself() {
    let (mut random, id) = (Random::new(3200), SiteId::MAX);
    let site_at =
        |lat: u8| Change::Site(Site::new(id, Position::from_degrees(lat.into(), 0.0).unwrap(), None));
    let pair = subscribers(range(0, 1), |it| {
        let nearby = (AreaNumber::new(1).unwrap(), Arc::new(Area::Follow(Follow::Nearby)));
        it.areas = Some(Arc::new([nearby].into_iter().collect()));
    });
    let registered = Change::Registration { identities: range(0, 1), site: Some(id) };
    let mut core = Twins::new(network_of([site_at(0), pair, registered]));
    let calls = [Call::plain(Ssi::MIN, Ssi::from_low_bits(1), 1)];
    for lat in 1..=90 {
        Tally::default().change_under(&mut random, &mut core, &[site_at(lat)], &calls);
    }
}

/// A call within the fleet reads two records. One old and one new would bar it.
#[test]
fn a_fleet_moves_to_another_closed_user_group_at_one_instant() {
    let (mut random, mut tally) = (Random::new(3250), Tally::default());
    let mut confined = Barring::default();
    confined.outside_closed_user_group = true;
    let fleet = |group| {
        subscribers(range(1000, 1399), |it| {
            (it.closed_user_group, it.barring) =
                (Some(ClosedUserGroup(group)), Some(Arc::new(confined.clone())));
        })
    };
    // With each radio at a site of its own, the fleet spans 16 leaves.
    let roaming =
        (1000..1400).map(|n| Change::Registration { identities: range(n, n), site: SiteId::new(n as u16) });
    let outsider = subscribers(range(5, 5), |it| it.closed_user_group = Some(ClosedUserGroup(0)));
    let mut core = Twins::new(network_of([fleet(0), outsider].into_iter().chain(roaming)));
    for group in [1, 0, 2, 0] {
        let mut member = || Ssi::from_low_bits(random.within(1000..1400));
        let calls = (0..500)
            .map(|n| Call::plain(member(), if n % 2 == 0 { member() } else { Ssi::from_low_bits(5) }, 0));
        let calls: Vec<_> = calls.collect();
        tally.change_under(&mut random, &mut core, &[fleet(group)], &calls);
    }
    assert!(tally.old > 1000 && tally.new > 1000 && tally.asked_host == 0, "{tally:?}");
}

#[test]
fn splits_and_merges_in_a_nearly_full_tree_never_lift_anyones_suspension() {
    let (mut random, mut tally) = (Random::new(3300), Tally::default());
    let suspended = |number| subscribers(range(number, number), |it| it.suspended = true);
    let mut core = Twins::new(network_of((0..12_800).map(|n| suspended(1000 * n))));
    // The newcomers crowd into a few leaves. Each split shifts the leaves after it in the upper levels.
    for newcomer in (0..60).map(|n| 3_000_001 + 2 * n) {
        let callers = (0..200).map(|n| match n % 4 {
            0 => newcomer,
            1 => 3_000_000 + 1000 * random.within(0..64) - 32_000,
            _ => 1000 * random.within(0..12_800),
        });
        let calls: Vec<_> =
            callers.map(|caller| Call::plain(Ssi::from_low_bits(caller), Ssi::MIN, 0)).collect();
        tally.change_under(&mut random, &mut core, &[suspended(newcomer)], &calls);
    }
    assert!(tally.old > 0 && tally.new > 0 && tally.asked_host == 0, "{tally:?}");
}
