//! Good and bad lines, and the command line around them.

use serde_json::json;

use crate::support::{HOME, file, line, run_with, screen, u_setup};

#[test]
fn a_bad_line_is_reported_in_its_place_and_the_rest_are_screened() {
    let too_long = format!(r#"{{"from": 1, "bits": "{}"}}"#, "0".repeat(3 << 20));
    let too_deep = format!(r#"{{"from": {}{}}}"#, "[".repeat(9000), "]".repeat(9000));
    for (bad, cause) in [
        (r#"{"bits": "0"}"#, "`from` is missing"),
        (r#"{"from": 1}"#, "the call is missing: give `to`, `short`, `bits` or `hex`"),
        (r#"{"from": 16777216, "bits": "0"}"#, "`from` takes an identity from 0 to 16777215, not 16777216"),
        (r#"{"from": -1, "bits": "0"}"#, "`from` takes an identity from 0 to 16777215, not -1"),
        (r#"{"from": 1.5, "bits": "0"}"#, "`from` takes an identity from 0 to 16777215, not 1.5"),
        (r#"{"from": 1, "site": 8192, "bits": "0"}"#, "`site` takes a site from 0 to 8191, not 8192"),
        (r#"{"from": 1, "bits": 111}"#, "`bits` takes 0s and 1s in quotes, not 111"),
        (r#"{"from": 1, "bits": "012"}"#, "in `bits`, character 3 is '2', not 0 or 1"),
        (r#"{"from": 1, "bits": "0", "authenticated": "no"}"#, "`authenticated` takes true or false"),
        (r#"{"from": 1, "from": 2, "bits": "0"}"#, "`from` is given twice"),
        (r#"{"é": 1 "bits": "0"}"#, "not JSON at column 9: expected `,` or `}`"),
        (r#"{"from": 1, "bits": "0"} {}"#, "not JSON at column 26: trailing characters"),
        ("from,bits\x1b[2J", "a line is one JSON object"),
        (&too_long, "the line is longer than 65536 bytes"),
        (&too_deep, "`from` takes an identity"),
    ] {
        let run = screen(
            HOME,
            [&line(1, &u_setup(2, 0, 0)), "\n", bad, "\n", &line(1, &u_setup(3, 0, 0))].concat(),
        );
        let [before, error, after] = &run.objects()[..] else { panic!("{}", run.stdout) };
        assert_eq!((&before["called"]["ssi"], &after["called"]["ssi"]), (&json!(2), &json!(3)));
        let message = error["error"].as_str().unwrap();
        assert!(message.starts_with(cause) && !message.contains('\x1b'), "{message}");
        assert_eq!(error["line"], 3);
        assert_eq!((run.status, &run.stderr), (1, &format!("error: calls.jsonl:3: {message}\n")));
    }
}

#[test]
fn numbers_may_be_spelt_as_exporters_spell_them() {
    let network = file("examples/network.toml");
    let group_call = format!("00111 0001 0 0 000 0 01 00 0 0000 00 01 {:024b} 0", 50);
    for (call, area) in [
        (json!({ "from": 2001, "site": null, "bits": group_call }), "inside"),
        (json!({ "from": 2001.0, "site": 4.0, "bits": group_call }), "outside"),
        (json!({ "From": "2001", "SITE": "4", "Bits": group_call }), "outside"),
    ] {
        assert_eq!(screen(&network, call.to_string()).results()[0]["area"], area);
    }
}

#[test]
fn a_define_from_a_sender_who_is_not_authenticated_changes_nothing() {
    let calls = file("examples/calls.jsonl");
    let verdict_after_define =
        |calls: &str| screen(file("examples/network.toml"), calls).results()[15].clone();
    assert_eq!(verdict_after_define(&calls)["verdict"], "reject");
    let calls = calls.replace(r#""from": 100,"#, r#""from": 100, "authenticated": false,"#);
    assert_eq!(verdict_after_define(&calls)["verdict"], "allow");
}

#[test]
fn a_define_inside_a_u_setup_is_in_force_for_the_next_line() {
    let calls = file("examples/calls.jsonl");
    let [mobile_call, define, ..] = calls.lines().skip(13).collect::<Vec<_>>()[..] else { panic!() };
    let u_facility = serde_json::from_str::<serde_json::Value>(define).unwrap();
    let define = &u_facility["bits"].as_str().unwrap()[22..][..91];
    // O-bit, M-bit, a facility element of 93 bits routed to this SwMI, closing M-bit.
    let setup =
        format!("{} 1 1 0011 {:011b} 00 {define} 0", u_setup(2500, 0, 0).strip_suffix('0').unwrap(), 93);

    let calls = [mobile_call, &line(100, &setup), mobile_call].join("\n");
    let results = screen(file("examples/network.toml"), calls).results();
    let verdicts: Vec<_> = results.iter().map(|result| &result["verdict"]).collect();
    assert_eq!(verdicts, ["allow", "allow", "reject"]);
}

#[test]
fn a_pdu_of_any_length_gets_a_verdict() {
    let results = screen(HOME, line(1, "") + &line(1, &"0".repeat(5000))).results();
    assert_eq!(results, vec![json!({ "verdict": "malformed", "decided_by": "host" }); 2]);
}

#[test]
fn an_empty_file_gets_a_warning() {
    let run = screen(HOME, "\n");
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "", "warning: calls.jsonl is empty\n"));
}

#[test]
fn the_summary_counts_bad_lines() {
    let table = |calls: &str| run_with("screen --network network.toml calls.jsonl", HOME, calls).stdout;
    assert_eq!(table(""), "No calls were screened.\n");
    let stdout = table(&(line(1, "00000") + "x\ny"));
    let summary =
        "1 screened: 0 allowed, 0 rejected, 1 passed. The host decided all. 2 lines were not calls.\n";
    assert!(stdout.ends_with(summary), "{stdout}");
}

#[test]
fn work_that_cannot_start_has_status_2() {
    for (arguments, message) in [
        ("screen --network absent.toml calls.jsonl", "error: cannot read absent.toml: "),
        ("screen --network network.toml absent.jsonl", "error: cannot read absent.jsonl: "),
        ("screen --network network.toml .", "error: cannot read .: "),
        ("screen --network network.toml --vcd trace.vcd calls.jsonl", "error: --vcd needs --engine sim"),
        ("screen --network network.toml --engine hard calls.jsonl", "error: invalid value 'hard'"),
    ] {
        let run = run_with(arguments, HOME, "");
        assert_eq!((run.status, &*run.stdout), (2, ""));
        assert!(run.stderr.starts_with(message), "{}", run.stderr);
    }
}
