//! Two services as neighbouring networks.

use serde_json::{Value, json};

use crate::support::{Client, Folder, Server};

const HOME: &str = r#"
network = { mcc = 1, mnc = 1, peers = [{ mcc = 1, mnc = 2 }], isi_retry = { seconds = 3600, retries = 0 } }
barring.mute = { services = ["speech"] }
subscribers = [{ ssi = 7, barring = "mute" }]
"#;
const VISITED: &str = "network = { mcc = 1, mnc = 2, peers = [{ mcc = 1, mnc = 1 }], isi_retry = { seconds = 3600, retries = 0 } }";

struct Swmi {
    client: Client,
    /// How many of its events have been read.
    seen: usize,
    folder: Folder,
    server: Server,
}

fn start(network: &str, options: &str) -> Swmi {
    let folder = Folder::with(network);
    let server = folder.serve(options);
    Swmi { client: server.client(), seen: 0, folder, server }
}

/// Carries messages until there are none, and gives the other events.
fn carry(swmis: &mut [Swmi; 2]) -> Vec<Value> {
    let (mut others, mut idle) = (Vec::new(), 0);
    for from in (0..2).cycle() {
        let page = swmis[from].client.get("/v1/events").expect(200);
        let events = &page["events"].as_array().unwrap()[swmis[from].seen..];
        swmis[from].seen += events.len();
        for event in events {
            if event["type"] == "isi" {
                assert_eq!(event["mnc"], 2 - from);
                swmis[1 - from]
                    .client
                    .send("POST", &format!("/v1/isi/1-{}", from + 1), event["message"].to_string())
                    .expect(204);
            } else {
                others.push(event.clone());
            }
        }
        idle = if events.is_empty() { idle + 1 } else { 0 };
        if idle == 2 {
            break;
        }
    }
    others
}

/// Subscriber 7 of the first is in the second, as 900.
fn migrated() -> [Swmi; 2] {
    let mut swmis = [HOME, VISITED].map(|network| start(network, "--isi"));
    assert_eq!(
        swmis[1].client.put("/v1/visitors/1-1-7", json!({ "alias": 900, "site": 1 })).expect(200)["recorded"],
        true
    );
    assert_eq!(call(&swmis)["verdict"], "allow");
    swmis[0].client.send("PUT", "/v1/migrations/7/1-2", "").expect(200);
    assert_eq!(
        carry(&mut swmis),
        [json!({ "type": "profile_answered", "ssi": 7, "mcc": 1, "mnc": 2, "refused": [] })]
    );
    swmis
}

fn call(swmis: &[Swmi; 2]) -> Value {
    swmis[1].client.screen(json!({ "from": 900, "to": 5 }))
}

#[test]
fn a_visitors_barring_follows_it_and_its_interrogation_is_answered_from_home() {
    let mut swmis = migrated();
    assert_eq!(call(&swmis)["reason"], "barred_service");

    let result =
        swmis[1].client.screen(json!({ "from": 900, "ss": { "type": "boc_interrogate", "users": "1-1-7" } }));
    assert_eq!(result, json!({ "verdict": "handled", "decided_by": "host" }));
    let events = carry(&mut swmis);
    let answer = &events[0]["meaning"]["ss"][0];
    assert_eq!(
        (&events[0]["to"], &answer["type"], &answer["services"]),
        (&json!(900), &json!("boc_interrogate_ack"), &json!(["speech"]))
    );

    // An import that changes nothing leaves both ends as they are.
    for Swmi { folder, server, .. } in &swmis {
        assert!(
            folder
                .run(&format!("import --url http://{} network.toml", server.address))
                .contains("no changes")
        );
    }
    swmis[0]
        .client
        .put("/v1/barring/mute", json!({ "barring": { "mute": { "services": ["data"] } } }))
        .expect(200);
    carry(&mut swmis);
    assert_eq!(call(&swmis)["verdict"], "allow");

    swmis[1].client.send("DELETE", "/v1/visitors/1-1-7", "").expect(200);
    swmis[1].client.get("/v1/identities/900").expect(404);
    swmis[0].client.send("DELETE", "/v1/migrations/7/1-2", "").expect(200);
    assert_eq!(swmis[0].client.get("/v1/identities/7").json["subscribers"][0]["visited"], Value::Null);
}

