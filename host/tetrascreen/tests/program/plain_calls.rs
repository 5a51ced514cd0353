//! Calls in plain keys and in hexadecimal, against bits from the table of EN 300 392-2, 14.7.2.10.

use tetrascreen::calls_file::Call;

use crate::support::{file, screen};

const SSI_2001: &str = "000000000000011111010001";
const GATEWAY: &str = "111111111111111111100000";

fn call(keys: &str) -> Result<Call, String> {
    Call::from_json(&format!(r#"{{"from": 1, {keys}}}"#)).map_err(|error| error.to_string())
}

#[test]
fn each_key_sets_its_field() {
    // Type, area, hook and duplex, circuit mode, encryption, communication, codec, transmit, priority, CLIR.
    let speech = "00111 0000 00 000 0 00 00 0 0000 00";
    let group = "00111 0000 00 000 0 01 00 0 0000 00";
    // Facility element of 23 bits: routeing, then AS (8), INVOKE (12), area 200, no inhibition, O-bit.
    let invoke = |routeing| format!("1 1 0011 00000010111 {routeing} 001000 01100 11001000 0 0 0");
    for (keys, bits) in [
        (r#""to": 2001"#, format!("{speech} 01 {SSI_2001} 0")),
        (
            r#""TO": "2001", "Service": "Speech", "group": false, "area": 0"#,
            format!("{speech} 01 {SSI_2001} 0"),
        ),
        (
            r#""to": 2001.0, "bits": null, "_mine": 1, "note": "x", "id": 7"#,
            format!("{speech} 01 {SSI_2001} 0"),
        ),
        (r#""to": 2001, "status": 32769"#, format!("01000 0000 01 {SSI_2001} 1000000000000001 0")),
        (
            r#""short": 3, "service": "Short data", "external": "1""#,
            "01111 0000 00 00000011 00 0000000000000000 1 1 0010 00000000100 0001 0".into(),
        ),
        (r#""short": 200"#, format!("{speech} 00 11001000 0")),
        (r#""to": "262-01001-2001""#, format!("{speech} 10 {SSI_2001} 0100000110 00001111101001 0")),
        (r#""to": 2001, "group": true"#, format!("{group} 01 {SSI_2001} 0")),
        (r#""to": 2001, "service": "data""#, format!("00111 0000 00 001 0 00 00 0 0000 00 01 {SSI_2001} 0")),
        (r#""to": 2001, "priority": 13"#, format!("00111 0000 00 000 0 00 00 0 1101 00 01 {SSI_2001} 0")),
        (r#""to": 2001, "area": 15"#, format!("00111 1111 00 000 0 00 00 0 0000 00 01 {SSI_2001} 0")),
        (r#""to": 2001, "area": 200"#, format!("{speech} 01 {SSI_2001} {}", invoke("00"))),
        (r#""to": 2001, "area": 200, "group": true"#, format!("{group} 01 {SSI_2001} {}", invoke("10"))),
        (
            r#""to": 16777184, "external": "00 4-9""#,
            format!("{speech} 01 {GATEWAY} 1 1 0010 00000010000 0000 0000 0100 1001 0"),
        ),
        (r#""short": 0, "external": "+*""#, format!("{speech} 00 00000000 1 1 0010 00000001000 1100 1010 0")),
        (r#""hex": "38000010007d10", "length": 53"#, format!("{speech} 01 {SSI_2001} 0")),
        (r#""Hex": "0x38 00 00 10 00 7D 10/53""#, format!("{speech} 01 {SSI_2001} 0")),
    ] {
        assert_eq!(call(keys).unwrap().request().pdu.to_string(), bits.replace(' ', ""), "{keys}");
    }
}

#[test]
fn a_doubtful_call_is_refused_with_its_cause() {
    for (keys, cause) in [
        (r#""bits": "0", "to": 2"#, "`bits` is the whole PDU, so `to` cannot stand beside it"),
        (r#""bits": "0", "hex": "0/1""#, "`bits` is the whole PDU, so `hex` cannot stand beside it"),
        (r#""hex": "0/1", "Priority": 15"#, "`hex` is the whole PDU, so `priority` cannot stand beside it"),
        (r#""to": 2, "short": 1"#, "a call goes to `to` or to `short`, not to both"),
        (r#""to": 2, "priorty": 15"#, "unknown key `priorty`: did you mean `priority`?"),
        (r#""short_number": 1"#, "unknown key `short_number`: did you mean `short`?"),
        (r#""bitz": "0""#, "unknown key `bitz`: did you mean `bits`?"),
        (
            r#""to": 2, "data": true"#,
            "unknown key `data`: a plain call takes from, site, to, short, external, group, service",
        ),
        (
            r#""to": 2, "external": 44"#,
            "`external` takes digits in quotes, which keep their leading zeros, not 44",
        ),
        (r#""to": 2, "external": 0044"#, "not JSON at column 35: invalid number: write digits in quotes"),
        (r#""to": 2, "external": "4.4E+11""#, "in `external`, '.' is not one of 0 to 9"),
        (r#""external": "112""#, "`external` needs `to`, the SSI of the gateway"),
        (
            r#""to": "0900123""#,
            r#"`to` takes an SSI or "MCC-MNC-SSI" (a telephone number goes in `external`)"#,
        ),
        (r#""to": "+44123""#, "`to` takes an SSI"),
        (r#""to": "1024-1-1""#, "`to` takes an SSI"),
        (r#""to": 16777216"#, "`to` takes an SSI"),
        (r#""short": 256"#, "`short` takes a short number from 0 to 255, not 256"),
        (r#""to": 2, "group": 50"#, "`group` takes true or false, not 50"),
        (
            r#""to": 2, "service": "voice""#,
            r#"`service` takes "speech", "data" or "short_data", not "voice""#,
        ),
        (r#""to": 2, "status": 1, "service": "data""#, "a `status` is sent without a `service`"),
        (
            r#""to": 2, "status": 1, "priority": 15"#,
            "only a call has an `area` or a `priority`, and this is a message",
        ),
        (r#""to": 2, "area": 256"#, "`area` takes an area number from 0 to 255, not 256"),
        (r#""to": 2, "priority": 16"#, "`priority` takes a priority from 0 to 15, not 16"),
        (r#""hex": "3800""#, "`hex` needs `length`, the PDU's length in bits"),
        (r#""hex": 3800, "length": 16"#, "`hex` takes hexadecimal digits in quotes, not 3800"),
        (r#""hex": "3800", "length": 2"#, "in `hex`, the length is 2 bits, but the digits hold 16"),
        (r#""hex": "3800", "length": 17"#, "in `hex`, the length is 17 bits, but the digits hold 16"),
        (r#""hex": "3800/16", "length": 16"#, "the length is given twice"),
        ("\n\"to\" 2", "not JSON at line 2, column 6: expected `:`"),
    ] {
        let error = call(keys).unwrap_err();
        assert!(error.starts_with(cause), "{keys}: {error}");
    }
}

#[test]
fn the_plain_example_gets_the_results_of_the_same_calls_in_bits() {
    let results = |calls| screen(file("examples/network.toml"), file(calls)).results();
    let (plain, bits) = (results("examples/plain.jsonl"), results("examples/calls.jsonl"));
    for (plain_line, bits_line) in
        [(1, 1), (2, 2), (3, 4), (4, 5), (5, 8), (6, 10), (7, 12), (8, 13), (10, 1)]
    {
        assert_eq!(plain[plain_line - 1], bits[bits_line - 1], "line {plain_line}");
    }
    assert_eq!(plain[8]["called"]["mnc"], 4001);
}
