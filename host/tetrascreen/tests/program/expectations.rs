//! `tetrascreen test`, and what `screen` says besides its verdicts.

use serde_json::json;

use crate::support::{Database, HOME, Run, file, program, run_with, screen};

const RULES: &str = r#"[barring.quiet]
services = ["speech", "short_data"]
[[subscribers]]
ssi = 1
barring = "quiet"
[[subscribers]]
ssi = 3
suspended = true
"#;

fn test(calls: &str) -> Run {
    run_with("test --network network.toml calls.jsonl", format!("{HOME}{RULES}"), calls)
}

#[test]
fn a_verdict_a_reason_or_keys_may_be_expected() {
    let run = test(
        r#"{"from": 2, "to": 1, "expect": "allow"}
           {"from": 1, "to": 2, "Expect": "REJECT"}
           {"from": 1, "to": 2, "expect": "barred_service"}
           {"from": 2, "to": 1, "expect": {"Called": {"ssi": "1"}, "reason": null, "replies": []}}
           {"from": 1, "to": 2, "service": "short_data", "expect": "barred_service"}
           {"from": 1, "to": 2, "status": 0, "expect": "allow"}
           {"from": 3, "to": 2, "status": 32768, "expect": "suspended"}
           {"from": 2, "to": 1}"#,
    );
    assert_eq!((run.status, &*run.stdout), (0, "7 tested: 7 passed, 0 failed. Lines with no `expect`: 1.\n"));
}

#[test]
fn each_difference_is_shown_with_its_rule() {
    let calls = "{\"from\": 1, \"to\": 2, \"expect\": \"allow\"}\n{\"from\": 2, \"to\": 1, \"expect\": \"suspended\"}\n";
    let run = test(calls);
    assert_eq!(run.status, 1);
    for wanted in [
        "calls.jsonl:1: ",
        "expected verdict \"allow\", got \"reject\"",
        "rule: barring.quiet, at network.toml:5: services = [",
        "calls.jsonl:2: ",
        "expected reason \"suspended\", got none",
        "2 tested: 0 passed, 2 failed.\n",
    ] {
        assert!(run.stdout.contains(wanted), "{} lacks {wanted}", run.stdout);
    }
    assert_eq!(screen(HOME, calls).results().len(), 2);
}

#[test]
fn a_test_that_checks_nothing_does_not_pass() {
    for expect in ["{}", "true", r#"{"verdit": null}"#, r#""alow""#, r#""allow", "expect": "reject""#] {
        assert_eq!(test(&format!(r#"{{"from": 2, "to": 1, "expect": {expect}}}"#)).status, 1, "{expect}");
    }
    assert_eq!(test(r#"{"from": 2, "expect": "allow"}"#).status, 1);
    assert_eq!([test("").status, test(r#"{"from": 2, "to": 1}"#).status], [2, 2]);
}

#[test]
fn a_conformance_set_is_a_test_file_and_leaves_a_database_alone() {
    let database = Database::of(&file("tests/conformance/harbour.toml"));
    database.write("calls.jsonl", &file("tests/conformance/harbour.jsonl"));
    let before = database.export();
    let run = Run::of(&mut database.program("test calls.jsonl"));
    assert_eq!((run.status, database.export()), (0, before), "{}", run.stdout);
}

#[test]
fn a_result_has_what_must_go_into_the_calls_next_pdu() {
    let results = screen(HOME, r#"{"from": 1, "to": 2, "area": 3}"#).results();
    let event = &results[0]["events"][0];
    assert_eq!(
        (&event["type"], &event["to"], &event["notification"]),
        (&json!("attach"), &json!(1), &json!(17))
    );
    assert_eq!(event["facilities"].as_array().unwrap().len(), 1);
}

#[test]
fn screen_and_import_mention_warnings_if_there_are_any() {
    let doubtful = file("examples/doubtful.toml");
    for run in [screen(&doubtful, r#"{"from": 1, "to": 2}"#), Database::blank().import("", &doubtful)] {
        assert!(run.status == 0 && run.warnings.is_some_and(|codes| codes.contains("empty_area")));
    }
    assert_eq!(
        Run::of(&mut program("screen --network examples/network.toml examples/plain.jsonl")).warnings,
        None
    );
}
