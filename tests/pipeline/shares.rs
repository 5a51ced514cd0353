//! How many of the calls the gateware decides, with every verdict checked.

use std::fs;
use std::path::{Path, PathBuf};

use tetrascreen::calls_file::Reader;
use tetrascreen::driver::Screened;
use tetrascreen::pdu::SsiRange;
use tetrascreen::{Decider, Network, Ssi, network_file};
use tetrascreen_tests::calls::{Call, Population};
use tetrascreen_tests::national::National;
use tetrascreen_tests::networks::{Lengths, Scale, network};
use tetrascreen_tests::programs::root;
use tetrascreen_tests::random::Random;
use tetrascreen_tests::rig::Rig;

pub fn share(results: &[Screened]) -> f64 {
    results.iter().filter(|result| result.decided_by == Decider::Gateware).count() as f64
        / results.len() as f64
}

fn share_from_the_first_call(name: &str, network: Network, calls: &[Call]) -> f64 {
    let share = share(&Rig::new(network).check_link(calls));
    println!("{name}: the gateware decides {:.1}% of {} calls", share * 1e2, calls.len());
    share
}

#[test]
fn a_million_subscribers_in_fleets() {
    let mut random = Random::new(2600);
    let national = National::new(&mut random);
    let identities = Scale::of(&national.network).identities;
    assert!(identities > 1_000_000, "{identities}");
    let calls: Vec<_> = (0..5000).map(|_| national.call(&mut random)).collect();
    assert!(share_from_the_first_call("national", national.network, &calls) >= 0.93);
}

#[test]
fn twelve_thousand_scattered_subscribers_with_their_sites() {
    let mut random = Random::new(2601);
    let in_fleets = network(&mut random, Scale::CAPACITY, Lengths::FULL);
    let mut network = in_fleets.clone();
    network.apply(&tetrascreen::swmi::Change::RemoveIdentities(SsiRange::ALL));
    let radios = in_fleets.placements().flat_map(|run| run.identities.iter().map(move |_| run));
    for (mut radio, place) in radios.zip(0..) {
        radio.identities = Ssi::from_low_bits(1390 * place + random.within(0..1389)).into();
        radio.changes().iter().for_each(|change| network.apply(change));
    }
    assert_eq!(network.runs().count(), 12_000);
    let calls = Population::of(&network).traffic(&mut random, &network, 5000);
    assert!(share_from_the_first_call("scattered", network, &calls) >= 0.99);
}

fn share_of_conformance_set(path: &Path) -> f64 {
    let cases = fs::read(path.with_extension("jsonl")).unwrap();
    let calls = Reader::new(&cases[..]).unwrap().map(|line| {
        let call = line.unwrap().call.unwrap();
        let request = call.request();
        Call { sender: request.sender, site: request.site, pdu: request.pdu.iter().collect() }
    });
    let network = network_file::load(path.with_extension("toml")).unwrap();
    share_from_the_first_call(&path.display().to_string(), network, &calls.collect::<Vec<_>>())
}

/// `TETRASCREEN_SET` names another network and its calls: their path, without `.toml` and `.jsonl`.
#[test]
fn the_airport_with_a_case_for_each_rule_of_access_and_the_dial_plan() {
    let path =
        std::env::var_os("TETRASCREEN_SET").map_or(root().join("tests/conformance/airport"), PathBuf::from);
    assert!(share_of_conformance_set(&path) >= 0.85);
}
