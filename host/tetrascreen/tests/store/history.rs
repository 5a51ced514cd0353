//! What the history records, and how it is searched.

use std::fs;

use serde_json::json;
use tetrascreen::store::{self, Author};
use tetrascreen::swmi::Change;
use tetrascreen::{Mni, SiteId, Tsi};

use crate::fixtures::{NETWORK, by, parse, range, set};
use crate::support::{Database, HOME};

fn recorded(database: &Database, change: impl FnOnce()) -> Vec<String> {
    let before = database.history().len();
    change();
    database.history().split_off(before)
}

#[test]
fn an_edit_of_a_shared_list_is_one_record_and_lists_keep_their_names() {
    let database = Database::holding(NETWORK);
    assert_eq!(
        recorded(&database, || database.put(&NETWORK.replace("\"09\"", "\"00\""))),
        [
            r#"operator ops: change barring.staff: { external = { bar = ["09"] } } -> { external = { bar = ["00"] } }"#
        ]
    );
    assert_eq!(
        recorded(&database, || set(&mut database.open(), 200, "name = 'Guard'\nbarring = 'closed'").unwrap()),
        [r#"operator ops: change subscribers 200: { barring = "staff" } -> { barring = "closed" }"#]
    );
}

#[test]
fn registrations_stay_out_in_an_import_too() {
    let database = Database::holding(NETWORK);
    let moved = Change::Registration { identities: range(100, 150), site: SiteId::new(7) };
    assert_eq!(recorded(&database, || drop(database.open().apply(&[moved], &by("ops")).unwrap())), [""; 0]);
    assert_eq!(recorded(&database, || database.put(&NETWORK.replace("site = 1", "site = 2"))), [""; 0]);
    assert_eq!(
        recorded(&database, || database.put(&NETWORK.replace("Drivers", "Crew"))),
        [r#"operator ops: change subscribers 100-199: { name = "Drivers" } -> { name = "Crew" }"#]
    );
    assert!(database.history().iter().all(|record| !record.contains("site =")));
}

/// `count` subscribers with a name and a site each, every `step` identities, who share a list of `strings`.
fn fleet(count: u32, step: u32, strings: u32) -> String {
    let list: Vec<_> = (0..strings).map(|number| format!("0{number:04}")).collect();
    let entry = |n| {
        format!("[[subscribers]]\nssi = {}\nname = 'R{n}'\nsite = {}\nbarring = 'all'\n", n * step, n % 97)
    };
    format!("{HOME}[barring.all]\nexternal.bar = {list:?}\n") + &(0..count).map(entry).collect::<String>()
}

#[test]
fn a_definition_for_a_fleet_is_one_record_wherever_its_radios_are() {
    let database = Database::holding(&fleet(2000, 1, 1));
    let user = Author::User(Tsi { mni: Mni::new(901, 9999).unwrap(), ssi: range(1, 1).first() });
    let change = Change::Barring { identities: range(0, 9999), barring: None };
    assert_eq!(
        recorded(&database, || drop(database.open().apply(&[change], &user).unwrap())),
        [r#"user 901-9999-1: change subscribers 0-1999: { barring = "all" } -> {}"#]
    );
}

#[test]
fn a_large_import_is_one_record_and_all_its_differences_are_listed() {
    let database = Database::holding(HOME);
    assert_eq!(
        recorded(&database, || database.put(&fleet(1500, 2, 1))),
        ["operator ops: add changes: { added = 1501, changed = 0, removed = 0 }"]
    );
    let listed = database.run("history 2").stdout;
    let last = r#"add subscribers 2998: { name = "R1499", barring = "all" }"#;
    assert_eq!((listed.lines().count(), listed.lines().last()), (1501, Some(last)));
    assert!(database.run("history --subject 2998").stdout.ends_with(&format!("0 removed\n    {last}\n")));
    let page = store::differences(database.path(), 2, None, 1499, 1).unwrap().unwrap();
    assert_eq!((page.len(), &*page[0].subject), (1, "subscribers 2996"));
}

#[test]
fn the_size_follows_the_file_whether_or_not_a_list_has_a_name() {
    for has_names in [true, false] {
        let [short, long] = [1, 1000].map(|strings| {
            let (database, named) = (Database::blank(), parse(&fleet(1000, 2, strings)));
            let network = if has_names { named } else { named.network().clone().into() };
            store::import(database.path(), &network, &by("ops")).unwrap();
            fs::metadata(database.path()).unwrap().len()
        });
        // The list is 9 kB of text.
        assert!(long - short < 50_000, "{short} and {long} bytes");
    }
}

#[test]
fn changes_are_found_by_subject_author_and_date() {
    let database = Database::holding(NETWORK);
    let edited = NETWORK.replace("\"09\"", "\"00\"");
    assert_eq!(database.import("--author Anna ", &edited).status, 0);
    assert_eq!(
        database
            .import("--author Annabel ", &edited.replace("Depot", "Yard").replace("Guard", "Porter"))
            .status,
        0
    );
    let found = |options: &str| {
        let changes = database.run(&format!("history --json {options}")).objects();
        changes.iter().map(|change| change["number"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    let all = database.run("history --json").objects();
    let [last_day, first_day] = [0, 2].map(|index| &all[index]["at"].as_str().unwrap()[..10]);
    let second = all[1]["at"].as_str().unwrap();
    for (options, numbers) in [
        ("--subject barring.staff", &[2, 1][..]),
        ("--subject Staff", &[2, 1]),
        ("--subject barring.closed", &[1]),
        ("--subject sites", &[3, 1]),
        ("--subject 200", &[3, 1]),
        ("--subject 150-160", &[1]),
        ("--subject groups", &[1]),
        ("--subject 201", &[]),
        ("--author anna", &[2]),
        ("--author anna --subject 200", &[]),
        ("--limit 2", &[3, 2]),
        (&format!("--since {first_day} --until {last_day}"), &[3, 2, 1]),
        (&format!("--since {second}"), &[3, 2]),
        (&format!("--until {second}"), &[2, 1]),
        (&format!("--until {}", second.replace('Z', "+01:00")), &[]),
        ("--until 2001-01-01", &[]),
    ] {
        assert_eq!(found(options), numbers, "{options}");
    }
    assert_eq!(
        all[0]["differences"][0],
        json!({ "subject": "site 1", "before": { "name": "Depot" }, "after": { "name": "Yard" } })
    );
    for wrong in ["01/02/2026", "2026-02-30", "2026-03-01T25:00", "2461000.50", "yesterday"] {
        let run = database.run(&format!("history --since {wrong}"));
        assert!(run.status == 2 && run.stderr.contains("write a date as 2026-03-01"), "{wrong}");
    }
    assert_eq!(database.run("history 4").stderr, "error: the history has no change 4\n");
}
