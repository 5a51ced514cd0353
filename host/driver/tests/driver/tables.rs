//! The device's tables as plain arrays.

use tetrascreen_layout::Record;
use tetrascreen_layout::hash::{member_key, slots};
use tetrascreen_layout::link::{Access, MAX_PAYLOAD_BYTES};
use tetrascreen_layout::tables::*;

#[derive(Clone, PartialEq)]
pub struct Tables(Vec<Vec<Vec<u8>>>);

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
    pub fn dirty(sizes: Sizes) -> Self {
        let table = |&id: &TableId| vec![vec![0xff; id.word_bytes()]; sizes.words(id)];
        Self(TableId::ALL.iter().map(table).collect())
    }

    pub fn write(&mut self, access: Access, word: &[u8]) {
        let last = usize::from(access.address);
        for slot in &mut self.0[access.table as usize][if access.fill { 0 } else { last }..=last] {
            slot.copy_from_slice(word);
        }
    }

    /// Returns how many words were written.
    pub fn apply(&mut self, updates: &[Vec<u8>]) -> usize {
        let writes = updates.iter().flat_map(|payload| writes(payload));
        writes.map(|(access, word)| self.write(access, word)).count()
    }

    pub fn word<W: Record>(&self, table: TableId, address: usize) -> W {
        W::from_bytes(&self.0[table as usize][address]).unwrap()
    }

    pub fn settings(&self) -> SettingsWord {
        self.word(TableId::Settings, 0)
    }

    pub fn subscriber(&self, ssi: u32) -> Option<SubscriberWord> {
        self.look_up(TableId::Subscribers, ssi, |word: &SubscriberWord| word.used && word.ssi == ssi)
    }

    pub fn site(&self, site: u16) -> Option<SiteWord> {
        self.look_up(TableId::Sites, site.into(), |word: &SiteWord| word.used && word.site == site)
    }

    pub fn short_number(&self, list: u16, number: u8) -> Option<ShortNumberWord> {
        let matches = |word: &ShortNumberWord| word.used && (word.list, word.number) == (list, number);
        self.look_up(TableId::ShortNumbers, member_key(list, number), matches)
    }

    pub fn binding(&self, set: u16, number: u8) -> Option<BindingWord> {
        let matches = |word: &BindingWord| word.used && (word.set, word.number) == (set, number);
        self.look_up(TableId::Bindings, member_key(set, number), matches)
    }

    fn look_up<W: Record + PartialEq>(
        &self,
        table: TableId,
        key: u32,
        matches: impl Fn(&W) -> bool,
    ) -> Option<W> {
        let candidates = slots(key, self.0[table as usize].len()).map(|slot| self.word(table, slot));
        let mut found = candidates.into_iter().filter(matches);
        let first = found.next()?;
        assert!(found.all(|other| other == first), "two different words have key {key} in {table:?}");
        Some(first)
    }
}
