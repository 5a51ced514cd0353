//! `/v1/restrictions`, on the manual's metro.

use std::net::UdpSocket;
use std::time::Duration;

use serde_json::{Value, json};
use tetrascreen::calls_file::Call;
use tetrascreen::driver::translate;
use tetrascreen::{Outcome, Reason};
use tetrascreen_layout::Record;
use tetrascreen_layout::screening::Verdict;

use crate::support::{Client, Folder, Server, example, wait_until};

const INCIDENT: &str = "/v1/restrictions/incident";
const GAUGE: &str = "restriction_in_force{name=\"incident\"}";

fn metro() -> Folder {
    Folder::with(&example("metro.toml"))
}

fn chat() -> Value {
    json!({"from": 2001, "to": 2002, "site": 11})
}

fn is_barred(client: &Client) -> bool {
    client.screen(chat())["restriction"] == "incident"
}

fn over_udp(server: &Server, call: &Value) -> Outcome {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(50))).unwrap();
    let call = Call::from_json(&call.to_string()).unwrap();
    let datagram: Vec<_> = [0, 0].into_iter().chain(translate::encode(&call.request(), 0).unwrap()).collect();
    socket.send_to(&datagram, server.udp.unwrap()).unwrap();
    let mut reply = [0; 100];
    socket.recv(&mut reply).unwrap();
    translate::decision(Verdict::from_bytes(&reply[2..]).unwrap()).unwrap().outcome
}

