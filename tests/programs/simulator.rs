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
fn bench_counts_two_clocks_for_each_plain_call() {
    let calls = vec![json!({ "from": 2001, "bits": PLAIN_CALL }); 1000];
    let counts = on_calls("tetrascreen-sim bench --network examples/network.toml --json", &calls).results();
    let latency = counts[0]["latency_max"].as_u64().unwrap();
    assert!(latency <= 80);
    // The last verdict starts `latency` clocks after the last request's last word, and has one more word.
    let expected = json!({
        "requests": 1000, "bytes": 16000, "clocks": 2000 + latency + 1, "stalls": 0,
        "latency_min": latency, "latency_max": latency, "asked_host": 0,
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
fn rate_sets_the_core_beside_a_cpu_for_plain_calls_and_for_all() {
    let mut calls = vec![json!({ "from": 2001, "bits": PLAIN_CALL }); 2000];
    calls.push(json!({ "from": 2001, "bits": "" }));
    let run = on_calls("tetrascreen-sim rate --network examples/network.toml --mhz 102", &calls);
    let rows: Vec<Vec<_>> =
        run.stdout.lines().skip(2).map(|line| line.split_whitespace().collect()).collect();
    let untimed: Vec<_> = rows.iter().map(|row| [row[0], row[1], row[3], row[6]]).collect();
    assert_eq!(untimed, [["plain", "2000", "50.0", "0.0%"], ["all", "2001", "50.0", "0.0%"]]);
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
    // The header of the request: 53 bits from 2001. Any tag may be above it.
    let header = format!("{:050b} ", 2001_u64 << 26 | 53);
    assert!(changes.lines().any(|line| line.contains(&header)));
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
