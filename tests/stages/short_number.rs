//! Short number addressing.

use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::records::Outcome::{AskHost, Malformed, Pass, SnaNotDefined, SnaNotSubscribed};
use tetrascreen_layout::tables::TableId::{Destinations, ShortNumbers};
use tetrascreen_layout::tables::{DestinationWord, ShortNumberWord};
use tetrascreen_sim::designs::SHORT_NUMBER;

use crate::cases::{Case, digits, setup};
use crate::rig::{Lane, Rig};
use crate::ring::exercise;

const LANE: Lane = Lane::taking(12);

fn rig() -> Rig {
    let mut rig = Rig::new(&SHORT_NUMBER);
    rig.clear(ShortNumbers);
    let plain = DestinationWord { ssi: 0xab_cdef, mcc: 1023, mnc: 16383, ..Default::default() };
    let unbarred = DestinationWord { ssi: 3, mcc: 4, mnc: 5, override_barring: true, ..plain };
    let authorized = DestinationWord { override_cad: true, ..unbarred };
    let gateway = DestinationWord { has_external: true, external: digits("+3212"), ..authorized };
    let entries =
        [(1, 0, 0, plain), (1, 255, 2047, unbarred), (2046, 7, 1024, authorized), (1024, 128, 1, gateway)];
    for (probe, (list, number, destination, word)) in entries.into_iter().enumerate() {
        let key = u32::from(list) * 256 + u32::from(number);
        rig.insert(ShortNumbers, key, probe, ShortNumberWord { used: true, number, list, destination });
        rig.write(Destinations, destination.into(), word);
    }
    rig
}

fn dial(list: u128, number: u128) -> Call {
    with!(setup(), short = true, short_numbers = list, short_number = number)
}

fn expansions() -> [Case; 5] {
    [
        case!(dial(1, 0); => ssi = 0xab_cdef, mcc = 1023, mnc = 16383),
        case!(dial(1, 0); setup = false => ssi = 0xab_cdef, mcc = 1023, mnc = 16383),
        case!(dial(1, 255); => ssi = 3, mcc = 4, mnc = 5, override_barring = true),
        case!(dial(2046, 7); => ssi = 3, mcc = 4, mnc = 5, override_barring = true, override_cad = true),
        case!(dial(1024, 128); => ssi = 3, mcc = 4, mnc = 5, override_barring = true, override_cad = true,
            entry_external = true, has_external = true, external = digits("+3212")),
    ]
}

#[test]
fn an_entry_in_any_slot_gives_its_destination_and_overrides() {
    rig().check(LANE, &expansions());
}

#[test]
fn a_dialled_external_number_is_replaced_or_else_voids_the_overrides() {
    let cases = [
        case!(dial(2046, 7); has_external = true, external = digits("999") => ssi = 3, mcc = 4, mnc = 5),
        case!(dial(1024, 128); has_external = true, external = digits("999") => ssi = 3, mcc = 4, mnc = 5,
            override_barring = true, override_cad = true, entry_external = true, external = digits("+3212")),
    ];
    rig().check(LANE, &cases);
}

#[test]
fn a_number_that_cannot_be_expanded_says_why() {
    let cases = [
        expansions()[4],
        case!(dial(0, 0); => outcome = SnaNotSubscribed),
        case!(dial(0, 7); setup = false => outcome = SnaNotSubscribed),
        case!(dial(1, 7); => outcome = SnaNotDefined),
        case!(dial(2, 0); => outcome = SnaNotDefined),
        case!(dial(2047, 7); => outcome = AskHost),
    ];
    rig().check(LANE, &cases);
}

#[test]
fn a_word_must_match_in_every_bit_of_the_key() {
    let mut rig = rig();
    for bit in 0..19 {
        let other: u32 = 0x305 ^ 1 << bit;
        let word =
            ShortNumberWord { used: true, number: other as u8, list: (other >> 8) as u16, destination: 0 };
        rig.insert(ShortNumbers, 0x305, bit % 4, word);
        rig.check(LANE, &[case!(dial(3, 5); => outcome = SnaNotDefined)]);
    }
}

#[test]
fn full_addresses_and_decided_calls_pass_untouched() {
    let cases = [
        expansions()[4],
        case!(dial(1024, 128); short = false =>),
        case!(dial(0, 0); short = false =>),
        case!(dial(2047, 0); short = false =>),
        case!(dial(1024, 128); outcome = Malformed =>),
        case!(dial(0, 0); outcome = AskHost =>),
        case!(dial(2047, 0); outcome = Pass =>),
    ];
    rig().check(LANE, &cases);
}

#[test]
fn the_host_reaches_both_tables_at_line_rate() {
    let mut rig = rig();
    exercise(&mut rig, ShortNumbers, LANE, &expansions());
    exercise(&mut rig, Destinations, LANE, &[case!(dial(0, 0); => outcome = SnaNotSubscribed)]);
    rig = self::rig();
    rig.start(LANE, &expansions().repeat(8), 0, &[16]);
    while rig.busy() {
        assert_eq!(rig.read(Destinations, 2047)[..3], [3, 0, 0]);
    }
}
