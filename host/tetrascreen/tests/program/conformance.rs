//! The conformance sets, whose expected results were computed by a separate model of the rules.

use serde_json::Value;

use crate::support::{Run, file, program};

/// Only the expected keys count, and null is the same as absent.
fn agrees(expected: &Value, actual: &Value) -> bool {
    match expected {
        Value::Object(keys) => actual.is_object() && keys.iter().all(|(key, it)| agrees(it, &actual[key])),
        Value::Array(items) => {
            let actual = actual.as_array().map_or(&[][..], Vec::as_slice);
            items.len() == actual.len() && items.iter().zip(actual).all(|(item, it)| agrees(item, it))
        }
        _ => expected == actual,
    }
}

fn check(set: &str, count: usize) {
    let set = format!("tests/conformance/{set}");
    let arguments = format!("screen --network {set}.toml --engine soft --json {set}.jsonl");
    let results = Run::of(&mut program(&arguments)).results();
    assert_eq!(results.len(), count);
    for (case, result) in file(&format!("{set}.jsonl")).lines().zip(results) {
        let expected = &serde_json::from_str::<Value>(case).unwrap()["expect"];
        assert!(agrees(expected, &result), "{case}\ngave {result}");
        assert_eq!(result["decided_by"], "host");
    }
}

#[test]
fn harbour() {
    check("harbour", 107);
}

#[test]
fn worldwide() {
    check("worldwide", 2000);
}
