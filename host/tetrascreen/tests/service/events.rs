//! Collecting what changes and timers produce.

use serde_json::{Value, json};

use crate::support::{Client, Folder};

/// Gives subscriber 7 a short number that its radio is to acknowledge, in a network that asks once more.
fn assigning(seconds: f64) -> (Folder, Value) {
    let network =
        format!("[network]\nmcc = 1\nmnc = 1\ndelivery_retry = {{ seconds = {seconds}, retries = 1 }}");
    let deliveries = json!([{ "of": "short_number", "number": 5, "acknowledge": true }]);
    let part = json!({
        "subscribers": [{ "ssi": 7, "site": 1, "short_numbers": "own", "deliveries": deliveries }],
        "short_numbers": { "own": { "5": { "ssi": 0xABCDEF } } },
    });
    (Folder::with(&network), part)
}

fn next(client: &Client, page: &Value) -> Value {
    client.get(&format!("/v1/events?limit=1&wait=40&after={}", page["cursor"].as_str().unwrap())).expect(200)
}

#[test]
fn a_change_and_then_a_timer_each_give_a_pdu_that_can_be_read_again() {
    let (folder, part) = assigning(0.2);
    let server = folder.serve("");
    let client = server.client();
    let empty = client.get("/v1/events").expect(200);
    assert_eq!(empty["events"], json!([]));
    client.put("/v1/identities/7", part).expect(201);

    let first = next(&client, &empty);
    let event = &first["events"][0];
    assert_eq!((&event["type"], &event["to"]), (&json!("transmit"), &json!(7)));
    // A D-FACILITY (EN 300 392-2, 14.8.28) that names the destination.
    let bits = event["bits"].as_str().unwrap();
    assert!(bits.starts_with("10000") && bits.contains(&format!("{:024b}", 0xABCDEF)), "{bits}");

    let second = next(&client, &first);
    assert_eq!(second["events"], first["events"]);
    assert_ne!(second["cursor"], first["cursor"]);
    assert_eq!(next(&client, &empty), first);
    assert_eq!(client.metric("events_total"), 2);
    client.get("/v1/events?since=1").expect_error(400, "unknown parameter `since`");
    client.get("/v1/events?after=1").expect_error(400, "`cursor`");
}

#[test]
fn after_a_kill_the_delivery_resumes_and_an_old_cursor_skips_nothing() {
    let (folder, part) = assigning(3600.0);
    let server = folder.serve("");
    server.client().put("/v1/identities/7", part).expect(201);
    let before = server.client().get("/v1/events?wait=40").expect(200);
    drop(server);

    let server = folder.serve("");
    server.client().get("/v1/events?wait=40").expect(200);
    let after = next(&server.client(), &before);
    assert_eq!((&before["restarted"], &after["restarted"]), (&json!(false), &json!(true)));
    assert_eq!((&after["events"], &after["events"][0]["to"]), (&before["events"], &json!(7)));
}
