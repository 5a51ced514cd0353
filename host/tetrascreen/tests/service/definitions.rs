//! Reading and changing definitions, and the history of that.

use serde_json::{Value, json};

use crate::support::{Folder, Server};

fn last_record(server: &Server) -> Value {
    server.client().get("/v1/history").expect(200)["records"].as_array().unwrap().last().unwrap().clone()
}

#[test]
fn what_is_read_can_be_edited_and_put_back() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let mut part = client.get("/v1/identities/7001").expect(200);
    let entry = json!({
        "ssi": 7001, "name": "Tunnel contractor", "site": 3, "closed_user_group": 70, "barring": "contractors"
    });
    let barring = json!({ "contractors": { "outside_closed_user_group": true, "services": ["data"] } });
    assert_eq!(part, json!({ "subscribers": [entry], "barring": barring }));

    let name = "\"]\n[x] \\ \u{7f}\u{0} Zürich 🚂";
    part["subscribers"][0]["name"] = name.into();
    part["subscribers"][0]["barring"] = Value::Null;
    let stored = client.with("x-author", "night shift").put("/v1/identities/7001", part).expect(200);
    assert_eq!(stored["subscribers"][0]["name"], name);
    assert_eq!(client.screen(json!({ "from": 7001, "to": 2001 }))["verdict"], "allow");
    assert_eq!(client.screen(json!({ "from": 7002, "to": 2001 }))["verdict"], "reject");

    let record = last_record(&server);
    assert_eq!(record["author"], "operator night shift via loopback");
    assert_eq!(
        (&record["subject"], &record["after"]),
        (&json!("subscribers 7001"), &json!({ "name": name }))
    );
    let page = client.get(&format!("/v1/history?after={}", record["id"])).expect(200);
    assert_eq!(page, json!({ "cursor": record["id"], "records": [] }));
    assert_eq!(client.get("/v1/history?after=1&limit=2").expect(200)["cursor"], 3);
}

#[test]
fn access_rules_and_whole_numbers_are_set_read_and_obeyed() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let part = json!({
        "barring": {
            "of_9000": { "services": ["short_data"], "external": { "bar_all": true, "except_exactly": ["0311"] } }
        },
        "subscribers": [
            { "ssi": 9000, "accepts_from": [100], "barring": "of_9000" },
            { "ssi": 9001, "suspended": true }
        ]
    });
    client.put("/v1/identities/9000-9001", part.clone()).expect(201);
    assert_eq!(client.get("/v1/identities/9000-9001").expect(200), part);
    for (call, reason) in [
        (json!({ "from": 2001, "to": 9000 }), json!("not_accepted")),
        (json!({ "from": 9001, "to": 2001 }), json!("suspended")),
        (json!({ "from": 9000, "to": 16777184, "external": "0312" }), json!("barred_address")),
        (json!({ "from": 9000, "to": 16777184, "external": "+41311" }), Value::Null),
    ] {
        assert_eq!(client.screen(call)["reason"], reason);
    }
}

#[test]
fn a_site_is_added_and_removed() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let group_sites =
        || client.screen(json!({ "from": 2001, "to": 50, "group": true, "area": 1 }))["area_sites"].take();
    let site = json!({ "id": 9, "lat": 46.565, "lon": 7.97 });
    client.put("/v1/sites/9", json!({ "sites": [{ "id": 9.0, "lat": 46.565, "lon": 7.97 }] })).expect(201);
    assert_eq!(group_sites(), json!([2, 3, 9]));
    let network = client.get("/v1/network").expect(200);
    assert_eq!((&network["network"]["mnc"], &network["sites"][4]), (&json!(4000), &site));

    client.send("DELETE", "/v1/sites/9", "").expect(204);
    assert_eq!(group_sites(), json!([2, 3]));
    client.get("/v1/sites/9").expect(404);
    let record = last_record(&server);
    assert_eq!((&record["author"], &record["after"]), (&json!("operator loopback"), &Value::Null));
}

#[test]
fn a_change_from_a_stale_copy_is_refused() {
    let folder = Folder::example();
    let server = folder.serve("");
    let (client, path) = (server.client(), "/v1/identities/3001");
    let named = |name| json!({ "subscribers": [{ "ssi": 3001, "name": name }] });
    let reader = client.with("if-match", client.get(path).header("etag"));
    let first = reader.put(path, named("first"));
    reader.put(path, named("second")).expect_error(412, "has changed");
    reader.send("DELETE", path, "").expect(412);
    client.with("if-none-match", "*").put(path, named("third")).expect(412);
    for header in ["if-match", "if-none-match"] {
        let unquoted = client.with(header, first.header("etag").trim_matches('"'));
        unquoted.put(path, named("unquoted")).expect_error(400, "with its quotes");
    }
    assert_eq!(client.get(path).expect(200), named("first"));

    client.with("if-match", first.header("etag")).send("DELETE", path, "").expect(204);
    client.with("if-match", "*").put(path, named("fourth")).expect(412);
    client.with("if-none-match", "*").put(path, named("fifth")).expect(201);
}

