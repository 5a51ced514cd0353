use tetrascreen_pdu::Pdu;
use tetrascreen_pdu::cmce::{DFacility, UFacility, Uplink};
use tetrascreen_pdu::ss::area_selection::Invoke;
use tetrascreen_pdu::ss::boc::{Define, Definition, Restrictions, Subscribers};

use crate::{bits, tsi};

/// The 26 bits of a U-SETUP that come before its address.
const SETUP: &str = "00111 0000 0 0 00000000 0 0000 00";

#[test]
fn an_error_names_the_field_and_its_offset() {
    let long = format!("00 00000000 1 1 0010 00001100100 {} 0", "0001".repeat(25));
    for (rest, message) in [
        ("11", "address type at bit 26: 3 is not allowed"),
        ("01 0000", "SSI at bit 28: cut short, with 4 of 24 bits"),
        ("00 00000000", "O-bit at bit 36: cut short, with 0 of 1 bits"),
        ("00 00000000 1 1 1111 00000000000 0", "type 3 element length at bit 42: 0 is not allowed"),
        ("00 00000000 1 1 1111 00000000100 0", "type 3 element at bit 53: cut short, with 1 of 4 bits"),
        (
            "00 00000000 1 1 0010 00000000110 0001 01 0",
            "external digit at bit 57: cut short, with 2 of 4 bits",
        ),
        ("00 00000000 1 1 0010 00000000100 1101 0", "external digit at bit 53: digit code 13 is reserved"),
        (&long, "external digit at bit 149: more than 24 digits"),
        (
            "00 00000000 1 1 0010 00000000100 0001 1 0010 00000000100 0001 0",
            "external number at bit 58: appears twice",
        ),
    ] {
        assert_eq!(
            Uplink::parse(bits(&format!("{SETUP} {rest}")).as_bits()).unwrap_err().to_string(),
            message
        );
    }
    assert_eq!(
        Uplink::parse(bits("01001").as_bits()).unwrap_err().to_string(),
        "PDU type at bit 0: 9 belongs to another PDU"
    );
}

#[test]
fn a_trace_shows_how_far_a_damaged_pdu_got() {
    let pdu = bits("01000 0011 00 00000001 1010");
    let (fields, result) = Uplink::trace(pdu.as_bits());
    let fields: Vec<_> =
        fields.iter().map(|field| format!("{} {} {}", field.bits.offset(), field.name, field.bits)).collect();
    assert_eq!(
        fields,
        ["0 PDU type 01000", "5 area selection 0011", "9 address type 00", "11 short number 00000001"]
    );
    assert_eq!(result.unwrap_err().field, "pre-coded status");
}

#[test]
fn an_inner_pdu_keeps_the_offsets_of_the_outer() {
    let pdu = bits("10000 00 0001 00000001110 001000 01100 110 0");
    let (fields, _) = UFacility::trace(pdu.as_bits());
    let inner = fields.iter().find(|field| field.name == "SS PDU").unwrap();
    let error = Invoke::parse(inner.bits).unwrap_err();
    assert_eq!((error.field, error.offset), ("selected area number", 33));
}

#[test]
fn what_does_not_fit_is_not_written() {
    let facility = |pdus| DFacility::new(pdus).emit().unwrap_err().to_string();
    assert_eq!(facility(vec![bits("1"); 16]), "number of SS PDUs at bit 5: 16 is not allowed");
    assert_eq!(facility(vec![bits("")]), "length indicator at bit 9: 0 is not allowed");
    assert_eq!(facility(vec![bits(&"1".repeat(2048))]), "length indicator at bit 9: 2048 is not allowed");

    let define = |identities, strings: &[&str]| {
        let strings = strings.iter().map(|string| string.parse().unwrap()).collect();
        let definition = Definition::Addition(Restrictions { strings, ..Restrictions::default() });
        let subscribers = Subscribers::List(vec![tsi(1); identities]);
        Define { subscribers, definition, deliver: false, acknowledge: false }.emit().unwrap_err().field
    };
    assert_eq!(define(0, &[]), "number of subscriber identities");
    assert_eq!(define(11, &[]), "number of subscriber identities");
    assert_eq!(define(1, &["1"; 11]), "number of address strings");
    assert_eq!(define(1, &[""]), "length of address string");
    assert_eq!(define(1, &["+1"]), "digit");
}