#[test]
fn a_visitors_home_lifts_its_own_suspension_and_not_the_visited_networks() {
    let mut swmis = migrated();
    for (at, ssi, suspended, reason) in [
        (0, 7, true, "suspended"),
        (0, 7, false, "barred_service"),
        (1, 900, true, "suspended"),
        (0, 7, true, "suspended"),
        (0, 7, false, "suspended"),
        (1, 900, false, "barred_service"),
    ] {
        swmis[at]
            .client
            .patch(&format!("/v1/identities/{ssi}"), json!({ "suspended": suspended }))
            .expect(200);
        carry(&mut swmis);
        assert_eq!(call(&swmis)["reason"], reason, "{ssi}: {suspended}");
    }
}

#[test]
fn each_request_gets_its_response_and_a_mistake_changes_nothing() {
    let Swmi { client, server: _server, folder: _folder, .. } = start(HOME, "--isi");
    let post = |from: &str, body: Value| {
        client.send("POST", &format!("/v1/isi/{from}"), json!({ "id": 3, "body": body }).to_string())
    };
    // Routeing 000, and one SS PDU of service 4 (EN 300 392-9, table 27).
    post("1-2", json!({ "type": "call_unrelated", "bits": "000 0001 00000001100 000100 00101 0 0" }))
        .expect(204);
    post("1-2", json!({ "type": "call_related", "party": "1-2-9", "bits": "0" })).expect(204);
    post("1-2", json!({ "type": "profile_update", "user": "1-2-9", "subscribed": [], "profiles": [] }))
        .expect(204);
    let events = client.get("/v1/events").expect(200);
    let responses: Vec<_> =
        events["events"].as_array().unwrap().iter().map(|it| it["message"]["body"].clone()).collect();
    let unsupported = json!({ "type": "request_not_supported", "unsupported": [{ "service": 4 }] });
    assert_eq!(
        responses,
        [unsupported, json!({ "type": "invalid_info_element" }), json!({ "type": "unreachable" })]
    );
    responses.into_iter().for_each(|response| _ = post("1-2", response).expect(204));

    post("1-3", json!({ "type": "unreachable" }))
        .expect_error(409, "1-3 is not one of this network's `peers`");
    post("1", json!({ "type": "unreachable" })).expect_error(400, "MCC-MNC");
    post("1-2", json!({ "type": "call_unrelated", "bits": "2" })).expect_error(400, "bits are 0s and 1s");
    client.put("/v1/visitors/1-2-9", json!({ "alias": 7, "site": 1 })).expect_error(409, "7 cannot be lent");
    client.put("/v1/visitors/1-2-9", json!({ "alias": 8 })).expect(422);
    client.put("/v1/visitors/1-1-9", json!({ "alias": 8, "group": true })).expect_error(409, "this network");
    assert_eq!(client.send("PUT", "/v1/migrations/8/1-2", "").expect(200)["recorded"], false);
}

#[test]
fn without_a_carrier_a_message_is_reported_as_not_sent() {
    let Swmi { client, server: _server, folder: _folder, .. } = start(HOME, "");
    client.send("PUT", "/v1/migrations/7/1-2", "").expect(200);
    assert_eq!(
        client.get("/v1/events").json["events"],
        json!([{ "type": "isi_not_sent", "mcc": 1, "mnc": 2 }])
    );
    client
        .send("POST", "/v1/isi/1-2", r#"{"id": 0, "body": {"type": "unreachable"}}"#)
        .expect_error(409, "--isi");
}
