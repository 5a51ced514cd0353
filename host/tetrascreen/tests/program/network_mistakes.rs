//! Each mistake in a network file is named, with its place.

use tetrascreen::network_file;

use crate::support::{HOME, file, screen};

/// The `line:column: cause` lines of the report.
fn mistakes(network: &str) -> Vec<String> {
    let run = screen(network, "");
    assert_eq!((run.status, &*run.stdout), (2, ""), "{network}");
    run.stderr.lines().filter_map(|line| line.strip_prefix("network.toml:")).map(String::from).collect()
}

/// Each case is the text from line 4 on, and the start of its only mistake.
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let found = mistakes(&[HOME, text].concat());
        assert!(matches!(&found[..], [only] if only.starts_with(expected)), "{text}\ngave {found:#?}");
    }
}

#[test]
fn unknown_keys_and_names() {
    check(&[
        ("nearby = 3", "4:1: unknown key `nearby`: did you mean `nearby_km`?"),
        ("[[subscriber]]\nssi = 1", "4:3: unknown key `subscriber`: did you mean `subscribers`?"),
        ("[[subscribers]]\nSSI = 1\nssi = 2", "6:1: `ssi` is spelt in two ways"),
        ("[[groups]]\nssi = 1\nbarring = 'b'", "6:1: unknown key `barring`: the keys here are ssi, name,"),
        ("[[groups]]\nname = 'g'", "4:1: `ssi` is missing"),
        ("[groups]\nssi = 1", "4:1: `groups` takes a list, as in [[groups]]"),
        ("[[subscribers]]\nssi = 1\nbarring = 'b'", "6:11: there is no [barring.b]"),
        (
            "[[groups]]\nssi = 1\nareas.1 = 'prot'\n[areas.port]\nall = true",
            "6:11: there is no [areas.prot]: did you mean \"port\"?",
        ),
        (
            "[barring.b]\nservices = ['voice']",
            "5:13: `services` takes \"speech\" or \"data\" or \"connectionless_packet_data\" or \"connection_oriented_packet_data\" or \"short_data\", not the text",
        ),
        ("[areas.a]\nfollow = 'site'", "5:10: `follow` takes \"cell\" or \"location_area\" or \"nearby\""),
    ]);
}

#[test]
fn numbers_and_digits() {
    check(&[
        ("emergency = [{ ssi = 1, external = 112 }]", "4:36: write these digits in quotes"),
        ("emergency = [{ ssi = 1, external = 0112 }]", "4:36: unexpected leading zero"),
        ("[barring.b]\nexternal.bar = ['00', '09x']", "5:23: bad digits in \"09x\": 'x' is not one of"),
        ("[barring.b]\nexternal.bar = ['']", "5:17: this needs at least one digit"),
        ("[barring.b]\ntetra.bar = ['1234567890123456789012345']", "5:14: bad digits in \"12345678901234"),
        ("international_prefix = '+'", "4:24: `international_prefix` takes up to 8 digits with no +"),
        ("[[groups]]\nssi = 16777216", "5:7: `ssi` takes a whole number from 0 to 16777215, not 16777216"),
        ("[[groups]]\nssi = 99999999999999999999", "5:7: `ssi` takes an identity from 0 to 16777215"),
        ("[[groups]]\nssi = '9-1'", "5:7: this range runs backwards: write \"1-9\""),
        ("[[groups]]\nssi = '1..9'", "5:7: `ssi` takes an identity from 0 to 16777215, or a range"),
        ("[short_numbers.s]\n256 = { ssi = 1 }", "5:1: a short number is 0 to 255, not `256`"),
        ("[short_numbers.s]\n1 = { ssi = 1, mcc = 2 }", "5:5: `mnc` is missing"),
        ("[areas.a]\nall = true\n[[groups]]\nssi = 1\nareas.0 = 'a'", "8:7: an area number is 1 to 255"),
    ]);
}

