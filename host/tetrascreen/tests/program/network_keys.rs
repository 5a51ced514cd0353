//! Keys and forms of the network file that the conformance sets do not use.

use std::sync::Arc;

use tetrascreen::{Ssi, network_file};

use crate::support::{HOME, line, screen, u_setup};

const SPEECH_BARRED: &str =
    "[barring.b]\nservices = [\"speech\"]\n[[subscribers]]\nssi = 1\nbarring = \"b\"\n";

#[test]
fn the_exemption_for_priority_15_can_be_switched_off() {
    for (setting, verdict) in [("", "allow"), ("priority_15_is_emergency = false\n", "reject")] {
        let results = screen([HOME, setting, SPEECH_BARRED].concat(), line(1, &u_setup(2, 0, 15))).results();
        assert_eq!(results[0]["verdict"], verdict);
    }
}

#[test]
fn an_unknown_service_can_be_passed_on() {
    let call = line(1, "10000 00 0001 00000001100 000100 00101 0 0");
    for (setting, is_answered) in [("", true), ("pass_unknown_services = true", false)] {
        let results = screen([HOME, setting].concat(), &call).results();
        assert_eq!(results[0]["verdict"], "handled");
        assert_eq!(results[0]["replies"].is_array(), is_answered);
    }
}

#[test]
fn either_override_lifts_barring() {
    let call = line(1, "00111 0000 0 0 00000000 0 0000 00 00 00000111 0");
    for (key, verdict) in
        [("", "reject"), ("override_barring = true", "allow"), ("override_cad = true", "allow")]
    {
        let network =
            format!("{HOME}{SPEECH_BARRED}short_numbers = \"s\"\n[short_numbers.s.7]\nssi = 2\n{key}");
        assert_eq!(screen(network, &call).results()[0]["verdict"], verdict);
    }
}

#[test]
fn a_site_that_is_not_listed_is_unknown() {
    let network = r#"
        areas.a = { sites = [5] }
        subscribers = [{ ssi = "1-2", site = 5, areas = { 1 = "a" } }]
    "#;
    assert_eq!(screen([network, HOME].concat(), line(1, &u_setup(2, 1, 0))).results()[0]["area"], "deferred");
}

#[test]
fn entries_are_found_however_the_toml_is_laid_out() {
    let network = r#"
        format = 1
        [[ "subscribers" ]]
        ssi = 1
        name = """
        [[subscribers]]
        """
        may_define = [
        2,
        ]
        [subscribers.areas]
        1 = "here"
        [[sites]]
        id = 5
        lat = 0
        lon = 0
        [[subscribers]] # [[groups]]
        ssi = "2 – 16777215"
        site = 5
        [areas.here]
        sites = [5]
    "#;
    let results = screen([network, HOME].concat(), line(1, &u_setup(16_777_215, 1, 0))).results();
    assert_eq!(results[0]["area"], "inside");
}

#[test]
fn equal_definitions_are_stored_once() {
    let text = r#"
        areas = { a = { sites = [1, 2] }, b = { sites = [2, 1] } }
        barring = { a.external.bar = ["1", "2"], b.external.bar = ["2", "1"] }
        subscribers = [
            { ssi = 1, barring = "a", areas = { 1 = "a" } },
            { ssi = 2, barring = "b", areas = { 2 = "b" } },
        ]
    "#;
    let network = network_file::read([text, HOME].concat().as_bytes(), "text").unwrap();
    let [one, two] = [1, 2].map(|ssi| network.profile(Ssi::new(ssi).unwrap()).unwrap());
    assert!(Arc::ptr_eq(one.barring.as_ref().unwrap(), two.barring.as_ref().unwrap()));
    let [one, two] = [one, two].map(|profile| profile.areas.as_ref().unwrap().iter().next().unwrap().1);
    assert!(Arc::ptr_eq(one, two));
}
