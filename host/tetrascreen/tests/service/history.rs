//! Searching the changes, and undoing one.

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn changes_are_found_by_subject_author_and_time() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    client.with("x-author", "Anna").patch("/v1/identities/2001", json!({ "suspended": true })).expect(200);
    client.put("/v1/barring/staff", json!({ "barring": { "staff": { "services": ["data"] } } })).expect(200);
    let page = |query: &str| client.get(&format!("/v1/changes?{query}")).expect(200);
    for (query, expected) in [
        ("since=1h", json!([3, 2, 1])),
        ("author=anna", json!([2])),
        ("subject=barring.staff", json!([3, 1])),
        ("until=2020-01-01", json!([])),
        ("before=3&limit=1", json!([2])),
    ] {
        let found: Value =
            page(query)["changes"].as_array().unwrap().iter().map(|it| it["number"].clone()).collect();
        assert_eq!(found, expected, "{query}");
    }
    let latest = page("limit=1");
    assert_eq!((&latest["cursor"], &latest["changes"][0]["action"]), (&json!(3), &json!("edit")));
    let difference = &client.get("/v1/changes/2").expect(200)["differences"][0];
    assert_eq!(
        (&difference["subject"], &difference["after"]),
        (&json!("subscribers 2001"), &json!({ "suspended": true }))
    );
    client.get("/v1/changes/4").expect(404);
}

#[test]
fn a_change_is_undone_while_serving_unless_it_has_been_changed_since() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    let undo = |query: &str, body: Value| client.send("POST", &format!("/v1/undo{query}"), body.to_string());
    let verdict = || client.screen(json!({ "from": 2001, "to": 2002 }))["verdict"].take();
    let original = client.get("/v1/export").text;
    for service in ["data", "speech"] {
        client
            .put("/v1/barring/staff", json!({ "barring": { "staff": { "services": [service] } } }))
            .expect(200);
    }
    undo("", json!({ "change": 2 })).expect_error(409, "barring.staff");
    assert_eq!(undo("?dry_run=true", json!({})).expect(202)["differences"][0]["subject"], "barring.staff");
    assert_eq!(verdict(), "reject");

    undo("", json!({})).expect(204);
    assert_eq!(verdict(), "allow");
    undo("", json!({ "change": 2 })).expect(204);
    assert_eq!(client.get("/v1/export").text, original);
    assert_eq!(client.get("/v1/changes").expect(200)["changes"][0]["undoes"], 2);
    undo("", json!({ "change": 99 })).expect(404);
}
