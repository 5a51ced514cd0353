//! The parser.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use tetrascreen_gateware::call::Owner::{self, Called, Caller, Elsewhere};
use tetrascreen_gateware::call::{Address, Dialled, Pdu, PduType, Request};
use tetrascreen_gateware::parse::Parser;
use tetrascreen_gateware::records::Outcome::{self, Allow, AskHost, Facility, Malformed, Pass};
use tetrascreen_gateware::{Resize, bits_from_bytes};
use tetrascreen_layout::Record;
use tetrascreen_sim::Model;
use tetrascreen_sim::designs::PARSER;

use crate::pdus::{
    INVOKE, SETUP, TO_2001, counted, element, external, invoke, mni, packet, setup_with, unspaced,
};
use crate::rig::{settings, words};

/// What a PDU says, less the fields that mean nothing in it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Call {
    outcome: Outcome,
    kind: PduType,
    data: bool,
    group_call: bool,
    urgent: bool,
    area_number: u128,
    area_owner: Owner,
    other_facility: bool,
    short_number: Option<u128>,
    /// SSI, MCC and MNC.
    called: [u128; 3],
    /// Its length, and its digits from the top of 96 bits.
    external: (usize, u128),
}

/// A PDU, and what it says.
type Parsed = (String, Call);

/// A speech call to 2001 in the home network.
fn setup() -> Call {
    Call {
        outcome: Allow,
        kind: PduType::Setup,
        data: false,
        group_call: false,
        urgent: false,
        area_number: 0,
        area_owner: Caller,
        other_facility: false,
        short_number: None,
        called: [2001, 901, 9999],
        external: (0, 0),
    }
}

fn digits(codes: &str) -> (usize, u128) {
    (codes.len(), u128::from_str_radix(&format!("{codes:0<24}"), 16).unwrap())
}

fn number(field: impl Resize) -> u128 {
    let bits = field.to_bits::<128>();
    (0..128).map(|bit| u128::from(bits.get_bit(bit)) << bit).sum()
}

fn meaning(address: Address, pdu: Pdu, dialled: Dialled) -> Call {
    if pdu.outcome != Allow {
        return Call { outcome: pdu.outcome, ..setup() };
    }
    let length = dialled.length.index();
    let digits = number(dialled.digits) >> (96 - 4 * length);
    assert_eq!(pdu.has_external, length > 0);
    assert_eq!(number(dialled.tail) % (1 << (4 * length.min(9))), digits % (1 << 36));
    Call {
        outcome: Allow,
        kind: pdu.kind,
        data: pdu.data,
        group_call: pdu.group_call,
        urgent: pdu.urgent,
        area_number: number(pdu.area_number),
        area_owner: pdu.area_owner,
        other_facility: pdu.other_facility,
        short_number: address.short.then(|| number(address.ssi) >> 16),
        called: if address.short {
            [0; 3]
        } else {
            [number(address.ssi), number(address.mcc), number(address.mnc)]
        },
        external: (length, digits << (96 - 4 * length)),
    }
}

/// Feeds the parser, and keeps its outputs on every clock.
struct Feeder {
    model: Model,
    random: ChaCha8Rng,
    /// The chance of an idle clock before a word.
    gaps: f64,
    /// The clock of each packet's last word, its header, and its PDU.
    sent: Vec<(usize, u64, Parsed)>,
    outputs: Vec<(Request, Address, Pdu, Dialled)>,
}

impl Feeder {
    fn new(gaps: f64) -> Self {
        let mut model = Model::new(&PARSER);
        model.bytes_mut(model.port("settings")).copy_from_slice(&settings().to_bytes());
        model.eval();
        Self { model, random: ChaCha8Rng::seed_from_u64(392), gaps, sent: Vec::new(), outputs: Vec::new() }
    }

    fn tick(&mut self, word: u128) {
        let model = &mut self.model;
        let port = |name| bits_from_bytes::<144>(model.bytes(model.port(name)).iter().copied());
        self.outputs.push((
            port("request").into(),
            port("address").into(),
            port("pdu").into(),
            port("dialled").into(),
        ));
        model.set(model.port("requests"), word);
        model.tick(model.port("clock"));
    }

    fn idle(&mut self) {
        let noise = self.random.random::<u128>() % (1 << 73);
        self.tick(noise);
    }

    /// Sends the first `bytes` of a request with a random header, and noise for padding.
    fn send_part(&mut self, parsed: &Parsed, bytes: usize) {
        let header = self.random.random::<u64>() << 12 | unspaced(&parsed.0).len() as u64;
        let mut packet = packet(header, &parsed.0, &mut self.random);
        packet.resize_with(bytes.min(packet.len() + 20), || self.random.random());
        if packet.len() <= 8 {
            self.idle();
        }
        for word in words(&packet) {
            while self.random.random_bool(self.gaps) {
                self.idle();
            }
            self.tick(word);
        }
        self.sent.push((self.outputs.len() - 1, header, parsed.clone()));
    }

