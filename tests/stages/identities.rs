//! The search tree.

use std::array::from_fn;

use tetrascreen_layout::screening::Outcome::{Allow, AskHost, NotAccepted, NotListed, Suspended};
use tetrascreen_layout::tables::*;

use crate::rig::{CALL, Call, Rig, To, listed, settings};

fn from(from: u32) -> Call {
    Call { from, ..CALL }
}

#[test]
fn an_entry_covers_its_key_and_if_it_extends_the_run_below() {
    let suspended = IdentityWord { standing: Standing::Suspended, ..listed() };
    let mut rig =
        Rig::new(&[(0, suspended), (100, listed()), (199, listed()), (200, suspended), (300, listed())]);
    let keys = from_fn(|place| [0, 100, 199, 200, 300].get(place).copied().unwrap_or(0));
    rig.write(TableId::Leaves, 0, LeafWord { keys, extends: 0b00100 });
    rig.write(TableId::Settings, 0, SettingsWord { reject_unlisted: true, ..settings() });
    rig.check(&[0, 200].map(|ssi| (from(ssi), Suspended)));
    rig.check(&[100, 101, 198, 199, 300].map(|ssi| (from(ssi), Allow)));
    rig.check(&[1, 99, 201, 299, 301, 0xff_ffff].map(|ssi| (from(ssi), NotListed)));

    rig.write(TableId::Settings, 0, SettingsWord { identities_complete: false, ..settings() });
    rig.check(&[(from(99), AskHost), (from(100), Allow)]);
    let incomplete = SettingsWord { identities_complete: false, accepts_complete: false, ..settings() };
    rig.write(TableId::Settings, 0, incomplete);
    rig.check(&[(from(100), AskHost), (Call { to: To::Ssi(300), ..from(100) }, Allow)]);
}

/// Leaf `n` of a full tree holds the keys from `32_000 * n + 1000`, 1,000 apart. One entry of each of eight leaves
/// is marked, and they take each child of each level in turn.
#[test]
fn both_parties_are_found_under_every_child_of_the_second_bank() {
    let mut rig = Rig::new(&[]);
    let limits = |first_leaf: usize, leaves: usize| {
        from_fn(|child| 32_000 * (first_leaf + leaves * (child + 1)) as u32)
    };
    rig.write(TableId::Root, 1, BranchWord { limits: limits(0, 64) });
    let nobody = AcceptsWord { first: [1; 4], last: [0; 4] };
    (2..4).for_each(|half| rig.write(TableId::AcceptsFrom, half, nobody));
    let mut cases = Vec::new();
    for child in 0..8 {
        let twig = 8 * child + (child + 3) % 8;
        let (leaf, place) = (8 * twig + (child + 5) % 8, [0, 31, 1, 30, 15, 16, 10, 21][child]);
        rig.write(TableId::Branches, 8 + child, BranchWord { limits: limits(64 * child, 8) });
        let leaves = from_fn(|child| 511 - (8 * twig + child) as u16);
        rig.write(TableId::Twigs, 64 + twig, TwigWord { limits: limits(8 * twig, 1), leaves });
        let keys = from_fn(|place| (32_000 * leaf + 1000 * (place + 1)) as u32);
        rig.write(TableId::Leaves, 511 - leaf, LeafWord { keys, extends: 0 });
        let marked = IdentityWord { standing: Standing::Suspended, accepts_from: 1, ..listed() };
        rig.write(TableId::Identities, 32 * (511 - leaf) + place, marked);

        let (key, stranger) = (keys[place], keys[place] - 1);
        let call = |from, to| Call { from, to: To::Ssi(to), ..CALL };
        cases.extend([(call(key, stranger), Suspended), (call(stranger, key), NotAccepted)]);
        cases.push((call(stranger, stranger), Allow));
    }
    rig.write(TableId::Settings, 0, SettingsWord { bank: true, ..settings() });
    rig.check(&cases.repeat(4));
}
