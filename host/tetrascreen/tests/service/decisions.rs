//! The decision log.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::support::{Client, Folder, Server, example, wait_until};

const LOG: &str = "--decisions decisions.db";

fn calls() -> [Value; 5] {
    [
        json!({ "from": 2001, "to": 16777184, "external": "0033123456", "priority": 3 }),
        json!({ "from": 2001, "short": 1 }),
        json!({ "from": 7001, "site": 1, "to": 2001, "service": "data" }),
        json!({ "from": 2001, "to": 50, "group": true, "area": 1 }),
        json!({ "from": 3001, "to": 2001, "status": 40123 }),
    ]
}

/// Screens `calls`, and waits until the log has dealt with `count` in all.
fn screen(client: &Client, calls: &[Value], count: u64) {
    client.send("POST", "/v1/screen/batch", json!({ "calls": calls }).to_string()).expect(200);
    wait_until(|| {
        client.metric("decisions_logged_total") + client.metric("decisions_dropped_total") == count
    });
}

fn found(client: &Client, query: &str) -> Vec<Value> {
    serde_json::from_value(client.get(&format!("/v1/decisions?{query}")).expect(200)["decisions"].take())
        .unwrap()
}

#[test]
fn it_says_why_a_call_was_refused_and_by_which_revision() {
    let folder = Folder::example();
    let server = folder.serve(LOG);
    let client = server.client();
    client.screen(calls()[0].clone());
    client.patch("/v1/identities/2001", json!({ "suspended": true })).expect(200);
    screen(&client, &calls()[..1], 2);

    let mut all = found(&client, "from=2001&verdict=reject&since=1h");
    assert_eq!((&all[0]["rule"], &all[0]["revision"]), (&json!("subscriber 2001"), &json!(2)));
    let first = all[1].as_object_mut().unwrap();
    assert!(first.remove("id").is_some() && first.remove("at").is_some());
    let call = json!({ "from": 2001, "site": 2, "to": 16777184, "external": "0033123456", "service": "speech", "priority": 3 });
    let expected = json!({
        "call": call,
        "called": { "mcc": 901, "mnc": 4000, "ssi": 16777184, "external": "0033123456" },
        "verdict": "reject", "reason": "barred_address", "rule": "barring.staff", "revision": 1, "decided_by": "host",
    });
    assert_eq!(all[1], expected);
    assert_eq!(fs::metadata(folder.file("decisions.db")).unwrap().permissions().mode() & 0o077, 0);
}

#[test]
fn it_is_filtered_and_paged_newest_first_and_holds_no_content() {
    let folder = Folder::example();
    let server = folder.serve(LOG);
    let client = server.client();
    screen(&client, &calls(), 5);
    let callers =
        |query: &str| json!(found(&client, query).iter().map(|it| &it["call"]["from"]).collect::<Vec<_>>());
    let all = found(&client, "");
    for (query, expected) in [
        ("", json!([3001, 2001, 7001, 2001, 2001])),
        ("to=100", json!([2001])),
        ("to=2001&verdict=allow", json!([3001])),
        ("verdict=reject", json!([7001, 2001])),
        ("reason=barred_outside_group", json!([7001])),
        ("external=00+33+123456", json!([2001])),
        ("until=2020-01-01", json!([])),
        (&format!("since={0}&until={0}&limit=1", &all[0]["at"].as_str().unwrap()[..10]), json!([3001])),
        (&format!("after={}", all[1]["id"]), json!([3001])),
    ] {
        assert_eq!(callers(query), expected, "{query}");
    }
    let cursor = &client.get("/v1/decisions?limit=3").expect(200)["cursor"];
    assert_eq!(
        client.get(&format!("/v1/decisions?limit=2&before={cursor}")).expect(200),
        json!({ "decisions": all[3..], "cursor": null })
    );
    assert_eq!(all[0]["call"], json!({ "from": 3001, "site": 4, "to": 2001, "service": "short_data" }));
    client.get("/v1/decisions?reason=barred").expect_error(400, "barred_address");
    client.get("/v1/decisions?since=yesterday").expect_error(400, "an age such as 24h");

    let summary = client.get("/v1/decisions/summary").expect(200);
    assert_eq!(
        summary["counts"].as_array().unwrap().iter().map(|it| it["count"].as_u64().unwrap()).sum::<u64>(),
        5
    );
    assert_eq!(summary["callers"], json!([{ "ssi": 2001, "count": 1 }, { "ssi": 7001, "count": 1 }]));

    let printed = folder.run("log decisions.db --json");
    assert_eq!(printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>(), all);
    let csv = client.get("/v1/decisions?format=csv").text;
    assert_eq!(folder.run("log decisions.db --format csv"), csv);
    assert!(csv.contains(",2001,2,16777184,,'0033123456,speech,false,,3,,reject,barred_address,"), "{csv}");
    let table = folder.run("log decisions.db --from 7001");
    let row: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().skip(1).collect();
    assert_eq!(row.join(" "), "7001 1 2001, data reject barred_outside_group barring.contractors");
}

