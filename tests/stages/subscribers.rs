//! The look-ups of the caller and the called party.

use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::records::Outcome::{AskHost, Facility, Malformed, Pass};
use tetrascreen_gateware::tables::Action;
use tetrascreen_layout::tables::{SubscriberWord, TableId::Subscribers};
use tetrascreen_sim::designs::SUBSCRIBERS;

use crate::cases::{Case, settings, setup};
use crate::rig::{Lane, Rig};

const CALLER: Lane = Lane { arriving: "caller_arriving", leaving: "caller_leaving", ..Lane::taking(9) };
const CALLED: Lane = Lane { arriving: "called_arriving", leaving: "called_leaving", ..Lane::taking(9) };

/// Subscriber `n` is in slot `n % 4` of its four.
const SSIS: [u32; 8] = [1001, 0, 0xff_ffff, 0x80_0001, 0x5a_5a5a, 0xa5_a5a5, 7_654_321, 12];

fn word(n: usize) -> SubscriberWord {
    let (ssi, n) = (SSIS[n], n as u16);
    SubscriberWord {
        used: true,
        ssi,
        registered: n != 7,
        site: 8191 - n,
        closed_user_group: 500 - n,
        barring: 200 - n as u8,
        short_numbers: 2000 - n,
        areas: 1000 - n,
    }
}

fn rig() -> Rig {
    let mut rig = Rig::new(&SUBSCRIBERS);
    rig.put("settings", settings());
    rig.clear(Subscribers);
    (0..8).for_each(|n| rig.insert(Subscribers, SSIS[n], n % 4, word(n)));
    rig
}

fn from(n: u128) -> Case {
    case!(setup(); caller = SSIS[n as usize].into() =>
        caller_registered = n != 7, caller_site = 8191 - n, caller_group = 500 - n, barring = 200 - n,
        short_numbers = 2000 - n, caller_areas = 1000 - n, has_site = n != 7, site = 8191 - n)
}

fn to(n: u128) -> Case {
    case!(setup(); caller = 5, ssi = SSIS[n as usize].into() => home = true, internal = true,
        called_registered = n != 7, called_site = 8191 - n, called_group = 500 - n, called_areas = 1000 - n)
}

#[test]
fn both_parties_are_found_in_any_slot_at_any_phase_of_each_other() {
    let mut rig = rig();
    let (callers, called): (Vec<_>, Vec<_>) = (0..8).map(|n| (from(n), to(7 - n))).unzip();
    for complete in [true, false] {
        rig.put("settings", with!(settings(), subscribers_complete = complete));
        rig.check(CALLER, &callers);
        rig.check(CALLED, &called);
    }
    for phase in 0..16 {
        rig.start(CALLER, &callers, 0, &[16]);
        rig.start(CALLED, &called, phase, &[16]);
        rig.finish();
    }
}

#[test]
fn the_receiving_site_outranks_the_registered_one() {
    let heard = |call: Call| with!(call, has_site = true, site = 77);
    let cases = [0, 7].map(from);
    let cases =
        cases.map(|case| Case { arriving: heard(case.arriving), leaving: heard(case.leaving), ..case });
    rig().check(CALLER, &cases);
}

#[test]
fn a_word_must_be_used_and_match_in_every_bit_of_the_key() {
    let mut rig = rig();
    let strangers = (0..24).map(|bit| SubscriberWord { ssi: 4242 ^ 1 << bit, ..word(0) });
    for (n, stranger) in strangers.chain([SubscriberWord { used: false, ssi: 4242, ..word(0) }]).enumerate() {
        rig.insert(Subscribers, 4242, n % 4, stranger);
        rig.check(CALLER, &[from(0), case!(setup(); caller = 4242 =>)]);
    }
}

#[test]
fn a_literal_word_is_read_field_by_field() {
    let mut rig = rig();
    let word: u128 = 1 | 1 << 1 | 1 << 25 | 3 << 26 | 4 << 39 | 5 << 48 | 6 << 56 | 7 << 67;
    // The first slot of key 1 is 270,369 modulo 16,384.
    rig.store(Action::Write, Subscribers, 8225, &word.to_le_bytes()[..10]);
    let case = case!(setup(); caller = 1 => caller_registered = true, caller_site = 3, caller_group = 4,
        barring = 5, short_numbers = 6, caller_areas = 7, has_site = true, site = 3);
    rig.check(CALLER, &[case]);
}

#[test]
fn a_miss_in_an_incomplete_table_goes_to_the_host_if_it_matters() {
    let mut rig = rig();
    rig.put("settings", with!(settings(), subscribers_complete = false));
    let stranger = with!(setup(), caller = 4242);
    let callers = [
        case!(stranger; => outcome = AskHost),
        case!(stranger; setup = false, short = true => outcome = AskHost),
        case!(stranger; setup = false =>),
        case!(stranger; outcome = Malformed =>),
        case!(stranger; outcome = Pass, short = true =>),
        case!(stranger; outcome = Facility, short = true =>),
    ];
    rig.check(CALLER, &callers);
    let called = [
        case!(setup(); => home = true, internal = true, called_on_host = true),
        case!(setup(); has_external = true => home = true),
        case!(setup(); mcc = 902 =>),
    ];
    rig.check(CALLED, &called);
}

#[test]
fn only_an_internal_destination_has_a_called_party() {
    let listed = with!(setup(), caller = 5, ssi = 1001);
    let mut cases = vec![to(0), case!(listed; has_external = true => home = true)];
    cases.push(case!(setup(); => home = true, internal = true));
    cases.extend((0..10).map(|bit| case!(listed; mcc = 901 ^ 1 << bit =>)));
    cases.extend((0..14).map(|bit| case!(listed; mnc = 9999 ^ 1 << bit =>)));
    rig().check(CALLED, &cases);
}

#[test]
fn a_call_to_oneself_sees_the_version_that_the_caller_saw() {
    let own = with!(setup(), ssi = 1001, caller_site = 1, caller_group = 2, caller_areas = 3);
    let seen = |registered| {
        case!(own; caller_registered = registered => home = true, internal = true,
            called_registered = registered, called_site = 1, called_group = 2, called_areas = 3)
    };
    let cases =
        [seen(true), seen(false), case!(own; mcc = 1 =>), case!(own; has_external = true => home = true)];
    rig().check(CALLED, &cases);
}

#[test]
fn an_identity_one_bit_from_the_callers_is_someone_else() {
    let call = with!(setup(), caller_registered = true, caller_site = 1, caller_group = 2, caller_areas = 3);
    let cases = (0..24).map(|bit| case!(call; caller = 2001 ^ 1 << bit => home = true, internal = true));
    rig().check(CALLED, &Vec::from_iter(cases));
}

#[test]
fn an_entry_that_moves_under_traffic_is_never_missed() {
    let mut rig = rig();
    for phase in [0, 3, 4, 8, 13] {
        rig.start(CALLER, &[from(0); 30], 0, &[16]);
        rig.start(CALLED, &[to(0); 30], phase, &[16]);
        for (old, new) in [(0, 3), (3, 1), (1, 2), (2, 0)] {
            rig.insert(Subscribers, 1001, new, word(0));
            rig.insert(Subscribers, 1001, old, SubscriberWord::default());
        }
        assert!(rig.busy());
        rig.finish();
    }
}
