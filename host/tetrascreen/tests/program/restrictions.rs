//! Restrictions and `valid_until` in files, in the database and at the command line.

use serde_json::json;
use tetrascreen::network_file;

use crate::support::{Database, Run, file, run_with, screen};

const BERLIN: &str = "[network]\nmcc = 901\nmnc = 9999\ntime_zone = 'Europe/Berlin'\n";

fn exported(text: &str) -> Result<String, String> {
    let named =
        network_file::read_named(text.as_bytes(), "network.toml").map_err(|error| error.to_string())?;
    let mut out = Vec::new();
    network_file::write(&named, &mut out).unwrap();
    Ok(String::from_utf8(out).unwrap())
}

/// The value that an export gives `key`.
fn written(text: &str, key: &str) -> Result<String, String> {
    let export = exported(text)?;
    assert_eq!(exported(&export).as_ref(), Ok(&export));
    Ok(export.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(" = ")).unwrap().replace('"', ""))
}

fn valid_until(value: &str) -> Result<String, String> {
    written(&format!("{BERLIN}[[subscribers]]\nssi = 1\nvalid_until = {value}"), "valid_until")
}

fn restricting(keys: &str) -> String {
    format!("{BERLIN}[barring.b]\n[areas.here]\nfollow = 'cell'\n[restrictions.r]\nbarring = 'b'\n{keys}")
}

#[test]
fn dates_and_times_as_people_and_spreadsheets_write_them_are_the_same() {
    let cases = [
        (
            "2027-03-13",
            "2027-03-13|2027/3/13|2027.03.13|20270313|13.03.2027|13.3.27|13. 3. 2027|13/03/2027|3/13/2027|3/13/27|13-03-2027|\
             13 March 2027|13-Mar-27|13-MAR-2027|March 13, 2027|Sat, 13 Mar 2027|Saturday, March 13th, 2027|13th of March 2027|\
             13. März 2027|2027年3月13日|46459| 2027-03-13 |'2027-03-13|2027\u{2011}03\u{2011}13",
        ),
        (
            "2027-03-13T21:30:00",
            "2027-03-13 21:30|2027-03-13T21:30:00.250|13.03.2027, 21.30 Uhr|3/13/2027 9:30\u{202f}PM|13 Mar 2027 at 9:30 p.m.|\
             20270313T2130|13/03/2027 21h30|46459.8958333|46459,8958333",
        ),
        ("2027-03-14T00:00:00", "2027-03-13 24:00|3/14/2027 12:00 AM|14.03.2027 0:00"),
        (
            "2027-03-13T20:30:00Z",
            "2027-03-13T20:30Z|2027-03-13 20:30:00 UTC|2027-03-13T21:30:00+01:00|2027-03-13 15:30 -0500|\
             Sat, 13 Mar 2027 21:30:00 GMT+1|2027-03-13T21:30+01:00[Europe/Berlin]|2027-03-14T02:00+05:30",
        ),
        ("2027-04-04", "04/04/2027"),
        ("9999-12-31", "31.12.9999"),
    ];
    for (expected, forms) in cases {
        for form in forms.split('|') {
            assert_eq!(valid_until(&json!(form).to_string()).as_deref(), Ok(expected), "{form}");
        }
        assert_eq!(valid_until(expected).as_deref(), Ok(expected), "as one of TOML's own");
    }
}

#[test]
fn a_date_that_could_be_read_in_two_ways_or_in_none_is_a_mistake() {
    let swapped =
        "the day and the month could be swapped: write 2027-04-03 for 3 April, or 2027-03-04 for 4 March";
    let unreadable = "|2027-02-30|03.13.2027|13/13/2027|2027-03|13 March|tomorrow|2027-03-13 25:00|2027-03-13 13:00 pm|\
                      2027-03-13 9:5|2027-03-13 21:30 CET|2027-03-13 21:30[Asia/Tokyo]|2027-03-13T21:30+|21:30|7|é";
    let cases = [
        ("03/04/2027|3/4/27 10:00|03-04-2027", swapped),
        ("27-03-13", "could be first or last"),
        (unreadable, "is no date"),
    ];
    for (forms, cause) in cases {
        for form in forms.split('|') {
            assert!(
                valid_until(&json!(form).to_string()).is_err_and(|error| error.contains(cause)),
                "{form}"
            );
        }
    }
}