#[test]
fn a_proposal_is_tried_on_the_logged_calls() {
    let folder = Folder::example();
    let server = folder.serve(LOG);
    let client = server.client();
    screen(&client, &calls(), 5);
    fs::write(folder.file("proposal.toml"), example("network.toml").replace(r#"["0044"]"#, r#"["0033"]"#))
        .unwrap();
    assert_eq!(folder.run("log decisions.db --json --compare network.toml"), "");
    let changed: Value =
        serde_json::from_str(&folder.run("log decisions.db --json --compare proposal.toml")).unwrap();
    assert_eq!(
        (&changed["before"]["reason"], &changed["after"]["verdict"]),
        (&json!("barred_address"), &json!("allow"))
    );

    let list =
        json!({ "barring": { "staff": { "external": { "bar": ["00", "0900"], "except": ["0033"] } } } });
    let trial = client.put("/v1/barring/staff?dry_run=true", list).expect(202);
    assert_eq!(trial["calls"], json!({ "log": "all", "replayed": 5, "changed": 1, "examples": [changed] }));
    assert_eq!(trial["differences"][0]["subject"], "barring.staff");
    assert_eq!(client.screen(calls()[0].clone())["verdict"], "reject");
}

#[test]
fn it_is_off_by_default_and_can_keep_rejections_only() {
    let folder = Folder::example();
    folder.serve("").client().get("/v1/decisions").expect_error(404, "--decisions");
    let server = folder.serve("--decisions decisions.db --rejections-only");
    server.client().send("POST", "/v1/screen/batch", json!({ "calls": calls() }).to_string()).expect(200);
    server.signal("TERM");
    server.finish();
    assert_eq!(folder.run("log decisions.db --json").lines().count(), 2);

    for other in ["network.db", "network.toml"] {
        let before = fs::read(folder.file(other)).unwrap();
        let output = folder
            .program(&format!("serve --network network.toml --listen 127.0.0.1:0 --decisions {other}"))
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("this is not a decision log"));
        assert!(fs::read(folder.file(other)).unwrap() == before);
    }
}

#[test]
fn what_is_too_old_or_too_much_is_deleted() {
    let folder = Folder::example();
    let server = folder.serve(LOG);
    screen(&server.client(), &calls(), 5);
    drop(server);
    let db = rusqlite::Connection::open(folder.file("decisions.db")).unwrap();
    db.execute("UPDATE decisions SET id = id - iif(caller = 2001, 3, 1) * 86400000000", []).unwrap();

    let server = folder.serve("--decisions decisions.db --decisions-days 2 --decisions-mib 1");
    let client = server.client();
    wait_until(|| found(&client, "").len() == 2);
    for round in 1..=10 {
        screen(&client, &vec![json!({ "from": round, "to": 1 }); 3000], round * 3000);
    }
    let bytes: u32 = db
        .query_row("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size", [], |row| {
            row.get(0)
        })
        .unwrap();
    assert!(bytes < 3 << 19, "{bytes}");
    assert_eq!((found(&client, "from=1").len(), found(&client, "from=10").len()), (0, 100));
}

#[test]
fn a_log_that_is_full_or_locked_changes_no_verdict_and_no_definition() {
    let folder = Folder::example();
    let script =
        r#"ulimit -f 512; exec "$0" serve --db network.db --listen 127.0.0.1:0 --decisions decisions.db"#;
    let server = Server::start(&mut folder.command("sh", ["-c", script, env!("CARGO_BIN_EXE_tetrascreen")]));
    let client = server.client();
    let (refused, mut count) = (vec![calls()[2].clone(); 4000], 0);
    let mut screen_more = || {
        count += 4000;
        let dropped = client.metric("decisions_dropped_total");
        screen(&client, &refused, count);
        client.metric("decisions_dropped_total") > dropped
    };

    let db = rusqlite::Connection::open(folder.file("decisions.db")).unwrap();
    db.execute_batch("BEGIN IMMEDIATE").unwrap();
    assert!(screen_more());
    drop(db);
    wait_until(&mut screen_more);

    assert_eq!(client.screen(calls()[2].clone())["reason"], "barred_outside_group");
    client.patch("/v1/identities/7001", json!({ "barring": null })).expect(200);
    assert_eq!(client.screen(calls()[2].clone())["verdict"], "allow");
    assert_eq!(client.get("/v1/health").expect(200)["store"], "ok");
}
