//! The software engine, from raw bits to a verdict on one core. See docs/performance.md.

mod national;

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use national::{National, Roaming};
use tetrascreen::swmi::screen;

/// Enough to reach most of the largest network, so that its look-ups miss the caches as they would in use.
const CALLS: usize = 2_000_000;

fn engine(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    group.throughput(Throughput::Elements(1));
    let large = National::of(2_000_000);
    let cases = [
        ("plain/12000", National::of(12_000), National::plain_calls as fn(_, _) -> _),
        ("mix/12000", National::of(12_000), National::mixed_calls),
        ("mix/2000000", large, National::mixed_calls),
        ("mix/2000000-anywhere", National { roaming: Roaming::Anywhere, ..large }, National::mixed_calls),
    ];
    for (name, national, traffic) in cases {
        let (mut loaded, mut next) = (None, 0);
        group.bench_function(name, |bencher| {
            let (network, calls) =
                loaded.get_or_insert_with(|| (national.network(), traffic(national, CALLS)));
            bencher.iter(|| {
                next = if next + 1 == CALLS { 0 } else { next + 1 };
                screen(network, black_box(&calls[next].request()))
            });
        });
    }
    group.finish();
}

fn main() {
    engine(&mut Criterion::default().configure_from_args());
}
