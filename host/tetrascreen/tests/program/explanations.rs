//! An explanation agrees with the verdict, and the line that it quotes is the one that matters.

use std::collections::HashSet;
use std::fmt::Write;
use std::fs;

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::NamedTempFile;
use tetrascreen::calls_file::Call;
use tetrascreen::explain::{Effect, Explainer, Explanation, NetworkText, Step, Topic};
use tetrascreen::{Outcome, Reason, Screener, network_file};

use crate::support::{file, root};

fn topic_of(reason: &str) -> Topic {
    match reason {
        "sna_not_subscribed" | "sna_not_defined" => Topic::ShortNumber,
        "suspended" | "not_listed" | "not_accepted" => Topic::Access,
        "barred_outside_group" => Topic::ClosedUserGroup,
        "barred_service" => Topic::Service,
        "barred_address" => Topic::BarredNumbers,
        "outside_area" => Topic::Area,
        other => panic!("{other}"),
    }
}

/// A rejection has one refusing step, of its reason, and nothing happens after it. Any other verdict has none.
fn assert_agrees(explanation: &Explanation, reason: Option<&str>) {
    let mut rest = explanation.steps.iter().skip_while(|step| step.effect != Effect::Refuse);
    let refusal = rest.next();
    assert_eq!(refusal.map(|step| step.topic), reason.map(topic_of), "{explanation:#?}");
    assert!(rest.all(|step| step.effect == Effect::Skip), "{explanation:#?}");
    if let Some(refusal) = refusal {
        assert_eq!(refusal.rule, explanation.rule);
        assert!(refusal.rule.is_some() || reason == Some("sna_not_subscribed"), "{explanation:#?}");
    }
}

fn assert_explains(explanation: &Explanation, expected: &Value) {
    assert_eq!(explanation.outcome.name(), expected["verdict"], "{explanation:#?}");
    assert_agrees(explanation, expected["reason"].as_str());
    let words: &[&str] = match expected["area"].as_str() {
        None => return,
        Some("none") => &["None was selected", "the whole network"],
        Some("deferred") => &["tested later", "another network"],
        Some("not_subscribed") => &["has no areas"],
        Some("not_defined") => &["has no area "],
        Some("inside") => &[", inside "],
        Some(_) => &[", outside "],
    };
    let area = &explanation.steps.last().unwrap().text;
    assert!(words.iter().any(|words| area.contains(words)), "{expected}: {area}");
}

#[test]
fn the_conformance_sets_are_explained_as_their_expected_results_say() {
    for set in ["airport", "harbour", "worldwide"] {
        let named = network_file::load_named(root().join(format!("tests/conformance/{set}.toml"))).unwrap();
        let mut screener = Screener::new(named);
        let calls = file(&format!("tests/conformance/{set}.jsonl"));
        let mut lines = calls.lines().peekable();
        // Some lines change definitions, and an explainer is for one state of the network.
        while lines.peek().is_some() {
            let named = screener.named_network().clone();
            let explainer = Explainer::new(&named);
            for line in lines.by_ref() {
                let (call, keys) = (Call::from_json(line).unwrap(), line.parse::<Value>().unwrap());
                assert_explains(&explainer.explain(&call.request()), &keys["expect"]);
                if screener.screen(&call.request()).changed_definitions() {
                    break;
                }
            }
        }
    }
}

const NUMBERS: [&str; 8] = ["0", "00", "004", "0044", "+4", "+44", "1", "112"];
const IDENTITIES: [&str; 6] = ["9", "901", "9010001", "90100010000000", "901000100000003", "262"];

