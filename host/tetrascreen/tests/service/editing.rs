//! Named definitions, the settings, and single keys of a fleet.

use serde_json::{Value, json};

use crate::support::{Client, Folder};

fn verdict(client: &Client, from: u32, external: &str) -> Value {
    client.screen(json!({ "from": from, "to": 16777184, "external": external }))["verdict"].take()
}

fn list(name: &str, bar: &str) -> Value {
    json!({ "barring": { name: { "external": { "bar": [bar] } } } })
}

#[test]
fn a_named_list_changes_for_all_its_users_and_that_lasts() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let reader = client.with("if-match", client.get("/v1/barring/staff").header("etag"));
    assert_eq!(reader.put("/v1/barring/staff", list("staff", "07")).expect(200), list("staff", "07"));
    reader.put("/v1/barring/staff", list("staff", "08")).expect(412);
    client.put("/v1/areas/mountain", json!({ "areas": { "mountain": { "sites": [2, 4] } } })).expect(200);
    drop(server);

    let server = folder.serve("");
    let client = server.client();
    assert_eq!([2000, 2999, 3001].map(|from| verdict(&client, from, "0712")), ["reject", "reject", "allow"]);
    assert_eq!(
        client.screen(json!({ "from": 2001, "to": 50, "group": true, "area": 1 }))["area_sites"],
        json!([2, 4])
    );
    let driver = json!({
        "ssi": 2001, "name": "Drivers", "site": 2, "barring": "staff", "short_numbers": "staff",
        "areas": { "1": "mountain", "2": "workshops" },
    });
    assert_eq!(client.get("/v1/identities/2001").expect(200)["subscribers"][0], driver);

    client.send("DELETE", "/v1/barring/staff", "").expect_error(409, "by 1000");
    client.patch("/v1/identities/2000-2999", json!({ "barring": null })).expect(200);
    client.send("DELETE", "/v1/barring/staff", "").expect(204);
    client.get("/v1/barring/staff").expect(404);
}

#[test]
fn lists_that_are_equal_for_a_while_keep_their_own_users() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let own = json!({ "subscribers": [{ "ssi": 3001, "barring": "own" }], "barring": list("own", "07")["barring"] });
    client.put("/v1/identities/3001", own).expect(200);
    for name in ["staff", "contractors"] {
        client.put(&format!("/v1/barring/{name}"), list(name, "07")).expect(200);
    }
    drop(server);

    let server = folder.serve("");
    let client = server.client();
    client.put("/v1/barring/contractors", list("contractors", "08")).expect(200);
    assert_eq!([2001, 3001, 7001].map(|from| verdict(&client, from, "0712")), ["reject", "reject", "allow"]);
    client.put("/v1/barring/staff", list("staff", "09")).expect(200);
    assert_eq!([2001, 3001, 7001].map(|from| verdict(&client, from, "0912")), ["reject", "allow", "allow"]);
}

#[test]
fn a_put_that_detaches_a_radio_from_a_named_list_says_so() {
    let folder = Folder::example();
    let server = folder.serve("");
    let (client, path) = (server.client(), "/v1/identities/2001");
    let mut part = client.get(path).expect(200);
    assert_eq!(client.put(path, part.clone()).expect(200), part);
    part["barring"]["staff"]["external"]["bar"] = json!(["07"]);
    let reply = client.put(path, part).expect(200);
    let [warning] = &reply["warnings"].as_array().unwrap()[..] else { panic!("{reply}") };
    assert_eq!((&warning["code"], &warning["subject"]), (&json!("detached"), &json!("barring.staff")));
    assert_eq!([2001, 2002].map(|from| verdict(&client, from, "0712")), ["reject", "allow"]);
    assert_eq!(client.put(path, reply).expect(200)["warnings"], Value::Null);
}

