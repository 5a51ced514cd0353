//! What restrictions cost a call through `Screener::screen`, and how long one takes to switch on. See
//! docs/performance.md.
//!
//! The cases take turns, a batch at a time, so that a busy machine slows them alike.

mod national;

use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

use national::{Call, National};
use tetrascreen::store::{self, Author};
use tetrascreen::{Outcome, Screener, network_file};

const RESTRICTIONS: u32 = 100;
const CALLS: usize = 500_000;
const BATCH: usize = 1000;
const SWITCHES: usize = 5;

/// The keys that say whom and where restriction `n` covers, and when.
type Keys = fn(u32) -> String;

const CASES: [(&str, Option<Keys>); 4] = [
    ("none defined", None),
    ("100 out of their hours", Some(|_| "from = '2999-01-01T00:00Z'".into())),
    ("100 for everyone everywhere", Some(|_| String::new())),
    (
        "100 by caller and site",
        Some(|n| {
            let sites: Vec<_> = (0..600).filter(|site| (site + n) % 7 < 4).collect();
            format!("callers = ['{}-{}']\nsites = {sites:?}", 1_000_000 + 100 * n, 1_048_000 - 100 * n)
        }),
    ),
];

/// Each has a list of its own, which bars ten radios and 20 telephone prefixes.
fn restricted(national: National, keys: Option<Keys>) -> Screener {
    let mut file = national.file();
    for (n, keys) in (0..RESTRICTIONS).filter_map(|n| Some((n, keys?(n)))) {
        let radios: Vec<_> =
            (0..10).map(|k| format!("9019999{:08}", 1_000_001 + 2000 * (n % 24) + 4 * n + 9 * k)).collect();
        let numbers: Vec<_> = (0..20).map(|k| format!("00{:04}", 97 * n + 3 * k)).collect();
        let list = format!("[barring.of{n}]\ntetra.bar = {radios:?}\nexternal.bar = {numbers:?}");
        writeln!(file, "{list}\n[restrictions.r{n}]\nbarring = 'of{n}'\n{keys}").unwrap();
    }
    Screener::new(network_file::read(file.as_bytes(), "the benchmark").unwrap())
}

fn per_call(name: &str, national: National, calls: &[Call]) {
    let mut screeners = CASES.map(|(_, keys)| restricted(national, keys));
    let rejected = screeners.each_mut().map(|screener| {
        calls.iter().filter(|call| screener.screen(&call.request()).restriction().is_some()).count()
    });
    let mut times = CASES.map(|_| Vec::new());
    for (turn, batch) in
        calls.chunks_exact(BATCH).cycle().take(2 * CASES.len() * CALLS / BATCH + 1).enumerate()
    {
        let (case, requests) = (turn % CASES.len(), batch.iter().map(Call::request).collect::<Vec<_>>());
        let start = Instant::now();
        requests.iter().for_each(|request| _ = black_box(&screeners[case].screen(request)));
        times[case].push(start.elapsed());
    }
    let medians = times.map(|times| median(times).as_nanos() as f64 / BATCH as f64);
    for (((case, _), time), rejected) in CASES.iter().zip(medians).zip(rejected) {
        let share = 100.0 * rejected as f64 / CALLS as f64;
        println!(
            "{name:6} {case:28} {time:5.0} ns {:5.2} times, {share:4.1}% rejected by one",
            time / medians[0]
        );
    }
}

/// From the request until the change is durable and a handle's calls meet it.
fn switch_on() {
    let national = National::of(1_000_000);
    let file = national.file() + "[barring.all]\ntetra.bar_all = true\n";
    let (folder, author) = (tempfile::tempdir().unwrap(), Author::Operator("benchmark".into()));
    let database = folder.path().join("network.db");
    store::import(&database, &network_file::read_named(file.as_bytes(), "the benchmark").unwrap(), &author)
        .unwrap();
    let (handle, writer) = Screener::open(&database).unwrap().spawn(drop).unwrap();
    let calls = national.plain_calls(BATCH);
    let allowed =
        || calls.iter().filter(|call| handle.screen(&call.request()).outcome == Outcome::Allow).count();
    let switch = |enabled: bool| {
        let (text, author, start) =
            (format!("barring = 'all'\nenabled = {enabled}"), author.clone(), Instant::now());
        handle
            .submit(move |it| it.set_restriction("incident", &text, &author))
            .unwrap()
            .wait()
            .unwrap()
            .unwrap();
        let time = start.elapsed();
        assert_eq!(allowed() == 0, enabled);
        time
    };
    let times: Vec<_> = (0..SWITCHES).map(|_| [false, true].map(switch)[1]).collect();
    let longest = times.iter().max().copied().unwrap();
    println!("switching one on for 1,000,000 radios: median {:.1?}, longest {longest:.1?}", median(times));
    writer.stop();
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn main() {
    let national = National::of(12_000);
    per_call("plain", national, &national.plain_calls(CALLS));
    per_call("mix", national, &national.mixed_calls(CALLS));
    switch_on();
}