    /// Sends a request with no padding beyond its last byte, or with some words of it.
    fn send(&mut self, parsed: &Parsed) {
        let spare = self.random.random_range(0..2) * self.random.random_range(0..20);
        self.send_part(parsed, 8 + unspaced(&parsed.0).len().div_ceil(8) + spare);
    }

    fn finish(mut self) {
        (0..=Parser::LATENCY).for_each(|_| self.idle());
        for (clock, header, (bits, wanted)) in &self.sent {
            let request = self.outputs[clock + Parser::REQUEST_LATENCY].0;
            assert!(request.valid, "{bits}");
            let (.., pdu, dialled) = self.outputs[clock + Parser::LATENCY];
            let mut found = meaning(self.outputs[clock + Parser::ADDRESS_LATENCY].1, pdu, dialled);
            if found.area_number == 0 {
                found.area_owner = wanted.area_owner;
            }
            assert_eq!(found, *wanted, "{bits}");
            if wanted.outcome == Allow {
                assert_eq!(number(request.caller), u128::from(header >> 26) % (1 << 24));
                assert_eq!(number(request.tag), u128::from(header >> 50) % (1 << 13));
            }
        }
        assert_eq!(self.outputs.iter().filter(|(request, ..)| request.valid).count(), self.sent.len());
    }
}

/// Sends the PDUs in order at line rate, and shuffled with gaps.
fn check(mut pdus: Vec<Parsed>) {
    for gaps in [0.0, 0.4] {
        let mut feeder = Feeder::new(gaps);
        pdus.iter().for_each(|parsed| feeder.send(parsed));
        pdus.shuffle(&mut feeder.random);
        feeder.finish();
    }
}

fn only(outcome: Outcome, pdu: String) -> Parsed {
    (pdu, Call { outcome, ..setup() })
}

fn dialling(number: &str) -> Call {
    Call { external: digits(number), ..setup() }
}

/// Each kind of screened PDU with each address type, up to its O-bit.
fn heads() -> Vec<Parsed> {
    let addresses = [
        ("00 10100101".to_owned(), Call { short_number: Some(0xa5), called: [0; 3], ..setup() }),
        (TO_2001.to_owned(), setup()),
        (
            format!("10 {:024b} {}", 0xc0_ffee, mni(515, 8195)),
            Call { called: [0xc0_ffee, 515, 8195], ..setup() },
        ),
    ];
    let mut heads = Vec::new();
    for (address, call) in addresses {
        let message = Call { kind: PduType::ShortData, ..call };
        heads.push((format!("{SETUP} {address}"), call));
        heads
            .push((format!("01000 0000 {address} 1011011101111011"), Call { kind: PduType::Status, ..call }));
        let alarm = Call { kind: PduType::Status, urgent: true, ..call };
        heads.push((format!("01000 0000 {address} {:016b}", 65000), alarm));
        let sized =
            [("00", 16), ("01", 32), ("10", 64)].map(|(kind, bits)| format!("{kind} {}", "1".repeat(bits)));
        let free = [0, 1, 13].map(|bits| format!("11 {}", counted(&"1".repeat(bits))));
        heads.extend(sized.iter().chain(&free).map(|data| (format!("01111 1111 {address} {data}"), message)));
    }
    heads
}

/// U-FACILITYs with each routeing and `entries` SS PDUs of `bits` each, up to the O-bit.
fn facilities(entries: usize, bits: usize) -> [String; 4] {
    let list = counted(&"1".repeat(bits)).repeat(entries);
    ["00", "01", "10", &format!("11 {}", mni(1023, 1))].map(|to| format!("10000 {to} {entries:04b} {list}"))
}

#[test]
fn the_fixed_fields_of_a_setup_are_read() {
    let mut pdus = vec![(format!("00111 0000 1 1 000 1 00 11 1 0000 11 {TO_2001} 0"), setup())];
    for code in 0..16 {
        let (mode, kind) = (code % 8, code % 4);
        let owner = if kind == 0 { Caller } else { Called };
        pdus.extend([
            (
                format!("00111 0000 00 {mode:03b} 0 00 00 0 0000 00 {TO_2001} 0"),
                Call { data: mode != 0, ..setup() },
            ),
            (
                format!("00111 0000 00 00000000 0 {code:04b} 00 {TO_2001} 0"),
                Call { urgent: code == 15, ..setup() },
            ),
            (
                format!("00111 {code:04b} 00 000 0 {kind:02b} 00 0 0000 00 {TO_2001} 0"),
                Call { area_number: code, group_call: kind != 0, area_owner: owner, ..setup() },
            ),
        ]);
    }
    check(pdus);
}

