//! The keys for access, emergencies and the dial plan, from the file to the verdict and back.

use serde_json::Value;
use tetrascreen::{Ssi, network_file};

use crate::support::{Database, HOME, Run, file, run_with, screen};

fn airport() -> (String, String) {
    (file("tests/conformance/airport.toml"), file("tests/conformance/airport.jsonl"))
}

fn mistakes(network: &str) -> Vec<String> {
    match network_file::read(network.as_bytes(), "text") {
        Err(network_file::Error::Invalid { problems, .. }) => {
            problems.into_iter().map(|problem| problem.cause).collect()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn they_survive_a_database_and_its_export() {
    let (network, calls) = airport();
    let expected = screen(&network, &calls).results();
    let database = Database::of(&network);
    database.write("calls.jsonl", &calls);
    assert_eq!(Run::of(&mut database.program("screen --json calls.jsonl")).results(), expected);

    let [read, exported] =
        [network, database.export()].map(|text| network_file::read(text.as_bytes(), "text").unwrap());
    assert_eq!(read.settings(), exported.settings());
    assert!(read.runs().eq(exported.runs()));
}

#[test]
fn a_network_without_them_is_exported_without_them_so_the_first_release_can_read_it() {
    let exported = Database::of(&format!("{HOME}[barring.b]\nexternal.bar = ['0']")).export();
    for key in ["dial_plan", "unlisted", "gateways", "statuses", "reaches_outside", "bar_all", "exactly"] {
        assert!(!exported.contains(key), "{exported}");
    }
}

#[test]
fn an_empty_value_is_not_the_default() {
    let network = format!(
        "groups = [{{ ssi = 1, accepts_from = [] }}]\n{HOME}emergency_statuses = []\ndial_plan = {{}}"
    );
    let exported = Database::of(&network).export();
    for line in ["accepts_from = []\n", "emergency_statuses = []\n", "dial_plan = {}\n"] {
        assert!(exported.contains(line), "{exported}");
    }
}

#[test]
fn they_take_any_letter_case_and_way_of_saving() {
    let (network, calls) = airport();
    let shouted =
        network.to_uppercase().replace("TRUE", "true").replace("FALSE", "false").replace('\n', "\r\n");
    let utf16: Vec<_> = format!("\u{feff}{shouted}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(screen(utf16, &calls).results(), screen(&network, &calls).results());
}

#[test]
fn numbers_may_be_written_as_people_write_them() {
    let text = format!(
        r#"{HOME}
        emergency = [{{ ssi = 9, external = "116 117" }}]
        dial_plan = {{ country_code = "+44", trunk_prefix = "(0)", strip = ["010 ??"] }}
        [barring.crew]
        external = {{ bar = ["0900 555", "(0137) 7", "0180-5", "+44 (0)909"] }}
        [[subscribers]]
        ssi = 1
        barring = "crew""#
    );
    let network = network_file::read(text.as_bytes(), "text").unwrap();
    let barring = network.profile(Ssi::new(1).unwrap()).unwrap().barring.as_ref().unwrap();
    assert_eq!(format!("{:?}", barring.external.bar()), r#"["01377", "01805", "0900555", "+44909"]"#);
    assert_eq!(network.settings().emergency[0].external.unwrap().to_string(), "116117");
    assert_eq!(network.settings().dial_plan.as_ref().unwrap().strip[0].to_string(), "010??");
}

#[test]
fn each_mistake_names_its_cause() {
    for (keys, cause) in [
        ("emergency = [{ external = '112' }]", "list them in `gateways`"),
        ("gateways = []\nemergency = [{ external = '112' }]", "list them in `gateways`"),
        ("gateways = 5\nemergency = [{ external = '112' }]", "a list in square brackets"),
        ("gateways = [5]\nemergency = [{ sssi = 5, external = '112' }]", "did you mean `ssi`"),
        ("emergency = [{}]", "`ssi` is missing"),
        ("emergency_statuses = [65536]", "from 0 to 65535"),
        ("unlisted = 'deny'", r#""allow" or "reject""#),
        ("dial_plan = { trunk_prefix = '0', strip = ['0'] }", "`outside_line`"),
        ("dial_plan = { strip = ['0?'] }", "international prefix 00"),
        ("dial_plan = { trunk_prefix = 0 }", "in quotes"),
        ("dial_plan = { country_code = '0044' }", "does not start with 0"),
        ("dial_plan = { outside_line = ['+'] }", "a prefix has 1 to 16"),
        ("[barring.b]\nexternal.bar = ['800.*']", "'.' is not one of"),
        ("[barring.b]\nexternal.except_exactly = [' - ']", "at least one digit"),
        ("[barring.b]\ntetra.bar = ['901-77-1001']", "'-' is not one of"),
        ("[[groups]]\nssi = 1\nsuspended = true", "unknown key `suspended`"),
    ] {
        let found = mistakes(&format!("{HOME}{keys}"));
        assert!(found.len() == 1 && found[0].contains(cause), "{keys}: {found:?}");
    }
}

#[test]
fn a_star_after_digits_is_said_to_be_a_dialled_key() {
    let network = format!("{HOME}[barring.b]\nexternal.bar = ['0900*', '*21']");
    let run = run_with("check --network network.toml --deny-warnings --allow unused", network, "");
    let warnings: Vec<_> = run.stdout.lines().filter(|line| line.contains("warning:")).collect();
    assert_eq!((run.status, warnings.len()), (1, 1), "{}", run.stdout);
    assert!(warnings[0].contains(r#""0900*" in `external.bar` has a *, which is a dialled key"#));
}

#[test]
fn an_explanation_quotes_the_rule_that_decided() {
    let network = file("host/tetrascreen/templates/network.toml");
    for (call, words, line) in [
        ("2499 --to 2001 --priority 15", "The caller is suspended.", "ssi = 2499"),
        ("9999 --to 2001", "does not list.", "unlisted"),
        ("7001 --to 50 --group", "this is none of them.", "ssi = 50"),
        ("2499 --to 16777184 --external 9-999", "an emergency destination", r#"{ external = "999" }"#),
        ("2001 --to 16777184 --external +44(0)909", "reads +44909 as 0909. That starts with 09", r#""09""#),
        ("2001 --to 16777184 --external 0+1", "a misplaced +", "[network.dial_plan]"),
        ("7001 --to 16777184 --external 01632960123", "is exactly 01632960123", "except_exactly"),
        ("7001 --to 16777184 --external 020 --priority 15", "priority 15 to an outside number", "bar_all"),
    ] {
        let run = run_with(&format!("call --network network.toml --json --from {call}"), &network, "");
        let result: Value = run.results().remove(0);
        assert!(result["steps"].to_string().contains(words), "{result:#}");
        assert!(result["rule"]["text"].as_str().unwrap().contains(line), "{result:#}");
    }
}
