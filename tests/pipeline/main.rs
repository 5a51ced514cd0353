//! The whole Verilated core against the software engine, on seeded networks and calls.

mod activity;
mod agreement;
mod capacity;
mod edges;
mod line_rate;
mod restrictions;
mod shares;
mod updates;

use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

/// A core that holds a small network whole.
fn small_rig(random: &mut Random) -> Rig {
    Rig::new(network(random, Scale::SMALL, Lengths::MIXED))
}

fn traffic(random: &mut Random, rig: &Rig, count: usize) -> Vec<Call> {
    Population::of(&rig.network).traffic(random, &rig.network, count)
}

/// A generator for each seed. A test that fails has printed the seed last.
fn seeds(seeds: std::ops::Range<u64>) -> impl Iterator<Item = Random> {
    seeds.inspect(|seed| println!("seed {seed}")).map(Random::new)
}
