//! What each way of changing a definition does to its deliveries.

use serde_json::{Value, json};
use tetrascreen::network_file::Part;
use tetrascreen::pdu::ss::Direction;
use tetrascreen::swmi::{Change, Progress};
use tetrascreen::{Event, Screener, SiteId, Ssi, plain, store};

use crate::fixtures::{by, parse, range, text_of};
use crate::support::Database;

const RADIO: Ssi = Ssi::from_low_bits(7);
const NETWORK: &str = r#"
network = { mcc = 1, mnc = 1 }
areas.yard = { sites = [1], assignment = "unacknowledged" }
barring.staff = { external = { bar = ["09"] } }
short_numbers.desk = { 1 = { ssi = 100 } }
access_priority.high = { all = { low = 5, high = 7 } }
[[subscribers]]
ssi = 7
site = 1
areas = { 1 = "yard" }
barring = "staff"
short_numbers = "desk"
access_priority = "high"
"#;
const ASKED: &str =
    r#"deliveries = [{ of = "barring" }, { of = "short_number", number = 1 }, { of = "access_priority" }]"#;

/// The SS PDUs that are sent.
fn sent(events: Vec<Event>) -> Vec<Value> {
    let pdus = events.into_iter().filter_map(|event| match event {
        Event::Transmit { pdu, .. } => plain::describe(pdu.as_bits(), Direction::Downlink),
        _ => None,
    });
    pdus.flat_map(|pdu| serde_json::from_str::<Value>(&pdu).unwrap()["ss"].as_array().unwrap().clone())
        .collect()
}

fn types(events: Vec<Event>) -> Vec<Value> {
    sent(events).into_iter().map(|pdu| pdu["type"].clone()).collect()
}

/// A database in which the radio has been sent all four.
fn delivered() -> (Database, Screener) {
    let database = Database::of(&format!("{NETWORK}{ASKED}"));
    let mut screener = Screener::open(database.path()).unwrap();
    assert_eq!(types(screener.start()), ["sna_assign", "boc_inform_user", "as_assign", "ap_define2"]);
    (database, screener)
}

fn reload(screener: &mut Screener, text: &str) -> Vec<Value> {
    sent(screener.replace(parse(text), &by("ops")).unwrap())
}

#[test]
fn an_edit_or_import_that_changes_nothing_sends_nothing_and_is_no_change() {
    let (database, mut screener) = delivered();
    let history = database.history();
    for text in [NETWORK.to_owned(), format!("{NETWORK}{ASKED}")] {
        assert!(reload(&mut screener, &text).is_empty());
        let part = text.replace("network = { mcc = 1, mnc = 1 }", "");
        assert_eq!(screener.set(Part::Identities(range(7, 7)), &part, &by("ops")).unwrap(), []);
    }
    let list = "barring.staff = { external = { bar = ['09'] } }";
    assert_eq!(screener.define("barring", "staff", list, &by("ops")).unwrap(), []);
    drop(screener);
    assert!(database.import("", &format!("{NETWORK}{ASKED}")).stdout.contains("no changes"));
    assert_eq!(Screener::open(database.path()).unwrap().start(), []);
    assert_eq!(database.history(), history);
}

#[test]
fn only_what_has_changed_is_sent_and_the_history_holds_only_the_edit() {
    let (database, mut screener) = delivered();
    let records = database.history().len();
    let list = "short_numbers.desk = { 1 = { ssi = 100 }, 2 = { ssi = 200 } }";
    let assign = json!([{ "number": 2, "ssi": 200, "mcc": 1, "mnc": 1 }]);
    assert_eq!(
        sent(screener.define("short_numbers", "desk", list, &by("ops")).unwrap())[0]["numbers"],
        assign
    );
    assert_eq!(database.history().len(), records + 1);
    assert_eq!(
        sent(screener.undo(None, &by("ops")).unwrap())[0]["numbers"],
        json!([{ "number": 2, "delete": true }])
    );

    let lifted = Change::Barring { identities: RADIO.into(), barring: None };
    assert_eq!(sent(screener.apply(&[lifted], &by("ops")).unwrap())[0]["change"], "remove");
}

#[test]
fn a_removal_is_sent_and_lost_levels_become_the_defaults() {
    let (_database, mut screener) = delivered();
    let speech_only = reload(&mut screener, &NETWORK.replace("{ all =", "{ speech ="));
    let defaults = [
        json!({ "services": ["data", "connection_oriented_packet_data", "connectionless_packet_data"], "low": 2, "high": 4 }),
        json!({ "services": ["short_data", "status"], "low": 1, "high": 4 }),
    ];
    assert_eq!(
        speech_only[0]["levels"],
        json!([{ "services": ["speech"], "low": 5, "high": 7 }, defaults[0], defaults[1]])
    );

    let bare = reload(&mut screener, NETWORK.split_once("areas = ").unwrap().0);
    let deleted = json!([{ "number": 1, "delete": true }]);
    assert_eq!(
        [&bare[0]["numbers"], &bare[1]["change"], &bare[2]["areas"]],
        [&deleted, &json!("remove"), &deleted]
    );
    assert_eq!(
        (&bare[3]["levels"][0]["services"][0], &bare[3]["levels"][0]["high"]),
        (&json!("speech"), &json!(4))
    );
}

