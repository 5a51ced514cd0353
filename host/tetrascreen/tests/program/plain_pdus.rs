//! PDUs in plain keys, against bits written out from the standards' tables.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};
use tetrascreen::pdu::ss::Direction::{self, Downlink, Uplink};
use tetrascreen::{BitBuf, plain};

use crate::support::{HOME, Run, program, screen};

/// In the bits below, `A` and `C` are the SSIs 2001 and 2003, and `N` is the network 901-9999. `P` is 52° 31.5' N,
/// 13° 24' E, and `Q` is 33° 27' S, 70° 40.5' W.
fn bits(text: &str) -> BitBuf {
    let parts = [
        ("A", "000000000000011111010001"),
        ("C", "000000000000011111010011"),
        ("N", "1110000101 10011100001111"),
        ("P", "0 0110100 011111 1  1 00001101 011000 0"),
        ("Q", "1 0100001 011011 0  0 01000110 101000 1"),
    ];
    parts.iter().fold(text.to_owned(), |text, (name, bits)| text.replace(name, bits)).parse().unwrap()
}

/// Each line is a plain form as it is printed, then `=`, then its bits.
#[track_caller]
fn assert_forms(direction: Direction, table: &str) {
    for line in table.lines().filter(|line| !line.trim().is_empty()) {
        let (keys, coded) = line.split_once(" = ").unwrap();
        assert_eq!(plain::encode_ss(keys).map(|it| it.to_string()), Ok(bits(coded).to_string()), "{keys}");
        let [written, described] = [keys, &plain::describe_ss(bits(coded).as_bits(), direction)]
            .map(|json| serde_json::from_str::<Value>(json).unwrap());
        assert_eq!(described, written);
    }
}

/// prETS 300 392-12-7, tables 9 to 27.
#[test]
fn short_number_addressing() {
    assert_forms(
        Uplink,
        r#"
        {"type":"sna_define","users":"2001-2003","numbers":[{"number":5,"ssi":2003}],"assignment":"acknowledged"} = 000111 00111 1111 01A 01C 0001 00000101 000 C 0000000 11 0
        {"type":"sna_define","users":[{"short":3},"901-9999-2003"],"numbers":[{"number":255,"delete":true}],"assignment":"none"} = 000111 00111 0010 00 00000011 10CN 0001 11111111 111 0 0
        {"type":"sna_define","users":[2001],"numbers":{"first":{"number":1,"ssi":2001},"last":{"number":3,"ssi":2003}},"assignment":"unacknowledged"} = 000111 00111 0001 01A 1111 00000001 000 A 0000000 00000011 000 C 0000000 10 0
        {"type":"sna_define","users":[2001],"numbers":[{"number":0,"ssi":2003,"mcc":901,"mnc":9999,"external":"+1#","override_barring":true,"invoke_tpi":{"name":true}}],"assignment":"none"} = 000111 00111 0001 01A 0001 00000000 011 C N 00011 1100 0001 1011 1010000 01 0 0
        {"type":"sna_define","users":[2001],"numbers":[{"number":1,"ssi":2003,"invoke_colp":true,"override_incoming_barring":true,"override_clir":true},{"number":2,"ssi":2003,"override_cad":true,"override_incoming_cad":true}],"assignment":"none"} = 000111 00111 0001 01A 0010 00000001 000 C 0100101 00000010 000 C 0001010 0 0
        {"type":"sna_interrogate","user":2001} = 000111 01001 01A 0000 0
        {"type":"sna_interrogate","user":2001,"numbers":[7,128]} = 000111 01001 01A 0010 00000111 10000000 0
        {"type":"sna_assign_ack","numbers":"1-9","successful":false} = 000111 00110 0 1111 00000001 00001001 0
    "#,
    );
    assert_forms(
        Downlink,
        r#"
        {"type":"sna_assign","numbers":[{"number":5,"ssi":2001}],"acknowledge":true} = 000111 00101 0001 00000101 000 A 0000000 1 0
        {"type":"sna_assign","numbers":[{"number":5,"delete":true}],"supported":{"override_barring":true,"invoke_colp":true}} = 000111 00101 0001 00000101 111 0 1 1 000101 0
        {"type":"sna_define_ack","users":{"among":"2001-2003","only":[2001,2002]},"numbers":[],"result":"not_subscribed"} = 000111 01000 1111 01A 01C 1 011 0 0000 0 101 0
        {"type":"sna_define_ack","users":["901-9999-2001"],"numbers":[1],"allowed":[{"invoke_colp":true}],"result":"accepted"} = 000111 01000 0001 10AN 0 1 0001 00000001 0 1 1 000000001 0
        {"type":"sna_interrogate_ack","user":2001,"numbers":[1,3],"result":"accepted","definitions":[{"ssi":2003},null],"assignment":"unacknowledged"} = 000111 01010 01A 1 0010 00000001 00000011 0 000 C 0000000 111 10 0
        {"type":"sna_interrogate_ack","user":2001,"numbers":[],"result":"not_authorized"} = 000111 01010 01A 0 0000 0 001 0
        {"type":"sna_support_info","supported":{"override_cad":true,"invoke_tpi":{"name":true}}} = 000111 01011 101010 0
    "#,
    );
}

