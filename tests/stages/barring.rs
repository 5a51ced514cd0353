//! Barring of outgoing calls, and emergencies.

use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::records::Outcome::{
    Allow, AskHost, BarredAddress, BarredOutsideGroup, BarredService, Malformed, SnaNotDefined,
};
use tetrascreen_layout::tables::TableId::{Barring, Emergency};
use tetrascreen_layout::tables::{BarringWord, EmergencyWord};
use tetrascreen_sim::designs::BARRING;

use crate::cases::{Case, digits, settings, setup};
use crate::rig::{Lane, Rig};
use crate::ring::exercise;
use crate::speller::spell;

const LANE: Lane = Lane { numbers: Some(spell), ..Lane::taking(16) };

// The flags of a string.
const EXTERNAL: u128 = 1;
const TETRA: u128 = 2;
const BARS: u128 = 4;

// The lists of `rig`.
const CONFINED: u128 = 10;
const NO_SPEECH: u128 = 11;
const NO_DATA: u128 = 12;
const EVERYTHING: u128 = 13;

fn string(flags: u128, number: &str) -> u128 {
    flags | digits(number) << 3
}

fn write_strings(rig: &mut Rig, list: usize, strings: &[u128]) {
    let at = |place: usize| strings.get(place).copied().unwrap_or(0);
    for row in 0..10 {
        let word = BarringWord { first: at(2 * row), second: at(2 * row + 1), ..Default::default() };
        rig.write(Barring, 10 * list + row, word);
    }
}

fn rig() -> Rig {
    let mut rig = Rig::new(&BARRING);
    rig.put("settings", settings());
    rig.clear(Barring);
    rig.clear(Emergency);
    let none = BarringWord::default();
    rig.write(Barring, 100, BarringWord { confined: true, ..none });
    rig.write(Barring, 110, BarringWord { speech: true, ..none });
    rig.write(Barring, 120, BarringWord { data: true, ..none });
    let first = string(TETRA | BARS, "9");
    rig.write(Barring, 130, BarringWord { confined: true, speech: true, first, ..none });
    rig
}

fn call(list: u128) -> Call {
    with!(setup(), home = true, barring = list)
}

#[track_caller]
fn dials(list: u128, number: &str, blocked: bool) -> Case {
    case!(call(list); has_external = true, external = digits(number)
        => outcome = if blocked { BarredAddress } else { Allow })
}

#[test]
fn a_confined_caller_reaches_only_the_same_group() {
    let confined = with!(call(CONFINED), caller_group = 5, called_group = 5);
    let mut cases = vec![
        case!(confined; =>),
        case!(confined; called_group = 0 => outcome = BarredOutsideGroup),
        case!(confined; caller_group = 0, called_group = 0 => outcome = BarredOutsideGroup),
        case!(confined; called_on_host = true => outcome = AskHost),
        case!(confined; caller_group = 511 => outcome = AskHost),
        case!(confined; called_group = 511 => outcome = AskHost),
        case!(call(0); caller_group = 511, called_group = 511, called_on_host = true =>),
        case!(call(0); caller_group = 1, called_group = 2 =>),
    ];
    cases.extend(
        (0..9).map(|bit| case!(confined; called_group = 5 ^ 1 << bit => outcome = BarredOutsideGroup)),
    );
    rig().check(LANE, &cases);
}

#[test]
fn the_reason_is_the_group_then_the_service_then_the_address() {
    let cases = [
        case!(call(NO_SPEECH); => outcome = BarredService),
        case!(call(NO_SPEECH); data = true =>),
        case!(call(NO_DATA); =>),
        case!(call(NO_DATA); data = true => outcome = BarredService),
        case!(call(EVERYTHING); => outcome = BarredOutsideGroup),
        case!(call(EVERYTHING); caller_group = 1, called_group = 1 => outcome = BarredService),
        case!(call(EVERYTHING); caller_group = 1, called_group = 1, data = true => outcome = BarredAddress),
        case!(call(255); => outcome = AskHost),
    ];
    rig().check(LANE, &cases);
}

#[test]
fn messages_overrides_and_decided_calls_are_not_barred() {
    let mut cases = Vec::new();
    let by_address = with!(call(EVERYTHING), caller_group = 1, called_group = 1, data = true);
    for barred in [call(EVERYTHING), call(NO_SPEECH), by_address, call(255)] {
        cases.extend([
            case!(barred; setup = false, top_priority = true =>),
            case!(barred; override_barring = true =>),
            case!(barred; outcome = Malformed =>),
            case!(barred; outcome = SnaNotDefined =>),
            case!(barred; top_priority = true => emergency = true),
        ]);
    }
    rig().check(LANE, &cases);
}

#[test]
fn the_longest_matching_string_decides() {
    let mut rig = rig();
    let strings =
        [string(EXTERNAL | BARS, "00"), string(EXTERNAL, "0032"), string(EXTERNAL | BARS, "003290")];
    let numbers =
        [("0044", true), ("00", true), ("0", false), ("100", false), ("003", true), ("00321", false)];
    let numbers = numbers.into_iter().chain([("00329", false), ("003290", true), ("0032901", true)]);
    let cases: Vec<_> = numbers.map(|(number, blocked)| dials(1, number, blocked)).collect();
    for skipped in [0, 1, 17] {
        write_strings(&mut rig, 1, &[&vec![0; skipped], &strings[..]].concat());
        rig.check(LANE, &cases);
    }
}