#[test]
fn every_layout_is_followed_to_its_closing_bit() {
    let mut pdus = Vec::new();
    for (head, call) in heads() {
        pdus.extend(
            ["0", "1 0", "0 1111111111111111111111", "1 0 10010"].map(|end| (format!("{head} {end}"), call)),
        );
        let dialled = Call { external: digits("112"), ..call };
        pdus.push((format!("{head} 1 {} 0", external("112")), dialled));
        pdus.push((format!("{head} 1 0 {}", external("ddd")), call));
        pdus.push((
            format!("{head} 1 {} 0", element(3, "1")),
            Call { other_facility: call.kind == PduType::Setup, ..call },
        ));
    }
    check(pdus);
}

#[test]
fn every_truncation_is_malformed() {
    let mut whole: Vec<_> = heads().into_iter().map(|(head, _)| format!("{head} 0")).collect();
    whole.push(setup_with(&[&invoke("00", 9), &element(15, "0"), &external("120")]));
    // Without their O-bits, which a U-FACILITY may lack.
    whole.extend([facilities(0, 0), facilities(2, 5)].concat());
    let cuts = |pdu: String| (0..pdu.len()).map(move |bits| only(Malformed, pdu[..bits].to_owned()));
    check(whole.iter().map(|pdu| unspaced(pdu)).flat_map(cuts).collect());
}

#[test]
fn other_types_pass_and_address_type_3_is_malformed() {
    let mut pdus = Vec::new();
    for kind in (0..32).filter(|kind| ![7, 8, 15, 16].contains(kind)) {
        pdus.extend(
            ["", &"1".repeat(90), &"0".repeat(70)].map(|rest| only(Pass, format!("{kind:05b} {rest}"))),
        );
        pdus.push(only(Malformed, format!("{kind:05b}")[..4].to_owned()));
    }
    let rest = "0".repeat(120);
    pdus.extend([SETUP, "01000 0000", "01111 0000"].map(|head| only(Malformed, format!("{head} 11 {rest}"))));
    check(pdus);
}

#[test]
fn an_external_number_is_read_and_checked_at_every_alignment() {
    let mut pdus = Vec::new();
    for shift in 1..=64 {
        let filler = element(10, &"1".repeat(shift));
        for length in [1, 2, 9, 10, 16, 17, 23, 24] {
            let codes = &"c0123456789ab98765432cc1"[..length];
            pdus.push((setup_with(&[&filler, &external(codes)]), dialling(codes)));
            pdus.push((
                setup_with(&[&filler, &external(codes), &element(6, "1111 1111 1")]),
                dialling(codes),
            ));
        }
        let mut broken =
            ["d", "1d", "e1", "12f", "123e", &"1".repeat(25), &"1".repeat(257)].map(external).to_vec();
        broken.extend(["", "0", "00", "000", "00000", "000000"].map(|contents| element(2, contents)));
        broken.extend([external("1") + &filler + &external("1"), element(15, ""), element(3, "")]);
        pdus.extend(broken.iter().map(|broken| only(Malformed, setup_with(&[&filler, broken]))));
    }
    check(pdus);
}

#[test]
fn unknown_elements_are_skipped_up_to_the_longest_pdu() {
    let lookalike = format!("00 {INVOKE} 00000001 0 0 1");
    let unknown = (0..16).filter(|identifier| ![2, 3].contains(identifier));
    let mut pdus: Vec<_> =
        unknown.map(|identifier| (setup_with(&[&element(identifier, &lookalike)]), setup())).collect();
    pdus.push((setup_with(&[&element(15, "1").repeat(3), &external("7")]), dialling("7")));
    pdus.push(only(AskHost, setup_with(&[&element(15, "1").repeat(4), &external("7")])));
    let longest =
        setup_with(&[&element(15, &"1".repeat(2047)), &element(0, &"0".repeat(1942)), &external("7")]);
    assert_eq!(unspaced(&longest).len(), 4095);
    pdus.push(only(Malformed, unspaced(&longest)[..4094].to_owned()));
    pdus.push((longest, dialling("7")));
    // The second element would end beyond bit 4,096.
    let overlong = setup_with(&[&element(15, &"0".repeat(2047)).repeat(2)]);
    pdus.push(only(Malformed, unspaced(&overlong)[..4095].to_owned()));
    let data = format!("01111 0000 {TO_2001} 11 {} 0", counted(&"1".repeat(2047)));
    pdus.push((data, Call { kind: PduType::ShortData, ..setup() }));
    check(pdus);
}