#[test]
fn an_area_is_sent_as_its_assignment_says() {
    let mut screener = Screener::new(parse(NETWORK));
    assert_eq!(
        sent(screener.start()),
        [json!({ "type": "as_assign", "areas": [{ "number": 1, "sites": [1] }] })]
    );
    assert_eq!(reload(&mut screener, &NETWORK.replace("unack", "ack"))[0]["acknowledge"], true);
    assert!(
        reload(&mut screener, &NETWORK.replace("unacknowledged", "none").replace("[1]", "[2]")).is_empty()
    );
    assert_eq!(screener.network().profile(RADIO).unwrap().deliveries().count(), 0);

    // No PDU holds 40 sites, so the radio is told to forget the area, and that is no delivery.
    let wide = reload(&mut screener, &NETWORK.replace("[1]", &format!("{:?}", Vec::from_iter(0..40))));
    assert_eq!(wide[0]["areas"], json!([{ "number": 1, "delete": true }]));
    assert_eq!(
        screener.network().profile(RADIO).unwrap().deliveries().next().unwrap().1.progress,
        Progress::Refused
    );
}

#[test]
fn a_site_that_enters_a_polygon_has_that_area_sent_again() {
    let square = "polygon = [[[[8, 46], [9, 46], [9, 47], [8, 47], [8, 46]]]]";
    let database = Database::of(&NETWORK.replace("sites = [1]", square));
    let mut screener = Screener::open(database.path()).unwrap();
    assert_eq!(types(screener.start()), ["as_assign"]);
    let mut add = |id, lat| {
        let site = format!("sites = [{{ id = {id}, lat = {lat}, lon = 8.5 }}]");
        sent(screener.set(Part::Site(SiteId::new(id).unwrap()), &site, &by("ops")).unwrap())
    };
    assert!(add(2, 48.0).is_empty());
    assert_eq!(add(3, 46.5)[0]["areas"][0]["sites"], json!([3]));
    assert_eq!(text_of(&store::load_named(database.path()).unwrap()), text_of(screener.named_network()));
}

#[test]
fn an_export_that_is_edited_and_loaded_elsewhere_sends_what_was_edited() {
    let export = text_of(delivered().1.named_network());
    assert_eq!(Screener::new(parse(&export)).start(), []);
    assert_eq!(
        types(Screener::new(parse(&export.replace(r#""09""#, r#""08""#))).start()),
        ["boc_inform_user"]
    );
}

#[test]
fn a_restore_sends_what_has_changed_since_the_backup() {
    let (database, mut screener) = delivered();
    let backup = database.0.path().join("backup.db");
    store::backup(database.path(), &backup).unwrap();
    assert_eq!(reload(&mut screener, &NETWORK.replace("09", "08"))[0]["bar"], json!(["08"]));
    drop(screener);
    store::restore(database.path(), backup, &by("ops")).unwrap();
    let notices = sent(Screener::open(database.path()).unwrap().start());
    assert_eq!((notices.len(), &notices[0]["bar"]), (1, &json!(["09"])));
}

#[test]
fn a_delivery_that_is_set_to_waiting_in_so_many_words_starts_again() {
    let (_database, mut screener) = delivered();
    let part = Part::Identities(range(7, 7));
    let text = screener.get(part).unwrap().replacen(r#""delivered""#, r#""waiting""#, 1);
    assert_eq!(types(screener.set(part, &text, &by("ops")).unwrap()), ["sna_assign"]);
}

/// That database has areas whose `assignment` its release ignored.
#[test]
fn the_upgrade_of_a_database_starts_no_delivery() {
    let database = Database::blank();
    let db = rusqlite::Connection::open(database.path()).unwrap();
    db.execute_batch(include_str!("../program/format-1/dump.sql")).unwrap();
    drop(db);
    let before = store::load_named(database.path()).unwrap();
    let mut screener = Screener::open(database.path()).unwrap();
    assert_eq!(screener.replace(before.clone(), &by("ops")).unwrap(), []);
    assert_eq!(text_of(screener.named_network()), text_of(&before));

    let deliveries = |screener: &Screener| -> usize {
        screener.network().profiles().map(|(it, users)| it.deliveries().count() * users as usize).sum()
    };
    let (count, _) = (deliveries(&screener), screener.start());
    assert_eq!(deliveries(&screener), count);
}
