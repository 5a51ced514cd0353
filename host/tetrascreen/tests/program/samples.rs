//! Files in the forms that base stations, sniffers and other programs write. Their values are invented.

use std::path::Path;

use serde_json::json;
use tempfile::TempDir;

use crate::support::{Run, program};

fn run(arguments: &str) -> Run {
    Run::of(
        program(arguments).current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/program/inputs")),
    )
}

fn screened(input: &str) -> Vec<String> {
    let run = run(&format!("screen --network network.toml --json {input}"));
    assert_eq!(run.status, 0, "{}", run.stderr);
    let results = run.objects().into_iter().map(|result| {
        let to = result["called"]["external"]
            .as_str()
            .map_or_else(|| result["called"]["ssi"].to_string(), String::from);
        format!("{} to {to}: {}", result["from"], result["verdict"].as_str().unwrap())
    });
    results.collect()
}

#[test]
fn each_log_and_capture_gives_each_call_once() {
    let twice = ["4101 to 4102: allow", "4103 to 0012025550177: reject"];
    assert_eq!(screened("01-fragments-full-slot.pcap"), ["4101 to 0012025550177: reject"]);
    assert_eq!(screened("02-fragments-subslot.pcap"), ["4102 to 112: allow"]);
    assert_eq!(screened("05-flowstation-debug.log"), ["4101 to 4102: allow", "4103 to 09005550111: reject"]);
    assert_eq!(screened("06-trace-twice.log"), twice);
    assert_eq!(screened("07-journal.json"), twice);
}

#[test]
fn our_capture_of_a_long_message_is_read_again() {
    let folder = TempDir::new().unwrap();
    let capture = folder.path().join("out").display().to_string();
    screened(&format!("--capture {capture} 03-long-message.jsonl"));
    assert_eq!(screened(&capture), ["4103 to 4104: allow"]);
}

#[test]
fn each_spreadsheet_is_imported() {
    let import = |options: &str| run(&format!("import network.toml --output - {options}"));
    for (options, wanted) in [
        ("--subscribers 08-groups.csv", "[[groups]]\nssi = 600\nname = \"Yard\"\n\n[[groups]]\nssi = 601\n"),
        ("--sites 12-coordinates.csv", "id = 1\nlat = 47.25\nlon = 9.5\n"),
        ("--sites 12-coordinates.csv", "id = 2\nlat = -33.75\nlon = -70.5\n"),
        ("--sites 12-coordinates.csv", "id = 3\nlat = 51.125\nlon = 17.25\n"),
        ("--subscribers 13-radio-id.csv", "[[subscribers]]\nssi = 9990011\n"),
        ("--subscribers 13-radio-id.csv --column name=callsign", "ssi = 9990011\nname = \"QA1AAA\"\n"),
        (
            "--sites 14-ragged.csv --ignore-extra-cells",
            "id = 1\nname = \"North\"\nlat = 44.5\nlon = -90.25\n",
        ),
        (
            "--sites 14-ragged.csv --ignore-extra-cells",
            "id = 2\nname = \"South\"\nlat = 43.5\nlon = -90.75\n",
        ),
    ] {
        let run = import(options);
        assert!(run.stdout.contains(wanted), "{options}: {}{}", run.stdout, run.stderr);
    }
    let ragged = import("--sites 14-ragged.csv");
    assert!(ragged.status == 2 && ragged.stderr.contains("--ignore-extra-cells"), "{}", ragged.stderr);
}

#[test]
fn deliveries_that_still_wait_are_counted() {
    let run = run("screen --network screen-holds-notices.toml --json screen-holds-notices.jsonl");
    let result = &run.objects()[0];
    let assigned = result["replies"].as_array().unwrap().iter().filter(|reply| reply["to"] != json!(80));
    assert_eq!(assigned.count(), 100);
    assert!(run.stderr.contains("deliveries to 150 more identities are still waiting"), "{}", run.stderr);
}
