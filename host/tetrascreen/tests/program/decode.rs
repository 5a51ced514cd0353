//! `tetrascreen decode`, on PDUs written from the standards' tables.

use std::fs::File;
use std::io::{Seek, Write};

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tetrascreen::BitBuf;
use tetrascreen::decode::{self, Decoded, Kind};
use tetrascreen::pdu::ss::Direction;

use crate::support::{Run, program};

const SSI_2001: &str = "000000000000011111010001";
const MNI_901_4000: &str = "1110000101 00111110100000";

fn run(arguments: &str) -> Run {
    Run::of(&mut program(&format!("decode --json {arguments}")))
}

/// The fields that have a meaning, as `offset name: meaning`.
fn meanings(pdu: &Value) -> Vec<String> {
    let fields = pdu["fields"].as_array().unwrap().iter();
    let line = |field: &Value| {
        Some(format!("{} {}: {}", field["offset"], field["name"].as_str()?, field["meaning"].as_str()?))
    };
    fields
        .flat_map(|field| line(field).into_iter().chain(field.get("pdu").into_iter().flat_map(meanings)))
        .collect()
}

fn assert_shows(arguments: &str, wanted: &[&str]) {
    let shown = meanings(&run(arguments).results()[0]);
    for line in wanted {
        assert!(shown.iter().any(|found| found == line), "no `{line}` in {shown:#?}");
    }
}

#[test]
fn a_set_up_shows_its_number_and_the_ss_pdu_inside_it() {
    let external = "1 0010 00000010000 1100 0000 1010 1001";
    let invoke = "1 0011 00000010111 01 001000 01100 00010000 1 0";
    assert_shows(
        &format!("00111 0000 1 1 101 1 10 01 1 1111 11 10 {SSI_2001} {MNI_901_4000} 1 {external} {invoke} 0"),
        &[
            "0 PDU type: U-SETUP",
            "10 duplex selection: duplex",
            "11 circuit mode type: data, 2.4 kbit/s, N = 1",
            "15 communication type: acknowledged group",
            "20 call priority: emergency",
            "24 CLIR control: identity is withheld",
            "52 MNI: 901-4000",
            "93 external number: +0*9",
            "127 SS PDU: AS INVOKE",
            "127 SS type: AS",
            "146 inhibition: yes",
        ],
    );
}

#[test]
fn the_last_value_of_each_long_list_has_its_own_meaning() {
    assert_shows(
        "--downlink 00110 00000000000001 10111 1 1 011011 1 1111 00000000001 1 0",
        &[
            "19 disconnect cause: request of a non-owner",
            "26 notification indicator: limited group coverage",
            "33 type 3 element identifier: proprietary",
        ],
    );
    assert_shows("--downlink 00110 00000000000001 11000 0", &["19 disconnect cause: reserved"]);
    assert_shows("--downlink 00010 00000000000001 1110 0 0 00 0 0 0", &["19 call time-out: 30 min"]);
    assert_shows("--as ss 011000 00000 0", &["0 SS type: CRT", "6 SS PDU type: service not supported"]);
    assert_shows(
        "--as ss 001000 01111 1011 0",
        &["11 invocation failure cause: controlling SwMI lacks this area type"],
    );
}

#[test]
fn each_service_has_its_own_words_for_a_result() {
    let subscriber = format!("0000 {SSI_2001} {MNI_901_4000}");
    for (pdu, meaning) in [
        (format!("010010 0001 {subscriber} 011 0"), "62 definition result: not authorized"),
        (format!("001001 0011 {subscriber} 011 0"), "62 result for definition: failed"),
        ("000111 01000 0001 00 00000001 0 0 0001 00000010 0 011 0".into(), "26 definition result: failed"),
    ] {
        assert_shows(&format!("--downlink --as ss {pdu}"), &[meaning]);
    }
    assert_shows(
        &format!("--as ss 000111 00101 0001 00000010 000 {SSI_2001} 0010001 1 0"),
        &["50 control of other services: invokes COLP, overrides BOC"],
    );
}

#[test]
fn an_isi_pdu_shows_a_barring_profile() {
    assert_shows(
        &format!(
            "--as isi-call-unrelated 101 01 {SSI_2001} 0001 00000100010 010010 0110 0 000 0001 10 00010 1100 0001 0 0"
        ),
        &[
            "0 routeing: to a user",
            "44 SS PDU: BOC profile part",
            "62 kind of string: bars external numbers",
            "69 digits: +1",
        ],
    );
}

