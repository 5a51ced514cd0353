//! The parser.

use rand::prelude::*;
use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::call::Owner::{Called, Caller, Elsewhere};
use tetrascreen_gateware::records::Outcome::{self, Allow, Facility, Malformed, Pass};
use tetrascreen_sim::designs::PARSER;

use crate::cases::{digits, settings, setup};
use crate::pdus::{INVOKE, SETUP, TO_2001, counted, element, external, invoke, mni, setup_with, unspaced};
use crate::rig::{Rig, assert_same};

const LATENCY: usize = 10;

/// A PDU, and what it says.
type Parsed = (String, Call);

/// Clears the fields that no later stage reads for a call of this kind.
fn meaning(mut call: Call) -> Call {
    if call.outcome != Allow {
        let Call { valid, outcome, last, from_link, tag, generation, in_force, arrived, .. } = call;
        return Call {
            valid,
            outcome,
            last,
            from_link,
            tag,
            generation,
            in_force,
            arrived,
            ..Call::default()
        };
    }
    call = if call.short { with!(call, ssi = 0, mcc = 0, mnc = 0) } else { with!(call, short_number = 0) };
    if !call.setup {
        call = with!(call, data = false, group_call = false, top_priority = false, area_number = 0);
    }
    if call.area_number.any() { call } else { with!(call, area_owner = Caller) }
}

/// Feeds the parser, and notes the clock on which each call leaves.
struct Feeder {
    rig: Rig,
    /// The chance of an idle clock before a byte.
    gaps: f64,
    now: usize,
    wanted: Vec<(usize, Parsed)>,
    found: Vec<(usize, Call)>,
}

impl Feeder {
    fn new(gaps: f64) -> Self {
        let mut rig = Rig::new(&PARSER);
        rig.put("settings", settings());
        Self { rig, gaps, now: 0, wanted: Vec::new(), found: Vec::new() }
    }

    fn tick(&mut self, beat: u16) {
        self.rig.set("requests", beat);
        self.rig.tick();
        self.now += 1;
        if self.rig.bytes("leaving")[0] & 1 == 1 {
            self.found.push((self.now, self.rig.get("leaving")));
        }
    }

    /// Sends bytes. The stamp is right only beside the last of them.
    fn bytes(&mut self, bytes: &[u8], last: bool, stamp: Call) {
        for (index, byte) in bytes.iter().enumerate() {
            self.rig.scramble("stamp");
            while self.rig.random.random_bool(self.gaps) {
                let noise = self.rig.random.random_range(0..0x200);
                self.tick(noise);
            }
            let ends = index == bytes.len() - 1;
            if ends {
                self.rig.put("stamp", stamp);
            }
            self.tick(0x200 | u16::from(last && ends) << 8 | u16::from(*byte));
        }
    }

    /// A request with a random header and noise for padding, and the call with that header.
    fn request(&mut self, (pdu, call): &Parsed) -> (Vec<u8>, Call) {
        let pdu = unspaced(pdu);
        let mut bytes = vec![0; 8 + pdu.len().div_ceil(8).max(8)];
        self.rig.random.fill_bytes(&mut bytes);
        for (index, bit) in pdu.bytes().enumerate() {
            let (byte, mask) = (&mut bytes[8 + index / 8], 0x80 >> (index % 8));
            *byte = if bit == b'1' { *byte | mask } else { *byte & !mask };
        }
        let header = self.rig.random.random::<u64>() << 12 | pdu.len() as u64;
        bytes[..8].copy_from_slice(&header.to_le_bytes());
        let field = |offset: u32, bits: u32| u128::from(header >> offset) % (1 << bits);
        let call = with!(*call, has_site = field(12, 1) == 1, site = field(13, 13));
        (bytes, with!(call, caller = field(26, 24), tag = field(50, 13)))
    }

    fn send(&mut self, parsed: &Parsed) {
        let (bytes, call) = self.request(parsed);
        let (count, [last, from_link, in_force]): (u16, [bool; 3]) = self.rig.random.random();
        let stamped = |call: Call| {
            let call = with!(call, from_link = from_link, in_force = in_force);
            with!(call, generation = count.into(), arrived = u128::from(count % 127))
        };
        self.bytes(&bytes, last, stamped(Call::default()));
        self.wanted.push((self.now - 1 + LATENCY, (parsed.0.clone(), with!(stamped(call), last = last))));
    }

    fn finish(mut self) {
        (0..40).for_each(|_| self.tick(0));
        for ((clock, found), (due, (pdu, wanted))) in self.found.iter().zip(&self.wanted) {
            assert_eq!(clock, due, "{pdu}");
            assert_same(meaning(*found), meaning(*wanted), pdu);
        }
        assert_eq!(self.found.len(), self.wanted.len());
    }
}

/// Sends the PDUs in order at line rate, and shuffled with gaps.
fn check(mut pdus: Vec<Parsed>) {
    for gaps in [0.0, 0.4] {
        let mut feeder = Feeder::new(gaps);
        pdus.iter().for_each(|parsed| feeder.send(parsed));
        pdus.shuffle(&mut feeder.rig.random);
        feeder.finish();
    }
}

fn only(outcome: Outcome, pdu: String) -> Parsed {
    (pdu, with!(setup(), outcome = outcome))
}

fn dialling(number: &str) -> Call {
    with!(setup(), has_external = true, external = digits(number))
}

