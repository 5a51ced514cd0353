//! The device's tables as plain arrays.

use tetrascreen_layout::Record;
use tetrascreen_layout::link::{Access, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::tables::*;

#[derive(Clone, PartialEq)]
pub struct Tables(Vec<Vec<u8>>);

/// The writes in the payload of an update.
pub fn writes(mut payload: &[u8]) -> impl Iterator<Item = (Access, &[u8])> {
    assert!(payload.len() <= MAX_PAYLOAD_BYTES);
    std::iter::from_fn(move || {
        let access = (!payload.is_empty()).then(|| Access::from_bytes(payload).unwrap())?;
        let word;
        (word, payload) = payload[Access::BYTES..].split_at(access.word_bytes.into());
        Some((access, word))
    })
}

impl Tables {
    /// Tables full of ones, as a load must not count on finding them empty.
    pub fn dirty() -> Self {
        Self(TableId::ALL.iter().map(|table| vec![0xff; table.words() * table.word_bytes()]).collect())
    }

    pub fn write(&mut self, access: Access, word: &[u8]) {
        let (table, last) = (TableId::ALL[usize::from(access.table)], usize::from(access.address));
        assert_eq!(word.len(), table.word_bytes());
        for address in if access.fill { 0 } else { last }..=last {
            self.0[table as usize][address * word.len()..][..word.len()].copy_from_slice(word);
        }
    }

    /// Returns how many words were written.
    pub fn apply(&mut self, updates: &[Vec<u8>]) -> usize {
        let writes = updates.iter().flat_map(|payload| writes(payload));
        writes.map(|(access, word)| self.write(access, word)).count()
    }

    pub fn word<W: Record>(&self, table: TableId, address: usize) -> W {
        W::from_bytes(&self.0[table as usize][address * W::BYTES..]).unwrap()
    }

    pub fn settings(&self) -> SettingsWord {
        self.word(TableId::Settings, 0)
    }
}