/// prETS 300 392-12-18, tables 10 to 31. In its flags, 0 means yes.
#[test]
fn barring_of_outgoing_calls() {
    assert_forms(
        Uplink,
        r#"
        {"type":"boc_define","users":["901-9999-2001"],"deliver":true,"change":"add","outside_closed_user_group":true,"services":["data","connection_oriented_packet_data"],"bar":["09","7"],"except":["091"]} = 010010 0001 0000 AN 00 0 010 010 100 0010 0001 0000 1001 0000 0111 0001 0010 0000 1001 0001 0 1 0
        {"type":"boc_define","users":"901-9999-2001-2003","acknowledge":true,"change":"replace","services":["all","speech","connectionless_packet_data"]} = 010010 0001 0001 AN CN 01 1 011 000 001 011 0000 0000 1 0 0
        {"type":"boc_define","users":["901-9999-2001","901-9999-2003"],"change":"remove"} = 010010 0001 0010 AN CN 10 1 1 0
        {"type":"boc_interrogate","users":["901-9999-2001"]} = 010010 0011 0000 AN 0
        {"type":"boc_inform_user_ack","users":["901-9999-2001"],"result":"accepted"} = 010010 0010 0000 AN 000 0
        {"type":"boc_inform_user_ack","users":["901-9999-2001"],"result":"invalid_parameters"} = 010010 0010 0000 AN 100 0
    "#,
    );
    assert_forms(
        Downlink,
        r#"
        {"type":"boc_define_ack","users":["901-9999-2001"],"result":"not_authorized"} = 010010 0001 0000 AN 011 0
        {"type":"boc_inform_user","users":["901-9999-2001"],"acknowledge":true,"change":"remove"} = 010010 0010 0000 AN 10 0 0
        {"type":"boc_interrogate_ack","users":["901-9999-2001"],"result":"accepted","distribution":"pending","deliver":true,"bar":["00"]} = 010010 0011 0000 AN 001 1 000 0001 0001 0000 0000 0000 0 1 0
        {"type":"boc_interrogate_ack","users":["901-9999-2001"],"result":"unknown_identity"} = 010010 0011 0000 AN 101 0
        {"type":"boc_call_barred","cause":"address"} = 010010 0111 10 0
    "#,
    );
}

/// EN 300 392-12-8, 5.2.1 and 5.2.2.13.
#[test]
fn area_selection() {
    assert_forms(
        Uplink,
        r#"
        {"type":"as_define","users":[2001],"areas":[{"number":1,"sites":[8191,2]},{"number":2,"delete":true}],"assignment":"acknowledged"} = 001000 00111 0001 01A 0010 00000001 000100010 000 00010 1111111111111 0000000000010 00000010 000000000 11 0
        {"type":"as_define","users":[2001],"areas":[{"number":1,"circle":{"lat":52.525,"lon":13.4,"radius_km":500}}],"assignment":"none"} = 001000 00111 0001 01A 0001 00000001 000101011 001 P 111110100 0 0
        {"type":"as_define","users":[2001],"areas":[{"number":1,"rectangle":{"south":-33.45,"west":-70.675,"north":52.525,"east":13.4}}],"assignment":"none"} = 001000 00111 0001 01A 0001 00000001 001000001 011 Q P 0 0
        {"type":"as_define","users":[2001],"areas":[{"number":1,"corners":[{"lat":52.525,"lon":13.4},{"lat":-33.45,"lon":-70.675}]}],"assignment":"none"} = 001000 00111 0001 01A 0001 00000001 001000001 011 P Q 0 0
        {"type":"as_define","users":[2001],"areas":[{"number":1,"line":[{"lat":52.525,"lon":13.4},{"lat":-33.45,"lon":-70.675}]}],"assignment":"none"} = 001000 00111 0001 01A 0001 00000001 001000001 010 P Q 0 0
        {"type":"as_define","users":[2001],"areas":[{"number":1,"follow":"cell"},{"number":2,"follow":"location_area"},{"number":3,"follow":"nearby"},{"number":4,"all":true}],"assignment":"none"} = 001000 00111 0001 01A 0100 00000001 000000011 100 00000010 000000011 101 00000011 000000011 110 00000100 000000011 111 0 0
        {"type":"as_interrogate","user":2001,"numbers":"1-15"} = 001000 01001 01A 1111 00000001 00001111 0
        {"type":"as_assign_ack","successful":true} = 001000 00110 1 0
        {"type":"as_invoke","area":200} = 001000 01100 11001000 0 0
    "#,
    );
    assert_forms(
        Downlink,
        r#"
        {"type":"as_assign","areas":[{"number":4,"all":true}],"acknowledge":true} = 001000 00101 0001 00000100 000000011 111 1 0
        {"type":"as_define_ack","users":[2001],"numbers":[1],"result":"invalid_contents"} = 001000 01000 0001 01A 0 0 0001 00000001 0 100 0
        {"type":"as_interrogate_ack","user":2001,"numbers":{"among":[1,2],"only":[1,2]},"result":"accepted","definitions":[{"all":true},null],"assignment":"acknowledged"} = 001000 01010 01A 1 0010 00000001 00000010 1 11 000000011 111 000000000 11 0
        {"type":"as_invocation_failure","cause":"not_defined"} = 001000 01111 0001 0
        {"type":"as_invocation_failure","cause":11} = 001000 01111 1011 0
    "#,
    );
}

