//! The software engine, from raw bits to a verdict on one core. See docs/performance.md.

mod national;

use std::array;
use std::cell::LazyCell;
use std::hint::black_box;

use criterion::{Criterion, Throughput};
use national::{Fleets, National};
use tetrascreen::swmi::{prefetch, screen};
use tetrascreen::{Network, Request};

/// Enough to reach most of the largest network, so that its look-ups miss the caches as they would in use.
const CALLS: usize = 2_000_000;
const BATCH: usize = 1000;

fn singly(network: &Network, requests: &[Request<'_>; BATCH]) {
    requests.iter().for_each(|request| _ = black_box(screen(network, request)));
}

/// As `Screener::screen_all` does it.
fn batched(network: &Network, requests: &[Request<'_>; BATCH]) {
    let mut waiting = &requests[..];
    while let group @ [_, ..] = prefetch(network, waiting) {
        group.iter().for_each(|request| _ = black_box(screen(network, request)));
        waiting = &waiting[group.len()..];
    }
}

fn engine(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    group.throughput(Throughput::Elements(BATCH as u64));
    let mut cases =
        vec![("plain/12000".into(), National::of(12_000), National::plain_calls as fn(_, _) -> _)];
    for fleets in [Fleets::Local, Fleets::Roaming, Fleets::Scattered] {
        for size in [12_000, 2_000_000] {
            let national = National { fleets, ..National::of(size) };
            cases.push((format!("mix/{fleets:?}/{size}"), national, National::mixed_calls));
        }
    }
    for (name, national, traffic) in cases {
        let loaded = LazyCell::new(|| (national.network(), traffic(national, CALLS)));
        for (way, decide) in [("singly", singly as fn(&_, &[Request<'_>; BATCH])), ("batched", batched)] {
            let mut next = 0;
            group.bench_function(format!("{name}/{way}"), |bencher| {
                let (network, calls) = &*loaded;
                bencher.iter(|| {
                    next = (next + BATCH) % CALLS;
                    decide(network, &array::from_fn(|index| calls[next + index].request()));
                });
            });
        }
    }
    group.finish();
}

fn main() {
    engine(&mut Criterion::default().configure_from_args());
}
