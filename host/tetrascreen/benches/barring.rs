//! What a long barring list costs a call through `Screener::screen`. See docs/performance.md.

use std::hint::black_box;
use std::time::Instant;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen::calls_file::Call;
use tetrascreen::{Outcome, Screener, network_file};

const SHORT: usize = 20;
const LONG: usize = 50_000;
/// Each is different, so that the searches of the long list go all over it.
const CALLS: usize = 100_000;
const BATCH: usize = 1000;
const PASSES: usize = 10;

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
    let (mut screener, calls): (_, Vec<_>) = (Screener::new(network), calls.collect());
    let rejected =
        calls.iter().filter(|call| screener.screen(&call.request()).outcome != Outcome::Allow).count();
    assert!((CALLS / 10..CALLS / 9).contains(&rejected), "{rejected} calls were rejected");
    (screener, calls)
}

/// The two lists take turns, a batch at a time, so that a busy machine slows them alike.
fn main() {
    println!("{:12} {SHORT:9} {LONG:9}  ratio", "");
    for (name, dial_plan) in [("no dial plan", ""), ("a dial plan", DIAL_PLAN)] {
        let mut cases = [SHORT, LONG].map(|count| (case(count, dial_plan), Vec::new()));
        for first in (0..PASSES).flat_map(|_| (0..CALLS).step_by(BATCH)) {
            for ((screener, calls), times) in &mut cases {
                let requests: Vec<_> = calls[first..][..BATCH].iter().map(Call::request).collect();
                let start = Instant::now();
                requests.iter().for_each(|request| _ = black_box(&screener.screen(request)));
                times.push(start.elapsed());
            }
        }
        let [short, long] = cases.map(|(_, mut times)| {
            times.sort();
            times[times.len() / 2].as_nanos() as f64 / BATCH as f64
        });
        println!("{name:12} {short:6.0} ns {long:6.0} ns {:6.2}", long / short);
    }
}
