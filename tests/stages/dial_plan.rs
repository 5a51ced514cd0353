//! The dial plan.

use tetrascreen_layout::screening::Outcome::{self, Allow, AskHost, BarredAddress};
use tetrascreen_layout::tables::*;

use crate::rig::{CALL, Call, Rig, listed, pattern, settings, string};

/// A British plan. 1001 may call anything but exactly 0987654321012345 and 001.
pub fn rig() -> Rig {
    let mut rig = Rig::new(&[(1001, IdentityWord { barring: 1, ..listed() })]);
    rig.bar(1, BarringWord::default(), &["0987654321012345$", "001$"].map(|keys| string(Ruling::Bar, keys)));
    let prefixes =
        [("9", true), ("*679", true), ("141", false), ("128?", false), ("12", false), ("*31#555", false)];
    for (index, (keys, outside_line)) in prefixes.into_iter().enumerate() {
        let (length, pattern) = (keys.len() as u8, pattern(keys, 7) as u32);
        rig.write(
            TableId::Prefixes,
            3 * index,
            PrefixWord { outside_line, strip: !outside_line, length, pattern },
        );
    }
    rig.write(
        TableId::Prefixes,
        1,
        PrefixWord { strip: true, pattern: pattern("77", 7) as u32, ..PrefixWord::default() },
    );
    for (index, (from, to)) in
        [("+", "00"), ("+44", "0"), ("0044", "0"), ("00440", "0"), ("+0", "")].into_iter().enumerate()
    {
        let rule = RewriteWord {
            used: true,
            irregular: to.is_empty(),
            national: to == "0",
            shift: NO_SHIFT + from.len() as u8 - to.len() as u8,
            pattern: pattern(from, 8) as u32,
            replacement: pattern(to, 8) as u32,
        };
        rig.write(TableId::Rewrites, index + 3, rule);
    }
    rig.write(TableId::Settings, 0, SettingsWord { dial_plan: true, ..settings() });
    rig
}

#[track_caller]
fn check(rig: &mut Rig, numbers: &[&'static str], outcome: Outcome) {
    rig.check(&numbers.iter().map(|&external| (Call { external, ..CALL }, outcome)).collect::<Vec<_>>());
}

#[test]
fn each_way_of_dialling_a_number_comes_to_the_same() {
    let mut rig = rig();
    let starts = ["0", "90", "*6790", "1410", "12890", "*31#5550", "+44", "0044", "00440", "9141+44"];
    check(&mut rig, &starts.map(|start| &*format!("{start}987654321012345").leak()), BarredAddress);
    check(
        &mut rig,
        &["001", "001#", "+1", "12001", "91411280141+1#", "*679*31#555*31#555141001"],
        BarredAddress,
    );
    check(&mut rig, &["99001", "1419001", "128*001", "001##", "0011", "#", "9", "141"], Allow);
}

#[test]
fn the_host_decides_what_the_plan_cannot_finish() {
    let mut rig = rig();
    let irregular = ["0+1", "+01", "00000000000000000000000+", "+44001"];
    check(&mut rig, &irregular[..3], AskHost);
    check(&mut rig, &["141141141141001", "77001", "14177001", "0044001"], AskHost);
    // A caller with no strings for external numbers has no use for their form.
    rig.check(&irregular.map(|external| (Call { from: 1002, external, ..CALL }, Allow)));
}

#[test]
fn without_a_plan_a_hash_or_a_plus_is_a_key_like_any_other() {
    let mut rig = rig();
    rig.write(TableId::Settings, 0, settings());
    check(&mut rig, &["001#", "0+1"], Allow);
}