/// prETS 300 392-12-9, tables 7 to 21, and the generic replies of EN 300 392-9, 8.2.
#[test]
fn access_priority_and_rejections() {
    assert_forms(
        Uplink,
        r#"
        {"type":"ap_define1","users":"901-9999-2001-2003","levels":[{"services":["speech","status"],"low":3,"high":5},{"services":["data"],"low":2,"high":4}]} = 001001 0011 0001 AN CN 001 001 001 110 011 101 000 010 010 100 0
        {"type":"ap_interrogate","users":["901-9999-2001"]} = 001001 0101 0000 AN 0
        {"type":"ap_define2_ack","users":["901-9999-2001"],"result":"failed"} = 001001 0001 0000 AN 011 0
        {"type":"rejection","service":"ap","cause":"service_not_supported"} = 001001 00000 0
        {"type":"other","bits":"0001000011110"} = 0001000011110
    "#,
    );
    assert_forms(
        Downlink,
        r#"
        {"type":"ap_define2","users":["901-9999-2001"],"levels":[{"services":["connection_oriented_packet_data","connectionless_packet_data","short_data"],"low":0,"high":7}]} = 001001 0001 0000 AN 000 010 011 100 101 000 111 0
        {"type":"ap_define1_ack","users":["901-9999-2001"],"result":"accepted_with_changes","levels":[{"services":["all"],"low":6,"high":6}]} = 001001 0011 0000 AN 001 000 000 000 110 110 0
        {"type":"ap_interrogate_ack","users":["901-9999-2001"],"result":"not_defined"} = 001001 0101 0000 AN 011 0
        {"type":"rejection","service":4,"cause":"action_not_supported","action":9} = 000100 00001 01001 0
        {"type":"rejection","service":"sna","cause":"isi_problem"} = 000111 00010 0
    "#,
    );
}

