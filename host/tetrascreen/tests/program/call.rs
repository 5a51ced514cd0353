//! `tetrascreen call`

use serde_json::{Value, json};
use tetrascreen::Screener;

use crate::support::{Database, HOME, Run, file, program, run_with, screen};

fn call(options: &str) -> Run {
    Run::of(&mut program(&format!("call --network examples/network.toml {options}")))
}

fn result(options: &str) -> Value {
    call(&format!("--json {options}")).results().remove(0)
}

#[test]
fn the_deciding_rule_is_quoted_from_its_line() {
    let network = file("examples/network.toml");
    for (options, verdict, name, start) in [
        ("--from 2001 --short 1", "allow", "network.emergency", "emergency = "),
        ("--from 2001 --short 2", "allow", "short_numbers.staff", "2 = "),
        ("--from 2001 --short 9", "reject", "short_numbers.staff", "[short_numbers.staff]"),
        ("--from 7001 --short 1", "reject", "subscriber 7001", "ssi = \"7000-7019\""),
        ("--from 7001 --to 2001", "reject", "barring.contractors", "outside_closed_user_group = "),
        ("--from 7001 --to 7002 --service DATA", "reject", "barring.contractors", "services = "),
        ("--from 2001 --to 16777184 --external +1202", "reject", "barring.staff", "external = "),
        ("--from 2001 --to 16777184 --external 0044-20", "allow", "barring.staff", "external = "),
        ("--from DRIVERS --to workshop --area 1", "reject", "areas.mountain", "circle = "),
        ("--from 901-4000-2001 --to 901-4000-3001 --area 2", "allow", "areas.workshops", "sites = "),
        ("--from 2001 --to 50 --group --area 1 --site summit", "allow", "areas.mountain", "circle = "),
        ("--from 2001 --to 50 --group --area 1 --site 4", "reject", "areas.mountain", "circle = "),
    ] {
        let result = result(options);
        let rule = &result["rule"];
        assert_eq!((&result["verdict"], &rule["name"]), (&json!(verdict), &json!(name)), "{options}");
        let line = network.lines().nth(rule["line"].as_u64().unwrap() as usize - 1).unwrap();
        assert!(line.starts_with(start) && rule["text"] == line, "{options}: {rule}");
        assert_eq!(rule["file"], "examples/network.toml");
    }
}

#[test]
fn a_setting_left_at_its_default_has_a_name_and_no_line() {
    let rule = &result("--from 7001 --to 2001 --priority 15")["rule"];
    assert_eq!(rule, &json!({ "name": "network.priority_15_is_emergency" }));
}

#[test]
fn a_pdu_gets_the_result_that_screen_gives_it() {
    let calls = file("examples/calls.jsonl");
    for line in calls.lines().filter(|line| !line.contains("\"site\"")) {
        let keys: Value = serde_json::from_str(line).unwrap();
        let mut result = result(&format!("--from {} --pdu {}", keys["from"], keys["bits"].as_str().unwrap()));
        result.as_object_mut().unwrap().retain(|key, _| !["request", "steps", "rule"].contains(&&**key));
        assert_eq!(result, screen(file("examples/network.toml"), line).results()[0]);
    }
}

#[test]
fn a_database_is_read_beside_its_writer_and_never_changed() {
    let database = Database::of(&file("examples/network.toml"));
    let call = |options: &str| Run::of(&mut database.program(&format!("call --json {options}"))).results();
    let before = (database.export(), database.history());
    let define: Value = serde_json::from_str(file("examples/calls.jsonl").lines().nth(14).unwrap()).unwrap();
    assert_eq!(
        call(&format!("--from 100 --pdu {}", define["bits"].as_str().unwrap()))[0]["verdict"],
        "handled"
    );
    assert_eq!((database.export(), database.history()), before);

    let _writer = Screener::open(database.path()).unwrap();
    assert_eq!(
        call("--from drivers --to 16777184 --external 0900")[0]["rule"],
        json!({ "name": "barring.staff" })
    );
}

#[test]
fn a_call_that_cannot_be_tried_has_status_2() {
    for (options, message) in [
        (
            "--from drivrs --to 1",
            "--from: no subscriber or group is called \"drivrs\": did you mean \"Drivers\"?",
        ),
        ("--from 262-1-5 --to 1", "--from: 262-1-5 belongs to another network, and is not a visitor here"),
        ("--from 1 --to 0900123", "--to: \"0900123\" is neither an SSI"),
        ("--from 1 --to 16777216", "--to: \"16777216\" is neither an SSI"),
        ("--from 1 --to 2 --external 11x", "--external: 'x' is not one of 0 to 9"),
        ("--from 1 --to 2 --site 8192", "--site: a site is 0 to 8191, not 8192"),
        ("--from 1 --to 2 --site sumit", "--site: no site is called \"sumit\": did you mean \"Summit\"?"),
        ("--from 1 --to 2 --priority 16", "invalid value '16'"),
        ("--from 1 --to 2 --short 1", "the argument '--to <WHO>' cannot be used with '--short"),
        ("--from 1 --pdu 0 --area 1", "the argument '--pdu <PDU>' cannot be used with '--area"),
        ("--from 1", "the following required arguments were not provided"),
    ] {
        let run = call(options);
        assert_eq!((run.status, &*run.stdout), (2, ""));
        assert!(run.stderr.starts_with(&format!("error: {message}")), "{}", run.stderr);
    }
}

#[test]
fn an_individual_call_to_a_group_gets_a_warning() {
    let run = call("--from 2001 --to 50");
    assert_eq!(run.stderr, "warning: 50 is a group, but without --group this is an individual call\n");
    assert!(run.stdout.starts_with("A speech call from 2001 (Drivers) to 50 (Snow clearing).\n"));
}

#[test]
fn names_are_unambiguous_and_cannot_steer_a_terminal() {
    let network = format!(
        r#"subscribers = [
            {{ ssi = 1, name = "Twin" }}, {{ ssi = 3, name = "twin" }}, {{ ssi = 5, name = "a\u001b[2J" }},
            {{ ssi = 7, visitor = {{ mcc = 262, mnc = 1, ssi = 9 }} }},
        ]
        {HOME}"#
    );
    let call = |options: &str| run_with(&format!("call --network network.toml {options}"), &network, "");
    assert_eq!(
        call("--from twin --to 5").stderr,
        "error: --from: \"twin\" is the name of 1, 3: give a number\n"
    );
    let stdout = call("--from 262-1-9 --to 5").stdout;
    assert!(stdout.starts_with("A speech call from 7 to 5 (a") && !stdout.contains('\x1b'), "{stdout}");
}
