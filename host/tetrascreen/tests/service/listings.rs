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
        ("ssi=7001,9,50,7001", json!([50, 7001])),
        ("ssi=2590-2605,2598-2610", json!(["2590-2599", 2600, "2601-2605", "2606-2610"])),
        ("ssi=100,2000-2999,16777215&name=crew&after=2600", json!(["2601-2999"])),
    ] {
        let found: Value =
            page(query)["identities"].as_array().unwrap().iter().map(|it| it["ssi"].clone()).collect();
        assert_eq!(found, expected, "{query}");
    }
    client.get("/v1/identities?ssi=7,9-8").expect_error(400, "`ssi` takes identities and ranges");
    let first = json!({ "ssi": 50, "kind": "group", "name": "Snow clearing", "areas": { "1": "mountain" } });
    assert_eq!(page("limit=1"), json!({ "identities": [first], "cursor": 50 }));
    assert_eq!(page("limit=1&after=3001")["cursor"], Value::Null);

    let workshops = json!({ "name": "workshops", "users": 500, "definition": { "sites": [1, 4] } });
    assert_eq!(client.get("/v1/areas?name=SHOP").expect(200)["definitions"], json!([workshops]));
    for (omitted, expected) in [
        ("users", json!({ "name": "workshops", "definition": { "sites": [1, 4] } })),
        ("definition", json!({ "name": "workshops", "users": 500 })),
        ("users,definition", json!({ "name": "workshops" })),
    ] {
        assert_eq!(client.get(&format!("/v1/areas?omit={omitted}")).expect(200)["definitions"][1], expected);
    }
}

#[test]
fn each_of_many_lists_has_its_own_users_even_where_two_are_alike() {
    let mut network = String::from("[network]\nmcc = 901\nmnc = 1\n");
    for list in 10..90 {
        let (prefix, first) = (list / 2, list * 1000);
        network += &format!("[barring.l{list}]\nexternal.bar = ['{prefix}']\n");
        network += &format!("[[subscribers]]\nssi = '{first}-{}'\nbarring = 'l{list}'\n", first + list - 1);
    }
    let folder = Folder::with(&network);
    let server = folder.serve("");
    let expected: Value = (10..90).map(|list| json!({ "name": format!("l{list}"), "users": list })).collect();
    assert_eq!(server.client().get("/v1/barring?omit=definition").expect(200)["definitions"], expected);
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