#[test]
fn windows_as_people_write_them_are_the_same() {
    let hours = |window: &str| written(&restricting(&format!("hours = [{{ {window} }}]")), "hours").unwrap();
    for days in [
        "'Mon – Fri'",
        "'Monday to Friday'",
        "'weekdays'",
        "['mo-we', 'Thurs.', 'fridays']",
        "'mon, tue,wed thu and fri'",
    ] {
        for (from, to) in [("'1:00'", "'5 pm'"), ("01:00:00", "'1700'")] {
            let window = format!("days = {days}, from = {from}, to = {to}");
            assert_eq!(hours(&window), "[{ days = mon-fri, from = 01:00, to = 17:00 }]", "{window}");
        }
    }
    assert_eq!(hours("days = 'fri-mon'"), "[{ days = mon,fri-sun, from = 00:00, to = 00:00 }]");
}

#[test]
fn each_mistake_names_its_cause() {
    let cases = [
        ("sites = []", "`sites` is empty: leave it out for every site"),
        ("callers = []", "`callers` is empty"),
        ("hours = []", "`hours` is empty"),
        ("area = 'here'", "not one that follows the caller"),
        ("area = 'her'", "there is no [areas.her]: did you mean \"here\"?"),
        ("hours = [{ days = 'mon-fry' }]", "takes days such as"),
        ("hours = [{ from = '01:00' }]", "`to` is missing"),
        ("hours = [{ from = '01:00', to = '25:00' }]", "is no time of day"),
        ("hours = [{ first_day = 2027-03-02, last_day = 2027-03-01 }]", "`last_day` is before `first_day`"),
        ("from = 2027-03-02\nuntil = 2027-03-01", "would never be in force"),
        ("[restrictions.'a \"b']\nbarring = 'b'", "letters, digits, _ and -"),
    ];
    for (keys, cause) in cases {
        let error = exported(&restricting(keys)).unwrap_err();
        assert!(error.contains("has a mistake") && error.contains(cause), "{error}");
    }
    for keys in ["until = 2027-03-01", "from = '2027-03-01 10:00'", "except_hours = [{ days = 'sun' }]"] {
        let error = exported(&restricting(keys).replace("time_zone = 'Europe/Berlin'", "")).unwrap_err();
        assert!(error.contains("needs `time_zone`"), "{error}");
        let error = exported(&restricting(keys).replace("Europe/", "")).unwrap_err();
        assert!(
            error.contains("has a mistake") && error.contains("did you mean \"Europe/Berlin\"?"),
            "{error}"
        );
    }
    assert!(exported(&restricting("until = 2027-03-01T10:00:00Z").replace("time_zone", "#")).is_ok());
}

#[test]
fn short_data_is_restricted_and_what_is_exempt_from_barring_is_not() {
    let network = format!(
        "{BERLIN}emergency = [{{ ssi = 112 }}]
        [barring.b]\nservices = ['speech', 'short_data']
        [short_numbers.s]\n1 = {{ ssi = 5, override_barring = true }}\n2 = {{ ssi = 5 }}
        [restrictions.r]\nbarring = 'b'\nsites = [11]
        [[subscribers]]\nssi = 1\nsite = 11\nshort_numbers = 's'"
    );
    let calls = [
        (json!({"from": 1, "short": 2}), true),
        (json!({"from": 9, "to": 5, "site": 11}), true),
        (json!({"from": 1, "to": 5, "service": "short_data"}), true),
        (json!({"from": 1, "to": 5, "service": "data"}), false),
        (json!({"from": 1, "to": 5, "site": 12}), false),
        (json!({"from": 9, "to": 5}), false),
        (json!({"from": 1, "short": 1}), false),
        (json!({"from": 1, "to": 5, "status": 40000}), false),
        (json!({"from": 1, "to": 5, "priority": 15}), false),
        (json!({"from": 1, "to": 112, "service": "short_data"}), false),
    ];
    let results =
        screen(network, calls.iter().map(|(call, _)| format!("{call}\n")).collect::<String>()).results();
    for ((call, is_barred), result) in calls.iter().zip(results) {
        let expected =
            if *is_barred { json!(["reject", "barred_service", "r"]) } else { json!(["allow", null, null]) };
        assert_eq!(json!([result["verdict"], result["reason"], result["restriction"]]), expected, "{call}");
    }
}

