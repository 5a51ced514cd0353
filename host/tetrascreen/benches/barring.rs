//! What a long barring list costs a call through `Screener::screen`. See docs/performance.md.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_main};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen::calls_file::Call;
use tetrascreen::{Outcome, Screener, network_file};

const SHORT: usize = 20;
const LONG: usize = 50_000;
/// Each is different, so that the searches of the long list go all over it.
const CALLS: usize = 100_000;

const DIAL_PLAN: &str = r#"dial_plan = { country_code = "44", trunk_prefix = "0", outside_line = ["9"], strip = ["141", "*31#"] }"#;

/// A number at home or abroad, in any of its spellings.
fn number(rng: &mut impl Rng) -> String {
    let start = ["0", "+44", "0044", "+3", "003"].choose(rng).expect("there are some");
    format!("{start}{}", rng.random_range(1_000_000_000..10_000_000_000_u64))
}

/// A screener whose one list has `count` numbers, and calls of which a tenth go to those.
fn case(count: usize, dial_plan: &str) -> (Screener, Vec<Call>) {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let barred: Vec<_> = (0..count).map(|_| number(&mut rng)).collect();
    let file = format!(
        "subscribers = [{{ ssi = 1, barring = 'fraud' }}]\nbarring.fraud.external.bar = {barred:?}\n\
         [network]\nmcc = 901\nmnc = 1\n{dial_plan}"
    );
    let network = network_file::read(file.as_bytes(), "the benchmark").expect("the file is valid");
    let calls = (0..CALLS).map(|index| {
        let dialled =
            if index % 10 == 0 { barred[rng.random_range(0..count)].clone() } else { number(&mut rng) };
        Call::from_json(&format!(r#"{{"from": 1, "to": 2, "external": "{dialled}"}}"#)).expect("it is valid")
    });
    (Screener::new(network), calls.collect())
}

fn lists() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, dial_plan) in [("no dial plan", ""), ("a dial plan", DIAL_PLAN)] {
        for count in [SHORT, LONG] {
            let (mut screener, calls) = case(count, dial_plan);
            let rejected = calls
                .iter()
                .filter(|call| screener.screen(&call.request()).outcome != Outcome::Allow)
                .count();
            assert!((CALLS / 10..CALLS / 9).contains(&rejected), "{rejected} calls were rejected");
            let mut requests = calls.iter().map(Call::request).cycle();
            criterion.benchmark_group(name).bench_function(BenchmarkId::from_parameter(count), |bencher| {
                bencher.iter(|| requests.next().map(|request| black_box(screener.screen(&request)).outcome));
            });
        }
    }
}

criterion_main!(lists);
