//! Listing, searching and exporting.

use std::fs;

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn identities_are_searched_and_paged() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    client.patch("/v1/identities/2600", json!({ "name": "ZÜRICH crew", "suspended": true })).expect(200);
    let page = |query: &str| client.get(&format!("/v1/identities?{query}")).expect(200);
    for (query, expected) in [
        ("name=CREW", json!(["2500-2599", 2600, "2601-2999"])),
        ("name=z%C3%BCrich", json!([2600])),
        ("suspended=true", json!([2600])),
        ("kind=group", json!([50])),
        ("site=4", json!([3001])),
        ("uses=areas.mountain", json!([50, "2000-2499"])),
        ("after=7009", json!(["7010-7019"])),
        ("after=16777215", json!([])),
    ] {
        let found: Value =
            page(query)["identities"].as_array().unwrap().iter().map(|it| it["ssi"].clone()).collect();
        assert_eq!(found, expected, "{query}");
    }
    let first = json!({ "ssi": 50, "kind": "group", "name": "Snow clearing", "areas": { "1": "mountain" } });
    assert_eq!(page("limit=1"), json!({ "identities": [first], "cursor": 50 }));
    assert_eq!(page("limit=1&after=3001")["cursor"], Value::Null);

    let workshops = json!({ "name": "workshops", "users": 500, "definition": { "sites": [1, 4] } });
    assert_eq!(client.get("/v1/areas?name=SHOP").expect(200)["definitions"], json!([workshops]));
}

#[test]
fn names_stay_text_in_csv_and_it_imports_as_it_was() {
    let folder = Folder::example();
    let server = folder.serve("");
    let client = server.client();
    for (ssi, name) in (2001..).zip(["=cmd()", "+1", "-1", "@SUM(A1)", "007", "'quoted", "a,\"b\""]) {
        client.patch(&format!("/v1/identities/{ssi}"), json!({ "name": name })).expect(200);
    }
    client
        .put("/v1/barring/=list", json!({ "barring": { "=list": { "external": { "bar": ["00"] } } } }))
        .expect(201);
    client.patch("/v1/identities/3001", json!({ "accepts_from": [], "barring": "=list" })).expect(200);

    let csv = client.get("/v1/identities?format=csv").text;
    for row in
        ["2001,'=cmd(),", "2002,'+1,", "2003,'-1,", "2004,'@SUM(A1),", "2005,'007,", r#"2007,"a,""b""","#]
    {
        assert!(csv.contains(&format!("\r\n{row}subscriber,2,")), "{row} in {csv}");
    }
    assert!(client.get("/v1/barring?format=csv").text.contains("\r\n'=list,1,external.bar,'00\r\n"));
    fs::write(folder.file("all.csv"), csv).unwrap();
    let said = folder.run("import --db network.db --dry-run --subscribers all.csv");
    assert!(said.contains("no changes"), "{said}");
    assert_eq!(client.get("/v1/export").text, folder.run("export --db network.db"));
}