#[test]
fn screen_and_test_take_each_line_at_its_time() {
    let (network, calls) = (file("examples/metro.toml"), file("examples/metro.jsonl"));
    let verdicts: Vec<_> =
        screen(&network, &calls).results().iter().map(|it| it["verdict"] == "allow").collect();
    assert_eq!(verdicts, [true, false, false, false, true, false, true]);

    let test = |calls: String| run_with("test --network network.toml calls.jsonl", &network, calls);
    let failed = test(calls.replace("03-06 02:00", "03-05 02:00").replace("03-02 01:00", "03-02 00:59"));
    let rules: Vec<_> = failed
        .stdout
        .lines()
        .filter_map(|line| line.trim().strip_prefix("rule: ")?.split(',').next())
        .collect();
    assert_eq!(
        (failed.status, rules),
        (1, vec!["restrictions.contractors_by_day", "none stands in its way"])
    );
    let bad = test(calls.replace("2027-03-06", "6/3/2027"));
    assert!(
        bad.status == 1 && bad.stderr.contains("calls.jsonl:3: in `at`") && bad.stderr.contains("swapped"),
        "{}",
        bad.stderr
    );
}

#[test]
fn check_says_where_each_stands() {
    let network = restricting(
        "until = '2999-07-01 12:00'\n[restrictions.s]\nbarring = 'b'\nuntil = 2020-01-01\n[restrictions.t]\nbarring = 'b'\nenabled = false",
    );
    let report = run_with("check --network network.toml --json", &network, "").results().remove(0);
    let expected = json!([
        {"name": "r", "state": "in_force", "changes_at": "2999-07-01T10:00:00Z"},
        {"name": "s", "state": "ended", "changes_at": null},
        {"name": "t", "state": "disabled", "changes_at": null},
    ]);
    assert_eq!(report["restrictions"], expected);
    assert!(
        run_with("check --network network.toml", &network, "")
            .stdout
            .contains("in force until 2999-07-01 12:00 CEST")
    );
}

#[test]
fn a_database_keeps_them_and_they_follow_their_list_through_a_merge_and_an_undo() {
    let metro = file("examples/metro.toml");
    let database = Database::of(&metro);
    let before = database.export();
    assert_eq!(Ok(&before), exported(&metro).as_ref());
    let is_barred = |group: u32| {
        let call = format!("call --from 7001 --to {group} --group --at 2027-03-02T12:00 --json");
        Run::of(&mut database.program(&call)).results()[0]["rule"]["name"]
            == "restrictions.contractors_by_day"
    };
    let moved = "[network]\nmcc = 901\nmnc = 4000\n[barring.no_track_group]\ntetra.bar = ['901400000000050']";
    assert_eq!(database.import("--merge ", moved).status, 0);
    assert_eq!([50, 60].map(is_barred), [true, false]);
    assert_eq!(Run::of(&mut database.program("undo")).status, 0);
    assert_eq!(([50, 60].map(is_barred), database.export()), ([false, true], before));
}

#[test]
fn valid_until_comes_from_a_spreadsheet() {
    let database = Database::of(BERLIN);
    let import = |rows: &str| {
        database.write("radios.csv", &format!("ISSI;Valid until\n{rows}"));
        Run::of(&mut database.program("import --subscribers radios.csv"))
    };
    assert_eq!(import("1;13.03.2027\n2;3/13/2027\n3;2027-03-13\n").status, 0);
    assert_eq!(import("3;\n").status, 0);
    assert!(
        database
            .export()
            .ends_with("ssi = \"1-2\"\nvalid_until = \"2027-03-13\"\n\n[[subscribers]]\nssi = 3\n")
    );
    let swapped = import("4;03/04/2027\n").stderr;
    assert!(
        swapped.contains("row 2, column B (Valid until)") && swapped.contains("could be swapped"),
        "{swapped}"
    );
}
