//! `tetrascreen check`

use std::collections::BTreeSet;

use serde_json::{Value, json};
use tetrascreen::check::WARNING_CODES;

use crate::support::{HOME, Run, file, program, run_with};

fn check(network: &str) -> Value {
    run_with("check --network network.toml --json", network, "").results().remove(0)
}

/// Each finding's line and code.
fn places(findings: &Value) -> Vec<(usize, &str)> {
    let findings = findings.as_array().unwrap().iter();
    findings.map(|it| (it["line"].as_u64().unwrap_or(0) as usize, it["code"].as_str().unwrap())).collect()
}

/// A comment names the warning that its line must get. No other line may get one.
const DOUBTFUL: [&str; 5] = [
    r#"
[network]
mcc = 901
mnc = 9999
international_prefix = "011"
emergency = [
    { ssi = 1 },
    { ssi = 900, external = "112" },
    { ssi = 901 }, # unknown_emergency
]
[[sites]]
id = 7
lat = 60
lon = 10
[[sites]]
id = 3 # site_at_zero
lat = 0
lon = 0
[areas.reaches]
circle = { lat = 64.4, lon = 10, radius_km = 491 }
[areas.falls_short] # empty_area
circle = { lat = 64.4, lon = 10, radius_km = 490 }
[areas.listed] # unknown_site
sites = [7, 8]
[areas.local] # no_location_areas
follow = "location_area"
[areas.twin_of_listed] # unknown_site unused
sites = [7, 8]
[barring.strings]
external.bar = [ # no_dial_plan priority_15_opens
    "011",
    "+44", # redundant_bar
    "0113312",
    "+49",
]
external.except = [
    "+33",
    "011331", # useless_exception
    "01149", # useless_exception
    "0", # useless_exception
]
tetra.bar = [
    "901999916777215",
    "90199992", # never_applies
    "+262",
    "26#", # never_applies
    "9019999000000011", # never_applies
]
[barring.confined]
outside_closed_user_group = true
external = { bar = ["0"] } # never_applies
[barring.silent]
services = ["speech", "data"]
tetra = { bar = ["2"] } # never_applies
[barring.blank] # bars_nothing unused
[short_numbers.all]
1 = { ssi = 1 }
2 = { ssi = 900 }
3 = { ssi = 555 } # unknown_destination
4 = { ssi = 555, mcc = 262, mnc = 1 }
5 = { ssi = 900, external = "+1202", override_barring = true }
[short_numbers.abroad]
1 = { ssi = 900, external = "+1202" }
[[subscribers]]
ssi = 1
barring = "strings"
short_numbers = "all"
may_define = ["0-1"]
areas = { 1 = "reaches", 2 = "falls_short", 3 = "listed", 4 = "local" }
[[subscribers]]
ssi = 2 # barred_short_number
barring = "strings"
short_numbers = "abroad"
[[subscribers]]
ssi = "10-19" # isolated
barring = "confined"
[[subscribers]]
ssi = 20 # isolated
barring = "confined"
closed_user_group = 1
[[subscribers]]
ssi = "21-22"
barring = "confined"
closed_user_group = 2
[[subscribers]]
ssi = 30 # unknown_site empty_authority
site = 8
barring = "silent"
may_interrogate = ["5000-5999"]
"#,
    r#"
subscribers = [
    { ssi = 1, barring = "b" },
    { ssi = 2, site = 1 }, # unknown_site
]
barring.b.services = ["speech"]
[network]
mcc = 901
mnc = 9999
priority_15_is_emergency = false # no_emergency
"#,
    r#"
[network]
mcc = 901
mnc = 9999
priority_15_reaches_outside = false
gateways = [900, "1-2"] # listed_gateway
emergency = [
    { external = "999" },
    { ssi = 900, external = "112" }, # partial_emergency
    { external = "11*" }, # wildcard
]
[network.dial_plan]
country_code = "44"
trunk_prefix = "0"
strip = ["*31#", "128*"] # wildcard
[barring.a.external]
bar = [
    "09",
    "+44 909", # redundant_bar
    "0800*", # wildcard
    "*21*",
    "+",
    "+0", # never_applies
]
except = [
    "+44", # useless_exception
    "+44 9", # useless_exception
    "+44 91",
]
except_exactly = [
    "09",
    "0912", # useless_exception
]
[barring.b]
external.bar_all = true
external.except = ["+44"]
external.bar = [
    "0", # redundant_bar
    "1", # redundant_bar
    "09",
]
tetra.bar_all = true
tetra.except_exactly = ["1001"] # never_applies
[barring.c]
external.bar = ["*"] # wildcard
[[subscribers]]
ssi = 1
barring = "a"
[[subscribers]]
ssi = 2
barring = "b"
[[subscribers]]
ssi = 3
barring = "c"
"#,
    r#"
subscribers = [{ ssi = 1, barring = "b" }]
barring.b.external.bar_all = true # no_dial_plan
[network]
mcc = 901
mnc = 9999
priority_15_is_emergency = false
dial_plan.outside_line = ["9"]
emergency = [{ ssi = 1 }] # no_emergency
"#,
    r#"
network = { mcc = 901, mnc = 9999, time_zone = "UTC", emergency = [{ ssi = 1 }] }
subscribers = [{ ssi = 1 }]
barring.b.services = ["data"]
[restrictions.r]
barring = "b"
sites = [4] # unknown_site
callers = [5]
except_callers = ["1-9"] # never_applies
except_hours = [{ days = "sun" }]
until = 2027-03-12 # opens_at_end
"#,
];

