//! Emergencies, and who may use the network and reach whom.

use tetrascreen_layout::screening::Outcome::{Allow, AskHost, NotAccepted, NotListed, Suspended};
use tetrascreen_layout::tables::*;

use crate::dial_plan;
use crate::rig::{CALL, Call, Kind, Rig, To, listed, pattern, settings};

fn emergency(ssi: Option<u32>, number: &str) -> EmergencyWord {
    let tail = format!("{number:.>8}");
    EmergencyWord {
        used: true,
        partial: number.len() > 8,
        any_gateway: ssi.is_none(),
        ssi: ssi.unwrap_or(0),
        length: number.len() as u8,
        tail: pattern(&tail[tail.len() - 8..], 8) as u32,
    }
}

#[test]
fn suspension_outranks_a_claim_but_not_a_destination() {
    let suspended = IdentityWord { standing: Standing::Suspended, ..listed() };
    let mut rig = Rig::new(&[(1001, suspended), (1002, listed())]);
    rig.write(TableId::Emergency, 15, emergency(Some(100), ""));
    let strict = SettingsWord { reject_unlisted: true, priority_15_reaches_outside: false, ..settings() };
    rig.write(TableId::Settings, 0, strict);
    let stranger = Call { from: 7, ..CALL };
    rig.check_with(
        &[
            (CALL, (Suspended, false)),
            (Call { priority: 15, ..CALL }, (Suspended, false)),
            (Call { kind: Kind::Status(0), ..CALL }, (Suspended, false)),
            (Call { to: To::Ssi(100), ..CALL }, (Allow, true)),
            (Call { to: To::Ssi(100), kind: Kind::ShortData, ..CALL }, (Allow, false)),
            (Call { to: To::Ssi(100), external: "1", ..CALL }, (Suspended, false)),
            (Call { to: To::Tsi(901, 1, 100), ..CALL }, (Suspended, false)),
            (Call { from: 1002, ..CALL }, (Allow, false)),
            (Call { priority: 14, ..stranger }, (NotListed, false)),
            (Call { priority: 15, ..stranger }, (Allow, true)),
            (Call { priority: 15, external: "1", ..stranger }, (NotListed, false)),
            (Call { kind: Kind::Status(65000), external: "1", ..stranger }, (Allow, false)),
            (Call { kind: Kind::Status(65001), ..stranger }, (NotListed, false)),
        ],
        |verdict| (verdict.outcome, verdict.emergency),
    );
    rig.write(
        TableId::Settings,
        0,
        SettingsWord { statuses_complete: false, priority_15_is_emergency: false, ..strict },
    );
    rig.check(&[
        (Call { kind: Kind::Status(65001), ..stranger }, AskHost),
        (Call { priority: 15, ..stranger }, NotListed),
    ]);
}

#[test]
fn each_of_eight_ranges_accepts_its_ends_and_nothing_beyond() {
    let closed = |accepts_from| IdentityWord { accepts_from, ..listed() };
    let mut rig = Rig::new(&[(2001, closed(254)), (2002, closed(ACCEPTS_ON_HOST))]);
    for half in 0..2 {
        let first = [100, 200, 300, 400].map(|first| 1000 * half + first);
        rig.write(
            TableId::AcceptsFrom,
            508 + half as usize,
            AcceptsWord { first, last: first.map(|first| first + 9) },
        );
    }
    for first in [100, 200, 300, 400, 1100, 1200, 1300, 1400] {
        let cases = [(first - 1, NotAccepted), (first, Allow), (first + 9, Allow), (first + 10, NotAccepted)];
        rig.check(&cases.map(|(from, outcome)| (Call { from, ..CALL }, outcome)));
    }
    rig.check(&[
        (Call { external: "1", ..CALL }, NotAccepted),
        (Call { priority: 15, ..CALL }, Allow),
        (Call { to: To::Tsi(1, 1, 2001), ..CALL }, Allow),
        (Call { to: To::Ssi(2002), ..CALL }, AskHost),
    ]);
}

#[test]
fn an_emergency_number_is_found_in_each_form_at_each_gateway() {
    let mut rig = dial_plan::rig();
    rig.write(TableId::Gateways, 3, GatewayWord { used: true, first: 2000, last: 2001 });
    for (index, entry) in [emergency(None, "999"), emergency(Some(50), "112"), emergency(None, "0123456789")]
        .into_iter()
        .enumerate()
    {
        rig.write(TableId::Emergency, 7 * index, entry);
    }
    let dial = |ssi, external| Call { to: To::Ssi(ssi), external, ..CALL };
    let found = |verdict: tetrascreen_layout::screening::Verdict| {
        (verdict.outcome == Allow).then_some(verdict.emergency)
    };
    let forms = ["999", "9999", "999#", "141999", "9141141141999#"];
    rig.check_with(&forms.map(|number| (dial(2001, number), Some(true))), found);
    rig.check_with(
        &[
            (dial(2000, "999"), Some(true)),
            (dial(1999, "999"), Some(false)),
            (dial(2002, "999"), Some(false)),
            (dial(0, "999"), Some(false)),
            (Call { group: true, ..dial(2001, "999") }, Some(false)),
            (dial(2001, "0999"), Some(false)),
            (dial(2001, "99"), Some(false)),
            (Call { group: true, ..dial(50, "9112") }, Some(true)),
            (dial(2001, "112"), Some(false)),
            (dial(2001, "0123456789"), None),
            (dial(2001, "0123456788"), Some(false)),
        ],
        found,
    );
    let overflowing =
        SettingsWord { gateways_complete: false, emergency_lengths_on_host: 1 << 5, ..settings() };
    rig.write(TableId::Settings, 0, overflowing);
    rig.check_with(
        &[(dial(2002, "999"), None), (dial(2001, "19222"), None), (dial(2002, "1922"), Some(false))],
        found,
    );
}