/// Each kind of screened PDU with each address type, up to its O-bit.
fn heads() -> Vec<Parsed> {
    let addresses = [
        ("00 10100101".to_owned(), with!(setup(), short = true, short_number = 0xa5)),
        (TO_2001.to_owned(), setup()),
        (
            format!("10 {:024b} {}", 0xc0_ffee, mni(515, 8195)),
            with!(setup(), ssi = 0xc0_ffee, mcc = 515, mnc = 8195),
        ),
    ];
    let mut heads = Vec::new();
    for (address, call) in addresses {
        let message = with!(call, setup = false);
        heads.push((format!("{SETUP} {address}"), call));
        heads.push((format!("01000 0000 {address} 1011011101111011"), message));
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
                with!(setup(), data = mode != 0),
            ),
            (
                format!("00111 0000 00 00000000 0 {code:04b} 00 {TO_2001} 0"),
                with!(setup(), top_priority = code == 15),
            ),
            (
                format!("00111 {code:04b} 00 000 0 {kind:02b} 00 0 0000 00 {TO_2001} 0"),
                with!(setup(), area_number = code, group_call = kind != 0, area_owner = owner),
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
        let dialled = with!(call, has_external = true, external = digits("112"));
        pdus.push((format!("{head} 1 {} 0", external("112")), dialled));
        pdus.push((format!("{head} 1 0 {}", external("ddd")), call));
        pdus.push((format!("{head} 1 {} 0", element(3, "1")), with!(call, other_facility = call.setup)));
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
    for shift in 1..=8 {
        let filler = element(10, &"1".repeat(shift));
        for length in [1, 2, 3, 4, 22, 23, 24] {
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
    pdus.push((setup_with(&[&element(15, "1").repeat(200), &external("7")]), dialling("7")));
    let longest =
        setup_with(&[&element(15, &"1".repeat(2047)), &element(0, &"0".repeat(1942)), &external("7")]);
    assert_eq!(unspaced(&longest).len(), 4095);
    pdus.push(only(Malformed, unspaced(&longest)[..4094].to_owned()));
    pdus.push((longest, dialling("7")));
    // The second element would end beyond bit 4,096.
    let overlong = setup_with(&[&element(15, &"0".repeat(2047)).repeat(2)]);
    pdus.push(only(Malformed, unspaced(&overlong)[..4095].to_owned()));
    let data = format!("01111 0000 {TO_2001} 11 {} 0", counted(&"1".repeat(2047)));
    pdus.push((data, with!(setup(), setup = false)));
    check(pdus);
}

#[test]
fn the_first_whole_invoke_names_the_area_at_every_alignment() {
    let routed = |mcc, mnc| format!("11 {}", mni(mcc, mnc));
    let routeings =
        [("00", Caller), ("01", Called), ("10", Called)].map(|(bits, owner)| (bits.to_owned(), owner));
    let named = [(routed(901, 9999), Caller), (routed(900, 9999), Elsewhere), (routed(901, 9998), Elsewhere)];
    let other = with!(setup(), other_facility = true);
    let mut pdus = Vec::new();
    for shift in 1..=8 {
        let filler = element(15, &"0".repeat(shift));
        for (routeing, owner) in routeings.iter().chain(&named) {
            let invoked = with!(setup(), area_number = 0xa5, area_owner = *owner);
            let first = invoke(routeing, 0xa5);
            let ending = |end: &str| element(3, &format!("{routeing} {INVOKE} 10100101 {end}"));
            let elements = [
                (first.clone(), invoked),
                (ending("0") + &filler, invoked),
                (ending(&"1".repeat(130)), invoked),
                (ending(""), other),
                (ending("") + &first, with!(invoked, other_facility = true)),
                (first + &invoke("01", 7), with!(invoked, other_facility = true)),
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
    pdus.push((both, with!(setup(), area_number = 3)));
    check(pdus);
}

#[test]
fn a_facility_list_is_walked_to_its_end() {
    let mut pdus = Vec::new();
    let sizes = (0..=15).map(|entries| (entries, 1)).chain((2..10).map(|bits| (3, bits))).chain([(1, 2047)]);
    for head in sizes.flat_map(|(entries, bits)| facilities(entries, bits)) {
        pdus.extend(["", "0", "1 0"].map(|end| only(Facility, format!("{head} {end}"))));
        pdus.push(only(Malformed, format!("{head} 1")));
        pdus.push(only(Malformed, format!("{head} 1 {} 0", element(15, ""))));
        let bits = unspaced(&head);
        pdus.push(only(Malformed, bits[..bits.len() - 1].to_owned()));
    }
    for empty in 0..3 {
        let list = [0, 1, 2].map(|entry| counted(if entry == empty { "" } else { "00" })).concat();
        pdus.push(only(Malformed, format!("10000 00 0011 {list} 0")));
    }
    pdus.push(only(Facility, format!("10000 00 0011 {} 0", counted("000000").repeat(3))));
    check(pdus);
}

#[test]
fn a_request_cut_short_by_last_or_reset_leaves_no_trace() {
    let number = "123456789012345678901234";
    let long = (setup_with(&[&invoke("01", 7), &element(3, "1"), &external(number)]), setup());
    let plain = (format!("{SETUP} {TO_2001} 0"), setup());
    for (gaps, reset) in [(0.0, false), (0.4, false), (0.0, true)] {
        let mut feeder = Feeder::new(gaps);
        let (bytes, _) = feeder.request(&long);
        for length in 1..bytes.len() {
            feeder.send(&(setup_with(&[&external("112")]), dialling("112")));
            feeder.bytes(&bytes[..length], !reset, Call::default());
            if reset {
                feeder.rig.set("reset", true);
                feeder.tick(0);
                feeder.rig.set("reset", false);
            }
            feeder.send(&plain);
        }
        feeder.finish();
    }
}
