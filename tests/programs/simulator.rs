//! `tetrascreen-sim`, and `--engine sim`.

use std::fs;

use serde_json::{Value, json};
use tetrascreen_tests::programs::{Run, command, root};

const PLAIN_CALL: &str = "00111000000000000000000000010000000000000111110100010";

fn on_calls(line: &str, calls: &[Value]) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, calls.iter().map(|call| format!("{call}\n")).collect::<String>()).unwrap();
    Run::of(command(line).arg(file.path()))
}

#[test]
fn bench_counts_sixteen_clocks_for_each_plain_call() {
    let calls = vec![json!({ "from": 2001, "bits": PLAIN_CALL }); 1000];
    let counts = on_calls("tetrascreen-sim bench --network examples/network.toml --json", &calls).results();
    let latency = counts[0]["latency_max"].as_u64().unwrap();
    assert!(latency <= 100);
    // The last verdict starts `latency` clocks after the last request's byte, and has 11 more bytes.
    let expected = json!({
        "requests": 1000, "bytes": 16000, "clocks": 16000 + latency + 11, "stalls": 0,
        "latency_min": latency, "latency_max": latency,
    });
    assert_eq!(counts, [expected]);
}

#[test]
fn bench_names_the_line_that_it_cannot_offer() {
    let calls = [json!({ "from": 1, "bits": "" }), json!({ "from": 1, "bits": "0".repeat(4096) })];
    let run = on_calls("tetrascreen-sim bench --network examples/network.toml", &calls);
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.ends_with(":2: a request holds at most 4095 bits\n"), "{}", run.stderr);
}

#[test]
fn a_trace_shows_the_pipeline_at_work() {
    let folder = tempfile::tempdir().unwrap();
    let vcd = folder.path().join("trace.vcd");
    let line =
        format!("tetrascreen screen --network examples/network.toml --engine sim --vcd {}", vcd.display());
    assert_eq!(on_calls(&line, &[json!({ "from": 2001, "bits": PLAIN_CALL })]).status, Some(0));

    let trace = fs::read_to_string(vcd).unwrap();
    let (declarations, changes) = trace.split_once("$enddefinitions").unwrap();
    assert!(declarations.contains("$scope module barring $end"));
    let callers: Vec<_> =
        declarations.lines().filter(|line| line.ends_with(" wanted$q [24:0] $end")).collect();
    // The look-up wants a word that starts with `used` and the caller's SSI.
    let wanted =
        |line: &&str| format!("b{:025b} {}\n", 2001 << 1 | 1, line.split_whitespace().nth(3).unwrap());
    assert!(callers.iter().any(|line| changes.contains(&wanted(line))), "{callers:?}");
}

#[test]
fn a_define_inside_a_u_setup_is_in_force_in_the_gateware_for_the_next_line() {
    let example = fs::read_to_string(root().join("examples/calls.jsonl")).unwrap();
    let lines: Vec<Value> = example.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let (call, define) = (&lines[13], &lines[14]["bits"].as_str().unwrap()[22..][..91]);
    // O-bit, M-bit, a facility element of 93 bits routed to this SwMI, closing M-bit.
    let setup = format!("{} 1 1 0011 {:011b} 00 {define} 0", &PLAIN_CALL[..52], 93);

    let calls = [call.clone(), json!({ "from": 100, "bits": setup }), call.clone()];
    let results =
        on_calls("tetrascreen screen --network examples/network.toml --engine sim --json", &calls).results();
    let verdicts: Vec<_> = results.iter().map(|result| &result["verdict"]).collect();
    assert_eq!(verdicts, ["allow", "allow", "reject"]);
    assert!(results.iter().all(|result| result["decided_by"] == "fpga"));
}
