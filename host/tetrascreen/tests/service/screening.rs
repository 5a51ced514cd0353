//! Calls, registrations and what the service tells of itself.

use serde_json::{Value, json};

use crate::contract::{DOCUMENT, examples};
use crate::support::{Folder, example, wait_until};

#[test]
fn singly_and_in_a_batch_the_results_are_those_of_the_command_line() {
    let calls = example("calls.jsonl");
    let (singly, batched) = (Folder::example(), Folder::example());
    std::fs::write(singly.file("calls.jsonl"), &calls).unwrap();
    let printed = singly.program("screen --network network.toml --json calls.jsonl").output().unwrap().stdout;
    let printed: Vec<Value> = serde_json::Deserializer::from_slice(&printed).into_iter().flatten().collect();
    assert_eq!(printed.len(), calls.lines().count());

    let (server, other) = (singly.serve(""), batched.serve(""));
    let client = server.client();
    let results =
        Vec::from_iter(calls.lines().map(|call| client.send("POST", "/v1/screen", call).expect(200)));
    // The calls for help are in the first batch and the DEFINE in the second, which so waits however slow the disk.
    for (calls, results) in calls.lines().collect::<Vec<_>>().chunks(10).zip(results.chunks(10)) {
        let batch = format!(r#"{{"calls": [{}]}}"#, calls.join(","));
        assert_eq!(
            other.client().send("POST", "/v1/screen/batch", batch).expect(200)["results"],
            json!(results)
        );
    }

    assert_eq!(results, printed);
    let history = client.get("/v1/history").expect(200);
    assert_eq!(history["records"].as_array().unwrap().last().unwrap()["author"], "user 901-4000-100");
    assert_eq!(client.metric(r#"changes_total{by="user"}"#), 1);
}

#[test]
fn a_call_for_help_goes_ahead_of_a_define_that_the_disk_holds_up() {
    let calls: Vec<Value> = example("calls.jsonl").lines().flat_map(serde_json::from_str).collect();
    let (define, barred_by_it) = (&calls[14], &calls[15]);
    // U-TX DEMAND (EN 300 392-2, 14.7.2.12).
    let demand =
        |call, priority| json!({ "from": 2001, "bits": format!("01010 {call:014b} {priority} 0 0 0") });
    let calls_for_help = [
        json!({ "from": 7001, "to": 16_777_184, "external": "112" }),
        json!({ "from": 7001, "to": 2001, "priority": 15 }),
        json!({ "from": 7001, "to": 2001, "status": 0 }),
        demand(6, "11"),
        demand(7, "00"),
    ];
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    client.put("/v1/calls/7", json!({ "from": 2001, "to": 50, "group": true, "priority": 15 })).expect(200);

    let disk = rusqlite::Connection::open(folder.file("network.db")).unwrap();
    disk.execute_batch("BEGIN IMMEDIATE").unwrap();
    for help in &calls_for_help {
        let batch = json!({ "calls": [define, help, barred_by_it] }).to_string();
        let results = &client.send("POST", "/v1/screen/batch", batch).expect(200)["results"];
        // Had it waited for the store to give up, the DEFINE would have a negative acknowledgement here.
        assert_eq!(results[0], json!({ "verdict": "handled", "decided_by": "host" }), "{help}");
        assert!(results[1]["reason"].is_null() && results[2]["verdict"] == "allow", "{results}");
    }
    drop(disk);

    let answers = || client.get("/v1/events").expect(200)["events"].take();
    wait_until(|| answers().as_array().unwrap().len() == calls_for_help.len());
    assert_eq!(answers()[0]["to"], 100);
}

#[test]
fn a_result_says_what_else_to_do_about_the_call() {
    let folder = Folder::example();
    let event = &folder.serve("").client().screen(json!({ "from": 2001, "short": 2 }))["events"][0];
    assert_eq!((&event["type"], &event["override_barring"]), (&json!("short_number_control"), &json!(true)));
}

#[test]
fn a_bad_item_gets_its_own_error_and_is_counted() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let calls =
        json!({ "calls": [{ "from": 7001, "to": 2001 }, { "to": 1 }, 7, { "from": 7001, "to": 7002 }] });
    let results = &client.send("POST", "/v1/screen/batch", calls.to_string()).expect(200)["results"];
    assert_eq!(results[0]["reason"], "barred_outside_group");
    assert_eq!(results[1], json!({ "error": "`from` is missing", "index": 1 }));
    assert_eq!((&results[2]["index"], &results[3]["verdict"]), (&json!(2), &json!("allow")));

    client.send("POST", "/v1/screen", r#"{"to": 1}"#).expect_error(400, "`from` is missing");
    client.send("POST", "/v1/screen", "{\n\"to\" 1}").expect_error(400, "line 2 column 6");
    client.send("POST", "/v1/screen/batch", "[[]]").expect_error(400, "not a JSON object");
    assert_eq!(client.metric("bad_calls_total"), 3);
    assert_eq!(client.metric(r#"http_responses_total{status="400"}"#), 3);
    assert_eq!(
        client.metric(r#"calls_total{verdict="reject",reason="barred_outside_group",decided_by="host"}"#),
        1
    );
}

#[test]
fn a_body_may_be_saved_as_windows_saves_it() {
    let folder = Folder::example();
    let server = folder.serve("");
    let text = "\u{feff}{\r\n\"from\": 7001, \"to\": 2001}\r\n";
    for body in [text.into(), Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))] {
        assert_eq!(server.client().send("POST", "/v1/screen", body).expect(200)["verdict"], "reject");
    }
    server
        .client()
        .send("POST", "/v1/screen", b"{\"note\": \"Z\xfcrich\"}")
        .expect_error(400, "not UTF-8, at byte 11");
}

#[test]
fn a_registration_moves_a_subscriber_into_the_area_and_lasts() {
    let folder = Folder::example();
    let call = || json!({ "from": 2001, "to": 3001, "area": 1 });
    let server = folder.serve("");
    let client = server.client();
    assert_eq!(client.screen(call())["area"], "outside");
    assert_eq!(client.put("/v1/registrations/3001", json!({ "site": 3 })).expect(200)["recorded"], true);
    for stranger in ["/v1/registrations/50", "/v1/registrations/9"] {
        assert_eq!(client.put(stranger, json!({ "site": 3 })).expect(200)["recorded"], false);
    }
    client.put("/v1/registrations/3001", json!({ "site": 8192 })).expect_error(400, "0 to 8191");
    drop(server);

    let server = folder.serve("");
    let client = server.client();
    assert_eq!(client.screen(call())["area"], "inside");
    client.send("DELETE", "/v1/registrations/3001", "").expect(200);
    assert_eq!(
        client.get("/v1/identities/3001").expect(200)["subscribers"],
        json!([{ "ssi": 3001, "name": "Workshop" }])
    );
}

#[test]
fn the_document_is_served_and_each_of_its_operations_works_as_in_its_example() {
    let folder = Folder::example();
    let server = folder.serve("--decisions decisions.db --isi");
    let client = server.client();
    client
        .patch("/v1/settings", json!({ "network": { "peers": [{ "mcc": 901, "mnc": 4001 }] } }))
        .expect(200);
    assert_eq!(client.get("/v1/openapi.json").expect(200), *DOCUMENT);
    assert_eq!(
        client.get("/v1/health").expect(200),
        json!({ "status": "ok", "device": "none", "store": "ok", "decisions": "ok" })
    );
    for (_, method, path, body) in examples() {
        // So that each change is tried on the same network, but for what the later examples read and remove.
        let is_kept = !path.contains("identities") && !path.contains("settings") || method == "GET";
        let reply =
            client.send(&method, &format!("{path}{}", if is_kept { "" } else { "?dry_run=true" }), body);
        assert!(reply.status < 300, "{method} {path}: {}", reply.text);
    }
    client.get("/v2/screen").expect_error(404, "no such route");
    let reply = client.get("/v1/screen");
    assert_eq!((reply.status, reply.header("allow")), (405, "POST"));
}

#[test]
fn a_call_is_explained_as_on_the_command_line_and_a_trial_leaves_no_trace() {
    let folder = Folder::example();
    let server = folder.serve("");
    let (client, call) = (server.client(), r#"{"from": 7001, "to": 2001}"#);
    let printed: Value =
        serde_json::from_str(&folder.run("call --db network.db --json --from 7001 --to 2001")).unwrap();
    assert_eq!(printed["rule"]["name"], "barring.contractors");
    assert_eq!(client.send("POST", "/v1/explain", call).expect(200), printed);
    assert!(!client.get("/v1/metrics").text.contains("reject"));
    assert_eq!(client.send("POST", "/v1/screen?explain=true", call).expect(200), printed);
    assert_eq!(client.send("POST", "/v1/screen?trace=1", call).expect(200)["steps"], Value::Null);
}

#[test]
fn a_call_under_way_keeps_its_area_and_its_floor_requests_are_screened() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let news = |body: Value| client.send("POST", "/v1/calls/7", body.to_string());
    let call = json!({ "from": 2001, "to": 50, "group": true, "area": 1 });
    assert_eq!(
        client.put("/v1/calls/7", call).expect(200)["events"],
        json!([{ "type": "proceed", "call": 7, "sites": [2, 3] }])
    );
    let entry = news(json!({ "type": "late_entry", "ssi": 2002, "site": 1 })).expect(200);
    assert_eq!(entry["events"], json!([{ "type": "exclude", "call": 7, "ssi": 2002 }]));

    // U-CALL RESTORE and U-TX DEMAND (EN 300 392-2, 14.7.2.2 and 14.7.2.12).
    let restore = format!("01110 {:014b} 0 01 {:024b} 0", 7, 50);
    let demand = format!("01010 {:014b} 00 0 0 0", 7);
    let reason = |from, site, bits| {
        client.screen(json!({ "from": from, "site": site, "bits": bits }))["reason"].take()
    };
    assert_eq!((reason(2003, 3, &restore), reason(2003, 4, &restore)), (Value::Null, json!("outside_area")));
    assert_eq!(
        (reason(2004, 3, &demand), reason(7001, 3, &demand)),
        (Value::Null, json!("barred_outside_group"))
    );

    client.send("DELETE", "/v1/calls/7", "").expect(204);
    assert_eq!(reason(2003, 4, &restore), Value::Null);
    news(json!({ "type": "connecting" })).expect_error(404, "no call");
    client.put("/v1/calls/7", json!({ "from": 7001, "to": 2001 })).expect_error(409, "allowed");
}
