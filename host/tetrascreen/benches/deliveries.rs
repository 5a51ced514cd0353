//! Times, over HTTP and with a database, an edit of a list that a million radios have been given, and pages of their
//! deliveries. Linux only, for the memory.

mod served;

use std::fmt::Write;
use std::fs;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use served::{Served, program};

const RADIOS: u32 = 1_000_000;
const FIRST: u32 = 1_000_000;

/// A list of 20 short numbers, of which `edit` changes one.
fn short_numbers(edit: u32) -> String {
    let numbers = (1..=20)
        .map(|number| format!(r#""{number}": {{"ssi": {}}}"#, if number == 1 { edit } else { number }));
    format!(r#"{{"short_numbers": {{"all": {{{}}}}}}}"#, numbers.collect::<Vec<_>>().join(", "))
}

/// Each radio has a name and a site of its own. One in `silent` has answered nothing, and identities are `step` apart.
fn network(silent: u32, step: u32) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut file = String::from(
        "[network]\nmcc = 901\nmnc = 9999\n[barring.all]\nexternal.bar = [\"00\"]\n[short_numbers.all]\n",
    );
    (1..=20).for_each(|number| writeln!(file, "{number} = {{ ssi = {number} }}").unwrap());
    for index in 0..RADIOS {
        let progress = match rng.random_ratio(1, silent) {
            true => r#"sent = "2026-03-01T09:30:00Z""#,
            false => r#"progress = "delivered""#,
        };
        let (ssi, site) = (FIRST + index * step, rng.random_range(0..5000));
        let deliveries = [r#"of = "barring""#, r#"of = "short_number", number = 1"#]
            .map(|of| format!("{{ {of}, acknowledge = true, {progress} }}"));
        writeln!(file, "[[subscribers]]\nssi = {ssi}\nname = \"Radio {index}\"\nsite = {site}").unwrap();
        writeln!(
            file,
            "barring = \"all\"\nshort_numbers = \"all\"\ndeliveries = [{}]",
            deliveries.join(", ")
        )
        .unwrap();
    }
    file
}

fn main() {
    for (case, silent, step) in [
        ("none silent", u32::MAX, 1),
        ("1% silent", 100, 1),
        ("10% silent", 10, 1),
        ("no two adjacent", 100, 2),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("network.toml"), network(silent, step)).unwrap();
        assert!(
            program(folder.path(), "import --db network.db network.toml").output().unwrap().status.success()
        );
        let served = Served::start(folder.path(), "--db network.db");
        let mut client = served.connect();
        let mut time = |what: &str, request: &str, body: &str| {
            // A change waits for the one before, and for the copy of the network that follows it.
            client.send("DELETE /v1/registrations/1", "");
            let start = Instant::now();
            client.send(request, body);
            println!("{case:16} {what:34} {:7.1} ms", start.elapsed().as_secs_f64() * 1e3);
        };
        time("a page of 1,000", "GET /v1/deliveries?limit=1000", "");
        time("a page of the unanswered", "GET /v1/deliveries?limit=1000&state=unanswered", "");
        time("a search that finds none", "GET /v1/deliveries?state=refused&identities=1-9999999", "");
        time("the metrics", "GET /v1/metrics", "");
        let before = served.resident_kib();
        time(
            "an edit of the barring list",
            "PUT /v1/barring/all",
            r#"{"barring": {"all": {"external": {"bar": ["09"]}}}}"#,
        );
        time("an edit of the short numbers", "PUT /v1/short_numbers/all", &short_numbers(99));
        let waiting = client.send("GET /v1/deliveries?limit=1", "");
        assert!(waiting.contains(r#""delivered":0"#), "{waiting}");
        println!(
            "{case:16} resident before the edits {} MiB, at most {} MiB",
            before / 1024,
            served.peak_kib() / 1024
        );
    }
}
