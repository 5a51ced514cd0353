//! Sending and counting verdicts.

use tetrascreen_gateware::call::Call;
use tetrascreen_gateware::records::{AreaResult, Beat, Outcome};
use tetrascreen_gateware::tables::Action;
use tetrascreen_layout::tables::TableId::OutcomeCounters;
use tetrascreen_sim::designs::VERDICTS;

use crate::cases::setup;
use crate::rig::Rig;

/// In the order of their codes, each with whether its verdict describes the call.
const OUTCOMES: [(Outcome, bool); 11] = [
    (Outcome::Allow, true),
    (Outcome::SnaNotSubscribed, false),
    (Outcome::SnaNotDefined, false),
    (Outcome::BarredOutsideGroup, true),
    (Outcome::BarredService, true),
    (Outcome::BarredAddress, true),
    (Outcome::OutsideArea, true),
    (Outcome::Malformed, false),
    (Outcome::Facility, false),
    (Outcome::Pass, false),
    (Outcome::AskHost, false),
];

/// The tag, the generation and the clocks of `call`: the count wraps from 120 to 70, and misses `UNSEEN`.
const STAMP: u128 = 0x1abc | 0xfedc << 13 | (78 + UNSEEN) << 29;
const UNSEEN: u128 = 6;
/// Its destination.
const CALLED: u128 = 2001 << 48 | 901 << 72 | 9999 << 82;

fn call() -> Call {
    with!(setup(), tag = 0x1abc, generation = 0xfedc, arrived = 120, in_force = true)
}

fn rig() -> Rig {
    let mut rig = Rig::new(&VERDICTS);
    rig.set("in_force", true);
    rig.set("now", 70_u8);
    rig
}

/// The verdict, whose 12 bytes must come at steps 2 to 13.
fn verdict(rig: &mut Rig, call: Call) -> u128 {
    let mut verdict = 0;
    rig.put("arriving", call);
    for step in 1..=16 + call.outcome as usize % 2 {
        rig.tick();
        rig.scramble("arriving");
        let beat: Beat = rig.get("bytes");
        assert_eq!(beat.valid, (2..14).contains(&step), "step {step}");
        if beat.valid {
            assert_eq!(beat.last, call.last && step == 13, "step {step}");
            assert_eq!(rig.bytes("to_link"), [u8::from(call.from_link)], "step {step}");
            verdict |= (beat.data.index() as u128) << (8 * (step - 2));
        }
    }
    verdict
}

fn counts(rig: &mut Rig) -> Vec<u64> {
    let count = |bytes: Vec<u8>| bytes.iter().rev().fold(0, |count, byte| count << 8 | u64::from(*byte));
    (0..11).map(|code| count(rig.read(OutcomeCounters, code))).collect()
}

#[test]
fn each_field_has_its_place() {
    let mut rig = rig();
    let cases = [
        (with!(call(), last = true), 0),
        (with!(call(), from_link = true), 0),
        (with!(call(), area = AreaResult::Deferred, last = true, from_link = true), 2 << 40),
        (with!(call(), area = AreaResult::Inside), 5 << 40),
        (with!(call(), emergency = true), 1 << 43),
        (with!(call(), entry_external = true), 1 << 44),
        (with!(call(), override_barring = true), 1 << 45),
        (with!(call(), override_cad = true), 1 << 46),
        (with!(call(), other_facility = true), 1 << 47),
    ];
    for (call, bits) in cases {
        assert_eq!(verdict(&mut rig, call), STAMP | CALLED | bits);
    }
}

#[test]
fn each_outcome_is_sent_and_counted() {
    let mut rig = rig();
    assert_eq!(counts(&mut rig), [0; 11]);
    for (code, (outcome, describes)) in (0..).zip(OUTCOMES) {
        let call = with!(call(), outcome = outcome, emergency = true, area = AreaResult::Outside);
        let description = if describes { CALLED | 1 << 43 | 6 << 40 } else { 0 };
        for _ in 0..if code == 0 { 300 } else { code } {
            assert_eq!(verdict(&mut rig, call), STAMP | code << 36 | description, "{outcome:?}");
        }
    }
    assert_eq!(counts(&mut rig), [300, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    rig.store(Action::Write, OutcomeCounters, 3, &[0xff; 6]);
    rig.clear(OutcomeCounters);
    assert_eq!(counts(&mut rig), [300, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
}

#[test]
fn the_host_decides_unless_the_tables_were_in_force_throughout() {
    let mut rig = rig();
    for (at_first, at_last) in [(false, true), (true, false), (false, false)] {
        rig.set("in_force", at_last);
        for (outcome, _) in OUTCOMES {
            assert_eq!(
                verdict(&mut rig, with!(call(), outcome = outcome, in_force = at_first)),
                STAMP | 10 << 36
            );
        }
    }
    assert_eq!(counts(&mut rig), [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 33]);
}