#[test]
fn a_mistake_is_named_with_its_place_and_changes_nothing() {
    let folder = Folder::example();
    let server = folder.serve("");
    let (client, path) = (server.client(), "/v1/identities/2000-2009");
    let before = client.get(path).expect(200);
    for (body, at, cause) in [
        (
            r#"{"subscribers": [{"ssi": 2000}, {"site": null, "ssi": 2001, "barring": "staf"}]}"#,
            "/subscribers/1/barring",
            "no [barring.staf]",
        ),
        (
            r#"{"subscribers": [{"ssi": 2000}], "barring": {"a/b": {"external": {"bar": ["0", 44]}}}}"#,
            "/barring/a~1b/external/bar/1",
            "quotes",
        ),
        (r#"{"subscribers": [{"ssi": 2000}, {}]}"#, "/subscribers/1", "`ssi` is missing"),
        (r#"{"subscribers": [{"ssi": 2000, "baring": "staff"}]}"#, "/subscribers/0/baring", "unknown key"),
        (r#"{"subscribers": [{"ssi": 2000, "site": 1, "site": 2}]}"#, "/subscribers/0/site", "duplicate key"),
        (r#"{"subscribers": [{"ssi": 2010}]}"#, "/subscribers/0/ssi", "not within 2000-2009"),
        (r#"{"groups": []}"#, "", "at least one"),
    ] {
        let mistake = &client.send("PUT", path, body).expect(422)["mistakes"][0];
        assert!(
            mistake["at"] == at && mistake["cause"].as_str().unwrap().contains(cause),
            "{body}: {mistake}"
        );
    }
    let twice = client.put(path, json!({ "subscribers": [{ "ssi": 2000 }, { "ssi": 2000 }] })).expect(422);
    assert_eq!(twice["mistakes"][0]["clashes_with"], "/subscribers/0/ssi");
    client.put(path, json!({ "subscribers": [null] })).expect_error(400, "cannot hold null");
    client.put(path, json!([])).expect_error(400, "expected an object");
    client.send("PUT", path, format!(r#"{{"groups": {}"#, "[".repeat(9999))).expect(400);
    client.send("PUT", path, format!(r#"{{"groups": {}{}}}"#, "[".repeat(120), "]".repeat(120))).expect(422);
    client.get("/v1/identities/9-1").expect_error(400, "write 1-9");
    assert_eq!(client.get(path).expect(200), before);
}

#[test]
fn a_range_of_too_many_entries_is_refused() {
    let entries = String::from_iter((0..=1000).map(|it| format!("[[groups]]\nssi = {it}\nname = '{it}'\n")));
    let folder = Folder::with(&format!("[network]\nmcc = 1\nmnc = 1\n{entries}"));
    let server = folder.serve("");
    server.client().send("DELETE", "/v1/identities/0-2000", "").expect_error(422, "narrower");
    assert_eq!(server.client().get("/v1/identities/1-2000").expect(200)["groups"][999]["ssi"], 1000);
}

#[test]
fn a_network_file_keeps_its_names_has_no_history_and_is_never_written() {
    let folder = Folder::example();
    let start = || Server::start(&mut folder.program("serve --network network.toml --listen 127.0.0.1:0"));
    start().client().send("DELETE", "/v1/sites/1", "").expect(204);
    let server = start();
    assert_eq!(server.client().get("/v1/sites/1").expect(200)["sites"][0]["name"], "Valley depot");
    let part = json!({ "subscribers": [{ "ssi": 3002, "barring": "staff" }] });
    server.client().put("/v1/identities/3002", part).expect(201);
    server.client().get("/v1/history").expect_error(404, "--db");
}

#[test]
fn access_rules_are_put_read_back_and_in_force() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let part = json!({
        "subscribers": [{ "ssi": 11, "suspended": true }, { "ssi": 12, "accepts_from": [] }, { "ssi": 13, "barring": "few" }],
        "barring": { "few": { "services": ["short_data"], "external": { "bar_all": true, "except_exactly": ["0123"] } } },
    });
    client.put("/v1/identities/11-13", part.clone()).expect(201);
    assert_eq!(client.get("/v1/identities/11-13").expect(200)["subscribers"][1], part["subscribers"][1]);
    for (call, reason) in [
        (json!({ "from": 11, "to": 13 }), json!("suspended")),
        (json!({ "from": 13, "to": 12, "status": 0 }), Value::Null),
        (json!({ "from": 13, "to": 12 }), json!("not_accepted")),
        (json!({ "from": 13, "to": 11, "service": "short_data" }), json!("barred_service")),
        (json!({ "from": 13, "to": 16777184, "external": "(01) 23" }), Value::Null),
        (json!({ "from": 13, "to": 16777184, "external": "01234" }), json!("barred_address")),
    ] {
        assert_eq!(client.screen(call.clone())["reason"], reason, "{call}");
    }
}