/// A small network in which each rule has a line to itself, and names may share a definition.
fn random_network(random: &mut ChaCha8Rng) -> String {
    let mut text = format!(
        "[network]\nmcc = 901\nmnc = 1\npriority_15_is_emergency = {}\ninhibition = {}\n\
         emergency = [\n{{ ssi = 1 }},\n{{ ssi = 9, external = \"112\" }},\n]\n",
        random.random_bool(0.7),
        random.random_bool(0.3),
    );
    let mut line = |line: String| writeln!(text, "{line}").unwrap();
    for id in 1..4 {
        line(format!("[[sites]]\nid = {id}\nlat = 46.{id}\nlon = 8"));
    }
    let shapes = ["sites = [1, 4]", "follow = \"cell\"", "circle = { lat = 46.3, lon = 8, radius_km = 15 }"];
    for name in 0..3 {
        line(format!("[areas.a{name}]\n{}", shapes.choose(random).unwrap()));
        line(format!("[barring.b{name}]\noutside_closed_user_group = {}", random.random_bool(0.2)));
        line(format!("services = {}", ["[]", "[]", "[\"data\"]", "[\"speech\"]"].choose(random).unwrap()));
        for (scope, strings) in [("tetra", &IDENTITIES[..]), ("external", &NUMBERS)] {
            for list in ["bar", "except"] {
                let chosen = strings.iter().filter(|_| random.random_bool(0.25));
                line(format!(
                    "{scope}.{list} = [\n{}]",
                    chosen.map(|string| format!("{string:?},\n")).collect::<String>()
                ));
            }
        }
        line(format!("[short_numbers.s{name}]"));
        for number in 0..3 {
            let (ssi, overrides) = (random.random_range(1..10), random.random_bool(0.4));
            line(format!("{number} = {{ ssi = {ssi}, override_barring = {overrides} }}"));
        }
    }
    for ssi in 1..9 {
        let [area, other, barring, list, group, site] =
            [3, 3, 3, 3, 2, 5].map(|end| random.random_range(0..end));
        let mut keys = vec![
            format!("areas = {{ 1 = \"a{area}\", 20 = \"a{other}\" }}"),
            format!("closed_user_group = {group}"),
        ];
        if ssi < 7 {
            keys.extend([format!("barring = \"b{barring}\""), format!("short_numbers = \"s{list}\"")]);
            keys.push(format!("site = {site}"));
        }
        keys.retain(|_| random.random_bool(0.85));
        line(format!(
            "[[{}]]\nssi = {ssi}\n{}",
            if ssi < 7 { "subscribers" } else { "groups" },
            keys.join("\n")
        ));
    }
    text
}

fn random_call(random: &mut ChaCha8Rng) -> Call {
    let mut call = json!({
        "from": random.random_range(0..7),
        "site": random.random_bool(0.3).then(|| random.random_range(1..5)),
        "external": random.random_bool(0.3).then(|| NUMBERS.choose(random)),
        "group": random.random_bool(0.3),
        "service": (["speech", "data"].choose(random)),
        "area": ([0, 1, 1, 2, 15, 20, 20].choose(random)),
        "priority": ([0, 0, 0, 0, 0, 0, 14, 15].choose(random)),
    });
    match random.random_range(0..8) {
        0 | 1 => call["short"] = json!(random.random_range(0..4)),
        2 => call["to"] = json!("262-1-3"),
        _ => call["to"] = json!(random.random_range(1..10)),
    }
    Call::from_json(&call.to_string()).unwrap()
}

/// What to put in place of the step's line so that its rule is undone, if that can be done on one line.
fn undoing(step: &Step, line: &str) -> Option<String> {
    match (step.topic, step.effect) {
        (Topic::ShortNumber | Topic::Emergency | Topic::Area, Effect::Exempt) if line.contains("true") => {
            Some(line.replace("true", "false"))
        }
        (Topic::Area, Effect::Refuse) => Some("all = true".into()),
        (Topic::Emergency, Effect::Exempt)
        | (Topic::ClosedUserGroup | Topic::Service, Effect::Refuse)
        | (Topic::BarredNumbers, _) => Some(String::new()),
        _ => None,
    }
}

#[test]
fn on_random_networks_undoing_a_quoted_line_changes_its_step() {
    let mut undone = HashSet::new();
    let saved = NamedTempFile::new().unwrap();
    for seed in 0..25 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let network = random_network(random);
        fs::write(&saved, &network).unwrap();
        let (named, text) = NetworkText::load(&saved).unwrap();
        let (explainer, mut screener) = (Explainer::new(&named), Screener::new(named.clone()));
        let mut tried = HashSet::new();
        for _ in 0..400 {
            let call = random_call(random);
            let mut explanation = explainer.explain(&call.request());
            let outcome = screener.screen(&call.request()).outcome;
            assert_eq!(explanation.outcome, outcome, "seed {seed}: {call:?}");
            let reason = if let Outcome::Reject(reason) = outcome { Some(reason) } else { None };
            assert_agrees(&explanation, reason.map(Reason::name));

            // Loading a network is slow, so each kind of step is undone once for each.
            let is_new = |step: &Step| step.rule.is_some() && tried.insert((step.topic, step.effect));
            let Some(index) = explanation.steps.iter().position(is_new) else { continue };
            text.quote(&mut explanation);
            let step = &explanation.steps[index];
            let quoted = step.rule.as_ref().unwrap().quotation.as_ref().expect("every key is spelt out");
            let mut lines: Vec<_> = network.lines().collect();
            assert_eq!(lines[quoted.line - 1], quoted.text);
            let Some(replacement) = undoing(step, &quoted.text) else { continue };
            lines[quoted.line - 1] = &replacement;
            let changed = network_file::read_named(lines.join("\n").as_bytes(), "changed").unwrap();
            let after = &Explainer::new(&changed).explain(&call.request()).steps[index];
            assert_ne!(after.text, step.text, "seed {seed}: {step:#?}");
            undone.insert((step.topic, step.effect));
        }
    }
    assert_eq!(undone.len(), 8, "{undone:?}");
}