#[test]
fn each_scope_is_decided_by_its_own_strings() {
    let mut rig = rig();
    for skipped in [0, 1] {
        let lists: [&[_]; 5] = [
            &[string(TETRA | BARS, "9"), string(TETRA, "901999900002001")],
            &[string(EXTERNAL | BARS, "9")],
            &[string(TETRA | BARS, "9"), string(EXTERNAL, "90")],
            &[string(EXTERNAL | BARS, "9"), string(TETRA, "90")],
            &[string(BARS, "9"), string(TETRA | BARS, "9019999000020010")],
        ];
        for (list, strings) in (1..).zip(lists) {
            write_strings(&mut rig, list, &[&vec![0; skipped], strings].concat());
        }
        let cases = [
            dials(1, "9", false),
            case!(call(1); ssi = 2002 => outcome = BarredAddress),
            case!(call(1); mnc = 10_000, home = false =>),
            case!(call(2); external = digits("9") =>),
            dials(2, "9", true),
            dials(3, "90", true),
            dials(4, "90", true),
            dials(5, "9", false),
        ];
        rig.check(LANE, &cases);
    }
}

#[test]
fn all_twenty_places_of_a_list_count_and_no_others() {
    let mut rig = rig();
    let strings: Vec<_> = (10..30).map(|number| string(EXTERNAL | BARS, &number.to_string())).collect();
    let (first, second) = (string(EXTERNAL | TETRA | BARS, "9"), string(EXTERNAL | BARS, "3"));
    let neighbour = BarringWord { confined: true, speech: true, data: true, first, second };
    for list in [1, 127, 203] {
        write_strings(&mut rig, list, &strings);
        rig.write(Barring, 10 * list - 1, neighbour);
        rig.write(Barring, 10 * list + 10, neighbour);
        let cases: Vec<_> =
            (9..31).map(|n| dials(list as u128, &n.to_string(), (10..30).contains(&n))).collect();
        rig.check(LANE, &cases);
    }
}

#[test]
fn every_bit_of_every_digit_is_compared() {
    let mut rig = rig();
    // 7 and `#` are each one bit short of padding.
    let number = "0123456789*#+77#01234567";
    write_strings(&mut rig, 1, &[string(EXTERNAL | BARS, number)]);
    rig.write(Emergency, 0, EmergencyWord { used: true, ssi: 112, external: digits(number) });
    let dialled = with!(call(1), has_external = true, external = digits(number));
    let mut cases = vec![dials(1, number, true), case!(dialled; ssi = 112 => emergency = true)];
    cases.extend((0..96).map(|bit| case!(dialled; ssi = 112, external = digits(number) ^ 1 << bit =>)));
    cases.extend((0..24).map(|bit| case!(dialled; ssi = 112 ^ 1 << bit => outcome = BarredAddress)));
    rig.check(LANE, &cases);
}

#[test]
fn a_listed_destination_at_home_is_an_emergency() {
    let mut rig = rig();
    let barred = call(NO_SPEECH);
    for row in 0..8 {
        let (ssi, gateway) = (u128::from(110 + row as u32), (row + 1) % 8);
        rig.clear(Emergency);
        rig.write(Emergency, row, EmergencyWord { used: true, ssi: ssi as u32, external: digits("") });
        rig.write(Emergency, gateway, EmergencyWord { used: true, ssi: 9, external: digits("112") });
        rig.write(Emergency, (row + 2) % 8, EmergencyWord { used: false, ssi: 2001, external: digits("") });
        let cases = [
            case!(barred; ssi = ssi => emergency = true),
            case!(barred; => outcome = BarredService),
            case!(barred; ssi = ssi, home = false => outcome = BarredService),
            case!(barred; ssi = ssi, setup = false =>),
            case!(barred; ssi = ssi, has_external = true, external = digits("112") => outcome = BarredService),
            case!(barred; ssi = 9, has_external = true, external = digits("112") => emergency = true),
            case!(barred; ssi = 9, has_external = true, external = digits("1125") => outcome = BarredService),
            case!(barred; ssi = 9 => outcome = BarredService),
        ];
        rig.check(LANE, &cases);
    }
}

#[test]
fn the_settings_limit_what_is_known_to_be_an_emergency() {
    let mut rig = rig();
    rig.write(Emergency, 7, EmergencyWord { used: true, ssi: 112, external: digits("") });
    let (barred, listed) = (call(NO_SPEECH), case!(call(NO_SPEECH); ssi = 112 => emergency = true));
    rig.put("settings", with!(settings(), exempt_priority = false));
    rig.check(LANE, &[listed, case!(barred; top_priority = true => outcome = BarredService)]);

    rig.put("settings", with!(settings(), emergency_complete = false));
    let cases = [
        listed,
        case!(barred; => outcome = AskHost),
        case!(call(EVERYTHING); caller_group = 1, called_group = 1, data = true => outcome = AskHost),
        case!(call(0); override_barring = true => outcome = AskHost),
        case!(barred; home = false => outcome = BarredService),
        case!(barred; home = false, top_priority = true => emergency = true),
        case!(barred; top_priority = true => emergency = true),
        case!(barred; setup = false =>),
    ];
    rig.check(LANE, &cases);
}

#[test]
fn the_host_reaches_both_tables_at_line_rate() {
    let mut rig = rig();
    write_strings(&mut rig, 1, &[&[0; 19][..], &[string(EXTERNAL | BARS, "0")]].concat());
    let cases =
        [dials(1, "0", true), dials(1, "1", false), case!(call(NO_SPEECH); => outcome = BarredService)];
    for table in [Barring, Emergency] {
        exercise(&mut rig, table, LANE, &cases);
    }
}
