//! Times `tetrascreen screen --engine sim` with every table full. The argument is the program to run.

use std::fs::{self, File};
use std::process::Command;
use std::time::Instant;

use serde_json::json;
use tetrascreen::network_file;
use tetrascreen::swmi::{Change, Kind};
use tetrascreen_tests::calls::Population;
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::programs::Run;
use tetrascreen_tests::random::Random;

fn main() {
    let program = std::env::args().nth(1).expect("the argument is the path of tetrascreen");
    let mut random = Random::new(1);
    let mut network = network(&mut random, Scale::CAPACITY, Lengths::FULL);
    // The generator gives groups some keys that a file takes only for subscribers.
    for (identities, profile) in network.clone().runs() {
        let mut profile = profile.clone();
        profile.kind = Kind::Subscriber;
        network.apply(&Change::Profile { identities, profile });
    }
    let calls = Population::of(&network).traffic(&mut random, &network, 20_000).into_iter().map(|call| {
        let site = call.site.map(|site| site.get());
        format!("{}\n", json!({ "from": call.sender.get(), "site": site, "bits": call.pdu.to_string() }))
    });

    let folder = tempfile::tempdir().unwrap();
    let [network_path, calls_path] = ["network.toml", "calls.jsonl"].map(|name| folder.path().join(name));
    fs::write(&calls_path, String::from_iter(calls)).unwrap();
    network_file::write(&network.into(), File::create(&network_path).unwrap()).unwrap();

    let mut screen = Command::new(program);
    screen.args(["screen", "--engine", "sim", "--json", "--network"]).args([network_path, calls_path]);
    let start = Instant::now();
    let run = Run::of(&mut screen);
    let took = start.elapsed();
    let results = run.results();
    let by_gateware = results.iter().filter(|result| result["decided_by"] == "fpga").count();
    println!("{} calls in {took:.1?}, of which the gateware decided {by_gateware}", results.len());
}
