//! `Screener::screen` beside the bare engine, on one core. See docs/performance.md.
//!
//! The ways take turns, a batch at a time, so that a busy machine slows them alike. An argument picks the cases whose
//! names contain it.

mod national;

use std::hint::black_box;
use std::time::Instant;
use std::{array, env};

use national::{Call, Fleets, National};
use tetrascreen::{Request, Screener, swmi};

/// Enough to reach most of the largest network, so that its look-ups miss the caches as they would in use.
const CALLS: usize = 2_000_000;
const BATCH: usize = 1000;
const PASSES: usize = 2;

type Way = fn(&mut Screener, &[Request<'_>]);

const WAYS: [Way; 3] = [
    |screener, requests| {
        requests.iter().for_each(|request| _ = black_box(&swmi::screen(screener.network(), request)))
    },
    |screener, requests| requests.iter().for_each(|request| _ = black_box(&screener.screen(request))),
    |screener, requests| drop(black_box(screener.screen_all(requests))),
];

/// The median time of a call in each way, in nanoseconds.
fn measure(screener: &mut Screener, calls: &[Call]) -> [f64; WAYS.len()] {
    // The first group call in an area finds its sites, and later ones reuse them.
    calls.iter().for_each(|call| drop(screener.screen(&call.request())));
    let mut times = WAYS.map(|_| Vec::new());
    for (turn, batch) in calls.chunks_exact(BATCH).cycle().take(PASSES * CALLS / BATCH).enumerate() {
        let requests: [_; BATCH] = array::from_fn(|index| batch[index].request());
        let (way, start) = (turn % WAYS.len(), Instant::now());
        WAYS[way](screener, &requests);
        times[way].push(start.elapsed());
    }
    times.map(|mut times| {
        times.sort();
        times[times.len() / 2].as_nanos() as f64 / BATCH as f64
    })
}

fn main() {
    let wanted = env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut cases =
        vec![("plain/12000".into(), National::of(12_000), National::plain_calls as fn(_, _) -> _)];
    for size in [12_000, 2_000_000] {
        for fleets in [Fleets::Local, Fleets::Roaming, Fleets::Scattered] {
            let national = National { fleets, ..National::of(size) };
            cases.push((format!("mix/{fleets:?}/{size}"), national, National::mixed_calls));
        }
    }
    println!("{:24} {:>9} {:>9} {:>6} {:>11}", "", "engine", "screen", "ratio", "screen_all");
    for (name, national, traffic) in cases.into_iter().filter(|(name, ..)| name.contains(&wanted)) {
        let [engine, screen, all] =
            measure(&mut Screener::new(national.network()), &traffic(national, CALLS));
        println!("{name:24} {engine:6.0} ns {screen:6.0} ns {:6.2} {all:8.0} ns", screen / engine);
    }
}