#[test]
fn each_doubtful_line_gets_its_warning_and_no_other_does() {
    let mut seen = BTreeSet::new();
    for network in DOUBTFUL {
        let comments =
            (1..).zip(network.lines()).filter_map(|(line, it)| Some((line, it.split_once(" # ")?.1)));
        let wanted =
            Vec::from_iter(comments.flat_map(|(line, codes)| codes.split(' ').map(move |it| (line, it))));
        assert_eq!(places(&check(&network.replace('\n', "\r\n"))["warnings"]), wanted);
        seen.extend(wanted.into_iter().map(|(_, code)| code));
    }
    assert_eq!(Vec::from_iter(seen), WARNING_CODES);
}

#[test]
fn the_warnings_read_as_the_page_shows() {
    let page = file("docs/check.md");
    let shown = page.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    assert!(Run::of(&mut program("check --network examples/doubtful.toml")).stdout.starts_with(shown));
    assert!(WARNING_CODES.iter().all(|code| page.contains(&format!("| `{code}` |"))));
}

#[test]
fn a_fault_of_many_entries_is_told_once() {
    let entries =
        (0..50).map(|it| format!("[[subscribers]]\nssi = {}\nsite = 4\nclosed_user_group = {it}\n", 2 * it));
    let wanted = json!([{
        "code": "unknown_site",
        "subject": "subscribers 0",
        "line": 5,
        "message": "site 4 is not listed, so no area can be checked for a call there. The same goes for 49 more",
    }]);
    assert_eq!(check(&format!("{HOME}{}", String::from_iter(entries)))["warnings"], wanted);
}

#[test]
fn the_exit_status_tells_warnings_from_mistakes() {
    let status = |options: &str, network: &str| {
        run_with(&format!("check --network network.toml{options}"), network, "").status
    };
    let doubtful = file("examples/doubtful.toml");
    assert_eq!(status("", &doubtful), 0);
    assert_eq!(status(" --deny-warnings", &doubtful), 1);
    assert_eq!(
        status(" --deny-warnings --allow unused --allow empty_area --allow useless_exception", &doubtful),
        0
    );
    assert_eq!(status(" --deny-warnings", &file("examples/network.toml")), 0);
    assert_eq!(status(" --allow unusd", &doubtful), 2);
    assert_eq!(status("", &doubtful.replace("mcc", "mmc")), 2);
}

#[test]
fn a_database_gets_the_same_warnings_without_lines() {
    let folder = tempfile::tempdir().unwrap();
    let with_db = |arguments: &str| Run::of(program(arguments).arg("--db").arg(folder.path().join("db")));
    assert_eq!(with_db("import examples/doubtful.toml").status, 0);
    let report = with_db("check --json").results().remove(0);
    assert_eq!(places(&report["warnings"]), [(0, "empty_area"), (0, "useless_exception"), (0, "unused")]);
}

#[test]
fn what_a_board_cannot_hold_is_named() {
    let numbers = |count: u32| Vec::from_iter(0..count);
    let strings = |count| Vec::from_iter((0..count).map(|it| format!("1{it:02}")));
    let emergency = Vec::from_iter((1..=17).map(|ssi| format!("{{ ssi = {ssi} }}"))).join(", ");
    let mut network = format!("{HOME}emergency = [{emergency}]\n");
    for (ssi, name, sites, bars) in [(1, "fits", 32, 20), (2, "long", 33, 21)] {
        network += &format!("[areas.{name}]\nsites = {:?}\n", numbers(sites));
        network += &format!("[barring.{name}]\nexternal.bar = {:?}\n", strings(bars));
        network += &format!("[[subscribers]]\nssi = {ssi}\nbarring = '{name}'\nareas.1 = '{name}'\n");
    }
    // Fourteen lists of 256 are one too many.
    for list in 0..14 {
        let entries = (0..256).map(|it| format!("{it} = {{ ssi = {list} }}\n"));
        network += &format!("[short_numbers.s{list}]\n{}", String::from_iter(entries));
        network += &format!("[[subscribers]]\nssi = {}\nshort_numbers = 's{list}'\n", 10 + list);
    }
    network += "[[subscribers]]\nssi = '1000-2000999'\nsite = 1\n";
    network.extend((0..13_000).map(|n| format!("[[subscribers]]\nssi = {}\nsite = 1\n", 3_000_000 + 2 * n)));
    network.extend((0..4100).map(|id| format!("[[sites]]\nid = {id}\nlat = 1\nlon = 1\n")));

    let report = check(&network);
    let said = report["on_host"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| ["subject", "code"].map(|key| it[key].as_str().unwrap()));
    let wanted = [
        ["subscribers", "no_room"],
        ["sites", "no_room"],
        ["network", "no_room"],
        ["areas.long", "too_long"],
        ["barring.long", "too_long"],
        ["short_numbers.s13", "no_room"],
    ];
    assert_eq!(Vec::from_iter(said), wanted);
    // The tree takes 12,999 entries. Identities 1 to 23 take 16 of them, and the range of millions two.
    assert_eq!(report["on_host"][0]["message"], "there is no room for 19 subscribers and groups");
    assert_eq!(report["on_host"][1]["message"], "there is no room for 4 sites' positions");
    assert_eq!(report["tables"]["short_numbers"], json!({ "used": 3328, "room": 3328 }));
    assert_eq!(report["tables"]["barring_lists"]["used"], 2);
    assert_eq!(report["tables"]["area_bindings"]["used"], 2);
}
