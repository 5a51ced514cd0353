use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tetrascreen_pdu::ss::Direction::{Downlink, Uplink};
use tetrascreen_pdu::ss::describe;

use crate::{MNI, SSI_2001, bits};

#[test]
fn every_header_has_its_name_even_if_the_body_is_cut() {
    let management = ["ASSIGN", "ASSIGN ACK", "DEFINE", "DEFINE ACK", "INTERROGATE", "INTERROGATE ACK"];
    let invocation = ["INVOCATION QUALIFIER", "INVOKE", "INVOKE CONFIRM", "INVOKE EXT", "INVOCATION FAILURE"];
    for (service, code, more) in [("SNA", 7, &["SS SUPPORT INFO"][..]), ("AS", 8, &invocation)] {
        for (name, pdu_type) in management.iter().chain(more).zip(5..) {
            let pdu = bits(&format!("{code:06b} {pdu_type:05b}"));
            assert_eq!(describe(pdu.as_bits(), Uplink).name, Some(format!("{service} {name}").as_str()));
        }
    }
    for (header, up, down) in [
        ("010010 0001", Some("BOC DEFINE"), "BOC DEFINE ACK"),
        ("010010 0010", Some("BOC INFORM-USER ACK"), "BOC INFORM-USER"),
        ("010010 0011", Some("BOC INTERROGATE"), "BOC INTERROGATE ACK"),
        ("010010 0110", Some("BOC profile part"), "BOC profile part"),
        ("010010 0111", None, "BOC CALL-BARRED"),
        ("001001 0001", Some("AP DEFINE2-ACK"), "AP DEFINE2"),
        ("001001 0011", Some("AP DEFINE1"), "AP DEFINE1-ACK"),
        ("001001 0101", Some("AP INTERROGATE"), "AP INTERROGATE-ACK"),
    ] {
        let pdu = bits(&format!("{header} 0000"));
        assert_eq!([Uplink, Downlink].map(|way| describe(pdu.as_bits(), way).name), [up, Some(down)]);
    }
}

#[test]
fn a_description_lists_the_fields_up_to_the_damage() {
    let pdu = bits(&format!("001001 0001 0000 {SSI_2001} {MNI} 01"));
    let described = describe(pdu.as_bits(), Uplink);
    let names: Vec<_> = described.fields.iter().map(|field| field.name).collect();
    assert_eq!(names, ["SS type", "action type", "defined subscriber type", "SSI", "MNI"]);
    assert_eq!(
        described.error.unwrap().to_string(),
        "result for definition at bit 62: cut short, with 2 of 3 bits"
    );
}

#[test]
fn pdus_of_other_services_are_described_as_far_as_they_can_be() {
    for (coded, name, last) in [
        ("010010 00010 0", Some("generic rejection"), "O-bit"),
        ("110001 00000111 1", Some("proprietary"), "proprietary contents"),
        ("010110 00111 1010", None, "contents"),
        ("000111 0", None, "SS type"),
    ] {
        let pdu = bits(coded);
        let described = describe(pdu.as_bits(), Downlink);
        assert_eq!((described.name, described.fields.last().unwrap().name), (name, last));
    }
}

#[test]
fn the_fields_of_any_bits_follow_one_another() {
    let mut random = ChaCha8Rng::seed_from_u64(9);
    for round in 0..20_000 {
        let mut pdu = bits(["000111 0", "001000 0", "001001 0", "010010 0"][round % 4]);
        let (len, density) = (random.random_range(0..400), random.random_range(0.1..0.7));
        pdu.extend((0..len).map(|_| random.random_bool(density)));
        for direction in [Uplink, Downlink] {
            describe(pdu.as_bits(), direction).fields.iter().fold(0, |end, field| {
                assert!(field.bits.offset() >= end, "{} in {pdu}", field.name);
                field.bits.offset() + field.bits.len()
            });
        }
    }
}
