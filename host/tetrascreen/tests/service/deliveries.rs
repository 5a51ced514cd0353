//! Starting, listing and repeating deliveries.

use serde_json::{Value, json};

use crate::support::{Client, Folder};

const NETWORK: &str = r#"
network = { mcc = 1, mnc = 1, delivery_retry = { seconds = 3600, retries = 0 } }
barring.staff = { external = { bar = ["09"] } }
barring.strict = { external = { bar_all = true } }
short_numbers.desk = { 1 = { ssi = 100 }, 2 = { ssi = 200 } }
subscribers = [
    { ssi = "1-3", name = "=Tram", site = 1, barring = "staff", short_numbers = "desk" },
    { ssi = 4, barring = "staff" },
    { ssi = 5, site = 1, barring = "strict" },
]
"#;

fn post(client: &Client, path: &str, body: Value) -> Value {
    client.send("POST", &format!("/v1/deliveries{path}"), body.to_string()).expect(200)
}

fn column(client: &Client, query: &str, key: &str) -> Vec<Value> {
    let page = client.get(&format!("/v1/deliveries?{query}")).expect(200);
    page["deliveries"].as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

/// Whom the events after the first `skip` go to.
fn told(client: &Client, skip: usize) -> Vec<Value> {
    let page = client.get("/v1/events").expect(200);
    page["events"].as_array().unwrap().iter().skip(skip).map(|event| event["to"].clone()).collect()
}

fn answer(client: &Client, radio: u32, result: &str) {
    let ack = json!({ "type": "boc_inform_user_ack", "users": format!("1-1-{radio}"), "result": result });
    client.screen(json!({ "from": radio, "ss": ack }));
}

#[test]
fn each_state_is_listed_counted_and_stored_and_the_silent_are_sent_it_again() {
    let folder = Folder::with(NETWORK);
    let server = folder.serve("");
    let (client, request) = (server.client(), json!({ "service": "barring", "identities": "1-9" }));
    let before = tetrascreen_service::time::now();
    assert_eq!(post(&client, "", request.clone()), json!({ "identities": 5, "deliveries": 5 }));
    answer(&client, 1, "accepted");
    answer(&client, 2, "failed");
    let states = ["delivered", "refused", "unanswered", "untried", "unsendable"];
    assert_eq!(column(&client, "", "state"), states);
    assert_eq!(column(&client, "", "progress"), ["delivered", "refused", "waiting", "waiting", "refused"]);
    assert_eq!(column(&client, "progress=waiting&identities=4-5&service=boc", "ssi"), [4]);
    let sent = column(&client, "state=unanswered", "sent")[0].as_str().unwrap().to_owned();
    assert!(
        before[..16] <= sent[..16] && sent <= tetrascreen_service::time::now().replace('.', "~"),
        "{sent}"
    );
    for state in states {
        assert_eq!(client.metric(&format!(r#"deliveries{{service="barring",state="{state}"}}"#)), 1);
    }
    let listed = folder.run("deliveries --db network.db --state unanswered");
    assert!(listed.lines().nth(1).unwrap().split_whitespace().eq([
        "3",
        "barring",
        "unanswered",
        "1",
        &sent,
        "=Tram"
    ]));
    assert!(
        client
            .get("/v1/deliveries?format=csv")
            .text
            .contains("1,'=Tram,1,barring,,true,delivered,delivered,,\r\n")
    );

    assert_eq!(post(&client, "", request)["deliveries"], 0);
    assert_eq!(told(&client, 0), [1, 2, 3]);
    let revision = client.metric("revision");
    let again = folder.run(&format!("deliveries --url http://{} --again --json", server.address));
    assert_eq!((again.trim(), client.metric("revision")), (r#"{"deliveries":2,"identities":2}"#, revision));
    assert_eq!(told(&client, 3), [2, 3]);
    answer(&client, 3, "accepted");
    assert_eq!(column(&client, "state=delivered", "ssi"), [1, 3]);
}

#[test]
fn an_edit_of_the_list_takes_the_claim_back_and_a_late_answer_does_not_renew_it() {
    let folder = Folder::with(NETWORK);
    let server = folder.serve("");
    let client = server.client();
    post(&client, "", json!({ "service": "barring", "identities": "1-2" }));
    answer(&client, 1, "accepted");
    let list = json!({ "barring": { "staff": { "external": { "bar": ["08"] } } } });
    for _ in 0..2 {
        client.put("/v1/barring/staff", list.clone()).expect(200);
    }
    assert_eq!(told(&client, 2), [1, 2]);
    assert_eq!(client.get("/v1/events").json["events"][2]["meaning"]["ss"][0]["bar"], json!(["08"]));

    // Radio 2's first answer may be to the old list.
    for states in [["delivered", "unanswered"], ["delivered", "delivered"]] {
        (1..=2).for_each(|radio| answer(&client, radio, "accepted"));
        assert_eq!(column(&client, "", "state"), states);
    }
    client.patch("/v1/identities/1", json!({ "barring": null })).expect(200);
    client.patch("/v1/identities/2", json!({ "deliveries": null })).expect(200);
    assert_eq!(column(&client, "", "removal"), [true]);
}

#[test]
fn pages_end_on_a_whole_radio_and_mistakes_are_named() {
    let folder = Folder::with(NETWORK);
    let server = folder.serve("");
    let client = server.client();
    let start = format!("deliveries --url http://{} --start --service sna --identities 1-5", server.address);
    assert_eq!(folder.run(&start), "Started 6 deliveries to 3 identities.\n");
    let first = client.get("/v1/deliveries?limit=3").expect(200);
    assert_eq!((&first["cursor"], &first["counts"]["unanswered"]), (&json!(2), &json!(6)));
    assert_eq!(column(&client, "after=2", "number"), [1, 2]);
    assert_eq!(client.get("/v1/deliveries?after=2&limit=1").json["cursor"], Value::Null);
    assert_eq!(
        folder.run(&format!("deliveries --url http://{} --number 2 --json", server.address)).lines().count(),
        3
    );

    client.get("/v1/deliveries?state=silent").expect_error(400, "`state` takes one of untried, unanswered,");
    client.get("/v1/deliveries?identities=9-1").expect_error(400, "`identities` takes");
    let refused = |body: Value| client.send("POST", "/v1/deliveries", body.to_string());
    refused(json!({ "service": "area", "identities": 1 })).expect_error(422, "nobody in 1 has any area");
    refused(json!({ "service": "barring" })).expect_error(400, "`identities`");
}