#[test]
fn a_patch_neither_conflicts_with_a_registration_nor_undoes_one() {
    let folder = Folder::example();
    let server = folder.serve("");
    let (client, path) = (server.client(), "/v1/identities/2490-2510");
    let reader = client.with("if-match", client.get(path).header("etag"));
    client.put("/v1/registrations/2499", json!({ "site": 4 })).expect(200);
    reader.patch(path, json!({ "suspended": true, "areas": { "2": null } })).expect(200);
    reader.patch(path, json!({ "suspended": false })).expect(412);
    drop(server);

    let server = folder.serve("");
    let client = server.client();
    let driver = json!({
        "ssi": 2499, "name": "Drivers", "site": 4, "suspended": true, "barring": "staff", "short_numbers": "staff",
        "areas": { "1": "mountain" },
    });
    assert_eq!(client.get("/v1/identities/2499").expect(200)["subscribers"][0], driver);
    assert_eq!(client.get("/v1/identities/2500").expect(200)["subscribers"][0]["name"], "Track crews");
    assert_eq!(
        [2489, 2490, 2510, 2511].map(|from| verdict(&client, from, "0712")),
        ["allow", "reject", "reject", "allow"]
    );
    assert_eq!(verdict(&client, 2499, "112"), "allow");
    let renamed =
        client.patch("/v1/identities/2499-2500", json!({ "name": "Drivers", "suspended": null })).expect(200);
    assert_eq!(
        (&renamed["subscribers"][1]["name"], verdict(&client, 2500, "0712")),
        (&json!("Drivers"), json!("allow"))
    );
}

#[test]
fn a_setting_is_changed_alone() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let mut expected = client.get("/v1/settings").expect(200);
    expected["network"]["unlisted"] = "reject".into();
    assert_eq!(
        client.patch("/v1/settings", json!({ "network": { "unlisted": "reject" } })).expect(200),
        expected
    );
    drop(server);

    let server = folder.serve("");
    let client = server.client();
    assert_eq!([verdict(&client, 9, "0712"), verdict(&client, 9, "112")], ["reject", "allow"]);
    expected["network"]["unlisted"] = Value::Null;
    client.put("/v1/settings", expected).expect(200);
    assert_eq!(verdict(&client, 9, "0712"), "allow");
}

#[test]
fn a_mistake_is_named_at_its_key_and_changes_nothing() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    for (method, path, body, at, cause) in [
        ("PATCH", "identities/2001", r#"{"suspend": true}"#, "/suspend", "did you mean"),
        ("PATCH", "identities/2001", r#"{"barring": "staf"}"#, "/barring", "no [barring.staf]"),
        ("PATCH", "identities/2001", r#"{"site": 1}"#, "/site", "registrations"),
        ("PATCH", "identities/2001", r#"{"name": "a", "name": "b"}"#, "/name", "duplicate"),
        ("PATCH", "identities/0-3000", r#"{"suspended": true}"#, "/suspended", "suspended"),
        ("PATCH", "settings", r#"{"network": {"mcc": 5000}}"#, "/network/mcc", "1023"),
        (
            "PUT",
            "barring/staff",
            r#"{"barring": {"staff": {"services": ["fax"]}}}"#,
            "/barring/staff/services/0",
            "fax",
        ),
        ("PUT", "barring/staff", r#"{"barring": {"other": {}}}"#, "", "[barring.staff]"),
    ] {
        let mistake = &client.send(method, &format!("/v1/{path}"), body).expect(422)["mistakes"][0];
        assert!(
            mistake["at"] == at && mistake["cause"].as_str().unwrap().contains(cause),
            "{body}: {mistake}"
        );
    }
    client.patch("/v1/identities/9", json!({ "suspended": true })).expect(404);
    client
        .patch("/v1/identities/2001?dryrun=true", json!({ "suspended": true }))
        .expect_error(400, "dry_run");
    assert_eq!(client.metric("revision"), 1);
}

#[test]
fn the_first_releases_routes_ignore_any_query_key_but_a_near_miss_of_dry_run() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let site = json!({ "sites": [{ "id": 9, "lat": 46.6, "lon": 8.0 }] });
    for key in ["dryrun", "dry-run", "DryRun", "dry", "dyr_run", "dri_run", "dr_run", "is_dry_run"] {
        client.put(&format!("/v1/sites/9?{key}=true"), site.clone()).expect_error(400, "dry_run");
        client.send("DELETE", &format!("/v1/identities/7001?{key}=true"), "").expect_error(400, "dry_run");
    }
    client.put("/v1/barring/new?trace=1", json!({ "barring": { "new": {} } })).expect_error(400, "`trace`");
    assert_eq!(client.metric("revision"), 1);

    let query = "trace=1&trace=2&user=Audry&laundry&differences=all";
    client.put(&format!("/v1/sites/9?{query}"), site).expect(201);
    client.send("DELETE", &format!("/v1/identities/7001?{query}"), "").expect(204);
}