#[test]
fn a_pdu_with_no_codec_is_named_and_is_not_damaged() {
    for (pdu, name) in [
        ("01001 0101", "U-TX CEASED"),
        ("--downlink 01111 0101", "D-SDS-DATA"),
        ("10001 0101", "reserved PDU"),
    ] {
        let pdu = &run(pdu).results()[0];
        assert_eq!(pdu["name"], name);
        assert_eq!(pdu["fields"][1], json!({ "offset": 5, "name": "not decoded", "bits": "0101" }));
    }
}

#[test]
fn damage_in_an_ss_pdu_is_placed_and_spares_its_neighbour() {
    let run = run("--downlink 10000 0010 00000001101 010010 0111 11 0 00000001101 010010 0111 10 0 0");
    let pdu = &run.objects()[0];
    assert_eq!((run.status, &pdu["damaged"], &pdu["stopped"]), (1, &json!(true), &Value::Null));
    assert_eq!(
        pdu["fields"][3]["pdu"]["stopped"],
        json!({ "offset": 30, "field": "rejection cause", "cause": "3 is not allowed" })
    );
    assert!(meanings(pdu).contains(&"54 rejection cause: number is barred".into()));
}

#[test]
fn every_notation_gives_the_same_bits() {
    let bits: BitBuf = "00110 00000000000010 01010 1".parse().unwrap();
    for text in
        ["30004a80/25", "30004A8/25", "0x30_00_4a_80 / 25", "30:00:4a:ff/25", "00110_00000000000010 010101"]
    {
        assert_eq!(decode::parse(text).as_ref(), Ok(&bits), "{text}");
    }
    for (text, cause) in [
        ("30004a80", "character 1 is '3', not 0 or 1. Hexadecimal needs its length in bits"),
        ("30004a80/4", "the length is 4 bits, but the digits hold 32"),
        ("30/9", "the length is 9 bits, but the digits hold 8"),
        ("3g/8", "'g' is not a hexadecimal digit"),
        ("30/x", "`x` is not a length in bits"),
    ] {
        let run = run(text);
        assert!(run.status == 2 && run.stderr.contains(cause), "{text}: {}", run.stderr);
    }
}

#[test]
fn a_bad_line_is_named_and_the_others_are_decoded() {
    let mut input: File = tempfile::tempfile().unwrap();
    write!(input, "\u{feff}30000800/25\r\n\r\nwhat\r\n{}\r\n0x30000800", "0".repeat(70_000)).unwrap();
    input.rewind().unwrap();
    let run = Run::of(program("decode --downlink --json").stdin(input));
    let lines: Vec<_> = run.objects().iter().map(|object| json!([object["line"], object["name"]])).collect();
    assert_eq!(json!(lines), json!([[1, "D-RELEASE"], [3, null], [4, null], [5, "D-RELEASE"]]));
    assert_eq!(run.status, 1);
    assert!(
        run.stderr.ends_with("standard input:4: the line is longer than 65536 bytes\n"),
        "{}",
        run.stderr
    );
}

#[test]
fn each_bit_of_any_input_is_in_exactly_one_field() {
    fn assert_tiles(pdu: &Decoded, start: usize, bits: &BitBuf) {
        let mut joined = BitBuf::new();
        for field in &pdu.fields {
            assert_eq!(field.offset, start + joined.len(), "{} in {bits}", field.name);
            joined.extend(field.bits.as_bits().iter());
            field.inner.iter().for_each(|inner| assert_tiles(inner, field.offset, &field.bits));
        }
        assert_eq!(&joined, bits);
    }
    let starts = [
        (Kind::Cmce, ""),
        (Kind::Cmce, "10000 00 0001 0000"),
        (Kind::Cmce, "00110 00000000000000 00000 1 0 1 0011 0000"),
        (Kind::Ss, "000111 0"),
        (Kind::Ss, "001000 0"),
        (Kind::Ss, "001001 0"),
        (Kind::Ss, "010010 0"),
        (Kind::IsiCallRelated, ""),
        (Kind::IsiCallUnrelated, ""),
        (Kind::SnaProfile, "000111"),
        (Kind::AreaProfile, ""),
        (Kind::AreaProfileAck, ""),
    ];
    let mut random = ChaCha8Rng::seed_from_u64(6);
    for (kind, start) in starts.into_iter().cycle().take(6_000) {
        let mut pdu: BitBuf = start.parse().unwrap();
        let (len, density) = (random.random_range(0..250), random.random_range(0.1..0.7));
        pdu.extend((0..len).map(|_| random.random_bool(density)));
        for direction in [Direction::Uplink, Direction::Downlink] {
            assert_tiles(&decode::decode(pdu.as_bits(), kind, direction), 0, &pdu);
        }
    }
}
