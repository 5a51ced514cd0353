//! Short number addressing.

use tetrascreen_layout::screening::Outcome::{
    Allow, AskHost, BarredAddress, SnaNotDefined, SnaNotSubscribed,
};
use tetrascreen_layout::tables::*;

use crate::rig::{CALL, Call, Rig, To, listed, pattern, string};

fn dial(number: u8) -> Call {
    Call { to: To::Short(number), ..CALL }
}

/// 1001 has list 0x405, and may call no number that starts with 9.
fn rig() -> Rig {
    let on_host = IdentityWord { short_numbers: SHORT_NUMBERS_ON_HOST, ..listed() };
    let mut rig =
        Rig::new(&[(1001, IdentityWord { short_numbers: 0x405, barring: 1, ..listed() }), (1002, on_host)]);
    rig.bar(1, BarringWord::default(), &[string(Ruling::Bar, "9")]);
    rig
}

fn entry(ssi: u32) -> DestinationWord {
    DestinationWord { ssi, mcc: 262, mnc: 1001, ..DestinationWord::default() }
}

#[test]
fn an_entry_in_any_slot_gives_its_destination() {
    let mut rig = rig();
    for place in 0..4 {
        rig.write(TableId::Destinations, 2044 + place, entry(70 + place as u32));
        rig.bind(TableId::ShortNumbers, (0x405, 200 + place as u8), 2044 + place as u16, place);
    }
    let cases = [0, 3, 1, 2].map(|place| (dial(200 + place), (Allow, 70 + u32::from(place), 262, 1001)));
    rig.check_with(&cases, |verdict| (verdict.outcome, verdict.ssi, verdict.mcc, verdict.mnc));
}

#[test]
fn a_number_that_cannot_be_expanded_says_why() {
    let mut rig = rig();
    rig.check(&[
        (dial(1), SnaNotDefined),
        (Call { from: 1002, ..dial(1) }, AskHost),
        (Call { from: 1003, ..dial(0) }, SnaNotSubscribed),
        (Call { from: 1002, ..CALL }, Allow),
    ]);
    let key = 0x405 << 8 | 1;
    let [bucket, _] = tetrascreen_layout::hash::buckets(key, TableId::ShortNumbers.words());
    for bit in 0..19 {
        rig.write(
            TableId::ShortNumbers,
            bucket,
            BucketWord { slots: [Slot { key: key ^ 1 << bit, value: 0 }; 2] },
        );
        rig.check(&[(dial(1), SnaNotDefined)]);
    }
}

#[test]
fn a_dialled_external_number_is_replaced_or_else_voids_the_overrides() {
    let mut rig = rig();
    let number = |keys| DestinationWord { has_external: true, external: pattern(keys, 17), ..entry(5) };
    let overriding = |word| DestinationWord { override_barring: true, override_cad: true, ..word };
    let entries = [number("8$"), number("9$"), overriding(number("9$")), overriding(entry(5))];
    for (index, word) in entries.into_iter().enumerate() {
        rig.write(TableId::Destinations, index, word);
        rig.bind(TableId::ShortNumbers, (0x405, index as u8), index as u16, 0);
    }
    let cases = [
        (Call { external: "9", ..dial(0) }, (Allow, true, false)),
        (Call { external: "8", ..dial(1) }, (BarredAddress, true, false)),
        (Call { external: "9", ..dial(2) }, (Allow, true, true)),
        (dial(3), (Allow, false, true)),
        (Call { external: "9", ..dial(3) }, (BarredAddress, false, false)),
    ];
    rig.check_with(&cases, |verdict| {
        assert_eq!(verdict.override_barring, verdict.override_cad);
        (verdict.outcome, verdict.entry_external, verdict.override_barring)
    });
}
