//! `Screener::screen` under criterion, which compares a change with a saved baseline. See docs/performance.md.

mod national;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_main};
use national::{Call, National};
use tetrascreen::{Screener, network_file};

const CALLS: usize = 100_000;

fn screen() {
    let national = National::of(12_000);
    let network = network_file::read(national.file().as_bytes(), "the benchmark").expect("the file is valid");
    let (mut screener, mut criterion) = (Screener::new(network), Criterion::default().configure_from_args());
    let mut group = criterion.benchmark_group("screen");
    group.throughput(Throughput::Elements(1));
    for (name, calls) in [("plain", national.plain_calls(CALLS)), ("mix", national.mixed_calls(CALLS))] {
        let mut requests = calls.iter().map(Call::request).cycle();
        group.bench_function(name, |bencher| {
            bencher.iter(|| requests.next().map(|request| black_box(screener.screen(&request)).outcome));
        });
    }
}

criterion_main!(screen);
