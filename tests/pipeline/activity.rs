//! A network ten times the size of the search tree, of which a few make most calls.

use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

use crate::shares::share;

const BATCH: usize = 2000;

/// The gateware's share of each of `batches` batches, in which nine calls in ten are among `active`.
fn shares(random: &mut Random, rig: &mut Rig, active: &Population, batches: usize) -> Vec<f64> {
    let everyone = Population::of(&rig.network);
    let mut batch = |_| {
        let mut call = |_| if random.one_in(10) { &everyone } else { active }.call(random, &rig.network);
        let calls = Vec::from_iter((0..BATCH).map(&mut call));
        share(&rig.check_link(&calls))
    };
    (0..batches).map(&mut batch).collect()
}

/// One in twenty of the network's identities.
fn some_of(rig: &Rig, first: usize) -> Population {
    let Population { identities, sites } = Population::of(&rig.network);
    Population { identities: identities.into_iter().skip(first).step_by(20).collect(), sites }
}

#[test]
fn the_active_come_to_be_on_the_board_and_give_way_to_the_next_shift() {
    let mut random = Random::new(2500);
    let mut rig =
        Rig::new(network(&mut random, Scale { identities: 120_000, ..Scale::CAPACITY }, Lengths::FULL));
    for shift in [0, 7] {
        let active = some_of(&rig, shift);
        let shares = shares(&mut random, &mut rig, &active, 20);
        let warm = shares[15..].iter().sum::<f64>() / 5.0;
        println!(
            "the gateware decides {:.1}% at first, and {:.1}% after 30,000 calls",
            shares[0] * 1e2,
            warm * 1e2
        );
        assert!(shares[0] < 0.5 && warm >= 0.85, "{shares:?}");
    }
}

#[test]
fn a_flood_from_made_up_senders_moves_nobody() {
    let mut random = Random::new(2501);
    let mut rig =
        Rig::new(network(&mut random, Scale { identities: 20_000, ..Scale::SMALL }, Lengths::MIXED));
    let mut generation_after_a_flood = || {
        let calls = Vec::from_iter((0..5000).map(|_| Call::plain(random.ssi(), random.ssi(), 0)));
        rig.check_link(&calls);
        rig.offer(&mut random, &calls[..1]);
        rig.collect(1)[0].verdict.generation
    };
    assert_eq!(generation_after_a_flood(), generation_after_a_flood());
}