#[test]
fn an_invoke_in_the_first_facility_names_the_area_at_every_alignment() {
    let routed = |mcc, mnc| format!("11 {}", mni(mcc, mnc));
    let routeings =
        [("00", Caller), ("01", Called), ("10", Called)].map(|(bits, owner)| (bits.to_owned(), owner));
    let named = [(routed(901, 9999), Caller), (routed(900, 9999), Elsewhere), (routed(901, 9998), Elsewhere)];
    let other = Call { other_facility: true, ..setup() };
    let mut pdus = Vec::new();
    for shift in 1..=64 {
        let filler = element(15, &"0".repeat(shift));
        for (routeing, owner) in routeings.iter().chain(&named) {
            let invoked = Call { area_number: 0xa5, area_owner: *owner, ..setup() };
            let first = invoke(routeing, 0xa5);
            let ending = |end: &str| element(3, &format!("{routeing} {INVOKE} 10100101 {end}"));
            let elements = [
                (first.clone(), invoked),
                (ending("0") + &filler, invoked),
                (ending(&"1".repeat(130)), invoked),
                (ending(""), other),
                (ending("") + &first, Call { outcome: AskHost, ..setup() }),
                (first + &invoke("01", 7), Call { other_facility: true, ..invoked }),
            ];
            pdus.extend(elements.map(|(elements, call)| (setup_with(&[&filler, &elements]), call)));
        }
    }
    for bit in 0..11 {
        let near_miss = element(3, &format!("00 {:011b} 00000001 0 0", 0b001_0000_1100 ^ 1 << bit));
        pdus.push((setup_with(&[&near_miss]), other));
    }
    pdus.push((setup_with(&[&invoke("00", 0), &invoke("00", 7)]), other));
    let both = format!("00111 0011 00 00000000 0 0000 00 {TO_2001} 1 {} 0", invoke("01", 7));
    pdus.push((both, Call { area_number: 3, ..setup() }));
    check(pdus);
}

#[test]
fn a_facility_list_is_walked_to_its_end() {
    let mut pdus = Vec::new();
    let sizes = (0..=3).map(|entries| (entries, 1)).chain((2..10).map(|bits| (3, bits))).chain([(1, 2047)]);
    for head in sizes.flat_map(|(entries, bits)| facilities(entries, bits)) {
        pdus.extend(["", "0", "1 0"].map(|end| only(Facility, format!("{head} {end}"))));
        pdus.push(only(Malformed, format!("{head} 1")));
        pdus.push(only(Malformed, format!("{head} 1 {} 0", element(15, ""))));
        let bits = unspaced(&head);
        pdus.push(only(Malformed, bits[..bits.len() - 1].to_owned()));
    }
    pdus.extend(facilities(4, 1).map(|head| only(Facility, head)));
    pdus.extend(
        [5, 15].into_iter().flat_map(|entries| facilities(entries, 1)).map(|head| only(AskHost, head)),
    );
    for empty in 0..3 {
        let list = [0, 1, 2].map(|entry| counted(if entry == empty { "" } else { "00" })).concat();
        pdus.push(only(Malformed, format!("10000 00 0011 {list} 0")));
    }
    pdus.push(only(Facility, format!("10000 00 0011 {} 0", counted("000000").repeat(3))));
    check(pdus);
}

#[test]
fn a_packet_cut_short_is_malformed_and_leaves_no_trace() {
    let long = only(Malformed, setup_with(&[&invoke("01", 7), &external("123456789012345678901234")]));
    for gaps in [0.0, 0.4] {
        let mut feeder = Feeder::new(gaps);
        for bytes in 1..8 + unspaced(&long.0).len().div_ceil(8) {
            feeder.send(&(setup_with(&[&external("112")]), dialling("112")));
            feeder.send_part(&long, bytes);
            feeder.send(&(format!("{SETUP} {TO_2001} 0"), setup()));
        }
        feeder.finish();
    }
}

#[test]
fn a_packet_cut_short_by_reset_leaves_no_trace() {
    let long = setup_with(&[&invoke("01", 7), &external("123456789012345678901234")]);
    let mut feeder = Feeder::new(0.0);
    let packet = packet(unspaced(&long).len() as u64, &long, &mut feeder.random);
    for sent in 1..packet.len() / 8 {
        words(&packet).take(sent).for_each(|word| feeder.tick(word));
        for reset in [true, false] {
            feeder.model.set(feeder.model.port("reset"), reset);
            feeder.idle();
        }
        feeder.send(&(setup_with(&[&external("112")]), dialling("112")));
    }
    feeder.finish();
}