#[test]
fn places_and_shapes() {
    check(&[
        ("[[sites]]\nid = 1\nlat = 90.5\nlon = 0", "6:7: `lat` takes -90 to 90 degrees, not 90.5"),
        ("[[sites]]\nid = 1\nlat = 0\nlon = nan", "7:7: `lon` takes -180 to 180 degrees, not nan"),
        ("[[sites]]\nid = 8192\nlat = 0\nlon = 0", "5:6: `id` takes a whole number from 0 to 8191"),
        ("[areas.a]\ncircle = { lat = 0, lon = 0, radius_km = 501 }", "5:42: `radius_km` takes 0 to 500 km"),
        ("[areas.a]\nrectangle = { south = 2, north = 1, west = 0, east = 1 }", "5:13: the south edge"),
        ("[areas.a]\nall = false", "5:7: `all` takes true, not false"),
        ("[areas.a]\n[[groups]]\nssi = 1\nareas.1 = 'a'", "4:1: an area needs one of sites, circle,"),
    ]);
}

#[test]
fn broken_toml_gets_advice() {
    for (text, advice) in [
        ("[[groups]]\nssi = 1000-1099", "write a range in quotes"),
        ("nearby_km = 2,5", "write numbers with a decimal point"),
        ("international_prefix = “00”", "write straight quotes"),
        ("international_prefix = 00", "write a dialled number in quotes"),
        ("nearby_km\u{a0}= 2", "a no-break or invisible space"),
    ] {
        let found = mistakes(&[HOME, text].concat());
        assert!(matches!(&found[..], [only] if only.contains(advice)), "{text}\ngave {found:#?}");
    }
}

#[test]
fn a_clash_names_both_places() {
    let site = "[[sites]]\nid = 1\nlat = 0\nlon = 0\n";
    let identities =
        "[[groups]]\nssi = '90-200'\n[[subscribers]]\nssi = '1-99'\n[[subscribers]]\nssi = 150\n";
    assert_eq!(
        mistakes(&[HOME, site, site, identities, "[areas.a]\nall = true\nsites = []"].concat()),
        [
            "9:6: site 1 is listed twice",
            "5:6: the other is here",
            "15:7: 90-99 is listed twice",
            "13:7: the other is here",
            "17:7: 150 is listed twice",
            "13:7: the other is here",
            "20:1: an area has only one shape",
            "19:1: the other is here",
        ]
    );
}

#[test]
fn mistakes_come_together_in_the_order_of_the_file() {
    let found = mistakes("[[groups]]\nssi = true\n[[groups]]\nssi = = 1\n[network]\nmcc = 1024\nmnc = '1'");
    let places: Vec<_> = found.iter().map(|mistake| mistake.split_once(": ").unwrap().0).collect();
    assert_eq!(places, ["2:7", "4:7", "6:7", "7:7"]);
}

#[test]
fn the_report_is_bounded() {
    let entry = format!("[[groups]]\nssi = 1\n{} = 1\n", "k".repeat(10_000));
    let stderr = screen([HOME, &entry.repeat(100)].concat(), "").stderr;
    assert!(stderr.starts_with("error: network.toml has at least 30 mistakes"), "{stderr}");
    assert!(stderr.len() < 10_000);
}

#[test]
fn a_newer_format_is_the_only_thing_reported() {
    assert_eq!(
        mistakes("format = 2\n[novelty]"),
        ["1:10: this file has format 2, and this tetrascreen reads format 1: install a newer one"]
    );
}

#[test]
fn an_empty_file_says_what_it_lacks() {
    assert_eq!(mistakes(""), ["1:1: a network file needs a [network] table, with `mcc` and `mnc`"]);
}

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    let Err(network_file::Error::Io { source, .. }) = network_file::load(&sparse) else { panic!() };
    assert_eq!(source.to_string(), "a network file is at most 1 GiB");
}

/// Splitting a file into entries must not hide a fault in its TOML.
#[test]
fn a_damaged_file_never_loads_unless_it_is_toml() {
    let text = file("examples/network.toml");
    for (at, damage) in (0..text.len()).zip(["", "[", "]", "\"", "é", "\n", "{"].into_iter().cycle()) {
        let damaged = [&text[..at], damage, &text[at + 1..]].concat();
        match network_file::read(damaged.as_bytes(), "damaged") {
            Ok(_) => assert!(toml::de::DeTable::parse(&damaged).is_ok(), "{damaged}"),
            Err(error) => assert!(error.to_string().contains('^'), "{damaged}"),
        }
    }
}