#[test]
fn one_request_keeps_stations_for_essential_calls_and_everything_shows_it() {
    let folder = metro();
    let server = folder.serve("--udp 127.0.0.1:0 --decisions decisions.db");
    let client = server.client();
    assert!(!is_barred(&client) && client.metric(GAUGE) == 0);
    wait_until(|| client.metric("decisions_logged_total") == 1);
    let on = json!({"enabled": true, "until": "2h"});
    assert_eq!(client.patch(&format!("{INCIDENT}?dry_run=true"), on.clone()).expect(202)["changed"], 1);
    let moved = json!({"enabled": true, "sites": [11]});
    assert_eq!(client.patch(&format!("{INCIDENT}?dry_run=true"), moved).expect(202)["calls"]["changed"], 1);
    let shown = client.patch(INCIDENT, on).expect(200);
    assert!(shown["state"] == "in_force" && shown["changes_at"] == shown["definition"]["until"], "{shown}");

    assert!(is_barred(&client));
    assert_eq!(over_udp(&server, &chat()), Outcome::Reject(Reason::BarredAddress));
    for (from, to, site) in [(2001, 50, 11), (2001, 112, 12), (100, 2002, 11), (2001, 2002, 21)] {
        assert_eq!(client.screen(json!({"from": from, "to": to, "site": site}))["verdict"], "allow");
    }
    assert_eq!(
        client.screen(json!({"from": 2001, "to": 2002, "site": 11, "at": "2999-01-01"}))["verdict"],
        "reject"
    );
    let tried = |at| {
        client.send(
            "POST",
            "/v1/explain",
            json!({"from": 2001, "to": 2002, "site": 11, "at": at}).to_string(),
        )
    };
    assert_eq!(tried("2999-01-01").expect(200)["verdict"], "allow");
    tried("1/2/2999").expect_error(400, "could be swapped");

    assert!(
        client.get("/v1/health").expect(200)["restrictions"].as_array().unwrap().contains(&json!("incident"))
    );
    assert_eq!(client.metric(GAUGE), 1);
    let listed = client.get("/v1/restrictions").expect(200);
    assert_eq!((&listed["time_zone"], &listed["restrictions"][1]), (&json!("Europe/Berlin"), &shown));
    wait_until(|| client.metric("decisions_logged_total") == 8);
    let logged = client.get("/v1/decisions?verdict=reject").expect(200);
    assert!(
        logged["decisions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| &it["rule"])
            .eq([&json!("restrictions.incident"); 3])
    );

    drop(server);
    let server = folder.serve("");
    let client = server.client();
    assert!(is_barred(&client));
    client.send("POST", "/v1/undo", "{}").expect(204);
    assert!(!is_barred(&client));
    client.send("DELETE", INCIDENT, "").expect(204);
    client.get(INCIDENT).expect(404);
    assert!(!client.get("/v1/metrics").text.contains(GAUGE));
}

#[test]
fn it_ends_unprompted_and_is_not_switched_on_again_with_its_old_end() {
    let folder = metro();
    let server = folder.serve("");
    let client = server.client();
    client.patch(INCIDENT, json!({"enabled": true})).expect(200);
    assert!(is_barred(&client));
    client.patch(INCIDENT, json!({"until": "2s"})).expect(200);
    wait_until(|| !is_barred(&client));
    assert_eq!(client.get(INCIDENT).expect(200)["state"], "ended");
    assert_eq!((client.metric(GAUGE), client.metric("revision")), (0, 3));

    let refusal = client.patch(INCIDENT, json!({"enabled": true})).expect(422);
    assert!(refusal["mistakes"][0]["cause"].as_str().unwrap().contains("has passed"), "{refusal}");
    assert_eq!(
        client.patch(INCIDENT, json!({"enabled": true, "until": null})).expect(200)["changes_at"],
        Value::Null
    );
    assert!(is_barred(&client));
}

#[test]
fn a_restriction_follows_its_list_and_its_area_and_they_cannot_be_taken_from_it() {
    let folder = metro();
    let server = folder.serve("");
    let client = server.client();
    let area = |shape| client.put("/v1/areas/red", json!({"areas": {"red": shape}}));
    area(json!({"circle": {"lat": 53.63, "lon": 10.0, "radius_km": 2}})).expect(201);
    client.put(INCIDENT, json!({"barring": "essential_only", "area": "red"})).expect(200);
    assert!(!is_barred(&client));
    client.put("/v1/sites/11", json!({"sites": [{"id": 11, "lat": 53.63, "lon": 10.0}]})).expect(200);
    assert!(is_barred(&client));
    area(json!({"sites": [12]})).expect(200);
    assert!(!is_barred(&client));
    client.send("POST", "/v1/undo", "{}").expect(204);
    assert!(is_barred(&client));
    client
        .put("/v1/barring/essential_only", json!({"barring": {"essential_only": {"services": ["data"]}}}))
        .expect(200);
    assert!(!is_barred(&client));

    let cause = |refusal: Value| refusal["mistakes"][0].to_string();
    assert!(cause(area(json!({"follow": "cell"})).expect(422)).contains("in restrictions.incident"));
    for path in ["/v1/areas/red", "/v1/barring/essential_only"] {
        client.send("DELETE", path, "").expect_error(409, "by the restrictions incident");
    }
    client.send("POST", "/v1/undo", r#"{"change": 2}"#).expect_error(409, "restrictions.incident");
    let no_zone = client.patch("/v1/settings", json!({"network": {"time_zone": null}}));
    assert!(cause(no_zone.expect(422)).contains("restrictions.contractors_by_day"));
    let misspelt = cause(client.put("/v1/restrictions/new", json!({"barring": "essential_onl"})).expect(422));
    assert!(misspelt.contains("/barring") && misspelt.contains("did you mean"), "{misspelt}");
    client.put("/v1/restrictions/a%22b", json!({"barring": "essential_only"})).expect(422);
    client.with("if-match", "\"old\"").patch(INCIDENT, json!({"enabled": false})).expect(412);
}

#[test]
fn a_logged_call_is_replayed_at_its_own_time() {
    let folder = metro();
    let server = folder.serve("--decisions decisions.db");
    let client = server.client();
    client.screen(chat());
    wait_until(|| client.metric("decisions_logged_total") == 1);
    let at = client.get("/v1/decisions").expect(200)["decisions"][0]["at"].take();
    assert_eq!(
        serde_json::from_str::<Value>(&folder.run("log decisions.db --format calls")).unwrap()["at"],
        at
    );
    let second: tetrascreen::time::Timestamp = at.as_str().unwrap().parse().unwrap();
    let next = second + Duration::from_secs(1);
    wait_until(|| tetrascreen::time::Timestamp::now() > next);
    for (key, changed) in [("until", 1), ("from", 0)] {
        let keys = json!({"barring": "essential_only", key: next.to_string()});
        assert_eq!(
            client.put(&format!("{INCIDENT}?dry_run=true"), keys).expect(202)["calls"]["changed"],
            changed
        );
    }
}

#[test]
fn a_radio_past_its_validity_is_listed_as_suspended() {
    let folder = metro();
    let server = folder.serve("");
    let client = server.client();
    client.patch("/v1/identities/2001", json!({"valid_until": "31.12.2020"})).expect(200);
    assert_eq!(client.screen(chat())["reason"], "suspended");
    let listed = client.get("/v1/identities?suspended=true").expect(200);
    assert_eq!(
        (&listed["identities"][0]["ssi"], &listed["identities"][0]["valid_until"]),
        (&json!(2001), &json!("2020-12-31"))
    );
    client.patch("/v1/identities/2001", json!({"valid_until": null})).expect(200);
    assert_eq!(client.screen(chat())["verdict"], "allow");
}

#[test]
fn a_restriction_in_a_polygon_follows_the_sites_inside_it() {
    let folder = metro();
    let server = folder.serve("");
    let client = server.client();
    let ring = json!([[9.9, 53.5], [10.1, 53.5], [10.1, 53.6], [9.9, 53.6], [9.9, 53.5]]);
    client.put("/v1/areas/centre", json!({"areas": {"centre": {"polygon": [[ring]]}}})).expect(201);
    client.put(INCIDENT, json!({"barring": "essential_only", "area": "centre"})).expect(200);
    assert!(is_barred(&client));
    client.put("/v1/sites/11", json!({"sites": [{"id": 11, "lat": 53.7, "lon": 10.0}]})).expect(200);
    assert!(!is_barred(&client));
    client.send("POST", "/v1/undo", "{}").expect(204);
    client
        .put("/v1/barring/essential_only", json!({"barring": {"essential_only": {"services": ["speech"]}}}))
        .expect(200);
    assert!(is_barred(&client));
    drop(server);
    assert!(is_barred(&folder.serve("").client()));
}

#[test]
fn an_import_that_lifts_a_restriction_in_force_says_so() {
    let folder = metro();
    let server = folder.serve("");
    server.client().patch(INCIDENT, json!({"enabled": true})).expect(200);
    let url = format!("--url http://{}", server.address);
    let warns = |target: &str| {
        let said = folder.program(&format!("import {target} network.toml")).output().unwrap().stderr;
        String::from_utf8(said)
            .unwrap()
            .matches("warning: the network file lifts restrictions.incident,")
            .count()
    };
    let targets = ["--dry-run --db network.db", &format!("--dry-run {url}"), &url, &url];
    assert_eq!(targets.map(warns), [1, 1, 1, 0]);
}
