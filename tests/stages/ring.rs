//! The host's way to the tables.

use rand::prelude::*;
use tetrascreen_gateware::tables::Action;
use tetrascreen_layout::tables::{Sizes, TableId};
use tetrascreen_sim::designs::{AREA, BARRING, SHORT_NUMBER, SUBSCRIBERS, VERDICTS};

use crate::cases::Case;
use crate::rig::{Lane, Rig, message};

fn random_word(rig: &mut Rig, table: TableId) -> Vec<u8> {
    let mut word = vec![0; table.word_bytes()];
    rig.random.fill_bytes(&mut word);
    word[table.word_bytes() - 1] >>= 8 * table.word_bytes() - table.word_bits();
    word
}

/// Fills, writes and reads the first six words of `table` while `cases`, which must not need them, run at line rate.
pub fn exercise(rig: &mut Rig, table: TableId, lane: Lane, cases: &[Case]) {
    let beyond = rig.read(table, 6);
    let (filler, word) = (random_word(rig, table), random_word(rig, table));
    let calls: Vec<_> = cases.iter().copied().cycle().take(40).collect();
    rig.start(lane, &calls, 0, &[16]);
    rig.store(Action::Fill, table, 5, &filler);
    rig.store(Action::Write, table, 3, &word);
    let found: Vec<_> = (0..7).map(|address| rig.read(table, address)).collect();
    assert!(rig.busy(), "the host had to wait for the traffic to end");
    rig.finish();
    assert_eq!(found, [&filler, &filler, &filler, &word, &filler, &filler, &beyond].map(Vec::clone));
}

#[test]
fn every_table_keeps_whole_words_at_addresses_of_their_own() {
    use TableId::{
        Areas, Barring, Bindings, Destinations, Emergency, ShortNumbers, SiteLists, Sites, Subscribers,
    };
    let stages: [(_, &[_]); 4] = [
        (&SUBSCRIBERS, &[Subscribers]),
        (&SHORT_NUMBER, &[ShortNumbers, Destinations]),
        (&BARRING, &[Emergency, Barring]),
        (&AREA, &[Bindings, Sites, Areas, SiteLists]),
    ];
    for (design, tables) in stages {
        let mut rig = Rig::new(design);
        let mut written = Vec::new();
        for &table in tables {
            let words = Sizes::ECP5_85F.words(table);
            for address in (0..words.ilog2()).map(|bit| 1 << bit).chain([0, words - 1]) {
                let word = random_word(&mut rig, table);
                rig.store(Action::Write, table, address, &word);
                written.push((table, address, word));
            }
        }
        for (table, address, word) in &written {
            assert_eq!(&rig.read(*table, *address), word, "{table:?} at {address}");
        }
        tables.iter().for_each(|table| rig.clear(*table));
        for (table, address, word) in written {
            assert_eq!(rig.read(table, address), vec![0; word.len()], "{table:?} at {address}");
        }
    }
}

#[test]
fn messages_for_another_table_come_back_unchanged() {
    let actions = [Action::Shift, Action::Write, Action::Fill, Action::Read, Action::Done];
    let messages = actions.map(|action| message(action, TableId::Settings, 0x2aaa, 0xa5));
    for design in [&SUBSCRIBERS, &SHORT_NUMBER, &BARRING, &AREA, &VERDICTS] {
        assert_eq!(Rig::new(design).exchange(&messages), messages);
    }
}
