//! Barring of outgoing calls.

use tetrascreen_layout::screening::Outcome::{
    Allow, AskHost, BarredAddress, BarredOutsideGroup, BarredService,
};
use tetrascreen_layout::tables::Ruling::{Bar, Pass};
use tetrascreen_layout::tables::*;

use crate::rig::{CALL, Call, Kind, Rig, To, listed, string};

/// 1001 has list 200, and shares closed user group 300 with 2001.
fn rig(flags: BarringWord, strings: &[BarringString]) -> Rig {
    let member = |closed_user_group, barring| IdentityWord { closed_user_group, barring, ..listed() };
    let mut rig = Rig::new(&[
        (1001, member(300, 200)),
        (1002, member(0, 200)),
        (1003, member(0, BARRING_ON_HOST)),
        (2001, member(300, 0)),
        (2002, member(44, 0)),
        (2003, member(CLOSED_USER_GROUP_ON_HOST, 0)),
    ]);
    rig.bar(200, flags, strings);
    rig
}

fn tetra(ruling: Ruling, keys: &str) -> BarringString {
    BarringString { external: false, tetra: true, ..string(ruling, keys) }
}

fn dial(external: &'static str) -> Call {
    Call { external, ..CALL }
}

fn to(to: To) -> Call {
    Call { to, ..CALL }
}

#[test]
fn a_confined_caller_reaches_only_the_same_group() {
    rig(BarringWord { confined: true, ..BarringWord::default() }, &[]).check(&[
        (CALL, Allow),
        (to(To::Tsi(901, 9999, 2001)), Allow),
        (to(To::Tsi(901, 9998, 2001)), BarredOutsideGroup),
        (to(To::Tsi(900, 9999, 2001)), BarredOutsideGroup),
        (dial("1"), BarredOutsideGroup),
        (to(To::Ssi(2002)), BarredOutsideGroup),
        (to(To::Ssi(2003)), AskHost),
        (Call { from: 1002, ..to(To::Ssi(7)) }, BarredOutsideGroup),
        (Call { kind: Kind::ShortData, ..to(To::Ssi(2002)) }, Allow),
    ]);
}

#[test]
fn the_reason_is_the_group_then_the_service_then_the_address() {
    let flags = BarringWord { confined: true, speech: true, short_data: true, ..BarringWord::default() };
    let mut rig = rig(flags, &[tetra(Bar, "")]);
    rig.check(&[
        (to(To::Ssi(2002)), BarredOutsideGroup),
        (CALL, BarredService),
        (Call { kind: Kind::Data, ..CALL }, BarredAddress),
        (Call { kind: Kind::ShortData, ..CALL }, BarredService),
        (Call { kind: Kind::Status(5), ..CALL }, Allow),
        (Call { priority: 15, ..CALL }, Allow),
        (Call { from: 1003, ..CALL }, AskHost),
        (Call { from: 1003, priority: 15, ..CALL }, Allow),
    ]);
    rig.bar(200, BarringWord { data: true, ..BarringWord::default() }, &[]);
    rig.check(&[(CALL, Allow), (Call { kind: Kind::Data, ..CALL }, BarredService)]);
}

#[test]
fn the_last_string_that_fits_decides() {
    let national = BarringString { national_only: true, ..string(Bar, "0") };
    let strings = [
        national,
        string(Pass, "08"),
        string(Bar, "087"),
        string(Pass, "0870$"),
        string(Ruling::AskHost, "5"),
    ];
    let mut rig = rig(BarringWord::default(), &strings);
    rig.check(&["0", "09", "087", "08701"].map(|number| (dial(number), BarredAddress)));
    rig.check(&["", "1", "08", "0800", "0870", "0012"].map(|number| (dial(number), Allow)));
    rig.check(&[(dial("55"), AskHost)]);
}

#[test]
fn all_twenty_places_of_a_list_count() {
    let mut rig = rig(BarringWord::default(), &[]);
    for place in 0..20 {
        let mut strings = vec![string(Pass, "7"); place];
        strings.push(string(Bar, "77"));
        rig.bar(200, BarringWord::default(), &strings);
        rig.check(&[(dial("77"), BarredAddress), (dial("78"), Allow)]);
    }
}

#[test]
fn every_digit_is_compared() {
    const NUMBER: &str = "01234567890123456";
    let mut rig = rig(BarringWord::default(), &[string(Bar, NUMBER)]);
    rig.check(&[(dial(NUMBER), BarredAddress), (dial("012345678901234567890123"), BarredAddress)]);
    let changed = (0..17).map(|at| format!("{}*{}", &NUMBER[..at], &NUMBER[at + 1..]));
    rig.check(&changed.map(|number| (dial(number.leak()), Allow)).collect::<Vec<_>>());
}

#[test]
fn an_identity_is_fifteen_decimal_digits_if_it_fits() {
    let mut rig = rig(BarringWord::default(), &[]);
    for (mcc, mnc, ssi) in [(901, 9999, 2001), (0, 0, 0), (999, 1, 16_777_215), (567, 8765, 9_876_543)] {
        rig.bar(200, BarringWord::default(), &[tetra(Bar, &format!("{mcc:03}{mnc:04}{ssi:08}$"))]);
        rig.check(&[(to(To::Tsi(mcc, mnc, ssi)), BarredAddress), (to(To::Tsi(mcc, mnc, ssi ^ 1)), Allow)]);
    }
    rig.bar(200, BarringWord::default(), &[tetra(Bar, ""), tetra(Pass, "0"), string(Bar, "0")]);
    let cases = [(0, 0, Allow), (1000, 0, BarredAddress), (0, 10_000, BarredAddress)];
    rig.check(&cases.map(|(mcc, mnc, outcome)| (to(To::Tsi(mcc, mnc, 1)), outcome)));
}