#[test]
fn a_mistake_in_a_calls_file_names_its_key() {
    let table = r#"
        {"type":"sna_defin"} = `ss.type` takes a word such as sna_define, not "sna_defin"
        {"user":1} = `ss.type` is missing
        {"type":"boc_define_ack","users":"1-1-1"} = `ss.type` goes to a radio, not from one
        {"type":"sna_interrogate","usre":1} = `ss.user` is missing: is `usre` meant for it?
        {"type":"sna_interrogate","user":1,"USER":2} = `ss.user` is given twice
        {"type":"sna_interrogate","user":1,"number":2} = `ss.number` does not belong here: did you mean `numbers`?
        {"type":"sna_interrogate","user":1,"numbers":[1,256]} = `ss.numbers[1]` takes a short number from 0 to 255, not 256
        {"type":"sna_define","users":"9-1","numbers":[]} = `ss.users` takes a range from the lower number to the higher
        {"type":"sna_define","users":1,"numbers":[]} = `ss.numbers` takes a list of 1 to 14, not of 0
        {"type":"sna_define","users":1,"numbers":{"number":1,"ssi":2,"mcc":3}} = `ss.numbers.mnc` is missing
        {"type":"sna_define","users":1,"numbers":[{"number":1,"ssi":2,"external":12}]} = `ss.numbers[0].external` takes 1 to 24 digits in quotes
        {"type":"sna_define","users":1,"numbers":{"number":1,"delete":true,"ssi":2}} = `ss.numbers.ssi` does not belong here
        [{"type":"as_assign_ack"},{"type":"boc_interrogate","users":2001}] = `ss[1].users` takes "MCC-MNC-SSI"
        {"type":"boc_define","users":"1-1-1","change":"add","bar":["1","+49"]} = `ss.bar[1]` takes 1 to 16 of the digits 0 to 9
        {"type":"boc_define","users":"1-1-1","change":"set"} = `ss.change` takes one of add, replace, remove, not "set"
        {"type":"as_define","users":1,"areas":{"number":1,"all":true,"follow":"cell"}} = `ss.areas` needs exactly one of sites,
        {"type":"as_define","users":1,"areas":{"number":1,"circle":{"lat":91,"lon":0,"radius_km":1}}} = `ss.areas.circle.lat` takes degrees from -90 to 90
        {"type":"as_define","users":1,"areas":{"number":1,"rectangle":{"south":0,"north":1,"west":9,"east":8}}} = `ss.areas.rectangle.east` is more than 180 degrees
        {"type":"ap_define1","users":"1-1-1","levels":{"low":1,"high":8}} = `ss.levels.high` takes a level from 0 to 7, not 8
        {"type":"as_assign_ack"},"routing":"home" = unknown key `routing`: did you mean `routeing`?
        {"type":"as_assign_ack"},"to":5 = `ss` makes a U-FACILITY, so `to` cannot stand beside it"#;
    let cases: Vec<_> = table.lines().filter_map(|line| line.split_once(" = ")).collect();
    let calls: String = cases.iter().map(|(ss, _)| format!("{{\"from\":1,\"ss\":{ss}}}\n")).collect();
    let results = screen(HOME, calls).objects();
    assert_eq!(results.len(), cases.len());
    for ((_, cause), result) in cases.iter().zip(results) {
        assert!(result["error"].as_str().is_some_and(|error| error.starts_with(cause)), "{cause}: {result}");
    }
}

#[test]
fn a_define_in_plain_keys_decides_the_next_call_and_each_reply_has_its_meaning() {
    let network = format!("{HOME}[[subscribers]]\nssi = 1\nmay_define = [2001]\n[[subscribers]]\nssi = 2001");
    let calls = r#"
        {"from": 1, "SS": {"Type": "BOC DEFINE", "users": "901-9999-2001", "change": "add", "services": "speech"}}
        {"from": 2001, "to": 1}"#;
    let results = screen(network, calls).results();
    let ack = json!({ "type": "boc_define_ack", "users": ["901-9999-2001"], "result": "accepted" });
    assert_eq!(results[0]["replies"][0]["meaning"], json!({ "pdu": "D-FACILITY", "ss": [ack] }));
    let release = json!({
        "pdu": "D-RELEASE", "call": 0, "cause": "not_allowed", "notification": "barred_by_boc",
        "ss": [{ "type": "boc_call_barred", "cause": "service" }],
    });
    assert_eq!(results[1]["replies"][0]["meaning"], release);
}

fn piped(arguments: &str, input: &str) -> Run {
    let mut child = program(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    Run { status: output.status.code().unwrap(), stdout, stderr, warnings: None }
}

#[test]
fn encode_is_the_inverse_of_decode() {
    let uplink = [
        "10000 11 N 0001 00000001101 001000 00110 1 0 0",
        "00111 0000 0 0 00000000 0 0000 00 01 A 0",
        // Plain keys cannot say that a proprietary element follows, or that a PDU is cut short.
        "10000 00 0001 00000001101 001000 00110 1 0 1 1 1111 00000001000 10101010 0",
        "10000 00 0001 000000",
    ];
    let downlink =
        ["00110 00000000000111 01000 0", "01011 00000000000111 01 0 0 0 0", "00101 00000000000111 0 0 0"];
    for (pdus, direction) in [(&uplink[..], ""), (&downlink, " --downlink")] {
        let text: String = pdus.iter().map(|pdu| format!("{}\n", bits(pdu))).collect();
        for form in ["--json", "--plain"] {
            let decoded = piped(&format!("decode {form}{direction}"), &text);
            assert_eq!(decoded.objects()[0]["pdu"].is_string(), form == "--plain");
            assert_eq!(piped("encode", &decoded.stdout).stdout, text);
        }
    }

    let run = piped("encode --hex", "{\"from\": 1, \"short\": 1}\n{\"type\": \"as_invoke\"}\n");
    assert_eq!((run.status, &*run.stdout), (1, "3800000010/37\n"));
    assert_eq!(run.stderr, "error: standard input:2: `area` is missing\n");
}
