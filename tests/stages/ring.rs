//! The host's way to the tables.

use rand::prelude::*;
use tetrascreen_gateware::tables::Action;
use tetrascreen_layout::screening::Outcome;
use tetrascreen_layout::tables::TableId;

use crate::rig::{CALL, Call, Rig, To};

fn read(rig: &mut Rig, table: TableId, address: usize) -> Vec<u8> {
    rig.ask(Action::Read, table, address);
    let actions = std::iter::repeat_n(Action::Shift, table.word_bytes()).chain([Action::Idle; 32]);
    let returned = actions.map(|action| rig.ring(action, table, 0, 0));
    returned.filter(|&(action, _)| action == Action::Shift as u64).map(|(_, byte)| byte).collect()
}

#[test]
fn every_table_keeps_whole_words_at_addresses_of_their_own() {
    let mut rig = Rig::unloaded();
    let mut written = Vec::new();
    for &table in TableId::NETWORK {
        for address in (0..table.words().ilog2()).map(|bit| 1 << bit).chain([0]) {
            let mut word: Vec<u8> = (0..table.word_bytes()).map(|_| rig.random.random()).collect();
            word[table.word_bytes() - 1] >>= 8 * table.word_bytes() - table.word_bits();
            rig.store(Action::Write, table, address, &word);
            written.push((table, address, word));
        }
    }
    for (table, address, word) in written {
        assert_eq!(read(&mut rig, table, address), word, "{table:?} at {address}");
    }
}

#[test]
fn a_fill_reaches_down_to_word_0_and_no_higher_than_its_address() {
    let mut rig = Rig::unloaded();
    for table in [TableId::Gateways, TableId::Branches, TableId::Sites] {
        let word = |first: u8| [vec![first], vec![0; table.word_bytes() - 1]].concat();
        rig.store(Action::Write, table, 3, &word(7));
        rig.store(Action::Fill, table, 2, &word(9));
        assert_eq!([0, 1, 2, 3].map(|address| read(&mut rig, table, address)), [9, 9, 9, 7].map(word));
    }
}

#[test]
fn each_outcome_is_counted_and_none_is_given_out_of_force() {
    let mut rig = Rig::new(&[]);
    rig.check(&[(CALL, Outcome::Allow), (Call { to: To::Short(1), ..CALL }, Outcome::SnaNotSubscribed)]);
    rig.model.set(rig.model.port("trusted"), false);
    rig.check_with(&[(CALL, (Outcome::AskHost, 0))], |verdict| (verdict.outcome, verdict.ssi));
    let counts = (0..Outcome::ALL.len()).map(|code| read(&mut rig, TableId::OutcomeCounters, code)[0]);
    assert_eq!(counts.collect::<Vec<_>>(), [2, 2, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0]);
}
